"""Splits a junction into two vertices, with a *join* between them: a road of no length."""

from dataclasses import replace
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from ...base.arrays import Integers, Mask, marked
from ...network import Network, RoadClass, RoadFlag, Roads
from .arms import Arms

_Scalar = TypeVar("_Scalar", bound=np.generic)


def split_junctions(
    network: Network, roads: Roads, arms: Arms, is_apart: Mask
) -> tuple[Network, Integers]:
    """Moves some arms to new vertices. The joins are the last roads, and weigh 1.

    Also returns the vertex at which each join starts. Each copy of a junction is split alike, so
    the same walks are legal as before.
    """
    assert network.level is not None and network.locked is not None
    count = network.vertex_count
    sides = is_apart[arms.of_edge], is_apart[arms.of_edge ^ 1]
    ends = network.tail, network.head

    def touched(side: bool) -> Mask:
        return marked(count, *(end[own == side] for end, own in zip(ends, sides, strict=True)))

    old = np.flatnonzero(touched(True) & touched(False))
    twin = np.arange(count, dtype=np.int32)
    twin[old] = new = count + np.arange(len(old), dtype=np.int32)
    tail = np.where(sides[0], twin[network.tail], network.tail)
    head = np.where(sides[1], twin[network.head], network.head)

    def lesser_side(of_edge: NDArray[np.uint8]) -> NDArray[np.uint8]:
        """The lower of the highest values at a join's two ends."""
        highest = np.zeros(count + len(old), np.uint8)
        for end in tail, head:
            np.maximum.at(highest, end, of_edge)
        return np.minimum(highest[old], highest[new])

    # A join runs only where a walk can use it. Guidance knows a copy by its one-way roads.
    is_left, is_entered = (marked(count + len(old), end) for end in (tail, head))
    starts: Integers = np.concatenate((old, new))
    finishes: Integers = np.concatenate((new, old))
    runs = is_entered[starts] & is_left[finishes]
    runs[: len(old)] |= ~runs[len(old) :]

    def of_edges(values: NDArray[_Scalar], added: NDArray[np.generic] | float) -> NDArray[_Scalar]:
        return _extended(values, np.tile(np.broadcast_to(added, len(old)), 2)[runs])

    def of_joins(values: NDArray[_Scalar], added: NDArray[np.generic] | int) -> NDArray[_Scalar]:
        return _extended(values, np.broadcast_to(added, len(old)))

    is_above_ground = roads.flags[roads.edge_road] & RoadFlag.TUNNEL == 0
    in_tunnel = lesser_side(is_above_ground.view(np.uint8)) == 0
    joined = replace(
        roads,
        first_point=of_joins(roads.first_point, roads.first_point[-1]),
        flags=of_joins(roads.flags, np.where(in_tunnel, RoadFlag.TUNNEL, 0) | RoadFlag.JOIN),
        name=of_joins(roads.name, 0),
        edge_road=of_edges(roads.edge_road, len(roads.flags) + np.arange(len(old))),
        edge_backward=_extended(roads.edge_backward, np.repeat([False, True], len(old))[runs]),
        edge_speed=of_edges(roads.edge_speed, roads.edge_speed.max()),
        edge_penalty=of_edges(roads.edge_penalty, 1),
        road_class=of_joins(roads.classes(), RoadClass.STREET),
        wait=None if roads.wait is None else of_joins(roads.wait, 0),
    )
    if roads.vertex_circling is not None:
        joined = replace(joined, vertex_circling=of_joins(roads.vertex_circling, 0))
    heights = network.heights
    split = replace(
        network,
        lat=of_joins(network.lat, network.lat[old]),
        lon=of_joins(network.lon, network.lon[old]),
        tail=_extended(tail, starts[runs]),
        head=_extended(head, finishes[runs]),
        weight=of_edges(network.weight, 1),
        level=of_edges(network.level, lesser_side(network.level)),
        locked=of_edges(network.locked, False),
        roads=joined,
        heights=heights
        and heights._replace(of_vertex=of_joins(heights.of_vertex, heights.of_vertex[old])),
    )
    return split, old


def _extended(values: NDArray[_Scalar], added: NDArray[np.generic]) -> NDArray[_Scalar]:
    return np.concatenate((values, added.astype(values.dtype)))
