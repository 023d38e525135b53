"""A house number as an image holds it: a pattern, and one or two integers that fill it in."""

import functools
import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ....base.folding import loose_words
from ....profiles.short_forms import word_class

HAS_OTHER, OTHER_IS_FIRST, IS_RANGE, HAS_PREFIX = 1, 2, 4, 8
MAIN_INTEGER, OTHER_INTEGER = "\x01", "\x02"

_MOST_BYTES = 23
_LONGEST_RANGE = 100
_FIRST_UNHASHED = "\u0800"
# An integer's leading zeros belong to the pattern. What follows a gap between digits is only text.
_PARTS = re.compile(
    r"(?P<prefix>[^0-9]*0*)(?P<first>[0-9]{1,6})(?![0-9])"
    r"(?:(?!\s+[0-9])(?P<link>[^0-9]+0*)(?P<second>[0-9]{1,6})(?![0-9]))?(?P<rest>.*)"
)
_RANGE_LINK = re.compile(r"[^\W\d]?\s*(?:-|to)\s*")
_DASHES = str.maketrans("\u2010\u2011\u2012\u2013\u2014\u2212", "------")


class Pattern(NamedTuple):
    flags: int
    letters: int
    """A hash of them."""
    text: str


class HouseNumber(NamedTuple):
    main: int
    other: int
    pattern: Pattern


class _Parts(NamedTuple):
    prefix: str
    first: int
    link: str
    second: int
    rest: str


@functools.lru_cache(1 << 16)
def _parts(text: str) -> _Parts | None:
    text = " ".join(text.translate(_DASHES).split())
    text = "".join(str(int(x)) if x.isdecimal() else x for x in text if x.isprintable())
    match = _PARTS.fullmatch(text)
    if not match or len(text.encode()) > _MOST_BYTES:
        return None
    link, second = match["link"] or "", int(match["second"] or 0)
    return _Parts(match["prefix"], int(match["first"]), link, second, match["rest"])


@functools.cache
def _parts_of_houses() -> set[str]:
    return {loose_words(word)[0] for word in word_class("after_number")}


def _hash_of_letters(link: str, rest: str) -> int:
    """As the core hashes what is typed."""
    rest = re.split(r"(?:^|(?<=[0-9]))\s+[0-9]", rest)[0]
    value = 0
    for word in (*loose_words(link.rstrip("0")), *loose_words(rest)):
        if not word.isascii() and word in _parts_of_houses():
            word = word[0]
        for byte in re.split(f"[{_FIRST_UNHASHED}-\U0010ffff]", word)[0].encode():
            value = (31 * value + byte) % 256
    return value


@functools.lru_cache(1 << 16)
def _number(parts: _Parts, counts_by_second: bool, has_ranges: bool) -> HouseNumber:
    prefix, first, link, second, rest = parts
    flags = HAS_PREFIX * bool(prefix.rstrip("0")) | HAS_OTHER * bool(link)
    marks = MAIN_INTEGER, OTHER_INTEGER * bool(link)
    if counts_by_second and "/" in link:
        flags, marks, first, second = flags | OTHER_IS_FIRST, marks[::-1], second, first
    elif has_ranges and _looks_like_range(parts):
        flags |= IS_RANGE
    text = f"{prefix}{marks[0]}{link}{marks[1]}{rest}"
    return HouseNumber(first, second, Pattern(flags, _hash_of_letters(link, rest), text))


def _looks_like_range(parts: _Parts) -> bool:
    is_linked = _RANGE_LINK.fullmatch(parts.link) is not None
    return is_linked and 0 < parts.second - parts.first <= _LONGEST_RANGE


def numbers_of_street(texts: Sequence[str]) -> Iterator[tuple[int, HouseNumber]]:
    """Yields each distinct number with the index of the first text that lists it.

    A street's numbers tell together how to read one. In Prague, 1234/56 counts along the street
    by 56, but in Moscow 12/1 by 12. In Queens, 92-94 is one house, but in Newport two.
    """
    listed: dict[_Parts, int] = {}
    for index, text in enumerate(texts):
        for parts in filter(None, map(_parts, re.split("[;,]", text))):
            listed.setdefault(parts, index)
    slashed = [each for each in listed if "/" in each.link]
    falling = sum(each.first > each.second for each in slashed)
    seconds = len({each.second for each in slashed})
    counts_by_second = 2 * min(falling, seconds) > len(slashed) and 3 * len(slashed) > len(listed)
    blocks = sum("-" in each.link and not _looks_like_range(each) for each in listed)
    for parts, index in listed.items():
        yield index, _number(parts, counts_by_second, 4 * blocks < len(listed))
