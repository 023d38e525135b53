"""Tracks in GeoJSON: each feature with a line is a track, and each point a waypoint."""

import json
import re
from collections.abc import Iterable, Iterator
from typing import Any

from ..base.errors import InputError
from .decoding import quoted
from .fixes import MAX_POINTS, Fix
from .positions import Position
from .track_contents import MAX_WAYPOINTS, Mark, Track, TrackFile, mark_at, off_the_earth, one_line

MAX_GEOJSON_BYTES = 64 << 20
MAX_GEOJSON_LISTS = 2 * MAX_POINTS
"""And objects. An empty one takes 3 bytes of a file, but over 60 of memory."""
MAX_GEOJSON_VALUES = 8 * MAX_POINTS

_DOCUMENT_START = re.compile(r"[^ \t\r\n\x1e]")
_NESTING = {
    "Point": 0,
    "MultiPoint": 1,
    "LineString": 1,
    "MultiLineString": 2,
    "Polygon": 2,
    "MultiPolygon": 3,
}
"""The lists round a position."""


def read_geojson(chunks: Iterable[bytes], name: str) -> TrackFile:
    content, reader = _within_limits(chunks, name), _Reader(name)
    try:
        for document in _documents(content.decode().rstrip("\0\x1a")):
            reader.take(document, {})
    except json.JSONDecodeError as error:
        place = f"line {error.lineno}, column {error.colno}"
        is_short = not error.doc[error.pos :].strip() or error.msg.startswith("Unterminated")
        cause = "is cut off; export it again" if is_short else f"is not valid JSON: {error.msg}"
        raise InputError(f"{name}, {place}: {cause}") from None
    except (RecursionError, ValueError):
        raise InputError(f"{name}: nests too deep for GeoJSON, or has an endless number") from None
    return TrackFile(reader.lines or reader.outlines, reader.marks)


def _within_limits(chunks: Iterable[bytes], name: str) -> bytearray:
    """JSON is parsed whole, so what would fill the memory is refused before that."""
    content, lists, values = bytearray(), 0, 0
    for chunk in chunks:
        content += chunk
        lists += chunk.count(b"[") + chunk.count(b"{")
        values += chunk.count(b",")
        if len(content) > MAX_GEOJSON_BYTES:
            excess = f"is over {MAX_GEOJSON_BYTES >> 20} MiB"
        elif lists > MAX_GEOJSON_LISTS:
            excess = f"has more than {MAX_GEOJSON_LISTS:,} lists and objects"
        elif values > MAX_GEOJSON_VALUES:
            excess = f"has more than {MAX_GEOJSON_VALUES:,} values"
        else:
            continue
        raise InputError(f"{name}: {excess}, which is too large for GeoJSON")
    return content


def _documents(text: str) -> Iterator[Any]:
    """Some tools write a feature on each line, with no collection round them."""
    decoder, at = json.JSONDecoder(strict=False), 0
    while start := _DOCUMENT_START.search(text, at):
        document, at = decoder.raw_decode(text, start.start())
        yield document


class _Reader:
    def __init__(self, name: str) -> None:
        self._name = name
        self._features = self._points = 0
        self.lines: list[Track] = []
        self.outlines: list[Track] = []
        """Of polygons, which is how some editors save a loop."""
        self.marks: list[Mark] = []

    def _error(self, cause: str) -> InputError:
        place = f", feature {self._features}" if self._features else ""
        return InputError(f"{self._name}{place}: {cause}")

    def take(self, item: Any, properties: dict[str, Any]) -> None:
        kind = str(item.get("type")) if isinstance(item, dict) else ""
        if isinstance(item, list):
            for each in item:
                self.take(each, properties)
        elif kind in ("FeatureCollection", "GeometryCollection"):
            self.take(item.get("features") or item.get("geometries") or [], properties)
        elif kind == "Feature":
            self._features += 1
            own = item.get("properties")
            own = {key.lower(): own[key] for key in own} if isinstance(own, dict) else {}
            self.take(item.get("geometry") or [], own)
        elif kind in _NESTING:
            self._take_geometry(kind, item.get("coordinates"), properties)
        else:
            raise self._error("is JSON, but not GeoJSON; export the track as GeoJSON or GPX")

    def _take_geometry(self, kind: str, coordinates: Any, properties: dict[str, Any]) -> None:
        name = _first_text(properties, "name", "title", "label")
        lines = self._lines_in(coordinates, _NESTING[kind])
        if kind.endswith("Point"):
            symbol = _first_text(properties, "sym", "marker-symbol", "type")
            self.marks += [mark_at(self._place(each)[0], name, symbol) for each in lines[0]]
            if len(self.marks) > MAX_WAYPOINTS:
                raise self._error(f"has more than {MAX_WAYPOINTS:,} waypoints")
            return
        track, is_outline = Track(one_line(name)), kind.endswith("Polygon")
        for line in lines[:1] if is_outline else lines:
            track.begin_segment()
            for position, height_m in map(self._place, line):
                track.add(Fix(position), height_m)
        if track.fixes:
            (self.outlines if is_outline else self.lines).append(track)

    def _lines_in(self, coordinates: Any, nesting: int) -> list[list[Any]]:
        if not isinstance(coordinates, list):
            raise self._error(f"has {quoted(coordinates)} in place of a list of coordinates")
        if nesting < 2:
            return [coordinates if nesting or not coordinates else [coordinates]]
        return [line for each in coordinates for line in self._lines_in(each, nesting - 1)]

    def _place(self, numbers: Any) -> tuple[Position, float | None]:
        self._points += 1
        if self._points > MAX_POINTS:
            raise self._error(f"has more than {MAX_POINTS:,} points")
        try:
            lon, lat = map(float, numbers[:2] if isinstance(numbers, list) else ())
            height_m = float(numbers[2]) if numbers[2:] and numbers[2] is not None else None
        except (TypeError, ValueError, OverflowError):
            raise self._error(f"{quoted(numbers)} is not a longitude and a latitude") from None
        if cause := off_the_earth(lat, lon):
            raise self._error(cause)
        return (lat, lon), height_m


def _first_text(properties: dict[str, Any], *keys: str) -> str:
    values = (properties.get(key) for key in keys)
    return next((str(value) for value in values if value and isinstance(value, str | int)), "")
