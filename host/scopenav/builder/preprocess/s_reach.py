"""S-reach and anti-S-reach: how far from its ends a route can need a vertex.

A *shortest walk* from x is one that S-Dijkstra from x admits and that reaches each of its vertices
at the least distance; all tied ones count. A vertex is *saturated* for x if its sigma exceeds nu at
every bounded level, or if the search does not reach it. Each value below is 0 if no walk defines
it, and is cut off at 2**32 - 1.

The S-reach of v is the greatest distance of v from any x such that v lies on a shortest walk from x
to a vertex that is saturated for x, and either v is not saturated for x or the walk enters it by a
bounded edge.

An *optimal route* from x to y is a shortest walk from x followed by the reverse of a shortest walk
from y in the reversed network, of least total weight. The anti-S-reach of v is the greatest
min(|x..v|, |v..y|) over the optimal routes x..v..y on which no vertex is saturated for both ends.

S-reach is always exact. Anti-S-reach belongs to pairs, since the target decides what the second
half may use, and every vertex has thousands of partners. It is exact up to EXACT_ANTI_VERTICES. A
larger network gets an upper bound, which prunes less but is as safe: where a route leaves the
source's shortest walks, it is taken to go on for as far as that edge is from any target using it.
"""

import threading
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...network import Network
from ..inner_loops import checked, ffi, lib, pointer
from ._searches import Arcs, in_runs

EXACT_ANTI_VERTICES = 1024
_SOURCES_PER_RUN = 256

Distances = NDArray[np.uint32]


@dataclass(frozen=True)
class SReach:
    """One value for each vertex."""

    forward: Distances
    backward: Distances
    """S-reach in the reversed network."""
    anti: Distances


class _Direction:
    """The network, or its reverse, as s_reach.h takes it."""

    def __init__(self, network: Network, *, reverse: bool) -> None:
        if network.level is None or network.scope is None:
            raise ValueError("the network has no scope levels yet")
        tail, head = (network.head, network.tail) if reverse else (network.tail, network.head)
        falling = np.argsort(~network.level, kind="stable")
        self._arcs = Arcs(
            network.vertex_count, tail[falling], head[falling], network.weight[falling]
        )
        edge = falling[self._arcs.order].astype(np.int32)
        self._arrays = pointer(network.level[edge]), pointer(edge)
        nu, kappa = [each.nu for each in network.scope], [each.kappa for each in network.scope]
        self.struct = ffi.new(
            "s_reach_graph *", (self._arcs.struct, *self._arrays, len(nu), nu, kappa)
        )


def compute_s_reach(network: Network, *, jobs: int) -> SReach:
    forward, backward = _Direction(network, reverse=False), _Direction(network, reverse=True)
    vertices = network.vertex_count

    def sweep(direction: _Direction, opposite: list[Distances]) -> list[Distances]:
        """Returns S-reach, this direction's share of the bound on anti-S-reach, and its extent."""
        known = ffi.new("s_reach_extent *", [*map(pointer, opposite)]) if opposite else ffi.NULL

        def search(first: int, end: int, s_reach: Any, anti: Any, *own: Any) -> Any:
            return lib.s_reach_raise(direction.struct, first, end, s_reach, own, known, anti)

        return _greatest(search, vertices, [vertices, vertices, vertices, network.edge_count], jobs)

    backward_reach, _, *backward_extent = sweep(backward, [])
    forward_reach, anti, *forward_extent = sweep(forward, backward_extent)
    if vertices <= EXACT_ANTI_VERTICES:
        anti = _exact_anti(forward, backward, vertices, jobs)
    else:
        anti = np.maximum(anti, sweep(backward, forward_extent)[1])
    return SReach(forward_reach, backward_reach, anti)


def _exact_anti(forward: _Direction, backward: _Direction, vertices: int, jobs: int) -> Distances:
    distance, admitted = np.empty((2, vertices**2), np.int64), np.empty((2, vertices**2), np.uint8)
    tables = [
        ffi.new("s_reach_table *", (direction.struct, pointer(distance[i]), pointer(admitted[i])))
        for i, direction in enumerate((forward, backward))
    ]
    for table in tables:
        checked(lib.s_reach_tabulate(table))
    search = partial(lib.s_reach_raise_exact_anti, *tables)
    return _greatest(search, vertices, [vertices], jobs)[0]


def _greatest(
    search: Callable[..., int], sources: int, lengths: list[int], jobs: int
) -> list[Distances]:
    """Runs search(first, end, *arrays) over the sources, and merges each thread's arrays."""
    by_thread: dict[int, list[Distances]] = defaultdict(
        lambda: [np.zeros(length, np.uint32) for length in lengths]
    )

    def work(run: slice) -> None:
        checked(search(run.start, run.stop, *map(pointer, by_thread[threading.get_ident()])))

    in_runs("S-reach", work, sources, jobs, _SOURCES_PER_RUN)
    return [np.maximum.reduce(arrays) for arrays in zip(*by_thread.values(), strict=True)]
