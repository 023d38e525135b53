"""From parts to a course's points. The core describes the roads, as it does those of a route."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from ..._core import lib
from ...network import MICRODEGREES
from ..answers import CLIMB, Leg, RawPoint
from .heights import simplify_profile
from .parts import AsDrawn, OnRoads, Part, Routed, manoeuvres_of, table_of
from .roads import Hop, hops_along
from .sphere import (
    Floats,
    bearing,
    degrees_of,
    distances_along,
    lengths,
    spots_at,
    turning_points,
)

Unroll = Callable[[list[Hop]], Leg]

_LEAST_STRETCH_M = 25
"""A shorter stretch of road between drawn ones only crosses it; a shorter gap needs one word."""
_LEAST_GAP_M = 5
_TOLERANCE_M = {True: 1.5, False: 4.0}
"""Of a drawn line, by whether the track was planned."""
_SIGHT_M = 20
_WALKING_PACE = 7.2
"""Deciseconds a metre, for a course that never touches a road."""
_NO_MANOEUVRE = RawPoint._make([0] * len(RawPoint._fields))
_STRAIGHT = (lib.SNAV_STRAIGHT,)
_GENTLE = lib.SNAV_STRAIGHT, lib.SNAV_SLIGHT_LEFT, lib.SNAV_SLIGHT_RIGHT

# A line's table has a row for each point: its spot, and then these. A height, or the time of a
# drawn line, is not a number where it is unknown.
_DISTANCE_DM, _DURATION_DS, _HEIGHT_DM, _OWN_HEIGHT_DM = range(3, 7)


@dataclass
class _Stretch:
    table: Floats
    manoeuvres: dict[int, RawPoint]
    is_drawn: bool = False
    is_routed: bool = False
    first_name: int = 0
    last_name: int = 0

    @property
    def length_dm(self) -> float:
        return float(self.table[-1, _DISTANCE_DM] - self.table[0, _DISTANCE_DM])


@dataclass
class Line:
    """Each array has an entry for each point."""

    spots: Floats
    steps_dm: Floats
    """From the point before, like the next two."""
    steps_ds: Floats
    is_drawn: Floats
    heights_dm: Floats
    """Not a number if neither the map nor the track has any."""
    manoeuvres: dict[int, RawPoint]
    against_one_way_m: float = 0


def assemble(parts: list[Part], is_planned: bool, unroll: Unroll) -> Line:
    stretches: list[_Stretch] = []
    drawn: list[AsDrawn] = []

    def close_gap(*end: Floats) -> None:
        start = [stretch.table[-1:, :3] for stretch in stretches[-1:]]
        pieces = [*map(_without_heights, start), *drawn, *map(_without_heights, end)]
        stretches.append(_as_drawn(pieces, _TOLERANCE_M[is_planned]))
        drawn.clear()

    against_m = 0.0
    for number, part in enumerate(parts):
        if isinstance(part, AsDrawn):
            drawn.append(part)
            continue
        own = _on_roads(part, unroll) if isinstance(part, OnRoads) else _routed(part)
        is_crossed = drawn and any(isinstance(p, AsDrawn) for p in parts[number + 1 : number + 2])
        if is_crossed and own.length_dm < 10 * _LEAST_STRETCH_M:
            drawn.append(_without_heights(own.table[[0, -1], :3]))
            continue
        start = own.table[:1, :3]
        if drawn or (stretches and lengths(stretches[-1].table[-1, :3] - start) > _LEAST_GAP_M):
            close_gap(start)
        stretches.append(own)
        if isinstance(part, OnRoads):
            ridden_m = np.diff(np.clip(part.nodes_m, part.start_m, part.end_m))
            against_m += float(ridden_m[[not arc.is_open for arc in part.arcs]].sum())
    if drawn:
        close_gap()
    line = _join([stretch for stretch in stretches if stretch.length_dm >= 1] or stretches[:1])
    line.against_one_way_m = against_m
    return line


def _without_heights(spots: Floats) -> AsDrawn:
    return AsDrawn(spots, np.full(len(spots), np.nan))


def _as_drawn(pieces: list[AsDrawn], tolerance_m: float) -> _Stretch:
    spots = np.concatenate([piece.spots for piece in pieces])
    kept = turning_points(spots, tolerance_m)
    along, simpler = distances_along(spots), distances_along(spots[kept])
    table = np.column_stack((spots[kept], 10 * simpler, np.full((len(kept), 3), np.nan)))
    heights = np.concatenate([piece.heights_m for piece in pieces])
    profile = np.column_stack((np.interp(along, along[kept], simpler), heights))
    return _Stretch(*_section(table, {}, simpler, 0, simpler[-1], profile), is_drawn=True)


def _unpack(leg: Leg) -> tuple[Floats, dict[int, RawPoint]]:
    table = table_of(leg)
    heights = np.full((len(table), 2), np.nan)
    if leg.climbs:
        heights[:, 0] = np.frombuffer(leg.climbs, "<i4")[:: CLIMB.size // 4]
    return np.hstack((table, heights)), manoeuvres_of(leg)


def _on_roads(part: OnRoads, unroll: Unroll) -> _Stretch:
    """The core unrolls whole edges, so the ends are cut off afterwards."""
    table, manoeuvres = _unpack(unroll(hops_along(part.arcs)))
    along = distances_along(table[:, :3])
    section = _section(table, manoeuvres, along, part.start_m, part.end_m, part.profile)
    return _Stretch(*section, first_name=part.arcs[0].name, last_name=part.arcs[-1].name)


def _routed(part: Routed) -> _Stretch:
    table, manoeuvres = _unpack(part.leg)
    along = distances_along(table[:, :3])
    profile = np.column_stack((along[[0, -1]], part.heights_m))
    section = _section(table, manoeuvres, along, 0, along[-1], profile)
    return _Stretch(*section, False, True, part.leg.point(0).name, part.leg.point(-1).name)


def _section(
    table: Floats,
    manoeuvres: dict[int, RawPoint],
    along: Floats,
    start_m: float,
    end_m: float,
    profile: Floats,
) -> tuple[Floats, dict[int, RawPoint]]:
    """Cuts a line. If it has no heights, it gets the track's, with the points that they need."""
    profile = simplify_profile(profile if np.isnan(table[0, _HEIGHT_DM]) else profile[:0])
    inner = np.flatnonzero((along > start_m + 0.1) & (along < end_m - 0.1))
    added = profile[(profile[:, 0] > start_m + 1) & (profile[:, 0] < end_m - 1), 0]
    added = added[abs(along[np.searchsorted(along, added - 1)] - added) > 1]
    metres = np.concatenate((along[inner], added, [start_m, end_m]))
    rows = np.vstack((table[inner], spots_at(table, along, metres[len(inner) :])))
    if len(profile):
        rows[:, _OWN_HEIGHT_DM] = 10 * np.interp(metres, *profile.T)
    order = np.argsort(metres, kind="stable")
    places = dict(zip(inner.tolist(), np.argsort(order).tolist(), strict=False))
    return rows[order], {places[at]: point for at, point in manoeuvres.items() if at in places}


