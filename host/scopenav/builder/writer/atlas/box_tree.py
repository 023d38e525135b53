"""Things in order along a curve, cut into leaves, under a tree of boxes."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from ....base.arrays import Integers
from ...grid import FULL_TURN
from ..rows import Field, Rows, width_of
from ..spatial_index import FAN_OUT

Boxes = NDArray[np.int64]
"""A row of west, south, east and north for each, inclusive, in microdegrees."""

HEAD_WORDS = 8
_CURVE_BITS = 16


def enclose(boxes: Boxes, starts: Integers) -> Boxes:
    """Returns a box round each run of boxes."""
    low, high = np.minimum.reduceat(boxes[:, :2], starts), np.maximum.reduceat(boxes[:, 2:], starts)
    return np.hstack((low, high))


def ring_where_wide(boxes: Boxes) -> Boxes:
    """A line across longitude 180 leaves the span of its points, so it gets all longitudes."""
    wide = boxes[:, 2] - boxes[:, 0] > FULL_TURN // 2
    boxes[wide, 0], boxes[wide, 2] = -FULL_TURN // 2, FULL_TURN // 2
    return boxes


def along_curve(boxes: Boxes, group: Integers) -> NDArray[np.int64]:
    """Orders boxes by their group, and then by their centres along a Hilbert curve."""
    centres = boxes[:, :2] + boxes[:, 2:]
    centres -= centres.min(axis=0)
    x, y = (centres >> max(width_of(centres.max()) - _CURVE_BITS, 0)).T.astype(np.int32)
    place = group.astype(np.int64)
    for bit in reversed(range(_CURVE_BITS)):
        right, up = x >> bit & 1, y >> bit & 1
        place = place << 2 | (3 * right ^ up)
        mirror = -(right & ~up)
        x, y = np.where(up, x, y ^ mirror), np.where(up, y, x ^ mirror)
    return np.argsort(place, kind="stable")


def words(*values: int) -> Rows:
    return Rows(len(values), [Field(np.array(values, np.int64) % 2**32, 32)])


def zigzag(steps: Integers) -> Integers:
    return np.where(steps < 0, -2 * steps - 1, 2 * steps)


def size_of(*tables: Rows) -> int:
    return sum(int(table.starts[-1]) for table in tables)


def directory(items: Rows, address: int) -> tuple[Rows, int]:
    """Returns a table at `address` of the addresses of the items after it, and its width."""
    width = 0
    while width_of(address + items.count * width + size_of(items)) > width:
        width += 1
    addresses = items.starts[:-1] + address + items.count * width
    return Rows(items.count, [Field(addresses, width)]), width


@dataclass(frozen=True)
class BoxTree:
    boxes: Boxes
    """Of the leaves."""
    shift: int
    west: int
    south: int

    @cached_property
    def leaves(self) -> NDArray[np.int64]:
        """Their boxes as stored."""
        stored: Boxes = (self.boxes - np.tile((self.west, self.south), 2)) >> self.shift
        return stored

    def lay_out(self, leaves: Rows, address: int) -> tuple[Rows, list[Rows]]:
        """Returns the tree's head, and the tables that go to `address`."""
        levels = [self.leaves]
        while len(levels[-1]) > FAN_OUT:
            levels.append(enclose(levels[-1], np.arange(0, len(levels[-1]), FAN_OUT)))
        sides = np.concatenate(levels).ravel()
        bits = width_of(sides.max())
        boxes = Rows(len(sides), [Field(sides, bits)])
        table_address = address + size_of(boxes)
        table, width = directory(leaves, table_address)
        head = bits, self.shift, width, address, table_address, leaves.count, self.south, self.west
        return words(*head), [boxes, table, leaves]
