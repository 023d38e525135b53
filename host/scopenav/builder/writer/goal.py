"""Fits the core's lower bound for goal direction to the network's weights.

The bound between two vertices is max(a * dx + b * dy, c * dx + d * dy) >> shift: an octagon that
is nearly a circle on the ground. It is consistent as long as no edge weighs less than its bound.
"""

import math

import numpy as np
from numpy.typing import NDArray

from ...base.limits import MAX_COST
from ...image.parameters import Parameters
from ...network import Network
from ..grid import FULL_TURN, Grid
from ..octagon import DIAGONAL, middle_cosine, octagon_lengths

_MIN_FACTOR_BITS = 7


def fit_bound(network: Network, grid: Grid, parameters: Parameters) -> None:
    lengths = octagon_lengths(network, grid)
    if not lengths.any():
        return
    rate = 1 / float(np.max(lengths / network.weight)) * (1 - 1e-9)
    cosine = middle_cosine(grid)
    factors = [rate * f for f in (cosine, DIAGONAL, cosine * DIAGONAL, 1)]
    # As fine as 31 bits allow across the whole map; on a very large one, distances are capped.
    extent = max(int(grid.x.max()), int(grid.y.max()), 1)
    scale = max(MAX_COST / (2 * rate * extent), 2**_MIN_FACTOR_BITS / rate)
    shift = min(max(math.floor(math.log2(scale)), 0), 31)
    a, b, c, d = (min(int(factor * 2**shift), MAX_COST // 2) for factor in factors)
    parameters.bound = a, b, c, d
    parameters.bound_shift = shift
    parameters.bound_limit = MAX_COST // max(a + b, c + d, 1)


def edge_bounds(network: Network, parameters: Parameters) -> NDArray[np.int64]:
    """The most that the bound can fall along each edge of a network read back from an image."""
    north = np.abs(network.lat[network.head] - network.lat[network.tail]).astype(np.int64)
    east = np.abs(network.lon[network.head] - network.lon[network.tail]).astype(np.int64)
    spans = np.minimum(east, FULL_TURN - east), north
    dx, dy = (np.minimum(s >> parameters.unit_shift, parameters.bound_limit) for s in spans)
    a, b, c, d = parameters.bound
    scaled: NDArray[np.int64] = np.maximum(a * dx + b * dy, c * dx + d * dy)
    return -(-scaled >> parameters.bound_shift)
