"""Proper scope: in each strongly connected component, the edges of level i and above are
strongly connected too, for every i. That is what gives every pair of its vertices a route."""

import numpy as np
from numpy.typing import NDArray

from ...inner_loops import checked, lib, pointer
from .graph import Indices, LevelGraph, Mask, indices

SCRAP_EDGES = 32
"""A stray piece of a level with this many edges is joined, however far away it lies."""
SCRAP_SEARCH = 500
"""The vertices to search for a connection before a smaller piece is given up."""


def lower_ceilings(graph: LevelGraph) -> Indices:
    """Caps the edges that no promotion could connect to their level, and returns the components.

    Those are the edges between components and those that lie behind locked ones.
    """
    component = graph.components(np.ones(graph.edge_count, np.bool_))
    # A higher level there would lure a search into a dead end, and saturate it.
    graph.ceiling[component[graph.tail] != component[graph.head]] = 0
    core = None
    for level in range(graph.top, 0, -1):
        if core is not None and not (graph.ceiling == level).any():
            continue
        allowed = graph.ceiling >= level
        part = graph.components(allowed)
        size = np.bincount(part, minlength=graph.vertex_count).astype(np.float64)
        if core is not None:
            size[part[core]] = np.inf
        best = _best_parts(component, part, size)[part]
        # Capped edges may still belong to the core of a lower level.
        within = best[graph.tail] & best[graph.head]
        graph.ceiling[allowed & ~within] = level - 1
        core = graph.ends_of(allowed & within)
    np.minimum(graph.level, graph.ceiling, out=graph.level)
    return component


def make_proper(graph: LevelGraph, component: Indices, level: int) -> None:
    """Joins the pieces of a level to its main one, and demotes the scraps by one level.

    The levels above must be proper already.
    """
    on_level = graph.level >= level
    piece = graph.components(on_level)
    tail_piece = piece[graph.tail[on_level]]
    inner = tail_piece == piece[graph.head[on_level]]
    # Half, since most roads are counted in both directions.
    weight = np.bincount(tail_piece, graph.weight[on_level] * inner, graph.vertex_count) / 2
    merit = np.bincount(tail_piece, 1 + inner, graph.vertex_count).astype(np.float64)
    merit[piece[graph.tail[graph.level > level]]] = np.inf
    del tail_piece, inner
    joined = _best_parts(component, piece, merit)
    del merit

    stray = _stray_edges(graph, on_level, joined[piece])
    if not stray.any():
        return
    # One-way roads make a piece of each vertex, so size is judged without regard to direction.
    cluster = graph.components(stray, strong=False)
    starts = indices(graph.ends_of(stray))
    size = np.bincount(cluster[graph.tail[stray]], minlength=graph.vertex_count)[cluster[starts]]
    del cluster, stray
    order = np.argsort(-size, kind="stable")
    starts, is_scrap = starts[order], size[order] < SCRAP_EDGES
    join(graph, level, piece, weight, joined, starts[~is_scrap])
    join(graph, level, piece, weight, joined, starts[is_scrap], SCRAP_SEARCH)
    graph.level[_stray_edges(graph, on_level, joined[piece])] = level - 1


def join(
    graph: LevelGraph,
    level: int,
    piece: Indices,
    piece_weight: NDArray[np.floating],
    joined: Mask,
    starts: Indices,
    scrap_search: int = 0,
) -> None:
    """Promotes roads from each start to a joined piece and back, and updates `joined`."""
    arrays = map(pointer, (piece, piece_weight, joined, starts))
    checked(lib.scope_join(graph.native, level, *arrays, len(starts), scrap_search))


def join_vertices(graph: LevelGraph, level: int, joined: Mask, starts: Indices) -> None:
    """Like `join`, where each vertex is a piece of its own."""
    each_alone = np.arange(graph.vertex_count, dtype=np.int32)
    join(graph, level, each_alone, np.zeros(graph.vertex_count), joined, starts)


def _stray_edges(graph: LevelGraph, on_level: Mask, is_joined: Mask) -> Mask:
    return on_level & ~(is_joined[graph.tail] & is_joined[graph.head])


def _best_parts(component: Indices, part: Indices, merit: NDArray[np.float64]) -> Mask:
    """Marks the one part of greatest merit in each component."""
    count = len(component)
    best = np.zeros(count)
    np.maximum.at(best, component, merit[part])
    winners = merit[part] == best[component]
    chosen = np.full(count, -1, np.int32)
    np.maximum.at(chosen, component[winners], part[winners])
    marks = np.zeros(count, np.bool_)
    marks[chosen[chosen >= 0]] = True
    return marks


def demote_dead_ends(graph: LevelGraph) -> None:
    """Gives level 0 to small trees of bounded roads, which only a route that ends there enters."""
    graph.level[dead_ends(graph)] = 0


def through_edges(graph: LevelGraph) -> Mask:
    """Those that a route may pass on its way: no private road, and no dead end of level 0."""
    through: Mask = (graph.ceiling > 0) & ~(dead_ends(graph) & (graph.level == 0))
    return through


def dead_ends(graph: LevelGraph) -> Mask:
    marks = np.empty(graph.edge_count, np.bool_)
    checked(lib.scope_mark_dead_ends(graph.native, SCRAP_EDGES, pointer(marks)))
    return marks
