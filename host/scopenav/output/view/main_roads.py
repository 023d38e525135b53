"""The rest of a large map: its greatest roads, joined end to end and simplified."""

import numpy as np

from ...base.arrays import Integers, Mask, offsets
from ...builder.grid import Grid
from ...builder.writer.atlas.strokes import Strokes, join, simplify
from ...builder.writer.road_section import OwnedLines
from ...image.contents import Table
from ...network import MICRODEGREES, UNBOUNDED, RoadClass
from .packing import Layer, bytes_of, pack
from .pages import Pages

MOST_BYTES = 1_200_000

_MOST_POINTS = 1_500_000  # before they are simplified
_UNIT_SHIFT = 8  # 28 m
_RANKS = np.array([*range(RoadClass.FERRY), RoadClass.TRUNK, RoadClass.TRUNK, 15], np.uint8)
_COLUMNS = np.dtype([("lat", "i4"), ("lon", "i4"), ("is_first", "u1"), ("rank", "u1")])


def main_road_layer(pages: Pages, is_shown: Mask) -> Layer:
    """Takes the `inf` roads of the pages not shown, by class and then by length, while they fit."""
    points = _greatest_roads(pages, np.flatnonzero(~is_shown & (pages.table["on_top"] != 0)))
    if not len(points):
        return pack(*np.zeros((3, 0), np.int64))
    strokes = simplify(_joined(points), _UNIT_SHIFT)
    boxes = strokes.boxes()
    extent = (boxes[:, 2:] - boxes[:, :2]).max(axis=1)
    order = np.lexsort((-extent, strokes.label))
    order = order[extent[order] > 0]
    while True:
        shown = strokes.take(np.sort(order))
        layer = pack(shown.lat, shown.lon, np.diff(shown.first))
        if bytes_of(layer) <= MOST_BYTES:
            return layer
        weight = offsets(np.diff(strokes.first)[order])
        share = 0.95 * MOST_BYTES / bytes_of(layer)
        order = order[: weight.searchsorted(share * weight[-1]) - 1]


def _greatest_roads(pages: Pages, wanted: Integers) -> Table:
    """Drops the least class whenever there are too many points, but never the only one."""
    parts = [np.zeros(0, _COLUMNS)]
    counts = np.zeros(len(_RANKS), np.int64)
    least = len(_RANKS)
    for batch in pages.batches(wanted):
        points = pages.roads(batch, UNBOUNDED)
        part = np.empty(len(points), _COLUMNS)
        part["lat"], part["lon"], part["is_first"] = (
            points["lat"],
            points["lon"],
            points["is_first"],
        )
        part["rank"] = _RANKS[points["road_class"]]
        counts += np.bincount(part["rank"], minlength=len(counts))
        too_many = counts.cumsum() > _MOST_POINTS
        if too_many.any():
            least = max(int(too_many.argmax()) - 1, int((counts > 0).argmax()))
        parts.append(part[part["rank"] <= least])
    return np.concatenate([part[part["rank"] <= least] for part in parts])


def _joined(points: Table) -> Strokes:
    first = np.append(np.flatnonzero(points["is_first"]), len(points))
    lat, lon = points["lat"], points["lon"]
    south, west = int(lat.min()), int(lon.min())
    none = np.zeros(0, np.uint32)
    grid = Grid(0, south, west, none, none, first[:0], none, none)
    cosine = float(np.cos(np.radians((south + int(lat.max())) / 2 / MICRODEGREES)))
    rank = points["rank"][first[:-1]].astype(np.int64)
    lines = OwnedLines(first, lon - np.int32(west), lat - np.int32(south))
    return join(lines, grid, cosine, np.arange(len(rank)), rank, rank)
