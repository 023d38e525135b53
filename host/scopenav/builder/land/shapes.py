"""Arrays of shapely's geometries, and what is done to many of them at once."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from ...base.arrays import Integers, Mask
from ..geometry import Floats

Shape = Any
Shapes = NDArray[Any]


def array_of(shapes: Iterable[Shape]) -> Shapes:
    return np.fromiter(shapes, object)


def _parts(shapes: Shape, dimensions: int) -> Shapes:
    # A collection may hold multiple geometries in its turn.
    parts: Shapes = shapely.get_parts(shapely.get_parts(shapes))
    return parts[(shapely.get_dimensions(parts) == dimensions) & ~shapely.is_empty(parts)]


def polygons_of(shapes: Shape) -> Shapes:
    return _parts(shapes, 2)


def lines_of(shapes: Shape) -> Shapes:
    return _parts(shapes, 1)


def lines_through(points: Floats, line: Integers) -> Shapes:
    """`line` ascends, and may skip numbers. A point that is alone in its line is left out."""
    is_kept = np.bincount(line)[line] > 1
    if not is_kept.any():
        return array_of(())
    numbers = np.unique(line[is_kept], return_inverse=True)[1]
    return np.asarray(shapely.linestrings(points[is_kept], indices=numbers))


def groups_of(shapes: Shapes, gap: float = 0) -> Integers:
    """Numbers the groups of shapes that hang together, across gaps of up to so much."""
    tree = shapely.STRtree(shapes)
    pairs = tree.query(shapes, "dwithin", gap) if gap else tree.query(shapes, "intersects")
    links = coo_array((np.ones(pairs.shape[1], np.bool_), tuple(pairs)), (len(shapes),) * 2)
    return np.asarray(connected_components(links, directed=False)[1])


def merged(polygons: Shapes) -> Shapes:
    """Returns polygons that do not overlap. Most touch no other, and are left as they are."""
    if not len(polygons):
        return polygons
    group = groups_of(polygons)
    is_alone = np.bincount(group)[group] == 1
    order = np.flatnonzero(~is_alone)[np.argsort(group[~is_alone], kind="stable")]
    members = np.split(polygons[order], np.flatnonzero(np.diff(group[order])) + 1)
    unions = polygons_of(array_of(map(shapely.union_all, members)))
    return np.concatenate((polygons[is_alone], unions))


def enclosed(rings: Iterable[Shape]) -> Shape:
    """Returns what an odd number of closed lines enclose. They may cross themselves."""
    polygons = [shapely.Polygon(ring.coords) for ring in rings if len(ring.coords) > 3]
    return shapely.multipolygons(polygons_of(shapely.make_valid(shapely.MultiPolygon(polygons))))


def cut_to(shapes: Shapes, area: Shape) -> Shapes:
    """Returns as many shapes, of which some may be empty or in several parts."""
    shapely.prepare(area)
    is_cut = ~shapely.contains(area, shapes)
    kept = shapes.copy()
    kept[is_cut] = shapely.intersection(shapes[is_cut], area)
    return kept


def lie_in(polygons: Shapes, points: Floats) -> Mask:
    """For each point, whether it lies in any of the polygons."""
    found = np.zeros(len(points), np.bool_)
    if len(polygons) and len(points):
        found[shapely.STRtree(shapely.points(points)).query(polygons, "contains")[1]] = True
    return found
