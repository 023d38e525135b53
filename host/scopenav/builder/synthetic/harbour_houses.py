"""The house numbers of the demo map."""

import numpy as np

from ...base.arrays import Integers
from ...gazetteer import Houses, Mentions
from ...network import MICRODEGREES, Network
from ..geometry import step_lengths

_STREETS = "High Street", "Harbour Street", "Bridge Street"
_FRONTAGE_M = 20  # from one number to the next, which is on the other side


def _course(region: Network, street: str) -> tuple[Integers, Integers]:
    """Returns a street's points from west to east, which is the order along each of these."""
    roads = region.roads
    assert roads is not None
    is_own = roads.name == roads.names.index(street)
    is_bend, ends = is_own.repeat(np.diff(roads.first_point)), region.tail[is_own[roads.edge_road]]
    lat = np.append(region.lat[ends], roads.point_lat[is_bend])
    lon = np.append(region.lon[ends], roads.point_lon[is_bend])
    order = np.lexsort((lat, lon))
    return lat[order], lon[order]


def demo_houses(region: Network) -> Houses:
    """Numbers a few streets of the town's centre, from 1 at the western end of each."""
    streets, numbers, spots = [], [], []
    for street in _STREETS:
        lat, lon = _course(region, street)
        # In whole metres, so that every platform gives the same.
        steps = np.rint(step_lengths(lat / MICRODEGREES, lon / MICRODEGREES))
        along = np.append(0, steps.cumsum())
        fronts = np.arange(2 * _FRONTAGE_M, along[-1] - _FRONTAGE_M, _FRONTAGE_M)
        streets += [street] * len(fronts)
        numbers += [str(number + 1) for number in range(len(fronts))]
        spots.append([np.interp(fronts, along, axis) for axis in (lat, lon)])
    lat, lon = np.rint(np.hstack(spots)).astype(np.int32)
    return Houses(Mentions(streets, lat, lon), numbers, [""] * len(numbers))
