"""The fonts at hand: those that were given, the standard one, and those of the extras."""

import functools
import importlib.util
import io
import struct
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import fontpkg
import freetype
import uharfbuzz

from ..base.errors import InputError
from .scripts import ALPHABET, IDEOGRAPHS, Style, script_name, script_of, style_of

_STANDARD = "Noto Sans"
# For each extra: the package that it installs, and the files in it.
EXTRAS = {
    "fonts": ("manimgx_fonts", "NotoSans[A-Z]*.ttf"),
    "fonts-cjk": ("noto_cjk_sans_jp_regular", "*.otf"),
}
_SCRIPTS_IN_FONTS = (
    "Arab Armn Beng Deva Ethi Geor Gujr Guru Hebr Khmr Knda Laoo Mlym Mymr Orya Sinh Taml Telu Thai"
)
_SIGNATURES = b"\0\1\0\0", b"OTTO", b"true", b"ttcf"


def _is_cut_short(content: bytes) -> bool:
    """The libraries would take such a font for one that has no letters."""
    try:
        start = struct.unpack_from(">I", content, 12)[0] if content.startswith(b"ttcf") else 0
        [count] = struct.unpack_from(">H", content, start + 4)
        tables = [struct.unpack_from(">8x2I", content, start + 12 + 16 * n) for n in range(count)]
    except struct.error:
        return True
    return any(offset + size > len(content) for offset, size in tables)


def cause_of(error: Exception) -> str:
    """FreeType puts it in brackets."""
    return str(error).partition("(")[2].rstrip(")") or str(error)


class Font:
    """One file, for HarfBuzz to shape and FreeType to draw. Of a collection, the first font."""

    def __init__(self, path: Path) -> None:
        self.path = path
        try:
            with path.open("rb") as file:
                signature = file.read(4)
                content = signature + file.read() if signature in _SIGNATURES else b""
        except OSError as error:
            raise InputError(f"{path}: cannot read: {error.strerror or error}") from None
        if not content:
            raise InputError(f"{path}: is not a TrueType or OpenType font (.ttf, .otf or .ttc)")
        if _is_cut_short(content):
            raise InputError(f"{path}: is cut short; fetch the font again")
        try:
            is_scalable = freetype.Face(io.BytesIO(content)).is_scalable
        except freetype.FT_Exception as error:
            raise self.damaged(cause_of(error)) from None
        self._face = uharfbuzz.Face(content)
        self._shapers: dict[tuple[int, int], Any] = {}
        self._drawers: dict[tuple[Style, int], Any] = {}
        self._content = content
        self.em: int = self._face.upem
        if not is_scalable:
            raise InputError(f"{path}: holds only bitmaps; give a font with outlines")
        if not self._face.unicodes:
            raise InputError(f"{path}: lists no Unicode characters; give another font")

    def damaged(self, cause: str) -> InputError:
        return InputError(f"{self.path}: is a damaged font: {cause}")

    @functools.cached_property
    def _axes(self) -> list[Any]:
        """Asked of HarfBuzz, since FreeType's binding fails on a name that it cannot decode."""
        try:
            return [axis for axis in self._face.axis_infos if axis.tag]
        except UnicodeError:
            raise self.damaged("an axis has no proper tag") from None

    def shaper(self, style: Style) -> Any:
        """A HarfBuzz font, which measures in the font's own units."""
        weight, width = key = style.weights[1], style.widths[1]
        if key not in self._shapers:
            self._shapers[key] = uharfbuzz.Font(self._face)
            self._shapers[key].set_variations({"wght": weight, "wdth": width})
        return self._shapers[key]

    def drawer(self, style: Style, face: int) -> Any:
        """A FreeType face. Each size has its own, since a change of weight starts hinting anew."""
        if (style, face) not in self._drawers:
            drawer = self._drawers[style, face] = freetype.Face(io.BytesIO(self._content))
            if drawer.has_multiple_masters:
                wanted = {"wght": style.weights[face], "wdth": style.widths[face]}
                drawer.set_var_design_coords(
                    [
                        min(
                            max(wanted.get(axis.tag, axis.default_value), axis.min_value),
                            axis.max_value,
                        )
                        for axis in self._axes
                    ]
                )
            drawer.set_pixel_sizes(0, style.pixels[face])
        return self._drawers[style, face]

    def has(self, character: str) -> bool:
        shaper = self.shaper(ALPHABET)
        glyph = shaper.get_nominal_glyph(ord(character))
        if not glyph or not character.isalnum():
            return bool(glyph)
        extents = shaper.get_glyph_extents(glyph)
        return bool(extents and extents.width)  # a font may list letters that it leaves blank


def _files_of_extras() -> Iterator[Path]:
    for package, pattern in EXTRAS.values():
        spec = importlib.util.find_spec(package)
        for folder in (spec and spec.submodule_search_locations) or ():
            yield from sorted(Path(folder).glob(pattern))


class Fonts:
    """Each character is drawn from the first font that has it."""

    def __init__(self, given: Sequence[Path] = ()) -> None:
        self.given = [Font(path) for path in given]
        self._found: dict[str, Font | None] = {}

    @functools.cached_property
    def _standard(self) -> Font:
        return Font(fontpkg.path(_STANDARD))

    @functools.cached_property
    def _extras(self) -> list[Font]:
        return [Font(path) for path in _files_of_extras()]

    def _in_order(self) -> Iterator[Font]:
        yield from self.given
        yield self._standard
        yield from self._extras

    def having(self, characters: str) -> Font | None:
        if characters not in self._found:
            fonts = (font for font in self._in_order() if all(map(font.has, characters)))
            self._found[characters] = next(fonts, None)
        return self._found[characters]


def advice_for(character: str) -> tuple[str, str]:
    """For a letter that no font has: the name of its script, and how to get a font for it."""
    script = script_of(character)
    name = script_name(character)
    is_ideograph = style_of(script) is IDEOGRAPHS and script != "Yiii"
    extra = "fonts-cjk" if is_ideograph else "fonts" if script in _SCRIPTS_IN_FONTS else None
    if extra and not importlib.util.find_spec(EXTRAS[extra][0]):
        return name, f"pip install 'scopenav[{extra}]', or give a font with --font"
    if extra or script in ("Latn", "Grek", "Cyrl", "Zyyy"):
        return f"rare {name}", "give a font that has them with --font"
    return name, f"give a font such as Noto Sans {name} with --font"
