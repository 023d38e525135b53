"""Draws a piece in each of the three faces, as the navigator reads it."""

import struct
from typing import NamedTuple

import freetype
import numpy as np

from .accents import split_accents, with_accents
from .bitmaps import BLANK, HEAD_BYTES, Bitmap, joined
from .fonts import cause_of
from .scripts import ALPHABET, IDEOGRAPHS
from .shaping import Piece


class Face(NamedTuple):
    bits: int
    above: int
    """This and `below` count the rows round the baseline that the screens leave free."""
    below: int


FACES = Face(1, 9, 3), Face(2, 16, 5), Face(2, 22, 6)
Picture = tuple[bytes, ...]
"""A glyph for each face."""
NOTHING: Picture = (BLANK.packed(0, 1),) * len(FACES)

_LARGEST_BYTES = 255
_WIDEST_EMS = 4  # so that a place fits in a signed byte
_ONE = 1 << 16
_HEADLINE = 0.66  # of an em: where the letters of Indic scripts join


def _glyph(piece: Piece, face: int, glyph: int, stretch: float = 1, shift: float = 0) -> Bitmap:
    is_one_bit = FACES[face].bits == 1
    flags = freetype.FT_LOAD_RENDER
    if is_one_bit:
        flags |= freetype.FT_LOAD_TARGET_MONO  # which takes the font's own bitmap, if it has one
    elif piece.style is ALPHABET:
        flags |= freetype.FT_LOAD_NO_BITMAP
    else:
        flags |= freetype.FT_LOAD_NO_BITMAP | freetype.FT_LOAD_TARGET_LIGHT
    drawer = piece.font.drawer(piece.style, face)
    if piece.style.has_stems and drawer.has_multiple_masters:
        flags |= freetype.FT_LOAD_FORCE_AUTOHINT  # variable fonts seldom bring hints
    drawer.set_transform(
        freetype.Matrix(round(stretch * _ONE), 0, 0, _ONE), freetype.Vector(round(64 * shift), 0)
    )
    drawer.load_glyph(glyph, flags)
    slot = drawer.glyph
    drawn = slot.bitmap
    if not drawn.rows or not drawn.width:
        return BLANK
    levels = np.array(drawn.buffer, np.uint8).reshape(drawn.rows, -1)
    if drawn.pixel_mode == freetype.FT_PIXEL_MODE_MONO:
        levels = np.unpackbits(levels, axis=1)
    else:
        levels = ((levels * np.uint16(2 ** FACES[face].bits - 1) + 127) // 255).astype(np.uint8)
    return Bitmap(levels[:, : drawn.width], slot.bitmap_left, slot.bitmap_top).trimmed()


def _advance(piece: Piece, face: int) -> int:
    """Of the glyph that was drawn last, if that is the whole piece, since hinting changes it."""
    if piece.style is ALPHABET and len(piece.glyphs) == 1 and piece.advance:
        return round(int(piece.font.drawer(piece.style, face).glyph.advance.x) / 64)
    return round(piece.advance * piece.style.pixels[face] / piece.font.em)


def _letter(piece: Piece, face: int) -> tuple[Bitmap, int]:
    """A piece that joins no other."""
    letter, accents = split_accents(piece.character) if piece.character else ("", "")
    shaper, limits = piece.font.shaper(piece.style), FACES[face]
    if face == 0 and accents and piece.style is ALPHABET and piece.font.has(letter):
        plain = _glyph(piece, face, shaper.get_nominal_glyph(ord(letter)))
        bitmap = with_accents(plain, accents, limits.above, limits.below)
    else:
        scale = piece.style.pixels[face] / piece.font.em
        bitmap = joined(
            [
                _glyph(piece, face, glyph).moved(round(x * scale), round(y * scale))
                for glyph, x, y in piece.glyphs
            ]
        )
    advance = _advance(piece, face)
    if face or not advance or not bitmap.levels.size:
        return bitmap, advance
    # At this size, letters that touch cannot be told apart.
    if piece.style is IDEOGRAPHS:
        bitmap = bitmap.hollowed().moved(max(-bitmap.left, 0))
        return bitmap, max(advance, bitmap.right - bitmap.left + 1)
    return bitmap.moved(-bitmap.left), bitmap.right - bitmap.left + 1


def _parts(piece: Piece, face: int, stretch: float = 1) -> list[Bitmap]:
    scale, parts = piece.style.pixels[face] / piece.font.em, []
    for glyph, x, y in piece.glyphs:
        right = x * scale * stretch
        shift = right - round(right) if FACES[face].bits > 1 else 0
        parts.append(
            _glyph(piece, face, glyph, stretch, shift).moved(round(right), round(y * scale))
        )
    return parts


def _keep_marks_apart(parts: list[Bitmap], large: list[Bitmap]) -> list[Bitmap]:
    """Dots tell letters apart, so what stands clear in the largest face must do so in the least."""
    parts = list(parts)
    for mark in range(1, len(parts)):
        if large[mark].touches(joined(large[:mark])):
            continue
        step = 1 if large[mark].top + large[mark].bottom > large[0].top // 2 else -1
        for steps in 0, 1, 2:
            if not (moved := parts[mark].moved(0, steps * step)).touches(joined(parts[:mark])):
                parts[mark] = moved
                break
    return parts


def _joins(piece: Piece) -> tuple[bool, bool]:
    """Whether its first glyph reaches its neighbours on the left and on the right."""
    glyph, x, _ = piece.glyphs[0]
    extents = piece.font.shaper(piece.style).get_glyph_extents(glyph)
    left, width = (x + extents.x_bearing, extents.width) if extents else (0, 0)
    slack = piece.font.em / 200
    return left <= slack, left + width >= piece.advance - slack


def _shaped(piece: Piece, face: int) -> tuple[Bitmap, int]:
    exact = piece.advance * piece.style.pixels[face] / piece.font.em
    advance = round(exact)
    if face:
        # Stretched to whole pixels, so that no seam shows where two letters join.
        return joined(_parts(piece, face, advance / exact if advance > 2 else 1)), advance
    parts = _parts(piece, face)
    if len(parts) > 1:
        parts = _keep_marks_apart(parts, _parts(piece, len(FACES) - 1))
    body, bitmap = parts[0], joined(parts)
    if not advance or not body.levels.size:
        return bitmap, advance
    joins_left, joins_right = _joins(piece)
    shift = -body.left if body.left > 0 or not joins_left else 0
    right = body.right + shift
    return bitmap.moved(shift), max(min(advance + shift, right) if joins_right else right + 1, 1)


def _fitted(piece: Piece, face: int) -> tuple[Bitmap, int]:
    is_shaped = piece.style not in (ALPHABET, IDEOGRAPHS)
    bitmap, advance = (_shaped if is_shaped else _letter)(piece, face)
    drop, limits = piece.style.drops[face], FACES[face]
    kept = 0
    if is_shaped and any(_joins(piece)):
        kept = min(round(_HEADLINE * piece.style.pixels[face]), limits.above + drop - 1)
    return bitmap.squeezed(limits.above + drop, limits.below - drop, kept).moved(0, -drop), advance


def is_too_large(piece: Piece) -> bool:
    most = _WIDEST_EMS * piece.font.em
    sizes = [piece.advance]
    for glyph, x, y in piece.glyphs:
        if box := piece.font.shaper(piece.style).get_glyph_extents(glyph):
            left, top = x + box.x_bearing, y + box.y_bearing
            sizes += [left, left + box.width, top, top + box.height]
    return max(map(abs, sizes)) > most


def draw(piece: Piece) -> list[Picture]:
    """One picture, or for a piece with too many pixels for one, its slices from left to right."""
    if not piece.glyphs:
        return [NOTHING]
    try:
        drawn = [_fitted(piece, face) for face in range(len(FACES))]
        counts = [
            -(-bitmap.levels.shape[1] // ((_LARGEST_BYTES - HEAD_BYTES) * 8 // (bits * height)))
            for (bitmap, _), (bits, *_) in zip(drawn, FACES, strict=True)
            if (height := len(bitmap.levels))
        ]
        return (
            [_slice(drawn, number, max(counts)) for number in range(max(counts))]
            if counts
            else [_slice(drawn, 0, 1)]
        )
    except freetype.FT_Exception as error:
        raise piece.font.damaged(cause_of(error)) from None
    except struct.error:
        raise piece.font.damaged("a letter has an impossible size") from None


def _slice(drawn: list[tuple[Bitmap, int]], number: int, count: int) -> Picture:
    """Only the last slice advances."""
    glyphs = []
    for (bitmap, advance), face in zip(drawn, FACES, strict=True):
        width = -(-bitmap.levels.shape[1] // count)
        levels = bitmap.levels[:, number * width : (number + 1) * width]
        part = Bitmap(levels, bitmap.left + number * width, bitmap.top).trimmed()
        glyphs.append(part.packed(advance * (number == count - 1), face.bits))
    return tuple(glyphs)
