"""Map matching: the cheapest way that explains all the sightings in turn, by Viterbi's method.

Every cost is in metres of road. A way pays for its length, for each sighting's distance from it,
for turning round, and for leaving the roads. As lengths just add up, one search from all the
places of a sighting reaches all those of the next.
"""

import heapq
import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from .roads import Arc, Near, Roads
from .sightings import SHORT_STEP_M, Sightings
from .source import RoadSource
from .sphere import Floats, distances_along, steps_of, subdivide

_MISFIT_WEIGHT = 5
_U_TURN = 20
_REFUND = 0.7
"""Of each metre that the track has moved too, or out-and-back stretches would be cut short."""
_LEAP, _FREE_LEAP_M, _BESIDE_M = 4, 15, 12
"""For a metre by which the way outruns a track that lies beside the roads: it has cut a corner."""
_KNEE = 3
_BACKWARD = 2
"""For a metre by which noise sets a sighting back along its road."""
_SWITCH = {True: 25, False: 60}
"""Between road and no road, by whether the track was planned."""
_AGAINST_ONE_WAY = {True: 1.5, False: 4}
"""For a metre, by whether the step is short."""
_HIDDEN = 0.6
_LEAST_RATE, _MOST_RATE = 0.6, 2.0
_SKIP = 20
_MOST_SKIPS = 2
"""Of the track's points in a row. More show a place that it really went to."""
_BEAM = 150
_LEAST_OFF_ROAD_M = 18
_MOST_OFF_ROAD_M = 30
"""A rider who keeps to a track that lies farther from its course would be called back."""
_MOST_TRACING_RADIUS_M = 38
_MOST_RADIUS_M = 250
_LEAST_MARGIN_M = 120
_LONGEST_SEARCHED_M = 3000
_WINDOW, _WINDOW_M = 3000, 25_000
_OVERLAP, _OVERLAP_M = 5, 600
_NO_ARC = -1


class _State(NamedTuple):
    cost: float
    arc: int
    along_m: float
    sighting: int
    before: Any
    """The _State that it came from, or None."""
    way: Any
    """The arcs since then, as nested pairs (the last, the rest) that end in whether it
    turned round there. None if it came by no road."""


class Stop(NamedTuple):
    """Where the best way is at one sighting."""

    sighting: int
    arc: Arc | None
    """None off the roads."""
    along_m: float
    arcs: list[Arc] | None
    """Those that it has entered since the stop before. None if it came by no road."""
    has_turned: bool
    """Whether it turned round at the stop before."""


def match(sightings: Sightings, first: int, last: int, source: RoadSource) -> Iterator[Stop]:
    """Takes a window of sightings at a time, so that memory does not grow with the track."""
    along = distances_along(sightings.spots[first : last + 1])
    start, origin = first, None
    while True:
        end = first + int(np.searchsorted(along, along[start - first] + _WINDOW_M))
        end = min(max(end, start + 4 * _OVERLAP), start + _WINDOW, last)
        roads = source.roads(*_corridor(sightings.spots[start : end + 1]))
        state: _State | None = _Matcher(sightings, roads).best_end(start, end, origin)
        states = []
        while state:
            states.append(state)
            state = state.before
        # What comes next may yet change the way near the window's end, so that is matched again.
        sure = first + int(np.searchsorted(along, along[end - first] - _OVERLAP_M))
        sure = end if end == last else max(min(sure, end - _OVERLAP), start + _OVERLAP)
        for state in states[-2::-1] if origin else states[::-1]:
            if state.sighting <= sure:
                yield (origin := _stop_of(state, roads))
        if end == last:
            return
        assert origin
        start = origin.sighting


def _stop_of(state: _State, roads: Roads) -> Stop:
    arcs, way = [], state.way
    while isinstance(way, tuple):
        arc, way = way
        arcs.append(roads.arc(arc))
    own = None if state.arc == _NO_ARC else arcs[0] if arcs else roads.arc(state.arc)
    return Stop(state.sighting, own, state.along_m, None if way is None else arcs[::-1], bool(way))


