"""Well-distributed scope: no large area is left without a road of each level.

Inside such an area nothing adds to sigma, so a search would cover all of it.
"""

import numpy as np

from ...native import lib, pointer
from .graph import Indices, LevelGraph, check_memory, indices
from .proper import join

TOP_AREA = 1500
LEAST_AREA = 200


def area_limit(level: int, top: int) -> int:
    """The most vertices that may be connected without touching `level` or a higher one."""
    return max(TOP_AREA >> (top - level), LEAST_AREA)


def distribute(graph: LevelGraph, component: Indices, level: int) -> None:
    """Cuts each area that is too large, and promotes roads to the cuts. The level stays proper."""
    reached = graph.ends_of(graph.level >= level)
    promotable = (graph.ceiling >= level) & (graph.tail != graph.head)
    inside = graph.ends_of(promotable) & ~reached

    # Areas grow from their middles, so they meet at narrow places close to the level's roads.
    depth = np.empty(graph.vertex_count, np.int32)
    check_memory(lib.scope_depths(graph.native, pointer(inside), pointer(depth)))
    order = indices(inside)
    order = order[np.argsort(-np.minimum(depth[order], 2**15 - 1).astype(np.int16), kind="stable")]
    is_cut = np.zeros(graph.vertex_count, np.bool_)
    limit = area_limit(level, graph.top)
    check_memory(
        lib.scope_separate(graph.native, pointer(order), len(order), limit, pointer(is_cut))
    )
    if not is_cut.any():
        return

    # In a component that lacks the level, it starts from a neighbour of one cut.
    has_level = np.zeros(graph.vertex_count, np.bool_)
    has_level[component[reached]] = True
    exits = indices(promotable & (is_cut & ~has_level[component])[graph.tail])
    _, firsts = np.unique(component[graph.tail[exits]], return_index=True)
    reached[graph.head[exits[firsts]]] = True

    each_alone = np.arange(graph.vertex_count, dtype=np.int32)
    join(
        graph,
        level,
        each_alone,
        np.zeros(graph.vertex_count),
        reached,
        order[is_cut[order]][::-1].copy(),
    )
