"""A course, as `Map.course` gives it."""

from dataclasses import asdict, dataclass, field
from itertools import groupby
from typing import Any

from ..._core import lib
from ...base.files import StrPath, write_atomically
from ...base.stats import Stats
from ..answers import CLIMB, POINT, Leg
from ..route import Route
from .file import Direction, ascents_of


@dataclass(frozen=True)
class DrawnStretch:
    """A part of a course that has no road of the map under it."""

    start_m: float
    """From the start of the course."""
    distance_m: float
    lat: float
    """Of its start, like `lon`."""
    lon: float


@dataclass(frozen=True)
class Waypoint:
    """A place that the track's file names. A course that passes it twice has it twice."""

    name: str
    kind: str
    """The file's own word for it, such as `summit` or `left`; empty if it has none."""
    lat: float
    lon: float
    start_m: float
    """From the start of the course to where it passes."""
    away_m: float
    """From the course."""


@dataclass(frozen=True)
class TrackOfFile:
    number: int
    """Counted from 1, as `track_number` takes it."""
    name: str
    distance_m: float
    is_used: bool


@dataclass
class Findings:
    """What the course's maker should know of its track."""

    against_one_way_m: float = 0
    skipped_points: int = 0
    is_cut_off: bool = False
    tracks: list[TrackOfFile] = field(default_factory=list)
    waypoints: list[Waypoint] = field(default_factory=list)
    far_waypoints: list[str] = field(default_factory=list)
    lacking_fonts: list[str] = field(default_factory=list)


class Course:
    """A track that has been matched to a map. It needs that map no longer."""

    def __init__(self, direction: Direction, content: bytes, findings: Findings) -> None:
        points, is_drawn, heights, names, *_ = direction
        climbs = b"".join(
            CLIMB.pack(height, ascent, ascent - height + heights[0])
            for height, ascent in zip(heights, ascents_of(heights), strict=False)
        )
        packed = b"".join(POINT.pack(*point) for point in points)
        self._route = route = Route(
            [Leg(lib.SNAV_OK, Stats(), 0, packed, climbs)], dict(names), True
        )
        self._content = content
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
        self.against_one_way_m = round(findings.against_one_way_m, 1)
        self.skipped_points = findings.skipped_points
        """Of the track: those that were damaged, had no position, or lay wildly off its line."""
        self.is_cut_off = findings.is_cut_off
        """Whether the track's file ended too soon."""
        self.waypoints = findings.waypoints
        self.far_waypoints = findings.far_waypoints
        """The names of those that lie too far from the course, and are left out."""
        self.lacking_fonts = findings.lacking_fonts
        """A line for each script whose names a screen shows in Latin letters, with the cure."""
        self.tracks = findings.tracks
        """Those of the file. It has none if it has only waypoints."""

    def save(self, path: StrPath) -> None:
        write_atomically(path, self._content)

    def to_json(self) -> dict[str, Any]:
        """Returns what `scopenav course --json` prints."""
        totals = "distance_m", "duration_s", "ascent_m", "descent_m", "matched_share"
        doubts = "against_one_way_m", "skipped_points", "is_cut_off", "far_waypoints"
        return {
            "status": "ok",
            **{key: getattr(self, key) for key in (*totals, *doubts)},
            "drawn": [asdict(stretch) for stretch in self.drawn],
            "instructions": [asdict(instruction) for instruction in self.instructions],
            "waypoints": [asdict(waypoint) for waypoint in self.waypoints],
            "tracks": [asdict(track) for track in self.tracks],
            "bytes": len(self._content),
        }
