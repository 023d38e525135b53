"""From a match to a course's points. The core describes the roads, as it does those of a route."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from ..._core import lib
from ...network import MICRODEGREES
from ..answers import CLIMB, POINT, Leg, RawPoint
from .matching import AsDrawn, OnRoads
from .roads import Hop, Roads
from .sightings import Sightings
from .sphere import Floats, bearing, degrees_of, distances_along, simplify, spots_of, steps_of

Unroll = Callable[[list[Hop]], Leg]

_LEAST_ARC_M = {True: 2, False: 10}
"""Less of a first or last road only comes of rounding or noise; by whether it was planned."""
_LEAST_STRETCH_M = 25
"""A shorter stretch of road between drawn ones only crosses it; a shorter gap needs one word."""
_TOLERANCE_M = {True: 1.5, False: 4.0}
"""Of a drawn line, by whether the track was planned."""
_SIGHT_M = 20
_STRAIGHT_ON, _SLIGHT_TURN, _PLAIN_TURN, _ABOUT_TURN = 25, 50, 130, 160
_WALKING_PACE = 7.2
"""Deciseconds a metre, for a course that never touches a road."""
_NO_MANOEUVRE = RawPoint._make([0] * len(RawPoint._fields))


@dataclass
class Line:
    """Each array has an entry for each point."""

    spots: Floats
    steps_dm: Floats
    """From the point before, like the next two."""
    steps_ds: Floats
    is_drawn: Floats
    heights_dm: Floats
    """Not a number where unknown, like `steps_ds`."""
    manoeuvres: dict[int, RawPoint]
    first_name: int = 0
    last_name: int = 0
    against_one_way_m: float = 0


def assemble(parts: list[OnRoads | AsDrawn], sightings: Sightings, unroll: Unroll) -> Line:
    lines: list[Line] = []
    drawn: list[Floats] | None = None

    def close_gap(*end: Floats) -> None:
        spots = np.concatenate([*(line.spots[-1:] for line in lines[-1:]), *(drawn or ()), *end])
        spots = simplify(spots, _TOLERANCE_M[sightings.is_planned])
        steps = np.append(0, steps_of(spots) * 10)
        unknown = np.full(len(spots), np.nan)
        lines.append(Line(spots, steps, unknown, np.ones(len(spots)), unknown, {}))

    for number, part in enumerate(parts):
        if isinstance(part, AsDrawn):
            drawn = [*(drawn or ()), *(_as_drawn(sightings, each) for each in part.sightings)]
            continue
        ends = number == 0, number == len(parts) - 1
        least_m = [_LEAST_ARC_M[sightings.is_planned or not is_end] for is_end in ends]
        line = _on_roads(part, sightings.roads, unroll, *least_m)
        is_crossed = drawn and any(isinstance(p, AsDrawn) for p in parts[number + 1 : number + 2])
        if drawn is not None and is_crossed and line.steps_dm.sum() < 10 * _LEAST_STRETCH_M:
            drawn.append(line.spots[[0, -1]])
            continue
        if drawn is not None:
            close_gap(line.spots[:1])
        lines.append(line)
        drawn = None
    if drawn is not None:
        close_gap()
    return _join([line for line in lines if line.steps_dm.sum() >= 1] or lines[:1])


def _as_drawn(sightings: Sightings, number: int) -> Floats:
    if not sightings.is_planned:
        return sightings.spots[number : number + 1]
    return sightings.points[sightings.first_point[number] : sightings.first_point[number + 1]]


def _on_roads(
    part: OnRoads, roads: Roads, unroll: Unroll, least_first_m: float, least_last_m: float
) -> Line:
    """The core unrolls whole edges, so the ends are cut off afterwards."""
    arcs, start_m, end_m = part.arcs, part.start_m, part.end_m
    if len(arcs) > 1 and roads.length_m[arcs[0] >> 1] - start_m < least_first_m:
        arcs, start_m = arcs[1:], 0
    if len(arcs) > 1 and end_m < least_last_m:
        arcs, end_m = arcs[:-1], roads.length_m[arcs[-2] >> 1]
    leg = unroll(roads.hops_along(arcs))
    points = list(map(RawPoint._make, POINT.iter_unpack(leg.points)))
    lat, lon, distance, duration = np.array([point[1:5] for point in points]).T
    heights = [climb[0] for climb in CLIMB.iter_unpack(leg.climbs)] or [np.nan] * len(points)
    spots = spots_of(lat / MICRODEGREES, lon / MICRODEGREES)
    along = distances_along(spots)
    end_m = max(start_m, along[-1] - roads.length_m[arcs[-1] >> 1] + end_m)
    inner = np.flatnonzero((along > start_m + 0.1) & (along < end_m - 0.1))
    table = np.column_stack((spots, distance, duration, heights))
    ends = np.array([np.interp([start_m, end_m], along, column) for column in table.T]).T
    table = np.vstack((ends[0], table[inner], ends[1]))
    steps = np.diff(table[:, 3:5], axis=0, prepend=table[:1, 3:5])
    arc_ends = np.clip(np.cumsum([0, *(roads.length_m[arc >> 1] for arc in arcs)]), start_m, end_m)
    return Line(
        table[:, :3],
        steps[:, 0],
        steps[:, 1],
        np.zeros(len(table)),
        table[:, 5],
        {at: points[each] for at, each in enumerate(inner.tolist(), 1) if points[each].manoeuvre},
        roads.name[arcs[0] >> 1],
        roads.name[arcs[-1] >> 1],
        float(np.diff(arc_ends)[[not roads.is_open[arc] for arc in arcs]].sum()),
    )


def _join(lines: list[Line]) -> Line:
    def joined(field: str) -> Floats:
        columns = [getattr(line, field) for line in lines]
        return np.concatenate([columns[0][:1], *(column[1:] for column in columns)])

    fields = "spots", "steps_dm", "steps_ds", "is_drawn", "heights_dm"
    spots, steps_dm, steps_ds, is_drawn, heights_dm = map(joined, fields)
    whole = Line(spots, steps_dm, steps_ds, is_drawn, heights_dm, {})
    whole.against_one_way_m = sum(line.against_one_way_m for line in lines)
    firsts = np.cumsum([0, *(len(line.spots) - 1 for line in lines)]).tolist()
    for first, line in zip(firsts, lines, strict=False):
        whole.manoeuvres |= {first + at: point for at, point in line.manoeuvres.items()}
        if not line.is_drawn[0]:
            whole.heights_dm[first] = line.heights_dm[0]
    _fill_in(whole)
    _add_manoeuvres(whole, lines, firsts)
    return whole


def _fill_in(line: Line) -> None:
    """A drawn stretch takes the mean pace of the roads, and slopes evenly between them."""
    on_roads = line.is_drawn == 0
    length_dm = line.steps_dm[on_roads].sum()
    pace = line.steps_ds[on_roads].sum() / length_dm if length_dm else _WALKING_PACE / 10
    line.steps_ds = np.where(on_roads, line.steps_ds, line.steps_dm * pace)
    known, along = ~np.isnan(line.heights_dm), np.cumsum(line.steps_dm)
    if known.any():
        line.heights_dm[~known] = np.interp(along[~known], along[known], line.heights_dm[known])


def _add_manoeuvres(whole: Line, lines: list[Line], firsts: list[int]) -> None:
    """Adds those that the core has not given: at the ends, the seams, and drawn bends."""
    along = distances_along(whole.spots)

    def bearing_from(at: int, metres: float) -> int:
        after = min(max(1, int(np.searchsorted(along, along[at] + metres))), len(along) - 1)
        start, end = whole.spots[after - 1 : after + 1]
        share = (along[at] + metres - along[after - 1]) / (along[after] - along[after - 1] or 1)
        sighted = start + min(max(share, 0), 1) * (end - start)
        return round(bearing(whole.spots[at], sighted) + 180 * (metres < 0)) % 360

    def add(at: int, manoeuvre: int, name: int, heading: int) -> None:
        whole.manoeuvres[at] = _NO_MANOEUVRE._replace(
            manoeuvre=manoeuvre, name=name, bearing=heading
        )

    def add_turn(at: int, out_at: int, name: int, least_angle: int) -> None:
        heading = bearing_from(out_at, _SIGHT_M)
        turn = (heading - bearing_from(at, -_SIGHT_M) + 180) % 360 - 180
        if abs(turn) >= least_angle:
            add(at, _by_angle(turn), name, heading)

    for number, (line, (first, last)) in enumerate(zip(lines, pairwise(firsts), strict=True)):
        is_inner = 0 < number < len(lines) - 1
        if not line.is_drawn[0]:
            if number and not lines[number - 1].is_drawn[0]:
                add(first, lib.SNAV_U_TURN, line.first_name, bearing_from(first, _SIGHT_M))
        elif along[last] - along[first] >= _LEAST_STRETCH_M:
            for at in range(first + 1, last):
                if min(along[at] - along[first], along[last] - along[at]) > _SIGHT_M:
                    add_turn(at, at, 0, _SLIGHT_TURN)
            if number:
                add_turn(first, first, 0, 0)
            if number < len(lines) - 1:
                add_turn(last, last, lines[number + 1].first_name, 0)
        elif is_inner:
            name = lines[number + 1].first_name
            add_turn(first, last, name, _STRAIGHT_ON * (name == lines[number - 1].last_name))
    add(0, lib.SNAV_DEPART, lines[0].first_name, bearing_from(0, _SIGHT_M))
    add(firsts[-1], lib.SNAV_ARRIVE, lines[-1].last_name, bearing_from(firsts[-1], -_SIGHT_M))


def _by_angle(turn: int) -> int:
    angle = abs(turn)
    if angle <= _STRAIGHT_ON or angle >= _ABOUT_TURN:
        return int(lib.SNAV_STRAIGHT if angle <= _STRAIGHT_ON else lib.SNAV_U_TURN)
    slight: int = lib.SNAV_SLIGHT_LEFT if turn < 0 else lib.SNAV_SLIGHT_RIGHT
    return slight + (angle > _SLIGHT_TURN) + (angle > _PLAIN_TURN)


def points_of(line: Line) -> tuple[list[RawPoint], list[int]]:
    """Returns the line in the core's units, and its heights if it has any."""
    lat, lon = degrees_of(line.spots)
    columns = lat * MICRODEGREES, lon * MICRODEGREES, line.steps_dm.cumsum(), line.steps_ds.cumsum()
    points = [
        RawPoint._make((0, *numbers, *line.manoeuvres.get(at, _NO_MANOEUVRE)[5:]))
        for at, numbers in enumerate(np.rint(np.column_stack(columns)).astype(np.int64).tolist())
    ]
    known = line.heights_dm[~np.isnan(line.heights_dm)]
    return [point._replace(is_vertex=0) for point in points], np.rint(known).astype(int).tolist()
