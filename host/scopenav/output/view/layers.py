"""The lines and dots of the view, packed for view.js."""

import base64
import zlib
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...image.contents import Contents, Table
from ...network import MICRODEGREES
from ...routing.route import Route
from .trace import Touch

Layer = dict[str, Any]
_Integers = NDArray[np.integer[Any]]

_CELL_COLOURS = 10  # as many as view.js has


def _pack(
    lat: _Integers, lon: _Integers, sizes: _Integers, tints: _Integers | None = None
) -> Layer:
    """Line i has sizes[i] points. Each point is a step from the last, the short way round."""
    half_turn = 180 * MICRODEGREES
    steps: NDArray[np.int64] = np.stack((lat, lon)).astype(np.int64)
    steps[:, 1:] -= steps[:, :-1].copy()
    north, east = steps
    east = (east + half_turn) % (2 * half_turn) - half_turn
    numbers = np.concatenate((sizes, sizes * 0 if tints is None else tints, north, east))
    # Most numbers are small, so their high bytes deflate to nothing once they lie together.
    zigzag = (numbers << 1 ^ numbers >> 63).astype("<u4")
    packed = zlib.compress(zigzag.view(np.uint8).reshape(-1, 4).T.tobytes(), 4)
    return {"lines": len(sizes), "packed": base64.b64encode(packed).decode()}


def _lines(points: Table, size: int) -> Layer:
    return _pack(points["lat"], points["lon"], np.full(len(points) // size, size))


def route_layer(routes: Sequence[Route]) -> Layer:
    degrees = np.concatenate([route.points for route in routes])
    lat, lon = np.rint(degrees * MICRODEGREES).astype(np.int64).T
    return _pack(lat, lon, np.array([len(route.points) for route in routes]))


def road_layers(contents: Contents) -> dict[int, Layer]:
    """One for each scope level that has roads. A road's tint is the colour of its cell."""
    points, cell = contents.roads, contents.vertices["cell"]
    colour = _colour_cells(contents)
    layers = {}
    for level in np.unique(points["level"]).tolist():
        own = points[points["level"] == level]
        firsts = np.flatnonzero(own["is_first"])
        cells = np.maximum(cell[own["tail"][firsts]], cell[own["head"][firsts]])
        layers[level] = _pack(
            own["lat"], own["lon"], np.diff(firsts, append=len(own)), colour[cells]
        )
    return layers


def _colour_cells(contents: Contents) -> NDArray[np.int64]:
    """Neighbouring cells differ where they can. The last entry, 0, is for the boundary's -1."""
    network, cell = contents.network, contents.vertices["cell"].astype(np.int64)
    count = int(cell.max()) + 1
    around: dict[int, set[int]] = {}  # the cells at each vertex where cells meet
    crossing = cell[network.tail] != cell[network.head]
    for ends in zip(network.tail[crossing].tolist(), network.head[crossing].tolist(), strict=True):
        for vertex in ends:
            around.setdefault(vertex, set()).update(int(cell[end]) for end in ends)
    neighbours: list[set[int]] = [set() for _ in range(count + 1)]
    for cells in around.values():
        for each in cells:
            neighbours[each] |= cells
    colour = np.zeros(count + 1, np.int64)
    for each in range(count):
        taken = [colour[other] for other in neighbours[each]]
        choices = (1 + (each + turn) % _CELL_COLOURS for turn in range(_CELL_COLOURS))
        colour[each] = min(choices, key=taken.count)
    return colour


def overlay_layers(contents: Contents, touched: NDArray[np.uint8]) -> dict[str, Layer]:
    vertices, edges = contents.vertices, contents.boundary_edges()
    touches = [(name, int(bit)) for name, bit in Touch.__members__.items()]
    # An edge and its reverse are one line.
    ends = np.unique(np.sort(np.column_stack((edges["tail"], edges["head"]))), axis=0)
    return {
        "boundaryEdges": _lines(vertices[ends.ravel()], 2),
        "boundaryVertices": _lines(vertices[vertices["cell"] < 0], 1),
        **{name.lower(): _lines(vertices[touched & bit > 0], 1) for name, bit in touches},
    }
