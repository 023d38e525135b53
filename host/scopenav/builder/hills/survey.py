"""Posts at even steps along every road, and the height of the ground at each."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ...base.arrays import Integers, Mask, offsets, ranges
from ...network import MICRODEGREES, Network, Report, RoadClass, RoadFlag, Roads, step_keys
from ..geometry import Floats, step_lengths
from ..grid import short_way
from ..readers.elevation import Ground
from ..readers.elevation.description import REPROJECT
from ..readers.elevation.ground import tile_names
from .decks import Arms, meet_ground

SPACING_M = 30
"""At most; that of the finest heights that cover the world."""

_LONGEST_FLIGHT_M = 100


@dataclass(frozen=True)
class Tracks:
    """Each road's points, with its two ends."""

    first: NDArray[np.int64]
    lat: NDArray[np.int32]
    lon: NDArray[np.int32]
    along: Floats
    """Metres from the start of road 0, as if the roads followed each other a metre apart."""

    @property
    def length(self) -> Floats:
        return self.along[self.first[1:] - 1] - self.along[self.first[:-1]]

    def locate(self, along: Floats) -> tuple[NDArray[np.int64], Floats, Floats]:
        """Returns the point before each place, and the place's microdegrees."""
        point = np.minimum(np.searchsorted(self.along, along, "right"), len(self.along) - 1) - 1
        span = np.maximum(self.along[point + 1] - self.along[point], 1e-9)
        part = (along - self.along[point]) / span
        east = _wrapped(self.lon[point + 1] - self.lon[point])
        lat = self.lat[point] + part * (self.lat[point + 1] - self.lat[point])
        return point, lat, _wrapped(self.lon[point] + part * east)


@dataclass(frozen=True)
class Survey:
    """A graph of posts. The copies of a junction, like the sides of a barrier, share one."""

    tracks: Tracks
    vertex_post: Integers
    first_post: NDArray[np.int64]
    """Road r passes road_posts[first_post[r]:first_post[r + 1]], from end to end."""
    road_posts: NDArray[np.int32]
    lat: NDArray[np.float32]
    """For each post, roughly, like `lon`."""
    lon: NDArray[np.float32]
    ground: NDArray[np.float32]
    """For each post; NaN where it is unknown."""
    is_grounded: Mask
    """False in a tunnel, on a bridge or afloat."""
    is_side: Mask
    """For each road's start, and in a second row its end: whether it only joins a deck's side."""
    is_flight: Mask
    """For each road: whether it is a flight of steps that leads to a deck."""

    def links(self) -> tuple[NDArray[np.int32], NDArray[np.int32], NDArray[np.float32]]:
        """Returns the two posts of each step, and its length."""
        steps = np.diff(self.first_post) - 1
        behind = np.delete(self.road_posts, self.first_post[1:] - 1)
        ahead = np.delete(self.road_posts, self.first_post[:-1])
        return behind, ahead, np.repeat((self.tracks.length / steps).astype(np.float32), steps)

    def flight_links(self) -> Mask:
        return np.repeat(self.is_flight, np.diff(self.first_post) - 1)

    def side_links(self) -> Mask:
        """Returns `is_side` for the two posts of each of the links."""
        first = offsets(np.diff(self.first_post) - 1)
        is_side = np.zeros((2, first[-1]), np.bool_)
        is_side[0, first[:-1]], is_side[1, first[1:] - 1] = self.is_side
        return is_side


def survey_roads(network: Network, ground: Ground, report: Report) -> Survey:
    roads = network.roads
    start, end = road_ends(network)
    tracks = _tracks(network, start, end)
    length = tracks.length
    position = (network.lat.astype(np.int64) << 32) + network.lon
    _, junction, vertex_post = np.unique(position, return_index=True, return_inverse=True)

    is_buried = np.zeros(len(length), np.bool_)
    if roads is not None:
        is_buried = roads.flags & (RoadFlag.TUNNEL | RoadFlag.FERRY) != 0
    inner = np.maximum(np.ceil(length / SPACING_M).astype(np.int64) - 1, 0)
    inner[is_buried | (roads is None)] = 0
    road = np.repeat(np.arange(len(length), dtype=np.int32), inner)
    rank = ranges(np.ones_like(inner), inner)
    point, lat, lon = tracks.locate(
        tracks.along[tracks.first[road]] + rank * (length / (inner + 1))[road]
    )
    first_post = offsets(inner + 2)
    road_posts = np.empty(first_post[-1], np.int32)
    road_posts[first_post[:-1]], road_posts[first_post[1:] - 1] = (
        vertex_post[start],
        vertex_post[end],
    )
    road_posts[first_post[road] + rank] = len(junction) + np.arange(len(road))
    del road, rank

    arms = _arms(roads, tracks, vertex_post[np.concatenate((start, end))], is_buried)
    is_junction_grounded, is_side = meet_ground(arms, len(junction))
    # Short steps rise evenly to a deck, whatever the ground does beneath them.
    is_flight = (arms.road_class == RoadClass.STEPS) & ~is_junction_grounded[arms.junction]
    is_flight = is_flight.reshape(2, -1).any(0) & (length < _LONGEST_FLIGHT_M)
    is_aloft = _on_bridge(roads, tracks, point) | np.repeat(is_flight, inner)
    is_grounded = np.concatenate((is_junction_grounded, ~is_aloft))
    del arms
    lat = np.append(network.lat[junction], lat).astype(np.float64) / MICRODEGREES
    lon = np.append(network.lon[junction], lon).astype(np.float64) / MICRODEGREES
    height = ground.heights(lat, lon)
    _report_cover(np.isnan(height) & is_grounded, lat, lon, first_post, road_posts, report)
    _report_datums(ground.on_old_datums(lat, lon), report)
    rough = lat.astype(np.float32), lon.astype(np.float32)
    joints = is_side.reshape(2, -1), is_flight
    return Survey(tracks, vertex_post, first_post, road_posts, *rough, height, is_grounded, *joints)


