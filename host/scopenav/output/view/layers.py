"""The layers of the view: routes, roads by level, and what the switches add."""

from collections.abc import Sequence

import numpy as np

from ...base.arrays import Integers, Mask
from ...image.contents import Table
from ...network import MICRODEGREES
from ...routing.route import Route
from .packing import Layer, bytes_of, pack, pack_points, pack_roads
from .pages import Pages
from .trace import Touch, Tracer

MOST_DOT_BYTES = 250_000
"""For each kind of touch, on a map that is not shown whole."""

_CELL_COLOURS = 10  # as many as view.js has
_DOT = np.dtype([("lat", np.int32), ("lon", np.int32)])


def route_layer(routes: Sequence[Route]) -> Layer:
    degrees = np.concatenate([route.points for route in routes])
    lat, lon = np.rint(degrees * MICRODEGREES).astype(np.int64).T
    return pack(lat, lon, np.array([len(route.points) for route in routes]))


def road_layers(pages: Pages, points: Table) -> dict[int, Layer]:
    """One for each scope level that has roads. A road's tint is the colour of its cell."""
    roads = points[points["is_first"] != 0]
    ends = np.stack((roads["tail"], roads["head"]), axis=1)
    cells = pages.cell_of(ends)
    tints = _colour_cells(ends, cells)
    return {
        level: pack_roads(points[points["level"] == level], tints[roads["level"] == level])
        for level in np.unique(roads["level"]).tolist()
    }


def _colour_cells(ends: Integers, cells: Integers) -> Integers:
    """Returns a colour for each road. Neighbouring cells differ where they can."""
    around: dict[int, set[int]] = {}  # the cells at each vertex where cells meet
    crossing = cells[:, 0] != cells[:, 1]
    for vertices, pair in zip(ends[crossing].tolist(), cells[crossing].tolist(), strict=True):
        for vertex in vertices:
            around.setdefault(vertex, set()).update(pair)
    neighbours: dict[int, set[int]] = {}
    for meeting in around.values():
        for each in meeting:
            neighbours.setdefault(each, set()).update(meeting)
    used, cell = np.unique(cells.max(axis=1), return_inverse=True)
    colour = {-1: 0}  # the boundary's
    for each in used[used >= 0].tolist():
        taken = [colour.get(other) for other in neighbours.get(each, ())]
        choices = (1 + (each + turn) % _CELL_COLOURS for turn in range(_CELL_COLOURS))
        colour[each] = min(choices, key=taken.count)
    return np.array([colour[each] for each in used.tolist()], np.int64)[cell]


def boundary_layers(pages: Pages, is_shown: Mask) -> dict[str, Layer]:
    """The edges are those between vertices of the pages that are shown."""
    vertices, edges = (
        pages.vertices(pages.boundary[is_shown[pages.boundary]]),
        pages.boundary_edges(),
    )
    ends = np.column_stack((edges["tail"], edges["head"]))
    ends = ends[np.isin(ends, vertices["handle"]).all(axis=1)]
    # An edge and its reverse are one line.
    places = vertices["handle"].searchsorted(np.unique(np.sort(ends), axis=0))
    return {
        "boundaryEdges": pack_points(vertices[places.ravel()], 2),
        "boundaryVertices": pack_points(vertices),
    }


def touch_layers(pages: Pages, tracer: Tracer, is_whole: bool) -> dict[str, Layer]:
    layers = {}
    for name, touch in Touch.__members__.items():
        parts = [np.zeros(0, _DOT)]
        for batch in pages.batches(tracer.pages_with(int(touch))):
            vertices = pages.vertices(batch)
            is_touched = tracer.touched.ravel()[vertices["handle"]] & int(touch) != 0
            parts.append(vertices[["lat", "lon"]][is_touched].astype(_DOT))
        dots = np.concatenate(parts)
        while bytes_of(layer := pack_points(dots)) > MOST_DOT_BYTES and not is_whole:
            dots = dots[::2]
        layers[name.lower()] = layer
    return layers
