"""Where generated networks lie: in the open Atlantic, so that none is mistaken for a real place."""

import numpy as np
from numpy.typing import NDArray

from ...network import MICRODEGREES, ScopeLevel

SCOPE = (ScopeLevel(0, 1), ScopeLevel(40, 8), ScopeLevel(300, 40), ScopeLevel(750, 90))

_LAT, _LON = 45 * MICRODEGREES, -30 * MICRODEGREES
_MICRODEGREES_A_METRE_NORTH = 8.9932
_MICRODEGREES_A_METRE_EAST = 12.7183


def positions(
    east: NDArray[np.floating], north: NDArray[np.floating]
) -> tuple[NDArray[np.int32], NDArray[np.int32]]:
    """Returns the latitudes and longitudes of points given in metres."""
    lat = np.rint(north * _MICRODEGREES_A_METRE_NORTH).astype(np.int32) + _LAT
    lon = np.rint(east * _MICRODEGREES_A_METRE_EAST).astype(np.int32) + _LON
    return lat, lon


def deciseconds(metres: NDArray[np.floating], speed: NDArray[np.number]) -> NDArray[np.int32]:
    """Returns the weights of roads at speeds in km/h."""
    return np.asarray(np.maximum(np.rint(metres * 36 / speed), 1), np.int32)
