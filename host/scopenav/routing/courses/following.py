"""Following a course, fix by fix. The core does the work, on the desktop or on a device."""

from ..._core import lib
from ...base.errors import ScopenavError
from ...inputs.positions import Position
from ..answers import RawPoint
from ..following import Progress, describe_progress, encode_fix
from ..instructions import names_of
from ..planner import Planner
from .file import HEADER, damaged
from .ride import Ride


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

    def update(self, position: Position, heading: float | None = None) -> Progress:
        """As `Follower.update`. `rerouted` tells whether this fix led to a new way back.

        One for whom there is no route back is `off_route`. A RouteError tells of any other failure
        to find one, and the next fix goes on.
        """
        fix = encode_fix(position, heading)
        router = self._router
        if router._follower is not self and (status := self._ride.resume()):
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
        return describe_progress(raw, self._names, rerouted, self._has_heights)

    def _name(self, name: int) -> str:
        text = self._ride.name(name)
        if isinstance(text, int):
            raise self._failure(text)
        return text

    def _failure(self, status: int) -> ScopenavError:
        if status in (lib.SNAV_BAD_COURSE, lib.SNAV_COURSE_UNREAD):
            return damaged(self._source)
        return self._router._failure(status)
