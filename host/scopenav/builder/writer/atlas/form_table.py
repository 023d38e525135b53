"""The short forms that an image carries: only those that lead to a word of its map."""

import enum
import re
from collections.abc import Collection, Iterator, Mapping
from itertools import permutations

from ....base.folding import loose_words
from ....gazetteer import Names
from ....profiles.short_forms import short_forms, word_class


class Form(enum.IntEnum):
    OF_WORD = 1
    OF_ENDING = 2
    OF_ORDINAL = 3
    FILLER = 4
    BEFORE_NUMBER = 5
    AFTER_NUMBER = 6
    SECOND_HALF = 7


Row = tuple[Form, str, str]
"""What is typed, and what is meant."""

_CLASSES = {
    "fillers": Form.FILLER,
    "before_number": Form.BEFORE_NUMBER,
    "after_number": Form.AFTER_NUMBER,
}


def _short_forms(vocabulary: Collection[str], added: Mapping[str, Names]) -> Iterator[Row]:
    closed = " ".join((*vocabulary, ""))
    for group in short_forms(added):
        is_ending = group[0].startswith("-")
        forms = sorted({"".join(loose_words(form)) for form in group})
        for typed, meant in permutations(forms, 2):
            if meant in vocabulary or (is_ending and f"{meant} " in closed):
                yield Form.OF_WORD, typed, meant
                if is_ending:
                    yield Form.OF_ENDING, typed, meant
        # The stop of "P.za" makes two words. The first stands for both.
        for first, *rest in map(loose_words, group):
            for meant in forms:
                if rest and meant in vocabulary:
                    yield Form.OF_WORD, first, meant
                    yield Form.SECOND_HALF, rest[0], first


def _ordinals(vocabulary: Collection[str]) -> Iterator[Row]:
    endings = {match[1] for word in vocabulary if (match := re.fullmatch("[0-9]+(.*)", word))}
    for ending in (loose_words(word)[0] for word in word_class("ordinals")):
        if ending in endings or ending.isascii():
            yield Form.OF_ORDINAL, ending, ""
        if ending in endings:
            yield Form.OF_ORDINAL, "", ending


def _script(word: str) -> int:
    """Latin, Cyrillic and Arabic each have their usual letters in one run of 256 codes."""
    return ord(word[0]) >> 8


def form_table(vocabulary: set[str], added: Mapping[str, Names]) -> tuple[bytes, set[str]]:
    """Takes the map's loosened words. Also returns what may be typed."""
    rows = {*_short_forms(vocabulary, added), *_ordinals(vocabulary)}
    scripts = {_script(word) for word in ("a", *vocabulary)}
    for name, form in _CLASSES.items():
        listed = (loose_words(word)[0] for word in word_class(name))
        rows |= {(form, word, "") for word in listed if _script(word) in scripts}
    table = "".join(f"{chr(form)}{typed} {meant} " for form, typed, meant in sorted(rows))
    return table.encode() + b"\0", {typed for _, typed, _ in rows}