def _join(stretches: list[_Stretch]) -> Line:
    firsts = np.cumsum([0, *(len(stretch.table) - 1 for stretch in stretches)]).tolist()
    table = np.vstack([stretches[0].table[:1], *(stretch.table[1:] for stretch in stretches)])
    steps = np.vstack([(0, 0), *(np.diff(each.table[:, 3:5], axis=0) for each in stretches)])
    is_drawn = np.repeat([stretch.is_drawn for stretch in stretches], np.diff(firsts))
    is_drawn = np.concatenate((is_drawn[:1], is_drawn)).astype(np.float64)
    manoeuvres: dict[int, RawPoint] = {}
    for first, stretch in zip(firsts, stretches, strict=False):
        manoeuvres |= {first + at: point for at, point in stretch.manoeuvres.items()}
        table[first] = np.where(np.isnan(table[first]), stretch.table[0], table[first])
    steps_dm, steps_ds = steps.T
    # A drawn stretch takes the mean pace of the roads.
    roads_dm, roads_ds = steps[is_drawn == 0].sum(0)
    pace = roads_ds / roads_dm if roads_dm else _WALKING_PACE / 10
    steps_ds = np.where(is_drawn, steps_dm * pace, steps_ds)
    heights = _heights(np.cumsum(steps_dm), table[:, _HEIGHT_DM], table[:, _OWN_HEIGHT_DM])
    whole = Line(table[:, :3], steps_dm, steps_ds, is_drawn, heights, manoeuvres)
    _add_manoeuvres(whole, stretches, firsts)
    return whole


def _heights(along: Floats, maps: Floats, own: Floats) -> Floats:
    """A barometer or another datum shifts the track's heights, so they are fitted to the map's."""
    has_both = ~np.isnan(maps - own)
    if has_both.any():
        own = own + np.interp(along, along[has_both], (maps - own)[has_both])
    heights = np.where(np.isnan(maps), own, maps)
    known = ~np.isnan(heights)
    if known.any():
        heights[~known] = np.interp(along[~known], along[known], heights[known])
    return heights


