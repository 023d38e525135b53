"""Answers questions about the surroundings of single arcs, for the rules on turns and links."""

import cmath
import math

import numpy as np

from ...base.arrays import Integers
from ...network import MICRODEGREES, RoadFlag
from ...profiles.rules import Travel
from ..geometry import EARTH_RADIUS_M
from ..grouping import grouped
from .lines import CLOSED, RoadMap

Walk = tuple[int, ...]
"""Arcs, each of which starts where the one before ends."""

_METRES_PER_MICRODEGREE = math.radians(EARTH_RADIUS_M) / MICRODEGREES
_HALF_TURN = 180 * MICRODEGREES
# A driver sees where an arm leads, not the kinks in its first few metres.
_SIGHT_M = 10
_MOST_REMEMBERED = 1 << 16


def scalars(array: Integers | np.ndarray) -> memoryview:
    """Gives single items several times as fast as numpy does."""
    return np.ascontiguousarray(array).data


def angle_between(one: complex, other: complex) -> float:
    """Returns the degrees between two directions, from 0 to 180."""
    return abs(math.degrees(cmath.phase(one * other.conjugate())))


class Junctions:
    """Directions and offsets are complex numbers: metres to the east, and to the north."""

    def __init__(self, roads: RoadMap) -> None:
        self.roads = roads
        self._tail, self._travel = scalars(roads.arc_tail), scalars(roads.arc_travel)
        self._length, self._flags = scalars(roads.length), scalars(roads.flags)
        self._lat, self._lon = scalars(roads.lat), scalars(roads.lon)
        self._first_bend = scalars(roads.first_point)
        self._bend_lat, self._bend_lon = scalars(roads.point_lat), scalars(roads.point_lon)
        self._first, self._by_tail = map(scalars, grouped(roads.arc_tail, len(roads.lat)))
        self._directions: dict[tuple[int, float], complex] = {}

    def head(self, arc: int) -> int:
        return self._tail[arc ^ 1]

    def arms(self, arc: int) -> list[int]:
        """Returns the arcs that leave the head of an arc, open or not, its own opposite too."""
        vertex = self._tail[arc ^ 1]
        return self._by_tail[self._first[vertex] : self._first[vertex + 1]].tolist()

    def exits(self, arc: int) -> list[int]:
        return [after for after in self.arms(arc) if self._travel[after] != CLOSED]

    def entries(self, arc: int) -> list[int]:
        """Returns the open arcs that lead to the tail of an arc."""
        return [arm ^ 1 for arm in self.arms(arc ^ 1) if self._travel[arm ^ 1] != CLOSED]

    def is_open(self, arc: int) -> bool:
        return self._travel[arc] != CLOSED

    def travel(self, arc: int) -> Travel:
        return self.roads.travels[self._travel[arc]]

    def length(self, arc: int) -> float:
        return self._length[arc >> 1]

    def has(self, arc: int, flags: RoadFlag) -> bool:
        """Whether an arc has any of the flags."""
        return bool(self._flags[arc >> 1] & int(flags))

    def gap(self, vertex: int, other: int) -> float:
        """Returns the metres between two vertices that lie near each other."""
        return abs(self._offset(vertex, self._lat[other], self._lon[other]))

    def direction(self, arc: int, sight_m: float = _SIGHT_M) -> complex:
        """Returns the offset from the tail of an arc to the point so far along it."""
        known = self._directions.get((arc, sight_m))
        if known is None:
            if len(self._directions) > _MOST_REMEMBERED:
                self._directions.clear()
            known = self._directions[arc, sight_m] = self._point_along(arc, sight_m)
        return known

    def turn(self, arc: int, after: int) -> float:
        """Returns by how many degrees a driver turns from one arc into the next, to either side."""
        return angle_between(-self.direction(arc ^ 1), self.direction(after))

    def bend(self, arc: int) -> float:
        """Returns by how many degrees the direction changes between the ends of an arc."""
        return angle_between(self.direction(arc), -self.direction(arc ^ 1))

    def _point_along(self, arc: int, left_m: float) -> complex:
        tail, head = self._tail[arc], self._tail[arc ^ 1]
        bends = range(self._first_bend[arc >> 1], self._first_bend[(arc >> 1) + 1])
        here = 0j
        for bend in (*(reversed(bends) if arc & 1 else bends), None):
            if bend is None:
                there = self._offset(tail, self._lat[head], self._lon[head])
            else:
                there = self._offset(tail, self._bend_lat[bend], self._bend_lon[bend])
            step = abs(there - here)
            if step > left_m:
                return here + (there - here) * left_m / step
            here, left_m = there, left_m - step
        return here

    def _offset(self, vertex: int, lat: int, lon: int) -> complex:
        east = (lon - self._lon[vertex] + _HALF_TURN) % (2 * _HALF_TURN) - _HALF_TURN
        squeeze = math.cos(math.radians(lat / MICRODEGREES))
        return complex(east * squeeze, lat - self._lat[vertex]) * _METRES_PER_MICRODEGREE
