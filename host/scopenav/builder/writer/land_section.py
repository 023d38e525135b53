"""The land section: short rings and lines, under a tree of boxes for each layer."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from ...base.arrays import Integers, offsets, ranges
from ...land import FIRST_LINE, LandKind, LandLayer
from ..grid import short_way
from .atlas.box_tree import HEAD_WORDS, BoxTree, along_curve, enclose, size_of, words, zigzag
from .rows import Field, Nested, Rows, pack, width_of, widths_of

NO_SEAMS, LAST_IS_SEAM, ALL_ARE_SEAMS = range(3)
MOST_PIECES = 32

_LAYER_WORDS = 4 + HEAD_WORDS
_MOST_SHAPES_IN_LEAF = 16
_POINTS_IN_LEAF = 96
_BOX_SHIFT = 4  # above that of the layer's unit
_WEDGE_SHIFT = 26  # no leaf spans much more than 2^this microdegrees of longitude
_LARGE = 1024  # units; larger shapes would widen the boxes of their small neighbours


class _Shapes(NamedTuple):
    """Runs of a layer's points."""

    owner: Integers
    seams: Integers
    counts: Integers
    point: Integers

    def take(self, order: Integers) -> "_Shapes":
        point = self.point[ranges(offsets(self.counts)[order], self.counts[order])]
        return _Shapes(self.owner[order], self.seams[order], self.counts[order], point)


def write_land(
    layers: Sequence[LandLayer], numbers: Callable[[list[str]], Integers] | None, name_bits: int
) -> bytes:
    """`numbers` gives those of names in the image. Without it, no water is named."""
    layers = [layer for layer in layers if numbers or not layer.names]
    if not layers:
        return b""
    heads, bodies = [words(len(layers))], []
    address = 32 * (1 + _LAYER_WORDS * len(layers))
    for layer in layers:
        name = numbers(layer.names) if numbers and layer.names else np.zeros_like(layer.kind)
        head, body = _lay_out(layer, name, name_bits, address)
        heads += head
        bodies += body
        address += size_of(*body)
    return pack(*heads, *bodies)


def _runs(pieces: Integers, most: int) -> tuple[Integers, Integers, Integers]:
    """Cuts lines into even runs. Returns each run's line, first piece and number of pieces."""
    parts = np.maximum(-(-pieces // most), 1)
    line = np.arange(len(pieces)).repeat(parts)
    rank = ranges(np.zeros_like(parts), parts)
    start, end = (pieces[line] * (rank + more) // parts[line] for more in (0, 1))
    return line, start, end - start


def _short_lines(layer: LandLayer) -> _Shapes:
    line, start, pieces = _runs(np.diff(layer.first) - 1, MOST_PIECES)
    # A name's place is a piece of no length.
    counts = np.maximum(pieces, 1) + 1
    point = np.minimum(
        ranges(layer.first[line] + start, counts), layer.first[line + 1].repeat(counts) - 1
    )
    return _Shapes(line, np.zeros_like(line), counts, point)


def _short_rings(layer: LandLayer) -> _Shapes:
    """Closes each run of a long ring with a seam, and does the same to the ring of the seams."""
    count = len(layer.kind)
    rings = _Shapes(
        np.arange(count), np.full(count, NO_SEAMS), np.diff(layer.first), np.arange(len(layer.x))
    )
    done = []
    while len(rings.owner):
        done.append(rings.take(np.flatnonzero(rings.counts <= MOST_PIECES)))
        rings = rings.take(np.flatnonzero(rings.counts > MOST_PIECES))
        ring, start, pieces = _runs(rings.counts, MOST_PIECES - 1)
        first, length = offsets(rings.counts)[ring], rings.counts[ring]
        around = ranges(start, pieces + 1) % length.repeat(pieces + 1)
        point = rings.point[first.repeat(pieces + 1) + around]
        seams = np.maximum(rings.seams[ring], LAST_IS_SEAM)
        done.append(_Shapes(rings.owner[ring], seams, pieces + 1, point))
        corners = np.bincount(ring, minlength=len(rings.owner))
        seams = np.full(len(corners), ALL_ARE_SEAMS)
        # Two runs share their one seam, so they need no ring between them.
        rings = _Shapes(rings.owner, seams, corners, rings.point[first + start])
        rings = rings.take(np.flatnonzero(corners > 2))
    return _Shapes(*map(np.concatenate, zip(*done, strict=True)))


def _leaf_starts(counts: Integers, group: Integers) -> Integers:
    """A leaf holds a few shapes of one group."""
    least = _POINTS_IN_LEAF // (_MOST_SHAPES_IN_LEAF - 1) + 1
    leaf = offsets(np.maximum(counts, least))[:-1] // _POINTS_IN_LEAF
    return np.flatnonzero((np.diff(leaf, prepend=-1) != 0) | (np.diff(group, prepend=-1) != 0))


def _lay_out(
    layer: LandLayer, name: Integers, name_bits: int, address: int
) -> tuple[list[Rows], list[Rows]]:
    is_area = layer.kind[0] < FIRST_LINE
    shapes = _short_rings(layer) if is_area else _short_lines(layer)
    x, y = layer.x - layer.x.min(), layer.y - layer.y.min()
    corner = np.stack((x, y, x, y), 1)
    boxes = enclose(corner[shapes.point], offsets(shapes.counts)[:-1])
    is_large = (boxes[:, 2:] - boxes[:, :2]).max(axis=1) > _LARGE
    group = 2 * (boxes[:, 0] << layer.shift >> _WEDGE_SHIFT) + is_large
    order = along_curve(boxes, group)
    shapes = shapes.take(order)
    starts = _leaf_starts(shapes.counts, group[order])

    west, south = (int(axis.min()) << layer.shift for axis in (layer.x, layer.y))
    west = short_way(west)
    leaf_boxes = (enclose(boxes[order], starts) << layer.shift) + np.tile((west, south), 2)
    tree = BoxTree(leaf_boxes, layer.shift + _BOX_SHIFT, west, south)

    first, steps = offsets(shapes.counts)[:-1], shapes.counts - 1
    x, y = x[shapes.point], y[shapes.point]
    east, north = (zigzag(np.diff(axis)[ranges(first, steps)]) for axis in (x, y))
    width = widths_of(np.maximum.reduceat(east | north, offsets(steps)[:-1]))
    position_bits = width_of(max(x[first].max(), y[first].max()))
    kind = layer.kind[shapes.owner]
    moves = Rows(len(east), [Field(axis, width.repeat(steps)) for axis in (east, north)])
    fields = [
        Field(kind, 4),
        Field(shapes.seams, 2),
        Field(steps - 1 + is_area, 5),
        Field(width, 5),
        Field(name[shapes.owner], name_bits * (kind == LandKind.WATER_NAME)),
        Field(x[first], position_bits),
        Field(y[first], position_bits),
    ]
    rows = Rows(len(kind), [*fields, Nested(moves, offsets(steps))])
    bounds = np.append(starts, len(kind))
    leaves = Rows(len(starts), [Field(np.diff(bounds) - 1, 4), Nested(rows, bounds)])
    head, body = tree.lay_out(leaves, address)
    return [words(position_bits, layer.shift, layer.least_dm, layer.most_dm), head], body
