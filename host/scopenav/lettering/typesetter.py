"""The way into this room. It loads the fonts' libraries only for names that need them."""

import functools
import re
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from .result import Lettering

if TYPE_CHECKING:
    from .fonts import Fonts

# The letters that the navigator spells by itself, as in device/navigator/paint/spelling.c.
_SPELT_BY_THE_NAVIGATOR = re.compile(
    "[\0-\x7f\xaa\xba\xc0-\u017f\u0218-\u021b\u0386-\u038f\u0391-\u03ce\u0400-\u045f"
    "\u05d0-\u05ea\u0621-\u064a]"
)


class Typesetter:
    """`font_files` come before the installed fonts. One that cannot be used is refused at once."""

    def __init__(self, font_files: Sequence[Path] = ()) -> None:
        self._font_files = font_files
        self._has_given_fonts = bool(font_files and self._fonts.given)
        self._last: tuple[list[str], Lettering] = [], Lettering()

    @functools.cached_property
    def _fonts(self) -> "Fonts":
        from .fonts import Fonts

        return Fonts(self._font_files)

    def for_map(self, names: Iterable[str]) -> Lettering:
        """Fitting a map to a chip asks again for the same names."""
        texts = sorted(set(names) - {""})
        if texts != self._last[0]:
            self._last = texts, self._set_map(texts)
        return self._last[1]

    @property
    def lacking(self) -> dict[str, int]:
        """For the report of the last map."""
        return dict(self._last[1].lacking)

    def _set_map(self, names: list[str]) -> Lettering:
        if all(map(str.isascii, names)) and not self._has_given_fonts:
            return Lettering()  # the navigator's own font has them all
        from .setting import set_map

        return set_map(names, self._fonts)

    def for_bare_map(self, names: Iterable[str]) -> bytes:
        """An image without pictures gets a table of forms all the same, if some names would be
        question marks otherwise. It holds their Latin spellings."""
        texts = {
            name
            for name in names
            if not name.isascii() and any(map(str.isalpha, _SPELT_BY_THE_NAVIGATOR.sub("", name)))
        }
        if not texts:
            return b""
        from .setting import spell_out

        return spell_out(sorted(texts))

    def for_course(self, names: Iterable[str]) -> Lettering:
        from .setting import set_course

        return set_course(sorted(set(names)), self._fonts)
