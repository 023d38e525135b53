"""Coordinates as the image stores them: whole map units from the map's south-west corner."""

from dataclasses import dataclass
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from ..base.arrays import Integers, group_batches, offsets, ranges
from ..base.cores import side_by_side
from ..network import MICRODEGREES, Metric, Network, Roads
from .inner_loops import lib, pointer

METRES_PER_MICRODEGREE = 0.111195
SHAPE_TOLERANCE_M = 2.0
FULL_TURN = 360 * MICRODEGREES

# 16 microdegrees: the coarsest unit whose rounding stays within the tolerance.
_ROAD_UNIT_SHIFT = 4

_Eastward = TypeVar("_Eastward", int, NDArray[Any])


def short_way(east: _Eastward, turn: int = FULL_TURN) -> _Eastward:
    """Brings a longitude, or a difference of two, within half a turn of 0."""
    wrapped: _Eastward = (east + turn // 2) % turn - turn // 2
    return wrapped


@dataclass(frozen=True)
class Grid:
    unit_shift: int
    south: int
    west: int
    x: NDArray[np.uint32]
    """For each vertex, like `y`."""
    y: NDArray[np.uint32]
    first_bend: NDArray[np.int64]
    """Road r has the bends first_bend[r]:first_bend[r + 1]. Empty without shapes."""
    bend_x: NDArray[np.uint32]
    bend_y: NDArray[np.uint32]

    def eastward(self, difference: Integers) -> Integers:
        """Takes a difference of x the short way round the world."""
        return short_way(difference, FULL_TURN >> self.unit_shift)


def make_grid(network: Network, shapes: bool) -> Grid:
    """A graph that comes with its own weights also keeps its coordinates to the last digit."""
    shift = 0 if network.metric is Metric.GIVEN else _ROAD_UNIT_SHIFT
    lat, lon = _rounded(network.lat, shift), _rounded(network.lon, shift)
    first_bend, bend_lat, bend_lon = np.zeros(0, np.int64), lat[:0], lon[:0]
    if shapes and network.roads:
        first_bend, bend_lat, bend_lon = _thin_shapes(network, network.roads, shift)
    south = int(bend_lat.min(initial=lat.min()))
    west = int(bend_lon.min(initial=lon.min()))

    def units(values: NDArray[np.int32], origin: int) -> NDArray[np.uint32]:
        return ((values - origin) >> shift).astype(np.uint32)

    vertices = units(lon, west), units(lat, south)
    bends = units(bend_lon, west), units(bend_lat, south)
    return Grid(shift, south, west, *vertices, first_bend, *bends)


def _rounded(microdegrees: NDArray[np.int32], shift: int) -> NDArray[np.int32]:
    return ((microdegrees + (1 << shift >> 1)) >> shift << shift).astype(np.int32)


def _thin_shapes(
    network: Network, roads: Roads, shift: int
) -> tuple[NDArray[np.int64], NDArray[np.int32], NDArray[np.int32]]:
    count = len(roads.first_point) - 1
    start, end = np.zeros((2, count), np.int32)
    start[roads.edge_road] = np.where(roads.edge_backward, network.head, network.tail)
    end[roads.edge_road] = np.where(roads.edge_backward, network.tail, network.head)
    used = np.zeros(count, np.bool_)
    used[roads.edge_road] = True
    kept_counts = np.empty(count, np.int32)

    def thin(batch: slice) -> NDArray[np.int32]:
        first_point = roads.first_point[batch.start : batch.stop + 1]
        bends = np.diff(first_point) * used[batch]
        first = offsets(bends + 2)
        inner, source = ranges(first[:-1] + 1, bends), ranges(first_point[:-1], bends)
        lat, lon = np.empty((2, first[-1]), np.int32)
        for line, vertices, points in (
            (lat, network.lat, roads.point_lat),
            (lon, network.lon, roads.point_lon),
        ):
            line[first[:-1]], line[first[1:] - 1] = vertices[start[batch]], vertices[end[batch]]
            line[inner] = points[source]
        keep = _bends_to_keep(first, lat, lon, shift)
        kept_counts[batch] = np.diff(offsets(keep)[first])
        return _rounded(np.stack((lat[keep], lon[keep])), shift)

    kept = side_by_side(thin, (batch for batch, _ in group_batches(roads.first_point)))
    kept_lat, kept_lon = np.hstack((np.zeros((2, 0), np.int32), *kept))
    return offsets(kept_counts), kept_lat, kept_lon


def _bends_to_keep(
    first: NDArray[np.int64], lat: NDArray[np.int32], lon: NDArray[np.int32], shift: int
) -> NDArray[np.bool_]:
    # Rounded up, which errs on the safe side and hides the last bits of the platform's cosine.
    cosine = np.ceil(np.cos(np.radians(lat[first[:-1]] / MICRODEGREES)) * 1024) / 1024
    keep = np.zeros(first[-1], np.bool_)
    # The margin covers the input's own rounding to microdegrees.
    tolerance = SHAPE_TOLERANCE_M / METRES_PER_MICRODEGREE - 0.75
    arrays = first, cosine, lat, lon, _rounded(lat, shift), _rounded(lon, shift)
    lib.shapes_thin(len(first) - 1, *map(pointer, arrays), tolerance, pointer(keep))
    return keep
