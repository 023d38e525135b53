"""Tells real islands from scraps of road that a position must never be snapped onto."""

import itertools

import numpy as np
from scipy.sparse.csgraph import breadth_first_order, connected_components

from ...base.arrays import Integers, Mask, adjacency, marked
from ...network import MICRODEGREES
from .geometry import EARTH_RADIUS_M, Floats
from .lines import RoadMap
from .turns import TurnGraph

# A piece is a network in its own right if it has this many roads, or this share of the length of
# the longest piece.
_NETWORK_ROADS = 250
_NETWORK_SHARE = 0.2
# A smaller piece is an island if it has this much road and lies apart from every network.
_ISLAND_LENGTH_M = 1000
_ISLAND_GAP_M = 400
# Where less than this share of a piece allows a way back, it is one-way by nature and stays whole.
_TWO_WAY_SHARE = 0.75


def edges_worth_keeping(roads: RoadMap, graph: TurnGraph) -> Mask:
    """Keeps the strongly connected networks and islands, and the one-way roads between them."""
    vertex_count, road = len(graph.original), graph.arc >> 1
    links = adjacency(vertex_count, graph.tail, graph.head, np.ones(len(road), np.int8))
    strong = connected_components(links, connection="strong")[1]
    weak = connected_components(links, connection="weak")[1]

    inner = strong[graph.tail] == strong[graph.head]
    piece, piece_road = _distinct_pairs(strong[graph.tail[inner]], road[inner])
    length = np.bincount(piece, roads.length[piece_road], vertex_count).astype(np.float64)
    region, region_road = _distinct_pairs(weak[graph.tail], road)
    region_length = np.bincount(region, roads.length[region_road], vertex_count).astype(np.float64)

    is_real = _is_network(length, np.bincount(piece, minlength=vertex_count))
    is_island = ~is_real & (length >= _ISLAND_LENGTH_M)
    if is_island.any() and is_real.any():
        on_island = is_island[piece]
        near = _is_near(roads, piece_road[on_island], piece_road[is_real[piece]])
        is_real |= is_island & ~marked(vertex_count, piece[on_island][near])

    anchors = np.flatnonzero(is_real[strong])
    between = _reached(anchors, graph.tail, graph.head, vertex_count)
    between &= _reached(anchors, graph.head, graph.tail, vertex_count)
    kept = between[graph.tail] & between[graph.head]

    is_kept = marked(len(roads.length), road[kept])
    kept_length = np.bincount(region, (roads.length * is_kept)[region_road], vertex_count)
    one_way = _is_network(region_length, np.bincount(region, minlength=vertex_count))
    one_way &= kept_length <= _TWO_WAY_SHARE * region_length
    worth_keeping: Mask = kept | one_way[weak[graph.tail]]
    return worth_keeping


def _is_network(length: Floats, road_count: Integers) -> Mask:
    is_long = (length >= _NETWORK_SHARE * length.max()) & (road_count > 0)
    is_network: Mask = is_long | (road_count >= _NETWORK_ROADS)
    return is_network


def _distinct_pairs(piece: Integers, road: Integers) -> tuple[Integers, Integers]:
    """Counts a road once in each piece, whatever its directions and copies."""
    pair = np.sort(piece.astype(np.int64) << 32 | road)
    pair = pair[np.diff(pair, prepend=-1) != 0]
    return pair >> 32, pair & 0xFFFFFFFF


def _reached(starts: Integers, tail: Integers, head: Integers, vertex_count: int) -> Mask:
    root = vertex_count
    is_start = marked(vertex_count, starts)
    needed = ~is_start[head]
    tail = np.where(is_start[tail[needed]], root, tail[needed])
    if len(tail):
        links = adjacency(root + 1, tail, head[needed], np.ones(len(tail), np.int8))
        is_start[breadth_first_order(links, root, return_predecessors=False)[1:]] = True
    return is_start


def _is_near(roads: RoadMap, asked: Integers, others: Integers) -> Mask:
    """Tells which `asked` roads have a point in a grid cube next to one of the `others`."""
    road_count = len(roads.length)
    owner = np.repeat(np.arange(road_count), np.diff(roads.first_point))
    owner = np.concatenate((owner, np.arange(2 * road_count) >> 1))
    lat, lon = (
        np.radians(np.concatenate((bends, ends[roads.arc_tail])) / MICRODEGREES, dtype=np.float32)
        for bends, ends in ((roads.point_lat, roads.lat), (roads.point_lon, roads.lon))
    )
    # Cubes in space know neither poles nor longitude 180.
    strides = (1 << 40, 1 << 20, 1)
    axes = (np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat))
    cube = np.zeros(len(owner), np.int64)
    for axis, stride in zip(axes, strides, strict=True):
        cube += np.floor(axis * (EARTH_RADIUS_M / _ISLAND_GAP_M)).astype(np.int64) * stride
    occupied = np.sort(cube[marked(road_count, others)[owner]])
    points = np.flatnonzero(marked(road_count, asked)[owner])
    cubes, cube_of_point = np.unique(cube[points], return_inverse=True)
    around = cubes[:, None] + np.array(list(itertools.product((-1, 0, 1), repeat=3))) @ strides
    found = occupied[np.minimum(np.searchsorted(occupied, around), len(occupied) - 1)] == around
    return marked(road_count, owner[points[found.any(axis=1)[cube_of_point]]])[asked]
