"""Styles: what kind of road an edge is, and how its length turns into time."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ...network import Metric, Network
from .grid import METRES_PER_MICRODEGREE
from .rows import Field, Rows, pack

NOMINAL_SPEED = 50.0
"""In km/h, for the durations on a graph that has only weights."""

_ONE = 2**16
_DECISECONDS_PER_METRE_AT_1_KMH = 36


@dataclass(frozen=True)
class Styles:
    of_edge: NDArray[np.int32] | None
    """None if all edges have style 0."""
    count: int
    section: bytes


def make_styles(network: Network, shapes: bool) -> Styles:
    roads = network.roads
    if roads is None:
        return Styles(None, 1, _table(np.zeros(1), np.full(1, NOMINAL_SPEED), np.zeros(1)))
    flags = roads.flags[roads.edge_road]
    # Only a length that is worked out from the weight depends on the penalty.
    from_weight = not shapes and network.metric is not Metric.GIVEN
    penalty = roads.edge_penalty if from_weight else np.ones_like(roads.edge_penalty)
    key = flags.astype(np.int64)
    for column in roads.edge_speed, penalty:
        values, codes = np.unique(column, return_inverse=True)
        key = key * len(values) + codes
    _, sample, of_edge = np.unique(key, return_index=True, return_inverse=True)
    speed = roads.edge_speed[sample].astype(np.float64)
    metres = speed / _DECISECONDS_PER_METRE_AT_1_KMH if network.metric is Metric.TIME else 1
    table = _table(flags[sample], speed, from_weight * metres / penalty[sample].astype(np.float64))
    return Styles(of_edge.astype(np.int32), len(sample), table)


def _table(
    flags: NDArray[np.number], speed: NDArray[np.float64], metres_per_weight: NDArray[np.float64]
) -> bytes:
    pace = METRES_PER_MICRODEGREE * _DECISECONDS_PER_METRE_AT_1_KMH / speed
    ratios = pace, metres_per_weight / METRES_PER_MICRODEGREE
    fixed = [Field(np.minimum(np.round(ratio * _ONE), 2**32 - 1), 32) for ratio in ratios]
    return pack(Rows(len(flags), [Field(flags, 8), *fixed]))
