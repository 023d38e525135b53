"""Lengths on the globe, and the box that a map is cut to. Angles are in degrees."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..base.errors import InputError
from ..network import MICRODEGREES

EARTH_RADIUS_M = 6_371_008.8

Floats = NDArray[np.float64]


def step_lengths(lat: Floats, lon: Floats) -> Floats:
    """Returns the great-circle metres from each point to the next."""
    lat, lon = np.radians(lat), np.radians(lon)
    cosine = np.cos(lat)
    haversine = (
        np.sin(np.diff(lat) / 2) ** 2 + cosine[:-1] * cosine[1:] * np.sin(np.diff(lon) / 2) ** 2
    )
    lengths: Floats = 2 * EARTH_RADIUS_M * np.arcsin(np.sqrt(np.minimum(haversine, 1)))
    return lengths


def microdegrees(degrees: Floats) -> NDArray[np.int32]:
    return np.rint(degrees * MICRODEGREES).astype(np.int32)


class Box(NamedTuple):
    """It spans longitude 180 if `west` is greater than `east`."""

    south: float
    west: float
    north: float
    east: float

    @classmethod
    def checked(cls, sides: Sequence[float]) -> "Box":
        if len(sides) == 4:
            box = cls(*sides)
            if -90 <= box.south < box.north <= 90 and abs(box.west) <= 180 >= abs(box.east):
                return box
        raise InputError(f"{tuple(sides)} is not a box of south, west, north and east in degrees")

    def contains(self, lat: Floats, lon: Floats) -> NDArray[np.bool_]:
        past_west, before_east = lon >= self.west, lon <= self.east
        between = past_west & before_east if self.west <= self.east else past_west | before_east
        return between & (lat >= self.south) & (lat <= self.north)

    def holds_no_roads(self, source: str, lat: Floats, lon: Floats) -> InputError:
        """Returns the error for a box that misses a map with these points."""
        extent = (np.nanmin(lat), np.nanmin(lon), np.nanmax(lat), np.nanmax(lon))
        swapped = "latitude and longitude look swapped: " if self.contains(lon, lat).any() else ""
        return InputError(
            f"{source}: has no roads in the box; {swapped}the order is SOUTH,WEST,NORTH,EAST, "
            f"and the map covers {','.join(f'{side:.4f}' for side in extent)}"
        )
