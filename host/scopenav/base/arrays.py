"""Small operations on flat arrays that several stages need."""

from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

if TYPE_CHECKING:
    from scipy.sparse import csr_array

Integers = NDArray[np.integer[Any]]
Mask = NDArray[np.bool_]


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
