"""Checks that the hierarchy says what the boundary graph does."""

from collections.abc import Sequence

import numpy as np

from .._core import ffi, lib
from ..base.arrays import among
from ..base.limits import MAX_COST
from ..image.contents import Contents, listed
from .compiled_reference import Distances, OneWay


def hierarchy_fault(
    contents: Contents, sources: Sequence[int], distances: Sequence[Distances]
) -> str | None:
    """Unrolls every shortcut, and compares the boundary graph's distances from some vertices."""
    if "HIER" not in contents.container.sections:
        return None
    boundary = contents.vertices[contents.vertices["cell"] < 0]
    by_node, core, count = np.argsort(boundary["node"]), contents.opened.core, len(boundary)
    graphs = []
    for side, higher in enumerate(("head", "tail")):
        rows = listed(contents.image.source, "desktop_edge", lib.desktop_list_shortcuts, core, side)
        if not among(rows[higher], boundary["node"]).all():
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
    both = OneWay(2 * count, tail, head, weight)
    found = [both.search([source])[0][count:] - 1 for source in sources]
    if not np.array_equal(*np.minimum((found, distances), MAX_COST + 1)):
        return "distances in the hierarchy differ from those on the boundary graph"
    return None
