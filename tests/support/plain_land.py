"""Where a map has water, straight from its file, and how far frames agree with that.

It shares no code with the builder or the core, and does not use shapely. Lakes are those that
libosmium can assemble. A point is at sea if it lies on the right of the nearest coast. A coast that
ends inside the map's box goes straight on to the nearest side.
"""

import math
from typing import NamedTuple

import numpy as np
import osmium
from scipy import ndimage
from scipy.spatial import KDTree

from scopenav.image.file import Image
from scopenav.simulator.navigator import Navigator
from scopenav.simulator.screen import Screen

METRES_PER_DEGREE = 111_195.08
SHORE_PIXELS = 2
_SCRAP_M = 15
_WATER = {("natural", "water"), ("landuse", "reservoir")} | {
    ("waterway", value) for value in ("riverbank", "dock")
}
_NO_ROADS = {"proposed", "construction", "platform"}


def is_inside(points, edges):
    """By the even-odd rule. A point is (x, y), and an edge two of them."""
    order = np.argsort(points[:, 1])
    x, y = points[order].T
    crossings = np.zeros(len(x), bool)
    starts, ends = y.searchsorted(np.sort(edges[:, :, 1], axis=1)).T
    spans = zip(edges[starts < ends], starts[starts < ends], ends[starts < ends], strict=True)
    for ((ax, ay), (bx, by)), start, end in spans:
        crossings[start:end] ^= x[start:end] > ax + (y[start:end] - ay) * (bx - ax) / (by - ay)
    return crossings[np.argsort(order)]


def edges_of(lines):
    return np.concatenate([np.empty((0, 2, 2)), *(np.stack((p[:-1], p[1:]), 1) for p in lines)])


