"""Well-distributed scope: no large area is left without a road of each level.

Inside such an area nothing adds to sigma, so a search would cover all of it.
"""

import numpy as np

from ....network import Network
from ..cells import partition
from .graph import Indices, LevelGraph, Mask, indices
from .proper import join_vertices

TOP_AREA = 5000
LEAST_AREA = 1000


def area_limit(level: int, top: int) -> int:
    """The most edges that may be connected without touching `level` or a higher one."""
    return max(TOP_AREA >> (top - level), LEAST_AREA)


def distribute(graph: LevelGraph, component: Indices, level: int, jobs: int) -> None:
    """Cuts each area that is too large, and promotes roads to the cuts. The level stays proper."""
    reached = graph.ends_of(graph.level >= level)
    promotable = (graph.ceiling >= level) & (graph.tail != graph.head)
    is_free = graph.ends_of(promotable) & ~reached
    inside = is_free[graph.tail] & is_free[graph.head]
    area = graph.components(inside, strong=False)[graph.tail]
    limit = area_limit(level, graph.top)
    too_large = inside & (np.bincount(area[inside], minlength=graph.vertex_count) > limit)[area]
    del area, inside
    if not too_large.any():
        return
    is_cut = _cut_vertices(graph, too_large, limit, jobs)

    # In a component that lacks the level, it starts from a neighbour of one cut.
    has_level = np.zeros(graph.vertex_count, np.bool_)
    has_level[component[reached]] = True
    exits = indices(promotable & (is_cut & ~has_level[component])[graph.tail])
    _, firsts = np.unique(component[graph.tail[exits]], return_index=True)
    reached[graph.head[exits[firsts]]] = True

    join_vertices(graph, level, reached, indices(is_cut))


def _cut_vertices(graph: LevelGraph, edges: Mask, limit: int, jobs: int) -> Mask:
    """Marks few vertices whose removal leaves at most `limit` of the edges connected."""
    tail, head, weight = graph.tail[edges], graph.head[edges], graph.weight[edges]
    areas = Network(graph.lat, graph.lon, tail, head, weight, np.zeros(len(tail), np.uint8), None)
    cell = partition(areas, cell_size=limit, jobs=jobs).edge_cell
    some_cell = np.empty(graph.vertex_count, np.int32)
    some_cell[tail] = some_cell[head] = cell
    is_cut = np.zeros(graph.vertex_count, np.bool_)
    for end in tail, head:
        is_cut[end[some_cell[end] != cell]] = True
    return is_cut
