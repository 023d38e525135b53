"""Puts a map's signs and mini-roundabouts where guidance looks for them: at junctions."""

import numpy as np
from numpy.typing import NDArray

from ...base.arrays import Integers, marked
from ...network import RoadFlag
from .lines import CLOSED, Lines, RoadMap

_MOST_ROADS_BEFORE_A_SIGN = 8


def arc_signs(lines: Lines, roads: RoadMap) -> tuple[Integers, Integers, Integers]:
    """Returns the arcs that leave a junction with a sign, their exits and their destinations.

    The last two are indices into the names of `lines`, or -1.
    """
    signs = lines.signs
    is_ramp = roads.flags.repeat(2) & RoadFlag.RAMP != 0
    exit_name, destination = np.full((2, len(is_ramp)), -1, np.int32)

    # From the weakest evidence to the strongest: the junction's node, a way, the road's first way.
    node, arc, _ = roads.arcs_from(lines, signs.node)
    leaves = is_ramp[arc] & (roads.vertex_node[roads.arc_tail[arc]] == node)
    place, arc = np.searchsorted(signs.node, node[leaves]), arc[leaves]
    node_signs = arc, signs.node_exit[place], signs.node_destination[place]

    first, last = lines.first_point[signs.line], lines.first_point[signs.line + 1] - 1
    arc = roads.arc_from_point[np.where(signs.is_backward, np.maximum(last - 1, first), first)]
    arc = arc ^ signs.is_backward
    start = lines.node[np.where(signs.is_backward, last, first)]
    order = np.flatnonzero(arc >= 0)
    is_first = roads.vertex_node[roads.arc_tail[arc[order]]] == start[order]
    order = order[np.argsort(is_first, kind="stable")]
    for column, names in (exit_name, signs.line_exit), (destination, signs.line_destination):
        given = order[names[order] >= 0][::-1]
        arcs, strongest = np.unique(arc[given], return_index=True)
        column[arcs] = names[given[strongest]]

    degree = np.minimum(np.bincount(roads.arc_tail), 3).astype(np.uint8)
    for column, names in zip((exit_name, destination), node_signs[1:], strict=True):
        _carry_back(column, roads, is_ramp & (degree[roads.arc_tail] == 2))
        arc = node_signs[0]
        column[arc] = np.where(column[arc] < 0, names, column[arc])
    is_signed = (np.maximum(exit_name, destination) >= 0) & (roads.arc_travel != CLOSED)
    arcs = np.flatnonzero(is_signed & (degree[roads.arc_tail] >= 3))
    return arcs, exit_name[arcs], destination[arcs]


def _carry_back(names: Integers, roads: RoadMap, continues: NDArray[np.bool_]) -> None:
    """Where a ramp is tagged only part of the way along, its start takes the sign."""
    arcs = np.flatnonzero(continues & (names >= 0))
    if not len(arcs):
        return
    # The two arcs that leave a plain vertex add up to this.
    both = np.zeros(len(roads.lat), np.int64)
    at_plain = np.flatnonzero(marked(len(both), roads.arc_tail[continues])[roads.arc_tail])
    np.add.at(both, roads.arc_tail[at_plain], at_plain)
    for _ in range(_MOST_ROADS_BEFORE_A_SIGN):
        before = (both[roads.arc_tail[arcs]] - arcs) ^ 1
        takes = (names[before] < 0) & (roads.flags[before >> 1] & RoadFlag.RAMP != 0)
        names[before[takes]] = names[arcs[takes]]
        arcs = before[takes & continues[before]]


def mini_roundabouts(lines: Lines, roads: RoadMap, keeps_left: bool) -> NDArray[np.int8]:
    """Returns for each vertex 1 if traffic circles it clockwise, -1 anticlockwise, or 0."""
    signs = lines.signs
    sense = np.zeros(len(roads.lat), np.int8)
    if len(signs.mini_node):
        place = np.searchsorted(signs.mini_node, roads.vertex_node).clip(
            max=len(signs.mini_node) - 1
        )
        is_mini = (signs.mini_node[place] == roads.vertex_node) & (np.bincount(roads.arc_tail) >= 3)
        tagged = signs.mini_sense[place[is_mini]]
        sense[is_mini] = np.where(tagged, tagged, 1 if keeps_left else -1)
    return sense
