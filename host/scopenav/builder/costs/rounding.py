"""Weights as the image stores them: like floats, with `precision` bits after the leading one."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from ...base.limits import MAX_WEIGHT
from ...network import Metric, Network
from ..grid import METRES_PER_MICRODEGREE, Grid
from ..octagon import OCTAGON_OVER_CIRCLE, octagon_lengths

_EXACT = 30
# A time rests on a guessed speed, so beyond 6.4 s it may be rounded, by at most 1.6%.
_OF_TIMES = 5


def weight_precision(network: Network) -> int:
    return _OF_TIMES if network.metric is Metric.TIME else _EXACT


def _dropped_bits(weight: NDArray[np.int32], precision: int) -> NDArray[np.int32]:
    return np.asarray(np.maximum(np.frexp(weight)[1] - precision - 1, 0), np.int32)


def _storable(weight: NDArray[np.int32], precision: int, *, upward: bool) -> NDArray[np.int32]:
    """Rounds to weights that the image can hold: to the nearest, or `upward`."""
    step = np.int32(1) << _dropped_bits(weight, precision)
    rounded: NDArray[np.int32] = (weight + (step - 1 if upward else step >> 1)) & -step
    rounded -= step * (rounded > MAX_WEIGHT)
    return rounded


def weight_codes(weight: NDArray[np.int32], precision: int) -> NDArray[np.int32]:
    dropped = _dropped_bits(weight, precision)
    if (weight & ((1 << dropped) - 1)).any():
        raise AssertionError("a weight was not rounded to its precision")
    return (weight >> dropped) + (dropped << precision)


def round_weights(network: Network, grid: Grid) -> Network:
    """Rounds weights to the image's precision, but to none lighter than the top speed allows.

    One edge of a metre or two would otherwise weaken the bound for the whole map.
    """
    if network.metric is Metric.GIVEN or not network.edge_count:
        return network
    lengths = octagon_lengths(network, grid)
    # The lightest that each weight could be for its length if nothing had been rounded.
    rate = float(np.min((network.weight + 0.5) / np.maximum(lengths - 1.5, 1e-9)))
    if network.roads is not None:
        per_metre = 36 / network.roads.edge_speed if network.metric is Metric.TIME else 1
        least = float(np.min(per_metre * network.roads.edge_penalty))
        unit = METRES_PER_MICRODEGREE * (1 << grid.unit_shift)
        rate = min(rate, least * unit / OCTAGON_OVER_CIRCLE)
    floor = np.minimum(np.ceil(lengths * rate), MAX_WEIGHT).astype(np.int32)
    precision = weight_precision(network)
    nearest = _storable(network.weight, precision, upward=False)
    return replace(network, weight=np.maximum(nearest, _storable(floor, precision, upward=True)))
