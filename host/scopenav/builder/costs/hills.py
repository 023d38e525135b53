"""Weights on hills.

All routes between two places gain the same height, so taking a fixed time for each metre gained
off every edge changes no route's rank. It does leave most roads weighing about the same in both
directions, which an image then stores once, and no descent lighter than the flat, which keeps the
search aimed. Durations do not come from weights, but from the heights.
"""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from ...base.arrays import Integers
from ...base.limits import MAX_WEIGHT
from ...network import GRADES, Metric, Network, RoadFlag, Roads
from ..geometry import Floats
from .weighing import DECISECONDS_PER_METRE_AT_1_KMH

_USUAL_GRADE = 0.1
# Directions that differ from their mean by less than both of these are given that mean.
_ALIKE_SHARE = 0.05
_ALIKE_DECISECONDS = 20
# Without shapes, each factor makes a style, by which the core finds an edge's length.
_FACTOR_STEP = 1.04


def _flat_weights(roads: Roads, length: Floats, metric: Metric) -> Floats:
    """Returns what each edge would weigh on the flat, before its penalty."""
    if metric is not Metric.TIME:
        return length
    wait = 0 if roads.wait is None else roads.wait[roads.edge_road]
    return length * DECISECONDS_PER_METRE_AT_1_KMH / roads.edge_speed + wait


def weigh_pieces(
    network: Network, edge: Integers, pieces: Roads, length: Floats
) -> NDArray[np.int32]:
    """Shares the weight of each edge out among the pieces that it is split into."""
    effort = _flat_weights(pieces, length, network.metric) + 1e-9
    weight = network.weight[edge] * effort / np.bincount(edge, effort)[edge]
    return np.asarray(np.maximum(np.rint(weight), 1), np.int32)


def weigh_hills(network: Network, length: Floats, penalty: float) -> Network:
    roads, heights = network.roads, network.heights
    assert roads is not None and heights is not None
    if network.metric is not Metric.TIME:
        return network

    def extra_pace(grade: Floats | float) -> Floats:
        return np.asarray(10 * np.interp(grade, GRADES, heights.extra_pace))

    rise = heights.of_vertex[network.head].astype(np.float64) - heights.of_vertex[network.tail]
    grade = rise / np.maximum(length, 1)
    # As in the core, no hill more than doubles a road's speed.
    most_saved = DECISECONDS_PER_METRE_AT_1_KMH / 2 / roads.edge_speed
    there, back = (length * np.maximum(extra_pace(way), -most_saved) for way in (grade, -grade))
    per_metre_gained = (extra_pace(_USUAL_GRADE) - extra_pace(-_USUAL_GRADE)) / (2 * _USUAL_GRADE)
    flat = np.maximum(_flat_weights(roads, length, Metric.TIME), 1)
    mean = (there + back) / 2
    skew = (there - back) / 2 - per_metre_gained * rise
    skew *= np.abs(skew) > np.maximum(_ALIKE_SHARE * (flat + mean), _ALIKE_DECISECONDS)
    factor = np.maximum(1 + penalty * (mean + skew) / flat, 1)
    factor[roads.flags[roads.edge_road] & RoadFlag.FERRY != 0] = 1
    factor = _FACTOR_STEP ** np.rint(np.log(factor) / np.log(_FACTOR_STEP))
    factor = np.minimum(factor, MAX_WEIGHT / network.weight)
    return replace(
        network,
        weight=np.rint(network.weight * factor).astype(np.int32),
        roads=replace(roads, edge_penalty=(roads.edge_penalty * factor).astype(np.float32)),
    )
