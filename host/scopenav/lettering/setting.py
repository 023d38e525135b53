"""Decides how each name is shown: letter by letter, in a shaped form, or in Latin letters."""

import unicodedata
from collections import Counter

import regex
from anyascii import anyascii

from ..base.folding import PARTING, fold_letter
from ..base.spelling import latin
from .direction import RIGHT_TO_LEFT, is_right_to_left
from .fonts import Fonts, advice_for
from .pictures import NOTHING, Picture, draw, is_too_large
from .result import Lettering
from .scripts import language_of_ideographs, stands_alone
from .shaping import INVISIBLE, Piece, Shaper
from .tables import Form, write_forms, write_glyphs

_JOINER = "\u200d"
_KEPT_OF_A_STOP = 63  # bytes of its name, in the navigator
_HAS_CAPITAL = regex.compile("[a-z\u03b1-\u03c9\u0430-\u045f]")  # on the wheel of letters
_JOINS_THE_NEXT = regex.compile(r"\p{Joining_Type=D}")
_JOINS_THE_LAST = regex.compile(r"[\p{Joining_Type=D}\p{Joining_Type=R}]")
_EMOJI_NAME = regex.compile(r":\w+:")


def set_map(names: list[str], fonts: Fonts) -> Lettering:
    case = _Case(fonts, names)
    uses = Counter("".join(names))
    typed = set("".join(map(fold_letter, uses))) - {PARTING}
    shaped = {character for character in uses if not case.is_plain(character)}
    forms = {name: case.form(name) for name in names if not shaped.isdisjoint(name)}
    lacking = case.lacking()
    for name in list(forms):
        start = name.encode()[:_KEPT_OF_A_STOP].decode(errors="ignore")
        if start not in forms:
            forms[start] = case.form(start + "…")
    # What is typed on the wheel, or put beside a name, is pieced together from these.
    for character in sorted(uses.keys() | typed):
        is_wanted = _runs_from_the_right(character) or _is_other_digit(character)
        if is_wanted and case.can_draw(character):
            forms |= {text: case.form(text) for text in _ways_to_join(character)}
    spelt = set("".join(map(latin, names)))
    uses += Counter(s for form in forms.values() for s, _ in form.signs if isinstance(s, str))
    wheel = set("".join(map(fold_letter, uses.keys() | spelt))) - {PARTING}
    wheel = {letter.upper() if _HAS_CAPITAL.match(letter) else letter for letter in wheel}
    pictures = {c: case.picture(c) for c in uses.keys() | wheel | set(" _…")}
    glyphs = write_glyphs({c: picture for c, picture in pictures.items() if picture}, uses)
    return Lettering(glyphs, write_forms(forms) if forms else b"", lacking)


def set_course(names: list[str], fonts: Fonts) -> Lettering:
    """A course may be followed without its map, so its forms hold every glyph."""
    case = _Case(fonts, names)
    forms = {name: case.form(name) for name in names}
    return Lettering(b"", write_forms(forms) if forms else b"", case.lacking())


def spell_out(names: list[str]) -> bytes:
    """Forms that need no picture."""
    forms = {}
    for name in names:
        text = _tidied("".join(map(_nearest_ascii, latin(name))))
        forms[name] = Form(tuple((character, False) for character in text))
    return write_forms(forms)


def _nearest_ascii(character: str) -> str:
    return _EMOJI_NAME.sub("", anyascii(character))


def _tidied(text: str) -> str:
    return " ".join(text.split()) or "?"


def _runs_from_the_right(character: str) -> bool:
    return bool(RIGHT_TO_LEFT.match(character))


def _is_other_digit(character: str) -> bool:
    return character.isdecimal() and not stands_alone(character)


def _ways_to_join(letter: str) -> list[str]:
    before = ["", _JOINER] if _JOINS_THE_LAST.match(letter) else [""]
    after = ["", _JOINER] if _JOINS_THE_NEXT.match(letter) else [""]
    return [start + letter + end for start in before for end in after]


class _Case:
    """The type for one set of names."""

    def __init__(self, fonts: Fonts, names: list[str]) -> None:
        self._shaper = Shaper(fonts, language_of_ideographs(names))
        self._drawn: dict[Piece, list[Picture]] = {}
        self._drawable: dict[str, bool] = {}
        self._lacking: Counter[tuple[str, str]] = Counter()

    def lacking(self) -> tuple[tuple[str, int], ...]:
        return tuple(
            (f"names with {script} letters, shown in Latin for want of a font: {advice}", count)
            for (script, advice), count in self._lacking.most_common()
        )

    def can_draw(self, character: str) -> bool:
        if character not in self._drawable:
            self._drawable[character] = bool(
                INVISIBLE.match(character)
                or character.isascii()
                or (
                    self._shaper.fonts.having(character)
                    and not is_too_large(self._shaper.character(character))
                )
            )
        return self._drawable[character]

    def picture(self, character: str) -> Picture | None:
        """For GLYF. A navigator that knows only that table draws from the left, and would turn a
        word of Arabic or Hebrew round."""
        if INVISIBLE.match(character):
            return NOTHING
        if unicodedata.category(character) == "Cc" or _runs_from_the_right(character):
            return None
        if not self._shaper.fonts.having(character) or not self.can_draw(character):
            return None
        first, *more = self._slices(self._shaper.character(character))
        return None if more else first

    def is_plain(self, character: str) -> bool:
        """Whether its one picture serves wherever it stands."""
        return character.isascii() or (stands_alone(character) and bool(self.picture(character)))

    def _slices(self, piece: Piece) -> list[Picture]:
        if piece not in self._drawn:
            self._drawn[piece] = [NOTHING] if is_too_large(piece) else draw(piece)
        return self._drawn[piece]

    def _drawable_text(self, name: str) -> str:
        """A word that is half in Latin letters cannot be read, so one missing letter is enough."""
        text = unicodedata.normalize("NFC", name)
        missing = [c for c in text if not self.can_draw(c)]
        if letters := [c for c in missing if c.isalpha() and latin(c) != c]:
            self._lacking.update(sorted({advice_for(letter) for letter in letters}))
            text = latin(text)
        elif not missing:
            return text
        return _tidied("".join(c if self.can_draw(c) else _nearest_ascii(c) for c in text))

    def form(self, name: str) -> Form:
        text = self._drawable_text(name)
        signs: list[tuple[Picture | str, bool]] = []
        for piece, clings in self._shaper.line(text):
            if isinstance(piece, str):
                signs.append((piece, False))
            else:
                signs += [(one, clings or n > 0) for n, one in enumerate(self._slices(piece))]
        return Form(tuple(signs), is_right_to_left(text))
