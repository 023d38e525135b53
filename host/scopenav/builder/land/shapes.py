"""Arrays of shapely's geometries, and what is done to many of them at once."""

from collections import defaultdict
from collections.abc import Iterable
from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from ...base.arrays import Integers, Mask, batches
from ..geometry import Floats

Shape = Any
Shapes = NDArray[Any]


def array_of(shapes: Iterable[Shape]) -> Shapes:
    return np.fromiter(shapes, object)


def box_round(bounds: Floats, margin: float) -> Shape:
    """Buffering a box instead goes wrong if that has no height, as a straight coast's has not."""
    return shapely.box(*np.add(bounds, (-margin, -margin, margin, margin)))


def _parts(shapes: Shape, dimensions: int) -> Shapes:
    # A collection may hold multiple geometries in its turn.
    parts: Shapes = shapely.get_parts(shapely.get_parts(shapes))
    is_wanted: Mask = (shapely.get_dimensions(parts) == dimensions) & ~shapely.is_empty(parts)
    return parts[is_wanted]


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
    reach = shapely.bounds(shapes) + np.array((-gap, -gap, gap, gap))
    one, other = shapely.STRtree(shapes).query(shapely.box(*reach.T))
    # Only the first of a pair is indexed, so that must be the one with more points.
    rank = shapely.get_num_coordinates(shapes).argsort(kind="stable").argsort()
    one, other = one[rank[one] > rank[other]], other[rank[one] > rank[other]]
    shapely.prepare(shapes)
    pair = shapes[one], shapes[other]
    is_near = shapely.dwithin(*pair, gap) if gap else shapely.intersects(*pair)
    shapely.destroy_prepared(shapes)
    pairs = np.stack((one[is_near], other[is_near]))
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
    """Returns what closed lines enclose. A ring in another is a hole, and one in a hole an island.

    They may touch, and cross themselves.
    """
    outlines = array_of(shapely.LinearRing(ring.coords) for ring in rings if len(ring.coords) > 3)
    insides = mended(shapely.polygons(outlines)) if len(outlines) else outlines
    area = shapely.area(insides)
    outer, inner = shapely.STRtree(shapely.point_on_surface(insides)).query(insides, "contains")
    outer, inner = outer[area[outer] > area[inner]], inner[area[outer] > area[inner]]
    depth = np.bincount(inner, minlength=len(outlines))
    is_hole = (depth[inner] % 2 == 1) & (depth[outer] == depth[inner] - 1)
    holes = defaultdict(list)
    for shell, hole in zip(outer[is_hole].tolist(), inner[is_hole].tolist(), strict=True):
        holes[shell].append(outlines[hole])
    shells = np.flatnonzero(depth % 2 == 0).tolist()
    whole = shapely.MultiPolygon([shapely.Polygon(outlines[each], holes[each]) for each in shells])
    return shapely.multipolygons(polygons_of(mended(array_of([whole]))))


def mended(polygons: Shapes) -> Shapes:
    is_tangled = ~shapely.is_valid(polygons)
    polygons[is_tangled] = shapely.make_valid(
        polygons[is_tangled], method="structure", keep_collapsed=False
    )
    return polygons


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
    tree = shapely.STRtree(polygons)
    shapely.prepare(polygons)
    for part in batches(len(points)):
        point, polygon = tree.query(shapely.points(points[part]))
        is_inside = shapely.contains_xy(polygons[polygon], points[part][point])
        found[part.start + point[is_inside]] = True
    return found
