"""Position fixes from a file of tracks, or live from a receiver that speaks NMEA 0183."""

import codecs
import contextlib
import io
import re
import select
import stat
import sys
import time
import zipfile
from collections.abc import Iterable, Iterator
from datetime import UTC, datetime
from itertools import chain, islice
from pathlib import Path

from .._core import ffi, lib
from ..base.errors import DeviceError, InputError
from ..base.files import StrPath
from ..base.ports import open_serial, port_failure
from .decoding import HEAD_BYTES, encoding_of, open_bytes, open_member, reading, zip_members
from .fixes import MAX_POINTS, clock
from .fixes import Fix as Fix
from .fixes import Skipped as Skipped
from .positions import Position
from .track_contents import Moment as Moment
from .track_contents import Track, TrackFile, number_in
from .track_fit import is_fit, read_fit
from .track_geojson import read_geojson
from .track_xml import NO_TRACK, XmlReader

DEFAULT_BAUD = 9600
BAUD_RATES = range(300, 4_000_001)
SILENCE_S = 10.0
"""A receiver sends every second, with or without a fix."""
PAUSE_S = 0.2
"""A live source that is quiet for so long has said all that it will of a moment."""

MAX_BYTES_WITHOUT_NMEA = 16 << 20

_KMZ_METHODS = zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED
_LONGEST_SENTENCE = 4096
_SENTENCE = re.compile(rb"\$[^$\r\n]*")
_UNFINISHED = re.compile(rb"\$[^$*\r\n]*(\*[^$\r\n]?)?")
_LOOKS_LIKE_NMEA = re.compile(rb"\$[A-Z][A-Z0-9]{3,},")
_LOOKS_LIKE_XML = re.compile(rb"\s*<[^\x00-\x08\x0e-\x1f>]*(>|$)")
_XML_ROOT = re.compile(rb"<(\w+:)?(gpx|TrainingCenterDatabase|kml)\b", re.IGNORECASE)
_LOOKS_LIKE_JSON = re.compile(rb'[\s\x1e]*(\[\s*)?\{\s*"')
_DECLARED_ENCODING = re.compile(rb"""\s*<\?xml[^>]*encoding\s*=\s*["']([\w-]+)""")
_HEIGHT = re.compile(rb"\$..(?:GGA|GNS)(?:,[^,]*){8},([^,*]+)")
_SPEED_AND_DATE = re.compile(rb"\$..RMC(?:,[^,]*){6},([^,]*),[^,]*,(\d{6})?")
_METRES_A_SECOND_PER_KNOT = 1852 / 3600


def read_track(source: str, skipped: Skipped, baud: int = DEFAULT_BAUD) -> Iterator[Fix]:
    """Yields the fixes of a file, of a serial port or pyserial URL, or of `-`, standard input."""
    return (moment.fix for moment in read_moments(source, skipped, baud))


def read_moments(source: str, skipped: Skipped, baud: int = DEFAULT_BAUD) -> Iterator[Moment]:
    """The same, with each fix's height, speed and date."""
    if baud not in BAUD_RATES:
        raise InputError(
            f"--baud {baud} is not from {BAUD_RATES[0]} to {BAUD_RATES[-1]:,}; "
            "most receivers use 4800, 9600, 38400 or 115200"
        )
    if source != "-" and _is_port(source):
        moments = _moments_of_nmea(_whole_sentences(_receive(source, baud)), skipped)
    else:
        moments = _moments_of_file(source, skipped)
    found = False
    for moment in moments:
        found = True
        yield moment
    if not found:
        raise _no_fixes(source, skipped)


def _moments_of_file(source: str, skipped: Skipped) -> Iterator[Moment]:
    with _chunks_of(source) as chunks:
        found = _read_chunks(chunks, source, skipped)
        if not isinstance(found, TrackFile):
            yield from found
        elif found.marks and not found.tracks:
            raise InputError(f"{source}: has no position fixes, only waypoints")
        else:
            yield from chain.from_iterable(track.moments() for track in found.tracks)


def _no_fixes(source: StrPath, skipped: Skipped) -> InputError:
    cause = describe_skipped(skipped)
    return InputError(f"{source}: has no position fixes" + (f", only {cause}" if cause else ""))


def read_track_file(path: StrPath, skipped: Skipped) -> TrackFile:
    """Reads all of a file, which has an end, as a port has not. It has a track or a waypoint."""
    if _is_port(str(path)):
        raise InputError(f"{path}: is a port or a URL; save the track as a file first")
    with _chunks_of(str(path)) as chunks:
        found = _read_chunks(chunks, str(path), skipped)
        if not isinstance(found, TrackFile):
            track = Track()
            for moment in islice(found, MAX_POINTS + 1):
                track.add(*moment)
            if len(track.fixes) > MAX_POINTS:
                raise InputError(f"{path}: has more than {MAX_POINTS:,} points")
            found = TrackFile([track] if track.fixes else [])
    if not (found.tracks or found.marks):
        raise _no_fixes(path, skipped)
    return found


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
    return (moment.fix for moment in _moments_of_nmea(pieces, skipped))


def _moments_of_nmea(pieces: Iterable[bytes], skipped: Skipped) -> Iterator[Moment]:
    reader, fix = ffi.new("snav_nmea *", {"never_waits": 1}), ffi.new("snav_fix *")
    held: Position | None = None
    details: dict[str, float | None] = {}
    moment = course = time_ms = 0
    is_void = False

    def release() -> Iterator[Moment]:
        nonlocal held, details
        position, told, held, details = held, details, None, {}
        if position and is_void:
            skipped.without_fix += 1
        elif position:
            when = None if time_ms == lib.SNAV_NO_TIME else clock(time_ms)
            day_s = told.pop("day_s", None)
            time_s = day_s + time_ms / 1000 if when and day_s is not None else None
            yield Moment(Fix(position, course - 1 if course else None, when), time_s=time_s, **told)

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
                if result != lib.SNAV_NMEA_DAMAGED:
                    details |= _details_in(sentence)
    except (DeviceError, InputError):
        yield from release()
        raise
    yield from release()


