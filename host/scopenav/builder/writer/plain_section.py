"""The plain vertices: those at which one who keeps on along a street cannot go wrong.

Most of a route's vertices are plain, and guidance passes them without reading their other roads.
The limits here are wider than those of csrc/guidance, which decides all the rest. But bearings are
taken a little differently, so a plain vertex may silence a word that the core would have said.
"""

import numpy as np
from numpy.typing import NDArray

from ...base.arrays import Integers, Mask, batches, ranges
from ...base.cores import side_by_side
from ...network import MICRODEGREES, Network, RoadFlag, Roads
from ..grid import METRES_PER_MICRODEGREE, Grid
from ..grouping import grouped
from .rows import Field, Rows, pack

GROUP = 16
"""Vertices that share one more bit, for whether any of them has a sign or a mini-roundabout."""

_SIGHT_M = 25
_KINK = 52  # the core trusts the bit for any way on that starts within 45 degrees
_STRAIGHT_ON = 18
_RAMP_MARGIN = 6
_CLEAR_MARGIN = 28
_FORK = 58
_FAST = RoadFlag.RAMP | RoadFlag.MOTORWAY
_STUB_UNITS = 2  # from west to east, where map units are shorter


def plain_vertices(network: Network, grid: Grid, names: bool) -> Mask | None:
    """The core finds a vertex's bit by its id, so an input with ids of its own gets none. Nor does
    an image without shapes and names, which is meant to be small."""
    roads = network.roads
    if roads is None or network.vertex_ids is not None or not (names or len(grid.first_bend)):
        return None
    return _judged(network, roads, grid, names)


def write_plain(network: Network, is_plain: Mask | None, order: Integers, names: bool) -> bytes:
    roads = network.roads
    if roads is None or is_plain is None:
        return b""
    is_marked = np.zeros(network.vertex_count, np.bool_)
    if roads.vertex_circling is not None:
        is_marked |= roads.vertex_circling != 0
        is_plain = is_plain & ~is_marked
    if names:
        is_marked[network.tail[roads.has_sign()]] = True
    plain, marked = (
        np.pad(mask[order], (0, -len(order) % GROUP)).reshape(-1, GROUP)
        for mask in (is_plain, is_marked)
    )
    bits = np.packbits(plain, bitorder="little").view("<u2")
    return pack(Rows(len(bits), [Field(bits, GROUP), Field(marked.any(axis=1), 1)]))


def _judged(network: Network, roads: Roads, grid: Grid, names: bool) -> Mask:
    arm_of_edge = 2 * roads.edge_road + roads.edge_backward
    bearing = _arm_bearings(network, grid, arm_of_edge, 2 * len(roads.flags))
    is_stub = _are_stubs(network, grid)
    name = roads.name * np.int32(names)
    flags = roads.flags & np.uint8(~RoadFlag.TUNNEL)
    kind = flags.astype(np.uint16) << 8 | roads.classes()
    # The two vertices of a split junction are judged as one.
    is_join = roads.is_join()[roads.edge_road]
    junction = np.arange(network.vertex_count, dtype=np.int32)
    ends = network.tail[is_join], network.head[is_join]
    junction[np.maximum(*ends)] = np.minimum(*ends)
    tail = np.where(is_join, network.vertex_count, junction[network.tail])
    first_out, by_tail = grouped(tail, network.vertex_count + 1)
    del tail

    is_plain = np.ones(network.vertex_count, np.bool_)

    def judge(part: slice) -> None:
        edges = np.arange(part.start, part.stop)
        heads = junction[network.head[edges]]
        counts = (first_out[heads + 1] - first_out[heads]) * ~is_join[edges]
        into, out = edges.repeat(counts), by_tail[ranges(first_out[heads], counts)]
        before, after = roads.edge_road[into], roads.edge_road[out]
        angle, kink = abs(
            (bearing[arm_of_edge[out]] - bearing[arm_of_edge[into] ^ 1]) % 360 - 180
        ).T
        stays = (name[before] == name[after]) & (kind[before] == kind[after]) & (kink <= _KINK)
        row = into - edges[0]
        own = np.zeros(len(edges), np.int16)
        np.maximum.at(own, row[stays], angle[stays])
        # The least angle at which each other road is out of the question.
        is_other = (name[before] != 0) & (name[after] != name[before])
        odd = flags[after] & ~flags[before]
        is_plainly_other = is_other & (flags[before] & _FAST == 0)
        clear = np.select(
            [is_other & (odd & RoadFlag.MINOR != 0), odd & RoadFlag.RAMP != 0, is_plainly_other],
            [-1, own[row] + _RAMP_MARGIN, own[row] + _CLEAR_MARGIN],
            _FORK,
        )
        rivals = np.bincount(row, (angle <= clear) | stays)[row]
        has_choice = np.bincount(row, before != after)[row] > 1
        is_unclear = is_stub[out] & has_choice
        needs_words = stays & ((angle > _STRAIGHT_ON) | (rivals > 1) | is_unclear)
        is_plain[network.tail[out[needs_words]]] = False

    side_by_side(judge, batches(network.edge_count))
    return is_plain


