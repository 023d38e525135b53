"""The words of the search index with their entries, and the table by which the core folds text."""

from collections.abc import Iterable
from itertools import chain

import numpy as np

from ....base.arrays import Integers, offsets, ranges
from ....base.folding import fold_letter, words
from ..name_section import front_coded
from ..rows import Field, Nested, Rows, number, width_of, widths_of

_RUN = 16  # a look-up starts at the first word of a run
_LAST_WORD = b"\xff\xff"
_KIND_MARK, _KIND_BASE = 1, 32
_GROUP_WIDTHS = range(1, 17)
# What people type besides the map's own letters: Latin, Greek, Cyrillic, accents and punctuation.
_TYPED = (range(0x80, 0x530), range(0x1E00, 0x2030))


def kind_word(kind: int) -> str:
    """The word that lists a kind's entries. No text folds to it."""
    return chr(_KIND_MARK) + chr(_KIND_BASE + kind)


def word_runs(texts: dict[int, str], name: Integers, kind: Integers) -> Rows:
    """Takes the text of each name, and each entry's name and kind."""
    spelled = {each: set(words(text)) for each, text in texts.items()}
    kind_words = {each: kind_word(each) for each in set(kind.tolist())}
    # Code points sort as their UTF-8 does, and every letter comes after the closing space.
    listed = sorted({*chain.from_iterable(spelled.values()), *kind_words.values()})
    place = {word: index for index, word in enumerate(listed)}

    counts = np.zeros(max(texts, default=0) + 1, np.int64)
    counts[list(spelled)] = [len(each) for each in spelled.values()]
    of_names = np.array([place[w] for each in sorted(spelled) for w in spelled[each]], np.int64)
    of_kinds = np.zeros(max(kind_words) + 1, np.int64)
    of_kinds[list(kind_words)] = [place[word] for word in kind_words.values()]
    entry = np.arange(len(name))
    postings = np.append(of_names[ranges(offsets(counts)[name], counts[name])], of_kinds[kind])
    postings <<= 32
    postings |= np.append(entry.repeat(counts[name]), entry)
    postings.sort()
    return _runs([*(word.encode() for word in listed), _LAST_WORD], postings)


def _runs(listed: list[bytes], postings: Integers) -> Rows:
    shared, letters = front_coded(listed, _RUN, b" ")
    first = np.searchsorted(postings >> 32, np.arange(len(listed) + 1))
    gaps = np.diff(postings, prepend=0) - 1
    gaps[first[:-2]] = postings[first[:-2]] & 0xFFFFFFFF
    group = _best_groups(gaps, first)
    coded = Nested(Rows(len(gaps), [_numbers(gaps, group.repeat(np.diff(first)))]), first)
    parts: list[Field | Nested] = [
        number(shared, 3),
        letters,
        number(4 + coded.sizes, 6),
        Field(group - 1, 4),
        coded,
    ]
    first_word = np.append(np.arange(0, len(listed), _RUN), len(listed))
    return Rows(len(first_word) - 1, [Nested(Rows(len(listed), parts), first_word)])


def _best_groups(gaps: Integers, first: Integers) -> Integers:
    """Returns for each word the width of a group that codes its gaps in the fewest bits."""
    bits = np.maximum(widths_of(gaps), 1).astype(np.int8)
    sizes = [np.diff(offsets(-(-bits // width))[first]) * (width + 1) for width in _GROUP_WIDTHS]
    best: Integers = np.argmin(sizes, axis=0) + _GROUP_WIDTHS.start
    return best


def _numbers(values: Integers, group: Integers) -> Field:
    codes, sizes = np.zeros((2, len(values)), np.int64)
    for width in np.unique(group).tolist():
        alike = group == width
        field = number(values[alike], width)
        codes[alike], sizes[alike] = field.values, field.sizes
    return Field(codes, sizes)


def folding_table(texts: Iterable[str]) -> tuple[Rows, int, int]:
    """Lists the letters that fold to something else of the map's. Also returns two widths."""
    letters = set("".join(texts))
    alphabet = set("".join(map(fold_letter, letters))) | {" "}
    cases = {case for letter in alphabet | letters for case in letter.upper() + letter.lower()}
    table = {
        ord(letter): int.from_bytes(fold_letter(letter).encode(), "little")
        for letter in sorted({*letters, *cases, *map(chr, chain(*_TYPED))})
        if not letter.isascii()
        and fold_letter(letter) != letter
        and alphabet.issuperset(fold_letter(letter))
    }
    widths = width_of(max(table)), width_of(max(table.values()))
    fields = Field(list(table), widths[0]), Field(list(table.values()), widths[1])
    return Rows(len(table), fields), *widths
