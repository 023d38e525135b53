"""Position fixes from GPX and NMEA 0183, in a file or live from a receiver."""

import codecs
import io
import re
import select
import stat
import sys
import time
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import UTC, datetime
from itertools import chain
from pathlib import Path
from typing import NamedTuple
from xml.parsers import expat

from .._core import ffi, lib
from ..base.errors import DeviceError, InputError
from ..base.ports import open_serial, port_failure
from .decoding import HEAD_BYTES, encoding_of, open_bytes, quoted, reading
from .positions import Position

DEFAULT_BAUD = 9600
BAUD_RATES = range(300, 4_000_001)
SILENCE_S = 10.0
"""A receiver sends every second, with or without a fix."""
PAUSE_S = 0.2
"""A live source that is quiet for so long has said all that it will of a moment."""

MAX_GPX_BYTES = 256 << 20
MAX_GPX_POINTS = 1_000_000
MAX_GPX_DEPTH = 64
MAX_GPX_ITEM_BYTES = 1 << 20  # from one tag to the next
MAX_BYTES_WITHOUT_NMEA = 16 << 20

_LEAST_SPEED = 1.5  # m/s; below it a course is mostly noise
_LONGEST_SENTENCE = 4096
_SENTENCE = re.compile(rb"\$[^$\r\n]*")
_UNFINISHED = re.compile(rb"\$[^$*\r\n]*(\*[^$\r\n]?)?")
_LOOKS_LIKE_NMEA = re.compile(rb"\$[A-Z][A-Z0-9]{3,},")
_LOOKS_LIKE_XML = re.compile(rb"\s*<[^\x00-\x08\x0e-\x1f>]*(>|$)")
_GPX_ROOT = re.compile(rb"<(\w+:)?gpx\b", re.IGNORECASE)
_POINT_FIELDS = "fix", "course", "bearing", "speed", "time"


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
    if baud not in BAUD_RATES:
        raise InputError(
            f"--baud {baud} is not from {BAUD_RATES[0]} to {BAUD_RATES[-1]:,}; "
            "most receivers use 4800, 9600, 38400 or 115200"
        )
    if source == "-":
        fixes = _read_chunks(_standard_input(), source, skipped)
    elif _is_port(source):
        fixes = parse_nmea(_whole_sentences(_receive(source, baud)), skipped)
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


def parse_nmea(pieces: Iterable[bytes], skipped: Skipped) -> Iterator[Fix]:
    """Sentences may stand anywhere in a piece, as in the logs of apps. An empty piece is a pause.

    A board has to guess when a moment is complete. Here its fix is held until that is known.
    """
    reader, fix = ffi.new("snav_nmea *", {"never_waits": 1}), ffi.new("snav_fix *")
    held: Position | None = None
    moment = course = time_ms = 0
    is_void = False

    def release() -> Iterator[Fix]:
        nonlocal held
        position, held = held, None
        if position and is_void:
            skipped.without_fix += 1
        elif position:
            clock = None if time_ms == lib.SNAV_NO_TIME else _clock(time_ms)
            yield Fix(position, course - 1 if course else None, clock)

    try:
        for piece in pieces:
            if not piece and not reader.awaited & ~reader.seen:
                yield from release()
            for sentence in _SENTENCE.findall(piece):
                result = lib.snav_nmea_read(reader, sentence, len(sentence), fix)
                if reader.moments != moment:
                    yield from release()
                moment, course, time_ms = reader.moments, reader.course, reader.time_ms
                is_void = reader.is_void
                skipped.without_fix += result == lib.SNAV_NMEA_NO_FIX
                skipped.damaged += result == lib.SNAV_NMEA_DAMAGED
                if result == lib.SNAV_NMEA_FIX:
                    held = fix.position.lat / 1e6, fix.position.lon / 1e6
    except (DeviceError, InputError):
        yield from release()
        raise
    yield from release()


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
    """Yields what comes, and nothing at a pause. A receiver has no end, so this can only fail."""
    heard, recent = time.monotonic(), b""
    with open_serial(url, baud, PAUSE_S, "the receiver's port") as port:
        while time.monotonic() - heard < SILENCE_S:
            try:
                chunk = port.read(getattr(port, "in_waiting", 0) or 1)
            except OSError as error:
                cause = port_failure(error)
                raise DeviceError(f"{url}: the receiver was disconnected: {cause}") from error
            recent = recent[-16:] + chunk
            yield chunk
            if chunk and _LOOKS_LIKE_NMEA.search(recent):
                heard = time.monotonic()
    raise DeviceError(
        f"{url}: no NMEA sentence came in {SILENCE_S:g} s at {baud} baud; check --baud"
    )


def _standard_input() -> Iterator[bytes]:
    with reading(Path("-")), io.BufferedReader(io.FileIO(0, closefd=False)) as stream:
        yield from _chunks(stream, is_live=True)


def _read_file(path: Path, skipped: Skipped) -> Iterator[Fix]:
    with open_bytes(path) as stream:
        is_live = not path.is_file() and isinstance(stream.raw, io.FileIO)
        yield from _read_chunks(_chunks(stream, is_live), str(path), skipped)


