"""Accents for the smallest face. At 10 pixels a font's own shrink to specks that look alike."""

import unicodedata

import numpy as np

from .bitmaps import Bitmap, joined

_ROWS = {
    "\u0300": "#. .#",
    "\u0301": ".# #.",
    "\u0302": ".#. #.#",
    "\u0303": ".#.# #.#.",
    "\u0304": "###",
    "\u0306": "#..# .##.",
    "\u0307": "#",
    "\u0308": "#.#",
    "\u0309": "## .#",
    "\u030a": ".#. #.# .#.",
    "\u030b": ".#..# #..#.",
    "\u030c": "#.# .#.",
}
_RING = "\u030a"
# These carry theirs at the side, or in another shape.
_AS_IN_THE_FONT = "ďľťĽģΆΈΉΊΌΎΏ"
_WITHOUT_DOT = {"i": "\u0131", "j": "\u0237", "\u0456": "\u0131"}


def split_accents(character: str) -> tuple[str, str]:
    """The letter with whatever hangs from it, and the accents above it that are drawn here."""
    parts = unicodedata.normalize("NFD", character)
    accents = "".join(part for part in parts[1:] if part in _ROWS)
    letter = unicodedata.normalize("NFC", "".join(p for p in parts if p not in accents))
    if not accents or len(letter) > 1 or character in _AS_IN_THE_FONT:
        return character, ""
    return _WITHOUT_DOT.get(letter, letter), accents


def with_accents(letter: Bitmap, accents: str, above: int, below: int) -> Bitmap:
    """Two accents stand side by side. The letter gives up the rows that they need."""
    marks, left = [], 0
    for accent in accents:
        rows = np.array([[dot == "#" for dot in row] for row in _ROWS[accent].split()], np.uint8)
        marks.append(Bitmap(rows, left, len(rows)))
        left = marks[-1].right + 1
    mark, width = joined(marks), letter.right - letter.left
    if accents == "\u0308" and width > 3 and width % 2 == 0:
        mark = Bitmap(np.array([[1, 0, 0, 1]], np.uint8), 0, 1)
    gap = int(_RING not in accents)
    letter = letter.squeezed(above - mark.top - gap, below)
    return joined(
        [letter, mark.moved(letter.left + (width - mark.right + 1) // 2, letter.top + gap)]
    )
