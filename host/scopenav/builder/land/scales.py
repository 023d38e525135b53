"""The land simplified for each fourfold range of scales."""

import math
from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np
import shapely

from ...base.arrays import Integers, Mask, offsets, ranges
from ...land import FIRST_LINE, LandKind, LandLayer
from ..geometry import Floats
from ..grid import METRES_PER_MICRODEGREE
from .plane import Plane
from .shapes import Shapes, groups_of, lie_in, lines_of, lines_through, mended, merged, polygons_of
from .source import LineClass

_SCREEN = 240  # pixels a side, of the view that the limits below are for
_ZOOM = 4
_ANY_PIXEL_DM = 2**32 - 1
NEAR_WATER_DM, NEAR_COVER_DM = 60, 120

# With the rounding to units, a shore is within 4 m at near scales.
_NEAR_SHORE_M, _NEAR_SHORE_SHIFT = 2.7, 4
_NEAR_COVER_M, _NEAR_COVER_SHIFT = 8, 5
_NEAR_LINE_M = 5
_FEW_POINTS = 200
_SHORTEST_LINE = 60  # pixels, at far scales

# The points in the widest view of a layer. Beyond these, the smallest shapes are left out.
_MOST_OF_WATER, _MOST_OF_COVER, _MOST_OF_LINES = 3000, 1500, 1000


class Scale(NamedTuple):
    least_dm: int
    most_dm: int
    pixel_m: float
    """The smallest that matters: that of `least_dm`, or a quarter of the nearest's largest."""

    @property
    def shift(self) -> int:
        return round(math.log2(self.pixel_m / METRES_PER_MICRODEGREE))

    @property
    def view_m(self) -> float:
        return _SCREEN * _ZOOM * self.pixel_m


def scales(near_dm: int, extent_m: float) -> Iterator[Scale]:
    """The last serves every pixel from that at which the whole map is in view."""
    scale = Scale(0, near_dm, near_dm / 10 / _ZOOM)
    while not scale.least_dm or scale.view_m < 2 * extent_m:
        yield scale
        scale = Scale(scale.most_dm + 1, scale.most_dm * _ZOOM, scale.most_dm / 10)
    yield scale._replace(most_dm=_ANY_PIXEL_DM)


def water_layers(polygons: Shapes, plane: Plane, extent_m: float) -> Iterator[LandLayer]:
    outlines = _Outlines.of(polygons, np.full(len(polygons), LandKind.WATER))
    for scale in scales(NEAR_WATER_DM, extent_m):
        if not scale.least_dm:
            near = outlines.larger_than(4**2).simplified(_NEAR_SHORE_M)
            yield _layer(scale, _NEAR_SHORE_SHIFT, near.lines, near.kind, plane)
            continue
        outlines = outlines.larger_than((2 * scale.pixel_m) ** 2).simplified(0.8 * scale.pixel_m)
        shown = outlines.thinned(scale, _MOST_OF_WATER)
        yield _layer(scale, scale.shift, shown.lines, shown.kind, plane)


def cover_layers(
    polygons: Mapping[LandKind, Shapes], plane: Plane, extent_m: float
) -> Iterator[LandLayer]:
    """Woods, parks and built-up land. Neighbours grow together as the scale widens."""
    for scale in scales(NEAR_COVER_DM, extent_m):
        error = 2.2 * scale.pixel_m if scale.least_dm else _NEAR_COVER_M
        polygons = {kind: _grown_together(own, error) for kind, own in polygons.items()}
        kinds = np.array(list(polygons)).repeat([len(own) for own in polygons.values()])
        outlines = _Outlines.of(np.concatenate(list(polygons.values())), kinds)
        shown = outlines.larger_than((3 * error) ** 2).simplified(error)
        shown = shown.thinned(scale, _MOST_OF_COVER)
        shift = scale.shift if scale.least_dm else _NEAR_COVER_SHIFT
        yield _layer(scale, shift, shown.lines, shown.kind, plane)


def line_layers(
    lines: Mapping[LineClass, Shapes], water: Shapes, plane: Plane, extent_m: float
) -> Iterator[LandLayer]:
    joined = {each: _end_to_end(own) for each, own in lines.items() if len(own)}
    for scale in scales(NEAR_COVER_DM, extent_m):
        parts = [
            (*_simplified_lines(own, kind, water, scale), kind)
            for (kind, farthest_m), own in joined.items()
            if scale.least_dm < 10 * farthest_m
        ]
        if parts:
            shown, sizes = (np.concatenate([part[column] for part in parts]) for column in (0, 1))
            kinds = np.array([part[2] for part in parts]).repeat([len(part[0]) for part in parts])
            fits = within_budget(shown, sizes, scale, _MOST_OF_LINES)
            shift = scale.shift if scale.least_dm else _NEAR_COVER_SHIFT
            yield _layer(scale, shift, shown[fits], kinds[fits], plane)


