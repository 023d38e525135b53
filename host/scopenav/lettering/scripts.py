"""What differs between scripts: whether they need shaping, and how large they are drawn."""

import functools
import unicodedata
from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

import regex
import uharfbuzz


class Style(NamedTuple):
    """Each of the first three has a value for each face."""

    pixels: tuple[int, int, int]
    weights: tuple[int, int, int]
    widths: tuple[int, int, int] = 100, 100, 100
    """In percent of the font's usual one."""
    drops: tuple[int, int, int] = 0, 0, 0
    """Pixels by which the script's baseline lies below the line's."""
    has_stems: bool = False
    """Whether its letters gain from being bent onto the pixels. Round ones lose by it."""


# Its capitals are as high as those of the navigator's own font.
ALPHABET = Style((10, 15, 21), (400, 550, 600), (100, 92, 88), has_stems=True)
IDEOGRAPHS = Style((12, 16, 21), (400, 500, 500), drops=(1, 1, 0))
# These are shaped once, at the weight of the larger faces. The least is spaced by its ink.
_SHAPED = Style((11, 16, 22), (350, 500, 500))
_WITH_TALL_MARKS = _SHAPED._replace(drops=(1, 0, 0))
_WITH_TAILS = _SHAPED._replace(pixels=(11, 15, 21), drops=(0, -1, -1))
_WITH_LETTERS_BELOW = _SHAPED._replace(pixels=(10, 14, 19), drops=(-1, -1, -2))

_STYLES = {
    script: style
    for style, scripts in (
        (ALPHABET, "Latn Grek Cyrl Armn Geor Cher Cans Tfng Zyyy"),
        (IDEOGRAPHS, "Hani Hira Kana Hang Bopo Yiii"),
        (_SHAPED._replace(has_stems=True), "Hebr"),
        (_WITH_TALL_MARKS, "Thai Laoo"),
        (_WITH_TAILS, "Arab"),
        (_WITH_LETTERS_BELOW, "Khmr Mymr Knda Telu Tibt"),
    )
    for script in scripts.split()
}
_SHARED = regex.compile(r"[\p{Common}\p{Inherited}\p{Script=Unknown}]")
_WIDE = regex.compile(r"[\p{East_Asian_Width=W}\p{East_Asian_Width=F}\uff61-\uff9f]")
_ARABIC_SIGN = regex.compile(r"[\u0600-\u06ff]")
_NEEDS_NEIGHBOURS = regex.compile(r"[\p{M}\p{Block=Hangul_Jamo}]")
_NAMES = {"Hani": "Chinese", "Hira": "Japanese", "Kana": "Japanese", "Hang": "Korean"}


@functools.cache
def script_of(character: str) -> str:
    """Its code in ISO 15924. Signs that many scripts share are Zyyy."""
    if _ARABIC_SIGN.match(character):
        return "Arab"
    if _SHARED.match(character):
        return "Hani" if _WIDE.match(character) else "Zyyy"
    buffer = uharfbuzz.Buffer()
    buffer.add_str(character)
    buffer.guess_segment_properties()
    return str(buffer.script or "Zyyy")


def style_of(script: str) -> Style:
    return _STYLES.get(script, _SHAPED)


@functools.cache
def stands_alone(character: str) -> bool:
    """Whether it looks the same beside any other character."""
    is_simple = style_of(script_of(character)) in (ALPHABET, IDEOGRAPHS)
    return is_simple and not _NEEDS_NEIGHBOURS.match(character)


def script_name(character: str) -> str:
    first_word = unicodedata.name(character, "unknown").partition(" ")[0]
    return _NAMES.get(script_of(character), first_word.capitalize())


def language_of_ideographs(names: Iterable[str]) -> str:
    """The same character has other strokes in Japan, China, Taiwan and Korea."""
    uses = Counter("".join(names))
    scripts: Counter[str] = Counter()
    for character, count in uses.items():
        scripts[script_of(character)] += count * character.isalpha()
    if scripts["Hang"] > scripts["Hani"]:
        return "ko"
    if 20 * (scripts["Hira"] + scripts["Kana"]) > scripts["Hani"]:
        return "ja"
    # Each country's own encoding lacks the characters that it does not write.
    encodings = {"zh-Hans": "gb2312", "zh-Hant": "big5", "ja": "shift_jis"}
    ideographs = [character for character in uses if script_of(character) == "Hani"]
    return max(
        encodings,
        key=lambda tag: sum(uses[c] for c in ideographs if c.encode(encodings[tag], "ignore")),
    )
