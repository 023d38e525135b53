"""The land of the view, as finely as the page has room for."""

from collections.abc import Sequence
from itertools import groupby, islice
from typing import Any

import numpy as np

from ...network import MICRODEGREES
from ...routing.atlas import Box
from ...routing.land import Land, join_land
from ...routing.map import Map
from ...routing.route import Route
from .packing import pack

MOST_PIECES = 120_000
"""Of the whole map, and again round the routes."""

_WORLD = -90, -180, 90, 180
_SCALES = 1536, 384, 96, 24, 6
"""Metres a pixel. An image's land gets finer at each."""
_MARGIN_DEGREES = 0.03


def land_sheets(built: Map, routes: Sequence[Route]) -> list[dict[str, Any]]:
    """Returns the whole map's land, and finer land round the routes if that was too much."""
    sheets, scales = [], list(_SCALES)
    for box in _WORLD, _box_round(routes):
        land: list[Land] | None = None
        names = {}
        while scales and (finer := _land_in(built, box, scales[0])) is not None:
            land = finer
            names[scales.pop(0)] = [(*each.points[0], each.name) for each in land if each.name]
        if land:
            sheets.append({"box": None if box is _WORLD else box, "names": names} | _packed(land))
    return sheets


def _land_in(built: Map, box: Box, scale: float) -> list[Land] | None:
    pieces = built._pieces(box, scale, is_land=True)
    land = join_land(islice(pieces, MOST_PIECES), built._name)
    return None if next(pieces, None) else land


def _box_round(routes: Sequence[Route]) -> Box:
    lat, lon = np.concatenate([route.points for route in routes]).T
    east = (lon - lon[0] + 180) % 360 - 180
    sides = lon[0] + east.min() - _MARGIN_DEGREES, lon[0] + east.max() + _MARGIN_DEGREES
    west, east = ((float(side) + 180) % 360 - 180 for side in sides)
    south, north = float(lat.min()) - _MARGIN_DEGREES, float(lat.max()) + _MARGIN_DEGREES
    return max(south, -90), west, min(north, 90), east


def _packed(land: list[Land]) -> dict[str, Any]:
    kinds = {}
    for kind, group in groupby(land, lambda each: each.kind):
        lines = [each.points for each in group]
        lat, lon = np.rint(np.concatenate(lines) * MICRODEGREES).astype(np.int64).T
        kinds[kind] = pack(lat, lon, np.array([len(line) for line in lines]))
    kinds.pop("water_name", None)
    return {"kinds": kinds}
