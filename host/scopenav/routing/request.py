"""A user's question, as the core takes it."""

import operator
from collections.abc import Iterable
from typing import NamedTuple

from .._core import lib
from ..base.errors import InputError
from ..base.limits import MAX_VERTEX_ID
from ..inputs.positions import Position

End = Position | int
"""A position, or the id of a vertex."""

Blocked = tuple[tuple[int, int], ...]
"""A position on each blocked road, in microdegrees."""

DEFAULT_SNAP_RADIUS_M = 2000
_MAX_SNAP_RADIUS_M = 65535


class Request(NamedTuple):
    """The fields of the core's snav_request, in their order."""

    from_vertex: int
    to_vertex: int
    start: tuple[int, int]
    """In microdegrees, like `target`."""
    target: tuple[int, int]
    flags: int
    heading: int
    snap_radius_m: int


def make_request(
    start: End,
    target: End,
    flags: int = 0,
    heading: float | None = None,
    snap_radius_m: float = DEFAULT_SNAP_RADIUS_M,
) -> Request:
    if not 1 <= snap_radius_m <= _MAX_SNAP_RADIUS_M:
        raise InputError(f"the snap radius must be from 1 to {_MAX_SNAP_RADIUS_M:,} m")
    if heading is not None and not -360 <= heading <= 360:
        raise InputError(f"the heading {heading} is not between -360 and 360 degrees")
    (from_vertex, from_position), (to_vertex, to_position) = _encode(start), _encode(target)
    flags |= lib.SNAV_FROM_VERTEX * (from_position is None)
    flags |= lib.SNAV_TO_VERTEX * (to_position is None)
    flags |= lib.SNAV_HEADING * (heading is not None)
    positions = from_position or (0, 0), to_position or (0, 0)
    bearing = round(heading or 0) % 360
    return Request(from_vertex, to_vertex, *positions, flags, bearing, round(snap_radius_m))


def encode_blocked(blocked: Iterable[Position]) -> Blocked:
    if not isinstance(blocked, Iterable):
        raise InputError(f"{blocked!r} is not a list of blocked positions")
    positions = []
    for block in blocked:
        position = _encode(block)[1] if hasattr(block, "__len__") else None
        if position is None:
            raise InputError(
                f"the blocked position {block!r} is not a (latitude, longitude) in degrees"
            )
        positions.append(position)
    if len(positions) > lib.SNAV_MAX_BLOCKS:
        raise InputError(
            f"at most {lib.SNAV_MAX_BLOCKS} roads can be blocked, not {len(positions)}"
        )
    return tuple(positions)


def decode_blocked(blocked: Blocked) -> tuple[Position, ...]:
    return tuple((lat / 1e6, lon / 1e6) for lat, lon in blocked)


def _encode(end: End) -> tuple[int, tuple[int, int] | None]:
    try:
        if not hasattr(end, "__len__"):
            vertex = operator.index(end)
            if 0 <= vertex <= MAX_VERTEX_ID:
                return vertex, None
        elif not isinstance(end, int | str):
            lat, lon = end
            if abs(lat) <= 90 and abs(lon) <= 180:
                return 0, (round(lat * 1e6), round(lon * 1e6))
    except (TypeError, ValueError):
        pass
    raise InputError(f"{end!r} is neither a vertex id nor a (latitude, longitude) in degrees")


def describe_end(end: End) -> str:
    return f"{end[0]:.6f},{end[1]:.6f}" if hasattr(end, "__getitem__") else f"vertex {end}"
