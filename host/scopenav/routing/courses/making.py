"""From a track to a course: sightings, the match, and its points."""

import os
from collections.abc import Iterable

import numpy as np

from ..._core import ffi, lib
from ...base.errors import InputError, RouteError
from ...base.files import StrPath
from ...image.file import Image, damaged
from ...image.opened import ROOMY_RAM
from ...inputs.positions import Position
from ...inputs.tracks import Skipped, read_track_file
from ...network import MICRODEGREES
from ..answers import POINT, Leg
from ..engine import Engine
from ..instructions import names_of
from ..request import DEFAULT_SNAP_RADIUS_M, make_request
from .assembly import assemble, points_of
from .course import Course
from .file import MAX_BYTES, MAX_DISTANCE_DM, MAX_DURATION_DS
from .matching import match
from .roads import Hop, Roads, pages_near
from .sightings import sight
from .sphere import Floats, Integers, degrees_of, lengths, spots_of, steps_of

MAX_TRACK_M = 20_000_000
LEAST_EXTENT_M = 20
_WAYPOINT_RADIUS_M = 500


def make_course(image: Image, track: StrPath | Iterable[Position], credit: str) -> Course:
    skipped = Skipped()
    name = str(track) if isinstance(track, str | os.PathLike) else "the track"
    if isinstance(track, str | os.PathLike):
        track = [fix.position for fix in read_track_file(track, skipped)]
    points = _spots(track, name)
    atlas = _Map(image)
    if not len(atlas.pages(points[:: len(points) // 2000 + 1], DEFAULT_SNAP_RADIUS_M)):
        lat, lon = degrees_of(points[:1])
        raise RouteError(
            "no_road_nearby",
            f"{name}: starts at {lat[0]:.6f},{lon[0]:.6f} and comes near no road of {image.source}",
        )
    too_long = InputError(f"{name}: is too long for one course; cut it into stages")
    # Wild points are still in it, and one of them may lie a world away.
    if np.minimum(steps_of(points), 50_000).sum() > MAX_TRACK_M:
        raise too_long
    sightings = sight(points, atlas.roads, atlas.way)
    line = assemble(match(sightings), sightings, atlas.unroll)
    if line.steps_dm.sum() > MAX_DISTANCE_DM or line.steps_ds.sum() > MAX_DURATION_DS:
        raise too_long
    if line.steps_dm.sum() < 10:
        raise _going_nowhere(name)
    raw, heights = points_of(line)
    used = {number for point in line.manoeuvres.values() for number in names_of(point)} - {0}
    course = Course(
        raw,
        line.is_drawn.astype(bool).tolist(),
        heights,
        {number: atlas.name(number) for number in sorted(used)},
        credit,
        line.against_one_way_m,
        skipped.damaged - skipped.is_cut_off + skipped.without_fix + sightings.wild_points,
        skipped.is_cut_off,
    )
    if len(course._content) > MAX_BYTES:
        raise too_long
    return course


def _going_nowhere(name: str) -> InputError:
    return InputError(
        f"{name}: goes nowhere; a course needs points that lie {LEAST_EXTENT_M} m apart"
    )


def _spots(track: Iterable[Position], name: str) -> Floats:
    try:
        lat, lon = np.array([(lat, lon) for lat, lon in track], float).reshape(-1, 2).T
        if not ((abs(lat) <= 90) & (abs(lon) <= 180)).all():
            raise ValueError
    except (TypeError, ValueError):
        raise InputError(f"{name} is not a list of (latitude, longitude) in degrees") from None
    points = spots_of(lat, lon)
    if not (lengths(points - points[:1]) >= LEAST_EXTENT_M).any():
        raise _going_nowhere(name)
    return points


class _Map:
    """An engine of its own, so that a route that is being followed is left alone."""

    def __init__(self, image: Image) -> None:
        self._source = image.source
        self._engine = Engine(image, ROOMY_RAM)
        if self._engine.status != lib.SNAV_OK:
            raise self._damaged()

    def _damaged(self) -> RouteError:
        return damaged(self._source, "is damaged, and 'scopenav verify' says where")

    def pages(self, spots: Floats, margins_m: Floats | float) -> Integers:
        margins_m = np.broadcast_to(margins_m, len(spots))
        return pages_near(self._engine, self._source, spots, margins_m)

    def roads(self, spots: Floats, margins_m: Floats) -> Roads:
        return Roads(self._engine, self._source, self.pages(spots, margins_m))

    def way(self, start: Floats, end: Floats) -> Floats | None:
        first, last = zip(*degrees_of(np.array([start, end])), strict=True)
        leg = self._engine.leg(make_request(first, last, snap_radius_m=_WAYPOINT_RADIUS_M))
        if leg.status == lib.SNAV_CORRUPT_IMAGE:
            raise self._damaged()
        if leg.status != lib.SNAV_OK:
            return None
        lat, lon = np.array([point[1:3] for point in POINT.iter_unpack(leg.points)]).T
        return spots_of(lat / MICRODEGREES, lon / MICRODEGREES)

    def unroll(self, hops: list[Hop]) -> Leg:
        given = ffi.new("desktop_hop[]", [hop[:3] for hop in hops])
        leg = self._engine.read_leg(lib.desktop_give_route(self._engine.core, given, len(hops)))
        if leg.status != lib.SNAV_OK:
            raise self._damaged()
        return leg

    def name(self, number: int) -> str:
        text = self._engine.name(number)
        if isinstance(text, int):
            raise self._damaged()
        return text
