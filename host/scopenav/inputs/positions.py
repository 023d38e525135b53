"""Positions and boxes as people type or paste them."""

import re
from typing import NamedTuple

from ..base.errors import InputError
from .decoding import quoted

METRES_PER_DEGREE = 111_195

Position = tuple[float, float]
"""Latitude and longitude, in degrees."""

_LOOKALIKES = str.maketrans(
    {"\u2212": "-", "\u2013": "-", "\xba": "°", "\u2032": "'", "\u2019": "'", "\u2033": '"'}
    | {"\u201d": '"', "\uff0c": ","}
)
_NUMBER = r"(?:\d+\.?\d*|\.\d+)"
_COORDINATE = re.compile(
    rf"""(?P<before>[NSEW])?\s*(?P<sign>[-+])?\s*(?P<degrees>{_NUMBER}(?:E[-+]\d{{1,3}})?)
    (?:\s*°(?:\s*(?P<minutes>{_NUMBER})\s*'(?:\s*(?P<seconds>{_NUMBER})\s*(?:"|''))?)?)?
    \s*(?P<after>[NSEW])?""",
    re.VERBOSE,
)
# Tried in turn until one gives the right number of parts. The first two leave decimal commas whole.
_SEPARATORS = (
    r"[;/\t]|,\s|\s,",
    r"[;/]|,\s|\s",
    r"[;/,]",
    r"[;/,\s]",
    r"(?<=[NSEW])[\s,;]*",
    r"[\s,;]*(?=[NSEW])",
)
_LONGEST_TEXT = 200


class _Coordinate(NamedTuple):
    degrees: float
    is_latitude: bool | None
    """None without a compass letter."""


def parse_position(text: str) -> tuple[float, float]:
    """Reads LAT,LON in degrees. Compass letters may replace the signs, and then set the order."""
    coordinates = _coordinates(text, 2)
    if not coordinates:
        raise InputError(
            f"{quoted(text)} is not a position; write LAT,LON, as in 41.1496,-8.6109 "
            "or '41.1496 N, 8.6109 W'"
        )
    return _position(coordinates[0], coordinates[1], text)


def position_from(lat: str, lon: str) -> tuple[float, float]:
    """Reads a position whose two coordinates are already apart."""
    coordinates = []
    for text in (lat, lon):
        coordinate = _coordinate(_normalised(text))
        if coordinate is None:
            raise InputError(f"{quoted(text)} is not a number of degrees")
        coordinates.append(coordinate)
    return _position(coordinates[0], coordinates[1], f"{lat}, {lon}")


def parse_bbox(text: str) -> tuple[float, float, float, float]:
    """Reads two opposite corners, each LAT,LON. Returns south, west, north and east.

    A box from longitude 179 to -179 spans longitude 180, and keeps a west greater than its east.
    """
    coordinates = _coordinates(text, 4)
    if not coordinates:
        raise InputError(
            f"{quoted(text)} is not a box; write SOUTH,WEST,NORTH,EAST, as in 41.1,-8.7,41.2,-8.5"
        )
    lat, west = _position(coordinates[0], coordinates[1], text)
    other_lat, east = _position(coordinates[2], coordinates[3], text)
    if lat == other_lat or west == east:
        raise InputError(f"the box {quoted(text)} has no area; write SOUTH,WEST,NORTH,EAST")
    if 0 < west - east <= 180:
        west, east = east, west
    return min(lat, other_lat), west, max(lat, other_lat), east


def _normalised(text: str) -> str:
    return text.translate(_LOOKALIKES).upper().strip()


def _coordinates(text: str, count: int) -> list[_Coordinate] | None:
    text = re.sub(r"^GEO:|[()\[\]]", "", _normalised(text))
    for separator in _SEPARATORS:
        parts = [part.strip() for part in re.split(separator, text[: _LONGEST_TEXT + 1])]
        coordinates = [_coordinate(part) for part in parts if part]
        if len(coordinates) == count and all(coordinates) and len(text) <= _LONGEST_TEXT:
            return [coordinate for coordinate in coordinates if coordinate]
    return None


def _coordinate(text: str) -> _Coordinate | None:
    match = _COORDINATE.fullmatch(text.replace(",", ".")) if len(text) <= _LONGEST_TEXT else None
    if not match:
        return None
    letter = match["before"] or match["after"]
    minutes, seconds = float(match["minutes"] or 0), float(match["seconds"] or 0)
    is_negative = match["sign"] == "-"
    if (match["before"] and match["after"]) or (letter and is_negative) or minutes >= 60:
        return None
    if seconds >= 60:
        return None
    degrees = float(match["degrees"]) + minutes / 60 + seconds / 3600
    return _Coordinate(
        -degrees if is_negative or letter in ("S", "W") else degrees,
        letter in "NS" if letter else None,
    )


def _position(first: _Coordinate, second: _Coordinate, text: str) -> tuple[float, float]:
    if first.is_latitude is not None and first.is_latitude == second.is_latitude:
        raise InputError(f"{quoted(text)} needs one of N and S, and one of E and W")
    if first.is_latitude is False or second.is_latitude:
        first, second = second, first
    lat, lon = first.degrees, second.degrees
    if abs(lat) > 90:
        problem = f"{quoted(text)} has a latitude of {lat:g}, which is beyond 90"
        if abs(lat) <= 180 and abs(lon) <= 90:
            problem += "; latitude and longitude look swapped, and latitude comes first"
        raise InputError(problem)
    if abs(lon) > 180:
        raise InputError(f"{quoted(text)} has a longitude of {lon:g}, which is beyond 180")
    return lat, lon
