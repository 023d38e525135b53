"""Whether a track that is ridden has anything to do with its course."""

import math

from ...base.errors import RouteError
from ...inputs.positions import Position
from ..request import DEFAULT_SNAP_RADIUS_M
from .reading import CourseReader, metres_between

SWAPPED = "; latitude and longitude look swapped, and latitude comes first"
_SPACING_M = 500


class Nearness:
    """The core calls one who has no way to the course `off_route`, however far away they are."""

    def __init__(self, content: bytes, source: str) -> None:
        self._reader = CourseReader(content)
        self._source = source
        self._latest: Position | None = None
        self._is_near = False

    def see(self, position: Position, is_guided: bool) -> None:
        """Takes each fix, and whether it was on the course or on a way to it."""
        self._is_near |= is_guided
        if self._is_near or (self._latest and metres_between(self._latest, position) < _SPACING_M):
            return
        self._latest = position
        self._is_near = self._passes(position)

    def failure(self) -> RouteError | None:
        """None once any fix has been guided, or has come near the course."""
        if self._is_near or self._latest is None:
            return None
        lat, lon = latest = self._latest
        ends = (end for piece in self._reader.pieces() for end in piece[:2])
        away_m = min((metres_between(latest, end) for end in ends), default=math.inf)
        cause = f"is {away_m / 1000:,.0f} km from {lat:.6f},{lon:.6f}, with no route to it"
        hint = SWAPPED if abs(lon) <= 90 and self._passes((lon, lat)) else ""
        return RouteError("no_road_nearby", f"{self._source}: {cause}{hint}")

    def _passes(self, position: Position) -> bool:
        return any(self._reader.pieces(position, DEFAULT_SNAP_RADIUS_M))
