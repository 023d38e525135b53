"""What a map on the desktop and a device both offer."""

from collections.abc import Sequence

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
    ) -> Follower:
        """Begins a journey from `start`, or else from the first fix that the follower gets."""
        return Follower(self, start, [*via, target], snap_radius_m)