def road_ends(network: Network) -> tuple[NDArray[np.int32], NDArray[np.int32]]:
    """Returns a vertex at each road's start and at its end. Without roads, each edge is one."""
    roads = network.roads
    if roads is None:
        return network.tail, network.head
    start, end = np.zeros((2, len(roads.flags)), np.int32)
    start[roads.edge_road] = np.where(roads.edge_backward, network.head, network.tail)
    end[roads.edge_road] = np.where(roads.edge_backward, network.tail, network.head)
    return start, end


def _wrapped(lon: NDArray[np.number]) -> Floats:
    return short_way(lon.astype(np.float64))


def _tracks(network: Network, start: Integers, end: Integers) -> Tracks:
    roads = network.roads
    bends = np.zeros(len(start), np.int64) if roads is None else np.diff(roads.first_point)
    first = offsets(bends + 2)
    lat, lon = np.empty((2, first[-1]), np.int32)
    for axis, vertices in (lat, network.lat), (lon, network.lon):
        axis[first[:-1]], axis[first[1:] - 1] = vertices[start], vertices[end]
    if roads is not None:
        inner = ranges(first[:-1] + 1, bends)
        lat[inner], lon[inner] = roads.point_lat, roads.point_lon
    step = step_lengths(lat / MICRODEGREES, lon / MICRODEGREES)
    step[first[1:-1] - 1] = 1
    return Tracks(first, lat, lon, np.concatenate(([0], np.cumsum(step))))


def _arms(roads: Roads | None, tracks: Tracks, junction: Integers, is_buried: Mask) -> Arms:
    first, last = tracks.first[:-1], tracks.first[1:] - 1
    at, toward = np.concatenate((first, last)), np.concatenate((first + 1, last - 1))
    is_off_ground = np.tile(is_buried, 2) | _on_bridge(roads, tracks, np.minimum(at, toward))
    at, toward = at[is_off_ground], toward[is_off_ground]
    narrowing = np.cos(np.radians(tracks.lat[at] / MICRODEGREES))
    east = _wrapped(tracks.lon[toward] - tracks.lon[at]) * narrowing
    step = east + 1j * (tracks.lat[toward] - tracks.lat[at])
    direction = np.zeros(len(junction), np.complex64)
    direction[is_off_ground] = step / np.maximum(np.abs(step), 1e-9)
    classes = np.full(len(first), RoadClass.STREET, np.uint8) if roads is None else roads.classes()
    return Arms(junction, np.tile(classes, 2), is_off_ground, direction)


def _on_bridge(roads: Roads | None, tracks: Tracks, step: NDArray[np.int64]) -> Mask:
    if roads is None or roads.bridges is None or not len(roads.bridges):
        return np.zeros(len(step), np.bool_)
    keys = step_keys(tracks.lat, tracks.lon, step)
    nearest = np.searchsorted(roads.bridges, keys).clip(max=len(roads.bridges) - 1)
    on_bridge: Mask = roads.bridges[nearest] == keys
    return on_bridge


def _report_datums(names: list[str], report: Report) -> None:
    if names:
        report.repair(
            "files of heights on an older datum, read as WGS 84, which may move their hills by "
            f"hundreds of metres; the first is {names[0]}; {REPROJECT}",
            len(names),
        )


def _report_cover(
    is_missing: Mask,
    lat: Floats,
    lon: Floats,
    first_post: Integers,
    road_posts: Integers,
    report: Report,
) -> None:
    if not is_missing.any():
        return
    count = int(np.logical_or.reduceat(is_missing[road_posts], first_post[:-1]).sum())
    squares = tile_names(lat[is_missing], lon[is_missing])
    report.repair(
        f"roads that the elevation data does not cover ({count / (len(first_post) - 1):.1%}, in "
        f"{squares}), given heights from the roads around",
        count,
    )
