"""Following a route, fix by fix. The core does the work, on the desktop or on a device."""

import contextlib
import math
from collections import deque
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from .._core import lib
from ..base.errors import InputError, RouteError
from ..inputs.positions import METRES_PER_DEGREE, Position
from .answers import RawProgress
from .instructions import Manoeuvre, Then, describe_manoeuvre, describe_then, names_of
from .planner import Planner
from .request import Blocked, End, decode_blocked, encode_blocked, make_request
from .route import Route

RawFix = tuple[tuple[int, int], int | None]
"""A position in microdegrees, and a heading."""

_STATES = "on_route", "off_route", "arrived"

# What the core asks of a journey's first fixes, in csrc/guidance/follow_trust.c.
_FIXES_TO_CONVINCE = 3
_NEAR_M = 100


@dataclass(frozen=True)
class Progress:
    """Where a traveller stands after a fix."""

    state: str
    """`on_route`, `arrived`, or `off_route`, when the rest tells of the last fix on the route."""
    rerouted: bool
    """Whether this fix led to a new route."""
    lat: float
    """Of the traveller's place on the route, like `lon`."""
    lon: float
    next: Manoeuvre
    distance_to_next_m: float
    distance_left_m: float
    """To the target, through any via points, like `duration_left_s`."""
    duration_left_s: float
    vias_left: int
    then: Then | None = None
    """The manoeuvre after `next`, if it comes within 100 m or 10 s of it, or within 25 s of a
    traveller who is on a roundabout."""
    ascent_left_m: float | None = None
    """To the target, like `distance_left_m`. None if the image has no heights."""


def encode_fix(position: Position, heading: float | None) -> RawFix:
    if not hasattr(position, "__len__"):
        raise InputError(f"{position!r} is not a (latitude, longitude) in degrees")
    request = make_request(position, position, 0, heading)
    return request.start, None if heading is None else request.heading


def describe_progress(
    raw: RawProgress,
    names: Mapping[int, str],
    rerouted: bool,
    has_heights: bool,
    later: Sequence[Route] = (),
) -> Progress:
    """`later` are the legs after the one that is being followed."""
    ascent_m = None
    if has_heights and raw.ascent_left_dm is not None:
        ascent_m = round(raw.ascent_left_dm / 10 + sum(r.ascent_m or 0 for r in later), 1)
    return Progress(
        state=_STATES[raw.state],
        rerouted=rerouted,
        lat=raw.lat / 1e6,
        lon=raw.lon / 1e6,
        next=Manoeuvre(**describe_manoeuvre(raw.next, names)),
        distance_to_next_m=raw.to_next_dm / 10,
        distance_left_m=round(raw.distance_left_dm / 10 + sum(r.distance_m for r in later), 1),
        duration_left_s=round(raw.duration_left_ds / 10 + sum(r.duration_s for r in later), 1),
        vias_left=len(later),
        then=describe_then(raw),
        ascent_left_m=ascent_m,
    )


def check_room_for_block(blocked: Blocked, is_under_way: bool) -> None:
    if not is_under_way:
        raise InputError("there is no road ahead to block before the first fix, or after arriving")
    if len(blocked) == lib.SNAV_MAX_BLOCKS:
        raise InputError(f"at most {lib.SNAV_MAX_BLOCKS} roads can be blocked")


