"""Text as a search sees it: small letters without accents, in words.

The core folds ASCII by itself, and any other letter by a table that the builder makes from this.
"""

import functools
import re
import unicodedata

PARTING = "/"
"""Parts a name from its road numbers, and those from each other. A space parts words."""

_MAX_FOLDED_BYTES = 3
_STREET_LETTERS = 40  # of three bytes each, they fit in a name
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
_SPELT_OUT_VOWEL = re.compile("a[ae]+|oe+|(?<!q)ue+")
# Wasla; teh marbuta and the hehs of Persian and Urdu; their yehs; their kafs.
_ARABIC_VARIANTS = str.maketrans(
    "\u0671\u0629\u06d5\u06c1\u06c3\u06be\u0649\u06cc\u06d2\u06a9\u06aa",
    "\u0627" + "\u0647" * 5 + "\u064a" * 3 + "\u0643" * 2,
)
# Katakana; the small ke of place names; the formal tai of Taiwan.
_EAST_ASIAN_VARIANTS = {code: code - 0x60 for code in range(0x30A1, 0x30F6)} | str.maketrans(
    {"\u30f6": 0x3051, "\u3096": 0x3051, "\u81fa": 0x53F0}
)
_VOICED_KANA = re.compile("[\u304b-\u307b][\u3099\u309a]")
_SILENT_ARABIC = re.compile("(?<=.)[\u0621\u0640]")  # a lone hamza, and the stroke that stretches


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


def street_of(road_name: str) -> str:
    """Returns a road's name without its numbers, which often change along a street. It is cut, so
    that a name that an image cannot hold whole gives the same."""
    return road_name[:_STREET_LETTERS].partition(" (")[0].removesuffix(" ")


def name_parts(text: str) -> list[list[str]]:
    """Returns the words of a name, and of each of its road numbers."""
    folded = "".join(map(fold_letter, text))
    return list(filter(None, map(split_words, folded.split(PARTING))))


def fold(text: str) -> str:
    return " ".join(words(text))


def loosen(word: str) -> str:
    """Makes one of the letters that people write for each other, as the core's snav_loosen does."""
    if not word.isascii():
        word = _SILENT_ARABIC.sub("", word).translate(_ARABIC_VARIANTS)
        word = _VOICED_KANA.sub(_voiced, word.translate(_EAST_ASIAN_VARIANTS))
    return _SPELT_OUT_VOWEL.sub(_first_letter, word)


def _voiced(match: re.Match[str]) -> str:
    """Half-width kana have their voicing marks apart. A voiced kana follows its plain one."""
    kana, mark = map(ord, match[0])
    return chr(kana + mark - 0x3098)


def _first_letter(match: re.Match[str]) -> str:
    return match[0][0]


def loose_words(text: str) -> list[str]:
    return [loosen(word) for word in words(text)]