def _corridor(spots: Floats) -> tuple[Floats, Floats]:
    """Returns circles that hold any road that the match may take."""
    steps = steps_of(spots)
    is_long = (steps > SHORT_STEP_M) & (steps <= _LONGEST_SEARCHED_M)
    is_far = (steps > _LONGEST_SEARCHED_M) & (steps <= _WINDOW_M)
    _, spaced = np.unique(distances_along(spots) // SHORT_STEP_M, return_index=True)
    along_far = subdivide(spots[:-1][is_far], spots[1:][is_far], _LEAST_MARGIN_M)[0]
    centres = np.concatenate((spots[spaced], along_far, (spots[:-1] + spots[1:])[is_long] / 2))
    margins = np.concatenate((np.zeros(len(spaced) + len(along_far)), 1.5 * steps[is_long]))
    return centres, margins + SHORT_STEP_M + _LEAST_MARGIN_M


class _Matcher:
    def __init__(self, sightings: Sightings, roads: Roads) -> None:
        self._sightings = sightings
        self._roads = roads
        self._off_road_m = max(_LEAST_OFF_ROAD_M, 4 * sightings.noise_m)
        self._radius_m = 2 * self._off_road_m
        if sightings.is_tracing:
            self._off_road_m = min(self._off_road_m, _MOST_OFF_ROAD_M)
            self._radius_m = min(self._radius_m, _MOST_TRACING_RADIUS_M)
        self._switch = _SWITCH[sightings.is_planned]
        self._rates = {is_short: self._rates_for(is_short) for is_short in (True, False)}

    def _rates_for(self, is_short: bool) -> list[float]:
        """The cost of a metre on each arc. Between places to pass, the profile has its say."""
        roads = self._roads
        rates = np.ones(len(roads.onward))
        if not self._sightings.is_tracing and len(rates):
            rates = roads.weight / np.repeat(roads.length_m, 2)
            rates = np.clip(rates / np.median(rates), _LEAST_RATE, _MOST_RATE)
        elif not is_short:
            rates[np.repeat(roads.is_hidden, 2)] = _HIDDEN
        return list(np.where(roads.is_open, rates, rates * _AGAINST_ONE_WAY[is_short]).tolist())

    def _misfit(self, away_m: float) -> float:
        """Huber's loss: beyond a few deviations it grows only evenly."""
        deviations = away_m / self._sightings.noise_m
        within = min(deviations, _KNEE)
        return _MISFIT_WEIGHT * within * (deviations - within / 2)

    def best_end(self, first: int, last: int, origin: Stop | None) -> _State:
        """`origin` is where the way is at the first sighting, if that is known."""
        sightings = self._sightings
        spots = sightings.spots[first : last + 1]
        steps = steps_of(spots)
        shorter = np.minimum(np.append(steps, steps[-1]), np.append(steps[0], steps))
        radii = np.clip(shorter / 4 * (not sightings.is_tracing), self._radius_m, None)
        near = self._roads.near(spots, np.minimum(radii, _MOST_RADIUS_M))
        off_road, firsts = self._misfit(self._off_road_m), sightings.first_point
        on_roads: list[_State] = []
        skipping: list[_State] = []
        drawn: _State | None = None
        detours = sightings.detours[first:last].tolist()
        sighted = enumerate(zip(near, [0, *steps.tolist()], [0, *detours], strict=True), first)
        if origin:
            next(sighted)
            arc = self._roads.number_of(origin.arc) if origin.arc else None
            if arc is None:
                drawn = _State(0, _NO_ARC, 0, first, None, None)
            else:
                on_roads = [_State(0, arc, origin.along_m, first, None, None)]
        for number, (places, step, detour) in sighted:
            is_short = step <= SHORT_STEP_M
            is_off_road = not places or places[0].away_m > self._off_road_m
            # The cheapest way to come here by no road, and then to stay off the roads or join one.
            ways = [(state.cost + self._switch, state) for state in on_roads[:1]]
            ways += [(drawn.cost, drawn)] if drawn else []
            cost, left = min(ways, key=lambda way: way[0], default=(self._switch, None))
            cost += step * detour
            # Off the roads, its own line is no longer than a road beside it.
            refund = step * (detour - 1 + _REFUND) * (is_short and is_off_road)
            drawn = _State(cost + off_road - refund, _NO_ARC, 0, number, left, None)
            joining = cost + self._switch if left else 0

            sources = on_roads + skipping
            reached = self._reach(sources, places, number, step, joining, left)
            reached.sort(key=lambda state: state.cost)
            limit = min([drawn.cost, *(state.cost for state in reached[:1])]) + _BEAM
            on_roads = [state for state in reached if state.cost <= limit]
            is_doubtful = is_short or is_off_road
            skipping = [
                state._replace(cost=state.cost + off_road + _SKIP)
                for state in (sources if is_doubtful and not sightings.is_planned else ())
                if firsts[number + 1] - firsts[state.sighting + 1] <= _MOST_SKIPS
            ]
        assert drawn
        return min([*on_roads[:1], drawn], key=lambda state: state.cost)

    def _both_ways(self, places: list[Near]) -> Iterator[tuple[int, float, float]]:
        for away_m, road, along_m in places:
            misfit = self._misfit(away_m)
            yield 2 * road, along_m, misfit
            yield 2 * road + 1, self._roads.length_m[road] - along_m, misfit

    def _reach(
        self,
        sources: list[_State],
        places: list[Near],
        number: int,
        step_m: float,
        joining: float,
        joined: _State | None,
    ) -> list[_State]:
        """Finds the cheapest way to each place, by A* over the arcs' ends."""
        if not places:
            return []
        length_m, ends, onward = self._roads.length_m, self._roads.end, self._roads.onward
        is_short = step_m <= SHORT_STEP_M
        rates, refunded_m = self._rates[is_short], step_m if is_short else 0
        least_rate = 1 if is_short and self._sightings.is_tracing else _LEAST_RATE
        spot, radius = self._sightings.spots[number].tolist(), places[-1].away_m
        targets: dict[int, list[list[Any]]] = {}
        for arc, along_m, misfit in self._both_ways(places):
            targets.setdefault(arc, []).append([joining, along_m, misfit, joined, None])
        limit = joining + refunded_m
        is_traced = is_short and self._sightings.is_tracing
        leaps_from = self._misfit(_BESIDE_M) if is_traced else math.inf
        queue: list[tuple[float, int, float, float, _State, Any]] = []
        least: dict[int, float] = {}

        def travel(
            cost: float, gone_m: float, arc: int, from_m: float, source: _State, way: Any
        ) -> None:
            nonlocal limit
            for target in targets.get(arc, ()):
                ahead = target[1] - from_m
                total = cost + (ahead * rates[arc] if ahead >= 0 else -ahead * _BACKWARD)
                total -= _REFUND * min(gone_m + max(ahead, 0), refunded_m)
                if target[2] > leaps_from:
                    total += _LEAP * max(gone_m + ahead - step_m - _FREE_LEAP_M, 0)
                if total < target[0]:
                    target[0], target[3], target[4] = total, source, way
                    limit = min(limit, total + target[2] + _BEAM + refunded_m)
            rest_m = length_m[arc >> 1] - from_m
            cost += rest_m * rates[arc]
            if cost < least.get(arc, limit):
                least[arc] = cost
                bound = cost + least_rate * max(0, math.dist(ends[arc], spot) - radius)
                heapq.heappush(queue, (bound, arc, cost, gone_m + rest_m, source, way))

        for source in sources:
            travel(source.cost, 0, source.arc, source.along_m, source, False)
        for source in sources:
            back_m = length_m[source.arc >> 1] - source.along_m
            travel(source.cost + _U_TURN, 0, source.arc ^ 1, back_m, source, True)
        while queue and queue[0][0] < limit:
            _, arc, cost, gone_m, source, way = heapq.heappop(queue)
            if cost == least[arc]:
                for following in onward[arc]:
                    turn = _U_TURN if following == arc ^ 1 else 0
                    travel(cost + turn, gone_m, following, 0, source, (following, way))
        return [
            _State(cost + misfit, arc, along_m, number, source, way)
            for arc, on_arc in targets.items()
            for cost, along_m, misfit, source, way in on_arc
        ]
