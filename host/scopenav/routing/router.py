"""What a map on the desktop and a device both offer."""

import abc
from collections.abc import Iterable, Sequence

from ..base.files import StrPath
from ..inputs.positions import Position
from .courses.course import Course
from .courses.file import load_course, reversed_course
from .courses.following import CourseFollower
from .courses.ride import Ride
from .following import Follower
from .planner import Planner
from .request import DEFAULT_SNAP_RADIUS_M, End


class Router(Planner):
    def follow(
        self,
        target: End,
        *,
        start: End | None = None,
        via: Sequence[End] = (),
        snap_radius_m: float = DEFAULT_SNAP_RADIUS_M,
        blocked: Iterable[Position] = (),
    ) -> Follower:
        """Begins a journey from `start`, or else from the first fix that the follower gets."""
        return Follower(self, start, [*via, target], snap_radius_m, blocked)

    def follow_course(
        self, course: Course | StrPath, *, reverse: bool = False, blocked: Iterable[Position] = ()
    ) -> CourseFollower:
        """Begins on a course, or a course's file. The map serves only to find a way back to it."""
        is_file = not isinstance(course, Course)
        content = course._content if isinstance(course, Course) else load_course(course)
        source = str(course) if is_file else "the course"
        content = reversed_course(content, source) if reverse else content
        follower = CourseFollower(self, self._ride(content), content, source)
        follower.blocked = blocked
        return follower

    @abc.abstractmethod
    def _ride(self, course: bytes) -> Ride: ...
