"""The addresses section: for each entry, its houses in the order of their numbers."""

from itertools import pairwise

import numpy as np

from ....base.arrays import GrowingArray, Integers, Mask, offsets
from ....gazetteer import Houses
from ..rows import Field, Nested, Rows, number, pack
from .house_numbers import HAS_OTHER, IS_RANGE, OTHER_IS_FIRST, Pattern, numbers_of_street
from .varied_numbers import best_groups, in_groups

_UNIT_SHIFT = 6
_MOST_OF_AN_ENTRY = 16384
_MOST_PATTERNS = 30000  # so that their texts' offsets fit in 20 bits
_GROUP_BITS = 3


def write_houses(houses: Houses, entry: Integers, corners: Integers) -> tuple[bytes, Integers]:
    """Takes each house's entry or -1, and each entry's west and south as the index stores them.

    Returns the section, and for each entry the address of its houses or 0.
    """
    addresses = np.zeros(len(corners), np.int64)
    (house, main, other, pattern), patterns = _numbered(houses, entry)
    if not len(house):
        return b"", addresses
    owners, counts = np.unique(entry[house], return_counts=True)
    first = offsets(counts)
    is_first = np.zeros(len(house), np.bool_)
    is_first[first[:-1]] = True
    flags = np.array([each.flags for each in patterns])[pattern]
    has_other = flags & HAS_OTHER != 0
    counts_by_other = flags & (HAS_OTHER | OTHER_IS_FIRST | IS_RANGE) == HAS_OTHER
    street = np.arange(len(owners)).repeat(counts)
    side = 2 * street + (np.where(counts_by_other, other, main) & 1)

    main_step = _steps(main, street, 0)
    other_step = np.zeros_like(other)
    other_step[has_other] = _zigzag(_steps(other[has_other], street[has_other], 0))
    moves = []
    for axis, corner in zip((houses.at.lon, houses.at.lat), corners[owners].T, strict=True):
        units = (axis[house].astype(np.int64) + (1 << _UNIT_SHIFT >> 1)) >> _UNIT_SHIFT
        start = np.where(is_first, corner[street] >> _UNIT_SHIFT, units[first[:-1]][street])
        moves.append(_zigzag(_steps(units, side, start)))
    most = 1 << _GROUP_BITS
    groups = (
        best_groups(main_step, first, most),
        best_groups(other_step, first, most, has_other),
        best_groups(np.stack(moves, axis=1).ravel(), 2 * first, most),
    )
    is_new: Mask = is_first | (pattern != np.roll(pattern, 1))
    fields = [
        Field(is_new, 1),
        number(pattern, 2, where=is_new),
        in_groups(main_step, groups[0][street]),
        in_groups(other_step, groups[1][street] * has_other),
        *(in_groups(move, groups[2][street]) for move in moves),
    ]
    heads = [number(counts - 1, 3), *(Field(group - 1, _GROUP_BITS) for group in groups)]
    lists = Rows(len(owners), [*heads, Nested(Rows(len(house), fields), first)])
    table = _pattern_table(patterns)
    addresses[owners] = 8 * len(table) + lists.starts[:-1]
    return table + pack(lists), addresses


def _numbered(houses: Houses, entry: Integers) -> tuple[Integers, list[Pattern]]:
    """Returns rows of the house, its two integers and its pattern, by entry and number."""
    order = np.argsort(entry, kind="stable")[(entry < 0).sum() :] if houses.number else entry[:0]
    found, index = GrowingArray(np.int32), dict[Pattern, int]()
    for start, stop in pairwise([*np.flatnonzero(np.diff(entry[order], prepend=-1)), len(order)]):
        own = order[start:stop].tolist()
        listed = numbers_of_street([houses.number[house] for house in own])
        found.extend(
            [
                (own[at], main, other, index.setdefault(pattern, len(index)))
                for at, (main, other, pattern) in sorted(listed, key=lambda row: row[1])
            ][:_MOST_OF_AN_ENTRY]
        )
    rows, patterns = found.take().reshape(-1, 4).T.astype(np.int64), list(index)
    commonest = np.argsort(-np.bincount(rows[3]), kind="stable")
    rows[3] = np.argsort(commonest)[rows[3]]
    kept = commonest[:_MOST_PATTERNS].tolist()
    return rows[:, rows[3] < _MOST_PATTERNS], [patterns[each] for each in kept]


def _steps(values: Integers, group: Integers, start: Integers | int) -> Integers:
    """Returns how far each value lies from the last of its group, or the first from `start`."""
    order = np.argsort(group, kind="stable")
    follows = np.flatnonzero(np.diff(group[order]) == 0)
    before = np.zeros_like(values) + start
    before[order[follows + 1]] = values[order[follows]]
    steps: Integers = values - before
    return steps


def _zigzag(steps: Integers) -> Integers:
    return np.where(steps < 0, -2 * steps - 1, 2 * steps)


def _pattern_table(patterns: list[Pattern]) -> bytes:
    texts = [pattern.text.encode() + b"\0" for pattern in patterns]
    places = offsets([len(text) for text in texts])[:-1] + 4 * len(patterns)
    rows = places << 12 | [pattern.letters << 4 | pattern.flags for pattern in patterns]
    return bytes(rows.astype("<u4").tobytes()) + b"".join(texts)
