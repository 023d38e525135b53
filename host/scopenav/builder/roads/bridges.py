"""Where roads leave the ground, for the heights."""

import numpy as np
from numpy.typing import NDArray

from ...base.arrays import offsets, ranges
from ...network import step_keys
from ..geometry import microdegrees
from .lines import Lines


def bridge_steps(lines: Lines) -> NDArray[np.int64]:
    is_bridge = np.array([style.is_bridge for style in lines.styles])
    line = np.flatnonzero(is_bridge[lines.style])
    start = lines.first_point[line]
    counts = lines.first_point[line + 1] - start
    node = lines.node[ranges(start, counts)]
    # A step to a missing node is no part of any road, so its key does not matter.
    lat, lon = (microdegrees(np.nan_to_num(axis[node])) for axis in (lines.lat, lines.lon))
    return np.unique(step_keys(lat, lon, ranges(offsets(counts)[:-1], np.maximum(counts - 1, 0))))
