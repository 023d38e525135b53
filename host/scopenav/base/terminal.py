"""What is shown on a terminal: progress, and text that came from a file."""

import shutil
import sys
import unicodedata
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import NoReturn, TypeVar

from tqdm import tqdm

# Overrides and isolates reorder the text that follows them.
_BIDI_CONTROLS = frozenset("\u202a\u202b\u202c\u202d\u202e\u2066\u2067\u2068\u2069")

_Item = TypeVar("_Item")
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
    total: int, label: str, *, unit: str = "it", show: bool = True
) -> "tqdm[NoReturn]":
    """Returns a bar on standard error, which stays silent unless that is a terminal.

    Without a `unit`, it shows only the share that is done.
    """
    # A terminal that does not know its size reports 0 by 0, on which tqdm would draw nothing.
    columns, lines = shutil.get_terminal_size()
    return tqdm(
        ncols=columns - 1,
        nrows=lines,
        total=total,
        desc=label,
        unit=unit,
        unit_scale=unit == "B",
        bar_format=None if unit else "{l_bar}{bar}| {elapsed}<{remaining}",
        miniters=0,  # amounts can vary too much to guess from
        leave=False,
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
def step(label: str, total: int, is_long: bool = True) -> Iterator[Callable[[int], object]]:
    """Yields a function to be told each amount of the `total` that gets done, from any thread."""
    if not (is_long and _steps_shown.get() and sys.stderr.isatty()):
        yield lambda amount: None  # a build has thousands of steps, and even a silent bar is dear
        return
    with progress_bar(total, label, unit="") as bar:
        yield bar.update


def counting(label: str, items: Collection[_Item]) -> Iterator[_Item]:
    """Makes a step of a loop."""
    with step(label, len(items)) as advance:
        for item in items:
            yield item
            advance(1)
