"""The exits of roundabouts, wherever the roads that the image holds would give a wrong count."""

import numpy as np

from ...base.arrays import Integers, Mask, among, marked
from ...image.parameters import Parameters
from ...network import Network, RoadFlag, Roads, Roundabouts
from .rows import Field
from .sign_sections import handle_bits, vertex_table

_LAST_EXIT = 0x11
_DEGREES_IN_A_STEP = 4

_Rows = tuple[Integers, Integers, Mask, Integers]
"""The tail, the head, whether the edge leaves the ring, and the note."""


def write_rings(network: Network, handle: Integers, parameters: Parameters) -> bytes:
    roads = network.roads
    if roads is None or roads.roundabouts is None:
        return b""
    flags = roads.flags[roads.edge_road]
    is_ring, is_minor = flags & RoadFlag.ROUNDABOUT != 0, flags & RoadFlag.MINOR != 0
    plain_exits = np.bincount(network.tail[~is_ring & ~is_minor], minlength=network.vertex_count)
    rings = _ring_rows(network, roads, roads.roundabouts, is_ring, is_minor, plain_exits)
    minis = _mini_rows(network, roads, roads.roundabouts, is_minor, plain_exits)
    tail: Integers = np.concatenate((rings[0], minis[0]))
    head: Integers = np.concatenate((rings[1], minis[1]))
    is_exit, note = np.concatenate((rings[2], minis[2])), np.concatenate((rings[3], minis[3]))
    order = np.argsort(handle[tail], kind="stable")
    fields = [
        Field(is_exit[order], 1),
        Field(handle[head[order]], handle_bits(parameters)),
        Field(note[order], 8),
    ]
    return vertex_table(handle[tail[order]], fields, parameters)


def _ring_rows(
    network: Network,
    roads: Roads,
    roundabouts: Roundabouts,
    is_ring: Mask,
    is_minor: Mask,
    plain_exits: Integers,
) -> _Rows:
    on_ring = marked(network.vertex_count, network.head[is_ring])
    edges = np.flatnonzero(is_ring | on_ring[network.tail])
    arc = 2 * roads.edge_road[edges] + roads.edge_backward[edges]
    arcs, notes = np.append(roundabouts.arc, -1), np.append(roundabouts.note, np.uint8(0))
    place = roundabouts.arc.searchsorted(arc)
    note = np.where(arcs[place] == arc, notes[place], 0)

    # By itself, the core counts the exits that are not minor, and cannot order those of a vertex.
    heads = network.head[edges]
    is_unsure = (plain_exits[heads] > 1) | _has_copies(network, heads)
    is_odd = np.where(
        is_ring[edges],
        (note != plain_exits[heads]) | is_unsure,
        note != np.where(is_minor[edges], 0, _LAST_EXIT),
    )
    # Once an exit has a row, so must the way to it, or the two would not add up.
    is_odd |= is_ring[edges] & among(heads, network.tail[edges[is_odd & ~is_ring[edges]]])
    return network.tail[edges[is_odd]], heads[is_odd], ~is_ring[edges[is_odd]], note[is_odd]


def _has_copies(network: Network, vertices: Integers) -> Mask:
    distinct, index = np.unique(vertices, return_inverse=True)
    place = network.lat[distinct].astype(np.int64) << 32 | network.lon[distinct].view(np.uint32)
    _, which, counts = np.unique(place, return_inverse=True, return_counts=True)
    shared: Mask = counts[which][index] > 1
    return shared


def _mini_rows(
    network: Network, roads: Roads, roundabouts: Roundabouts, is_minor: Mask, plain_exits: Integers
) -> _Rows:
    """A mini-roundabout lists all its arms, in the order in which traffic circles."""
    vertex, bearing, counts = (
        roundabouts.mini_vertex,
        roundabouts.mini_bearing,
        roundabouts.mini_counts,
    )
    assert roads.vertex_circling is not None
    sense = roads.vertex_circling[vertex]
    is_odd = np.bincount(vertex[counts], minlength=network.vertex_count) != plain_exits
    is_odd[network.tail[is_minor]] = True
    order = np.flatnonzero(is_odd[vertex] & (sense != 0))
    order = order[np.argsort((bearing * sense)[order], kind="stable")]
    note = bearing[order] // _DEGREES_IN_A_STEP << 1 | counts[order]
    return vertex[order], vertex[order], np.zeros(len(order), np.bool_), note
