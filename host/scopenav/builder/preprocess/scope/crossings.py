"""The levels of the joins in crossings that are split for their turns."""

import numpy as np

from .graph import LevelGraph


def show_greater_roads(graph: LevelGraph) -> None:
    """Gives each join the highest level at its crossing.

    A search on the lesser road then still bears the handicap for the greater one. A proper level
    stays proper, since only joins that run both ways rise.
    """
    joins = graph.joins[graph.twin[graph.joins] >= 0]
    if not len(joins):
        return
    highest = np.zeros(graph.vertex_count, np.uint8)
    for end in graph.tail, graph.head:
        np.maximum.at(highest, end, graph.level)
    at_crossing = np.maximum(highest[graph.tail[joins]], highest[graph.head[joins]])
    graph.level[joins] = np.minimum(at_crossing, graph.ceiling[joins])
