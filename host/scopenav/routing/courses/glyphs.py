"""The pictures of a course's own names, so that a screen can show them without the map."""

import os
import re
from collections.abc import Iterable, Sequence
from pathlib import Path

from ...base.files import StrPath
from ...lettering.typesetter import Typesetter

_IN_THE_NAVIGATORS_FONT = re.compile("[\0-\x7f\xa0\xaa\xba\xc0-\u017f\u0218-\u021b\u2010-\u201f]*")


class CourseFonts:
    """A font that cannot be used is refused at once."""

    def __init__(self, given: StrPath | Sequence[StrPath] | None) -> None:
        paths = [given] if isinstance(given, str | os.PathLike) else given or ()
        self._typesetter = Typesetter([Path(path) for path in paths])

    def draw(self, texts: Iterable[str]) -> tuple[bytes, list[str]]:
        """Returns a table of forms, which may be empty, and a line for each font that it lacked."""
        names = [text for text in texts if not _IN_THE_NAVIGATORS_FONT.fullmatch(text)]
        if not names:
            return b"", []
        _, forms, lacking = self._typesetter.for_course(names)
        return forms, [f"{count:,} {phrase}" for phrase, count in lacking]
