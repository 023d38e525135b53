"""Map matching: the cheapest way that explains all the sightings in turn, by Viterbi's method.

Every cost is in metres of road. A way pays for its length, for each sighting's distance from it,
for turning round, and for leaving the roads. As lengths just add up, one search from all the
places of a sighting reaches all those of the next.
"""

import heapq
import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from .roads import Near
from .sightings import SHORT_STEP_M, Sightings
from .sphere import steps_of

_MISFIT_WEIGHT = 5
_U_TURN = 20
_REFUND = 0.7
"""Of each metre that the track has moved too, or out-and-back stretches would be cut short."""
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
_BEAM = 150
_LEAST_OFF_ROAD_M = 18
_MOST_RADIUS_M = 250
_NO_ARC = -1


@dataclass
class OnRoads:
    """From `start_m` along the first arc to `end_m` along the last."""

    arcs: list[int]
    start_m: float
    end_m: float


@dataclass
class AsDrawn:
    """Through these sightings; without any, straight from one road to the next."""

    sightings: list[int] = field(default_factory=list)


class _State(NamedTuple):
    cost: float
    arc: int
    along_m: float
    sighting: int
    before: Any
    """The _State that it came from, or None."""
    way: Any
    """The arcs since then, as nested pairs (the last, the rest) that end in False, or in the
    metres along the opposite arc if it turned round there. None if it came by no road."""


def match(sightings: Sightings) -> list[OnRoads | AsDrawn]:
    state: _State | None = _Matcher(sightings).best_end()
    states = []
    while state:
        states.append(state)
        state = state.before
    parts: list[OnRoads | AsDrawn] = []
    for state in reversed(states):
        _extend(parts, state)
    return parts


def _extend(parts: list[OnRoads | AsDrawn], state: _State) -> None:
    if state.way is None:
        if not (parts and isinstance(parts[-1], AsDrawn)) and (parts or state.arc == _NO_ARC):
            parts.append(AsDrawn())
        if state.arc != _NO_ARC:
            parts.append(OnRoads([state.arc], state.along_m, state.along_m))
        elif isinstance(parts[-1], AsDrawn):
            parts[-1].sightings.append(state.sighting)
        return
    arcs, way = [], state.way
    while isinstance(way, tuple):
        arc, way = way
        arcs.append(arc)
    if way is not False:
        parts.append(OnRoads([state.before.arc ^ 1], way, way))
    assert isinstance(parts[-1], OnRoads)
    parts[-1].arcs += reversed(arcs)
    parts[-1].end_m = state.along_m


class _Matcher:
    def __init__(self, sightings: Sightings) -> None:
        self._sightings = sightings
        self._roads = sightings.roads
        self._off_road_m = max(_LEAST_OFF_ROAD_M, 4 * sightings.noise_m)
        self._switch = _SWITCH[sightings.is_planned]
        self._rates = {is_short: self._rates_for(is_short) for is_short in (True, False)}

    def _rates_for(self, is_short: bool) -> list[float]:
        """The cost of a metre on each arc. Between places to pass, the profile has its say."""
        roads = self._roads
        rates = np.ones(len(roads.hops))
        if not self._sightings.is_tracing and len(rates):
            weights = [min(hop.weight for hop in hops) for hops in roads.hops]
            rates = weights / np.repeat(roads.length_m, 2)
            rates = np.clip(rates / np.median(rates), _LEAST_RATE, _MOST_RATE)
        elif not is_short:
            rates[np.repeat(roads.is_hidden, 2).astype(bool)] = _HIDDEN
        return list(np.where(roads.is_open, rates, rates * _AGAINST_ONE_WAY[is_short]).tolist())

    def _misfit(self, away_m: float) -> float:
        """Huber's loss: beyond a few deviations it grows only evenly."""
        deviations = away_m / self._sightings.noise_m
        within = min(deviations, _KNEE)
        return _MISFIT_WEIGHT * within * (deviations - within / 2)

    def best_end(self) -> _State:
        sightings = self._sightings
        steps = steps_of(sightings.spots)
        shorter = np.minimum(np.append(steps, steps[-1]), np.append(steps[0], steps))
        radii = np.clip(shorter / 4 * (not sightings.is_tracing), 2 * self._off_road_m, None)
        near = self._roads.near(sightings.spots, np.minimum(radii, _MOST_RADIUS_M))
        off_road = self._misfit(self._off_road_m)
        on_roads: list[_State] = []
        skipping: list[_State] = []
        drawn: _State | None = None
        for number, (places, step, detour) in enumerate(
            zip(near, [0, *steps.tolist()], [0, *sightings.detours.tolist()], strict=True)
        ):
            is_short = step <= SHORT_STEP_M
            # The cheapest way to come here by no road, and then to stay off the roads or join one.
            ways = [(state.cost + self._switch, state) for state in on_roads[:1]]
            ways += [(drawn.cost, drawn)] if drawn else []
            cost, left = min(ways, key=lambda way: way[0], default=(self._switch, None))
            cost += step * detour
            drawn = _State(cost + off_road, _NO_ARC, 0, number, left, None)
            joining = cost + self._switch if left else 0

            sources = on_roads + skipping
            reached = self._reach(sources, places, number, step, joining, left)
            reached.sort(key=lambda state: state.cost)
            limit = min([drawn.cost, *(state.cost for state in reached[:1])]) + _BEAM
            on_roads = [state for state in reached if state.cost <= limit]
            is_doubtful = is_short or not places or places[0].away_m > self._off_road_m
            skipping = [
                state._replace(cost=state.cost + off_road + _SKIP)
                for state in (sources if is_doubtful and not sightings.is_planned else ())
                if number - state.sighting <= _MOST_SKIPS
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
            travel(source.cost + _U_TURN, 0, source.arc ^ 1, back_m, source, back_m)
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
