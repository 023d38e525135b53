"""Routes as GeoJSON (RFC 7946): a line for each, then a point for each instruction."""

import json
import math
from collections.abc import Sequence
from dataclasses import asdict
from itertools import pairwise
from typing import Any

from ..routing.route import Route

_TOTALS = "cost", "exact", "distance_m", "duration_s", "ascent_m", "descent_m"


def to_geojson(routes: Sequence[Route], credit: str) -> bytes:
    features = []
    for route in routes:
        totals = {key: getattr(route, key) for key in _TOTALS}
        features.append(_feature(_line(route), totals))
    for route in routes:
        for instruction in route.instructions:
            point = {"type": "Point", "coordinates": [instruction.lon, instruction.lat]}
            features.append(_feature(point, asdict(instruction)))
    collection = {"type": "FeatureCollection", "attribution": credit, "features": features}
    return json.dumps(collection).encode() + b"\n"


def _feature(geometry: dict[str, Any], properties: dict[str, Any]) -> dict[str, Any]:
    return {"type": "Feature", "geometry": geometry, "properties": properties}


def _line(route: Route) -> dict[str, Any]:
    """A line has at least two points, and is cut where it crosses longitude 180."""
    points = [[lon, lat] for lat, lon in route.points]
    for point, height in zip(points, route.heights or (), strict=False):
        point.append(height)
    parts = [[points[0]]]
    for point, following in pairwise(points if len(points) > 1 else points * 2):
        (lon, *rest), (next_lon, *next_rest) = point, following
        if abs(next_lon - lon) > 180:
            edge = math.copysign(180, lon)
            share = (edge - lon) / (next_lon + 2 * edge - lon or 1)
            crossing = [round(a + share * (b - a), 6) for a, b in zip(rest, next_rest, strict=True)]
            parts[-1].append([edge, *crossing])
            parts.append([[-edge, *crossing]])
        parts[-1].append(following)
    if len(parts) == 1:
        return {"type": "LineString", "coordinates": parts[0]}
    return {"type": "MultiLineString", "coordinates": parts}
