"""The course file, which docs/courses.md gives byte by byte and csrc/course/ reads."""

import struct
from collections.abc import Iterable, Mapping, Sequence
from itertools import accumulate, pairwise
from pathlib import Path
from typing import NamedTuple

from xxhash import xxh32_intdigest

from ..._core import lib
from ...base.errors import InputError
from ...base.files import StrPath
from ...inputs.positions import Position
from ..answers import RawPoint
from ..instructions import names_of

MAGIC = b"SNCO"
FORMAT = 1
BLOCK_BYTES: int = lib.SNAV_COURSE_BLOCK_BYTES
PAYLOAD_BYTES = BLOCK_BYTES - 4
MAX_BYTES = 16 << 20
MAX_DISTANCE_DM = MAX_DURATION_DS = 2**30 - 1
HEADER = struct.Struct("<4s9I8i4I")
LINE_HEAD = struct.Struct("<iiIIIi4sB")
CUE = struct.Struct("<iiIIIIHH")
RING = struct.Struct("<Hb")
WAYPOINT = struct.Struct("<iiI4xI8x")
RECORDS_PER_BLOCK = 4
HAS_GLYPHS = 256
SPANS = 1, 8, 64, 512
"""The runs of blocks round which a block of the line gives a circle."""
_HALF_TURN = 180_000_000


def ascents_of(heights: Sequence[int]) -> list[int]:
    return list(accumulate((max(0, b - a) for a, b in pairwise(heights)), initial=0))


class Passing(NamedTuple):
    """A waypoint, as the file has it."""

    name: str
    position: Position
    distance_m: float
    """From the start of the course."""


class Ring(NamedTuple):
    """Of a roundabout, as the core's snav_ring."""

    span_dm: int = 0
    turn: int = 0


def ring_key(cue: RawPoint) -> tuple[int, ...]:
    """What tells one way through a roundabout from another."""
    return cue.lat, cue.lon, cue.exit, cue.bearing


class Direction(NamedTuple):
    """A course, one way."""

    points: Sequence[RawPoint]
    is_drawn: Sequence[bool]
    """Of the piece that ends at each point."""
    heights: Sequence[int]
    """It may be empty."""
    names: Mapping[int, str]
    waypoints: Sequence[Passing]
    rings: Mapping[tuple[int, ...], Ring]


class Packed(NamedTuple):
    """A direction, ready to be put in a file."""

    header: tuple[int, ...]
    """From the count of the line's blocks to the first block of waypoints."""
    flags: int
    blocks: list[bytes]
    names: list[str]
    """As they are stored."""


def pack_direction(direction: Direction, credit: str) -> Packed:
    points, is_drawn, heights, names, waypoints, rings = direction
    flags = lib.SNAV_HAS_HEIGHTS if heights else 0
    heights = heights or [0] * len(points)
    ascents = ascents_of(heights)
    line = _line_blocks(points, is_drawn, heights, ascents)
    cues = [point for point in points if point.manoeuvre]
    # An exit's number has only 16 bits to be found by.
    used = [cue.exit_number for cue in cues] + [name for cue in cues for name in names_of(cue)]
    texts, places = _text_blocks(
        [*(names[name] for name in used if name), credit, *(each.name for each in waypoints)]
    )
    place_of = {0: 0} | {name: places[names[name]] for name in used if name}
    records = _record_blocks([_cue(cue, place_of) for cue in cues])
    spans = _record_blocks([_ring(rings.get(ring_key(cue), Ring())) for cue in cues])
    both = zip(records, spans, strict=True)
    blocks = line + [own.ljust(RECORDS_PER_BLOCK * CUE.size, b"\0") + rest for own, rest in both]
    blocks += texts
    first, last = points[0], points[-1]
    header = (
        *(len(line), len(cues), last.distance_dm, last.duration_ds, ascents[-1]),
        *(first.lat, first.lon, last.lat, last.lon, *_box(points), places[credit]),
        *(len(waypoints), 1 + len(blocks) if waypoints else 0),
    )
    blocks += _record_blocks([_waypoint(each, places[each.name]) for each in waypoints])
    shown = [_stored(text).decode() for text in places if text != credit]
    return Packed(header, flags, [block.ljust(PAYLOAD_BYTES, b"\0") for block in blocks], shown)


