"""A road-like network of any size, in linear time.

Roads follow the lines of a square lattice that is then bent out of shape. The more often two
divides a line's number, the greater its road. Towns use every line, the country every fourth.
"""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from ...network import UNBOUNDED, Metric, Network
from .world import SCOPE, deciseconds, positions

_STEP_METRES = 90
_EDGES_A_POINT = 0.7
_RIVER_SPACING = 512

_NONE, _TRACK, _SERVICE, _STREET, _MINOR, _SECONDARY, _PRIMARY, _MOTORWAY = np.arange(
    8, dtype=np.uint8
)
_LEVEL = np.array([0, 0, 1, 2, 3, UNBOUNDED, UNBOUNDED, UNBOUNDED], np.uint8)
_SPEED = np.array([[0, 15, 15, 40, 55, 70, 85, 115], [0, 10, 15, 25, 40, 50, 60, 100]], np.uint8)
"""In km/h, in the country and in town."""

_COUNTRY, _SUBURB, _TOWN, _CENTRE = range(4)

Grid = NDArray[np.uint8]


def road_network(edges: int, seed: int = 1) -> Network:
    """Returns a strongly connected network of about this many directed edges."""
    side = max(round(math.sqrt(edges / _EDGES_A_POINT)), 8)
    # A small network has too few towns for the estimate to hold.
    while (network := _generate(side, edges, seed)).edge_count < 0.95 * edges:
        side += side // 8
    return network


def _generate(side: int, most_edges: int, seed: int) -> Network:
    rng = np.random.default_rng(seed)
    density = 0.55 * _noise(rng, side, 24) + 0.45 * _noise(rng, side, 70)
    land_use = np.zeros((side, side), np.uint8)
    for threshold in 0.56, 0.66, 0.74:
        land_use += density > threshold
    del density
    water = _rivers(rng, side)
    rows = _road_classes(rng, land_use, water)
    columns = _road_classes(rng, land_use.T, water.T)
    is_vertex = _is_vertex(rows, columns.T) | _is_vertex(columns, rows.T).T
    number = is_vertex.cumsum(dtype=np.int32).reshape(side, side) - 1
    start, end, level, speed, two_way = map(
        np.append,
        _roads(rows, land_use, is_vertex, number),
        _roads(columns, land_use.T, is_vertex.T, number.T),
    )
    del number, rows, columns, land_use, water
    east, north = _bend(rng, is_vertex)
    metres = np.hypot(east[start] - east[end], north[start] - north[end])
    weight = deciseconds(metres * (1 + 0.15 * rng.random(len(start), np.float32)), speed)
    tail, head = np.concatenate([start, end[two_way]]), np.concatenate([end, start[two_way]])
    del start, end, metres

    # Vertices are numbered from the south, so this trims the surplus off the north.
    last = np.maximum(tail, head)
    early = last < np.bincount(last).cumsum().searchsorted(max(most_edges * 1.01, 16), "right")
    del last
    kept = _largest_component(len(east), tail[early], head[early])
    renumbered = kept.cumsum(dtype=np.int32) - 1
    inside = kept[tail] & kept[head]
    return Network(
        *positions(east[kept], north[kept]),
        tail=renumbered[tail[inside]],
        head=renumbered[head[inside]],
        weight=np.concatenate([weight, weight[two_way]])[inside],
        level=np.concatenate([level, level[two_way]])[inside],
        scope=SCOPE,
        metric=Metric.TIME,
    )


