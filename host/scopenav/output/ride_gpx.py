"""Recorded rides as GPX 1.1: a track for each, with times and heights."""

from collections.abc import Iterator, Sequence
from datetime import UTC, datetime

from ..journal.rides import Point, Ride

_LONGEST_STEP_S = 60
"""After a longer one a new segment begins, so that no program draws a line across the gap."""


def utc_text(time_s: int) -> str:
    return f"{datetime.fromtimestamp(time_s, UTC):%Y-%m-%dT%H:%M:%SZ}"


def rides_to_gpx(rides: Sequence[Ride]) -> str:
    return "".join(f"{line}\n" for line in _lines(rides))


def _lines(rides: Sequence[Ride]) -> Iterator[str]:
    yield '<?xml version="1.0" encoding="UTF-8"?>'
    yield '<gpx version="1.1" creator="scopenav" xmlns="http://www.topografix.com/GPX/1/1">'
    if rides:
        yield f"  <metadata><time>{utc_text(rides[0].points[0].time_s)}</time></metadata>"
    for ride in rides:
        first = ride.points[0]
        name = f"Ride of {utc_text(first.time_s)[:10]}" if first.is_dated else "Ride"
        yield from ("  <trk>", f"    <name>{name}</name>", "    <trkseg>")
        for before, point in zip([first, *ride.points], ride.points, strict=False):
            if not 0 <= point.time_s - before.time_s <= _LONGEST_STEP_S:
                yield from ("    </trkseg>", "    <trkseg>")
            yield f"      {_track_point(point)}"
        yield from ("    </trkseg>", "  </trk>")
    yield "</gpx>"


def _track_point(point: Point) -> str:
    lon = -180 if point.lon == 180 else point.lon  # the schema admits only the first
    height = "" if point.height_m is None else f"<ele>{point.height_m:.1f}</ele>"
    time = f"<time>{utc_text(point.time_s)}</time>"
    return f'<trkpt lat="{point.lat:.6f}" lon="{lon:.6f}">{height}{time}</trkpt>'
