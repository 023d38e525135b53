"""The network as scope assignment works on it: adjacency arrays, in an order that suits caches."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ....base.arrays import marked
from ....network import UNBOUNDED, Network
from ...components import components
from ...grouping import grouped
from ...inner_loops import ffi, lib, pointer

Indices = NDArray[np.int32]
Mask = NDArray[np.bool_]


class LevelGraph:
    """Vertices lie along a space-filling curve, and edges are sorted by tail.

    Levels run from 0 to `top`, which stands for `inf`. An edge may rise as far as its `ceiling`.
    The arrays are shared with C, so they change only in place.
    """

    def __init__(self, network: Network, top: int) -> None:
        self.top = top
        self.vertex_count = network.vertex_count
        self.edge_count = network.edge_count
        self.vertex_of: Indices = _curve_ranks(network)
        """The number here of each vertex of the network."""
        self.lat, self.lon = np.empty((2, self.vertex_count), np.int32)
        self.lat[self.vertex_of], self.lon[self.vertex_of] = network.lat, network.lon
        tail = self.vertex_of[network.tail]
        self.first_out, self.network_edge = grouped(tail, self.vertex_count)
        self.tail: Indices = tail[self.network_edge]
        self.head: Indices = self.vertex_of[network.head[self.network_edge]]
        self.weight: Indices = network.weight[self.network_edge]
        self.first_in, self.in_edge = grouped(self.head, self.vertex_count)
        self.twin: Indices = np.full(self.edge_count, -1, np.int32)
        self.level: NDArray[np.uint8] = np.zeros(self.edge_count, np.uint8)
        if network.level is not None:
            np.minimum(network.level[self.network_edge], top, out=self.level)
        self.ceiling: NDArray[np.uint8] = np.full(self.edge_count, top, np.uint8)
        if network.locked is not None:
            np.copyto(self.ceiling, self.level, where=network.locked[self.network_edge])
        self.joins: Indices = indices(_crossing_joins(network)[self.network_edge])
        self.highest_out, self.highest_in = np.zeros((2, self.vertex_count), np.uint8)

        shared = [
            "first_out",
            "first_in",
            "in_edge",
            "tail",
            "head",
            "weight",
            "twin",
            "ceiling",
            "level",
            "highest_out",
            "highest_in",
        ]
        self.native: Any = ffi.new(
            "scope_graph *",
            {"vertex_count": self.vertex_count, "top": top}
            | {name: pointer(getattr(self, name)) for name in shared},
        )
        road = network.roads.edge_road[self.network_edge] if network.roads else self.weight
        lib.scope_pair_twins(self.native, pointer(road), pointer(self.twin))

    def network_levels(self) -> NDArray[np.uint8]:
        levels = np.empty_like(self.level)
        levels[self.network_edge] = np.where(self.level == self.top, UNBOUNDED, self.level)
        return levels

    def ends_of(self, edges: Mask) -> Mask:
        ends = np.zeros(self.vertex_count, np.bool_)
        ends[self.tail[edges]] = True
        ends[self.head[edges]] = True
        return ends

    def components(self, edges: Mask, *, strong: bool = True) -> Indices:
        """Labels each vertex with its component in the subgraph of `edges`."""
        return components(self.vertex_count, self.tail[edges], self.head[edges], strong=strong)


def indices(mask: Mask) -> Indices:
    return np.flatnonzero(mask).astype(np.int32)


def _crossing_joins(network: Network) -> Mask:
    """Leaves out the joins that stand for a toll booth or a ford."""
    if (roads := network.roads) is None:
        return np.zeros(network.edge_count, np.bool_)
    is_avoided = marked(network.vertex_count, roads.avoided_vertices)
    joins: Mask = roads.is_join()[roads.edge_road]
    return joins & ~is_avoided[network.tail] & ~is_avoided[network.head]


def _curve_ranks(network: Network) -> Indices:
    """Ranks the vertices in Z-order."""
    code = np.zeros(network.vertex_count, np.int64)
    for axis, coordinate in enumerate((network.lon, network.lat)):
        bits = coordinate.astype(np.int64) + 2**29
        for shift in (16, 8, 4, 2, 1):
            bits = (bits | bits << shift) & (2**64 - 1) // (2**shift + 1)
        code |= bits << axis
    ranks = np.empty(network.vertex_count, np.int32)
    ranks[np.argsort(code, kind="stable")] = np.arange(network.vertex_count)
    return ranks
