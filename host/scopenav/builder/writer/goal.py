"""Fits the core's lower bound for goal direction to the network's weights.

The bound between two vertices is max(a * dx + b * dy, c * dx + d * dy) >> shift: an octagon that
is nearly a circle on the ground. It is consistent as long as no edge weighs less than its bound.
"""

import math
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from ...base.limits import MAX_COST, MAX_WEIGHT
from ...image.parameters import Parameters
from ...network import MICRODEGREES, Metric, Network
from .grid import FULL_TURN, METRES_PER_MICRODEGREE, Grid
from .weights import storable, weight_precision

_DIAGONAL = math.sqrt(2) - 1
_OCTAGON_OVER_CIRCLE = 1.0824  # at most
_MIN_FACTOR_BITS = 7


def _cosine(grid: Grid) -> float:
    middle = grid.south + (int(grid.y.max()) << grid.unit_shift) / 2
    return max(round(math.cos(math.radians(middle / MICRODEGREES)), 3), 0.001)


def _edge_spans(network: Network, grid: Grid) -> tuple[NDArray[np.int32], NDArray[np.int32]]:
    x, y = grid.x.view(np.int32), grid.y.view(np.int32)
    across = grid.eastward(x[network.head] - x[network.tail])
    return np.abs(across).astype(np.int32), np.abs(y[network.head] - y[network.tail])


def _octagon_lengths(network: Network, grid: Grid) -> NDArray[np.float64]:
    dx, dy = _edge_spans(network, grid)
    across = dx * _cosine(grid)
    return np.maximum(across, dy) + _DIAGONAL * np.minimum(across, dy)  # type: ignore[no-any-return]


def round_weights(network: Network, grid: Grid) -> Network:
    """Rounds weights to the image's precision, but to none lighter than the top speed allows.

    One edge of a metre or two would otherwise weaken the bound for the whole map.
    """
    if network.metric is Metric.GIVEN or not network.edge_count:
        return network
    lengths = _octagon_lengths(network, grid)
    # The lightest that each weight could be for its length if nothing had been rounded.
    rate = float(np.min((network.weight + 0.5) / np.maximum(lengths - 1.5, 1e-9)))
    if network.roads is not None:
        per_metre = 36 / network.roads.edge_speed if network.metric is Metric.TIME else 1
        least = float(np.min(per_metre * network.roads.edge_penalty))
        unit = METRES_PER_MICRODEGREE * (1 << grid.unit_shift)
        rate = min(rate, least * unit / _OCTAGON_OVER_CIRCLE)
    floor = np.minimum(np.ceil(lengths * rate), MAX_WEIGHT).astype(np.int32)
    precision = weight_precision(network)
    nearest = storable(network.weight, precision, upward=False)
    return replace(network, weight=np.maximum(nearest, storable(floor, precision, upward=True)))


def fit_bound(network: Network, grid: Grid, parameters: Parameters) -> None:
    lengths = _octagon_lengths(network, grid)
    if not lengths.any():
        return
    rate = 1 / float(np.max(lengths / network.weight)) * (1 - 1e-9)
    cosine = _cosine(grid)
    factors = [rate * f for f in (cosine, _DIAGONAL, cosine * _DIAGONAL, 1)]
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
