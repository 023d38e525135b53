"""A course, as `Map.course` gives it."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from itertools import groupby
from typing import Any

from ..._core import lib
from ...base.files import StrPath, write_atomically
from ...base.stats import Stats
from ..answers import CLIMB, POINT, Leg, RawPoint
from ..route import Route
from .file import ascents_of, pack_course


@dataclass(frozen=True)
class DrawnStretch:
    """A part of a course that has no road of the map under it."""

    start_m: float
    """From the start of the course."""
    distance_m: float
    lat: float
    """Of its start, like `lon`."""
    lon: float


class Course:
    """A track that has been matched to a map. It needs that map no longer."""

    def __init__(
        self,
        points: Sequence[RawPoint],
        is_drawn: Sequence[bool],
        heights: Sequence[int],
        names: dict[int, str],
        credit: str,
        against_one_way_m: float,
        skipped_points: int,
        is_cut_off: bool,
    ) -> None:
        climbs = b"".join(
            CLIMB.pack(height, ascent, ascent - height + heights[0])
            for height, ascent in zip(heights, ascents_of(heights), strict=False)
        )
        packed = b"".join(POINT.pack(*point) for point in points)
        self._route = route = Route([Leg(lib.SNAV_OK, Stats(), 0, packed, climbs)], names, True)
        self._content = pack_course(points, is_drawn, heights, names, credit)
        self.points = route.points
        """These seven are as on a `Route`."""
        self.heights = route.heights
        self.instructions = route.instructions
        self.distance_m = route.distance_m
        self.duration_s = route.duration_s
        self.ascent_m = route.ascent_m
        self.descent_m = route.descent_m
        self.drawn: list[DrawnStretch] = []
        for has_no_road, run in groupby(range(1, len(points)), is_drawn.__getitem__):
            ends = list(run)
            first, last = points[ends[0] - 1], points[ends[-1]]
            if has_no_road:
                metres = first.distance_dm / 10, (last.distance_dm - first.distance_dm) / 10
                self.drawn.append(DrawnStretch(*metres, first.lat / 1e6, first.lon / 1e6))
        drawn_m = sum(stretch.distance_m for stretch in self.drawn)
        self.matched_share = abs(round(1 - drawn_m / self.distance_m, 4))
        """Of its length, that which is on the map's roads."""
        self.against_one_way_m = round(against_one_way_m, 1)
        self.skipped_points = skipped_points
        """Of the track: those that were damaged, had no position, or lay wildly off its line."""
        self.is_cut_off = is_cut_off
        """Whether the track's file ended too soon."""

    def save(self, path: StrPath) -> None:
        write_atomically(path, self._content)

    def to_json(self) -> dict[str, Any]:
        """Returns what `scopenav course --json` prints."""
        totals = "distance_m", "duration_s", "ascent_m", "descent_m", "matched_share"
        doubts = "against_one_way_m", "skipped_points", "is_cut_off"
        return {
            "status": "ok",
            **{key: getattr(self, key) for key in (*totals, *doubts)},
            "drawn": [asdict(stretch) for stretch in self.drawn],
            "instructions": [asdict(instruction) for instruction in self.instructions],
            "bytes": len(self._content),
        }
