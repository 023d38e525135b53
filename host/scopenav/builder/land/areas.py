"""Lakes, woods and the like, from ways that may run in any direction, and may not all be there."""

from collections.abc import Sequence

import numpy as np
import shapely

from ...base.arrays import Integers, Mask
from ...land import LandKind
from ...network import Report
from .frame import Frame, is_ring
from .plane import Plane
from .sea import Closed, shores_beyond, without_towns
from .shapes import Shape, Shapes, array_of, enclosed, lines_of, mended, polygons_of
from .source import SourceArea

_WATER_REACH = 0.25  # see Frame.trimmed
_CLEARLY = 4  # times as many roads on one side as on the other


def close_areas(
    areas: Sequence[SourceArea], plane: Plane, frame: Frame, report: Report
) -> tuple[Shapes, Integers, list[Shape]]:
    """Returns polygons, the area of each, and the shores of waters that could not be closed."""
    lines, way = plane.lines([way for area in areas for way in area.ways], are_outlines=True)
    owner = np.arange(len(areas)).repeat([len(area.ways) for area in areas])[way]
    is_plain = (np.bincount(owner)[owner] == 1) & shapely.is_closed(lines)
    is_plain &= shapely.get_num_coordinates(lines) > 3
    points, ring = shapely.get_coordinates(lines[is_plain], return_index=True)
    plain = shapely.polygons(shapely.linearrings(points, indices=ring)) if len(ring) else []
    polygons = mended(array_of(plain))

    shapes, owners, shores = list(polygons), owner[is_plain].tolist(), []
    lines, owner = lines[~is_plain], owner[~is_plain]
    numbers, starts = np.unique(owner, return_index=True)
    for number, own in zip(numbers.tolist(), np.split(lines, starts[1:]), strict=False):
        closed = _close(areas[number], own, plane, frame, report)
        shapes += closed.polygons
        owners += [number] * len(closed.polygons)
        shores += closed.shores
    return array_of(shapes), np.array(owners, np.int64), shores


def _close(area: SourceArea, lines: Shapes, plane: Plane, frame: Frame, report: Report) -> Closed:
    rings, loose = _joined(lines)
    if not len(loose) and not area.lacks_ways:
        return Closed([enclosed(rings)], [])
    if area.kind == LandKind.WATER_NAME or not shapely.intersects(frame.shown, lines).any():
        return Closed([], [])
    is_water = area.kind == LandKind.WATER
    holes = plane.lines(area.holes, are_outlines=True)[0]
    chains = frame.join_gaps([shapely.get_coordinates(line) for line in loose], False)
    mended = [shapely.LineString(chain) for chain in chains if is_ring(chain)]
    cut = [chain for chain in chains if not is_ring(chain)]
    outline = _inner_side(cut, holes, is_water, frame) if cut else shapely.MultiPolygon()
    if not outline.is_empty:
        outline = frame.trimmed(outline, list(loose), _WATER_REACH * is_water)
    # An island whose lake is not there must not become a lake itself.
    rings = array_of((*rings, *mended))
    around = rings[~_are_among(rings, holes)]
    filled = shapely.union_all([outline, *(enclosed([ring]) for ring in around)])
    shapely.prepare(filled)
    parts = list(polygons_of(shapely.symmetric_difference(outline, enclosed(rings))))
    parts = [part for part in parts if filled.contains(part.point_on_surface())]
    if not is_water:
        report.repair("woods and other areas closed where the map cuts them", bool(parts))
        report.skip("woods and other areas that the map cuts beyond repair", not parts)
        return Closed(parts, [])
    parts = [piece for part in parts for piece in without_towns(part, frame, report)]
    report.repair("waters closed where the map cuts them", bool(parts))
    return Closed(parts, shores_beyond(parts, lines))


def _joined(lines: Shapes) -> tuple[Shapes, Shapes]:
    """Returns the rings that lines form, and the chains that are left.

    Where rings touch, more than two lines end, and any pairing of them encloses the same ground.
    """
    is_closed = shapely.is_closed(lines)
    # A relation may list a way twice.
    parts = lines[~is_closed]
    parts = parts[np.unique(shapely.to_wkb(parts), return_index=True)[1]]
    rings, by_end = list(lines[is_closed]), dict[bytes, list[np.typing.NDArray[np.float64]]]()
    for line in lines_of(shapely.line_merge(shapely.multilinestrings(parts))):
        chain = shapely.get_coordinates(line)
        for _ in range(2):
            chain = chain[::-1]
            if not is_ring(chain) and (other := by_end.pop(chain[-1].tobytes(), None)):
                del by_end[other[0][-1].tobytes()]
                chain = np.concatenate((chain, other[0][1:]))
        if is_ring(chain):
            rings.append(shapely.LineString(chain))
        else:
            by_end[chain[0].tobytes()], by_end[chain[-1].tobytes()] = [chain], [chain[::-1]]
    chains = [chain for (chain,) in by_end.values() if tuple(chain[0]) < tuple(chain[-1])]
    return array_of(rings), array_of(map(shapely.LineString, chains))


def _are_among(rings: Shapes, lines: Shapes) -> Mask:
    """For each ring, whether it was made of some of the lines."""
    probes = array_of(shapely.Point(np.mean(ring.coords[:2], axis=0)) for ring in rings)
    found = shapely.STRtree(probes).query(lines, "dwithin", 1e-3)[1]
    return np.isin(np.arange(len(rings)), found)


def _inner_side(
    chains: Sequence[np.typing.NDArray[np.float64]], holes: Shapes, is_water: bool, frame: Frame
) -> Shape:
    """Returns the side of some chains on which the area lies, or nothing if that is unclear."""
    lines, guesses = list(map(shapely.LineString, chains)), list(frame.extensions(chains))
    nothing = shapely.MultiPolygon()
    if frame.is_mostly_guessed(lines, guesses):
        return nothing
    sides = _two_sides(frame.faces([*lines, *guesses]))
    if sides is None:
        return nothing
    probes = shapely.line_interpolate_point(holes, 0.5, normalized=True)
    inlands = shapely.buffer(array_of(sides), -1)
    shapely.prepare(inlands)
    islands = [shapely.contains_properly(inland, probes).sum() for inland in inlands]
    if bool(islands[0]) != bool(islands[1]):
        return sides[int(np.argmax(islands))]
    if is_water:
        roads = frame.roads_on(sides)
        is_clear = max(roads) > _CLEARLY * min(roads)
        return sides[int(np.argmin(roads))] if is_clear else nothing
    # Roads run through woods. But what an extract cuts mostly lies at its edge.
    areas = [shapely.intersection(side, frame.known).area for side in sides]
    return sides[int(np.argmin(areas))] if max(areas) > 2 * min(areas) else nothing


def _two_sides(faces: Shapes) -> tuple[Shape, Shape] | None:
    """Gives neighbouring faces to different sides, if that can be done."""
    one, other = shapely.STRtree(faces).query(faces, "touches")
    is_border = shapely.length(shapely.intersection(faces[one], faces[other])) > 0
    one, other = one[is_border], other[is_border]
    side = np.zeros(len(faces), np.int8)
    side[np.argmax(shapely.area(faces))] = 1
    while (is_next := (side[one] != 0) & (side[other] == 0)).any():
        side[other[is_next]] = -side[one[is_next]]
    if not len(one) or (side[one] * side[other] > 0).any():
        return None
    return shapely.union_all(faces[side > 0]), shapely.union_all(faces[side < 0])
