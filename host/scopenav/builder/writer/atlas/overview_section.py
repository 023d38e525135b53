"""The overview: the greater roads, simplified, in a level for each fourfold range of far scales."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ....base.arrays import Integers, offsets, ranges
from ....network import UNBOUNDED, Network, RoadClass, RoadFlag
from ...grid import METRES_PER_MICRODEGREE
from ..rows import Field, Nested, Rows, pack, width_of, widths_of
from ..styles import Styles
from .box_tree import (
    HEAD_WORDS,
    BoxTree,
    along_curve,
    enclose,
    ring_where_wide,
    size_of,
    words,
    zigzag,
)
from .owned_roads import OwnedRoads
from .strokes import Strokes, join, simplify

_SCREEN = 240  # pixels a side, of the view that the limits below are for
_NEAR_DM = 60  # a pixel, up to which all roads are drawn on any map
_ZOOM = 4
_MOST_POINTS_IN_VIEW = 9000
_STREETS_BLUR_DM = 100  # beyond this, streets are worth drawing only where they are few
_MOST_PIECES_IN_TILE = 6000
_SAMPLING = 16

# A level shows roads down to this class, if its finest pixel is below so many decimetres.
_LEAST_CLASSES = {200: RoadClass.TERTIARY, 800: RoadClass.SECONDARY, 3200: RoadClass.PRIMARY}
_LEAST_SHARE = 0.02  # of the roads, on a map that lacks those classes
_RANKED_AS = {
    RoadClass.CYCLEWAY: RoadClass.TERTIARY,
    RoadClass.FERRY: RoadClass.TRUNK,
    RoadClass.TRAIN: RoadClass.TRUNK,
}

_MOST_PIECES = 32
_STROKES_PER_LEAF = 16
_BOX_SHIFT = 3  # above that of the level's unit
_LEVEL_WORDS = 3 + HEAD_WORDS


@dataclass(frozen=True)
class _Level:
    pixel_dm: int
    """It serves larger pixels than this."""
    shift: int
    strokes: Strokes


def write_overview(owned: OwnedRoads, styles: Styles, name_bits: int) -> bytes:
    """A map that is small enough to be drawn whole has no levels."""
    levels = list(_levels(owned))[::-1]
    classes = Rows(styles.count, [Field(_classes_of(styles, owned.network), 4)])
    heads, bodies = [words(32 + size_of(classes)), classes, words(len(levels))], []
    address = size_of(*heads) + 32 * _LEVEL_WORDS * len(levels)
    for level in levels:
        head, body = _lay_out(level, name_bits, address)
        heads += head
        bodies += body
        address += size_of(*body)
    return pack(*heads, *bodies)


def _classes_of(styles: Styles, network: Network) -> Integers:
    classes = np.full(styles.count, RoadClass.STREET, np.uint8)
    if network.roads is not None:
        classes[styles.of_edge] = network.roads.classes()[network.roads.edge_road]
    return classes


def _levels(owned: OwnedRoads) -> Iterator[_Level]:
    pixel_dm = _farthest_full_scale(owned)
    if pixel_dm is None:
        return
    roads, road_class, rank, is_ramp = _distinct_roads(owned)
    label = road_class.astype(np.int64) << 32 | (0 if owned.name is None else owned.name[roads])
    extent = max(int(owned.grid.x.max()), int(owned.grid.y.max())) << owned.grid.unit_shift
    least_rank = int(np.searchsorted(np.bincount(rank).cumsum(), _LEAST_SHARE * len(rank)))
    is_finest = True
    while True:
        classes = (each for below, each in _LEAST_CLASSES.items() if pixel_dm < below)
        shown = rank <= max(next(classes, RoadClass.TRUNK), least_rank)
        chosen = np.flatnonzero(shown & (is_finest | ~is_ramp))
        if not len(chosen):
            return
        key = label[chosen] if is_finest else road_class[chosen]
        shift = round(np.log2(pixel_dm / 10 / METRES_PER_MICRODEGREE))
        strokes = simplify(
            join(owned.lines, owned.grid, owned.cosine, roads[chosen], key, label[chosen]), shift
        )
        strokes = _thin_out(strokes, owned, pixel_dm * _ZOOM * _SCREEN / 10)
        if not len(strokes.label):
            return
        yield _Level(pixel_dm, shift, strokes)
        pixel_dm *= _ZOOM
        is_finest = False
        if pixel_dm * _SCREEN / 10 > extent * METRES_PER_MICRODEGREE:
            return


def _farthest_full_scale(owned: OwnedRoads) -> int | None:
    """Returns the largest pixel at which no view holds too many roads; None if none ever does."""
    x, y = (axis[::_SAMPLING].astype(np.int64) for axis in (owned.lines.x, owned.lines.y))
    few = _MOST_POINTS_IN_VIEW // 3
    if len(x) * _SAMPLING <= few:
        return None
    pixel_dm = _NEAR_DM
    while True:
        further = pixel_dm * 5 // 3
        # Each tile counts for the four views of two by two tiles that hold it.
        column, row = owned.tiles(x, y, further * _SCREEN / 10 / 2)
        tiles, counts = np.unique(column << 32 | row, return_counts=True)
        _, view = np.unique(np.add.outer((0, 1, 2**32, 2**32 + 1), tiles), return_inverse=True)
        most = _MOST_POINTS_IN_VIEW if further <= _STREETS_BLUR_DM else few
        if np.bincount(view.ravel(), np.tile(counts, 4)).max() * _SAMPLING > most:
            return pixel_dm
        pixel_dm = further


def _distinct_roads(
    owned: OwnedRoads,
) -> tuple[Integers, Integers, Integers, NDArray[np.bool_]]:
    """Returns one copy of each road, with its class, its rank and whether it is a ramp."""
    network, edge = owned.network, owned.edge
    if network.roads is None:
        assert network.level is not None
        tail, head = network.tail[edge].astype(np.int64), network.head[edge].astype(np.int64)
        pairs = np.minimum(tail, head) << 32 | np.maximum(tail, head)
        roads = np.unique(pairs, return_index=True)[1]
        # A bare graph has only its scope to say what matters.
        is_minor = network.level[edge[roads]] != UNBOUNDED
        road_class = np.full(len(roads), RoadClass.STREET, np.uint8)
        return roads, road_class, road_class + is_minor, np.zeros(len(roads), np.bool_)
    copy = np.full(len(network.roads.flags), -1, np.int32)
    np.maximum.at(copy, network.roads.edge_road[edge], np.arange(len(edge), dtype=np.int32))
    used = (copy >= 0) & ~network.roads.is_join()
    road_class = network.roads.classes()[used]
    is_ramp = network.roads.flags[used] & np.uint8(RoadFlag.RAMP) != 0
    return copy[used], road_class, _ranks(road_class), is_ramp


def _ranks(road_class: Integers) -> Integers:
    return np.array([_RANKED_AS.get(each, each) for each in RoadClass], np.uint8)[road_class]


def _thin_out(strokes: Strokes, owned: OwnedRoads, tile_m: float) -> Strokes:
    """Drops mere points; and where a view would be too full, the least and shortest strokes."""
    boxes = strokes.boxes()
    extent = np.maximum((boxes[:, 2] - boxes[:, 0]) * owned.cosine, boxes[:, 3] - boxes[:, 1])
    order = np.lexsort((-extent, _ranks(strokes.label >> 32)))
    parts = strokes.take(order[extent[order] > 0]).cut(_MOST_PIECES)
    x, y = (axis[parts.first[:-1]] >> owned.grid.unit_shift for axis in (parts.lon, parts.lat))
    column, row = owned.tiles(x.astype(np.int64), y.astype(np.int64), tile_m)
    tile = (column << 32) + row
    order = np.argsort(tile, kind="stable")
    before = offsets(np.diff(parts.first)[order] - 1)[:-1]
    before -= before[np.searchsorted(tile[order], tile[order])]
    return parts.take(order[before < _MOST_PIECES_IN_TILE])


def _lay_out(level: _Level, name_bits: int, address: int) -> tuple[list[Rows], list[Rows]]:
    shift = level.shift
    boxes = ring_where_wide(level.strokes.boxes())
    order = along_curve(boxes, np.zeros(len(boxes), np.int64))
    strokes = level.strokes.take(order)
    first = np.append(np.arange(0, len(order), _STROKES_PER_LEAF), len(order))
    west, south = (int(low) >> shift << shift for low in boxes[:, :2].min(axis=0))
    tree = BoxTree(enclose(boxes[order], first[:-1]), shift + _BOX_SHIFT, west, south)

    starts, pieces = strokes.first[:-1], np.diff(strokes.first) - 1
    x, y = (strokes.lon[starts] - west) >> shift, (strokes.lat[starts] - south) >> shift
    position_bits = width_of(max(x.max(), y.max()))
    ends = ranges(starts + 1, pieces)
    # A turn is no whole number of units, so a step across longitude 180 goes the long way round.
    east, north = (zigzag(np.diff(axis)[ends - 1] >> shift) for axis in (strokes.lon, strokes.lat))
    width = widths_of(np.maximum.reduceat(east | north, offsets(pieces)[:-1]))
    steps = Rows(len(ends), [Field(step, width.repeat(pieces)) for step in (east, north)])
    name = strokes.label & 0xFFFFFFFF
    fields = [
        Field(strokes.label >> 32, 4),
        Field(pieces - 1, 5),
        Field(width, 5),
        Field(name > 0, 1),
        Field(name, name_bits * (name > 0)),
        Field(x, position_bits),
        Field(y, position_bits),
    ]
    rows = Rows(len(order), [*fields, Nested(steps, offsets(pieces))])
    leaves = Rows(len(first) - 1, [Field(np.diff(first) - 1, 4), Nested(rows, first)])
    head, body = tree.lay_out(leaves, address)
    return [words(position_bits, shift, level.pixel_dm), head], body
