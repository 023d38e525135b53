"""Text as a search sees it: small letters without accents, in words.

The core folds ASCII by itself, and any other letter by a table that the builder makes from this.
"""

import functools
import re
import unicodedata

PARTING = "/"
"""Parts a name from its road numbers, and those from each other. A space parts words."""

_MAX_FOLDED_BYTES = 3
# Accents of Latin, Greek and Cyrillic, and the vowel points of Hebrew and Arabic. The marks of
# other scripts are letters in their own right.
_ACCENTS = re.compile("[\u0300-\u036f\u0483-\u0489\u0591-\u05bd\u05c1\u05c2\u064b-\u065f\u0670]")
_PLAIN = {"æ": "ae", "œ": "oe", "þ": "th", "ð": "d", "ŋ": "n", "ĸ": "k", "ə": "e"} | {
    "\u0131": "i",
    "\u0491": "\u0433",
    "\u02bb": " ",  # two apostrophes that count as letters
    "\u02bc": " ",
}
_ADORNED = re.compile(r"LATIN SMALL LETTER ([A-Z]) WITH .*")
_WORD = re.compile(r"[0-9]*[^ /0-9]+|[0-9]+")


def _plain(letter: str) -> str:
    adorned = _ADORNED.fullmatch(unicodedata.name(letter, ""))
    return adorned[1].lower() if adorned else _PLAIN.get(letter, letter)


def _is_letter(character: str) -> bool:
    return unicodedata.category(character)[0] in "LMN"


@functools.cache
def fold_letter(letter: str) -> str:
    """Returns what one character becomes: a few letters, a separator or nothing."""
    if letter in "()/":
        return PARTING
    if unicodedata.category(letter) == "Cf":
        return ""
    if not _is_letter(letter):
        return " "
    if letter.isdecimal():
        return str(int(letter))
    bare = _ACCENTS.sub("", unicodedata.normalize("NFKD", letter)).casefold()
    folded = "".join(map(_plain, filter(_is_letter, unicodedata.normalize("NFC", bare))))
    fits = len(folded.encode()) <= min(_MAX_FOLDED_BYTES, 1.5 * len(letter.encode()))
    return folded if fits else letter


def split_words(folded: str) -> list[str]:
    """A number begins a word, so that A1 and A 1 are the same."""
    return _WORD.findall(folded)


def words(text: str) -> list[str]:
    return split_words("".join(map(fold_letter, text)))


def fold(text: str) -> str:
    return " ".join(words(text))
