"""Finds manoeuvres that no sign in the map forbids, but that a driver must not be sent through."""

import heapq
import itertools
from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from ...base.arrays import marked
from ...network import UNBOUNDED, RoadFlag
from ..roads.junctions import Junctions, Walk, angle_between
from ..roads.lines import CLOSED
from .automaton import Automaton

_FAST_KMH = 48  # as a car drives under a limit of 60
_TIP_SIGHT_M = 40  # beyond the taper, where the carriageways run side by side
_TIP_ANGLE = 60
_ISLAND_M = 100
_STAGGER_M = 30  # between the ends of the two carriageways
_NO_TIP = RoadFlag.ROUNDABOUT | RoadFlag.MINOR

_CROSSING_M = 60  # from corner to corner of two boulevards with wide medians
_MEDIAN_M = 30
_CIRCLING_ANGLE = 120  # more than the banned turn itself
_MOST_WALKS = 300  # through one crossing from one approach; only car parks have more


def u_turns_at_tips(junctions: Junctions) -> set[Walk]:
    """Returns the U-turns where the halves of a fast dual carriageway become one road."""
    roads = junctions.roads
    is_open = (roads.arc_travel != CLOSED).reshape(-1, 2)
    ends = roads.arc_tail.reshape(-1, 2)
    on_two_way_road = marked(len(roads.lat), ends[is_open.all(axis=1)].ravel())
    one_way = np.flatnonzero((is_open & ~is_open[:, ::-1]).ravel())
    one_way = one_way[on_two_way_road[roads.arc_tail[one_way ^ 1]]]
    one_way = one_way[roads.flags[one_way >> 1] & _NO_TIP == 0]
    # A carriageway may be slow just where the fast road divides.
    is_fast = np.array([travel.speed >= _FAST_KMH for travel in roads.travels] + [False])
    near_fast = marked(len(roads.lat), roads.arc_tail[is_fast[roads.arc_travel]])
    is_ramp = roads.flags[one_way >> 1] & RoadFlag.RAMP != 0
    is_candidate = is_fast[roads.arc_travel[one_way]] | near_fast[roads.arc_tail[one_way ^ 1]]
    # A walk needs a one-way exit, there or just beside.
    exits = np.flatnonzero((is_open & ~is_open[:, ::-1]).ravel())
    has_exit = marked(len(roads.lat), roads.arc_tail[exits[roads.flags[exits >> 1] & _NO_TIP == 0]])
    pieces = ends[is_open.all(axis=1) & (roads.length <= _STAGGER_M)]
    has_exit[pieces[has_exit[pieces[:, ::-1]]]] = True
    arcs = one_way[(is_candidate | is_ramp) & has_exit[roads.arc_tail[one_way ^ 1]]]
    return {
        walk
        for arc in arcs.tolist()
        for walk in _into_one_way_roads(junctions, arc)
        if (stems := _stems(junctions, walk))
        and _is_hairpin(junctions, walk)
        and _is_fast_tip(junctions, walk, stems)
    }


def _course(junctions: Junctions, arc: int) -> complex:
    """Returns where an arm leads, looking straight on past a junction that comes soon."""
    course, left_m = junctions.direction(arc, _TIP_SIGHT_M), _TIP_SIGHT_M - junctions.length(arc)
    if left_m > 0:
        turn, after = min((junctions.turn(arc, arm), arm) for arm in junctions.arms(arc))
        if turn < _TIP_ANGLE:
            course += junctions.direction(after, left_m)
    return course


def _into_one_way_roads(junctions: Junctions, arc: int) -> Iterator[Walk]:
    """Yields the walks from an arc into a one-way one, at once or after a short piece."""
    for after in junctions.exits(arc):
        if not junctions.is_open(after ^ 1):
            yield arc, after
        elif junctions.length(after) <= _STAGGER_M:
            for last in junctions.exits(after):
                if not junctions.is_open(last ^ 1):
                    yield arc, after, last


def _stems(junctions: Junctions, walk: Walk) -> list[int]:
    """Returns the two-way roads that the walk's two ends may be the halves of."""
    first, last = walk[0], walk[-1]
    if junctions.has(last, _NO_TIP):
        return []
    on_walk = {arc >> 1 for arc in walk}
    others = [
        arm
        for arc in walk[:-1]
        for arm in junctions.arms(arc)
        if arm >> 1 not in on_walk and not junctions.has(arm, RoadFlag.MINOR)
    ]
    # Among side streets, only the name tells a dual carriageway from a one-way system.
    name = junctions.roads.name
    if len(others) > 1 and name[first >> 1] != name[last >> 1]:
        return []
    return [arm for arm in others if junctions.is_open(arm) and junctions.is_open(arm ^ 1)]


def _is_hairpin(junctions: Junctions, walk: Walk) -> bool:
    """Whether the last arc runs back beside the first."""
    back = _course(junctions, walk[0] ^ 1)

    def is_beside(other: int) -> bool:
        return angle_between(back, _course(junctions, other)) < _TIP_ANGLE

    # An opening in the median runs across the road, but a piece between the two runs along it.
    return is_beside(walk[-1]) and all(is_beside(arc) or is_beside(arc ^ 1) for arc in walk[1:-1])


