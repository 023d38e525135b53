"""Texts that are spelt nearly like one that finds nothing."""

import heapq
from collections.abc import Callable, Iterator

from .._core import ffi, lib
from ..base.folding import words

_WORDS_FOR_EACH = 4
_MOST_TEXTS = 12
_MOST_WORDS = 8
# Changing a word that the map has is a last resort, and so is leaving one out.
_COST_OF_KNOWN, _COST_OF_DROPPING = 1, 3


def near_spellings(text: str, call: Callable[..., int]) -> Iterator[str]:
    """Yields the likeliest first. `call` runs a function of the core on the map."""
    typed = words(text)
    if len(typed) > _MOST_WORDS:
        return
    texts: list[tuple[int, tuple[str, ...]]] = [(0, ())]
    for word in typed:
        choices = _choices(word, call, may_drop=len(typed) > 1)
        longer = ((cost + more, (*start, x)) for cost, start in texts for more, x in choices)
        texts = heapq.nsmallest(_MOST_TEXTS, longer, key=lambda each: each[0])
    for _, spelt in texts:
        if list(spelt) != typed and any(x and not x[0].isdigit() for x in spelt):
            yield " ".join(filter(None, spelt))


def _choices(word: str, call: Callable[..., int], may_drop: bool) -> list[tuple[int, str]]:
    if word[0].isdigit() or (len(word) < 3 and word.isascii()):
        return [(0, word)]
    found = ffi.new("desktop_near_word[]", _WORDS_FOR_EACH)
    most_slips = 1 + (len(word) > 4) + (len(word) > 11)
    count = call(lib.desktop_near_words, word.encode(), most_slips, found, _WORDS_FOR_EACH)
    near = [(each.slips, ffi.string(each.text).decode(errors="ignore")) for each in found[0:count]]
    is_known = bool(near) and near[0][0] == 0
    choices = [(slips + _COST_OF_KNOWN * is_known, text) for slips, text in near if slips]
    # A word that is not listed may still be a short form, or the start of one that is.
    choices.append((0 if is_known else 1, word))
    return choices + [(_COST_OF_DROPPING + is_known, "")] * may_drop
