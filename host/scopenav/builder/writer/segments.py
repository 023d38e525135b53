"""Segments: each an edge, or two opposite edges that the image stores as one record.

Segment s has the ends 2 * s, at its tail, and 2 * s + 1, at its head.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ...network import Network
from ..inner_loops import checked, ffi, lib, pointer


@dataclass(frozen=True)
class Segments:
    edge: NDArray[np.int32]
    """For each segment, the network's edge that runs from its tail to its head."""
    two_way: NDArray[np.bool_]
    vertex: NDArray[np.int32]
    """For each end."""
    edge_end: NDArray[np.int32]
    """For each edge of the network, the end that it leaves by."""


def pair_edges(network: Network, style: NDArray[np.int32] | None) -> Segments:
    assert network.level is not None
    roads = network.roads
    road = None if roads is None else (2 * roads.edge_road + roads.edge_backward).astype(np.int32)
    twin = np.empty(network.edge_count, np.int32)
    arrays = network.tail, network.head, network.weight, network.level, road, style
    columns = [ffi.NULL if a is None else pointer(np.ascontiguousarray(a)) for a in arrays]
    checked(lib.pages_pair_edges(network.vertex_count, network.edge_count, *columns, pointer(twin)))
    edge = np.flatnonzero((twin < 0) | (twin > np.arange(len(twin), dtype=np.int32)))
    two_way = twin[edge] >= 0
    edge_end = np.empty_like(twin)
    edge_end[edge] = np.arange(0, 2 * len(edge), 2, dtype=np.int32)
    edge_end[twin[edge[two_way]]] = edge_end[edge[two_way]] + 1
    vertex = np.stack((network.tail[edge], network.head[edge]), axis=1).ravel()
    return Segments(edge.astype(np.int32), two_way, vertex, edge_end)
