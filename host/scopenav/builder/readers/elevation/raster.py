"""A grid of heights, and the height between its posts."""

from collections.abc import Callable
from contextlib import AbstractContextManager
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ....base.arrays import Integers
from ....base.errors import InputError
from ...geometry import Box, Floats

Lookup = Callable[[Integers, Integers], NDArray[np.float32]]
"""From rows and columns to metres, or NaN."""

# No land lies outside these, so this covers every usual mark for a void, declared or not.
_LOWEST, _HIGHEST = -500, 9000
_POINTS_AT_ONCE = 1 << 19


class NotHeights(InputError):
    """A sound file that holds something else."""


@dataclass(frozen=True)
class Raster:
    """Nothing but its header has been read."""

    name: str
    lat: float
    """Of the post in row 0 and column 0, like `lon`."""
    lon: float
    lat_step: float
    """From one row to the next; usually negative."""
    lon_step: float
    rows: int
    columns: int
    opened: Callable[[], AbstractContextManager[Lookup]]
    has_old_datum: bool = False

    @property
    def box(self) -> Box:
        south, north = sorted((self.lat, self.lat + (self.rows - 1) * self.lat_step))
        return Box(south, self.lon, north, self.lon + (self.columns - 1) * self.lon_step)

    def near(self, lat: Floats, lon: Floats) -> Integers:
        """Returns the points that have one of the posts at a corner of their square."""
        box, margin = self.box, abs(self.lat_step)
        points = np.flatnonzero((lat > box.south - margin) & (lat < box.north + margin))
        return points[self._column(lon[points]) < self.columns]

    def blend(self, lat: Floats, lon: Floats) -> tuple[Floats, Floats]:
        """Returns the bilinear sum over the corners that have a height, and their share of it."""
        total, share = np.zeros((2, len(lat)))
        with self.opened() as look_up:
            for start in range(0, len(lat), _POINTS_AT_ONCE):
                part = slice(start, start + _POINTS_AT_ONCE)
                row, down = _neighbours((lat[part] - self.lat) / self.lat_step)
                column, across = _neighbours(self._column(lon[part]))
                row, column = np.broadcast_arrays(row[:, None], column[None])
                inside = (row >= 0) & (row < self.rows) & (column >= 0) & (column < self.columns)
                height = np.full(row.shape, np.nan, np.float32)
                height[inside] = look_up(row[inside], column[inside])
                is_known = (height > _LOWEST) & (height < _HIGHEST)
                weight = down[:, None] * across[None] * is_known
                total[part] = (weight * np.where(is_known, height, 0)).sum((0, 1))
                share[part] = weight.sum((0, 1))
        return total, share

    def _column(self, lon: Floats) -> Floats:
        """Counts from -1 eastward, so that longitudes may run past 180."""
        return (lon - self.lon + self.lon_step) % 360 / self.lon_step - 1


def _neighbours(place: Floats) -> tuple[NDArray[np.int64], Floats]:
    """Returns the whole numbers on either side, and the weight of each."""
    before = np.floor(place)
    beyond = place - before
    return np.stack((before, before + 1)).astype(np.int64), np.stack((1 - beyond, beyond))
