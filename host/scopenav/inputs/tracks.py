"""Position fixes from GPX and NMEA 0183, in a file or live from a receiver."""

import contextlib
import io
import re
import stat
import sys
import time
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path
from typing import IO, NamedTuple
from xml.parsers import expat

from .._core import ffi, lib
from ..base.errors import DeviceError, InputError
from .decoding import HEAD_BYTES, encoding_of, open_bytes, quoted
from .positions import Position

DEFAULT_BAUD = 9600
SILENCE_S = 10.0
"""A receiver sends every second, with or without a fix."""

_LEAST_SPEED = 1.5  # m/s; below it a course is mostly noise
_LONGEST_LINE = 4096
_SENTENCE = re.compile(rb"\$[^$\r\n]*")
_LOOKS_LIKE_NMEA = re.compile(r"\$[A-Z][A-Z0-9]{3,},")


class Fix(NamedTuple):
    position: Position
    heading: float | None = None
    time: str | None = None
    """Of day, as HH:MM:SS in UTC, with any fraction."""


@dataclass
class Skipped:
    """What a track held that gave no fix."""

    without_fix: int = 0
    damaged: int = 0


def read_track(source: str, skipped: Skipped, baud: int = DEFAULT_BAUD) -> Iterator[Fix]:
    """Yields the fixes of a file, of a serial port or pyserial URL, or of `-`, standard input."""
    if source == "-":
        fixes = _read_stream(io.BufferedReader(io.FileIO(0, closefd=False)), source, skipped)
    elif _is_port(source):
        fixes = parse_nmea(_receive(source, baud), skipped)
    else:
        fixes = _read_file(Path(source), skipped)
    found = False
    for fix in fixes:
        found = True
        yield fix
    if not found:
        cause = describe_skipped(skipped)
        raise InputError(f"{source}: has no position fixes" + (f", only {cause}" if cause else ""))


def describe_skipped(skipped: Skipped) -> str:
    counts = {"without a fix": skipped.without_fix, "damaged": skipped.damaged}
    return " and ".join(
        f"{count:,} {'record' if count == 1 else 'records'} {what}"
        for what, count in counts.items()
        if count
    )


def parse_nmea(lines: Iterable[bytes], skipped: Skipped) -> Iterator[Fix]:
    """Sentences may stand anywhere in a line, as they do in the logs of apps."""
    reader, fix = ffi.new("snav_nmea *"), ffi.new("snav_fix *")
    for line in lines:
        for sentence in _SENTENCE.findall(line):
            result = lib.snav_nmea_read(reader, sentence, len(sentence), fix)
            skipped.without_fix += result == lib.SNAV_NMEA_NO_FIX
            skipped.damaged += result == lib.SNAV_NMEA_DAMAGED
            if result == lib.SNAV_NMEA_FIX:
                yield Fix(
                    (fix.position.lat / 1e6, fix.position.lon / 1e6),
                    fix.heading if fix.has_heading else None,
                    None if reader.time_ms == lib.SNAV_NO_TIME else _clock(reader.time_ms),
                )


def _clock(milliseconds: int) -> str:
    seconds, fraction = divmod(milliseconds, 1000)
    whole = f"{seconds // 3600:02}:{seconds // 60 % 60:02}:{seconds % 60:02}"
    return f"{whole}.{fraction:03}" if fraction else whole


def _is_port(source: str) -> bool:
    if "://" in source or (sys.platform == "win32" and re.fullmatch(r"(?i)COM\d+", source)):
        return True
    try:
        return stat.S_ISCHR(Path(source).stat().st_mode)
    except (OSError, ValueError):
        return False


def _receive(url: str, baud: int) -> Iterator[bytes]:
    """Yields lines until the port closes."""
    import serial

    try:
        port = serial.serial_for_url(url, baudrate=baud, timeout=SILENCE_S)
    except (OSError, ValueError) as error:
        raise DeviceError(f"{url}: cannot open the receiver's port: {error}") from error
    heard = time.monotonic()
    with port, contextlib.suppress(OSError):
        while time.monotonic() - heard < SILENCE_S:
            line = port.read_until(b"\n", _LONGEST_LINE)
            if _LOOKS_LIKE_NMEA.search(line.decode("latin-1")):
                yield line
                heard = time.monotonic()
        raise DeviceError(
            f"{url}: no NMEA sentence came in {SILENCE_S:g} s at {baud} baud; check --baud"
        )


def _read_file(path: Path, skipped: Skipped) -> Iterator[Fix]:
    with open_bytes(path) as stream:
        yield from _read_stream(stream, str(path), skipped)


