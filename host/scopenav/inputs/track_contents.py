"""What a file of tracks holds: its lines with their heights, and its waypoints."""

import math
import re
from array import array
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from .fixes import Fix
from .positions import Position

MAX_WAYPOINTS = 20_000
_HEIGHTS_M = -500, 9000
"""Anything else stands for a height that is not known."""


class Mark(NamedTuple):
    """A waypoint, as a file gives it."""

    position: Position
    name: str
    kind: str = ""
    """The file's own word, such as `Summit` or `left`."""
    is_in_order: bool = False
    """Whether it means one pass over its spot, after that of the mark before."""


class Moment(NamedTuple):
    """A fix, and what else its source tells of it."""

    fix: Fix
    height_m: float | None = None
    speed_m_s: float | None = None
    time_s: float | None = None
    """Since 1970 began, in UTC."""


@dataclass
class Track:
    name: str = ""
    fixes: list[Fix] = field(default_factory=list)
    heights: "array[float]" = field(default_factory=lambda: array("d"))
    """For each fix, as on a Moment, like the next two. Not a number where it is unknown."""
    speeds: "array[float]" = field(default_factory=lambda: array("d"))
    times: "array[float]" = field(default_factory=lambda: array("d"))
    breaks: list[int] = field(default_factory=list)
    """The fixes with which a segment begins."""

    def add(
        self,
        fix: Fix,
        height_m: float | None = None,
        speed_m_s: float | None = None,
        time_s: float | None = None,
    ) -> None:
        is_known = height_m is not None and _HEIGHTS_M[0] <= height_m <= _HEIGHTS_M[1]
        self.fixes.append(fix)
        self.heights.append((height_m or 0) if is_known else math.nan)
        self.speeds.append(math.nan if speed_m_s is None else speed_m_s)
        self.times.append(math.nan if time_s is None else time_s)

    def moments(self) -> Iterator[Moment]:
        for fix, *details in zip(self.fixes, self.heights, self.speeds, self.times, strict=True):
            yield Moment(fix, *(each if math.isfinite(each) else None for each in details))

    def begin_segment(self) -> None:
        if self.breaks[-1:] != [len(self.fixes)]:
            self.breaks.append(len(self.fixes))


@dataclass
class TrackFile:
    tracks: list[Track]
    """None of them is empty."""
    marks: list[Mark] = field(default_factory=list)


def mark_at(position: Position, name: str, kind: str = "", is_in_order: bool = False) -> Mark:
    return Mark(position, one_line(name), one_line(kind), is_in_order)


def one_line(text: str) -> str:
    # JSON can spell half of a character, which no file can hold.
    return " ".join(text.encode(errors="replace").decode().replace("\0", " ").split())


def number_in(text: str) -> float | None:
    """Takes the decimal comma too, which apps write in some locales."""
    return float(match[0].replace(",", ".")) if (match := _NUMBER.fullmatch(text.strip())) else None


def off_the_earth(lat: float, lon: float) -> str:
    """For formats that put longitude first. Returns what is wrong, if anything."""
    if abs(lat) <= 90 and abs(lon) <= 180:
        return ""
    cause = f"{lon:.10g},{lat:.10g} is not a longitude and a latitude in degrees"
    if abs(lon) <= 90 and abs(lat) <= 180:
        return f"{cause}; they look swapped, and here longitude comes first"
    return f"{cause}; export the track in WGS 84 (EPSG:4326)"


_NUMBER = re.compile(r"[-+]?(\d+([.,]\d*)?|[.,]\d+)([eE][-+]?\d+)?")