def _chunks(stream: io.BufferedIOBase, is_live: bool) -> Iterator[bytes]:
    while chunk := stream.read1(HEAD_BYTES):
        yield chunk
        # Windows cannot wait on a pipe, so there a fix comes with the next moment.
        if is_live and sys.platform != "win32" and not select.select([stream], [], [], PAUSE_S)[0]:
            yield b""


def _read_chunks(chunks: Iterator[bytes], name: str, skipped: Skipped) -> Iterator[Fix]:
    head = next(chunks, b"")
    if not head:
        raise InputError(f"{name}: is empty")
    encoding = encoding_of(head)
    start = head.decode(encoding, "replace").encode()
    # A receiver's binary messages can pass for any encoding, and can begin with a `<`.
    is_xml = _LOOKS_LIKE_XML.match(start) and (
        _GPX_ROOT.search(start) or not _LOOKS_LIKE_NMEA.search(start + head)
    )
    chunks = chain([head], chunks)
    if is_xml:
        yield from _GpxReader(name, skipped).read(_as_utf_8(chunks, encoding))
        return
    if _LOOKS_LIKE_NMEA.search(start) and not _LOOKS_LIKE_NMEA.search(head):
        chunks = _as_utf_8(chunks, encoding)
    yield from parse_nmea(_only_nmea(_whole_sentences(chunks), name), skipped)


def _as_utf_8(chunks: Iterable[bytes], encoding: str) -> Iterator[bytes]:
    decoder = codecs.getincrementaldecoder(encoding)("replace")
    return (decoder.decode(chunk).encode() for chunk in chunks)


def _whole_sentences(chunks: Iterable[bytes]) -> Iterator[bytes]:
    """Cuts a stream again, between its sentences. Pauses stay, but for those inside one."""
    rest = b""
    for chunk in chunks:
        piece = rest + chunk
        last = piece.rfind(b"$", -_LONGEST_SENTENCE)
        cut = last if last >= 0 and _UNFINISHED.fullmatch(piece, last) else len(piece)
        rest = piece[cut:]
        if cut or not rest:
            yield piece[:cut]
    yield rest


def _only_nmea(pieces: Iterable[bytes], name: str) -> Iterator[bytes]:
    found, passed = False, 0
    for piece in pieces:
        passed += len(piece)
        if _LOOKS_LIKE_NMEA.search(piece):
            found, passed = True, 0
        elif passed > MAX_BYTES_WITHOUT_NMEA:
            break
        if found:
            yield piece
    if not found:
        raise InputError(f"{name}: is neither GPX nor NMEA")
    if passed > MAX_BYTES_WITHOUT_NMEA:
        raise InputError(f"{name}: has no NMEA sentence for over {passed >> 20} MiB")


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
            if parsed - self._last_tag > MAX_GPX_ITEM_BYTES:
                raise self._error(f"has a tag or a text of over {MAX_GPX_ITEM_BYTES >> 20} MiB")
            if size > MAX_GPX_BYTES:
                raise self._error(f"is over {MAX_GPX_BYTES >> 20} MiB, which is too large for GPX")
        try:
            self._parser.Parse("", True)
        except expat.ExpatError:  # a logger that lost power leaves its file open
            self._skipped.damaged += 1
        return self._points["trkpt"] or self._points["rtept"]

    def _parse(self, text: bytes) -> None:
        try:
            self._parser.Parse(text, False)
        except expat.ExpatError as error:
            raise self._error(f"is not valid GPX: {expat.ErrorString(error.code)}") from None

    def _error(self, cause: str) -> InputError:
        line = self._parser.CurrentLineNumber + self._blank_lines
        return InputError(f"{self._name}, line {line}: {cause}")

    def _refuse_entity(self, *_: object) -> None:
        raise self._error("declares an XML entity, which GPX has no use for")

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        tag = tag.rpartition(":")[2].lower()
        self._root = self._root or tag
        if self._root != "gpx":
            raise InputError(f"{self._name}: is neither GPX nor NMEA, but XML with {quoted(tag)}")
        self._text.clear()
        self._last_tag = self._parser.CurrentByteIndex
        self._depth += 1
        if self._depth > MAX_GPX_DEPTH:
            raise self._error(f"its elements nest more than {MAX_GPX_DEPTH} deep")
        if tag in self._points:
            if len(self._points[tag]) == MAX_GPX_POINTS:
                raise self._error(f"has more than {MAX_GPX_POINTS:,} points")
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
        self._last_tag = self._parser.CurrentByteIndex
        self._depth -= 1
        if tag in _POINT_FIELDS:
            fields[tag] = "".join(self._text).strip()
        self._text.clear()
        if tag not in self._points or self._position is None:
            return
        if fields.get("fix") == "none" or self._position == (0, 0):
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
    match = re.fullmatch(r"[-+]?(\d+([.,]\d*)?|[.,]\d+)([eE][-+]?\d+)?", text.strip())
    return float(match[0].replace(",", ".")) if match else None


def _time_of_day(text: str) -> str | None:
    try:
        moment = datetime.fromisoformat(text)
        moment = moment.astimezone(UTC) if moment.tzinfo else moment
    except (ValueError, OverflowError):
        return None
    seconds = (moment.hour * 60 + moment.minute) * 60 + moment.second
    return _clock(seconds * 1000 + moment.microsecond // 1000)