class Follower:
    """Guides one journey. Get one from `Map.follow` or `Device.follow`."""

    def __init__(
        self,
        router: Planner,
        start: End | None,
        stops: Sequence[End],
        snap_radius_m: float,
        blocked: Iterable[Position] = (),
    ) -> None:
        for end in stops if start is None else [start, *stops]:
            make_request(end, end, snap_radius_m=snap_radius_m)
        self._router = router
        self._start = start
        self._stops = list(stops)
        self._radius = snap_radius_m
        self._blocked = encode_blocked(blocked)
        self._later_legs = [self._later_leg(*pair) for pair in pairwise(stops)]
        self._last_fix: tuple[Position, float | None] | None = None
        self._reroutes = 0
        self._names: dict[int, str] = {}
        self._trail: deque[Position] = deque(maxlen=_FIXES_TO_CONVINCE - 1)
        """The last fixes, which the core forgets when it answers another query."""

    @property
    def blocked(self) -> tuple[Position, ...]:
        """A position on each road that this journey keeps off. Setting it takes effect at the next
        fix."""
        return decode_blocked(self._blocked)

    @blocked.setter
    def blocked(self, blocked: Iterable[Position]) -> None:
        self._blocked = encode_blocked(blocked)
        if self._router._follower is self:
            self._router._follower = None
        # A leg that has lost its route keeps its old figures, and fails once it is begun.
        for number, pair in enumerate(pairwise(self._stops)):
            with contextlib.suppress(RouteError):
                self._later_legs[number] = self._later_leg(*pair)

    def block_ahead(self) -> Progress:
        """Blocks the road ahead of the last fix for the rest of the journey, and finds a way round.

        Raises RouteError with the status `no_detour` if none is found. The road stays blocked.
        """
        check_room_for_block(self._blocked, self._last_fix is not None)
        assert self._last_fix is not None
        if self._router._follower is not self:
            self.update(*self._last_fix)
        block = self._router._block_ahead()
        if isinstance(block, int):
            raise self._router._failure(block)
        self._blocked += (block,)
        if self._later_legs:
            self.blocked = self.blocked
        return replace(self.update(*self._last_fix), rerouted=True)

    def _later_leg(self, start: End, target: End) -> Route:
        return self._router.route(
            start, target, snap_radius_m=self._radius, instructions=False, blocked=self.blocked
        )

    def update(self, position: Position, heading: float | None = None) -> Progress:
        """Takes the next fix. `heading` is the direction of travel, in degrees from north.

        Raises RouteError if there is no route from here; the next fix tries again.
        """
        fix = encode_fix(position, heading)
        is_steady = (
            sum(_is_near(earlier, position) for earlier in self._trail) == self._trail.maxlen
        )
        self._trail.append((position[0], position[1]))
        self._last_fix = self._trail[-1], heading
        raw = self._feed(position, fix, is_steady)
        rerouted = raw.reroutes != self._reroutes
        self._reroutes = raw.reroutes
        while raw.state == lib.SNAV_ARRIVED and self._later_legs:
            del self._stops[0], self._later_legs[0]
            self._router._follower = None
            raw = self._feed(position, fix, True)
        if raw.state == lib.SNAV_ARRIVED:
            self._last_fix = None
        self._names = {
            name: self._names.get(name) or self._router._name(name)
            for name in names_of(raw.next)
            if name
        }
        has_heights = bool(self._router._image_flags & lib.SNAV_HAS_HEIGHTS)
        return describe_progress(raw, self._names, rerouted, has_heights, self._later_legs)

    def _feed(self, position: Position, fix: RawFix, is_believed: bool) -> RawProgress:
        router = self._router
        feeds = 1
        start, self._start = self._start, None
        ends = position if start is None else start, self._stops[0]
        status: int | RawProgress = lib.SNAV_OK
        # The core holds one query, so this one starts afresh after any other.
        if router._follower is not self:
            flags = lib.SNAV_FROM_FIX * (start is None) | lib.SNAV_TO_VIA * bool(self._later_legs)
            router._heed(self._blocked)
            status = router._begin(make_request(*ends, flags, None, self._radius))
            self._reroutes, self._names = 0, {}
            feeds = _FIXES_TO_CONVINCE if is_believed else 1
        router._follower = None  # until it is known that the core still has the query
        if status == lib.SNAV_OK:
            status = router._feed(*fix)
        # Only a leg that ends where it starts needs the core to be as sure as the fixes made it.
        for _ in range(feeds - 1):
            if isinstance(status, RawProgress) and status.distance_left_dm <= 10 * _NEAR_M:
                status = router._feed(*fix)
        if isinstance(status, RawProgress):
            router._follower = self
            return status
        raise router._failure(status, None, ends, self._radius, self._blocked)


def _is_near(one: Position, other: Position) -> bool:
    east = math.remainder(one[1] - other[1], 360) * math.cos(math.radians(one[0]))
    return math.hypot(one[0] - other[0], east) * METRES_PER_DEGREE <= _NEAR_M
