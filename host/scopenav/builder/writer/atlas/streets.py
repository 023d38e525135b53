"""Streets: the roads of one name that lie together in one town."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ....base.arrays import Integers, Mask, distinct, marked
from ...components import components
from ...grid import METRES_PER_MICRODEGREE
from ...nearness import STREET_TILE_M, touching_sites
from .box_tree import Boxes, ring_where_wide
from .owned_roads import OwnedRoads
from .towns import Towns

_LEAST_PART_M = 300  # a street that reaches less far into a second town stays whole
_LEAST_BOUNDED_PART_M = 60  # the same where a boundary says so


@dataclass(frozen=True)
class Streets:
    name: Integers
    first_home: Integers
    homes: Integers
    """Of each street's roads, the longest part first."""
    boxes: Boxes
    first_page: NDArray[np.int64]
    pages: Integers
    """The pages of the graph that own each street's roads, ascending."""
    roads: Integers
    street_of_roads: Integers


def find_streets(owned: OwnedRoads, towns: Towns) -> Streets:
    assert owned.name is not None
    roads = np.flatnonzero(owned.name).astype(np.int32)
    if not len(roads):
        none, start = np.zeros(0, np.int64), np.zeros(1, np.int64)
        return Streets(none, start, none, none.reshape(0, 4), start, none, none, none)
    cluster, nearest = _clusters(owned, roads, towns)
    home = towns.homes_of(*_middles(owned, roads if towns.has_boundaries else roads[:0]), nearest)
    shown = np.unique([each.shown[0] for each in towns.homes], return_inverse=True)[1]
    metres = _chords(owned, roads)
    is_sure = np.array([each.is_sure for each in towns.homes])[home]
    street = _split_by_town(cluster, shown.astype(np.int32)[home], is_sure, metres)
    first_home, homes = _homes(street, home, shown, metres)
    del cluster, nearest, home, metres
    order = np.argsort(street, kind="stable")
    roads, street = roads[order], street[order]
    starts = np.searchsorted(street, np.arange(len(first_home) - 1))
    page = owned.pages_of(roads)
    is_new = np.diff(page, prepend=-1) != 0
    is_new[starts] = True
    listed = np.flatnonzero(is_new)
    first_page = np.append(listed.searchsorted(starts), len(listed))
    boxes = _boxes(owned, roads, starts)
    name = owned.name[roads[starts]]
    return Streets(name, first_home, homes, boxes, first_page, page[listed], roads, street)


def _ends(owned: OwnedRoads, roads: Integers) -> tuple[Integers, Integers]:
    return owned.lines.first[roads], owned.lines.first[roads + 1] - 1


def _middles(owned: OwnedRoads, roads: Integers) -> tuple[Integers, Integers]:
    """Returns a point of each road that is not one of its ends, which often lie on a boundary."""
    tail, head = _ends(owned, roads)
    low, high = (tail + head) // 2, (tail + head + 1) // 2
    x, y = (
        (axis[low] + axis[high].astype(np.int64)) // 2 for axis in (owned.lines.x, owned.lines.y)
    )
    return owned.positions(x, y)


def _chords(owned: OwnedRoads, roads: Integers) -> NDArray[np.float64]:
    tail, head = _ends(owned, roads)
    east = owned.grid.eastward(owned.lines.x[head] - owned.lines.x[tail]) * owned.cosine
    north = (owned.lines.y[head] - owned.lines.y[tail]).astype(np.float64)
    unit_m = METRES_PER_MICRODEGREE * 2**owned.grid.unit_shift
    metres: NDArray[np.float64] = np.sqrt(east * east + north * north) * unit_m
    return metres


def _clusters(owned: OwnedRoads, roads: Integers, towns: Towns) -> tuple[Integers, Integers]:
    """Returns each road's cluster and nearest towns. A site is a name in a tile."""
    assert owned.name is not None
    lines, grid = owned.lines, owned.grid
    width, height = owned.tile_size(STREET_TILE_M)
    # With a spare column and row, so that no tile's neighbour wraps round.
    columns, rows = int(lines.x.max()) // width + 2, int(lines.y.max()) // height + 2
    keys = [
        (owned.name[roads].astype(np.int64) * rows + lines.y[end] // height) * columns
        + lines.x[end] // width
        for end in _ends(owned, roads)
    ]
    sites = distinct(np.concatenate([distinct(key) for key in keys]))
    tail, head = (sites.searchsorted(key).astype(np.int32) for key in keys)
    del keys
    pairs = np.hstack((np.stack((tail, head))[:, tail != head], touching_sites(sites, columns)))
    cluster = components(len(sites), pairs[0], pairs[1], strong=False)

    lat = grid.south + ((sites // columns % rows * height + height // 2) << grid.unit_shift)
    lon = grid.west + ((sites % columns * width + width // 2) << grid.unit_shift)
    # The lesser site, so that a road and its copies agree whichever way they are stored.
    return cluster[tail], towns.nearest(lat, lon)[np.minimum(tail, head)]


def _split_by_town(
    cluster: Integers, town: Integers, is_sure: Mask, metres: NDArray[np.float64]
) -> Integers:
    """Returns each road's street."""
    parts, part = np.unique(cluster.astype(np.int64) << 32 | town, return_inverse=True)
    length = np.bincount(part, metres)
    order = np.lexsort((-length, parts >> 32))
    longest = order[np.searchsorted(parts >> 32, parts >> 32)]
    least = np.where(marked(len(parts), part[is_sure]), _LEAST_BOUNDED_PART_M, _LEAST_PART_M)
    _, street = np.unique(
        np.where(length < least, longest, np.arange(len(parts))), return_inverse=True
    )
    return street.astype(np.int32)[part]


def _homes(
    street: Integers, home: Integers, shown: Integers, metres: NDArray[np.float64]
) -> tuple[Integers, Integers]:
    """Lists each street's homes, beginning with one of the town in which most of it lies."""
    parts, part = np.unique(street.astype(np.int64) << 32 | home, return_inverse=True)
    owner, homes, length = parts >> 32, parts & 0xFFFFFFFF, np.bincount(part, metres)
    town = np.unique(owner << 32 | shown[homes], return_inverse=True)[1]
    order = np.lexsort((-length, -np.bincount(town, length)[town], owner))
    return owner.searchsorted(np.arange(owner[-1] + 2)), homes[order]


def _boxes(owned: OwnedRoads, roads: Integers, starts: Integers) -> Boxes:
    lines, grid = owned.lines, owned.grid
    sides = [
        extreme.reduceat(extreme.reduceat(axis, lines.first[:-1])[roads], starts)
        for extreme in (np.minimum, np.maximum)
        for axis in (lines.x, lines.y)
    ]
    boxes = np.stack(sides, axis=1).astype(np.int64) << grid.unit_shift
    return ring_where_wide(boxes + np.tile((grid.west, grid.south), 2))
