"""Following a course, fix by fix. The core does the work, on the desktop or on a device."""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import takewhile

from ..._core import lib
from ...base.errors import RouteError, ScopenavError
from ...inputs.positions import Position
from ..answers import RawPoint
from ..following import Progress, check_room_for_block, describe_progress, encode_fix
from ..instructions import names_of
from ..planner import Planner
from ..request import Blocked, decode_blocked, encode_blocked
from .file import HEADER, damaged
from .nearness import Nearness
from .reading import CourseReader, metres_between
from .ride import Ride

ANNOUNCED_FROM_M = 200
_LONGEST_STEP_M = 500
_SAME_PLACE_M = 20


@dataclass(frozen=True)
class WaypointAhead:
    name: str
    lat: float
    lon: float
    distance_m: float
    """Along the course, to where it passes the waypoint."""


@dataclass(frozen=True)
class CourseProgress(Progress):
    waypoints: tuple[WaypointAhead, ...] = ()
    """Those within the next 200 m of the course, and any that were passed before a fix saw them."""


class CourseFollower:
    """Guides along one course. Get one from `Map.follow_course` or `Device.follow_course`."""

    def __init__(self, router: Planner, ride: Ride, content: bytes, source: str) -> None:
        self._router = router
        self._ride = ride
        self._source = source
        self._has_heights = bool(HEADER.unpack_from(content)[3] & lib.SNAV_HAS_HEIGHTS)
        self._ways_back = 0
        self._next: RawPoint | None = None
        self._names: dict[int, str] = {}
        self._reader = CourseReader(content)
        self._has_waypoints = any(self._reader.waypoints())
        self._seen_to_m: float | None = None
        self._nearness = Nearness(content, source)
        self._blocked: Blocked = ()
        self._last_fix: tuple[Position, float | None] | None = None

    @property
    def blocked(self) -> tuple[Position, ...]:
        """As `Follower.blocked`."""
        return decode_blocked(self._blocked)

    @blocked.setter
    def blocked(self, blocked: Iterable[Position]) -> None:
        self._blocked = encode_blocked(blocked)
        if self._router._follower is self:
            self._router._follower = None

    def block_ahead(self) -> CourseProgress:
        """As `Follower.block_ahead`. The way round leads to the course beyond the block."""
        check_room_for_block(self._blocked, self._last_fix is not None)
        assert self._last_fix is not None
        if self._router._follower is not self:
            self.update(*self._last_fix)
        block = self._ride.block_ahead()
        if isinstance(block, int):
            raise self._failure(block)
        self._blocked += (block,)
        return self.update(*self._last_fix)

    def update(self, position: Position, heading: float | None = None) -> CourseProgress:
        """As `Follower.update`. `rerouted` tells whether this fix led to a new way back.

        One for whom there is no route back is `off_route`. A RouteError tells of any other failure
        to find one, and the next fix goes on.
        """
        fix = encode_fix(position, heading)
        router = self._router
        self._last_fix = (position[0], position[1]), heading
        if router._follower is not self:
            router._heed(self._blocked)
            if status := self._ride.resume():
                raise self._failure(status)
        router._follower = None  # until it is known that a device still has the course
        raw = self._ride.feed(*fix)
        router._follower = self
        if isinstance(raw, int):
            raise self._failure(raw)
        rerouted, self._ways_back = raw.reroutes not in (0, self._ways_back), raw.reroutes
        # A number names one thing in the course, and another in the map.
        if raw.next != self._next:
            self._names = {name: self._name(name) for name in names_of(raw.next) if name}
            self._next = raw.next
        progress = describe_progress(raw, self._names, rerouted, self._has_heights)
        self._nearness.see(position, progress.state != "off_route")
        return CourseProgress(**vars(progress), waypoints=self._waypoints_ahead(progress))

    def far_away(self) -> RouteError | None:
        """Tells why no fix so far has had any guidance, if all were far from the course."""
        return self._nearness.failure()

    def _waypoints_ahead(self, progress: Progress) -> tuple[WaypointAhead, ...]:
        if not self._has_waypoints or progress.state == "off_route":
            return ()
        done_m = self._reader.distance_m - progress.distance_left_m
        # Fixes that come seldom can step over all that one of them has looked ahead to.
        seen_m, self._seen_to_m = self._seen_to_m, done_m + ANNOUNCED_FROM_M
        from_m = seen_m if seen_m and done_m - _LONGEST_STEP_M < seen_m < done_m else done_m
        near = takewhile(
            lambda each: each.distance_m <= done_m + ANNOUNCED_FROM_M,
            self._reader.waypoints(from_m),
        )
        ahead = tuple(
            WaypointAhead(name, *position, round(max(distance_m - done_m, 0), 1))
            for name, position, distance_m in near
        )
        if ahead and not self._is_at((progress.lat, progress.lon), done_m):
            self._seen_to_m = None
            return ()
        return ahead

    def _is_at(self, position: Position, done_m: float) -> bool:
        """Whether the traveller is on the course itself, and not on a way back to it."""
        return any(
            abs(piece.distance_m - metres_between(position, piece.end) - done_m) < _SAME_PLACE_M
            for piece in self._reader.pieces(position, _SAME_PLACE_M)
        )

    def _name(self, name: int) -> str:
        text = self._ride.name(name)
        if isinstance(text, int):
            raise self._failure(text)
        return text

    def _failure(self, status: int) -> ScopenavError:
        if status in (lib.SNAV_BAD_COURSE, lib.SNAV_COURSE_UNREAD):
            return damaged(self._source)
        return self._router._failure(status)
