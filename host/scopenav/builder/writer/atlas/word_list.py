"""The words of the search index with their entries, and the table by which the core folds text."""

import unicodedata
from collections.abc import Collection, Iterable, Sequence
from itertools import chain
from typing import NamedTuple

import numpy as np

from ....base.arrays import Integers, offsets, ranges
from ....base.folding import fold_letter, loosen
from ..name_section import front_coded
from ..rows import Field, Nested, Rows, number, width_of
from .varied_numbers import best_groups, in_groups

_RUN = 16  # a look-up starts at the first word of a run
_LAST_WORD = b"\xff\xff"
_KIND_MARK, _KIND_BASE = 1, 32
_WIDEST_GROUP = 16
# What people type besides the map's own letters: Latin, Greek, Cyrillic, accents and punctuation.
_TYPED = (range(0x80, 0x530), range(0x1E00, 0x2030), range(0x2116, 0x2117))
# The same for a map with letters of the first range: Arabic; Chinese and Japanese.
_TYPED_WITH = {
    range(0x620, 0x700): (range(0x600, 0x700),),
    range(0x3040, 0xA000): (range(0x3000, 0x3003), range(0x30FB, 0x30FC), range(0xFF01, 0xFFA0)),
}


def kind_word(kind: int) -> str:
    """The word that lists a kind's entries. No text folds to it."""
    return chr(_KIND_MARK) + chr(_KIND_BASE + kind)


class Listing(NamedTuple):
    groups: Sequence[Collection[str]]
    """Of words."""
    of_entry: Integers
    """The group that each entry is listed under."""


def word_runs(listings: Sequence[Listing]) -> Rows:
    """No two listings have a word in common, and each group has an entry."""
    # Code points sort as their UTF-8 does, and every letter comes after the closing space.
    listed = sorted({word for groups, _ in listings for group in groups for word in group})
    place = {word: index for index, word in enumerate(listed)}
    parts = []
    for groups, of_entry in listings:
        counts = np.array([len(group) for group in groups], np.int64)
        numbers = np.array([place[word] for group in groups for word in group], np.int64)
        word = numbers[ranges(offsets(counts)[of_entry], counts[of_entry])]
        parts.append(word << 32 | np.arange(len(of_entry)).repeat(counts[of_entry]))
    postings = np.concatenate(parts)
    del parts
    postings.sort()
    return _runs([*(word.encode() for word in listed), _LAST_WORD], postings)


def _runs(listed: list[bytes], postings: Integers) -> Rows:
    shared, letters = front_coded(listed, _RUN, b" ")
    first = np.searchsorted(postings >> 32, np.arange(len(listed) + 1))
    gaps = np.diff(postings, prepend=0) - 1
    gaps[first[:-2]] = postings[first[:-2]] & 0xFFFFFFFF
    group = best_groups(gaps, first, _WIDEST_GROUP)
    coded = Nested(Rows(len(gaps), [in_groups(gaps, group.repeat(np.diff(first)))]), first)
    parts: list[Field | Nested] = [
        number(shared, 3),
        letters,
        number(4 + coded.sizes, 6),
        Field(group - 1, 4),
        coded,
    ]
    first_word = np.append(np.arange(0, len(listed), _RUN), len(listed))
    return Rows(len(first_word) - 1, [Nested(Rows(len(listed), parts), first_word)])


def folding_table(texts: Iterable[str]) -> tuple[Rows, int, int]:
    """Lists the letters that fold to something else of the map's. Also returns two widths."""
    letters = set("".join(texts))
    alphabet = set("".join(map(fold_letter, letters))) | set(" 0123456789")
    typed = [*_TYPED]
    for script, more in _TYPED_WITH.items():
        typed += more * any(ord(letter) in script for letter in alphabet)
    cases = {case for letter in alphabet | letters for case in letter.upper() + letter.lower()}
    loosened = set(map(loosen, {*alphabet, *unicodedata.normalize("NFD", "".join(alphabet))}))
    table = {
        ord(letter): int.from_bytes(fold_letter(letter).encode(), "little")
        for letter in sorted({*letters, *cases, *map(chr, chain(*typed))})
        if not letter.isascii()
        and fold_letter(letter) != letter
        and loosened.issuperset(map(loosen, fold_letter(letter)))
    }
    widths = width_of(max(table)), width_of(max(table.values()))
    fields = Field(list(table), widths[0]), Field(list(table.values()), widths[1])
    return Rows(len(table), fields), *widths
