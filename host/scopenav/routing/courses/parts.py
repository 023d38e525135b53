"""The parts that a course is put together from: matched roads, routes, and drawn lines.

A *profile* has a row for each of the track's heights: the metres along the part, and the height.
"""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from ...network import MICRODEGREES
from ..answers import POINT, Leg, RawPoint
from .roads import Arc
from .sphere import Floats, distances_along, spots_at, spots_of

_POINT_COLUMNS = np.dtype(
    {
        "names": ["lat", "lon", "distance_dm", "duration_ds", "manoeuvre"],
        "formats": ["<i4", "<i4", "<u4", "<u4", "u1"],
        "offsets": [8, 12, 16, 20, 31],
        "itemsize": POINT.size,
    }
)


def table_of(leg: Leg) -> Floats:
    """A row for each point: its spot, distance and duration."""
    points = np.frombuffer(leg.points, _POINT_COLUMNS)
    spots = spots_of(points["lat"] / MICRODEGREES, points["lon"] / MICRODEGREES)
    return np.column_stack((spots, points["distance_dm"], points["duration_ds"]))


def manoeuvres_of(leg: Leg) -> dict[int, RawPoint]:
    places = np.flatnonzero(np.frombuffer(leg.points, _POINT_COLUMNS)["manoeuvre"])
    return {at: leg.point(at) for at in places.tolist()}


@dataclass(frozen=True)
class OnRoads:
    """Where one follows another, the course turns round. Metres count from the first arc's tail."""

    arcs: list[Arc]
    start_m: float
    end_m: float
    profile: Floats

    @cached_property
    def nodes_m(self) -> Floats:
        """Where each arc starts, and where the last ends."""
        return np.cumsum([0, *(arc.length_m for arc in self.arcs)], dtype=np.float64)

    def cut(self, start_m: float, end_m: float) -> "OnRoads":
        first = min(int(np.searchsorted(self.nodes_m, start_m, "right")), len(self.arcs)) - 1
        end = max(int(np.searchsorted(self.nodes_m, end_m)), first + 1)
        before = float(self.nodes_m[first])
        rows = self.profile[(self.profile[:, 0] >= start_m) & (self.profile[:, 0] <= end_m)]
        return OnRoads(self.arcs[first:end], start_m - before, end_m - before, rows - (before, 0))

    def spot_at(self, metres: float) -> Floats:
        at = min(int(np.searchsorted(self.nodes_m, metres, "right")), len(self.arcs)) - 1
        line = self.arcs[at].spots()
        spot: Floats = spots_at(line, distances_along(line), metres - self.nodes_m[at : at + 1])[0]
        return spot


@dataclass(frozen=True)
class Routed:
    """The router's way between two places."""

    leg: Leg
    heights_m: tuple[float, float] = (np.nan, np.nan)
    """The track's, at its ends."""

    @cached_property
    def spots(self) -> Floats:
        return table_of(self.leg)[:, :3]

    @property
    def length_m(self) -> float:
        return self.leg.point(-1).distance_dm / 10


@dataclass(frozen=True)
class AsDrawn:
    """Through these spots; without any, straight from one road to the next."""

    spots: Floats = field(default_factory=lambda: np.zeros((0, 3)))
    heights_m: Floats = field(default_factory=lambda: np.zeros(0))


Part = OnRoads | Routed | AsDrawn
