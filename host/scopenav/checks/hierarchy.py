"""Checks that the hierarchy says what the boundary graph does."""

from collections.abc import Sequence

import numpy as np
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
        ends = boundary["handle"].searchsorted(np.stack((rows["tail"], rows["head"])))
        graphs.append((ends[0], ends[1], rows["weight"]))

    # A path climbs in one copy of the vertices, and pays 1 to descend in the other.
    (up, down), every = graphs, np.arange(count)
    tail, head, weight = (
        np.concatenate(columns).astype(np.int32)
        for columns in zip(
            up,
            (every, every + count, np.ones(count)),
            (down[0] + count, down[1] + count, down[2]),
            strict=True,
        )
    )
    both = adjacency(2 * count, tail, head, weight)
    edges = contents.boundary_edges(0)
    plain = adjacency(count, *(edges[name].astype(np.int32) for name in ("tail", "head", "weight")))
    found = dijkstra(both, indices=np.array(sources))[:, count:] - 1
    wanted = dijkstra(plain, indices=np.array(sources))
    if not np.array_equal(*np.minimum((found, wanted), MAX_COST + 1)):
        return "distances in the hierarchy differ from those on the boundary graph"
    return None
