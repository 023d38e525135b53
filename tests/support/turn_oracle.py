"""An exact search that knows the edge by which it came, to hold routes' turns against.

It shares no code with the builder's turn costs. It reads a network that has none, and pays for each
turn of 45 degrees or more at a junction of three arms or more. A roundabout is one turn.
"""

import cmath
import math
from collections import defaultdict
from itertools import groupby, pairwise
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from scopenav import RouteError
from scopenav.image.contents import Contents
from scopenav.network import RoadFlag

SIGHT_M = 20
TURN = 45
METRES_PER_MICRODEGREE = 0.111195


class Walk(NamedTuple):
    cost: float
    turns: float


def _cell(lat, lon):
    """Where an image puts a vertex."""
    return (lat + 8) >> 4, (lon + 8) >> 4


def _direction(line):
    (lat, lon), left = line[0], SIGHT_M / METRES_PER_MICRODEGREE
    squeeze = math.cos(math.radians(lat / 1e6))
    points = [complex(y - lat, (x - lon) * squeeze) for y, x in line]
    for a, b in pairwise(points):
        if abs(b - a) > left:
            return a + (b - a) * left / abs(b - a)
        left -= abs(b - a)
    return points[-1]


class TurnOracle:
    def __init__(self, network, turn_weight):
        roads = network.roads
        self.turn_weight = turn_weight
        self._tail, self._head = network.tail.tolist(), network.head.tolist()
        self._weight = network.weight.tolist()
        places = list(zip(network.lat.tolist(), network.lon.tolist(), strict=True))
        self._cells = [_cell(*place) for place in places]
        self._at, self._out = defaultdict(list), defaultdict(list)
        for vertex, cell in enumerate(self._cells):
            self._at[cell].append(vertex)
        bends = list(zip(roads.point_lat.tolist(), roads.point_lon.tolist(), strict=True))
        first, arms = roads.first_point.tolist(), defaultdict(set)
        leaving, entering, ring = [], [], (roads.flags & RoadFlag.ROUNDABOUT != 0).tolist()
        road_of = roads.edge_road.tolist()
        for edge, (road, back) in enumerate(
            zip(road_of, roads.edge_backward.tolist(), strict=True)
        ):
            ends = places[self._tail[edge]], places[self._head[edge]]
            line = [ends[0], *bends[first[road] : first[road + 1]][:: -1 if back else 1], ends[1]]
            leaving.append(_direction(line))
            entering.append(-_direction(line[::-1]))
            self._out[self._tail[edge]].append(edge)
            arms[ends[0]].add((road, back))
            arms[ends[1]].add((road, not back))

        self._turns = {}
        for edge, vertex in enumerate(self._head):
            around = arms[places[vertex]]
            on_ring = any(ring[road] for road, _ in around)
            for after in self._out[vertex]:
                angle = abs(math.degrees(cmath.phase(leaving[after] * entering[edge].conjugate())))
                if len(around) < 3:
                    turns = 0
                elif on_ring:
                    turns = (2 - ring[road_of[edge]] - ring[road_of[after]]) / 2
                else:
                    turns = int(round(angle) >= TURN or roads.vertex_circling[vertex] != 0)
                self._turns[edge, after] = turns
        into, out = np.array(list(self._turns)).T
        costs = network.weight[out] + turn_weight * np.array(list(self._turns.values()))
        # A start is one more node for each vertex, before the edges that leave it.
        count = network.edge_count
        rows, columns = np.r_[into, count + network.tail], np.r_[out, np.arange(count)]
        size = count + network.vertex_count
        self._graph = csr_array((np.r_[costs, network.weight], (rows, columns)), (size, size))
        self._heads, self._is_private = network.head, network.locked.tolist()

    def compare(self, region, starts, targets, chance):
        """Routes between random junctions. Returns by what share each route costs more than the
        best, and how many more turns it has."""
        alone = sorted(cell for cell, vertices in self._at.items() if len(vertices) == 1)
        places = [(16 * lat / 1e6, 16 * lon / 1e6) for lat, lon in alone]
        vertices = Contents(region._image).vertices[["id", "lat", "lon"]].tolist()
        place_of = {vertex: (lat / 1e6, lon / 1e6) for vertex, lat, lon in vertices}
        excess, extra_turns = [], []
        for start in chance.sample(places, starts):
            best_to = self.best_from(start)
            for target in chance.sample(places, targets):
                try:
                    route = region.route(start, target, instructions=False)
                except RouteError:
                    continue
                # An end in a tunnel moves to the street above it.
                if (route.points[0], route.points[-1]) != (start, target) or start == target:
                    continue
                if not (best := best_to(target)):
                    continue
                own = self.walk_through(map(place_of.get, route.vertices))
                excess.append(own.cost / best.cost - 1)
                extra_turns.append(own.turns - best.turns)
        return np.array(excess), np.array(extra_turns)

    def best_from(self, start):
        """Returns a function that gives the best walk to a position.

        That is None if it cuts through a private road, since scope is meant to go round.
        """
        (vertex,) = self._at[self._cell_of(start)]
        costs, before = dijkstra(
            self._graph, indices=len(self._tail) + vertex, return_predecessors=True
        )

        def best_to(target):
            last = np.flatnonzero(self._heads == self._at[self._cell_of(target)][0])
            edge = int(last[costs[last].argmin()])
            cost, turns, locks = costs[edge], 0, [self._is_private[edge]]
            while before[edge] < len(self._tail):
                turns += self._turns[before[edge], edge]
                edge = int(before[edge])
                locks.append(self._is_private[edge])
            cuts_through = any([lock for lock, _ in groupby(locks)][1:-1])
            return None if cuts_through else Walk(cost, turns)

        return best_to

    def walk_through(self, positions):
        """Returns the best walk by the vertices at some positions, which may coincide."""
        cells = [cell for cell, _ in groupby(map(self._cell_of, positions))]
        (start,) = self._at[cells[0]]
        walks = {edge: Walk(self._weight[edge], 0) for edge in self._out[start]}
        for cell in cells[1:]:
            pending = [edge for edge in walks if self._cells[self._head[edge]] == cell]
            arrived, walks = {edge: walks[edge] for edge in pending}, {}
            while pending:
                edge = pending.pop()
                for after in self._out[self._head[edge]]:
                    turns, (cost, so_far) = self._turns[edge, after], arrived[edge]
                    cost += self._weight[after] + self.turn_weight * turns
                    stays = self._cells[self._head[after]] == cell
                    known = arrived if stays else walks
                    if after not in known or cost < known[after].cost:
                        known[after] = Walk(cost, so_far + turns)
                        pending += [after] * stays
        return min(arrived.values())

    def _cell_of(self, position):
        return _cell(*(round(degrees * 1e6) for degrees in position))