def along(edges, spacing):
    """Returns points at most so far apart, and the edge of each."""
    counts = (np.hypot(*(edges[:, 1] - edges[:, 0]).T) // spacing).astype(int) + 1
    edge = np.arange(len(edges)).repeat(counts)
    share = (np.arange(len(edge)) - (counts.cumsum() - counts)[edge] + 0.5) / counts[edge]
    return edges[edge, 0] + (edges[edge, 1] - edges[edge, 0]) * share[:, None], edge


def _is_water(tags):
    is_hidden = tags.get("covered") == "yes" or tags.get("tunnel", "no") != "no"
    return not is_hidden and any(tags.get(key) == value for key, value in _WATER)


def _is_dry_road(tags):
    is_raised = any(tags.get(key, "no") != "no" for key in ("bridge", "tunnel"))
    is_road = tags.get("highway", "proposed") not in _NO_ROADS
    return is_road and not is_raised and tags.get("man_made") != "pier"


class PlainLand:
    """Points are metres east and north of the first road."""

    def __init__(self, path):
        reader = osmium.FileProcessor(str(path)).with_areas()
        lakes, coast, roads, ways, relations, whole = [], [], [], {}, {}, set()
        for item in reader:
            if item.is_way():
                points = [(n.lon, n.lat) for n in item.nodes if n.location.valid()]
                ways[item.id] = points
                coast += [points] * (item.tags.get("natural") == "coastline")
                roads += [points] * (_is_dry_road(item.tags) and len(points) == len(item.nodes))
            elif item.is_relation() and _is_water(item.tags):
                relations[item.id] = [member.ref for member in item.members if member.type == "w"]
            elif item.is_area() and _is_water(item.tags) and item.num_rings()[0]:
                rings = [r for o in item.outer_rings() for r in (o, *item.inner_rings(o))]
                lakes.append([[(n.lon, n.lat) for n in ring] for ring in rings])
                whole |= set() if item.from_way() else {item.orig_id()}
        self.origin = roads[0][0]
        self.roads = edges_of(map(self.points, roads))
        self.lakes = [edges_of(map(self.points, rings)) for rings in lakes]
        self._lake_boxes = np.array([_box(lake) for lake in self.lakes]).reshape(-1, 2, 2)
        cut = [
            [point for way in relations[key] for point in ways.get(way, ())]
            for key in relations.keys() - whole
        ]
        self._unknown = [_box(self.points(points)) for points in cut if points]
        with osmium.io.Reader(str(path), osmium.osm.NOTHING) as header:
            stated = header.header().box()
            corners = stated.bottom_left, stated.top_right
            corners = [(each.lon, each.lat) for each in corners] if stated.valid() else None
        self.box = self.points(corners) if corners else _box(self.roads)
        self._set_coast(coast)
        self.shores = np.concatenate([self.coast, *self.lakes])

    def points(self, lon_lat):
        east, north = (np.array(lon_lat, float).reshape(-1, 2) - self.origin).T
        east = ((east + 180) % 360 - 180) * math.cos(math.radians(self.origin[1]))
        return np.stack((east, north), 1) * METRES_PER_DEGREE

    def position(self, point):
        east, north = point / METRES_PER_DEGREE
        lon = self.origin[0] + east / math.cos(math.radians(self.origin[1]))
        return self.origin[1] + north, (lon + 180) % 360 - 180

    def _set_coast(self, ways):
        degrees = edges_of(np.array(way).reshape(-1, 2) for way in ways)
        degrees = degrees[(np.abs(degrees[:, :, 0]) != 180).any(axis=1)]
        self.coast = coast = self.points(degrees).reshape(-1, 2, 2).round(3)
        if not len(coast):
            return
        guesses = list(self._ways_to_the_box(coast))
        self.coast = coast = np.concatenate([coast, *(way[None] for way in guesses)])
        way = coast[:, 1] - coast[:, 0]
        right = way[:, ::-1] * (1, -1) / np.hypot(*way.T).clip(1e-9)[:, None]
        middles, edge = along(coast, 4)
        corners, corner = np.unique(coast.reshape(-1, 2), axis=0, return_inverse=True)
        at_corner = np.zeros_like(corners)
        np.add.at(at_corner, corner.ravel(), right.repeat(2, axis=0))
        points, seaward = np.vstack((middles, corners)), np.vstack((right[edge], at_corner))
        # On the way to a coast outside the box, there may be one that the map lacks.
        is_kept = self._is_in_box(points)
        # A scrap that only just enters the box is part of a bay outside it, and parts no ground.
        for way in guesses:
            if math.dist(*way) < _SCRAP_M:
                is_kept &= np.hypot(*(points - way[0]).T) > 2 * _SCRAP_M
        is_kept |= not is_kept.any()
        self._coast_points = KDTree(points[is_kept], compact_nodes=False, balanced_tree=False)
        self._seaward = seaward[is_kept]

    def _is_in_box(self, points):
        return ((self.box[0] < points) & (points < self.box[1])).all(axis=-1)

    def _ways_to_the_box(self, coast):
        ends = coast.reshape(-1, 2)
        _, first, uses = np.unique(ends, axis=0, return_index=True, return_counts=True)
        for loose in first[(uses == 1) & self._is_in_box(ends[first])]:
            side, axis = divmod(np.abs(self.box - ends[loose]).argmin(), 2)
            way = np.array((ends[loose], ends[loose]))
            way[loose % 2, axis] = self.box[side, axis]
            yield way

    def water(self, points):
        """Returns for each point whether it is water, and whether the map tells."""
        is_water = np.zeros(len(points), bool)
        is_known = self._is_in_box(points)
        if len(self.coast):
            nearest = self._coast_points.query(points[is_known])[1]
            offset = points[is_known] - self._coast_points.data[nearest]
            side = (offset * self._seaward[nearest]).sum(axis=1)
            is_water[is_known] = side > 0
        for low, high in self._unknown:
            is_known &= ~((low < points) & (points < high)).all(axis=1)
        low, high = _box(points)
        is_near = ((self._lake_boxes[:, 0] < high) & (low < self._lake_boxes[:, 1])).all(axis=1)
        for lake in np.flatnonzero(is_near):
            low, high = self._lake_boxes[lake]
            near = np.flatnonzero(((low < points) & (points < high)).all(axis=1))
            is_water[near] |= is_inside(points[near], self.lakes[lake])
        return is_water, is_known

    def is_clear_of_shores(self, points, metres):
        low, high = _box(points) + np.array([[-metres], [metres]])
        near = ((self.shores.max(axis=1) > low) & (self.shores.min(axis=1) < high)).all(axis=1)
        if not near.any():
            return np.ones(len(points), bool)
        shore = KDTree(along(self.shores[near], metres / 8)[0])
        return np.isinf(shore.query(points, distance_upper_bound=metres)[0])

    def spots_by_the_water(self, count, seed=1):
        """Returns points of roads, each the nearest to a random point of a shore."""
        roads = self.roads[:, 0]
        shore = np.random.default_rng(seed).choice(along(self.shores, 20)[0], count)
        return roads[KDTree(roads).query(shore)[1]]

    def wet_share_of_roads(self, built):
        """Takes a Map, and returns the share of the roads' length that lies in its water."""
        rings = [
            each.points for each in built.land_in((-90, -180, 90, 180)) if each.kind == "water"
        ]
        edges = edges_of(self.points(np.array(ring)[:, ::-1]) for ring in rings)
        points, road = along(self.roads, 10)
        length = np.hypot(*(self.roads[:, 1] - self.roads[:, 0]).T) / np.bincount(road)
        return length[road][is_inside(points, edges)].sum() / length[road].sum()


def _box(points):
    points = points.reshape(-1, 2)
    return np.array((points.min(axis=0), points.max(axis=0)))


def frame(image, position, scale, heading=None, screen=None, **options):
    """Returns the navigator's picture, as rows of red, green and blue."""
    navigator = Navigator([Image.load(image)], screen or Screen(), **options)
    navigator.zoom(scale)
    navigator.fix(position, heading)
    navigator.run()
    return np.asarray(navigator.picture()).astype(int)


def is_bluish(pixels):
    return pixels[..., 2] - pixels[..., 0] >= 30


class Agreement(NamedTuple):
    """Counts of pixels."""

    water: int = 0
    water_drawn: int = 0
    land: int = 0
    land_drawn: int = 0

    def plus(self, other):
        return Agreement(*np.add(self, other).tolist())


def agreement(plain, image, image_without_land, spot, scale):
    """Counts the pixels that are bare ground in the frame of the image without land."""
    position = plain.position(spot)
    drawn, bare = (frame(each, position, scale) for each in (image, image_without_land))
    colours, counts = np.unique(bare @ (65536, 256, 1), return_counts=True)
    is_ground = bare @ (65536, 256, 1) == colours[counts.argmax()]
    # The traveller is the one dark disc in the middle column.
    is_dark = ndimage.binary_erosion(bare.sum(axis=2) < 100, np.ones((9, 9)))
    row = np.flatnonzero(is_dark[:, bare.shape[1] // 2]).mean() + 0.5
    # Every other pixel of every other row tells as much, in a quarter of the time.
    y, x = 2 * np.array(np.nonzero(is_ground[::2, ::2]))
    stretch = math.cos(math.radians(plain.origin[1])) / math.cos(math.radians(position[0]))
    points = spot + np.stack(((x + 0.5 - bare.shape[1] / 2) * stretch, row - y - 0.5), 1) * scale
    is_water, is_known = plain.water(points)
    counted = is_known & plain.is_clear_of_shores(points, SHORE_PIXELS * scale)
    is_drawn, is_water = is_bluish(drawn[y, x])[counted], is_water[counted]
    sums = is_water, is_water & is_drawn, ~is_water, ~is_water & ~is_drawn
    return Agreement(*(int(each.sum()) for each in sums))
