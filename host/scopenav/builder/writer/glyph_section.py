"""The glyphs section: pictures of just the characters in a map's names, for the navigator."""

import functools
import re
import struct
import unicodedata
from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import accumulate, groupby, product
from typing import NamedTuple

import fontpkg
import numpy as np
from PIL import Image, ImageDraw, ImageFont

from ...base.folding import PARTING, fold_letter

FONT = "Noto Sans"
_LARGEST_GLYPH_BYTES = 255
_HAS_CAPITAL = re.compile("[a-z\u03b1-\u03c9\u0430-\u045f]")  # on the wheel of letters
_BLOCK = 32
_NO_CHARACTER = "\uffff"
_RULER = "Ǻ" + " " * 8


class _Face(NamedTuple):
    pixels: int
    weight: int
    width: int
    """In percent of the font's usual one."""
    bits: int


# Their capitals are as high as those of the navigator's own font.
_FACES = _Face(10, 400, 100, 1), _Face(15, 550, 92, 2), _Face(21, 600, 88, 2)


@functools.cache
def _font(face: _Face) -> ImageFont.FreeTypeFont:
    font = ImageFont.truetype(fontpkg.path(FONT), face.pixels, layout_engine=ImageFont.Layout.BASIC)
    font.set_variation_by_axes([face.weight, face.width])
    return font


@functools.cache
def _glyph(face: _Face, character: str) -> bytes:
    font, mode = _font(face), "1" if face.bits == 1 else "L"
    # Pillow sets one-bit letters a pixel too high or low, by the tallest in the text. So each
    # stands beside a taller one, whose foot shows the baseline.
    sheet = Image.new("L", (8 * face.pixels, 4 * face.pixels))
    pen = ImageDraw.Draw(sheet)
    pen.fontmode = mode
    pen.text((0, 2 * face.pixels), _RULER + character, 255, font, anchor="ls")
    levels = (np.asarray(sheet, np.uint16) * (2**face.bits - 1) + 127) // 255
    baseline = np.flatnonzero(levels[:, : face.pixels].any(1))[-1] + 1
    levels = levels[:, face.pixels :]
    rows, columns = np.flatnonzero(levels.any(1)), np.flatnonzero(levels.any(0))
    advance = round(font.getlength(character, mode))
    if not len(rows):
        return struct.pack("<5B", advance, 0, 0, 0, 0)
    levels = levels[rows[0] : rows[-1] + 1, columns[0] : columns[-1] + 1]
    height, width = levels.shape
    left = columns[0] + face.pixels - round(font.getlength(_RULER, mode))
    if face.bits == 1 and advance:  # at this size, letters that touch cannot be told apart
        left, advance = 0, width + 1
    bits = (levels.reshape(-1, 1) >> np.arange(face.bits) & 1).astype(np.uint8)
    head = struct.pack("<BbbBB", advance, left, baseline - rows[0], width, height)
    return head + np.packbits(bits, bitorder="little").tobytes()


def _is_drawable(character: str) -> bool:
    largest = _glyph(_FACES[-1], character)
    return largest != _glyph(_FACES[-1], _NO_CHARACTER) and len(largest) <= _LARGEST_GLYPH_BYTES


def characters_of(names: Iterable[str]) -> list[str]:
    """Those of the names, and the plain capitals with which a search spells them."""
    used = set("".join(names))
    if all(character.isascii() for character in used):
        return []  # the navigator's own font has them all
    spelt = set("".join(map(fold_letter, used))) - {PARTING}
    used |= {letter.upper() if _HAS_CAPITAL.match(letter) else letter for letter in spelt}
    used |= set(" _…")
    return sorted(c for c in used if unicodedata.category(c) != "Cc" and _is_drawable(c))


def write_glyphs(names: Sequence[str]) -> bytes:
    characters = characters_of(names)
    if not characters:
        return b""
    blocks, rank = [], 0
    for block, group in groupby(map(ord, characters), lambda code: code // _BLOCK):
        members = sum(1 << code % _BLOCK for code in group)
        blocks.append(struct.pack("<2HI", block, rank, members))
        rank += members.bit_count()
    head = struct.pack("<2H", len(blocks), len(characters)) + b"".join(blocks)
    # The commonest lie together, so that a frame reads few pages.
    uses = Counter("".join(names))
    order = list(product(_FACES, sorted(characters, key=lambda character: -uses[character])))
    glyphs = [_glyph(*key) for key in order]
    starts = dict(
        zip(order, accumulate(map(len, glyphs), initial=len(head) + 4 * len(order)), strict=False)
    )
    entries = [starts[key] << 8 | len(_glyph(*key)) for key in product(_FACES, characters)]
    return head + struct.pack(f"<{len(entries)}I", *entries) + b"".join(glyphs)
