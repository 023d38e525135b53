"""What a map on the desktop and a device share: from a user's question to the core's and back."""

import abc
import operator
from collections.abc import Sequence
from itertools import pairwise
from typing import TYPE_CHECKING, NamedTuple

from ._core import lib
from .errors import InputError, RouteError
from .limits import MAX_COST, MAX_VERTEX_ID
from .route import Leg, Position, Route, Stats, combine_stats
from .sizes import format_size

if TYPE_CHECKING:
    from .following import Follower, RawProgress

End = Position | int
"""A position, or the id of a vertex."""

DEFAULT_SNAP_RADIUS_M = 2000
_MAX_SNAP_RADIUS_M = 65535

STATUS_NAMES = {
    lib.SNAV_NO_ROUTE: "no_route",
    lib.SNAV_OUT_OF_MEMORY: "out_of_memory",
    lib.SNAV_NO_ROAD_NEARBY: "no_road_nearby",
    lib.SNAV_CORRUPT_IMAGE: "corrupt_image",
    lib.SNAV_IO_ERROR: "io_error",
    lib.SNAV_NO_SUCH_VERTEX: "no_such_vertex",
    lib.SNAV_COST_OVERFLOW: "cost_overflow",
}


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


class Router(abc.ABC):
    """Answers routes from one image."""

    _source: str
    """The file or port, for messages."""
    _image_flags: int
    ram: int
    """The bytes of working memory that the core gets."""
    _follower: "Follower | None" = None
    """The one whose query the core holds."""

    @abc.abstractmethod
    def _leg(self, request: Request) -> Leg:
        """Calls snav_route, snav_step, snav_cost, snav_next to the end, then snav_get_stats."""

    @abc.abstractmethod
    def _name(self, name: int) -> str:
        """Calls snav_name. Raises the error of `_failure` if that fails."""

    @abc.abstractmethod
    def _begin(self, request: Request) -> int:
        """Calls snav_route, for a route to follow."""

    @abc.abstractmethod
    def _feed(self, position: tuple[int, int], heading: int | None) -> "RawProgress | int":
        """Calls snav_feed, then snav_follow to the end. Returns a status only if it is negative."""

    @abc.abstractmethod
    def _credit(self) -> str:
        """The attribution that the map's data asks for, if any."""

    def route(
        self,
        start: End,
        target: End,
        *,
        via: Sequence[End] = (),
        heading: float | None = None,
        snap_radius_m: float = DEFAULT_SNAP_RADIUS_M,
        instructions: bool = True,
    ) -> Route:
        """Finds the route, or raises RouteError.

        `heading` is the direction of travel at a start position, in degrees from north.
        """
        self._follower = None
        ends = [start, *via, target]
        legs: list[Leg] = []
        for number, pair in enumerate(pairwise(ends)):
            flags = lib.SNAV_INSTRUCTIONS * instructions | lib.SNAV_TO_VIA * (number < len(via))
            request = make_request(*pair, flags, None if number else heading, snap_radius_m)
            legs.append(self._leg(request))
            if legs[-1].status != lib.SNAV_OK:
                stats = combine_stats([leg.stats for leg in legs])
                raise self._failure(legs[-1].status, stats, pair, snap_radius_m)
        names = {name: self._name(name) for leg in legs for name in leg.names()}
        return Route(legs, names, exact=not self._image_flags & lib.SNAV_HAS_S_REACH)

    def follow(
        self,
        target: End,
        *,
        start: End | None = None,
        via: Sequence[End] = (),
        snap_radius_m: float = DEFAULT_SNAP_RADIUS_M,
    ) -> "Follower":
        """Begins a journey from `start`, or else from the first fix that the follower gets."""
        from .following import Follower

        return Follower(self, start, [*via, target], snap_radius_m)

    def _failure(
        self,
        status: int,
        stats: Stats | None = None,
        ends: Sequence[End] = (),
        radius: float = DEFAULT_SNAP_RADIUS_M,
    ) -> RouteError:
        name = STATUS_NAMES.get(status, "corrupt_image")
        journey = " to ".join(map(describe_end, ends))
        if name in ("no_road_nearby", "no_such_vertex") and ends:
            cause = self._blame(status, ends, radius)
        else:
            cause = {
                "no_route": f"there is no route from {journey}",
                "out_of_memory": f"{format_size(self.ram)} of RAM is too little for this route",
                "cost_overflow": f"no route from {journey} costs {MAX_COST:,} or less",
                "io_error": "the image could not be read",
            }.get(name, "the image is damaged; build or copy it again")
        return RouteError(name, f"{self._source}: {cause}", stats)

    def _blame(self, status: int, ends: Sequence[End], radius: float) -> str:
        """Finds which end was at fault, by routing from the start to itself."""

        def fails(end: End) -> bool:
            return self._leg(make_request(end, end, snap_radius_m=radius)).status == status

        end = ends[0] if fails(ends[0]) else ends[1]
        if not hasattr(end, "__getitem__"):
            return f"the map has no vertex {end}"
        cause = f"there is no road within {radius:,.0f} m of {describe_end(end)}"
        if abs(end[1]) <= 90 and not fails((end[1], end[0])):
            cause += "; latitude and longitude look swapped, and latitude comes first"
        return cause
