"""Moves the counts of roundabouts' exits from the steps of a map's lines onto its roads."""

import numpy as np

from ...base.arrays import Integers, marked
from ...network import AGAINST_TRAFFIC, Roundabouts
from .lines import Lines, RoadMap


def roundabouts_of(lines: Lines, roads: RoadMap) -> Roundabouts:
    counts = lines.exits
    wanted = marked(len(lines.lat), np.array(list(counts.nodes()), np.int64))[lines.node]
    points = np.flatnonzero(wanted[:-1] & wanted[1:] & (roads.arc_from_point[:-1] >= 0))
    notes: dict[int, int] = {}
    steps = (column.tolist() for column in (lines.node[points], lines.node[points + 1]))
    for start, end, along in zip(*steps, roads.arc_from_point[points].tolist(), strict=True):
        for step, arc in ((start, end), along), ((end, start), along ^ 1):
            if step in counts.passed:
                passed = notes.get(arc, 0) % AGAINST_TRAFFIC + counts.passed[step]
                is_against = step in counts.against
                notes[arc] = min(passed, AGAINST_TRAFFIC - 1) + AGAINST_TRAFFIC * is_against
            elif step in counts.ranks and roads.vertex_node[roads.arc_tail[arc]] == step[0]:
                with_traffic, against = counts.ranks[step]
                notes[arc] = with_traffic | against << 4
    arcs = np.array(sorted(notes), np.int32)

    node, bearing, counted = np.array(counts.mini_arms, np.int32).reshape(-1, 3).T
    vertex: Integers = roads.vertex_node[:-1].searchsorted(node)
    is_vertex = roads.vertex_node[vertex] == node
    return Roundabouts(
        arcs,
        np.array([notes[arc] for arc in arcs.tolist()], np.uint8),
        vertex[is_vertex],
        bearing[is_vertex],
        counted[is_vertex] != 0,
    )
