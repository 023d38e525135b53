"""Of the ways where a bike must be pushed, keeps the short links between places to ride."""

import numpy as np

from ...base.arrays import Integers, Mask, adjacency, marked
from ..geometry import Floats

_MILLIMETRES = 1000


def short_links(
    tail: Integers,
    head: Integers,
    metres: Floats,
    is_ridden: Mask,
    longest: float,
) -> Mask:
    """Tells which steps between nodes lie on a short walk from one ridden node to another.

    Every node belongs to the nearest ridden one. A step between the lands of two is a link, with
    the ways back from both of its ends.
    """
    from scipy.sparse.csgraph import dijkstra

    nodes, ends = np.unique(np.concatenate((tail, head)), return_inverse=True)
    tail, head = ends.reshape(2, -1)
    starts = np.flatnonzero(is_ridden[nodes])
    if not len(starts):
        return np.zeros(len(tail), np.bool_)
    length = np.maximum(metres * _MILLIMETRES, 1).astype(np.int64)
    limit = longest * _MILLIMETRES
    graph = adjacency(len(nodes), tail, head, length)
    distance, before, origin = dijkstra(
        graph, False, starts, return_predecessors=True, limit=limit, min_only=True
    )
    is_link = (origin[tail] != origin[head]) & (distance[tail] + length + distance[head] <= limit)
    on_walk = marked(len(nodes), tail[is_link], head[is_link])
    newest: Integers = np.flatnonzero(on_walk)
    while len(newest):
        newest = before[newest][before[newest] >= 0]
        newest = newest[~on_walk[newest]]
        on_walk[newest] = True
    leads_back = on_walk[tail] & (before[tail] == head) | on_walk[head] & (before[head] == tail)
    kept: Mask = is_link | leads_back
    return kept