def _simplified_lines(
    lines: Shapes, kind: LandKind, water: Shapes, scale: Scale
) -> tuple[Shapes, Floats]:
    """Returns those that are long enough to show, and how much each matters."""
    error = scale.pixel_m
    if not scale.least_dm:
        error = _NEAR_SHORE_M / 2 if kind == LandKind.SHORE else _NEAR_LINE_M
        if kind in (LandKind.STREAM, LandKind.RIVER):
            lines = _outside(water, lines)
    if not len(lines):
        return lines, np.zeros(0)
    lines = shapely.simplify(lines, error, preserve_topology=False)
    # Culverts and junctions part a line, so its size is that of all it hangs together with.
    group = groups_of(lines, 4 * scale.pixel_m)
    size = np.bincount(group, shapely.length(lines))[group]
    is_kept = size >= (_SHORTEST_LINE * scale.pixel_m if scale.least_dm else 0)
    return lines[is_kept], size[is_kept] / (100 if kind == LandKind.STREAM else 1)


def _end_to_end(lines: Shapes) -> Shapes:
    return lines_of(shapely.line_merge(shapely.multilinestrings(lines))) if len(lines) else lines


def _outside(water: Shapes, lines: Shapes) -> Shapes:
    """Drops the steps of rivers that an area of water covers anyway."""
    points, line = shapely.get_coordinates(shapely.segmentize(lines, 50), return_index=True)
    is_wet = lie_in(water, points)
    is_cut = (is_wet[:-1] & is_wet[1:]) | (np.diff(line) != 0)
    return lines_through(points, offsets(is_cut))


def _grown_together(polygons: Shapes, error: float) -> Shapes:
    """Widens the small ones by half the error, which joins blocks across their streets."""
    outlines = _Outlines.of(polygons, np.zeros(len(polygons), np.int64))
    polygons = outlines.larger_than(error**2).simplified(error / 3).polygons()
    # Widening takes time out of proportion to a polygon's points.
    is_small = shapely.get_num_coordinates(polygons) < _FEW_POINTS
    polygons[is_small] = shapely.buffer(
        polygons[is_small], error / 2, join_style="mitre", mitre_limit=2
    )
    return merged(polygons_of(polygons))


class _Outlines(NamedTuple):
    """Rings as plain lines. Filled by their crossings, they need not stay valid polygons."""

    lines: Shapes
    kind: Integers
    area: Floats
    polygon: Integers
    is_outer: Mask

    @classmethod
    def of(cls, polygons: Shapes, kind: Integers) -> "_Outlines":
        rings, polygon = shapely.get_rings(polygons, return_index=True)
        lines = lines_through(*shapely.get_coordinates(rings, return_index=True))
        area = shapely.area(shapely.polygons(rings)) if len(rings) else np.zeros(0)
        return cls(lines, kind[polygon], area, polygon, np.diff(polygon, prepend=-1) != 0)

    def only(self, kept: Mask) -> "_Outlines":
        """A hole goes with its polygon."""
        kept = kept & ~np.isin(self.polygon, self.polygon[self.is_outer & ~kept])
        return _Outlines(*(column[kept] for column in self))  # type: ignore[arg-type]

    def larger_than(self, area: float) -> "_Outlines":
        return self.only(self.area > area)

    def simplified(self, error: float) -> "_Outlines":
        lines = shapely.simplify(self.lines, error, preserve_topology=False)
        return self._replace(lines=lines).only(shapely.get_num_coordinates(lines) > 3)

    def polygons(self) -> Shapes:
        """Mending them afterwards is far quicker than keeping them valid while simplifying."""
        if not len(self.lines):
            return self.lines
        points, line = shapely.get_coordinates(self.lines, return_index=True)
        rings = shapely.linearrings(points, indices=line)
        return polygons_of(mended(shapely.polygons(rings, indices=self.is_outer.cumsum() - 1)))

    def thinned(self, scale: Scale, most: int) -> "_Outlines":
        return self.only(within_budget(self.lines, self.area, scale, most))


def within_budget(shapes: Shapes, size: Floats, scale: Scale, most: int) -> Mask:
    """Picks the largest shapes, until a view has so many points."""
    points, shape = shapely.get_coordinates(shapes, return_index=True)
    is_over = np.zeros(len(points), np.bool_)
    # A view overlaps several tiles, so each has its share.
    tile = points // (scale.view_m / 2) @ (1, 2.0**26)
    order = np.lexsort((shape, -size[shape], tile))
    is_over[order] = np.arange(len(order)) - tile[order].searchsorted(tile[order]) >= most / 4
    counts = np.bincount(shape, minlength=len(shapes))
    is_largest = np.zeros(len(shapes), np.bool_)
    is_largest[shape[order][np.diff(tile[order], prepend=np.inf) != 0]] = True
    return np.asarray(is_largest | (2 * np.bincount(shape, is_over, len(shapes)) <= counts))


def _layer(scale: Scale, shift: int, lines: Shapes, kind: Integers, plane: Plane) -> LandLayer:
    points, line = shapely.get_coordinates(lines, return_index=True)
    x, y = plane.units(points, shift)
    # Each point is dropped if the next is the same, and a ring's last as it is its first.
    is_last = np.diff(line, append=-1) != 0
    moves = (np.diff(x, append=0) != 0) | (np.diff(y, append=0) != 0)
    is_kept = np.where(is_last, kind[line] >= FIRST_LINE, moves)
    counts = np.bincount(line[is_kept], minlength=len(lines))
    is_left = counts >= np.where(kind >= FIRST_LINE, 2, 3)
    chosen = np.flatnonzero(is_kept)[ranges(offsets(counts)[:-1][is_left], counts[is_left])]
    first = offsets(counts[is_left])
    return LandLayer(*scale[:2], shift, kind[is_left], first, x[chosen], y[chosen], [])
