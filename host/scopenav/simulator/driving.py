"""The simulator's own drives: a true fix for each second of a route or a course."""

import math
from collections.abc import Iterable, Iterator
from itertools import pairwise

from .._core import ffi, lib
from ..inputs.tracks import Fix
from ..routing.route import Route

_STANDING_S = 10  # at the end, since one fix does not prove an arrival
_HALF_TURN = 180_000_000

_Moment = tuple[int, int, float]
"""Microdegrees of latitude and longitude, and tenths of a second."""


def drive(route: Route) -> Iterator[Fix]:
    """At the speeds that the map gives."""
    return _fixes((point.lat, point.lon, point.duration_ds) for point in route._raw_points())


def drive_course(content: bytes, from_dm: int = 0) -> Iterator[Fix]:
    """At the course's mean speed, from so far along it."""
    return _fixes(_moments_of(content, from_dm))


def _moments_of(content: bytes, from_dm: int) -> Iterator[_Moment]:
    held = ffi.from_buffer("uint8_t[]", content)
    storage = ffi.new("desktop_storage *", (held, len(content)))
    course, info, view, piece = (
        ffi.new(f"snav_{name} *") for name in ("course", "course_info", "course_view", "piece")
    )
    status = lib.snav_course_open(course, ffi.addressof(lib, "desktop_read"), storage)
    lib.snav_course_describe(course, info)
    lib.snav_view_course(view, ffi.addressof(info.box))
    from_dm, before_dm = min(from_dm, info.distance_dm), 0
    pace = info.duration_ds / max(info.distance_dm, 1)
    is_first = True
    while status in (lib.SNAV_OK, lib.SNAV_BUSY):
        if (status := lib.snav_next_of_course(course, view, piece)) != lib.SNAV_OK:
            continue
        start, end, end_dm = (
            getattr(piece, "from"),
            piece.to,
            min(piece.distance_dm, info.distance_dm),
        )
        if is_first and end_dm >= from_dm:
            share = (from_dm - before_dm) / max(end_dm - before_dm, 1)
            east = (end.lon - start.lon + _HALF_TURN) % (2 * _HALF_TURN) - _HALF_TURN
            yield (
                round(start.lat + share * (end.lat - start.lat)),
                round(start.lon + share * east),
                0,
            )
            is_first = False
        if not is_first:
            yield end.lat, end.lon, (end_dm - from_dm) * pace
        before_dm = end_dm


def _fixes(moments: Iterable[_Moment]) -> Iterator[Fix]:
    second, end = 0, []
    first, *rest = moments
    for (lat, lon, start_ds), (to_lat, to_lon, end_ds) in pairwise([first, first, *rest]):
        north, east = (to_lat - lat) / 1e6, ((to_lon - lon) / 1e6 + 180) % 360 - 180
        heading = math.degrees(math.atan2(east * math.cos(math.radians(lat / 1e6)), north)) % 360
        while 10 * second < end_ds and end_ds > start_ds:
            share = (10 * second - start_ds) / (end_ds - start_ds)
            position = lat / 1e6 + share * north, (lon / 1e6 + share * east + 180) % 360 - 180
            yield Fix(position, heading if north or east else None)
            second += 1
        end = [Fix((to_lat / 1e6, to_lon / 1e6))]
    yield from end * _STANDING_S
