"""The course file, which docs/courses.md gives byte by byte and csrc/course/ reads."""

import struct
from collections.abc import Iterable, Mapping, Sequence
from itertools import accumulate, pairwise
from pathlib import Path

from xxhash import xxh32_intdigest

from ..._core import lib
from ...base.errors import InputError
from ...base.files import StrPath
from ..answers import RawPoint
from ..instructions import names_of

MAGIC = b"SNCO"
FORMAT = 1
BLOCK_BYTES: int = lib.SNAV_COURSE_BLOCK_BYTES
PAYLOAD_BYTES = BLOCK_BYTES - 4
MAX_BYTES = 16 << 20
MAX_DISTANCE_DM = MAX_DURATION_DS = 2**30 - 1
HEADER = struct.Struct("<4s9I8iI")
LINE_HEAD = struct.Struct("<iiIIIi4sB")
CUE = struct.Struct("<iiIIIIHH")
CUES_PER_BLOCK = 4
SPANS = 1, 8, 64, 512
"""The runs of blocks round which a block of the line gives a circle."""
_HALF_TURN = 180_000_000


def ascents_of(heights: Sequence[int]) -> list[int]:
    return list(accumulate((max(0, b - a) for a, b in pairwise(heights)), initial=0))


def pack_course(
    points: Sequence[RawPoint],
    is_drawn: Sequence[bool],
    heights: Sequence[int],
    names: Mapping[int, str],
    credit: str,
) -> bytes:
    """`is_drawn` tells of the piece that ends at each point. `heights` may be empty."""
    flags = lib.SNAV_HAS_HEIGHTS if heights else 0
    heights = heights or [0] * len(points)
    ascents = ascents_of(heights)
    line = _line_blocks(points, is_drawn, heights, ascents)
    cues = [point for point in points if point.manoeuvre]
    # An exit's number has only 16 bits to be found by.
    used = [cue.exit_number for cue in cues] + [name for cue in cues for name in names_of(cue)]
    texts, places = _text_blocks([*(names[name] for name in used if name), credit])
    place_of = {0: 0} | {name: places[names[name]] for name in used if name}
    records = [_cue(cue, place_of) for cue in cues]
    blocks = line + [
        b"".join(records[first : first + CUES_PER_BLOCK])
        for first in range(0, len(records), CUES_PER_BLOCK)
    ]
    blocks = [block.ljust(PAYLOAD_BYTES, b"\0") for block in blocks + texts]
    first, last = points[0], points[-1]
    identity = xxh32_intdigest(b"".join(blocks))
    header = HEADER.pack(
        *(MAGIC, FORMAT, identity, flags, 1 + len(blocks), len(line), len(cues)),
        *(last.distance_dm, last.duration_ds, ascents[-1], first.lat, first.lon),
        *(last.lat, last.lon, *_box(points), places[credit]),
    )
    return seal([header.ljust(PAYLOAD_BYTES, b"\0"), *blocks], identity)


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
    sizes = [(8 + (code & 7)) << (code >> 3) for code in range(8 * 28)]
    radii = []
    for number, first in enumerate(firsts[:-1]):
        lasts = [firsts[min(number + span, len(firsts) - 1)] - first for span in SPANS]
        farthest = np.maximum.accumulate(
            lengths(spots[first : first + lasts[-1] + 1] - spots[first])
        )
        # The core measures on a plane, which errs more the farther it reaches.
        radii_dm = farthest[lasts] * np.where(farthest[lasts] < 100_000, 10.5, 20)
        radii.append(bytes(np.searchsorted(sizes, radii_dm).tolist()))
    return radii


def _text_blocks(texts: Iterable[str]) -> tuple[list[bytes], dict[str, int]]:
    """Returns the blocks, and the number by which each text is found in them."""
    blocks, places = [b""], {}
    for text in dict.fromkeys(texts):
        encoded = text.encode()[: PAYLOAD_BYTES - 1].decode(errors="ignore").encode()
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
