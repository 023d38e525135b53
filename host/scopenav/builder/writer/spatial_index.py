"""The spatial index: a box round the roads of each page, and round each eight boxes in turn."""

import numpy as np

from ...image.parameters import Parameters
from ..grid import FULL_TURN, Grid
from .graph_pages import GraphPages
from .road_section import OwnedLines
from .rows import Field, Rows, pack, reduce_groups, width_of

FAN_OUT = 8
_BOX_SHIFT = 9  # boxes are rounded outward to 512 microdegrees, about 57 m
_EMPTY_LOW = 2**31 - 1


def write_tree(lines: OwnedLines, grid: Grid, pages: GraphPages, parameters: Parameters) -> bytes:
    first = lines.first[pages.first_owned]
    lows = [reduce_groups(np.minimum, values, first, _EMPTY_LOW) for values in (lines.x, lines.y)]
    highs = [reduce_groups(np.maximum, values, first, 0) for values in (lines.x, lines.y)]
    # A road across longitude 180 runs outside the span of its points, so its box rings the world.
    turn = FULL_TURN >> grid.unit_shift
    rings = highs[0] - lows[0] > turn // 2
    lows[0][rings], highs[0][rings] = 0, turn - 1

    shift = _BOX_SHIFT - grid.unit_shift
    parameters.box_shift = _BOX_SHIFT
    parameters.box_bits = width_of(max(highs[0].max(), highs[1].max()) >> shift | 1)
    low = np.minimum(np.stack(lows, axis=1) >> shift, 2**parameters.box_bits - 1)
    high = np.stack(highs, axis=1) >> shift
    levels = [np.hstack((low, high))]
    while len(low) > FAN_OUT:
        groups = np.arange(0, len(low), FAN_OUT)
        low, high = np.minimum.reduceat(low, groups), np.maximum.reduceat(high, groups)
        levels.append(np.hstack((low, high)))
    sides = np.concatenate(levels).ravel()
    return pack(Rows(len(sides), [Field(sides, parameters.box_bits)]))
