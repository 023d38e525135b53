"""The frames of a ride, and the animation made of them."""

from pathlib import Path
from typing import NamedTuple

from PIL import Image

from ..base.errors import InputError
from ..base.files import StrPath, atomic_writer
from .screen import Screen

SUFFIXES = ".gif", ".png"
MOST_FRAMES = 400
"""Of those that may be left out."""

_PALETTE_SAMPLES = 24


class _Frame(NamedTuple):
    pixels: bytes
    milliseconds: int
    fix: int | None
    """Its number, if the frame may be left out."""


def check_suffix(path: StrPath) -> None:
    if Path(path).suffix.lower() not in SUFFIXES:
        raise InputError(f"{path}: the name must end in {' or '.join(SUFFIXES)}")


class Film:
    """Takes a frame of every so many fixes, and of fewer and fewer if the ride is long."""

    def __init__(self, screen: Screen, every: int = 1) -> None:
        self._screen = screen
        self._every = every
        self._frames: list[_Frame] = []

    def __len__(self) -> int:
        return len(self._frames)

    def add(self, pixels: bytes | bytearray, milliseconds: int, fix: int | None = None) -> None:
        if fix is not None and fix % self._every:
            return
        self._frames.append(_Frame(bytes(pixels), milliseconds, fix))
        if sum(frame.fix is not None for frame in self._frames) > MOST_FRAMES:
            self._every *= 2
            self._frames = [f for f in self._frames if f.fix is None or f.fix % self._every == 0]

    def write(self, path: StrPath) -> None:
        """A GIF has at most 256 colours; a PNG has the screen's own."""
        check_suffix(path)
        kind = Path(path).suffix[1:].upper()
        pictures = [self._screen.picture(frame.pixels) for frame in self._frames]
        if kind == "GIF":
            palette = self._palette(pictures)
            pictures = [p.quantize(palette=palette, dither=Image.Dither.NONE) for p in pictures]
        durations = [frame.milliseconds for frame in self._frames]
        motion = {"save_all": True, "append_images": pictures[1:], "duration": durations, "loop": 0}
        with atomic_writer(path) as stream:
            pictures[0].save(stream, kind, **(motion if len(pictures) > 1 else {}))

    def _palette(self, pictures: list[Image.Image]) -> Image.Image:
        """One for all frames, so that nothing flickers."""
        samples = [*pictures[:: len(pictures) // _PALETTE_SAMPLES + 1], pictures[-1]]
        sheet = Image.new("RGB", (self._screen.width, self._screen.height * len(samples)))
        for row, picture in enumerate(samples):
            sheet.paste(picture, (0, row * self._screen.height))
        return sheet.quantize(255, Image.Quantize.MAXCOVERAGE)
