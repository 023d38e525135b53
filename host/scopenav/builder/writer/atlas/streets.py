"""Streets: the roads of one name that lie together in one town."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ....base.arrays import Integers
from ...components import components
from ...grid import METRES_PER_MICRODEGREE
from .box_tree import Boxes, ring_where_wide
from .owned_roads import OwnedRoads
from .towns import towns_of

_TILE_M = 200  # roads of one name in touching tiles are one street, though they do not meet
_LEAST_PART_M = 300  # a street that reaches less far into a second town stays whole


@dataclass(frozen=True)
class Streets:
    name: Integers
    town: Integers
    """An index into the places, or -1."""
    boxes: Boxes
    first_page: NDArray[np.int64]
    pages: Integers
    """The pages of the graph that own each street's roads, ascending."""


def find_streets(owned: OwnedRoads) -> Streets:
    assert owned.name is not None
    roads = np.flatnonzero(owned.name).astype(np.int32)
    if not len(roads):
        none = np.zeros(0, np.int64)
        return Streets(none, none, none.reshape(0, 4), np.zeros(1, np.int64), none)
    cluster, town = _clusters(owned, roads)
    street, street_town = _split_by_town(cluster, town, _chords(owned, roads))
    del cluster, town
    order = np.argsort(street, kind="stable")
    roads, street = roads[order], street[order]
    starts = np.searchsorted(street, np.arange(len(street_town)))
    page = owned.pages_of(roads)
    is_new = np.diff(page, prepend=-1) != 0
    is_new[starts] = True
    listed = np.flatnonzero(is_new)
    first_page = np.append(listed.searchsorted(starts), len(listed))
    boxes = _boxes(owned, roads, starts)
    return Streets(owned.name[roads[starts]], street_town, boxes, first_page, page[listed])


def _ends(owned: OwnedRoads, roads: Integers) -> tuple[Integers, Integers]:
    return owned.lines.first[roads], owned.lines.first[roads + 1] - 1


def _chords(owned: OwnedRoads, roads: Integers) -> NDArray[np.float64]:
    tail, head = _ends(owned, roads)
    east = owned.grid.eastward(owned.lines.x[head] - owned.lines.x[tail]) * owned.cosine
    north = (owned.lines.y[head] - owned.lines.y[tail]).astype(np.float64)
    unit_m = METRES_PER_MICRODEGREE * 2**owned.grid.unit_shift
    metres: NDArray[np.float64] = np.sqrt(east * east + north * north) * unit_m
    return metres


def _clusters(owned: OwnedRoads, roads: Integers) -> tuple[Integers, Integers]:
    """Returns each road's cluster and town. A site is a name in a tile."""
    assert owned.name is not None
    lines, grid = owned.lines, owned.grid
    width, height = owned.tile_size(_TILE_M)
    # With a spare column and row, so that no tile's neighbour wraps round.
    columns, rows = int(lines.x.max()) // width + 2, int(lines.y.max()) // height + 2
    keys = [
        (owned.name[roads].astype(np.int64) * rows + lines.y[end] // height) * columns
        + lines.x[end] // width
        for end in _ends(owned, roads)
    ]
    sites = np.union1d(*(np.unique(key) for key in keys))
    tail, head = (sites.searchsorted(key).astype(np.int32) for key in keys)
    del keys
    links = [np.stack((tail, head))[:, tail != head]]
    for step in 1, columns - 1, columns, columns + 1:
        beside = sites.searchsorted(sites + step).clip(max=len(sites) - 1)
        found = np.flatnonzero(sites[beside] == sites + step)
        links.append(np.stack((found, beside[found])).astype(np.int32))
    pairs = np.hstack(links)
    cluster = components(len(sites), pairs[0], pairs[1], strong=False)

    lat = grid.south + ((sites // columns % rows * height + height // 2) << grid.unit_shift)
    lon = grid.west + ((sites % columns * width + width // 2) << grid.unit_shift)
    # The lesser site, so that a road and its copies agree whichever way they are stored.
    return cluster[tail], towns_of(lat, lon, owned.network.places)[np.minimum(tail, head)]


def _split_by_town(
    cluster: Integers, town: Integers, metres: NDArray[np.float64]
) -> tuple[Integers, Integers]:
    """Returns each road's street, and each street's town."""
    parts, part = np.unique(cluster.astype(np.int64) << 32 | town + 1, return_inverse=True)
    length = np.bincount(part, metres)
    order = np.lexsort((-length, parts >> 32))
    longest = order[np.searchsorted(parts >> 32, parts >> 32)]
    kept, street = np.unique(
        np.where(length < _LEAST_PART_M, longest, np.arange(len(parts))), return_inverse=True
    )
    return street.astype(np.int32)[part], (parts[kept] & 0xFFFFFFFF) - 1


def _boxes(owned: OwnedRoads, roads: Integers, starts: Integers) -> Boxes:
    lines, grid = owned.lines, owned.grid
    sides = [
        extreme.reduceat(extreme.reduceat(axis, lines.first[:-1])[roads], starts)
        for extreme in (np.minimum, np.maximum)
        for axis in (lines.x, lines.y)
    ]
    boxes = np.stack(sides, axis=1).astype(np.int64) << grid.unit_shift
    return ring_where_wide(boxes + np.tile((grid.west, grid.south), 2))