def _noise(rng: np.random.Generator, side: int, wavelength: int) -> NDArray[np.float32]:
    """A smooth field between 0 and 1."""
    field = rng.random((side // wavelength + 2,) * 2, np.float32)
    knot, offset = np.divmod(np.arange(side), wavelength)
    blend = (offset / wavelength).astype(np.float32)
    blend = blend * blend * (3 - 2 * blend)
    for _ in range(2):
        slope = np.diff(field.T, axis=0)[knot]
        slope *= blend[:, None]
        slope += field.T[knot]
        field = slope
    return field


def _rivers(rng: np.random.Generator, side: int) -> NDArray[np.bool_]:
    water = np.zeros((side, side), np.bool_)
    row = np.arange(side)
    for column in range(min(side * 2 // 5, 80), side, _RIVER_SPACING):
        course = column + 9 * np.sin(row / 23 + rng.random() * 6) + 4 * np.sin(row / 9)
        for width in range(3):
            water[row, np.clip(course.astype(int) + width, 0, side - 1)] = True
    return water


def _road_classes(rng: np.random.Generator, land_use: Grid, water: NDArray[np.bool_]) -> Grid:
    """Returns the class of the road from each point to the next in its row."""
    side = len(land_use)

    def dice(steps: int) -> Grid:
        """Percentages that stay the same along a row for some steps."""
        thrown = rng.integers(0, 100, (side, side // steps + 1), np.uint8)
        return thrown.repeat(steps, axis=1)[:, :side]

    kind = dice(4)
    classes = np.where(kind < 12, _SERVICE, _STREET)
    classes[(land_use == _COUNTRY) & (kind > 65)] = _TRACK
    classes[1::2][land_use[1::2] < _TOWN] = _NONE
    classes[2::4][land_use[2::4] < _SUBURB] = _NONE
    classes[dice(1) < np.array([14, 18, 30, 14], np.uint8)[land_use]] = _NONE
    classes[::8] = np.where(dice(8)[::8] < 20, classes[::8], _MINOR)
    middle = np.minimum(np.arange(side) // 32 * 32 + 16, side - 1)
    classes[::16] = np.where(land_use[::16, middle] > _COUNTRY, _SECONDARY, _MINOR)
    classes[::32] = np.where(dice(32)[::32] < 15, _MINOR, _SECONDARY)
    classes[::64] = _PRIMARY
    classes[128::256] = _MOTORWAY
    for beside_motorway in classes[:, 127::256], classes[:, 128::256]:
        beside_motorway[beside_motorway < _SECONDARY] = _NONE
    wet = water | np.roll(water, -1, axis=1)
    classes[wet & (classes < _PRIMARY)] = _NONE  # the rest are bridges
    classes[:, -1] = _NONE
    return classes


def _is_vertex(along: Grid, across: Grid) -> NDArray[np.bool_]:
    """Marks where a road of the rows ends, changes class or meets a road of the columns."""
    changes = along != np.roll(along, 1, axis=1)
    return np.asarray(changes | ((along != _NONE) & (across != _NONE)))


def _roads(
    classes: Grid, land_use: Grid, is_vertex: NDArray[np.bool_], number: NDArray[np.int32]
) -> list[NDArray[Any]]:
    """Joins each row's steps into roads. Returns starts, ends, levels, speeds and two-wayness."""
    starts = is_vertex & (classes != _NONE)
    start, end = number[starts], number[is_vertex & (np.roll(classes, 1, axis=1) != _NONE)]
    kind, use = classes[starts], land_use[starts]
    row = (np.arange(len(classes)) % 4).astype(np.uint8).repeat(starts.sum(axis=1))
    one_way = (use == _CENTRE) & (kind == _STREET) & (row % 2 == 1)
    turned = one_way & (row == 1)
    start[turned], end[turned] = end[turned], start[turned]
    speed = np.where(use == _COUNTRY, _SPEED[0][kind], _SPEED[1][kind])
    return [start, end, _LEVEL[kind], speed, ~one_way]


def _bend(rng: np.random.Generator, is_vertex: NDArray[np.bool_]) -> list[NDArray[np.float32]]:
    """Returns how many metres east and north each vertex lies."""
    side = len(is_vertex)
    line = np.arange(side, dtype=np.float32) - side // 2
    axes = []
    for straight in line[None, :], line[:, None]:
        steps = np.broadcast_to(straight, is_vertex.shape)[is_vertex]
        for wavelength, sway in (90, 28), (19, 6):
            steps += sway * _noise(rng, side, wavelength)[is_vertex]
        axes.append((steps + 0.35 * rng.random(len(steps), np.float32)) * _STEP_METRES)
    return axes


def _largest_component(
    vertex_count: int, tail: NDArray[np.int32], head: NDArray[np.int32]
) -> NDArray[np.bool_]:
    graph = csr_array((np.ones(len(tail), np.int8), (tail, head)), shape=(vertex_count,) * 2)
    component = connected_components(graph, connection="strong")[1]
    return np.asarray(component == np.bincount(component).argmax())