def _is_fast_tip(junctions: Junctions, walk: Walk, stems: list[int]) -> bool:
    first, last = walk[0], walk[-1]
    # An island in the mouth of a roundabout is no dual carriageway.
    if all(_runs_to_roundabout(junctions, arc) for arc in (first ^ 1, last)):
        return False
    ahead = -_course(junctions, first ^ 1)
    stems = [arm for arm in stems if angle_between(ahead, _course(junctions, arm)) < _TIP_ANGLE]
    if not stems:
        return False
    travels = [junctions.travel(arc) for arc in (first, last, *stems)]
    is_main_ramp = all(junctions.has(arc, RoadFlag.RAMP) for arc in (first, last, stems[0]))
    is_main_ramp &= all(travel.level == UNBOUNDED for travel in travels)
    return is_main_ramp or any(travel.speed >= _FAST_KMH for travel in travels)


def _runs_to_roundabout(junctions: Junctions, arc: int) -> bool:
    arms = junctions.arms(arc)
    is_short = junctions.length(arc) <= _ISLAND_M
    return is_short and any(junctions.has(arm, RoadFlag.ROUNDABOUT) for arm in arms)


def circles_round_bans(lawful: Automaton) -> set[Walk]:
    """Returns the walks that make a banned turn after all, by circling inside its crossing."""
    junctions = lawful.junctions
    denied = defaultdict[int, dict[int, Walk]](dict)
    for ban in sorted(lawful.bans, key=lambda ban: (len(ban), ban)):
        if ban[1:] != (ban[0] ^ 1,):
            for walk in _through_crossing(junctions, ban):
                denied[walk[0]].setdefault(walk[-1], walk)
    circles = {
        walk for approach, direct in denied.items() for walk in _dodges(lawful, approach, direct)
    }
    return {walk for walk in circles if not any(part in circles for part in _parts(walk))}


def _dodges(lawful: Automaton, approach: int, direct_to: dict[int, Walk]) -> list[Walk]:
    """Returns the circles from one approach to the exits that are denied to it."""
    junctions, direct_to = lawful.junctions, dict(direct_to)
    circles, laps = [], []
    for walk in _walks_inside(lawful, approach):
        if walk[-1] in walk[:-1]:
            laps.append(walk)
        elif direct := direct_to.get(walk[-1]):
            if _circles(junctions, walk, direct):
                circles.append(walk)
            elif not any(junctions.has(arc, RoadFlag.MINOR) for arc in walk[1:-1]):
                del direct_to[walk[-1]]  # a proper way round, which beats any longer circle
    if not circles:
        return []
    # Otherwise a second lap would dodge the ban on the first.
    banned = {*circles, *laps}
    # A walk that can only end in these is banned at the last point where there is a choice.
    for walk in sorted({w[:n] for w in banned for n in range(2, len(w))}, key=len, reverse=True):
        if all((*walk, arc) in banned for arc in lawful.ways_on(walk) if arc != walk[-1] ^ 1):
            banned.add(walk)
    return sorted(banned)


def _through_crossing(junctions: Junctions, ban: Walk) -> list[Walk]:
    """A ban may start or end in a median. Returns it, and it with the arcs that lead there."""

    def in_median(arc: int) -> bool:
        return junctions.length(arc) <= _MEDIAN_M

    before = junctions.entries(ban[0]) if in_median(ban[0]) else []
    after = junctions.exits(ban[-1]) if in_median(ban[-1]) else []
    starts = [(), *((arc,) for arc in before if arc != ban[0] ^ 1)]
    ends = [(), *((arc,) for arc in after if arc != ban[-1] ^ 1)]
    return [(*start, *ban, *end) for start in starts for end in ends]


def _walks_inside(lawful: Automaton, approach: int) -> Iterator[Walk]:
    """Yields the legal walks from an arc through the crossing at its end, the shortest first."""
    junctions = lawful.junctions
    centre = junctions.head(approach)
    queue: list[tuple[float, Walk]] = [(0.0, (approach,))]
    for _ in range(_MOST_WALKS):
        if not queue:
            return
        driven, walk = heapq.heappop(queue)
        for arc in lawful.ways_on(walk):
            if arc == walk[-1] ^ 1:
                continue
            yield (*walk, arc)
            # Roundabouts and the loops of links are built to be driven round.
            length = junctions.length(arc)
            if (
                arc not in walk
                and length <= (_MEDIAN_M if junctions.has(arc, RoadFlag.RAMP) else _CROSSING_M)
                and not junctions.has(arc, RoadFlag.ROUNDABOUT)
                and junctions.gap(centre, junctions.head(arc)) <= _CROSSING_M
            ):
                heapq.heappush(queue, (driven + length, (*walk, arc)))


def _circles(junctions: Junctions, walk: Walk, direct: Walk) -> bool:
    def swing(arcs: Walk) -> float:
        turns = itertools.starmap(junctions.turn, itertools.pairwise(arcs))
        return sum(turns) + sum(map(junctions.bend, arcs[1:-1]))

    if sum(map(junctions.length, walk)) <= sum(map(junctions.length, direct)):
        return False
    passed = [junctions.head(arc) for arc in walk[:-1]]
    return len(set(passed)) < len(passed) or swing(walk) >= swing(direct) + _CIRCLING_ANGLE


def _parts(walk: Walk) -> Iterator[Walk]:
    for start, stop in itertools.combinations(range(len(walk) + 1), 2):
        if stop - start < len(walk):
            yield walk[start:stop]
