"""A small picture that knows its place on the line."""

import struct
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

HEAD_BYTES = 5


@dataclass(frozen=True)
class Bitmap:
    levels: NDArray[np.uint8]
    """Of ink, in rows from the top."""
    left: int = 0
    top: int = 0
    """Rows above the baseline."""

    @property
    def right(self) -> int:
        return self.left + int(self.levels.shape[1])

    @property
    def bottom(self) -> int:
        return self.top - len(self.levels)

    def moved(self, right: int, up: int = 0) -> "Bitmap":
        return replace(self, left=self.left + right, top=self.top + up)

    def trimmed(self) -> "Bitmap":
        rows, columns = np.flatnonzero(self.levels.any(1)), np.flatnonzero(self.levels.any(0))
        if not len(rows):
            return BLANK
        levels = self.levels[rows[0] : rows[-1] + 1, columns[0] : columns[-1] + 1]
        return Bitmap(levels, self.left + int(columns[0]), self.top - int(rows[0]))

    def touches(self, other: "Bitmap") -> bool:
        """Whether ink of one lies on or directly beside ink of the other."""
        halo = joined([other.moved(*step) for step in ((0, 0), (1, 0), (-1, 0), (0, 1), (0, -1))])
        apart = np.count_nonzero(self.levels) + np.count_nonzero(halo.levels)
        return bool(np.count_nonzero(joined([self, halo]).levels) < apart)

    def hollowed(self) -> "Bitmap":
        """With one bit, close strokes run into a blot. This parts them again, row by row."""
        levels = self.levels.copy()
        for row in range(1, len(levels) - 1):
            solid = levels[row - 1 : row + 2].min(0) > 0
            levels[row, 1:-1] &= ~(solid[:-2] & solid[1:-1] & solid[2:])
        return replace(self, levels=levels)

    def squeezed(self, above: int, below: int, kept: int = 0) -> "Bitmap":
        """Merges rows until it lies within so many above and below the baseline. The first `kept`
        rows above the baseline stay where they are."""
        if self.top <= above and self.bottom >= -below:
            return self
        padding = (max(-self.top, 0), max(self.bottom, 0)), (0, 0)
        levels, top = np.pad(self.levels, padding), max(self.top, 0)
        fixed = max(top - kept, 0)
        upper = _fewer_rows(levels[:fixed], above - kept)
        lower = _fewer_rows(levels[top:], below)
        levels = np.vstack((upper, levels[fixed:top], lower))
        return Bitmap(levels, self.left, len(levels) - len(lower)).trimmed()

    def packed(self, advance: int, bits: int) -> bytes:
        height, width = self.levels.shape
        planes = (self.levels.reshape(-1, 1) >> np.arange(bits) & 1).astype(np.uint8)
        head = struct.pack("<BbbBB", advance, self.left, self.top, width, height)
        return head + np.packbits(planes, bitorder="little").tobytes()


BLANK = Bitmap(np.zeros((0, 0), np.uint8))


def _fewer_rows(levels: NDArray[np.uint8], count: int) -> NDArray[np.uint8]:
    while len(levels) > count:
        # Rows that are alike lose nothing. A blank row parts an accent from its letter.
        change = np.abs(np.diff(levels.astype(np.int32), axis=0)).sum(1)
        has_ink = levels.max(1) > 0
        change[has_ink[1:] != has_ink[:-1]] += levels.max()
        row = len(change) - 1 - int(change[::-1].argmin())
        merged = np.maximum(levels[row], levels[row + 1])
        levels = np.vstack((levels[:row], merged, levels[row + 2 :]))
    return levels


def joined(parts: Sequence[Bitmap]) -> Bitmap:
    parts = [part for part in parts if part.levels.size]
    if len(parts) < 2:
        return parts[0] if parts else BLANK
    left, top = min(part.left for part in parts), max(part.top for part in parts)
    shape = top - min(part.bottom for part in parts), max(part.right for part in parts) - left
    levels = np.zeros(shape, np.uint8)
    for part in parts:
        area = levels[top - part.top : top - part.bottom, part.left - left : part.right - left]
        np.maximum(area, part.levels, out=area)
    return Bitmap(levels, left, top)
