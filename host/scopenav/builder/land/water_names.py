"""Places for the names of large waters, close enough together that a view mostly has one."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np
import shapely

from ...land import LandKind, LandLayer
from ..geometry import Floats
from .plane import Plane
from .scales import NEAR_WATER_DM, scales, within_budget
from .shapes import Shape, Shapes, array_of, lie_in, lines_of
from .source import SourceLine

# In pixels, at the middle of a range of scales.
_LEAST_SIDE = 30
_LEAST_RIVER = 200
_SPACING = 110
_OFFSHORE = 40

_MOST_IN_VIEW = 48


class NamedWater(NamedTuple):
    name: str
    shape: Shape
    """A polygon, the lines of a river, or a point."""
    side_m: float
    """That of a square which deserves its name as much."""
    farthest_m: float = math.inf


def named_area(name: str, polygon: Shape) -> NamedWater:
    return NamedWater(name, polygon, polygon.area**0.5)


def named_rivers(sources: Iterable[SourceLine], lines: Shapes) -> Iterator[NamedWater]:
    by_name = defaultdict[tuple[str, float], list[Shape]](list)
    for source, line in zip(sources, lines, strict=True):
        if source.name:
            by_name[source.name, source.line_class.farthest_m] += list(lines_of(line))
    for (name, farthest_m), parts in by_name.items():
        river = shapely.line_merge(shapely.MultiLineString(parts))
        yield NamedWater(name, river, river.length * _LEAST_SIDE / _LEAST_RIVER, farthest_m)


def name_layers(
    waters: list[NamedWater], water: Shapes, plane: Plane, extent_m: float
) -> Iterator[LandLayer]:
    for scale in scales(NEAR_WATER_DM, extent_m):
        pixel = 2 * scale.pixel_m
        waters = [each for each in waters if each.side_m >= _LEAST_SIDE * pixel]
        waters = [each for each in waters if pixel < each.farthest_m]
        if not waters:
            return
        places = [_places(each.shape, pixel) for each in waters]
        owner = np.arange(len(waters)).repeat([len(own) for own in places])
        points = np.concatenate(places)
        is_river = shapely.get_dimensions(array_of(each.shape for each in waters)) == 1
        is_wet = is_river[owner] | lie_in(water, points)
        points, owner = points[is_wet], owner[is_wet]
        sides = np.array([each.side_m for each in waters])[owner]
        fits = within_budget(array_of(shapely.points(points)), sides, scale, _MOST_IN_VIEW)
        shift, names = scale.shift + 2, [waters[each].name for each in owner[fits].tolist()]
        kind, first = np.full(len(names), LandKind.WATER_NAME), np.arange(len(names) + 1)
        yield LandLayer(*scale[:2], shift, kind, first, *plane.units(points[fits], shift), names)


def _places(shape: Shape, pixel: float) -> Floats:
    dimensions = shapely.get_dimensions(shape)
    if dimensions == 0:
        return np.asarray(shapely.get_coordinates(shape))
    if dimensions == 1:
        return _along(lines_of(shape), pixel)
    shape = shape.simplify(2 * pixel)
    radius = shapely.maximum_inscribed_circle(shape, max(pixel, shape.area**0.5 / 50))
    offshore = shape.buffer(-min(_OFFSHORE * pixel, 0.6 * radius.length), quad_segs=2)
    middle = shapely.get_coordinates(radius)[:1]
    shores = lines_of(offshore.boundary)
    others = _along(shores[shapely.length(shores) > 2 * _SPACING * pixel], pixel)
    return np.vstack((middle, others[np.hypot(*(others - middle).T) > _SPACING * pixel / 2]))


def _along(lines: Shapes, pixel: float) -> Floats:
    # shapely would walk a long river from its source for every place.
    places = [np.empty((0, 2))]
    for line in lines:
        if count := round(line.length / (_SPACING * pixel)):
            points = shapely.get_coordinates(line)
            gone = np.append(0, np.hypot(*np.diff(points, axis=0).T).cumsum())
            wanted = (np.arange(count) + 0.5) / count * gone[-1]
            places.append(np.stack([np.interp(wanted, gone, axis) for axis in points.T], 1))
    return np.concatenate(places)
