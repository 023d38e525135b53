"""From a text to the pieces that stand side by side on its line."""

import unicodedata
from collections.abc import Iterator
from itertools import groupby
from typing import NamedTuple

import regex
import uharfbuzz

from .direction import Run, mirrored, runs_of
from .fonts import Font, Fonts
from .scripts import ALPHABET, IDEOGRAPHS, Style, script_of, stands_alone, style_of

INVISIBLE = regex.compile(r"\p{Default_Ignorable_Code_Point}")
# A letter and its marks must come from one font.
_CLUSTER = regex.compile(r"[\u200d]*.[\p{M}\p{Default_Ignorable_Code_Point}]*", regex.DOTALL)
_FLAGS = (
    uharfbuzz.BufferFlags.REMOVE_DEFAULT_IGNORABLES
    | uharfbuzz.BufferFlags.DO_NOT_INSERT_DOTTED_CIRCLE
)
# Each would multiply the pictures, for less than a pixel's difference.
_FEATURES = {"kern": False}
_LATIN_FEATURES = _FEATURES | {"liga": False}


class Piece(NamedTuple):
    """A glyph with its marks: what becomes one picture. It measures in the font's units."""

    font: Font
    style: Style
    glyphs: tuple[tuple[int, int, int], ...]
    """Each one's number in the font, and its place to the right and up."""
    advance: int
    character: str = ""
    """If it is one that stands alone."""


class Placed(NamedTuple):
    piece: Piece | str
    """A text stands for one character of ASCII."""
    clings: bool = False
    """It belongs to the syllable on its left, so a name is never cut between the two."""


class Shaper:
    def __init__(self, fonts: Fonts, language_of_ideographs: str) -> None:
        self.fonts = fonts
        self._language = language_of_ideographs
        self._shaped: dict[tuple[str, Font, str, bool], list[Placed]] = {}

    def can_draw(self, character: str) -> bool:
        return bool(INVISIBLE.match(character) or self.fonts.having(character))

    def line(self, text: str) -> list[Placed]:
        """From left to right. The fonts must have every character."""
        runs = runs_of(unicodedata.normalize("NFC", text))
        return [placed for run in runs for placed in self._run(run)]

    def character(self, character: str) -> Piece:
        """As it looks without neighbours."""
        font = self.fonts.having(character)
        assert font
        script = script_of(character)
        glyphs, x = [], 0
        for glyph, _, position in self._glyphs(character, font, script, False):
            glyphs.append((glyph, x + position.x_offset, position.y_offset))
            x += position.x_advance
        return Piece(font, style_of(script), tuple(glyphs), x, character * stands_alone(character))

    def _clusters(self, text: str) -> Iterator[tuple[str, Font | None, str]]:
        """Each with its font and script. ASCII has no font, since the screen has its own."""
        for cluster in _CLUSTER.findall(text):
            seen = INVISIBLE.sub("", cluster)
            if seen.isascii():
                yield from ((character, None, "") for character in seen)
            elif font := self.fonts.having(seen):
                yield cluster, font, script_of(seen[0])
            else:
                yield from ((one, self.fonts.having(one), script_of(one)) for one in seen)

    def _run(self, run: Run) -> Iterator[Placed]:
        parts = []
        for (font, script), group in groupby(self._clusters(run.text), lambda item: item[1:]):
            clusters = [item[0] for item in group]
            if font and style_of(script) not in (ALPHABET, IDEOGRAPHS):
                parts.append(self._word("".join(clusters), font, script, run.is_right_to_left))
                continue
            for cluster in clusters:
                shown = mirrored(cluster) if run.is_right_to_left else cluster
                if not font:
                    parts.append([Placed(shown)])
                elif len(shown) == 1 and self.fonts.having(shown):
                    parts.append([Placed(self.character(shown))])
                else:
                    parts.append(self._word(cluster, font, script, False))
        for part in reversed(parts) if run.is_right_to_left else parts:
            yield from part

    def _glyphs(
        self, text: str, font: Font, script: str, is_right_to_left: bool
    ) -> list[tuple[int, int, uharfbuzz.GlyphPosition]]:
        """From left to right: each one's number, its cluster and its place."""
        style = style_of(script)
        buffer = uharfbuzz.Buffer()
        buffer.add_codepoints(list(map(ord, text)))
        buffer.flags = _FLAGS
        buffer.script = script
        buffer.direction = "rtl" if is_right_to_left else "ltr"
        # Left unset, it would be the language of this computer.
        buffer.language = self._language if style is IDEOGRAPHS else "und"
        features = _LATIN_FEATURES if style is ALPHABET else _FEATURES
        uharfbuzz.shape(font.shaper(style), buffer, features)
        pairs = zip(buffer.glyph_infos, buffer.glyph_positions or (), strict=True)
        return [(info.codepoint, info.cluster, position) for info, position in pairs]

    def _word(self, text: str, font: Font, script: str, is_right_to_left: bool) -> list[Placed]:
        key = text, font, script, is_right_to_left
        if key not in self._shaped:
            self._shaped[key] = self._pieces(*key)
        return self._shaped[key]

    def _pieces(self, text: str, font: Font, script: str, is_right_to_left: bool) -> list[Placed]:
        pen, spots = 0, []
        for glyph, cluster, position in self._glyphs(text, font, script, is_right_to_left):
            spots.append((glyph, cluster, pen, position))
            pen += position.x_advance
        # In the order of reading, a mark follows the glyph that carries it.
        order = -1 if is_right_to_left else 1
        pieces: list[tuple[int, Piece]] = []
        origin = 0
        for glyph, cluster, pen, position in spots[::order]:
            if position.x_advance > 0 or not pieces:
                origin = pen
                pieces.append(
                    (cluster, Piece(font, style_of(script), (), max(position.x_advance, 0)))
                )
            start, piece = pieces[-1]
            spot = glyph, pen - origin + position.x_offset, position.y_offset
            pieces[-1] = start, piece._replace(glyphs=(*piece.glyphs, spot))
        pieces = pieces[::order]
        return [
            Placed(piece, place > 0 and cluster == pieces[place - 1][0])
            for place, (cluster, piece) in enumerate(pieces)
        ]