def pack_course(ahead: Packed, back: Packed | None, glyphs: bytes = b"") -> bytes:
    """Leaves out the way back, if that makes the file too large."""
    # The glyphs are counted from the file's end, which both directions share.
    starts = range(0, len(glyphs), PAYLOAD_BYTES)[::-1]
    payloads = [glyphs[at : at + PAYLOAD_BYTES].ljust(PAYLOAD_BYTES, b"\0") for at in starts]
    if back and (2 + len(ahead.blocks + back.blocks + payloads)) * BLOCK_BYTES > MAX_BYTES:
        back = None
    identity = xxh32_intdigest(b"".join(ahead.blocks + (back.blocks if back else []) + payloads))
    for own in (back, ahead) if back else (ahead,):
        reverse_block = 1 + len(own.blocks) if back and own is ahead else 0
        count = 1 + len(own.blocks) + len(payloads)
        flags = own.flags | HAS_GLYPHS * bool(glyphs)
        header = HEADER.pack(MAGIC, FORMAT, identity, flags, count, *own.header, reverse_block)
        payloads[:0] = header.ljust(PAYLOAD_BYTES, b"\0"), *own.blocks
    return seal(payloads, identity)


def reversed_course(content: bytes, source: StrPath) -> bytes:
    """Returns a file's other direction as a file of its own, which any firmware can follow."""
    _, _, identity, *_, reverse_block = HEADER.unpack_from(content)
    if not reverse_block:
        raise InputError(
            f"{source}: holds only one direction; make it again with 'scopenav course', "
            "which takes this file as its track"
        )
    places = range(reverse_block * BLOCK_BYTES, len(content), BLOCK_BYTES)
    if not places:
        raise damaged(source)
    return seal((content[at : at + PAYLOAD_BYTES] for at in places), identity)


def _record_blocks(records: Sequence[bytes]) -> list[bytes]:
    firsts = range(0, len(records), RECORDS_PER_BLOCK)
    return [b"".join(records[first : first + RECORDS_PER_BLOCK]) for first in firsts]


def _ring(ring: Ring) -> bytes:
    return RING.pack(min(ring.span_dm, 0xFFFF), int(ring.turn / 2))


def _waypoint(waypoint: Passing, name: int) -> bytes:
    lat, lon = (round(angle * 1e6) for angle in waypoint.position)
    return WAYPOINT.pack(lat, lon, round(waypoint.distance_m * 10), name)


def seal(payloads: Iterable[bytes], identity: int) -> bytes:
    return b"".join(
        payload + xxh32_intdigest(payload, (identity + number) % 2**32).to_bytes(4, "little")
        for number, payload in enumerate(payloads)
    )


def _wrap(lon: int) -> int:
    return (lon + _HALF_TURN) % (2 * _HALF_TURN) - _HALF_TURN


def _box(points: Sequence[RawPoint]) -> tuple[int, int, int, int]:
    lats = [point.lat for point in points]
    steps = (_wrap(b.lon - a.lon) for a, b in pairwise(points))
    lons = list(accumulate(steps, initial=points[0].lon))
    if max(lons) - min(lons) >= 2 * _HALF_TURN:
        return min(lats), -_HALF_TURN, max(lats), _HALF_TURN
    return min(lats), _wrap(min(lons)), max(lats), _wrap(max(lons))


def _numbers(*numbers: int) -> bytes:
    packed = bytearray()
    for number in numbers:
        while number > 0x7F:
            packed.append(number & 0x7F | 0x80)
            number >>= 7
        packed.append(number)
    return bytes(packed)


def _zigzag(number: int) -> int:
    return 2 * number if number >= 0 else -2 * number - 1


def _line_blocks(
    points: Sequence[RawPoint],
    is_drawn: Sequence[bool],
    heights: Sequence[int],
    ascents: Sequence[int],
) -> list[bytes]:
    firsts: list[int] = []
    bodies: list[bytes] = []
    for at, (a, b) in enumerate(pairwise(points)):
        piece = _numbers(
            _zigzag(b.lat - a.lat),
            _zigzag(_wrap(b.lon - a.lon)),
            b.distance_dm - a.distance_dm,
            (b.duration_ds - a.duration_ds) << 1 | is_drawn[at + 1],
            _zigzag(heights[at + 1] - heights[at]),
        )
        if not bodies or LINE_HEAD.size + len(bodies[-1] + piece) > PAYLOAD_BYTES:
            firsts.append(at)
            bodies.append(b"")
        bodies[-1] += piece
    firsts.append(len(points) - 1)
    return [
        LINE_HEAD.pack(*points[first][1:5], ascents[first], heights[first], radii, last - first)
        + body
        for (first, last), radii, body in zip(
            pairwise(firsts), _radii(points, firsts), bodies, strict=True
        )
    ]


