"""From a track to a course: sightings, the match, and its points in both directions."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from ...base.errors import InputError, RouteError
from ...base.files import StrPath
from ...image.file import Image
from ...inputs.positions import Position
from ...inputs.track_contents import Mark
from ..instructions import names_of
from ..request import DEFAULT_SNAP_RADIUS_M
from . import reversal, waypoints
from .assembly import assemble, points_of
from .course import Course, Findings
from .file import (
    MAX_BYTES,
    MAX_DISTANCE_DM,
    MAX_DURATION_DS,
    Direction,
    Passing,
    pack_course,
    pack_direction,
)
from .given import Given, going_nowhere, take_track
from .glyphs import CourseFonts
from .linking import parts_of
from .nearness import SWAPPED
from .parts import Part
from .sightings import sight, sight_places
from .source import RoadSource
from .sphere import Floats, degrees_of, spots_of, steps_of

MAX_TRACK_M = 20_000_000


def make_course(
    image: Image,
    track: StrPath | Iterable[Position],
    credit: str,
    reverse: bool = False,
    track_number: int | None = None,
    font: StrPath | Sequence[StrPath] | None = None,
) -> Course:
    fonts = CourseFonts(font)
    given, source = take_track(track, track_number), RoadSource(image)
    _check_place(given, source, image.source)
    # Wild points are still in it, and one of them may lie a world away.
    if np.minimum(steps_of(given.points), 50_000).sum() > MAX_TRACK_M:
        raise _too_long(given.name)
    if given.has_only_places:
        sightings = sight_places(given.points, source, DEFAULT_SNAP_RADIUS_M)
    else:
        sightings = sight(given.points, given.heights_m, source)
    given.findings.skipped_points += sightings.wild_points
    parts = parts_of(sightings, source)
    both = [
        (parts, given.marks),
        (reversal.reverse(parts, source), waypoints.backward(given.marks)),
    ]
    ahead, back = both[::-1] if reverse else both
    # Only one direction at a time is held as points.
    packed_back = pack_direction(_direction(*back, given, sightings.is_planned, source)[0], credit)
    direction, findings = _direction(*ahead, given, sightings.is_planned, source)
    packed = pack_direction(direction, credit)
    glyphs, findings.lacking_fonts = fonts.draw(packed.names + packed_back.names)
    content = pack_course(packed, packed_back, glyphs)
    if len(content) > MAX_BYTES:
        raise _too_long(given.name)
    return Course(direction, content, findings)


def _direction(
    parts: list[Part], marks: list[Mark], given: Given, is_planned: bool, source: RoadSource
) -> tuple[Direction, Findings]:
    line = assemble(parts, is_planned, source.unroll)
    if line.steps_dm.sum() > MAX_DISTANCE_DM or line.steps_ds.sum() > MAX_DURATION_DS:
        raise _too_long(given.name)
    if line.steps_dm.sum() < 10:
        raise going_nowhere(given.name)
    points, heights = points_of(line)
    used = {number for point in line.manoeuvres.values() for number in names_of(point)} - {0}
    names = {number: source.name(number) for number in sorted(used)}
    along_m = np.array([point.distance_dm for point in points]) / 10
    near, far = waypoints.place(marks, line.spots, along_m)
    passings = [Passing(each.name, (each.lat, each.lon), each.start_m) for each in near]
    findings = replace(
        given.findings, against_one_way_m=line.against_one_way_m, waypoints=near, far_waypoints=far
    )
    is_drawn = line.is_drawn.astype(bool).tolist()
    return Direction(points, is_drawn, heights, names, passings, source.rings), findings


def _check_place(given: Given, source: RoadSource, image_name: str) -> None:
    def is_on_map(spots: Floats) -> bool:
        return len(source.pages(spots, DEFAULT_SNAP_RADIUS_M)) > 0

    sample = given.points[:: len(given.points) // 2000 + 1]
    if is_on_map(sample):
        return
    lat, lon = degrees_of(sample)
    hint = SWAPPED * bool((abs(lon) <= 90).all() and is_on_map(spots_of(lon, lat)))
    if hint and given.name.lower().endswith((".geojson", ".json", ".kml", ".kmz")):
        hint = hint.replace("latitude comes first", "in this format longitude comes first")
    cause = f"starts at {lat[0]:.6f},{lon[0]:.6f} and comes near no road of {image_name}"
    raise RouteError("no_road_nearby", f"{given.name}: {cause}{hint}")


def _too_long(name: str) -> InputError:
    return InputError(f"{name}: is too long for one course; cut it into stages")
