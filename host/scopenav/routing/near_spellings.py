"""Texts that are spelt nearly like one that finds nothing."""

import heapq
from collections.abc import Callable, Iterator
from typing import NamedTuple

from .._core import ffi, lib
from ..base.folding import words

_WORDS_FOR_EACH = 4
_MOST_TEXTS = 12
_MOST_WORDS = 8
# In slips of the hand. A word that the map has is likelier superfluous than misspelt.
_COST_OF_DROPPING, _COST_OF_KNOWN = 1.5, 1


class _Word(NamedTuple):
    size: int
    """How common it is; 0 if the map lacks it, and -1 for a number or a word too short to tell."""
    choices: list[tuple[float, str]]


def near_spellings(text: str, call: Callable[..., int]) -> Iterator[str]:
    """Yields the likeliest first. `call` runs a function of the core on the map."""
    typed = words(text)
    if len(typed) > _MOST_WORDS:
        return
    looked_up = [_look_up(word, call) for word in typed]
    # Without its rarest word, a text would suggest any street at all.
    rarest = min((word.size for word in looked_up if word.size >= 0), default=0)
    texts: list[tuple[float, tuple[str, ...]]] = [(0, ())]
    for size, choices in looked_up:
        choices += [(_COST_OF_DROPPING, "")] * (size > rarest)
        longer = ((cost + more, (*start, x)) for cost, start in texts for more, x in choices)
        texts = heapq.nsmallest(_MOST_TEXTS, longer, key=lambda each: each[0])
    for _, spelt in texts:
        if list(spelt) != typed:
            yield " ".join(filter(None, spelt))


def _look_up(word: str, call: Callable[..., int]) -> _Word:
    if word[0].isdigit() or (len(word) < 3 and word.isascii()):
        return _Word(-1, [(0, word)])
    found = ffi.new("desktop_near_word[]", _WORDS_FOR_EACH)
    most_slips = 1 + (len(word) > 4) + (len(word) > 11)
    count = call(lib.desktop_near_words, word.encode(), most_slips, found, _WORDS_FOR_EACH)
    size = found[0].size if count and not found[0].slips else 0
    choices: list[tuple[float, str]] = [
        (each.slips + _COST_OF_KNOWN * bool(size), ffi.string(each.text).decode(errors="ignore"))
        for each in found[0:count]
        if each.slips
    ]
    # A word that is not listed may still be a short form, or the start of one that is.
    return _Word(size, [*choices, (0 if size else 1, word)])
