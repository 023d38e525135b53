"""The arms of a network's junctions. Road r has the arm 2r at its start and 2r + 1 at its end."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ...base.arrays import Integers, Mask, batches, marked
from ...base.cores import side_by_side
from ...network import MICRODEGREES, Network, Roads
from ..components import components
from ..grid import METRES_PER_MICRODEGREE, short_way

SIGHT_M = 20
"""A traveller sees where an arm leads, not the kinks in its first few metres."""


@dataclass(frozen=True)
class Arms:
    junction_of_vertex: NDArray[np.int32]
    """The copies that turn restrictions make of a vertex share its junction."""
    of_edge: NDArray[np.int32]
    """The arm by which each edge leaves. It arrives by that number with the lowest bit flipped."""
    junction: NDArray[np.int32]
    """For each arm, like all that follow."""
    bearing: NDArray[np.int16]
    """In degrees clockwise from north."""
    leads_out: Mask

    @classmethod
    def of(cls, network: Network, roads: Roads) -> "Arms":
        of_edge = (2 * roads.edge_road + roads.edge_backward).astype(np.int32)
        vertex = np.zeros(2 * len(roads.flags), np.int32)
        ends = (of_edge, network.tail), (of_edge ^ 1, network.head)
        for arm, end in ends:
            vertex[arm] = end
        twins = [(vertex[arm[odd]], end[odd]) for arm, end in ends for odd in [vertex[arm] != end]]
        one, other = map(np.concatenate, zip(*twins, strict=True))
        junction = components(network.vertex_count, one, other, strong=False)
        bearing = np.empty(len(vertex), np.int16)

        def take_bearings(part: slice) -> None:
            bearing[part] = _bearings(network, roads, vertex, np.arange(part.start, part.stop))

        side_by_side(take_bearings, batches(len(vertex)))
        return cls(junction, of_edge, junction[vertex], bearing, marked(len(vertex), of_edge))

    @property
    def junction_count(self) -> int:
        return int(self.junction_of_vertex.max(initial=-1)) + 1

    def turn(self, one: Integers, other: Integers) -> NDArray[np.int16]:
        """Returns the degrees by which one turns, to either side, between two arms."""
        apart: NDArray[np.int16] = abs((self.bearing[one] - self.bearing[other]) % 360 - 180)
        return apart

    def connect(self, one: Integers, other: Integers) -> Mask:
        """Tells whether one-way streets let a traveller pass between two arms, either way."""
        out = self.leads_out
        connected: Mask = (out[one ^ 1] & out[other]) | (out[other ^ 1] & out[one])
        return connected


def _bearings(network: Network, roads: Roads, vertex: Integers, arms: Integers) -> Integers:
    lat, lon = network.lat[vertex[arms]], network.lon[vertex[arms]]
    # Rounding hides the last bits of the platform's cosine.
    cosine = np.round(np.cos(np.radians(lat / MICRODEGREES)) * 1024) / 1024
    low, high = roads.first_point[arms >> 1], roads.first_point[(arms >> 1) + 1]
    here, left_m = np.zeros(len(arms), np.complex128), np.full(len(arms), float(SIGHT_M))
    rows, passed = np.arange(len(arms)), 0
    while len(rows):
        is_bend = low[rows] + passed < high[rows]
        bend = np.where(arms[rows] & 1, high[rows] - 1 - passed, low[rows] + passed)[is_bend]
        far_end = vertex[arms[rows] ^ 1]
        next_lat, next_lon = network.lat[far_end], network.lon[far_end]
        next_lat[is_bend], next_lon[is_bend] = roads.point_lat[bend], roads.point_lon[bend]
        east = short_way(next_lon.astype(np.int64) - lon[rows])
        there = (next_lat - lat[rows] + 1j * east * cosine[rows]) * METRES_PER_MICRODEGREE
        step = there - here[rows]
        metres = np.sqrt(step.real**2 + step.imag**2)
        here[rows] += step * np.minimum(left_m[rows] / np.maximum(metres, 1e-9), 1)
        left_m[rows] -= metres
        rows, passed = rows[is_bend & (left_m[rows] > 0)], passed + 1
    return np.asarray(np.round(np.angle(here, deg=True)), np.int16)
