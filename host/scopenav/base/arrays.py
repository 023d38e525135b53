"""Small operations on flat arrays that several stages need."""

from collections.abc import Iterator
from itertools import pairwise
from typing import TYPE_CHECKING, Any, Generic, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

if TYPE_CHECKING:
    from scipy.sparse import csr_array

Integers = NDArray[np.integer[Any]]
Mask = NDArray[np.bool_]
_Scalar = TypeVar("_Scalar", bound=np.generic)

BATCH = 1 << 16
"""Work on so many items at a time keeps its temporaries small, and in the CPU's cache."""


def offsets(counts: ArrayLike) -> NDArray[np.int64]:
    """Returns where each group starts, followed by where the last one ends."""
    return np.concatenate(([0], np.cumsum(counts, dtype=np.int64)))


def ranges(starts: Integers, counts: Integers) -> NDArray[np.int64]:
    """Returns start, start + 1, ... for each group in turn."""
    first = offsets(counts)
    return np.repeat(starts - first[:-1], counts) + np.arange(first[-1])


def renumbering(kept: Mask) -> NDArray[np.int32]:
    """Returns the index of each kept item among the kept ones."""
    return np.cumsum(kept, dtype=np.int32) - np.int32(1)


def marked(size: int, *indices: Integers) -> Mask:
    mask = np.zeros(size, np.bool_)
    for index in indices:
        mask[index] = True
    return mask


def distinct(values: NDArray[_Scalar]) -> NDArray[_Scalar]:
    """Like np.unique, which hashes where it could sort, and takes many times as long."""
    ordered = np.sort(values, axis=None)
    return np.concatenate((ordered[:1], ordered[1:][ordered[1:] != ordered[:-1]]))


def batches(count: int) -> Iterator[slice]:
    return (slice(start, min(start + BATCH, count)) for start in range(0, count, BATCH))


def among(values: Integers, wanted: Integers) -> Mask:
    """Like np.isin for a flat array, in far less memory where few are wanted."""
    ordered, found = distinct(wanted), np.zeros(len(values), np.bool_)
    for part in batches(len(values) * bool(len(ordered))):
        found[part] = ordered[ordered[:-1].searchsorted(values[part])] == values[part]
    return found


def group_batches(first: Integers) -> Iterator[tuple[slice, slice]]:
    """Yields runs of whole groups, and their items. Group i has first[i]:first[i + 1]."""
    cuts = first.searchsorted(np.arange(BATCH, first[-1], BATCH)).tolist()
    for start, stop in pairwise(sorted({0, *cuts, len(first) - 1})):
        yield slice(start, stop), slice(int(first[start]), int(first[stop]))


class GrowingArray(Generic[_Scalar]):
    """Grows in place, where joining a list of parts would hold everything twice."""

    def __init__(self, kind: type[_Scalar]) -> None:
        self._kind, self._bytes = np.dtype(kind), bytearray()

    def __len__(self) -> int:
        return len(self._bytes) // self._kind.itemsize

    def extend(self, values: ArrayLike) -> None:
        self._bytes.extend(np.ascontiguousarray(values, self._kind).data)

    def view(self) -> NDArray[_Scalar]:
        """The array cannot grow while this is held."""
        return np.frombuffer(self._bytes, self._kind)

    def take(self) -> NDArray[_Scalar]:
        """Hands the values over, so that they are freed when the caller is done with them."""
        values, self._bytes = self.view(), bytearray()
        return values


def adjacency(
    vertex_count: int, tail: Integers, head: Integers, weight: Integers
) -> "csr_array[np.float64]":
    """Returns a graph for scipy, with the lightest of any parallel edges."""
    from scipy.sparse import csr_array

    pair = tail.astype(np.int64) * vertex_count + head
    order = np.argsort(pair, kind="stable")
    distinct = np.flatnonzero(np.diff(pair[order], prepend=-1))
    lightest = np.minimum.reduceat(weight[order], distinct).astype(np.float64)
    order = order[distinct]
    first_out = offsets(np.bincount(tail[order], minlength=vertex_count)).astype(np.int32)
    return csr_array((lightest, head[order], first_out), shape=(vertex_count, vertex_count))
