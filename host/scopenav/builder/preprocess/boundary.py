"""The boundary graph: distances on `inf` roads between the vertices that cells share."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...base.limits import MAX_COST
from ...network import Network
from ..inner_loops import checked, ffi, lib, pointer
from ._searches import Arcs, in_runs, unbounded_edges
from .cells import Cells
from .reach import bound_reach

# How many vertices a search scans for a path that makes an edge needless. Only a very long edge,
# like a ferry's, takes that many, and keeping it does no harm.
_PATIENCE = 2000
_SOURCES_PER_RUN = 512


@dataclass(frozen=True)
class BoundaryGraph:
    """Its edges are sorted by tail, then head, and hold no loops or parallels."""

    vertices: NDArray[np.int32]
    """The network's vertices that lie in several cells and touch an `inf` edge, ascending."""
    tail: NDArray[np.int32]
    """A vertex of the network, like `head`."""
    head: NDArray[np.int32]
    weight: NDArray[np.int32]
    first_step: NDArray[np.int64]
    """Edge e stands for the network's edges steps[first_step[e]:first_step[e + 1]]: a shortest
    `inf` path that passes through no boundary vertex, and so stays in one cell."""
    steps: NDArray[np.int32]
    reach: NDArray[np.uint32]
    """For each of `vertices`, an upper bound on its reach in this graph, or reach.UNKNOWN."""
    overflowed: bool
    """Whether an edge was left out because its weight is above MAX_COST."""


def build_boundary_graph(network: Network, cells: Cells, *, jobs: int) -> BoundaryGraph:
    """Keeps only the edges that no path through other boundary vertices matches or beats."""
    unbounded = np.flatnonzero(unbounded_edges(network))
    ends = network.tail[unbounded], network.head[unbounded]
    is_boundary = np.zeros(network.vertex_count, np.bool_)
    is_boundary[ends[0]] = is_boundary[ends[1]] = True
    is_boundary &= _is_shared(network, cells)
    vertices = np.flatnonzero(is_boundary).astype(np.int32)
    roads = Arcs(network.vertex_count, *ends, network.weight[unbounded])

    # First within cells, then on that far smaller graph, across them.
    tail, head, weight = _find_edges(roads, is_boundary, 0, jobs)
    in_cells = Arcs(len(vertices), vertices.searchsorted(tail), vertices.searchsorted(head), weight)
    tail, head, weight = _find_edges(in_cells, np.ones(len(vertices), np.bool_), _PATIENCE, jobs)

    order = np.lexsort((head, tail))
    kept = order[weight[order] <= MAX_COST]
    tail, head, weight = tail[kept], head[kept], weight[kept]
    first_step, arcs = _trace_edges(roads, is_boundary, vertices[tail], vertices[head], jobs)
    return BoundaryGraph(
        vertices=vertices,
        tail=vertices[tail],
        head=vertices[head],
        weight=weight.astype(np.int32),
        first_step=first_step,
        steps=unbounded[roads.order].astype(np.int32)[arcs],
        reach=bound_reach(len(vertices), tail, head, weight, jobs=jobs),
        overflowed=len(kept) < len(order),
    )


def _is_shared(network: Network, cells: Cells) -> NDArray[np.bool_]:
    some_cell = np.empty(network.vertex_count, np.int32)
    some_cell[network.tail] = some_cell[network.head] = cells.edge_cell
    shared = np.zeros(network.vertex_count, np.bool_)
    for end in network.tail, network.head:
        shared[end[some_cell[end] != cells.edge_cell]] = True
    return shared


def _find_edges(
    graph: Arcs, is_boundary: NDArray[np.bool_], patience: int, jobs: int
) -> NDArray[np.int64]:
    """Returns three rows: tails, heads and weights."""
    sources = np.flatnonzero(is_boundary).astype(np.int32)

    def find(run: slice) -> NDArray[np.int64]:
        own = sources[run]
        arguments = graph.struct, pointer(is_boundary), pointer(own), len(own), patience
        return _listed(lib.boundary_find_edges, *arguments)

    return (
        np.concatenate(in_runs("Boundary edges", find, len(sources), jobs, _SOURCES_PER_RUN))
        .reshape(-1, 3)
        .T
    )


def _trace_edges(
    graph: Arcs,
    is_boundary: NDArray[np.bool_],
    tail: NDArray[np.int32],
    head: NDArray[np.int32],
    jobs: int,
) -> tuple[NDArray[np.int64], NDArray[np.int32]]:
    first_step = np.zeros(len(tail) + 1, np.int64)

    def trace(run: slice) -> NDArray[np.int32]:
        lengths = first_step[1:][run]
        edges = pointer(tail[run]), pointer(head[run]), len(lengths), pointer(lengths)
        arcs = _listed(lib.boundary_trace_edges, graph.struct, pointer(is_boundary), *edges)
        return arcs.astype(np.int32)

    arcs = np.concatenate(in_runs("Their paths", trace, len(tail), jobs, 4 * _SOURCES_PER_RUN))
    return first_step.cumsum(), arcs


def _listed(function: Callable[..., int], *arguments: Any) -> NDArray[np.int64]:
    """Calls a C function whose last argument is the list that it fills."""
    items = ffi.new("boundary_list *")
    try:
        checked(function(*arguments, items))
        return np.frombuffer(ffi.buffer(items.items, 8 * items.count), np.int64).copy()
    finally:
        lib.boundary_release(items)
