"""A course from its end to its start, which takes the other side of whatever has two sides."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import groupby

import numpy as np

from ..._core import lib
from ...network import RoadFlag
from .parts import AsDrawn, OnRoads, Part, Routed
from .roads import Pieces
from .source import RoadSource
from .sphere import lengths

_OTHER_SIDE_M = {True: 120, False: 35}
"""How far from the track the lawful way may lie, by whether it goes round a roundabout."""
_LEAD_M = 40
"""Of the roads before and after it that a route takes along, so that it has its junctions whole."""
_SNAP_RADIUS_M = 5
_MOST_DETOUR, _FREE_DETOUR_M = 3, 3000


def reverse(parts: list[Part], source: RoadSource) -> list[Part]:
    back: list[Part] = []
    for part in reversed(parts):
        if isinstance(part, AsDrawn):
            back.append(AsDrawn(part.spots[::-1], part.heights_m[::-1]))
        elif isinstance(part, Routed):
            back.append(_routed_back(part, source))
        else:
            whole_m = float(part.nodes_m[-1])
            profile = part.profile[::-1] * (-1, 1) + (whole_m, 0)
            arcs = [arc.opposite() for arc in reversed(part.arcs)]
            ends = max(whole_m - part.end_m, 0), max(whole_m - part.start_m, 0)
            back += _on_lawful_sides(OnRoads(arcs, *ends, profile), source)
    return back


def _routed_back(part: Routed, source: RoadSource) -> Part:
    route = source.route(part.spots[-1], part.spots[0], _SNAP_RADIUS_M)
    if route and route.length_m <= _MOST_DETOUR * part.length_m + _FREE_DETOUR_M:
        return replace(route, heights_m=part.heights_m[::-1])
    return AsDrawn(part.spots[::-1], np.full(len(part.spots), np.nan))


def _on_lawful_sides(part: OnRoads, source: RoadSource) -> Iterator[Part]:
    arcs, nodes_m, done_m = part.arcs, part.nodes_m, part.start_m
    for is_open, run in groupby(range(len(arcs)), lambda at: arcs[at].is_open):
        closed = list(run)
        first, end = closed[0], closed[-1] + 1
        if is_open or not first or end == len(arcs):
            continue
        from_m = max(nodes_m[first] - min(arcs[first - 1].length_m / 2, _LEAD_M), done_m)
        to_m = min(nodes_m[end] + min(arcs[end].length_m / 2, _LEAD_M), part.end_m)
        if route := _other_side(part.cut(from_m, to_m), source):
            yield from (part.cut(done_m, from_m), route)
            done_m = to_m
    yield part.cut(done_m, part.end_m)


def _other_side(part: OnRoads, source: RoadSource) -> Routed | None:
    start, end = part.spot_at(part.start_m), part.spot_at(part.end_m)
    route = source.route(start, end, _SNAP_RADIUS_M)
    away_m = _OTHER_SIDE_M[any(arc.flags & RoadFlag.ROUNDABOUT for arc in part.arcs)]
    if not route or route.length_m > 1.5 * (part.end_m - part.start_m) + 3 * away_m:
        return None
    line = np.concatenate([arc.spots() for arc in part.arcs])
    if np.isinf(Pieces(line[:-1], line[1:]).least_distances(route.spots, away_m)).any():
        return None
    # It must go on as the course does at both ends, and not turn round between them.
    outward, inward = part.spot_at(part.start_m + 0.5) - start, end - part.spot_at(part.end_m - 0.5)
    steps = np.diff(route.spots, axis=0)
    steps = steps[lengths(steps) > 0]
    goes_on = len(steps) and steps[0] @ outward > 0 and steps[-1] @ inward > 0
    turns_round = any(point.manoeuvre == lib.SNAV_U_TURN for point in route.leg.manoeuvres())
    return route if goes_on and not turns_round else None
