"""Weights as the image stores them: like floats, with `precision` bits after the leading one."""

import numpy as np
from numpy.typing import NDArray

from ...base.limits import MAX_WEIGHT
from ...network import Metric, Network
from .rows import widths_of

_EXACT = 30
# A time rests on a guessed speed, so beyond 6.4 s it may be rounded, by at most 1.6%.
_OF_TIMES = 5


def weight_precision(network: Network) -> int:
    return _OF_TIMES if network.metric is Metric.TIME else _EXACT


def _dropped_bits(weight: NDArray[np.int32], precision: int) -> NDArray[np.int32]:
    return np.maximum(widths_of(weight) - precision - 1, 0).astype(np.int32)


def storable(weight: NDArray[np.int32], precision: int, *, upward: bool) -> NDArray[np.int32]:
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
