"""The roads as the image stores them, which is what its atlas must agree with."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from ....base.arrays import Integers, offsets, ranges
from ....network import MICRODEGREES, Network
from ...grid import METRES_PER_MICRODEGREE, Grid
from ...nearness import NamedLines
from ..road_section import OwnedLines

_LEAST_COSINE = 1 / 16


@dataclass(frozen=True)
class OwnedRoads:
    network: Network
    grid: Grid
    lines: OwnedLines
    first_owned: Integers
    """For each page of the graph."""
    edge: Integers
    """For each road, one of its edges."""
    name: Integers | None
    """For each road, the image's number."""

    @cached_property
    def cosine(self) -> float:
        """Of the middle latitude. Rounded, to hide the last bits of the platform's."""
        middle = self.grid.south + (int(self.grid.y.max()) << self.grid.unit_shift) / 2
        return max(round(np.cos(np.radians(middle / MICRODEGREES)) * 64) / 64, _LEAST_COSINE)

    def tiles(self, x: Integers, y: Integers, metres: float) -> tuple[Integers, Integers]:
        """Returns the columns and rows of points, on a grid of about square tiles."""
        width, height = self.tile_size(metres)
        return x // width, y // height

    def tile_size(self, metres: float) -> tuple[int, int]:
        """In map units."""
        units = metres / METRES_PER_MICRODEGREE / 2**self.grid.unit_shift
        width, height = (min(max(round(n), 1), 2**30) for n in (units / self.cosine, units))
        return width, height

    def positions(self, x: Integers, y: Integers) -> tuple[Integers, Integers]:
        """Returns the latitude and longitude of points in map units."""
        north, east = (axis.astype(np.int64) << self.grid.unit_shift for axis in (y, x))
        return north + self.grid.south, east + self.grid.west

    def named_lines(self, roads: Integers, name: Integers) -> NamedLines:
        counts = np.diff(self.lines.first)[roads]
        points = ranges(self.lines.first[roads], counts)
        lat, lon = self.positions(self.lines.x[points], self.lines.y[points])
        return NamedLines(name, offsets(counts), lat, lon)

    def pages_of(self, roads: Integers) -> NDArray[np.int64]:
        return np.searchsorted(self.first_owned, roads, side="right") - 1