def _are_stubs(network: Network, grid: Grid) -> Mask:
    """Such an edge is too short to tell where the street goes on."""
    x, y = grid.x.view(np.int32), grid.y.view(np.int32)
    is_stub: Mask = abs(x[network.head] - x[network.tail]) <= _STUB_UNITS
    is_stub &= abs(y[network.head] - y[network.tail]) <= 1
    return is_stub


def _arm_bearings(
    network: Network, grid: Grid, arm_of_edge: Integers, count: int
) -> NDArray[np.int16]:
    """For each end of each road: the bearing as far as one sees, and that of its first piece."""
    vertex = np.zeros(count, np.int32)
    vertex[arm_of_edge], vertex[arm_of_edge ^ 1] = network.tail, network.head
    bearing = np.empty((count, 2), np.int16)

    def take(part: slice) -> None:
        arms = np.arange(part.start, part.stop)
        for column, sight_m in enumerate((_SIGHT_M, 0)):
            bearing[part, column] = _bearings(network, grid, vertex, arms, sight_m)

    side_by_side(take, batches(count))
    return bearing


def _bearings(
    network: Network, grid: Grid, vertex: Integers, arms: Integers, sight_m: int
) -> NDArray[np.int16]:
    """From one end of each road, to where it passes out of sight."""
    start, end = vertex[arms], vertex[arms ^ 1]
    scale = METRES_PER_MICRODEGREE * (1 << grid.unit_shift)
    # Rounding hides the last bits of the platform's cosine.
    cosine = np.round(np.cos(np.radians(network.lat[start] / MICRODEGREES)) * 1024) / 1024

    def seen(rows: Integers, x: Integers, y: Integers) -> NDArray[np.complex128]:
        """Northward and eastward, in metres."""
        east = grid.eastward(x.astype(np.int64) - grid.x[start[rows]]) * cosine[rows]
        north = y.astype(np.int64) - grid.y[start[rows]]
        way: NDArray[np.complex128] = (north + 1j * east) * scale
        return way

    rows = np.arange(len(arms))
    near, far = np.zeros(len(arms), np.complex128), seen(rows, grid.x[end], grid.y[end])
    left_m = np.full(len(arms), float(sight_m))
    if len(grid.first_bend):
        road, backward = arms >> 1, arms & 1
        low, high = grid.first_bend[road], grid.first_bend[road + 1]
        passed = 0
        while len(rows := rows[low[rows] + passed < high[rows]]):
            bend = np.where(backward[rows], high[rows] - 1 - passed, low[rows] + passed)
            place = seen(rows, grid.bend_x[bend], grid.bend_y[bend])
            beyond_m = left_m[rows] - _length(place - near[rows])
            is_far = beyond_m <= 0
            far[rows[is_far]] = place[is_far]
            rows = rows[~is_far]
            near[rows], left_m[rows] = place[~is_far], beyond_m[~is_far]
            passed += 1
    rows = np.flatnonzero(near)
    piece = far[rows] - near[rows]
    far[rows] = near[rows] + piece * (left_m[rows] / np.maximum(_length(piece), left_m[rows]))
    far = np.where(far == 0, near, far)  # a small loop ends where it began
    return np.round(np.angle(far, deg=True)).astype(np.int16)


def _length(way: NDArray[np.complex128]) -> NDArray[np.float64]:
    """Unlike `abs`, a square root is the same on every platform."""
    return np.sqrt(way.real**2 + way.imag**2)
