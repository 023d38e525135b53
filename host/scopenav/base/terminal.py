"""What is shown on a terminal: progress, and text that came from a file."""

import shutil
import sys
import unicodedata
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import NoReturn

from tqdm import tqdm

# Overrides and isolates reorder the text that follows them.
_BIDI_CONTROLS = frozenset("\u202a\u202b\u202c\u202d\u202e\u2066\u2067\u2068\u2069")

_SHORT_STEP_S = 0.2  # a bar for less would only flicker
_steps_shown = ContextVar("steps_shown", default=False)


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
    total: int, label: str, *, unit: str = "it", show: bool = True, delay: float = 0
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
        delay=delay,
        file=sys.stderr,
        disable=None if show else True,
    )


@contextmanager
def showing_steps(show: bool) -> Iterator[None]:
    """Lets each `step` inside draw its bar, however deep in the calls it lies."""
    token = _steps_shown.set(show)
    try:
        yield
    finally:
        _steps_shown.reset(token)


@contextmanager
def step(label: str, total: int) -> Iterator[Callable[[int], object]]:
    """Yields a function to be told each amount of the `total` that gets done, from any thread."""
    with progress_bar(total, label, show=_steps_shown.get(), delay=_SHORT_STEP_S) as bar:
        bar.bar_format = "{l_bar}{bar}| {elapsed}<{remaining}"
        bar.miniters, bar.dynamic_miniters = 0, False  # the amounts vary too much to guess from
        yield bar.update
