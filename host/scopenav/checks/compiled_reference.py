"""The reference search in C, for maps on which plain Python would take minutes."""

import math
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from ..base.arrays import Integers
from ..base.cores import side_by_side
from ..builder.grouping import grouped
from ..builder.inner_loops import checked, ffi, lib, pointer
from ..network import UNBOUNDED, Network
from .reference import Edge, Vertex, least_walk_cost

UNREACHED: int = lib.DEFINITION_UNREACHED

Distances = NDArray[np.int64]


class OneWay:
    """A graph as one direction of the search sees it."""

    def __init__(
        self,
        count: int,
        tail: Integers,
        head: Integers,
        weight: Integers,
        level: Integers | int = UNBOUNDED,
    ) -> None:
        self.first, order = grouped(tail, count)
        self.edges = np.empty((len(order), 4), np.int32)
        for column, values in enumerate((tail, head, weight, level)):
            self.edges[:, column] = np.broadcast_to(values, len(order))[order]

    def search(
        self,
        sources: Sequence[int],
        scope: Sequence[tuple[int, int]] = (),
        added: Sequence[Edge] = (),
    ) -> tuple[Distances, NDArray[np.uint32]]:
        """Returns each vertex's distance and sigma. Without a scope, it is plain Dijkstra."""
        more = np.array(added, np.int32).reshape(-1, 4)
        count = max(len(self.first) - 1, int(more[:, :2].max(initial=-1)) + 1)
        first = np.pad(self.first, (0, count + 1 - len(self.first)), "edge")
        nu, kappa = np.array(scope, np.int64).reshape(-1, 2).T.copy()
        edges, extra = (ffi.from_buffer("definition_edge[]", rows) for rows in (self.edges, more))
        fields = (
            count,
            pointer(first),
            edges,
            len(more),
            extra,
            len(nu),
            pointer(nu),
            pointer(kappa),
        )
        distance, sigma = np.empty(count, np.int64), np.empty((count, len(nu)), np.uint32)
        results = pointer(distance), pointer(sigma)
        graph = ffi.new("definition_graph *", fields)
        checked(lib.definition_search(graph, list(sources), len(sources), *results))
        return distance, sigma

    def leaving(self, vertex: int) -> list[Edge]:
        if vertex + 1 >= len(self.first):
            return []
        return list(
            map(Edge._make, self.edges[self.first[vertex] : self.first[vertex + 1]].tolist())
        )


class CompiledReference:
    """Takes the place of a `Reference` that is made of a network with ids."""

    def __init__(self, network: Network) -> None:
        assert network.level is not None and network.scope and network.vertex_ids is not None
        self.scope, self._count = network.scope, network.vertex_count
        self._by_id = np.argsort(network.vertex_ids)
        self._ids = network.vertex_ids[self._by_id]
        ends, columns = (network.tail, network.head), (network.weight, network.level)
        self._ways = side_by_side(
            lambda way: OneWay(self._count, *way, *columns), (ends, ends[::-1])
        )
        self._inside: dict[Vertex, int] = {}
        self._added: tuple[list[Edge], list[Edge]] = [], []
        self._leaving: dict[tuple[int, bool], list[Edge]] = {}
        """Kept, since a position on a hub has many walks to try."""

    def number(self, vertex: Vertex) -> int:
        if isinstance(vertex, int):
            return int(self._by_id[self._ids.searchsorted(vertex)])
        return self._inside.setdefault(vertex, self._count + len(self._inside))

    @contextmanager
    def subdivided(self, whole: Iterable[Edge], parts: Iterable[Edge]) -> Iterator[None]:
        """The whole edges stay, since a walk along one is no better than along its parts."""
        added = [Edge(self.number(u), self.number(v), *rest) for u, v, *rest in parts]
        self._added, self._leaving = (added, [Edge(v, u, *rest) for u, v, *rest in added]), {}
        try:
            yield
        finally:
            self._inside, self._added, self._leaving = {}, ([], []), {}

    def query(self, starts: Iterable[Vertex], targets: Iterable[Vertex]) -> "CompiledAnswer":
        sources = [list(map(self.number, ends)) for ends in (starts, targets)]

        def search(backward: bool) -> tuple[Distances, NDArray[np.uint32]]:
            return self._ways[backward].search(sources[backward], self.scope, self._added[backward])

        return CompiledAnswer(self, side_by_side(search, (False, True)))

    def leaving(self, vertex: int, backward: bool) -> list[Edge]:
        if (vertex, backward) not in self._leaving:
            added = [edge for edge in self._added[backward] if edge.tail == vertex]
            self._leaving[vertex, backward] = self._ways[backward].leaving(vertex) + added
        return self._leaving[vertex, backward]


@dataclass(frozen=True)
class CompiledAnswer:
    graph: CompiledReference
    labels: list[tuple[Distances, NDArray[np.uint32]]]
    """The distances and sigmas of each direction."""

    @cached_property
    def cost(self) -> int | None:
        (forward, _), (backward, _) = self.labels
        both = np.flatnonzero(np.maximum(forward, backward) < UNREACHED)
        return int((forward[both] + backward[both]).min()) if len(both) else None

    def walk_cost(self, walk: Sequence[Vertex]) -> float:
        numbers = list(map(self.graph.number, walk))
        if self.labels[0][0][numbers[0]] or self.labels[1][0][numbers[-1]]:
            return math.inf
        return least_walk_cost(numbers, self._least_weight)

    def _least_weight(self, u: int, v: int, backward: bool) -> float:
        distance, sigma = self.labels[backward]
        weights = (
            weight
            for _, head, weight, level in self.graph.leaving(u, backward)
            if head == v and (level == UNBOUNDED or sigma[u, level] <= self.graph.scope[level].nu)
        )
        return min(weights, default=math.inf) if distance[u] < UNREACHED else math.inf
