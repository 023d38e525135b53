"""The roads that lie on the ground. They tell where there is no water."""

from functools import cached_property

import numpy as np
import shapely

from ...base.arrays import Mask, batches, offsets, ranges
from ...network import MICRODEGREES, Network, RoadClass, RoadFlag, step_keys
from ..geometry import Floats
from .plane import Plane
from .shapes import Shape, array_of, box_round, merged, polygons_of

_SAMPLE_M = 100
_SLACK_M = 30  # a quay may be mapped this far out in the water
_FLOODED_DENSITY = 0.25  # of that of the roads elsewhere
_LEAST_FLOOD_M = 60
_BLOCK_M = 250
_TOWN_M_IN_BLOCK = 450  # more than one road across it has


class DryRoads:
    """Points along them, each of which stands for a length of road."""

    def __init__(self, network: Network, plane: Plane) -> None:
        self._network, self._plane = network, plane

    @cached_property
    def bounds(self) -> Floats:
        """West, south, east and north of all but the ferries."""
        network, roads = self._network, self._network.roads
        assert roads is not None
        is_road = roads.flags & np.uint8(RoadFlag.FERRY) == 0
        is_road |= not is_road.any()
        edges, bends = is_road[roads.edge_road], is_road.repeat(np.diff(roads.first_point))
        ends = np.zeros(network.vertex_count, np.bool_)
        ends[network.tail[edges]] = ends[network.head[edges]] = True
        lon = np.concatenate((network.lon[ends], roads.point_lon[bends]))
        lat = np.concatenate((network.lat[ends], roads.point_lat[bends]))
        corners = []
        for part in batches(len(lon)):
            points = self._plane.points(lon[part] / MICRODEGREES, lat[part] / MICRODEGREES)
            corners += [points.min(axis=0), points.max(axis=0)]
        return np.concatenate((np.min(corners, axis=0), np.max(corners, axis=0)))

    @cached_property
    def _samples(self) -> tuple[Floats, Floats]:
        """Their places, from west to east, and their lengths."""
        roads = self._network.roads
        assert roads is not None
        road, edge = np.unique(roads.edge_road, return_index=True)
        is_dry = roads.flags[road] & np.uint8(RoadFlag.FERRY | RoadFlag.TUNNEL) == 0
        # Piers and boardwalks are paths, so these count only on a map that has little else.
        is_street = is_dry & (roads.classes()[road] <= RoadClass.SERVICE)
        edge = edge[is_street if 10 * is_street.sum() > is_dry.sum() else is_dry]
        parts = [self._sample(edge[part]) for part in batches(len(edge))]
        places = np.concatenate([np.empty((0, 2)), *(part[0] for part in parts)])
        lengths = np.concatenate([np.empty(0), *(part[1] for part in parts)])
        order = np.argsort(places[:, 0], kind="stable")
        return places[order], lengths[order]

    def _sample(self, edge: np.typing.NDArray[np.int64]) -> tuple[Floats, Floats]:
        network, roads = self._network, self._network.roads
        assert roads is not None
        road, is_backward = roads.edge_road[edge], roads.edge_backward[edge]
        bends = roads.first_point[road + 1] - roads.first_point[road]
        first = offsets(bends + 2)
        start = np.where(is_backward, network.head[edge], network.tail[edge])
        end = np.where(is_backward, network.tail[edge], network.head[edge])
        lat, lon = np.empty((2, first[-1]), np.int32)
        for axis, of_vertex, of_bend in (
            (lat, network.lat, roads.point_lat),
            (lon, network.lon, roads.point_lon),
        ):
            axis[first[:-1]], axis[first[1:] - 1] = of_vertex[start], of_vertex[end]
            axis[ranges(first[:-1] + 1, bends)] = of_bend[ranges(roads.first_point[road], bends)]
        step = ranges(first[:-1], bends + 1)
        if roads.bridges is not None:
            step = step[~np.isin(step_keys(lat, lon, step), roads.bridges)]
        points = self._plane.points(lon / MICRODEGREES, lat / MICRODEGREES)
        way = points[step + 1] - points[step]
        length = np.hypot(*way.T)
        counts = (length // _SAMPLE_M).astype(np.int64) + 1
        share = (ranges(np.zeros_like(counts), counts) + 0.5) / counts.repeat(counts)
        places = points[step].repeat(counts, 0) + way.repeat(counts, 0) * share[:, None]
        return places, (length / counts).repeat(counts)

    def _within(self, area: Shape) -> tuple[Floats, Floats]:
        places, lengths = self._samples
        west, south, east, north = area.bounds
        band = slice(*places[:, 0].searchsorted((west, east)))
        places, lengths = places[band], lengths[band]
        inside: Mask = (south <= places[:, 1]) & (places[:, 1] <= north)
        shapely.prepare(area)
        inside[inside] = shapely.contains_xy(area, places[inside])
        return places[inside], lengths[inside]

    @cached_property
    def length(self) -> float:
        return float(self._samples[1].sum())

    def length_in(self, area: Shape) -> float:
        return float(self._within(area)[1].sum())

    def crossed_by(self, line: Shape) -> float:
        """Returns about how much road crosses a line. One that runs beside it does not count."""
        sides = (line.buffer(side * _SAMPLE_M, single_sided=True) for side in (1, -1))
        return min(map(self.length_in, sides))

    def _well_within(self, area: Shape) -> tuple[Floats, Floats]:
        places, lengths = self._within(area)
        outline = area.boundary
        shapely.prepare(outline)
        is_deep = ~shapely.dwithin(outline, shapely.points(places), _SLACK_M)
        return places[is_deep], lengths[is_deep]

    def would_flood(self, area: Shape) -> bool:
        """Whether an area has too many roads to be water."""
        wet = float(self._well_within(area)[1].sum())
        if wet < _LEAST_FLOOD_M:
            return False
        mapped = box_round(self.bounds, _BLOCK_M)
        share = shapely.intersection(area, mapped).area / mapped.area
        dry = self.length - wet
        return bool(wet * (1 - share) >= _FLOODED_DENSITY * dry * share)

    def towns_in(self, area: Shape) -> Shape:
        """Returns the ground round any streets in an area. A lone causeway has none."""
        places, lengths = self._well_within(area)
        is_town = np.zeros(len(places), np.bool_)
        # Two grids, so that a few streets are found wherever they lie.
        for offset in 0, _BLOCK_M / 2:
            block = np.unique((places + offset) // _BLOCK_M @ (1, 1j), return_inverse=True)[1]
            is_town |= np.bincount(block, lengths)[block] > _TOWN_M_IN_BLOCK
        if not is_town.any():
            return shapely.MultiPolygon()
        # The town's outskirts belong to it.
        streets = shapely.STRtree(shapely.points(places[is_town]))
        near = np.unique(streets.query(shapely.points(places), "dwithin", 2 * _BLOCK_M)[0])
        spots = np.unique(np.round(places[near] / (_SAMPLE_M / 2)), axis=0) * (_SAMPLE_M / 2)
        discs = array_of(shapely.buffer(shapely.points(spots), 1.5 * _SAMPLE_M, quad_segs=3))
        filled = shapely.polygons(shapely.get_exterior_ring(merged(discs)))
        return shapely.multipolygons(polygons_of(merged(filled)))
