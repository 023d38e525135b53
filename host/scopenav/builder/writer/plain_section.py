"""The plain vertices: those at which one who keeps to a street cannot go wrong.

Most of a route's vertices are plain, and guidance passes them without reading their other roads.
The limits here are wider than those of csrc/guidance, which decides all the rest.
"""

import numpy as np
from numpy.typing import NDArray

from ...base.arrays import Integers, Mask, offsets, ranges
from ...network import MICRODEGREES, Network, RoadFlag, Roads
from .grid import METRES_PER_MICRODEGREE, Grid
from .rows import Field, Rows, pack

GROUP = 16
"""Vertices that share one more bit, for whether any of them has a sign or a mini-roundabout."""

_SIGHT_M = 20
_STRAIGHT_ON = 18
_FORK = 58
_EDGES_AT_ONCE = 1 << 18


def write_plain(network: Network, grid: Grid, order: Integers, names: bool) -> bytes:
    """The core finds a vertex's bit by its id, so an input with ids of its own gets none."""
    roads = network.roads
    if roads is None or network.vertex_ids is not None:
        return b""
    is_plain = _plain_vertices(network, roads, grid, names)
    is_marked = np.zeros(network.vertex_count, np.bool_)
    if roads.vertex_circling is not None:
        is_marked |= roads.vertex_circling != 0
        is_plain &= ~is_marked
    if roads.signs is not None and names:
        is_signed = np.isin(2 * roads.edge_road + roads.edge_backward, roads.signs.arc)
        is_marked[network.tail[is_signed]] = True
    plain, marked = (
        np.pad(mask[order], (0, -len(order) % GROUP)).reshape(-1, GROUP)
        for mask in (is_plain, is_marked)
    )
    bits = np.packbits(plain, bitorder="little").view("<u2")
    return pack(Rows(len(bits), [Field(bits, GROUP), Field(marked.any(axis=1), 1)]))


def _plain_vertices(network: Network, roads: Roads, grid: Grid, names: bool) -> Mask:
    leaving, entering = np.empty((2, network.edge_count), np.int16)
    batches = [
        np.arange(first, min(first + _EDGES_AT_ONCE, network.edge_count))
        for first in range(0, network.edge_count, _EDGES_AT_ONCE)
    ]
    for edges in batches:
        leaving[edges] = _bearings(network, roads, grid, edges, from_head=False)
        entering[edges] = _bearings(network, roads, grid, edges, from_head=True) + 180
    name = roads.name * np.int32(names)
    flags = roads.flags & np.uint8(~RoadFlag.TUNNEL)
    street = name.astype(np.int64) << 16 | flags.astype(np.int64) << 8 | roads.classes()
    is_minor = flags & RoadFlag.MINOR != 0
    by_tail = np.argsort(network.tail, kind="stable")
    first_out = offsets(np.bincount(network.tail, minlength=network.vertex_count))

    is_plain = np.ones(network.vertex_count, np.bool_)
    for edges in batches:
        heads = network.head[edges]
        counts = first_out[heads + 1] - first_out[heads]
        into, out = edges.repeat(counts), by_tail[ranges(first_out[heads], counts)]
        before, after = roads.edge_road[into], roads.edge_road[out]
        turns_back = (before == after) & (roads.edge_backward[into] != roads.edge_backward[out])
        angle = abs((leaving[out] - entering[into] + 180) % 360 - 180)
        stays = (street[before] == street[after]) & ~turns_back
        is_driveway = is_minor[after] & ~is_minor[before] & (name[before] != 0)
        ahead = np.bincount(into - edges[0], (angle <= _FORK) & ~is_driveway)[into - edges[0]]
        needs_words = stays & ((angle > _STRAIGHT_ON) | (ahead > 1))
        # The core knows a U-turn at a glance only if it leads back to the very same vertex.
        needs_words |= turns_back & (network.head[out] != network.tail[into])
        is_plain[network.tail[out[needs_words]]] = False
    return is_plain


def _bearings(
    network: Network, roads: Roads, grid: Grid, edges: Integers, from_head: bool
) -> NDArray[np.int16]:
    """From one end of each edge, to where its road passes out of sight."""
    start, end = network.tail[edges], network.head[edges]
    if from_head:
        start, end = end, start
    scale = METRES_PER_MICRODEGREE * (1 << grid.unit_shift)
    # Rounding hides the last bits of the platform's cosine.
    cosine = np.round(np.cos(np.radians(network.lat[start] / MICRODEGREES)) * 1024) / 1024

    def seen(rows: Integers, x: Integers, y: Integers) -> NDArray[np.complex128]:
        """Northward and eastward, in metres."""
        east = grid.eastward(x.astype(np.int64) - grid.x[start[rows]]) * cosine[rows]
        north = y.astype(np.int64) - grid.y[start[rows]]
        way: NDArray[np.complex128] = (north + 1j * east) * scale
        return way

    rows = np.arange(len(edges))
    near, far = np.zeros(len(edges), np.complex128), seen(rows, grid.x[end], grid.y[end])
    if len(grid.first_bend):
        road = roads.edge_road[edges]
        low, high = grid.first_bend[road], grid.first_bend[road + 1]
        backward = roads.edge_backward[edges] ^ from_head
        passed = 0
        while len(rows := rows[low[rows] + passed < high[rows]]):
            bend = np.where(backward[rows], high[rows] - 1 - passed, low[rows] + passed)
            place = seen(rows, grid.bend_x[bend], grid.bend_y[bend])
            is_far = _squared(place) >= _SIGHT_M**2
            far[rows[is_far]] = place[is_far]
            rows = rows[~is_far]
            near[rows] = place[~is_far]
            passed += 1
    rows = np.flatnonzero(near)
    while len(rows := rows[_squared(far[rows]) > (2 * _SIGHT_M) ** 2]):
        far[rows] = (near[rows] + far[rows]) / 2
    return np.round(np.angle(far, deg=True)).astype(np.int16)


def _squared(way: NDArray[np.complex128]) -> NDArray[np.float64]:
    return way.real**2 + way.imag**2
