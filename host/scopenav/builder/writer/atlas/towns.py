"""Which town a spot belongs to."""

import numpy as np
from numpy.typing import NDArray

from ....base.arrays import Integers
from ....network import MICRODEGREES, Places
from ..grid import METRES_PER_MICRODEGREE

_RADIUS_M = np.degrees(MICRODEGREES * METRES_PER_MICRODEGREE)


def _in_space(lat: Integers, lon: Integers) -> NDArray[np.float64]:
    """In whole metres, to hide the last bits of the platform's sines."""
    north, east = np.radians(lat / MICRODEGREES), np.radians(lon / MICRODEGREES)
    axes = np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)
    rounded: NDArray[np.float64] = np.rint(np.stack(axes, axis=1) * _RADIUS_M)
    return rounded


def towns_of(lat: Integers, lon: Integers, places: Places | None) -> NDArray[np.int64]:
    """Returns the place that is nearest for its reach, or -1 where none reaches."""
    town = np.full(len(lat), -1, np.int64)
    if places is None or not places.reach_m.any():
        return town
    from scipy.spatial import KDTree

    spots, least = _in_space(lat, lon), np.ones(len(lat))
    for reach in np.unique(places.reach_m[places.reach_m > 0]).tolist():
        alike = np.flatnonzero(places.reach_m == reach)
        tree = KDTree(_in_space(places.lat[alike], places.lon[alike]))
        distance, nearest = map(np.asarray, tree.query(spots, distance_upper_bound=reach))
        nearer = np.flatnonzero(distance / reach < least)
        town[nearer], least[nearer] = alike[nearest[nearer]], distance[nearer] / reach
    return town
