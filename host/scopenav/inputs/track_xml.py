"""Tracks in GPX and in TCX."""

import re
from collections.abc import Iterable
from datetime import UTC, datetime
from xml.parsers import expat

from ..base.errors import InputError
from .decoding import quoted
from .fixes import LEAST_SPEED, MAX_POINTS, Fix, Skipped, clock
from .positions import Position

MAX_XML_BYTES = 256 << 20
MAX_XML_DEPTH = 64
MAX_XML_ITEM_BYTES = 1 << 20  # from one tag to the next
NO_TRACK = "is neither GPX nor NMEA, nor TCX or FIT"

_FORMATS = {"gpx": "GPX", "trainingcenterdatabase": "TCX"}
_POINT_FIELDS = "fix", "course", "bearing", "speed", "time", "latitudedegrees", "longitudedegrees"


class XmlReader:
    """Takes the points of all tracks, or where there are none, those of all routes."""

    def __init__(self, name: str, skipped: Skipped) -> None:
        self._name = name
        self._skipped = skipped
        self._points: dict[str, list[Fix]] = {"trkpt": [], "rtept": [], "trackpoint": []}
        self._root = ""
        self._position: Position | None = None
        self._fields: dict[str, str] = {}
        self._bends: list[Fix] = []
        """Garmin's `rpt`: the way from the route's open point to its next."""
        self._text: list[str] = []
        self._depth = 0
        self._blank_lines = 0
        self._last_tag = 0
        """Where it began, in bytes."""
        # Without namespaces, since apps use prefixes that they never declare.
        self._parser = expat.ParserCreate("utf-8")
        self._parser.StartElementHandler = self._start
        self._parser.EndElementHandler = self._end
        self._parser.CharacterDataHandler = self._text.append
        self._parser.EntityDeclHandler = self._refuse_entity

    def read(self, chunks: Iterable[bytes]) -> list[Fix]:
        size = parsed = 0
        padding = b""
        for chunk in chunks:
            size += len(chunk)
            # A logger may leave blank lines before its XML, and filler after it.
            content = padding + chunk if parsed else chunk.lstrip()
            if not parsed:
                self._blank_lines += chunk.count(b"\n", 0, len(chunk) - len(content))
            text = content.rstrip(b"\0\x1a")
            padding = content[len(text) :][:1]
            self._parse(text)
            parsed += len(text)
            if parsed - self._last_tag > MAX_XML_ITEM_BYTES:
                raise self._error(f"has a tag or a text of over {MAX_XML_ITEM_BYTES >> 20} MiB")
            if size > MAX_XML_BYTES:
                raise self._error(
                    f"is over {MAX_XML_BYTES >> 20} MiB, which is too large for {self._format}"
                )
        try:
            self._parser.Parse("", True)
        except expat.ExpatError:  # a logger that lost power leaves its file open
            self._skipped.damaged += 1
            self._skipped.is_cut_off = True
        return self._points["trkpt"] or self._points["rtept"] or self._points["trackpoint"]

    def _parse(self, text: bytes) -> None:
        try:
            self._parser.Parse(text, False)
        except expat.ExpatError as error:
            raise self._error(
                f"is not valid {self._format}: {expat.ErrorString(error.code)}"
            ) from None

    @property
    def _format(self) -> str:
        return _FORMATS.get(self._root, "GPX")

    def _error(self, cause: str) -> InputError:
        line = self._parser.CurrentLineNumber + self._blank_lines
        return InputError(f"{self._name}, line {line}: {cause}")

    def _refuse_entity(self, *_: object) -> None:
        raise self._error(f"declares an XML entity, which {self._format} has no use for")

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        tag = tag.rpartition(":")[2].lower()
        self._root = self._root or tag
        if self._root not in _FORMATS:
            raise InputError(f"{self._name}: {NO_TRACK}, but XML with {quoted(tag)}")
        self._text.clear()
        self._last_tag = self._parser.CurrentByteIndex
        self._depth += 1
        if self._depth > MAX_XML_DEPTH:
            raise self._error(f"its elements nest more than {MAX_XML_DEPTH} deep")
        if tag in self._points:
            self._position = None if tag == "trackpoint" else self._place(attributes, "lat", "lon")
            self._fields, self._bends = {}, []
        elif tag == "rpt":
            self._bends.append(Fix(self._place(attributes, "lat", "lon")))
        if tag in self._points or tag == "rpt":
            count = len(self._points.get(tag, self._points["rtept"])) + len(self._bends)
            if count >= MAX_POINTS:
                raise self._error(f"has more than {MAX_POINTS:,} points")

    def _place(self, texts: dict[str, str], lat: str, lon: str) -> Position:
        return self._angle(texts, lat, 90), self._angle(texts, lon, 180)

    def _angle(self, texts: dict[str, str], key: str, limit: int) -> float:
        text = texts.get(key.lower())
        if text is None:
            raise self._error(f"a point has no {key}")
        angle = _number(text)
        if angle is None or abs(angle) > limit:
            raise self._error(f"{key}={quoted(text)} is not from -{limit} to {limit}")
        return angle

    def _end(self, tag: str) -> None:
        tag = tag.rpartition(":")[2].lower()
        fields = self._fields
        self._last_tag = self._parser.CurrentByteIndex
        self._depth -= 1
        if tag in _POINT_FIELDS:
            fields[tag] = "".join(self._text).strip()
        self._text.clear()
        if tag not in self._points:
            return
        # TCX leaves the position out while the receiver has none.
        if tag == "trackpoint" and (
            fields.get("latitudedegrees") or fields.get("longitudedegrees")
        ):
            self._position = self._place(fields, "LatitudeDegrees", "LongitudeDegrees")
        if fields.get("fix") == "none" or self._position in (None, (0, 0)):
            self._skipped.without_fix += 1
        elif self._position:
            heading = _number(fields.get("course") or fields.get("bearing", ""))
            # Apps write a course of 0 when they have none, so it counts only with a speed.
            moves = (_number(fields.get("speed", "")) or 0) >= LEAST_SPEED
            known = moves and heading is not None and 0 <= heading <= 360
            time = _time_of_day(fields.get("time", ""))
            self._points[tag].append(Fix(self._position, heading if known else None, time))
        if tag == "rtept":
            self._points[tag] += self._bends


def _number(text: str) -> float | None:
    """Takes the decimal comma too, which apps write in some locales."""
    match = re.fullmatch(r"[-+]?(\d+([.,]\d*)?|[.,]\d+)([eE][-+]?\d+)?", text.strip())
    return float(match[0].replace(",", ".")) if match else None


def _time_of_day(text: str) -> str | None:
    try:
        moment = datetime.fromisoformat(text)
        moment = moment.astimezone(UTC) if moment.tzinfo else moment
    except (ValueError, OverflowError):
        return None
    seconds = (moment.hour * 60 + moment.minute) * 60 + moment.second
    return clock(seconds * 1000 + moment.microsecond // 1000)
