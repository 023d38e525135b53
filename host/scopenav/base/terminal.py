"""What is shown on a terminal: progress, and text that came from a file."""

import shutil
import sys
import unicodedata
from typing import NoReturn

from tqdm import tqdm

# Overrides and isolates reorder the text that follows them.
_BIDI_CONTROLS = frozenset("\u202a\u202b\u202c\u202d\u202e\u2066\u2067\u2068\u2069")


def printable(text: str) -> str:
    """Spells out control characters, so that foreign text cannot drive the terminal."""
    return "".join(
        ascii(character)[1:-1]
        if unicodedata.category(character) in ("Cc", "Cs", "Zl", "Zp")
        or character in _BIDI_CONTROLS
        else character
        for character in text
    )


def progress_bar(
    total: int, label: str, *, unit: str = "it", show: bool = True
) -> "tqdm[NoReturn]":
    """Returns a bar on standard error, which stays silent unless that is a terminal."""
    # A terminal that does not know its size reports 0 by 0, on which tqdm would draw nothing.
    columns, lines = shutil.get_terminal_size()
    return tqdm(
        ncols=columns - 1,
        nrows=lines,
        total=total,
        desc=label,
        unit=unit,
        unit_scale=unit == "B",
        leave=False,
        file=sys.stderr,
        disable=None if show else True,
    )
