"""Checks that the hierarchy says what the boundary graph does."""

from collections.abc import Sequence

import numpy as np
from scipy.sparse import block_array, eye_array
from scipy.sparse.csgraph import dijkstra

from .._core import ffi, lib
from ..base.arrays import adjacency
from ..base.limits import MAX_COST
from ..image.contents import Contents, listed


def hierarchy_fault(contents: Contents, sources: Sequence[int]) -> str | None:
    """Compares distances from some boundary vertices, and unrolls every shortcut."""
    if "HIER" not in contents.container.sections:
        return None
    boundary = contents.vertices[contents.vertices["cell"] < 0]
    by_node, core, count = np.argsort(boundary["node"]), contents.opened.core, len(boundary)
    graphs = []
    for side, higher in enumerate(("head", "tail")):
        rows = listed(contents.image.source, "desktop_edge", lib.desktop_list_shortcuts, core, side)
        if not np.isin(rows[higher], boundary["node"]).all():
            return "a shortcut leads to a node that no vertex has"
        places = by_node[boundary["node"][by_node].searchsorted(rows[higher])]
        rows[higher] = boundary["handle"][places]
        rows = rows[rows["weight"] <= MAX_COST]
        if lib.desktop_check_shortcuts(
            core, side, ffi.from_buffer("desktop_edge[]", rows), len(rows)
        ):
            return "a shortcut does not unroll into roads of its weight"
        tail, head = (boundary["handle"].searchsorted(rows[end]) for end in ("tail", "head"))
        graphs.append(adjacency(count, tail, head, rows["weight"].astype(np.int32)))

    # A path climbs in one copy of the vertices, and pays 1 to descend in the other.
    both = block_array([[graphs[0], eye_array(count)], [None, graphs[1]]], format="csr")
    edges = contents.boundary_edges(0)
    plain = adjacency(count, *(edges[name].astype(np.int32) for name in ("tail", "head", "weight")))
    found, wanted = dijkstra(both, indices=sources)[:, count:] - 1, dijkstra(plain, indices=sources)
    if not np.array_equal(*np.minimum((found, wanted), MAX_COST + 1)):
        return "distances in the hierarchy differ from those on the boundary graph"
    return None
