"""Strokes: roads joined end to end and simplified, for drawing at a far scale."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ....base.arrays import Integers, offsets, ranges
from ....network import MICRODEGREES
from ...grid import FULL_TURN, Grid
from ...inner_loops import lib, pointer
from ..road_section import OwnedLines
from .box_tree import Boxes

_TOLERANCE_UNITS = 1.25


@dataclass(frozen=True)
class Strokes:
    first: NDArray[np.int64]
    lat: NDArray[np.int32]
    lon: NDArray[np.int32]
    label: NDArray[np.int64]
    """For each stroke: its class, then 32 bits of its name."""

    def select(self, starts: Integers, counts: Integers, strokes: Integers) -> "Strokes":
        """Returns runs of points as strokes, each with the label of one of these."""
        points = ranges(starts, counts)
        return Strokes(offsets(counts), self.lat[points], self.lon[points], self.label[strokes])

    def take(self, strokes: Integers) -> "Strokes":
        return self.select(self.first[strokes], np.diff(self.first)[strokes], strokes)

    def cut(self, most_pieces: int) -> "Strokes":
        pieces = np.diff(self.first) - 1
        parts = -(-pieces // most_pieces)
        whole = np.arange(len(parts)).repeat(parts)
        skipped = ranges(np.zeros_like(parts), parts) * most_pieces
        counts = np.minimum(pieces[whole] - skipped, most_pieces) + 1
        return self.select(self.first[whole] + skipped, counts, whole)

    def boxes(self) -> Boxes:
        sides = [
            extreme.reduceat(axis, self.first[:-1])
            for extreme in (np.minimum, np.maximum)
            for axis in (self.lon, self.lat)
        ]
        return np.stack(sides, axis=1).astype(np.int64)


def join(
    lines: OwnedLines, grid: Grid, cosine: float, roads: Integers, key: Integers, label: Integers
) -> Strokes:
    """Joins roads that meet and have one key. A stroke keeps a name only if all its roads do."""
    end_point = np.stack((lines.first[roads], lines.first[roads + 1] - 1), axis=1).ravel()
    partner = _pair_ends(lines, grid, cosine, end_point, key.repeat(2))
    entered, starts = np.empty(len(roads), np.int32), np.empty(len(roads), np.bool_)
    lib.strokes_walk(len(roads), pointer(partner), pointer(entered), pointer(starts))

    step = 1 - 2 * (entered & 1)
    counts = np.abs(end_point[entered ^ 1] - end_point[entered]) + starts
    points = ranges((~starts).astype(np.int64), counts)
    points *= step.repeat(counts)
    points += end_point[entered].repeat(counts)
    first_road = np.flatnonzero(starts)
    least, most = (f.reduceat(label[entered >> 1], first_road) for f in (np.minimum, np.maximum))
    return Strokes(
        offsets(counts)[np.append(first_road, len(roads))],
        (lines.y[points] << grid.unit_shift) + np.int32(grid.south),
        (lines.x[points] << grid.unit_shift) + np.int32(grid.west),
        np.where(least == most, least, least >> 32 << 32),
    )


def _pair_ends(
    lines: OwnedLines, grid: Grid, cosine: float, end_point: Integers, key: Integers
) -> NDArray[np.int32]:
    x, y = lines.x, lines.y
    next_point = end_point + np.resize((1, -1), len(end_point))
    east = (grid.eastward(x[next_point] - x[end_point]) * cosine).astype(np.float32)
    north = (y[next_point] - y[end_point]).astype(np.float32)
    length = np.maximum(np.sqrt(east * east + north * north), np.float32(1))
    # By position, since turn restrictions split a junction into several vertices.
    spot = x[end_point].astype(np.int64) << 32 | y[end_point]
    ends = np.lexsort((key, spot)).astype(np.int32)
    changes = (np.diff(spot[ends]) != 0) | (np.diff(key[ends]) != 0)
    first = np.concatenate(([0], np.flatnonzero(changes) + 1, [len(ends)]))
    partner = np.empty_like(ends)
    arrays = first, ends, east / length, north / length, partner
    lib.strokes_pair(len(first) - 1, *map(pointer, arrays))
    return partner


def simplify(strokes: Strokes, shift: int) -> Strokes:
    """Rounds to units of 2^shift microdegrees, and keeps few points."""
    first = strokes.first
    lat, lon = (
        np.clip((axis + (1 << shift >> 1)) >> shift, -(limit >> shift), limit >> shift) << shift
        for axis, limit in ((strokes.lat, FULL_TURN // 4), (strokes.lon, FULL_TURN // 2))
    )
    cosine = np.ceil(np.cos(np.radians(lat[first[:-1]] / MICRODEGREES)) * 64) / 64
    keep = np.zeros(len(lat), np.bool_)
    arrays = first, cosine, strokes.lat, strokes.lon, lat, lon
    lib.shapes_thin(len(cosine), *map(pointer, arrays), _TOLERANCE_UNITS * 2**shift, pointer(keep))
    keep[first[:-1]] = keep[first[1:] - 1] = True
    return Strokes(offsets(keep)[first], lat[keep], lon[keep], strokes.label)
