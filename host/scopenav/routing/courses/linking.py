"""From sightings to the parts of a course: runs that are matched, and routes between them."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from itertools import pairwise

import numpy as np

from .matching import Stop, match
from .parts import AsDrawn, OnRoads, Part, Routed
from .roads import Arc
from .sightings import Sightings
from .source import RoadSource
from .sphere import Floats, distances_along, lengths

_LEAST_ARC_M = {True: 2, False: 10}
"""Less of a first or last road only comes of rounding or noise; by whether it was planned."""
_BESIDE_THE_ROAD_M = 50
"""A place to pass that is no farther from the road needs no line drawn to it."""
_LEAST_SPUR_M = 25
_SNAP_RADIUS_M = 500


def parts_of(sightings: Sightings, source: RoadSource) -> list[Part]:
    routes = _without_short_spurs(sightings.routes, source)
    heights = sightings.heights_m[sightings.first_point[:-1]]
    parts: list[Part] = []
    for before, last in pairwise([-1, *sorted(routes), len(sightings.spots) - 1]):
        first = before + 1
        own: list[Part] = []
        if first < last:
            own = _matched(sightings, match(sightings, first, last, source))
        else:
            on_road = routes[before].spots[-1] if before >= 0 else routes[last].spots[0]
            if lengths(on_road - sightings.spots[first]) > _BESIDE_THE_ROAD_M:
                own = [_drawn(sightings, [first])]
        if before >= 0:
            route = _fitted(routes[before], parts[-1:], own[:1], source)
            parts.append(replace(route, heights_m=(heights[before], heights[first])))
        parts += own
    return parts


def _without_short_spurs(routes: dict[int, Routed], source: RoadSource) -> dict[int, Routed]:
    """A click at a junction often lands just inside the side street."""
    routes = dict(routes)
    for step in sorted(routes.keys() & {step - 1 for step in routes}):
        there, on = routes[step].spots, routes[step + 1].spots
        count = min(len(there), len(on))
        shared = int(np.argmax(np.append(lengths(there[::-1][:count] - on[:count]) > 0.2, True)))
        if 1 < shared < count and distances_along(on[:shared])[-1] < _LEAST_SPUR_M:
            fork = on[shared - 1]
            shorter = source.route(there[0], fork, 5), source.route(fork, on[-1], 5)
            if shorter[0] and shorter[1]:
                routes[step], routes[step + 1] = shorter[0], shorter[1]
    return routes


def _fitted(route: Routed, before: list[Part], after: list[Part], source: RoadSource) -> Routed:
    """The match may have chosen another road than the nearest, at which the route ended."""
    starts = [part.spot_at(part.end_m) for part in before if isinstance(part, OnRoads)]
    ends = [part.spot_at(part.start_m) for part in after if isinstance(part, OnRoads)]
    if not (starts or ends):
        return route
    start, end = [*starts, route.spots[0]][0], [*ends, route.spots[-1]][0]
    return source.route(start, end, _SNAP_RADIUS_M) or route


@dataclass
class _Ridden:
    """An OnRoads that is still growing."""

    arcs: list[Arc]
    start_m: float
    end_m: float
    last_arc_m: float = 0
    profile: list[tuple[float, float]] = field(default_factory=list)


def _matched(sightings: Sightings, stops: Iterable[Stop]) -> list[Part]:
    runs: list[_Ridden | list[int]] = []
    """A list holds the sightings of a drawn run."""
    for stop in stops:
        run = runs[-1] if runs else None
        if stop.arcs is None:
            if not isinstance(run, list) and (run or not stop.arc):
                runs.append(run := [])
            if not stop.arc:
                assert isinstance(run, list)
                run.append(stop.sighting)
                continue
            runs.append(run := _Ridden([stop.arc], stop.along_m, stop.along_m))
        assert isinstance(run, _Ridden)
        if stop.has_turned:
            back_m = run.last_arc_m + run.arcs[-1].length_m - run.end_m
            runs.append(run := _Ridden([run.arcs[-1].opposite()], back_m, back_m))
        for arc in stop.arcs or ():
            run.last_arc_m += run.arcs[-1].length_m
            run.arcs.append(arc)
        run.end_m = run.last_arc_m + stop.along_m
        run.profile.append((run.end_m, sightings.heights_m[sightings.first_point[stop.sighting]]))
    least_m = _LEAST_ARC_M[True]
    outer_m = _LEAST_ARC_M[sightings.is_planned]
    return [
        _drawn(sightings, run)
        if isinstance(run, list)
        else _trimmed(
            run, least_m if at else outer_m, least_m if runs[at + 1 : at + 2] else outer_m
        )
        for at, run in enumerate(runs)
    ]


def _trimmed(run: _Ridden, least_first_m: float, least_last_m: float) -> OnRoads:
    start_m, end_m = max(run.start_m, 0), max(run.start_m, run.end_m, 0)
    whole = OnRoads(run.arcs, start_m, end_m, np.array(run.profile).reshape(-1, 2))
    inner: Floats = whole.nodes_m[1:-1]
    if len(inner) and inner[0] - start_m < least_first_m:
        start_m, inner = inner[0], inner[1:]
    if len(inner) and end_m - inner[-1] < least_last_m:
        end_m = inner[-1]
    return whole.cut(start_m, max(start_m, end_m))


def _drawn(sightings: Sightings, numbers: list[int]) -> AsDrawn:
    firsts = sightings.first_point
    if not sightings.is_planned:
        return AsDrawn(sightings.spots[numbers], sightings.heights_m[firsts[numbers]])
    own = [point for number in numbers for point in range(firsts[number], firsts[number + 1])]
    return AsDrawn(sightings.points[own], sightings.heights_m[own])
