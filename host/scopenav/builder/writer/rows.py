"""Describes a streamed section as rows of bit fields, and packs it without a loop over rows."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ...base.arrays import Integers, offsets
from ...image.container import TooLargeError
from ..inner_loops import lib, pointer

_MAX_ADDRESS = 2**32 - 1


def width_of(value: int | np.integer) -> int:
    return int(value).bit_length()


def widths_of(values: ArrayLike) -> NDArray[np.int64]:
    """For values below 2**53."""
    return np.frexp(values)[1].astype(np.int64)


def reduce_groups(operation: np.ufunc, values: Integers, first: Integers, empty: int) -> Integers:
    """Reduces each values[first[i]:first[i + 1]]."""
    result = np.full(len(first) - 1, empty, np.int64)
    filled = np.flatnonzero(np.diff(first))
    if len(filled):
        result[filled] = operation.reduceat(values, first[filled])
    return result


@dataclass(frozen=True)
class Field:
    """One value for each row, or the same for all; likewise the width."""

    values: ArrayLike
    sizes: int | Integers

    def write(self, words: NDArray[np.uint32], at: NDArray[np.int64]) -> None:
        values = np.empty(len(at), np.uint64)
        values[:] = self.values
        if (values >> np.asarray(self.sizes).astype(np.uint64)).any():
            raise AssertionError("a value is wider than its field")
        lib.fields_put(pointer(words), len(at), pointer(at), pointer(values))


def number(values: ArrayLike, group_bits: int, where: ArrayLike = True) -> Field:
    """Codes values in groups of bits, low ones first, each followed by a bit that says "more"."""
    rest = np.where(where, values, 0).astype(np.int64)
    code = np.zeros_like(rest)
    sizes = np.zeros_like(rest)
    pending = np.broadcast_to(np.asarray(where, np.bool_), rest.shape)
    while pending.any():
        group = rest & ((1 << group_bits) - 1)
        rest >>= group_bits
        code |= (group | (rest > 0) << group_bits) << sizes
        sizes += pending * (group_bits + 1)
        pending = rest > 0
    return Field(code, sizes)


@dataclass(frozen=True)
class Nested:
    """Row i holds the inner rows first[i]:first[i + 1]."""

    rows: "Rows"
    first: Integers

    @cached_property
    def sizes(self) -> NDArray[np.int64]:
        return np.diff(self.rows.starts[self.first])

    def write(self, words: NDArray[np.uint32], at: NDArray[np.int64]) -> None:
        starts = self.rows.starts
        shift = np.repeat(at - starts[self.first[:-1]], np.diff(self.first))
        self.rows.write(words, starts[:-1] + shift)


@dataclass(frozen=True)
class Rows:
    count: int
    parts: Sequence[Field | Nested]

    @cached_property
    def starts(self) -> NDArray[np.int64]:
        """The address of each row when they follow each other, and of their end."""
        sizes = np.zeros(self.count, np.int64)
        for part in self.parts:
            sizes += part.sizes
        return offsets(sizes)

    def write(self, words: NDArray[np.uint32], at: NDArray[np.int64]) -> None:
        for part in self.parts:
            part.write(words, at)
            at = at + part.sizes


def pack(*tables: Rows) -> bytes:
    """Packs tables one after another."""
    places = offsets([table.starts[-1] for table in tables])
    if places[-1] > _MAX_ADDRESS:
        raise TooLargeError("one section of its image would exceed 512 MiB")
    words = np.zeros(places[-1] // 32 + 1, np.uint32)
    for table, offset in zip(tables, places, strict=False):
        table.write(words, table.starts[:-1] + offset)
    return words.astype("<u4").tobytes()[: (places[-1] + 7) // 8]


def pack_with_directory(items: Rows | Iterable[Rows]) -> tuple[bytes, int]:
    """Puts a table of the items' addresses before them. Also returns the width of an address.

    Many items are best given in batches, each of which is packed before the next is asked for.
    """
    sizes, packed = [np.zeros(0, np.int64)], []
    for batch in [items] if isinstance(items, Rows) else items:
        sizes.append(np.diff(batch.starts))
        packed += _as_words(batch)
    starts = offsets(np.concatenate(sizes))
    count, width = len(starts) - 1, 0
    while width_of(count * width + starts[-1]) > width:
        width += 1
    return pack(Rows(count, [Field(starts[:-1] + count * width, width)]), *packed), width


def _as_words(table: Rows) -> list[Rows]:
    """Returns tables that hold the same bits, and nothing of what they were made from."""
    whole, rest = divmod(int(table.starts[-1]), 64)
    words = np.frombuffer(pack(table).ljust(8 * whole + 8, b"\0"), "<u8")
    return [Rows(whole, [Field(words[:-1], 64)]), Rows(1, [Field(words[-1:], rest)])]
