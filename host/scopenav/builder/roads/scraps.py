"""Tells real islands from scraps of road that a position must never be snapped onto."""

import itertools
from collections.abc import Callable
from typing import TypeVar

import numpy as np

from ...base.arrays import Integers, Mask, distinct, group_batches, marked, ranges
from ...base.cores import side_by_side
from ...network import MICRODEGREES
from ..components import components
from ..geometry import EARTH_RADIUS_M, Floats
from .graph import TurnGraph
from .lines import RoadMap

# A piece is a network in its own right if it has this many roads, or this share of the length of
# the longest piece.
_NETWORK_ROADS = 250
_NETWORK_SHARE = 0.2
# A smaller piece is an island if it has this much road and lies apart from every network.
_ISLAND_LENGTH_M = 1000
_ISLAND_GAP_M = 400
# Where less than this share of a piece allows a way back, it is one-way by nature and stays whole.
_TWO_WAY_SHARE = 0.75
_STRIDES = (1 << 40, 1 << 20, 1)

_Result = TypeVar("_Result")


def edges_worth_keeping(roads: RoadMap, graph: TurnGraph) -> Mask:
    """Keeps the strongly connected networks and islands, and the one-way roads between them."""
    vertex_count, road = len(graph.original), graph.arc >> 1
    strong = components(vertex_count, graph.tail, graph.head, strong=True)
    weak = components(vertex_count, graph.tail, graph.head, strong=False)
    inner = strong[graph.tail] == strong[graph.head]
    piece, piece_road = _distinct_pairs(strong[graph.tail[inner]], road[inner])
    piece_count, region_count = int(strong.max()) + 1, int(weak.max()) + 1
    length = np.bincount(piece, roads.length[piece_road], piece_count).astype(np.float64)

    is_real = _is_network(length, np.bincount(piece, minlength=piece_count))
    is_island = ~is_real & (length >= _ISLAND_LENGTH_M)
    if is_island.any() and is_real.any():
        on_island = is_island[piece]
        near = _is_near(roads, piece_road[on_island], piece_road[is_real[piece]])
        is_real |= is_island & ~marked(piece_count, piece[on_island][near])
    del piece, piece_road

    anchors = np.flatnonzero(is_real[strong])
    between = _reached(anchors, graph.tail, graph.head, vertex_count)
    between &= _reached(anchors, graph.head, graph.tail, vertex_count)
    kept = between[graph.tail] & between[graph.head]

    region, region_road = _distinct_pairs(weak[graph.tail], road)
    region_length = np.bincount(region, roads.length[region_road], region_count).astype(np.float64)
    is_kept = marked(len(roads.length), road[kept])
    kept_length = np.bincount(region, (roads.length * is_kept)[region_road], region_count)
    one_way = _is_network(region_length, np.bincount(region, minlength=region_count))
    one_way &= kept_length <= _TWO_WAY_SHARE * region_length
    worth_keeping: Mask = kept | one_way[weak[graph.tail]]
    return worth_keeping


def _is_network(length: Floats, road_count: Integers) -> Mask:
    is_long = (length >= _NETWORK_SHARE * length.max()) & (road_count > 0)
    is_network: Mask = is_long | (road_count >= _NETWORK_ROADS)
    return is_network


def _distinct_pairs(piece: Integers, road: Integers) -> tuple[Integers, Integers]:
    """Counts a road once in each piece, whatever its directions and copies."""
    pair = piece.astype(np.int64)
    pair <<= 32
    pair |= road
    pair.sort()
    pair = np.delete(pair, np.flatnonzero(pair[1:] == pair[:-1]))
    return (pair >> 32).astype(np.int32), pair.astype(np.int32)


def _reached(starts: Integers, tail: Integers, head: Integers, vertex_count: int) -> Mask:
    root = vertex_count
    is_start = marked(vertex_count, starts)
    needed = ~is_start[head]
    tail = np.where(is_start[tail[needed]], root, tail[needed])
    head = head[needed]
    # Once every vertex leads back to the root, those that it reaches are in its component.
    tail, head = np.concatenate((tail, head)), np.concatenate((head, np.full_like(head, root)))
    piece = components(root + 1, tail, head, strong=True)
    is_start |= piece[:root] == piece[root]
    return is_start


def _is_near(roads: RoadMap, asked: Integers, others: Integers) -> Mask:
    """Tells which `asked` roads have a point in a grid cube next to one of the `others`."""
    occupied = distinct(np.concatenate(_in_cubes(roads, others, lambda _, cube: distinct(cube))))
    steps = np.array(list(itertools.product((-1, 0, 1), repeat=3))) @ _STRIDES
    is_near = np.zeros(len(roads.length), np.bool_)

    def look_around(owner: Integers, cube: Integers) -> None:
        cubes, cube_of_point = np.unique(cube, return_inverse=True)
        around = cubes[:, None] + steps
        found = occupied[occupied[:-1].searchsorted(around)] == around
        is_near[owner[found.any(axis=1)[cube_of_point]]] = True

    _in_cubes(roads, asked, look_around)
    return is_near[asked]


def _in_cubes(
    roads: RoadMap, wanted: Integers, work: Callable[[Integers, Integers], _Result]
) -> list[_Result]:
    """Calls `work` with the road and the cube of each point of some roads, in batches."""
    is_wanted = marked(len(roads.length), wanted)

    def take(batch: slice) -> _Result:
        own = batch.start + np.flatnonzero(is_wanted[batch])
        counts = roads.first_point[own + 1] - roads.first_point[own]
        bends = ranges(roads.first_point[own], counts)
        ends = roads.arc_tail.reshape(-1, 2)[own].ravel()
        lat, lon = (
            np.radians(np.concatenate((inner[bends], outer[ends])) / MICRODEGREES, dtype=np.float32)
            for inner, outer in ((roads.point_lat, roads.lat), (roads.point_lon, roads.lon))
        )
        # Cubes in space know neither poles nor longitude 180.
        axes = (np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat))
        cube = np.zeros(len(lat), np.int64)
        for axis, stride in zip(axes, _STRIDES, strict=True):
            cube += np.floor(axis * (EARTH_RADIUS_M / _ISLAND_GAP_M)).astype(np.int64) * stride
        return work(np.concatenate((own.repeat(counts), own.repeat(2))), cube)

    return side_by_side(take, (batch for batch, _ in group_batches(roads.first_point)))
