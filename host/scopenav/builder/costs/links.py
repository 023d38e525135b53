"""Keeps a route on a main road, where a link leaves it only to join it again.

A ban would strand a driver who is on the link already. So the link is made just heavy enough that
the main road wins, whatever their speeds and delays.
"""

import heapq
import itertools
import math
from collections.abc import Iterator

import numpy as np

from ...network import RoadFlag
from ..geometry import Floats
from ..grouping import grouped
from ..roads.graph import TurnGraph
from ..roads.junctions import Junctions, scalars
from ..roads.lines import RoadMap

_LONGEST_LINK_M = 5000
_SHORT_CUT = 1.5  # a link beside a main road this much longer is a road in its own right
_STRAIGHT_ON = 45  # degrees; where the main road turns by more, a slip lane is the proper way
# The image rounds each weight to a whole number, and then by up to 1.6%, either way.
_ROUNDING_SHARE = 0.04
_FACTOR_STEP = 2 ** (1 / 8)  # few distinct factors keep the image's table of styles short
_NOT_MAIN = RoadFlag.RAMP | RoadFlag.ROUNDABOUT | RoadFlag.MINOR | RoadFlag.FERRY

Path = tuple[int, ...]
"""Of edges."""


def link_penalties(
    roads: RoadMap, graph: TurnGraph, weight: Floats, u_turns_anywhere: bool
) -> Floats:
    """Returns a factor for the weight of each edge, which is 1 for nearly all.

    `weight` must hold all else that an edge costs. To a walker or cyclist, who can turn anywhere, a
    two-way link is a street like any other.
    """
    is_link = roads.flags[graph.arc >> 1] & RoadFlag.RAMP != 0
    if not is_link.any():
        return np.ones(len(weight))
    bypasses = _Bypasses(roads, graph, weight)
    for edge in np.flatnonzero(is_link).tolist():
        if not (u_turns_anywhere and bypasses.junctions.is_open(int(graph.arc[edge]) ^ 1)):
            bypasses.outweigh(edge)
    by_arc = np.ones(len(roads.arc_tail))
    by_arc[list(bypasses.factors)] = list(bypasses.factors.values())
    return by_arc[graph.arc]


class _Bypasses:
    def __init__(self, roads: RoadMap, graph: TurnGraph, weight: Floats) -> None:
        self.junctions = Junctions(roads)
        self.factors: dict[int, float] = {}
        """By arc, so that the copies of a link agree."""
        self._tail, self._head, self._arc = map(scalars, (graph.tail, graph.head, graph.arc))
        self._weight = scalars(weight)
        self._first, self._by_tail = map(scalars, grouped(graph.tail, len(graph.original)))

    def outweigh(self, link: int) -> None:
        """Makes each path of links that starts with this edge heavier than the road beside it."""
        starts = [edge for edge in self._out(self._tail[link]) if self._is_main(edge, link)]
        if not starts:
            return
        bypasses = list(self._along_links(link))
        longest = max(map(self._length, bypasses), default=0)
        main_to = self._along_main_road(starts, link, _SHORT_CUT * longest)
        while bypasses:
            too_light = [
                (bypass, shortfall)
                for bypass in bypasses
                if (main := main_to.get(self._end(bypass)))
                and (shortfall := self._shortfall(bypass, main)) > 0
            ]
            if not too_light:
                return
            self._add_weight(*too_light[0])
            bypasses = list(self._along_links(link))

    def _shortfall(self, bypass: Path, main: Path) -> float:
        if self._length(main) > _SHORT_CUT * self._length(bypass):
            return 0
        wanted = self._cost(main) * (1 + _ROUNDING_SHARE) + len(main) + len(bypass)
        return wanted - self._cost(bypass)

    def _add_weight(self, bypass: Path, shortfall: float) -> None:
        """Spares those who use a part of the link to leave or join the road, as far as it can."""
        junctions, arcs = self.junctions, [self._arc[edge] for edge in bypass]
        joints = list(itertools.pairwise(arcs))
        leaves = [len(set(junctions.exits(arc)) - {arc ^ 1}) > 1 for arc, _ in joints]
        joins = [len(set(junctions.entries(arc)) - {arc ^ 1}) > 1 for _, arc in joints]
        users = [sum(leaves[place:]) + sum(joins[:place]) for place in range(len(arcs))]
        chosen = [edge for edge, count in zip(bypass, users, strict=True) if count == min(users)]
        steps = math.ceil(math.log(1 + shortfall / self._cost(tuple(chosen)), _FACTOR_STEP))
        for arc in (self._arc[edge] for edge in chosen):
            self.factors[arc] = self.factors.get(arc, 1) * _FACTOR_STEP ** max(steps, 1)

    def _along_links(self, first: int) -> Iterator[Path]:
        """Yields the lightest path of links to each edge of a link."""
        queue: list[tuple[float, float, Path]] = [(self._cost((first,)), 0, (first,))]
        seen = set()
        while queue:
            cost, length, path = heapq.heappop(queue)
            last = path[-1]
            length += self.junctions.length(self._arc[last])
            if last not in seen and length <= _LONGEST_LINK_M:
                seen.add(last)
                yield path
                for edge in self._out(self._head[last]):
                    arc = self._arc[edge]
                    if arc != self._arc[last] ^ 1 and self.junctions.has(arc, RoadFlag.RAMP):
                        heapq.heappush(queue, (cost + self._cost((edge,)), length, (*path, edge)))

    def _along_main_road(self, starts: list[int], link: int, most_m: float) -> dict[int, Path]:
        """Returns the lightest path straight on to each junction that lies so far along."""
        queue: list[tuple[float, float, Path]] = sorted((self._weight[e], 0, (e,)) for e in starts)
        seen, path_to = set(), dict[int, Path]()
        while queue:
            cost, length, path = heapq.heappop(queue)
            last = path[-1]
            length += self.junctions.length(self._arc[last])
            if last not in seen and length <= most_m:
                seen.add(last)
                path_to.setdefault(self._end(path), path)
                for edge in self._out(self._head[last]):
                    if self._is_main(edge, link) and self._is_straight_on(last, edge):
                        heapq.heappush(queue, (cost + self._weight[edge], length, (*path, edge)))
        return path_to

    def _is_main(self, edge: int, link: int) -> bool:
        """A link that outranks the road beside it is itself the main road."""
        junctions, arc = self.junctions, self._arc[edge]
        if junctions.has(arc, _NOT_MAIN):
            return False
        travel = junctions.travel(arc)
        is_closed_to_through_traffic = travel.locked or junctions.roads.gated[arc >> 1]
        outranked = travel.level < junctions.travel(self._arc[link]).level
        return not is_closed_to_through_traffic and not outranked

    def _is_straight_on(self, edge: int, after: int) -> bool:
        arc, next_arc = self._arc[edge], self._arc[after]
        if next_arc == arc ^ 1:
            return False
        is_only_way_on = len(self.junctions.arms(arc)) == 2
        return is_only_way_on or self.junctions.turn(arc, next_arc) <= _STRAIGHT_ON

    def _out(self, vertex: int) -> memoryview:
        return self._by_tail[self._first[vertex] : self._first[vertex + 1]]

    def _end(self, path: Path) -> int:
        return self.junctions.head(self._arc[path[-1]])

    def _length(self, path: Path) -> float:
        return sum(self.junctions.length(self._arc[edge]) for edge in path)

    def _cost(self, path: Path) -> float:
        # An edge of no length still weighs 1 in the image.
        return sum(max(self._weight[e], 1) * self.factors.get(self._arc[e], 1) for e in path)