def _radii(points: Sequence[RawPoint], firsts: list[int]) -> list[bytes]:
    import numpy as np

    from .sphere import lengths, spots_of

    spots = spots_of(*(np.array([point[1:3] for point in points]).T / 1e6))
    sizes = np.array([(8 + (code & 7)) << (code >> 3) for code in range(8 * 28)])
    heads = spots[firsts[:-1]]
    away = lengths(spots[1:] - np.repeat(heads, np.diff(firsts), axis=0))
    own = np.maximum.reduceat(away, firsts[:-1])
    # A run of blocks lies within the circles of its blocks.
    farthest, columns = own.copy(), []
    for later in range(1, SPANS[-1] + 1):
        if later in SPANS:
            columns.append(farthest.copy())
        if later < len(heads):
            reach = lengths(heads[later:] - heads[:-later]) + own[later:]
            np.maximum(farthest[:-later], reach, out=farthest[:-later])
    radii_m = np.column_stack(columns)
    # The core measures on a plane, which errs more the farther it reaches.
    codes = np.searchsorted(sizes, radii_m * np.where(radii_m < 100_000, 10.5, 20))
    return [bytes(row) for row in codes.tolist()]


def _stored(text: str) -> bytes:
    return text.encode()[: PAYLOAD_BYTES - 1].decode(errors="ignore").encode()


def _text_blocks(texts: Iterable[str]) -> tuple[list[bytes], dict[str, int]]:
    """Returns the blocks, and the number by which each text is found in them."""
    blocks, places = [b""], {}
    for text in dict.fromkeys(texts):
        encoded = _stored(text)
        if len(blocks[-1]) + 1 + len(encoded) > PAYLOAD_BYTES:
            blocks.append(b"")
        places[text] = (len(blocks) - 1) * BLOCK_BYTES + len(blocks[-1]) + 1
        blocks[-1] += bytes([len(encoded)]) + encoded
    return blocks, places


def _cue(point: RawPoint, place_of: Mapping[int, int]) -> bytes:
    exit_number = place_of[point.exit_number]
    return CUE.pack(
        *point[1:5],
        place_of[point.name] << 8 & 0xFFFFFFFF | point.manoeuvre,
        place_of[point.destination] << 8 & 0xFFFFFFFF | point.exit,
        exit_number if exit_number <= 0xFFFF else 0,
        point.bearing << 1 | point.by_train,
    )


def load_course(path: StrPath) -> bytes:
    """Returns the content of a course whose every block is sound."""
    try:
        with Path(path).open("rb") as stream:
            content = stream.read(MAX_BYTES)
    except OSError as error:
        raise InputError(f"{path}: cannot read: {error.strerror or error}") from error
    if not content.startswith(MAGIC):
        what = "is not a course" if content else "is empty, not a course"
        raise InputError(f"{path}: {what}; make one from a track with 'scopenav course'")
    if len(content) < BLOCK_BYTES:
        raise damaged(path, f"is cut off after {len(content)} bytes")
    _, version, identity, flags, block_count, *_ = HEADER.unpack_from(content)
    size = max(block_count, 1) * BLOCK_BYTES
    payloads = (content[at : at + PAYLOAD_BYTES] for at in range(0, len(content), BLOCK_BYTES))
    sealed = seal(payloads, identity)
    if sealed[:BLOCK_BYTES] != content[:BLOCK_BYTES]:
        raise damaged(path, "is damaged in its header")
    if version > FORMAT or flags >> 16:
        raise InputError(f"{path}: was made by a newer scopenav; upgrade, or make the course again")
    if len(content) < size:
        raise damaged(path, f"is cut off: it has {len(content):,} of its {size:,} bytes")
    for at in range(0, size, BLOCK_BYTES):
        if sealed[at : at + BLOCK_BYTES] != content[at : at + BLOCK_BYTES]:
            raise damaged(path, f"is damaged between bytes {at:,} and {at + BLOCK_BYTES:,}")
    return content[:size]


def damaged(source: StrPath, cause: str = "is damaged") -> InputError:
    return InputError(f"{source}: {cause}; copy the course again, or make it again from its track")
