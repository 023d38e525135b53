"""Lines and dots in the form that layer.js unpacks."""

import base64
import zlib
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...base.arrays import Integers
from ...image.contents import Table
from ...network import MICRODEGREES

Layer = dict[str, Any]


def pack(lat: Integers, lon: Integers, sizes: Integers, tints: Integers | None = None) -> Layer:
    """Line i has sizes[i] points. Each point is a step from the last, the short way round."""
    half_turn = 180 * MICRODEGREES
    steps: NDArray[np.int64] = np.stack((lat, lon)).astype(np.int64)
    steps[:, 1:] = np.diff(steps)
    steps[1] = (steps[1] + half_turn) % (2 * half_turn) - half_turn
    bits = int(np.bitwise_or.reduce(steps, axis=None))
    unit = bits & -bits or 1
    numbers = np.concatenate((sizes, sizes * 0 if tints is None else tints, *steps // unit))
    # Most numbers are small, so their high bytes deflate to nothing once they lie together.
    zigzag = (numbers << 1 ^ numbers >> 63).astype("<u4")
    packed = zlib.compress(zigzag.view(np.uint8).reshape(-1, 4).T.tobytes(), 4)
    return {"lines": len(sizes), "unit": unit, "packed": base64.b64encode(packed).decode()}


def pack_points(points: Table, size: int = 1) -> Layer:
    """Packs dots, or lines of one size."""
    return pack(points["lat"], points["lon"], np.full(len(points) // size, size))


def pack_roads(points: Table, tints: Integers | None = None) -> Layer:
    sizes = np.diff(np.flatnonzero(points["is_first"]), append=len(points))
    return pack(points["lat"], points["lon"], sizes, tints)


def bytes_of(layer: Layer) -> int:
    return len(layer["packed"])
