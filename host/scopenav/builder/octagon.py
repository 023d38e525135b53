"""The octagon by which the core bounds a distance from below, without a square root."""

import math

import numpy as np
from numpy.typing import NDArray

from ..network import MICRODEGREES, Network
from .grid import Grid

DIAGONAL = math.sqrt(2) - 1
OCTAGON_OVER_CIRCLE = 1.0824  # at most


def middle_cosine(grid: Grid) -> float:
    middle = grid.south + (int(grid.y.max()) << grid.unit_shift) / 2
    return max(round(math.cos(math.radians(middle / MICRODEGREES)), 3), 0.001)


def _edge_spans(network: Network, grid: Grid) -> tuple[NDArray[np.int32], NDArray[np.int32]]:
    x, y = grid.x.view(np.int32), grid.y.view(np.int32)
    across = grid.eastward(x[network.head] - x[network.tail])
    return np.abs(across).astype(np.int32), np.abs(y[network.head] - y[network.tail])


def octagon_lengths(network: Network, grid: Grid) -> NDArray[np.float64]:
    dx, dy = _edge_spans(network, grid)
    across = dx * middle_cosine(grid)
    return np.maximum(across, dy) + DIAGONAL * np.minimum(across, dy)  # type: ignore[no-any-return]