def _details_in(sentence: bytes) -> dict[str, float | None]:
    """The core reads only what following needs."""
    if match := _HEIGHT.match(sentence):
        return {"height_m": number_in(match[1].decode(errors="replace"))}
    if not (match := _SPEED_AND_DATE.match(sentence)):
        return {}
    knots, day_s = number_in(match[1].decode(errors="replace")), None
    with contextlib.suppress(ValueError):
        day, month, year = (int((match[2] or b"")[at : at + 2]) for at in (0, 2, 4))
        day_s = datetime(1980 + (year - 80) % 100, month, day, tzinfo=UTC).timestamp()
    return {"speed_m_s": knots and knots * _METRES_A_SECOND_PER_KNOT, "day_s": day_s}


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


@contextlib.contextmanager
def _chunks_of(source: str) -> Iterator[Iterator[bytes]]:
    path = Path(source)
    if source == "-":
        with reading(path), io.BufferedReader(io.FileIO(0, closefd=False)) as stream:
            yield _chunks(stream, is_live=True)
    elif name := _document_of_kmz(path):
        with reading(path), zipfile.ZipFile(path) as archive:
            # zipfile unpacks a piece of any other method whole, be that gigabytes.
            if archive.getinfo(name).compress_type not in _KMZ_METHODS:
                raise InputError(f"{path}: is not packed as a KMZ is; unzip it first")
            with open_member(archive, name) as member:
                yield iter(lambda: member.read(HEAD_BYTES), b"")
    else:
        with open_bytes(path) as stream:
            yield _chunks(stream, not path.is_file() and isinstance(stream.raw, io.FileIO))


def _document_of_kmz(path: Path) -> str | None:
    """A KMZ is a zip of KML and its pictures. The first document at its top is the main one."""
    with reading(path):
        if not path.is_file():
            return None
        with path.open("rb") as stream:
            if stream.read(4) != b"PK\x03\x04":
                return None
        try:
            with zipfile.ZipFile(path) as archive:
                names = [name for name in zip_members(archive) if name.lower().endswith(".kml")]
        except (NotImplementedError, ValueError) as error:  # of a damaged version, or name
            raise zipfile.BadZipFile(error) from error
    return min(names, key=lambda name: name.count("/"), default=None)


def _chunks(stream: io.BufferedIOBase, is_live: bool) -> Iterator[bytes]:
    while chunk := stream.read1(HEAD_BYTES):
        yield chunk
        # Windows cannot wait on a pipe, so there a fix comes with the next moment.
        if is_live and sys.platform != "win32" and not select.select([stream], [], [], PAUSE_S)[0]:
            yield b""


def _read_chunks(
    chunks: Iterator[bytes], name: str, skipped: Skipped
) -> TrackFile | Iterator[Moment]:
    head = next(chunks, b"")
    if not head:
        raise InputError(f"{name}: is empty")
    if is_fit(head):
        return read_fit(chain([head], chunks), name, skipped)
    encoding = encoding_of(head)
    start = head.decode(encoding, "replace").encode()
    # A receiver's binary messages can pass for any encoding, and can begin with a `<`.
    is_xml = _LOOKS_LIKE_XML.match(start) and (
        _XML_ROOT.search(start) or not _LOOKS_LIKE_NMEA.search(start + head)
    )
    chunks = chain([head], chunks)
    if is_xml:
        return XmlReader(name, skipped).read(_as_utf_8(chunks, _encoding_of_text(head)))
    if _LOOKS_LIKE_JSON.match(start) and not _LOOKS_LIKE_NMEA.search(start):
        return read_geojson(_as_utf_8(chunks, _encoding_of_text(head)), name)
    if _LOOKS_LIKE_NMEA.search(start) and not _LOOKS_LIKE_NMEA.search(head):
        chunks = _as_utf_8(chunks, encoding)
    return _moments_of_nmea(_only_nmea(_whole_sentences(chunks), name), skipped)


def _encoding_of_text(head: bytes) -> str:
    """Names need the right code page, which XML declares. It is often wrong about UTF-8."""
    found, declared = encoding_of(head), _DECLARED_ENCODING.match(head)
    if found not in ("utf-8", "cp1252"):
        return found
    if declared and (found != "utf-8" or head.isascii()):
        with contextlib.suppress(LookupError, ValueError):
            code_page = declared[1].decode()
            if declared[0].decode(code_page, _AS_WINDOWS) == declared[0].decode():
                return "cp1252" if codecs.lookup(code_page).name == "iso8859-1" else code_page
    return "utf-8"


def _as_windows(error: UnicodeError) -> tuple[str, int]:
    """A byte that its encoding has no place for was most likely typed on Windows."""
    assert isinstance(error, UnicodeDecodeError)
    if error.encoding.startswith(("utf-16", "utf-32")):
        return "\ufffd", error.end
    return error.object[error.start : error.start + 1].decode("cp1252", "replace"), error.start + 1


_AS_WINDOWS = "scopenav.as_windows"
codecs.register_error(_AS_WINDOWS, _as_windows)


def _as_utf_8(chunks: Iterable[bytes], encoding: str) -> Iterator[bytes]:
    decoder = codecs.getincrementaldecoder(encoding)(_AS_WINDOWS)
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
        raise InputError(f"{name}: {NO_TRACK}")
    if passed > MAX_BYTES_WITHOUT_NMEA:
        raise InputError(f"{name}: has no NMEA sentence for over {passed >> 20} MiB")
