"""From a user's ends to a route or a named error, wherever the core runs."""

import abc
from collections.abc import Iterable, Sequence
from itertools import pairwise

from .._core import lib
from ..base.errors import RouteError
from ..base.limits import MAX_COST
from ..base.sizes import format_size
from ..base.stats import Stats, combine_stats
from ..inputs.positions import Position
from .answers import Leg, RawProgress
from .request import (
    DEFAULT_SNAP_RADIUS_M,
    Blocked,
    End,
    Request,
    decode_blocked,
    describe_end,
    encode_blocked,
    make_request,
)
from .route import Route

STATUS_NAMES = {
    lib.SNAV_NO_ROUTE: "no_route",
    lib.SNAV_OUT_OF_MEMORY: "out_of_memory",
    lib.SNAV_NO_ROAD_NEARBY: "no_road_nearby",
    lib.SNAV_CORRUPT_IMAGE: "corrupt_image",
    lib.SNAV_IO_ERROR: "io_error",
    lib.SNAV_NO_SUCH_VERTEX: "no_such_vertex",
    lib.SNAV_COST_OVERFLOW: "cost_overflow",
    lib.SNAV_NO_DETOUR: "no_detour",
}


class Planner(abc.ABC):
    """Answers routes from one image."""

    _source: str
    """The file or port, for messages."""
    _image_flags: int
    ram: int
    """The bytes of working memory that the core gets."""
    _follower: object = None
    """The follower whose query the core holds."""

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
    def _feed(self, position: tuple[int, int], heading: int | None) -> RawProgress | int:
        """Calls snav_feed, then snav_follow to the end. Returns a status only if it is negative."""

    @abc.abstractmethod
    def _heed(self, blocked: Blocked) -> None:
        """Calls snav_heed_blocks, for all later queries."""

    @abc.abstractmethod
    def _block_ahead(self) -> tuple[int, int] | int:
        """Calls snav_block_ahead. Returns the new block's position, or a negative status."""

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
        blocked: Iterable[Position] = (),
    ) -> Route:
        """Finds the route, or raises RouteError.

        `heading` is the direction of travel at a start position, in degrees from north. The route
        keeps off the road nearest to each of up to four `blocked` positions.
        """
        blocks = encode_blocked(blocked)
        self._follower = None
        self._heed(blocks)
        ends = [start, *via, target]
        legs: list[Leg] = []
        for number, pair in enumerate(pairwise(ends)):
            flags = lib.SNAV_INSTRUCTIONS * instructions | lib.SNAV_TO_VIA * (number < len(via))
            request = make_request(*pair, flags, None if number else heading, snap_radius_m)
            legs.append(self._leg(request))
            if legs[-1].status != lib.SNAV_OK:
                stats = combine_stats([leg.stats for leg in legs])
                raise self._failure(legs[-1].status, stats, pair, snap_radius_m, blocks)
        return Route(legs, self._names(legs), exact=not self._image_flags & lib.SNAV_HAS_S_REACH)

    def _names(self, legs: Sequence[Leg]) -> dict[int, str]:
        return {name: self._name(name) for leg in legs for name in leg.names()}

    def _failure(
        self,
        status: int,
        stats: Stats | None = None,
        ends: Sequence[End] = (),
        radius: float = DEFAULT_SNAP_RADIUS_M,
        blocked: Blocked = (),
    ) -> RouteError:
        name = STATUS_NAMES.get(status, "corrupt_image")
        journey = " to ".join(map(describe_end, ends))
        if name in ("no_road_nearby", "no_such_vertex") and ends:
            cause = self._blame(status, [*ends, *decode_blocked(blocked)], radius)
        else:
            cause = {
                "no_route": f"there is no route from {journey}",
                "no_detour": "no way round the blocked "
                + ("roads" if len(blocked) > 1 else "road")
                + (f" was found from {journey}" if ends else " was found"),
                "out_of_memory": f"{format_size(self.ram)} of RAM is too little for this route",
                "cost_overflow": f"no route from {journey} costs {MAX_COST:,} or less",
                "io_error": "the image could not be read",
            }.get(name, "the image is damaged; build or copy it again")
        return RouteError(name, f"{self._source}: {cause}", stats)

    def _blame(self, status: int, ends: Sequence[End], radius: float) -> str:
        """Finds which end or block was at fault, by routing from each to itself."""
        self._heed(())

        def fails(end: End) -> bool:
            return self._leg(make_request(end, end, snap_radius_m=radius)).status == status

        end = next(filter(fails, ends[:-1]), ends[-1])
        if not hasattr(end, "__getitem__"):
            return f"the map has no vertex {end}"
        cause = f"there is no road within {radius:,.0f} m of {describe_end(end)}"
        if abs(end[1]) <= 90 and not fails((end[1], end[0])):
            cause += "; latitude and longitude look swapped, and latitude comes first"
        return cause
