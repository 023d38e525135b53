"""A flat sheet in metres, on which longitude 180 is a line like any other."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import shapely

from ...base.arrays import Integers, offsets
from ...network import MICRODEGREES, Network
from ..geometry import Box, Floats
from ..grid import METRES_PER_MICRODEGREE
from .shapes import Shape, Shapes, lines_through
from .source import Way

METRES_PER_DEGREE = METRES_PER_MICRODEGREE * MICRODEGREES
_LEAST_COSINE = 0.01


class Plane(NamedTuple):
    middle: int
    """The longitude at which x is 0, in degrees."""
    cosine: float
    """Of the map's latitude nearest the equator, so that no length comes out too short."""

    @classmethod
    def under(cls, network: Network) -> "Plane":
        # The sheet is cut open in the widest span of longitudes that has no road.
        used = np.unique(network.lon // MICRODEGREES)
        gaps = np.diff(used, append=used[0] + 360)
        opposite = int(used[gaps.argmax()]) + (int(gaps.max()) + 1) // 2
        nearest = np.clip(0, network.lat.min(), network.lat.max()) / MICRODEGREES
        # Rounded, since the last digits of a cosine differ between CPUs.
        cosine = round(float(np.cos(np.radians(nearest))), 4)
        return cls(opposite % 360 - 180, max(cosine, _LEAST_COSINE))

    @property
    def turn(self) -> float:
        """The length of x once round the earth."""
        return 360 * METRES_PER_DEGREE * self.cosine

    def points(self, lon: Floats, lat: Floats) -> Floats:
        east = (lon - self.middle + 180) % 360 - 180
        return np.stack((east * self.cosine, lat), -1) * METRES_PER_DEGREE

    def rectangle(self, box: Box) -> Shape:
        width = (box.east - box.west + 360 * (box.east < box.west)) / 360 * self.turn
        west, south = self.points(np.array(box.west), np.array(box.south))
        north = box.north * METRES_PER_DEGREE
        # It may lie across the cut in the sheet.
        copies = (shapely.box(x, south, x + width, north) for x in (west, west - self.turn))
        return shapely.union_all(list(copies)) & self.earth

    @property
    def earth(self) -> Shape:
        pole = 90 * METRES_PER_DEGREE
        return shapely.box(-self.turn / 2, -pole, self.turn / 2, pole)

    def lines(self, ways: Sequence[Way], are_outlines: bool = False) -> tuple[Shapes, Integers]:
        """Returns the stretches that the ways have points for, and the way of each.

        An outline that OpenStreetMap closes along longitude 180 is opened there.
        """
        lon, lat = np.concatenate([np.empty((0, 2)), *ways]).T
        way = np.arange(len(ways)).repeat([len(each) for each in ways])
        points = self.points(lon, lat)
        joins = (np.abs(np.diff(points[:, 0])) < self.turn / 2) & (np.diff(way) == 0)
        if are_outlines:
            joins &= (np.abs(lon[1:]) != 180) | (np.abs(lon[:-1]) != 180)
        stretch = offsets(~joins)[: len(way)]
        is_long = np.bincount(stretch) > 1
        starts = np.flatnonzero(np.diff(stretch, prepend=-1))
        return lines_through(points, stretch), way[starts[is_long]]

    def units(self, points: Floats, shift: int) -> tuple[Integers, Integers]:
        """Returns longitudes and latitudes in units of 2^shift microdegrees."""
        lon = points[:, 0] / self.cosine / METRES_PER_MICRODEGREE + self.middle * MICRODEGREES
        lat = points[:, 1] / METRES_PER_MICRODEGREE
        pole = 90 * MICRODEGREES >> shift
        x, y = np.rint(np.stack((lon, lat)) / 2**shift).astype(np.int64)
        return x, y.clip(-pole, pole)
