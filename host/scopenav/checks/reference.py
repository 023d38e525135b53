"""The definition of a route's cost, in plain Python. It shares nothing with the core.

It has no cells, no boundary graph, no goal direction and no early stop.
"""

import heapq
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import count, pairwise
from typing import NamedTuple, TypeVar

from ..network import UNBOUNDED, Network

Vertex = Hashable
_Vertex = TypeVar("_Vertex")


class Edge(NamedTuple):
    tail: Vertex
    head: Vertex
    weight: int
    level: int


@dataclass(frozen=True)
class Labels:
    """What one direction of the search leaves at each vertex that it reaches."""

    distance: dict[Vertex, int]
    sigma: dict[Vertex, list[int]]


class Reference:
    """A graph with its scope, given as (nu, kappa) for each bounded level."""

    def __init__(self, edges: Iterable[Edge], scope: Sequence[tuple[int, int]]) -> None:
        self.scope = scope
        # For each direction: the edges that leave each vertex, as (head, weight, level).
        self._leaving: list[defaultdict[Vertex, list[tuple[Vertex, int, int]]]]
        self._leaving = [defaultdict(list), defaultdict(list)]
        for edge in edges:
            self.add(edge)

    @classmethod
    def of(cls, network: Network) -> "Reference":
        """Vertices are known by their ids, if the network has any."""
        assert network.level is not None and network.scope is not None
        ids, tail, head = network.vertex_ids, network.tail, network.head
        ends = (tail, head) if ids is None else (ids[tail], ids[head])
        columns = (column.tolist() for column in (*ends, network.weight, network.level))
        return cls(map(Edge, *columns), network.scope)

    def add(self, edge: Edge) -> None:
        self._leaving[0][edge.tail].append((edge.head, edge.weight, edge.level))
        self._leaving[1][edge.head].append((edge.tail, edge.weight, edge.level))

    def remove(self, edge: Edge) -> None:
        self._leaving[0][edge.tail].remove((edge.head, edge.weight, edge.level))
        self._leaving[1][edge.head].remove((edge.tail, edge.weight, edge.level))

    @contextmanager
    def subdivided(self, whole: Sequence[Edge], parts: Sequence[Edge]) -> Iterator[None]:
        """Puts parts in the place of some edges, for a while."""
        self._exchange(whole, parts)
        try:
            yield
        finally:
            self._exchange(parts, whole)

    def _exchange(self, old: Iterable[Edge], new: Iterable[Edge]) -> None:
        for edge in old:
            self.remove(edge)
        for edge in new:
            self.add(edge)

    def admits(self, sigma: list[int], level: int) -> bool:
        return level == UNBOUNDED or sigma[level] <= self.scope[level][0]

    def _spend(
        self, sigma: list[int], weight: int, level: int, onward: list[tuple[Vertex, int, int]]
    ) -> list[int]:
        """Sigma after an edge. It stops at nu + 1, since nothing tells greater values apart."""
        top = max((above for _, _, above in onward), default=0)
        return [
            min(sigma[i] + (weight if level > i else kappa if top > i else 0), nu + 1)
            for i, (nu, kappa) in enumerate(self.scope)
        ]

    def search(self, sources: Iterable[Vertex], backward: bool) -> Labels:
        """Runs S-Dijkstra to exhaustion."""
        leaving = self._leaving[backward]
        distance = dict.fromkeys(sources, 0)
        sigma = {source: [0] * len(self.scope) for source in distance}
        saturated = [nu + 1 for nu, _ in self.scope]
        serial = count()  # keeps the heap from comparing vertices
        queue = [(0, next(serial), source) for source in distance]
        while queue:
            so_far, _, u = heapq.heappop(queue)
            if so_far > distance[u]:
                continue
            spent = sigma[u]
            for v, weight, level in leaving[u]:
                cost = so_far + weight
                if not self.admits(spent, level) or cost > distance.get(v, cost):
                    continue
                offered = (
                    spent if spent == saturated else self._spend(spent, weight, level, leaving[v])
                )
                if cost == distance.get(v):
                    sigma[v] = list(map(min, sigma[v], offered))
                else:
                    distance[v], sigma[v] = cost, offered
                    heapq.heappush(queue, (cost, next(serial), v))
        return Labels(distance, sigma)

    def query(self, starts: Iterable[Vertex], targets: Iterable[Vertex]) -> "Answer":
        return Answer(self, self.search(starts, False), self.search(targets, True))

    def cost(self, start: Vertex, target: Vertex) -> int | None:
        return self.query([start], [target]).cost

    def least_weight(self, labels: Labels, u: Vertex, v: Vertex, backward: bool) -> float:
        """Of the admissible edges from u to v in one direction's graph."""
        return min(
            (
                weight
                for head, weight, level in self._leaving[backward][u]
                if head == v and u in labels.sigma and self.admits(labels.sigma[u], level)
            ),
            default=float("inf"),
        )


@dataclass(frozen=True)
class Answer:
    graph: Reference
    forward: Labels
    backward: Labels

    @property
    def cost(self) -> int | None:
        """The least sum of the two distances at any vertex; None if there is no route."""
        rest = self.backward.distance
        return min(
            (d + rest[v] for v, d in self.forward.distance.items() if v in rest), default=None
        )

    def walk_cost(self, walk: Sequence[Vertex]) -> float:
        """The least weight of an admissible walk through these vertices; infinite if none is."""
        if self.forward.distance.get(walk[0]) != 0 or self.backward.distance.get(walk[-1]) != 0:
            return float("inf")
        sides = self.forward, self.backward
        return least_walk_cost(
            walk, lambda u, v, back: self.graph.least_weight(sides[back], u, v, back)
        )


def least_walk_cost(
    walk: Sequence[_Vertex], least_weight: Callable[[_Vertex, _Vertex, bool], float]
) -> float:
    """`least_weight` is that of the admissible edges between two vertices, backward or not."""
    # The best so far with every edge admissible from the start, and with the last ones admissible
    # from the target instead.
    outbound = inbound = 0.0
    for u, v in pairwise(walk):
        inbound = min(inbound, outbound) + least_weight(v, u, True)
        outbound += least_weight(u, v, False)
    return min(outbound, inbound)
