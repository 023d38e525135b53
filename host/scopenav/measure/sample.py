"""Seeded pairs to measure: by turns one drawn from the whole map, and one of near ends."""

import bisect
import math
import random
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray
from scipy.sparse.csgraph import connected_components

from ..base.arrays import adjacency
from ..base.errors import InputError
from ..builder.geometry import EARTH_RADIUS_M
from ..image.contents import Contents, Table
from ..inputs.positions import Position
from ..network import MICRODEGREES
from ..routing.request import End

_NEAREST_RANK = 10


def _near_rank(rng: random.Random, count: int) -> int:
    """Even on a logarithmic scale, so that each distance band gets its share."""
    least = min(_NEAREST_RANK, count)
    return min(int(least * (count / least) ** rng.random()), count - 1)


def sample_image(
    contents: Contents, count: int, seed: int, by_position: bool
) -> list[tuple[End, End]]:
    """Both ends lie in one strongly connected component, wherever the map has a cycle."""
    network, points, rng = contents.network, contents.roads, random.Random(seed)
    firsts = np.flatnonzero(points["is_first"])
    if not len(firsts):
        raise InputError(f"{contents.image.source}: has no roads to measure")
    lasts = np.append(firsts[1:], len(points)) - 1
    graph = adjacency(network.vertex_count, network.tail, network.head, network.weight)
    _, component = connected_components(graph, connection="strong")
    tail, head = points["tail"][firsts], points["head"][firsts]
    group = np.where(component[tail] == component[head], component[tail], -1)
    starts = np.flatnonzero(group >= 0) if group.max() >= 0 else np.arange(len(firsts))
    space = _in_space(points[firsts])

    def end_on(road: int) -> End:
        if by_position:
            return _between(points, rng.randrange(firsts[road], lasts[road]), rng.random())
        return int(contents.vertices["id"][rng.choice((tail, head))[road]])

    pairs = []
    for number in range(count):
        start = int(starts[rng.randrange(len(starts))])
        roads = np.flatnonzero(group == group[start])
        if number % 2:
            remoteness = np.square(space - space[:, [start]]).sum(axis=0)[roads]
            rank = _near_rank(rng, len(roads))
            roads = roads[remoteness == np.partition(remoteness, rank)[rank]]
        pairs.append((end_on(start), end_on(int(roads[rng.randrange(len(roads))]))))
    return pairs


def _in_space(points: Table) -> NDArray[np.int64]:
    """Rows of x, y and z, rounded so that the last bit of a sine does not change the sample."""
    lat, lon = (np.radians(points[axis] / MICRODEGREES) for axis in ("lat", "lon"))
    axes = np.stack((np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)))
    return np.asarray(np.rint(axes * EARTH_RADIUS_M), np.int64)


def _between(points: Table, index: int, share: float) -> Position:
    (lat, next_lat), (lon, next_lon) = (
        (points[axis][index : index + 2] / MICRODEGREES).tolist() for axis in ("lat", "lon")
    )
    lon = math.remainder(lon + share * math.remainder(next_lon - lon, 360), 360)
    return round(lat + share * (next_lat - lat), 6), round(lon, 6)


def sample_ids(
    has_vertex: Callable[[int], bool], count: int, seed: int, source: str
) -> list[tuple[End, End]]:
    """For a device, which cannot list its map. Vertices with near ids tend to lie near."""
    rng = random.Random(seed)
    beyond = 1
    while has_vertex(beyond):
        beyond *= 2
    known = bisect.bisect(range(1, beyond), False, key=lambda vertex: not has_vertex(vertex))
    if known < 2:
        raise InputError(
            f"{source}: the map has its own vertex ids; give its IMAGE too, or --pairs"
        )
    pairs: list[tuple[End, End]] = []
    for number in range(count):
        start = rng.randrange(known)
        ahead = _near_rank(rng, known) if number % 2 else rng.randrange(known)
        pairs.append((start + 1, (start + ahead) % known + 1))
    return pairs