def _add_manoeuvres(whole: Line, stretches: list[_Stretch], firsts: list[int]) -> None:
    """Adds those that the core has not given: at the ends, the seams, and drawn bends."""
    along = distances_along(whole.spots)
    told_m = np.array([-np.inf, *along[sorted(whole.manoeuvres)], np.inf])

    def bearing_from(at: int, metres: float) -> int:
        after = min(max(1, int(np.searchsorted(along, along[at] + metres))), len(along) - 1)
        start, end = whole.spots[after - 1 : after + 1]
        share = (along[at] + metres - along[after - 1]) / (along[after] - along[after - 1] or 1)
        sighted = start + min(max(share, 0), 1) * (end - start)
        return round(bearing(whole.spots[at], sighted) + 180 * (metres < 0)) % 360

    def turn_between(at: int, out_at: int, sight_m: float = _SIGHT_M) -> int:
        bearings = bearing_from(at, -sight_m), bearing_from(out_at, sight_m)
        return int(lib.desktop_turn_between(*bearings))

    def add(at: int, manoeuvre: int, name: int, heading: int) -> None:
        whole.manoeuvres[at] = _NO_MANOEUVRE._replace(
            manoeuvre=manoeuvre, name=name, bearing=heading
        )

    def add_turn(at: int, out_at: int, name: int, unspoken: tuple[int, ...] = ()) -> None:
        if (turn := turn_between(at, out_at)) not in unspoken:
            add(at, turn, name, bearing_from(out_at, _SIGHT_M))

    def add_seam(at: int, before: _Stretch, after: _Stretch) -> None:
        is_routed = before.is_routed or after.is_routed
        if not is_routed or turn_between(at, at, 1) == lib.SNAV_U_TURN:
            add(at, lib.SNAV_U_TURN, after.first_name, bearing_from(at, _SIGHT_M))
        elif told_m[np.searchsorted(told_m, along[at] - _SIGHT_M)] > along[at] + _SIGHT_M:
            stays = before.last_name == after.first_name
            add_turn(at, at, after.first_name, _GENTLE if stays else _STRAIGHT)

    is_bend = _bends(whole.spots)
    for number, (own, (first, last)) in enumerate(zip(stretches, pairwise(firsts), strict=True)):
        is_last = number == len(stretches) - 1
        if not own.is_drawn:
            if number and not stretches[number - 1].is_drawn:
                add_seam(first, stretches[number - 1], own)
        elif along[last] - along[first] >= _LEAST_STRETCH_M:
            for at in first + 1 + np.flatnonzero(is_bend[first : last - 1]):
                if min(along[at] - along[first], along[last] - along[at]) > _SIGHT_M:
                    add_turn(int(at), int(at), 0, _GENTLE)
            if number:
                add_turn(first, first, 0)
            if not is_last:
                add_turn(last, last, stretches[number + 1].first_name)
        elif number and not is_last:
            name = stretches[number + 1].first_name
            add_turn(first, last, name, _STRAIGHT * (name == stretches[number - 1].last_name))
    add(0, lib.SNAV_DEPART, stretches[0].first_name, bearing_from(0, _SIGHT_M))
    last_name = stretches[-1].last_name
    add(firsts[-1], lib.SNAV_ARRIVE, last_name, bearing_from(firsts[-1], -_SIGHT_M))


def _bends(spots: Floats) -> list[bool]:
    """For each inner spot, whether the line bends there. Others only carry a height."""
    steps = np.diff(spots, axis=0)
    straight = 0.999 * lengths(steps[1:]) * lengths(steps[:-1])
    return list(((steps[1:] * steps[:-1]).sum(1) < straight).tolist())


def points_of(line: Line) -> tuple[list[RawPoint], list[int]]:
    """Returns the line in the core's units, and its heights if it has any."""
    lat, lon = degrees_of(line.spots)
    columns = lat * MICRODEGREES, lon * MICRODEGREES, line.steps_dm.cumsum(), line.steps_ds.cumsum()
    rests = {at: point._replace(is_vertex=0)[5:] for at, point in line.manoeuvres.items()}
    points = [
        RawPoint._make((0, *numbers, *rests.get(at, _NO_MANOEUVRE[5:])))
        for at, numbers in enumerate(np.rint(np.column_stack(columns)).astype(np.int64).tolist())
    ]
    known = line.heights_dm[~np.isnan(line.heights_dm)]
    return points, np.rint(known).astype(int).tolist()
