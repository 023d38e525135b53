"""S-Dijkstra on the whole graph, to measure a scope before any image exists."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ....network import Scope
from ...inner_loops import checked, ffi, lib, pointer
from .graph import Indices, LevelGraph


def search_sizes(graph: LevelGraph, scope: Scope, sources: Indices) -> tuple[Indices, Indices]:
    """Returns each forward search's unsaturated vertices, and its longest queue of them."""
    sizes = np.empty((len(sources), 2), np.int32)
    result = ffi.from_buffer("scope_search_size[]", sizes)
    checked(
        lib.scope_search_sizes(
            graph.native, *_constants(scope), pointer(sources), len(sources), result
        )
    )
    return sizes[:, 0], sizes[:, 1]


def route_costs(
    graph: LevelGraph, scope: Scope, sources: Indices, targets: Indices
) -> NDArray[np.int64]:
    """Returns the cost of each pair's route, or -1 where there is none."""
    costs = np.empty(len(sources), np.int64)
    pairs = pointer(sources), pointer(targets), len(sources)
    checked(lib.scope_route_costs(graph.native, *_constants(scope), *pairs, pointer(costs)))
    return costs


def _constants(scope: Scope) -> tuple[Any, Any]:
    return [level.nu for level in scope], [level.kappa for level in scope]
