"""Any name in Latin letters: for typing it on a wheel, and for showing it without its font.

anyascii gives each letter's sound. The rules here mend what depends on a letter's neighbours, so
that the result begins as a person would guess. It follows no standard of romanisation.
"""

import unicodedata
from collections.abc import Callable

import regex
from anyascii import anyascii

_OTHER_LETTER = r"[[\p{L}\p{M}\p{Nd}]--[\p{Latin}\p{Common}\p{Inherited}]]"
_OTHER_WORD = regex.compile(
    rf"{_OTHER_LETTER}(?:{_OTHER_LETTER}|[\p{{Inherited}}\u0640\u30fc])*", regex.V1
)
_OTHER_PUNCTUATION = regex.compile(
    r"[[\u0590-\u109f\u1360-\u137f\u17d4-\u17db\u3000-\u303f\u30a0\u30fb\uff00-\uffef]"
    r"--[\p{L}\p{M}]]|[\uff21-\uff5a]",
    regex.V1,
)
_NOT_SOUNDED = regex.compile(r"[^A-Za-z0-9]")
_SMALL_KANA = regex.compile(r"(?:(sh|ch|j)|(\w))i<y")

_ARABIC = str.maketrans(
    "\u0627\u0622\u0623\u0625\u0671\u0639\u0629\u0649\u06cc\u06a9",
    "aaaiaaaa\u064a\u0643",
    "\u0621\u0640",
)
_HEBREW = str.maketrans(
    {"\u05d0": "a", "\u05e2": "a", "\u05d1": "b", "\u05e9": "sh", "\u05e3": "f", "\u05da": "kh"}
)
# These scripts leave short vowels out, which would disguise the words that most names start with.
_WHOLE_WORDS = {
    "شارع": "sharia",
    "طريق": "tariq",
    "ميدان": "midan",
    "مسجد": "masjid",
    "مدرسة": "madrasa",
    "مدينة": "madina",
    "محمد": "muhammad",
    "أحمد": "ahmad",
    "احمد": "ahmad",
    "محمود": "mahmud",
    "مصطفى": "mustafa",
    "مصطفي": "mustafa",
    "حسن": "hasan",
    "حسين": "husain",
    "عمر": "umar",
    "خالد": "khalid",
    "الملك": "almalik",
    "بن": "bin",
    "عبد": "abd",
    "الله": "allah",
    "خیابان": "khiaban",
    "کوچه": "kuche",
    "רחוב": "rehov",
    "דרך": "derekh",
    "שדרות": "sderot",
    "כיכר": "kikar",
    "ถนน": "thanon",
    "ซอย": "soi",
}
_THAI_ROAD = regex.compile(r"(?<!\p{Thai})(ถนน|ซอย)(?=\p{Thai})")

_Rule = tuple[regex.Pattern[str], str | Callable[[regex.Match[str]], str]]


def _rules(*pairs: tuple[str, str | Callable[[regex.Match[str]], str]]) -> list[_Rule]:
    return [(regex.compile(pattern, regex.V1), result) for pattern, result in pairs]


_CONSONANT = r"[\p{InSC=Consonant}&&[\u0900-\u0dff]]\p{InSC=Nukta}?+"
_BEFORE = _rules(
    # Arabic and Hebrew: waw and yod are consonants at the start and beside a vowel, else vowels.
    (r"[\u0591-\u05c7\u064b-\u065f\u0670]", ""),
    (r"^\u0627\u0644(?=..)", "al"),
    (r".+", lambda word: word[0].translate(_ARABIC).translate(_HEBREW)),
    (r"\u05d5\u05d5|^\u05d5", "v"),
    (r"(?<=[^ai])\u0648(?!a)", "u"),
    (r"(?<=.)\u05d5", "o"),
    (r"(?<=[^aiou])[\u064a\u05d9]+(?![ao].)", "i"),
    (r"(?<=.)\u05d4$", "a"),
    (r"aa+", "a"),
    # Thai and Lao write some vowels before the consonant that they follow.
    (r"([\u0e40-\u0e44\u0ec0-\u0ec4])(\p{InSC=Consonant})", r"\2\1"),
    # An Indic consonant carries a short a, which the northern languages drop at a word's end.
    (rf"{_CONSONANT}(?![\p{{InSC=Vowel_Dependent}}\p{{InSC=Virama}}]|$)", r"\g<0>a"),
    (r"[\p{InSC=Consonant}&&[\u0b80-\u0dff]]$", r"\g<0>a"),
    (r"[\u0902\u0982\u0a02\u0a70\u0a82](?=\p{L})", "n"),
    # Greek pairs of vowels.
    (r"(?i)(?<=\u03bf)[\u03c5\u03cd]", "u"),
    (r"(?i)(?<=[\u03b1\u03b5])[\u03c5\u03cd]", "v"),
    # Small kana change the syllable before them, or double the consonant after.
    (r"[\u3083\u3085\u3087\u30e3\u30e5\u30e7]", r"<\g<0>"),
    (r"[\u3063\u30c3](.?)", lambda kana: anyascii(kana[1])[:1] + kana[1]),
)


def _spell_word(match: regex.Match[str]) -> str:
    word = match[0]
    sounds = _WHOLE_WORDS.get(word)
    if sounds is None:
        sounds = word
        for pattern, result in _BEFORE:
            sounds = pattern.sub(result, sounds)
        sounds = _SMALL_KANA.sub(lambda kana: kana[1] or kana[2] + "y", anyascii(sounds))
        sounds = _NOT_SOUNDED.sub("", sounds)
    if word.isupper() and len(word) > 1:
        return sounds.upper()
    if word[0].islower():
        return sounds
    # Only Chinese characters keep a capital each, since they are also words.
    is_han = regex.search(r"\p{Han}", word)
    return sounds[:1].upper() + (sounds[1:] if is_han or word[0].isupper() else sounds[1:].lower())


def latin(text: str) -> str:
    """Spells the words of other scripts in ASCII. A text without any is returned as it is."""
    if text.isascii() or not _OTHER_WORD.search(text):
        return text
    # Presentation forms of Arabic and narrow kana become the ordinary letters.
    plain = regex.sub(
        r"[\ufb1d-\ufefc\uff66-\uff9f]+", lambda old: unicodedata.normalize("NFKC", old[0]), text
    )
    plain = _THAI_ROAD.sub(r"\1 ", unicodedata.normalize("NFC", plain))
    spelt = _OTHER_WORD.sub(_spell_word, plain)
    return _OTHER_PUNCTUATION.sub(lambda sign: anyascii(sign[0]), spelt)
