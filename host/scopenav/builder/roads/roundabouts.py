"""Moves the counts of roundabouts' exits from the steps of a map's lines onto its roads."""

import numpy as np

from ...base.arrays import Integers, distinct, marked
from ...network import AGAINST_TRAFFIC, Roundabouts
from .lines import Lines, RoadMap


def roundabouts_of(lines: Lines, roads: RoadMap) -> Roundabouts:
    passed, ranks, mini_arms = lines.exits
    wanted = marked(len(lines.lat), passed[:, :2], ranks[:, :2])[lines.node]
    points = np.flatnonzero(wanted[:-1] & wanted[1:] & (roads.arc_from_point[:-1] >= 0))
    del wanted
    ends = np.stack((lines.node[points], lines.node[points + 1]), axis=1)
    start, end = ends.ravel(), ends[:, ::-1].ravel()
    arc = (roads.arc_from_point[points, None] ^ np.array([0, 1], np.int32)).ravel()

    on_ring, on_arm = _look_up(passed, start, end), _look_up(ranks, start, end)
    is_ring = on_ring >= 0
    is_arm = ~is_ring & (on_arm >= 0) & (roads.vertex_node[roads.arc_tail[arc]] == start)
    arcs = distinct(arc[is_ring | is_arm])
    notes = np.zeros(len(arcs), np.uint8)
    notes[arcs.searchsorted(arc[is_arm])] = on_arm[is_arm]
    place = arcs.searchsorted(arc[is_ring])
    is_against, exits = np.divmod(on_ring[is_ring], AGAINST_TRAFFIC)
    sums = np.minimum(np.bincount(place, exits, len(arcs)), AGAINST_TRAFFIC - 1)
    notes[place] = sums[place] + AGAINST_TRAFFIC * marked(len(arcs), place[is_against > 0])[place]

    node, bearing, counted = mini_arms.T
    vertex: Integers = roads.vertex_node[:-1].searchsorted(node)
    is_vertex = roads.vertex_node[vertex] == node
    return Roundabouts(arcs, notes, vertex[is_vertex], bearing[is_vertex], counted[is_vertex] != 0)


def _look_up(table: Integers, start: Integers, end: Integers) -> Integers:
    """Returns the last column of each step's row, or -1."""
    keys = np.append(table[:, 0].astype(np.int64) << 32 | table[:, 1], -1)
    order, wanted = np.argsort(keys), start.astype(np.int64) << 32 | end
    row = order[keys[order][:-1].searchsorted(wanted)]
    return np.where(keys[row] == wanted, np.append(table[:, 2], np.int32(-1))[row], np.int32(-1))
