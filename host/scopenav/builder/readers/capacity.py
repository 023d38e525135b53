"""Refuses a network that an image cannot hold, before any time is spent on it."""

import numpy as np

from ...base.arrays import adjacency
from ...base.errors import InputError
from ...base.limits import MAX_COST, MAX_DEGREE, MAX_EDGES, MAX_VERTICES
from ...network import MICRODEGREES, Network


def check_counts(source: object, vertices: int = 0, edges: int = 0) -> None:
    for count, limit, what in ((vertices, MAX_VERTICES, "vertices"), (edges, MAX_EDGES, "edges")):
        if count > limit:
            raise InputError(
                f"{source}: has {count:,} {what}, but the limit is {limit:,}; use a smaller map"
            )


def check_network(network: Network, source: str) -> None:
    check_counts(source, network.vertex_count, network.edge_count)
    degree = np.bincount(network.tail, minlength=network.vertex_count)
    degree += np.bincount(network.head, minlength=network.vertex_count)
    busiest = int(degree.argmax())
    if degree[busiest] > MAX_DEGREE:
        raise InputError(
            f"{source}: {describe_vertex(network, busiest)} has a degree of "
            f"{degree[busiest]:,} edges in and out, but the limit is {MAX_DEGREE}"
        )
    _check_costs(network, source)


def _check_costs(network: Network, source: str) -> None:
    """Looks for a shortest path that is too long. The core names any overflow that this misses."""
    heaviest_out = np.zeros(network.vertex_count, np.int32)
    np.maximum.at(heaviest_out, network.tail, network.weight)
    if heaviest_out.sum(dtype=np.int64) <= MAX_COST:
        return

    from scipy.sparse.csgraph import dijkstra

    graph = adjacency(network.vertex_count, network.tail, network.head, network.weight)
    start = int(heaviest_out.argmax())
    for is_backward in (False, True):
        distance = dijkstra(graph.T if is_backward else graph, indices=[start])[0]
        farthest = int(np.where(np.isfinite(distance), distance, -1).argmax())
        if distance[farthest] > MAX_COST:
            origin, target = (farthest, start) if is_backward else (start, farthest)
            raise InputError(
                f"{source}: the route from {describe_vertex(network, origin)} to "
                f"{describe_vertex(network, target)} costs {distance[farthest]:,.0f}, "
                f"but the limit is {MAX_COST:,}; use smaller weights"
            )
        start = farthest


def describe_vertex(network: Network, vertex: int) -> str:
    if network.vertex_ids is not None:
        return f"vertex {network.vertex_ids[vertex]}"
    lat, lon = network.lat[vertex] / MICRODEGREES, network.lon[vertex] / MICRODEGREES
    return f"the junction at {lat:.6f},{lon:.6f}"
