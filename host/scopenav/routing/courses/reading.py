"""What the desktop reads back from a course's file, through the core."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from ..._core import ffi, lib
from ...inputs.positions import METRES_PER_DEGREE, Position
from .file import Passing

_WORLD = (-90_000_000, -180_000_000), (90_000_000, 180_000_000)


class Piece(NamedTuple):
    start: Position
    end: Position
    distance_m: float
    """From the start of the course to `end`."""


class CourseReader:
    """A file that is damaged gives only what comes before the damage."""

    def __init__(self, content: bytes) -> None:
        self._bytes = ffi.from_buffer("uint8_t[]", content)
        self._storage = ffi.new("desktop_storage *", (self._bytes, len(content)))
        self._course = ffi.new("snav_course *")
        lib.snav_course_open(self._course, ffi.addressof(lib, "desktop_read"), self._storage)
        info = ffi.new("snav_course_info *")
        lib.snav_course_describe(self._course, info)
        self.distance_m: float = info.distance_dm / 10
        self.has_heights = bool(info.flags & lib.SNAV_HAS_HEIGHTS)

    def pieces(self, near: Position | None = None, radius_m: float = 0) -> Iterator[Piece]:
        """Yields all, or at least those within the radius."""
        view, piece = ffi.new("snav_course_view *"), ffi.new("snav_piece *")
        box = _WORLD if near is None else _box_round(near, radius_m)
        status = lib.snav_view_course(view, ffi.new("snav_box *", box))
        while status in (lib.SNAV_OK, lib.SNAV_BUSY):
            if (status := lib.snav_next_of_course(self._course, view, piece)) == lib.SNAV_OK:
                ends = (
                    (end.lat / 1e6, end.lon / 1e6) for end in (getattr(piece, "from"), piece.to)
                )
                yield Piece(next(ends), next(ends), piece.distance_dm / 10)

    def height_m(self, at_m: float) -> float | None:
        height = ffi.new("int32_t *")
        status = lib.snav_course_height(self._course, round(at_m * 10), height)
        return None if status else height[0] / 10

    def waypoints(self, from_m: float = 0) -> Iterator[Passing]:
        waypoint, name = ffi.new("snav_waypoint *"), ffi.new("char[]", lib.SNAV_NAME_BYTES)
        from_dm = max(0, round(from_m * 10))
        while not lib.snav_course_waypoint(self._course, from_dm, waypoint, name, len(name)):
            position = waypoint.position.lat / 1e6, waypoint.position.lon / 1e6
            text = ffi.string(name).decode(errors="replace")
            yield Passing(text, position, waypoint.distance_dm / 10)
            from_dm = waypoint.distance_dm + 1


def _box_round(centre: Position, radius_m: float) -> list[tuple[int, int]]:
    lat, lon = centre
    north = radius_m / METRES_PER_DEGREE
    east = min(north / max(math.cos(math.radians(lat)), 1e-6), 90)
    return [
        (
            round(min(max(lat + side * north, -90), 90) * 1e6),
            round(math.remainder(lon + side * east, 360) * 1e6),
        )
        for side in (-1, 1)
    ]


def metres_between(one: Position, other: Position) -> float:
    lat, other_lat = math.radians(one[0]), math.radians(other[0])
    north, east = math.sin((other_lat - lat) / 2), math.sin(math.radians(other[1] - one[1]) / 2)
    half_chord = math.sqrt(north**2 + math.cos(lat) * math.cos(other_lat) * east**2)
    return 2 * math.degrees(math.asin(min(half_chord, 1))) * METRES_PER_DEGREE
