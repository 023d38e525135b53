"""A map on the desktop."""

from collections.abc import Iterable, Sequence
from typing import Any

from ..base.files import StrPath
from ..base.sizes import parse_size
from ..image.file import Image
from ..image.info import describe
from ..image.opened import ROOMY_RAM
from ..inputs.positions import Position
from .answers import Leg, RawProgress
from .atlas import Atlas
from .courses.course import Course
from .courses.ride import DesktopRide, Ride
from .engine import Engine
from .request import Blocked, Request


class Map(Atlas):
    """An image, and the core with its working memory. Use one from one thread at a time."""

    _engine: Engine

    def __init__(self, image: Image, ram: int) -> None:
        self.ram = ram
        self._image = image
        self._source = image.source
        self._image_flags = image.flags
        self._engine = Engine(image, ram)

    def info(self) -> dict[str, Any]:
        """Returns what `scopenav info --json` prints."""
        return describe(self._image)

    def course(
        self,
        track: StrPath | Iterable[Position],
        *,
        reverse: bool = False,
        track_number: int | None = None,
        font: StrPath | Sequence[StrPath] | None = None,
    ) -> Course:
        """Matches a track, as a file or as its points, to the map's roads.

        `track_number` picks one of a file's tracks, counted from 1. Without it they are joined.
        `font` is as for `build`.
        """
        from .courses.making import make_course  # which loads numpy and scipy

        return make_course(self._image, track, self._credit(), reverse, track_number, font)

    def _ride(self, course: bytes) -> Ride:
        return DesktopRide(self._engine, course)

    def _credit(self) -> str:
        return str(self.info()["credit"])

    def _leg(self, request: Request) -> Leg:
        return self._engine.leg(request)

    def _begin(self, request: Request) -> int:
        return self._engine.begin(request)

    def _heed(self, blocked: Blocked) -> None:
        self._engine.heed(blocked)

    def _block_ahead(self) -> tuple[int, int] | int:
        return self._engine.block_ahead()

    def _feed(self, position: tuple[int, int], heading: int | None) -> RawProgress | int:
        return self._engine.feed(position, heading)

    def _names(self, legs: Sequence[Leg]) -> dict[int, str]:
        names = self._engine.names(b"".join([leg.points for leg in legs]))
        if isinstance(names, int):
            raise self._failure(names)
        return names

    def _name(self, name: int) -> str:
        text = self._engine.name(name)
        if isinstance(text, int):
            raise self._failure(text)
        return text


def open(path: StrPath, *, ram: int | str | None = None) -> Map:
    """Opens an image. `ram` is all the working memory that the core gets, as 32768 or "32K"."""
    return Map(Image.load(path), ROOMY_RAM if ram is None else parse_size(ram))