def _read_stream(stream: io.BufferedReader, name: str, skipped: Skipped) -> Iterator[Fix]:
    head = stream.peek(HEAD_BYTES)
    encoding = encoding_of(head)
    start = head.decode(encoding, "replace")
    text = io.TextIOWrapper(stream, encoding, errors="replace")
    if not head:
        raise InputError(f"{name}: is empty")
    if start.lstrip().startswith("<") and not _LOOKS_LIKE_NMEA.search(start[:200]):
        yield from _GpxReader(name, skipped).read(text)
        return
    found = False
    for fix in parse_nmea(_lines(text), skipped):
        found = True
        yield fix
    if not found and not _LOOKS_LIKE_NMEA.search(start):
        raise InputError(f"{name}: is neither GPX nor NMEA")


def _lines(text: IO[str]) -> Iterator[bytes]:
    while line := text.readline(HEAD_BYTES):
        yield line.encode("ascii", "replace")


class _GpxReader:
    """Takes the points of all tracks, or where there are none, those of all routes."""

    def __init__(self, name: str, skipped: Skipped) -> None:
        self._name = name
        self._skipped = skipped
        self._points: dict[str, list[Fix]] = {"trkpt": [], "rtept": []}
        self._root = ""
        self._position: Position | None = None
        self._fields: dict[str, str] = {}
        self._text: list[str] = []
        # Without namespaces, since apps use prefixes that they never declare.
        self._parser = expat.ParserCreate()
        self._parser.StartElementHandler = self._start
        self._parser.EndElementHandler = self._end
        self._parser.CharacterDataHandler = self._text.append
        self._parser.EntityDeclHandler = self._refuse_entity

    def read(self, text: IO[str]) -> list[Fix]:
        content = text.read()
        try:
            self._parser.Parse(content.lstrip().rstrip("\0\x1a"), False)
        except expat.ExpatError as error:
            line = error.lineno + content.count("\n", 0, content.find("<"))
            cause = expat.ErrorString(error.code)
            raise InputError(f"{self._name}, line {line}: is not valid GPX: {cause}") from None
        try:
            self._parser.Parse("", True)
        except expat.ExpatError:  # a logger that lost power leaves its file open
            self._skipped.damaged += 1
        return self._points["trkpt"] or self._points["rtept"]

    def _error(self, cause: str) -> InputError:
        return InputError(f"{self._name}, line {self._parser.CurrentLineNumber}: {cause}")

    def _refuse_entity(self, *_: object) -> None:
        raise self._error("declares an XML entity, which GPX has no use for")

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        tag = tag.rpartition(":")[2].lower()
        self._root = self._root or tag
        if self._root != "gpx":
            raise InputError(f"{self._name}: is neither GPX nor NMEA, but XML with {quoted(tag)}")
        self._text.clear()
        if tag in self._points:
            self._position = self._angle(attributes, "lat", 90), self._angle(attributes, "lon", 180)
            self._fields = {}

    def _angle(self, attributes: dict[str, str], key: str, limit: int) -> float:
        if key not in attributes:
            raise self._error(f"a point has no {key}")
        angle = _number(attributes[key])
        if angle is None or abs(angle) > limit:
            raise self._error(f"{key}={quoted(attributes[key])} is not from -{limit} to {limit}")
        return angle

    def _end(self, tag: str) -> None:
        tag = tag.rpartition(":")[2].lower()
        fields = self._fields
        if tag not in self._points or self._position is None:
            fields[tag] = "".join(self._text).strip()
        elif fields.get("fix") == "none" or self._position == (0, 0):
            self._skipped.without_fix += 1
        else:
            heading = _number(fields.get("course") or fields.get("bearing", ""))
            # Apps write a course of 0 when they have none, so it counts only with a speed.
            moves = (_number(fields.get("speed", "")) or 0) >= _LEAST_SPEED
            known = moves and heading is not None and 0 <= heading <= 360
            clock = _time_of_day(fields.get("time", ""))
            self._points[tag].append(Fix(self._position, heading if known else None, clock))


def _number(text: str) -> float | None:
    """Takes the decimal comma too, which apps write in some locales."""
    match = re.fullmatch(r"[-+]?(\d+[.,]?\d*|[.,]\d+)([eE][-+]?\d+)?", text.strip())
    return float(match[0].replace(",", ".")) if match else None


def _time_of_day(text: str) -> str | None:
    try:
        moment = datetime.fromisoformat(text)
        moment = moment.astimezone(UTC) if moment.tzinfo else moment
    except (ValueError, OverflowError):
        return None
    seconds = (moment.hour * 60 + moment.minute) * 60 + moment.second
    return _clock(seconds * 1000 + moment.microsecond // 1000)
