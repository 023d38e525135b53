"""How far the land of a map goes, and the closing of outlines that end before that."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely

from ...base.arrays import Mask
from ..geometry import Box, Floats
from .dry_roads import DryRoads
from .plane import Plane
from .shapes import Shape, Shapes, array_of, box_round, lines_of, polygons_of

_MARGIN_M = 2000  # and a tenth of the map, so that a town by the sea has some sea to show
_OPEN_SEA_M = 50_000  # the most that a small map keeps beyond its roads
_SLIP_M = 50  # ends this close belong together wherever they lie
# As shares of the shores that they part. Only narrow gaps are joined beyond the map's roads.
_WIDE_GAP, _NARROW_GAP = 0.7, 0.15
_COMPASS = np.array(((1.0, 0), (-1, 0), (0, 1), (0, -1)))
# For a guessed way to the edge: what a slanting metre and one of crossed road count as, and how far
# it may bend aside, as a share of its length.
_SLANT_WEIGHT, _ROAD_WEIGHT, _BEND = 1.25, 20, 0.25


@dataclass(frozen=True)
class Frame:
    known: Shape
    """Where the map has its data, as far as can be told."""
    closing: Shape
    """Cut outlines are closed along its edge."""
    shown: Shape
    """Whole areas and lines are kept within this."""
    roads: DryRoads

    @classmethod
    def of(
        cls, boxes: Sequence[Box | None], bbox: Box | None, roads: DryRoads, plane: Plane
    ) -> "Frame":
        west, south, east, north = roads.bounds
        extent = max(east - west, north - south)
        known = box_round(roads.bounds, 1)

        def widened(area: Shape, metres: float) -> Shape:
            return area.buffer(metres, join_style="mitre") & plane.earth

        farthest = widened(known, max(_OPEN_SEA_M, extent))
        asked = known if bbox is None else known | (plane.rectangle(bbox) & farthest)
        near = widened(asked.envelope, _MARGIN_M + extent / 10)
        stated = shapely.union_all([plane.rectangle(box) for box in boxes if box])
        is_idle = stated.covers(farthest)
        stated &= farthest if bbox is None else near
        # A header may claim the whole world, or only the last box that an editor downloaded.
        if not all(boxes) or is_idle or _holds_few_roads(stated, known, roads):
            return cls(known, near, near, roads)
        return cls(stated, stated, near | stated, roads)

    @cached_property
    def _road_length(self) -> float:
        return self.roads.length_in(self.closing)

    def roads_on(self, sides: tuple[Shape, Shape]) -> tuple[float, float]:
        """Returns the length of road in each of two halves. Only the smaller is searched."""
        is_first_smaller = sides[0].area < sides[1].area
        own = self.roads.length_in(sides[not is_first_smaller])
        rest = max(self._road_length - own, 0)
        return (own, rest) if is_first_smaller else (rest, own)

    def join_gaps(self, chains: Sequence[Floats], are_directed: bool) -> list[Floats]:
        """Joins loose ends that are nearer to each other than to the edge of the map.

        A chain that closes on itself comes back as a ring. Directed chains join end to start.
        """
        if not chains:
            return []
        ends = np.array([(chain[0], chain[-1]) for chain in chains]).reshape(-1, 2)
        spots = shapely.points(ends)
        inland, inside = (
            shapely.distance(area.boundary, spots) * shapely.contains(area, spots)
            for area in (self.known, self.closing)
        )
        length = np.array([_length(chain) for chain in chains]).repeat(2)
        # Of any pair that may join, the end of the longer chain finds the other.
        pairs = shapely.STRtree(spots).query(spots, "dwithin", 2 * _WIDE_GAP * length)
        a, b = np.unique(np.sort(pairs[:, pairs[0] != pairs[1]], axis=0), axis=1)
        gap = np.hypot(*(ends[a] - ends[b]).T)
        shores = np.where(a // 2 == b // 2, length[a], length[a] + length[b])
        may_join = (gap <= np.maximum(inland[a] + inland[b], _SLIP_M)) & (gap <= _WIDE_GAP * shores)
        may_join |= (gap <= inside[a] + inside[b]) & (gap <= _NARROW_GAP * shores)
        if are_directed:
            may_join &= a % 2 != b % 2
        partner: dict[int, int] = {}
        for pair in np.flatnonzero(may_join)[np.argsort(gap[may_join], kind="stable")].tolist():
            one, other = int(a[pair]), int(b[pair])
            if one not in partner and other not in partner:
                partner[one], partner[other] = other, one
        return _linked(chains, partner)

    def extensions(self, chains: Sequence[Floats]) -> Shapes:
        """Returns a line to the edge from each end that lies inside."""
        obstacles = shapely.STRtree(array_of(map(shapely.LineString, chains)))
        found: list[Shape] = []
        for chain in chains:
            for points in chain, chain[::-1]:
                if shapely.intersects_xy(self.closing, *points[-1]):
                    found += self._way_out(points, obstacles, found)
        return array_of(found)

    def _way_out(self, chain: Floats, obstacles: Shape, taken: list[Shape]) -> list[Shape]:
        """Prefers the way straight to the nearest edge, unless that turns back or crosses roads."""
        end, line = chain[-1], shapely.LineString(chain)
        heading = end - shapely.get_coordinates(line.interpolate(0.8, normalized=True))[0]
        heading /= max(float(np.hypot(*heading)), 1e-9)
        ways = [
            (weight * way.length, way)
            for direction, weight in (
                *zip(_COMPASS, 2 - _COMPASS @ heading, strict=True),
                (heading, _SLANT_WEIGHT),
            )
            for way in self._ways_toward(end, direction)
        ]
        best, least = [], np.inf
        for cost, way in sorted(ways, key=lambda each: each[0]):
            if cost >= least:
                break
            ahead = shapely.LineString((way.interpolate(0.01).coords[0], *way.coords[1:]))
            if len(obstacles.query(ahead, "intersects")) or any(map(ahead.intersects, taken)):
                continue
            if (cost := cost + _ROAD_WEIGHT * self.roads.crossed_by(way)) < least:
                best, least = [way], cost
        return best

    def _ways_toward(self, start: Floats, direction: Floats) -> list[Shape]:
        """Returns a straight line to the edge, and one that is bent to either side."""
        ray = shapely.LineString((start, start + direction * self.closing.length))
        if (hits := ray & self.closing.boundary).is_empty:
            return []
        # It overshoots, so that it surely crosses the edge.
        way = direction * (shapely.distance(shapely.Point(start), hits) + 1)
        aside = way[::-1] * (_BEND, -_BEND)
        middle = start + way / 2
        bends: list[list[Floats]] = [[], [middle + aside], [middle - aside]]
        return [shapely.LineString((start, *bend, start + way)) for bend in bends]

    def faces(self, lines: Sequence[Shape]) -> Shapes:
        """Returns the parts into which lines cut the frame."""
        noded = shapely.union_all([self.closing.boundary, *lines])
        faces = polygons_of(shapely.polygonize(lines_of(noded)))
        is_inside: Mask = shapely.contains(self.closing, shapely.point_on_surface(faces))
        return faces[is_inside]

    def trimmed(self, area: Shape, shores: Sequence[Shape], reach: float) -> Shape:
        """Beyond the map's data, keeps an area only near its shores, or a pond would be a canal.

        `reach` is how near, as a share of their extent.
        """
        hull = shapely.MultiLineString(list(shores)).convex_hull
        west, south, east, north = hull.bounds
        margin = reach * max(east - west, north - south)
        near = box_round(hull.bounds, margin) if reach else hull.buffer(0)
        return shapely.multipolygons(polygons_of(area & (self.known | near)))

    def is_mostly_guessed(self, shores: Sequence[Shape], guesses: Sequence[Shape]) -> bool:
        near = self.known & box_round(self.roads.bounds, _MARGIN_M)
        mapped, guessed = (
            shapely.length(shapely.intersection(array_of(lines), near)).sum()
            for lines in (shores, guesses)
        )
        return bool(guessed > 3 * mapped and guessed > _SLIP_M)


def _holds_few_roads(stated: Shape, known: Shape, roads: DryRoads) -> bool:
    if stated.is_empty:
        return True
    if shapely.intersection(stated, known).area > 0.5 * known.area:
        return False
    return roads.length_in(stated) < 0.5 * roads.length_in(known)


def _length(chain: Floats) -> float:
    return float(np.hypot(*np.diff(chain, axis=0).T).sum())


def is_ring(chain: Floats) -> bool:
    return bool((chain[0] == chain[-1]).all())


def _linked(chains: Sequence[Floats], partner: dict[int, int]) -> list[Floats]:
    """End 2c is the start of chain c, and 2c + 1 its finish."""
    linked, seen = [], set()
    loose = [end for end in range(2 * len(chains)) if end not in partner]
    # From starts first, so that directed chains keep their direction.
    for first in *sorted(loose, key=lambda end: end % 2), *range(0, 2 * len(chains), 2):
        parts, end = list[Floats](), first
        while end >= 0 and end // 2 not in seen:
            seen.add(end // 2)
            parts.append(chains[end // 2][:: -1 if end % 2 else 1])
            end = partner.get(end ^ 1, -1)
        if parts:
            linked.append(np.concatenate([*parts, parts[0][:1]] if end >= 0 else parts))
    return linked
