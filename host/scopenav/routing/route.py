"""Routes, as both the desktop's engine and a device deliver them."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict
from functools import cached_property
from typing import Any

from ..base.stats import combine_stats
from ..inputs.positions import Position
from .answers import CLIMB, POINT, Leg, RawPoint
from .instructions import Instruction, make_instructions


class Route:
    """A route that was found. Get one from `Map.route` or `Device.route`."""

    def __init__(self, legs: Sequence[Leg], names: dict[int, str], exact: bool) -> None:
        self._legs = legs
        self._names = names
        ends = [leg.point(-1) for leg in legs]
        self.cost = sum(leg.cost for leg in legs)
        """In the image's weight units."""
        self.distance_m = sum(end.distance_dm for end in ends) / 10
        self.duration_s = sum(end.duration_ds for end in ends) / 10
        self.ascent_m: float | None = None
        """None, like `descent_m`, if the image has no heights."""
        self.descent_m: float | None = None
        if legs[0].climbs:
            totals = [CLIMB.unpack_from(leg.climbs, -CLIMB.size) for leg in legs]
            self.ascent_m = sum(ascent for _, ascent, _ in totals) / 10
            self.descent_m = sum(descent for *_, descent in totals) / 10
        self.stats = combine_stats([leg.stats for leg in legs])
        self.exact = exact
        """False if the image was built with S-reach, which can change a cost."""

    def _joined_legs(self) -> Iterator[tuple[Leg, int]]:
        """Each with the points to skip: where two legs share one, it comes once."""
        last = None
        for leg in self._legs:
            first, end = leg.point(0), leg.point(-1)
            yield leg, int(last == (first.vertex, first.lat, first.lon, first.is_vertex))
            last = end.vertex, end.lat, end.lon, end.is_vertex

    def _raw_points(self) -> Iterator[RawPoint]:
        for leg, skipped in self._joined_legs():
            yield from map(RawPoint._make, POINT.iter_unpack(leg.points[skipped * POINT.size :]))

    @cached_property
    def points(self) -> list[Position]:
        """The line to draw: the two ends, and every vertex and bend between them."""
        return [(point.lat / 1e6, point.lon / 1e6) for point in self._raw_points()]

    @cached_property
    def distances(self) -> list[float]:
        """For each of `points`, the metres from the start."""
        distances, before = [], 0
        for leg, skipped in self._joined_legs():
            own = [RawPoint._make(point).distance_dm for point in POINT.iter_unpack(leg.points)]
            distances += [(before + distance) / 10 for distance in own[skipped:]]
            before += own[-1]
        return distances

    @cached_property
    def heights(self) -> list[float] | None:
        """For each of `points`, the metres above the sea. None if the image has no heights."""
        if self.ascent_m is None:
            return None
        return [
            height / 10
            for leg, skipped in self._joined_legs()
            for height, *_ in CLIMB.iter_unpack(leg.climbs[skipped * CLIMB.size :])
        ]

    @cached_property
    def vertices(self) -> list[int]:
        """Ids as `scopenav export` prints them."""
        return [point.vertex for point in self._raw_points() if point.is_vertex]

    @cached_property
    def instructions(self) -> list[Instruction]:
        return make_instructions([leg.manoeuvres() for leg in self._legs], self._names)

    def to_json(self) -> dict[str, Any]:
        """Returns what `scopenav route --json` prints."""
        return {
            "status": "ok",
            "cost": self.cost,
            "exact": self.exact,
            "distance_m": self.distance_m,
            "duration_s": self.duration_s,
            "ascent_m": self.ascent_m,
            "descent_m": self.descent_m,
            "vertices": self.vertices,
            "instructions": [asdict(instruction) for instruction in self.instructions],
            "stats": asdict(self.stats),
        }
