"""Which town is nearest to a spot, for its size."""

import itertools

import numpy as np
from numpy.typing import NDArray

from ....base.arrays import Integers, batches, ranges
from ....network import MICRODEGREES, Places
from ...grid import METRES_PER_MICRODEGREE

_RADIUS_M = np.degrees(MICRODEGREES * METRES_PER_MICRODEGREE)
_CORNERS = np.array(list(itertools.product((-1, 1), repeat=3)))


def _in_space(lat: Integers, lon: Integers) -> NDArray[np.float64]:
    """In whole metres, to hide the last bits of the platform's sines."""
    north, east = np.radians(lat / MICRODEGREES), np.radians(lon / MICRODEGREES)
    axes = np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)
    rounded: NDArray[np.float64] = np.rint(np.stack(axes, axis=1) * _RADIUS_M)
    return rounded


def nearest_towns(
    lat: Integers, lon: Integers, places: Places, reach_m: Integers
) -> NDArray[np.int64]:
    """Returns the place that is nearest for its reach, or -1 where none reaches."""
    town = np.full(len(lat), -1, np.int64)
    least = np.ones(len(lat))
    for reach in np.unique(reach_m[reach_m > 0]).tolist():
        alike = np.flatnonzero(reach_m == reach)
        centres = _in_space(places.lat[alike], places.lon[alike])
        # In cubes twice as wide as its reach, a town touches only those of its box's corners.
        cubes = _cubes(centres[:, None] + reach * _CORNERS, 2 * reach).ravel()
        order = np.argsort(cubes, kind="stable")
        cubes, listed = cubes[order], order // len(_CORNERS)
        for part in batches(len(lat)):
            spots = _in_space(lat[part], lon[part])
            cube = _cubes(spots, 2 * reach)
            first = cubes.searchsorted(cube)
            counts = cubes.searchsorted(cube, "right") - first
            spot, near = np.arange(len(cube)).repeat(counts), listed[ranges(first, counts)]
            share = np.sqrt(np.square(spots[spot] - centres[near]).sum(axis=1)) / reach
            before = least[part].copy()
            np.minimum.at(least[part], spot, share)
            wins = np.flatnonzero((share == least[part][spot]) & (share < before[spot]))[::-1]
            town[part][spot[wins]] = alike[near[wins]]
    return town


def _cubes(points: NDArray[np.float64], side: int) -> NDArray[np.int64]:
    return np.asarray((points // side).astype(np.int64) @ (1 << 40, 1 << 20, 1))
