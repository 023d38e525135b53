"""The sea, from a coast that has it on the right, and that an extract has cut."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import shapely

from ...base.arrays import offsets
from ...network import Report
from ..geometry import Floats
from .frame import Frame, is_ring
from .shapes import Shape, Shapes, array_of, enclosed, lines_of, lines_through, polygons_of

_ASIDE_M = 0.01
_SHORTEST_SHORE_M = 50
_REACH = 1  # see Frame.trimmed
_SURE = 0.75  # of a face's coast must have it on one side


class Closed(NamedTuple):
    polygons: list[Shape]
    shores: list[Shape]
    """The lines of which no area could be made."""


def close_coast(lines: Shapes, frame: Frame, report: Report) -> Closed:
    chains = _directed_chains(lines)
    loose = [chain for chain in chains if not is_ring(chain)]
    chains = [chain for chain in chains if is_ring(chain)] + frame.join_gaps(loose, True)
    coasts = array_of(map(shapely.LineString, chains))
    is_closed = shapely.is_closed(coasts)
    rings = coasts[is_closed & (shapely.get_num_coordinates(coasts) > 3)]
    insides = array_of(enclosed([ring]) for ring in rings)
    is_near = shapely.intersects(frame.closing, insides)
    rings, insides = rings[is_near], insides[is_near]
    cut = coasts[~is_closed & shapely.intersects(frame.closing, coasts)]

    is_outermost = _are_outermost(insides)
    is_island = is_outermost & shapely.is_ccw(rings)
    if len(cut):
        sea = _beside(cut, frame)
    else:
        lengths = shapely.length(rings)
        is_offshore = lengths[is_island].sum() > lengths[is_outermost & ~is_island].sum()
        sea = frame.closing if is_offshore else shapely.MultiPolygon()
    # An island on dry land means that the sea round it was missed, not that it is a lake.
    is_stranded = np.zeros(len(rings), np.bool_)
    shapely.prepare(sea)
    is_stranded[is_island] = ~shapely.intersects(sea, rings[is_island]) & ~shapely.contains(
        insides[is_island], frame.closing
    )
    stranded = shapely.STRtree(insides[is_stranded])
    is_stranded[stranded.query(insides, "covered_by")[0]] = True
    islands = enclosed(rings[~is_stranded]) & frame.closing
    waters = polygons_of(shapely.symmetric_difference(sea, islands))

    polygons = [part for water in waters for part in without_towns(water, frame, report)]
    shores = shores_beyond(polygons, lines_of(shapely.intersection(lines, frame.closing)))
    report.keep("stretches of coast", len(cut) + len(rings))
    return Closed(polygons, shores)


def without_towns(water: Shape, frame: Frame, report: Report) -> list[Shape]:
    """Returns nothing if the roads say that this is not the water's side."""
    if frame.roads.would_flood(water):
        return []
    towns = frame.roads.towns_in(water)
    report.repair("places with streets but no shore, kept out of the water", len(towns.geoms))
    return [water] if towns.is_empty else list(polygons_of(water - towns))


def _directed_chains(lines: Shapes) -> list[Floats]:
    """Joins ways end to end. A chain runs as most of it does, since one way may be reversed."""
    points, line = shapely.get_coordinates(lines, return_index=True)
    steps = _step_keys(points)[np.diff(line) == 0]
    steps.sort()
    chains = []
    for chain in lines_of(shapely.line_merge(shapely.multilinestrings(lines))):
        points = shapely.get_coordinates(chain)
        keys = _step_keys(points)
        is_as_mapped = steps[steps.searchsorted(keys).clip(max=len(steps) - 1)] == keys
        lengths = np.hypot(*np.diff(points, axis=0).T)
        chains.append(points if 2 * lengths[is_as_mapped].sum() >= lengths.sum() else points[::-1])
    return chains


def _step_keys(points: Floats) -> np.typing.NDArray[np.complex128]:
    """The point a third of the way along each step, which tells its direction too."""
    thirds = 2 * points[:-1] + points[1:]
    return np.asarray(thirds[:, 0] + 1j * thirds[:, 1])


def _are_outermost(insides: Shapes) -> np.typing.NDArray[np.bool_]:
    outer, inner = shapely.STRtree(insides).query(insides, "contains_properly")
    is_outermost = np.ones(len(insides), np.bool_)
    is_outermost[inner[inner != outer]] = False
    return is_outermost


def _beside(coasts: Shapes, frame: Frame) -> Shape:
    """Returns the parts of the frame that lie on the right of coasts which cross it."""
    guesses = frame.extensions([shapely.get_coordinates(coast) for coast in coasts])
    if frame.is_mostly_guessed(list(coasts), list(guesses)):
        return shapely.MultiPolygon()
    faces = frame.faces([*coasts, *guesses])
    points, line = shapely.get_coordinates(
        shapely.segmentize(coasts, frame.closing.length / 100), return_index=True
    )
    way = np.diff(points, axis=0)
    length = np.hypot(*way.T)
    is_step = (np.diff(line) == 0) & (length > 0)
    way, length, middle = way[is_step], length[is_step], (points[:-1] + way / 2)[is_step]
    right = way[:, ::-1] * (1, -1) * (_ASIDE_M / length)[:, None]

    def votes(spots: Floats) -> Floats:
        face, step = shapely.STRtree(shapely.points(spots)).query(faces, "contains")
        return np.bincount(face, length[step], len(faces)).astype(np.float64)

    wet, dry = votes(middle + right), votes(middle - right)
    seas = faces[(wet > 0) & (wet >= _SURE * (wet + dry))]
    # Unprepared, every edge of a sea is measured against every edge of a coast that it misses.
    shapely.prepare(seas)
    return shapely.union_all(
        [frame.trimmed(sea, list(coasts[shapely.dwithin(sea, coasts, 1)]), _REACH) for sea in seas]
    )


def shores_beyond(waters: Sequence[Shape], lines: Shapes) -> list[Shape]:
    """Returns the parts of some lines that touch none of the waters."""
    points, line = shapely.get_coordinates(lines, return_index=True)
    middles = shapely.points((points[:-1] + points[1:]) / 2)
    is_cut = np.diff(line) != 0
    is_cut[shapely.STRtree(middles).query(array_of(waters), "dwithin", 1)[1]] = True
    shores = lines_through(points, offsets(is_cut)[: len(line)])
    return list(shores[shapely.length(shores) > _SHORTEST_SHORE_M])
