"""Tracks in FIT, as sports watches and bike computers record them and planners export them."""

import io
from collections.abc import Iterable, Iterator
from typing import Any

from ..base.errors import InputError
from .fixes import MAX_POINTS, Fix, Skipped, clock
from .track_contents import MAX_WAYPOINTS, Track, TrackFile, mark_at

MAX_FIT_BYTES = 64 << 20

_DEGREES_PER_SEMICIRCLE = 180 / 2**31
_MESSAGES = "record", "course_point"
_KEYS = "position_lat", "position_long", "timestamp"
_EPOCH_S = 631_065_600
"""FIT counts from the last day of 1989."""
_FIRST_DATE = 0x10000000
"""A smaller timestamp counts from when the device was switched on."""


def is_fit(head: bytes) -> bool:
    return head[8:12] == b".FIT" and 12 <= head[0] < 32


def read_fit(chunks: Iterable[bytes], name: str, skipped: Skipped) -> TrackFile:
    """The `record` messages hold the line of an activity and of a course alike."""
    content = bytearray()
    for chunk in chunks:
        content += chunk
        if len(content) > MAX_FIT_BYTES:
            raise InputError(
                f"{name}: is over {MAX_FIT_BYTES >> 20} MiB, which is too large for FIT"
            )
    track, marks = Track(), []
    for message in _messages(bytes(content), name, skipped):
        lat, lon, time = (message.get_raw_value(key, fallback=None) for key in _KEYS)
        if not (isinstance(lat, int) and isinstance(lon, int) and (lat or lon)):
            skipped.without_fix += 1
            continue
        position = lat * _DEGREES_PER_SEMICIRCLE, lon * _DEGREES_PER_SEMICIRCLE
        if abs(lat) > 2**30 or abs(lon) > 2**31:
            skipped.damaged += 1
        elif message.name == "course_point":
            texts = (message.get_value(key, fallback=None) for key in ("name", "type"))
            label, kind = (text if isinstance(text, str) else "" for text in texts)
            marks.append(mark_at(position, label, kind, is_in_order=True))
        else:
            is_dated = isinstance(time, int) and time >= _FIRST_DATE
            when = clock(time % 86_400 * 1000) if is_dated else None
            details = _number(message, "altitude"), _number(message, "speed")
            track.add(Fix(position, None, when), *details, time + _EPOCH_S if is_dated else None)
        if len(track.fixes) > MAX_POINTS:
            raise InputError(f"{name}: has more than {MAX_POINTS:,} points")
        if len(marks) > MAX_WAYPOINTS:
            raise InputError(f"{name}: has more than {MAX_WAYPOINTS:,} waypoints")
    return TrackFile([track] if track.fixes else [], marks)


def _number(record: Any, key: str) -> float | None:
    values = (record.get_value(each, fallback=None) for each in (f"enhanced_{key}", key))
    return next((value for value in values if isinstance(value, int | float)), None)


def _messages(content: bytes, name: str, skipped: Skipped) -> Iterator[Any]:
    try:
        import fitdecode
    except ImportError:
        raise InputError(f"{name}: reading FIT needs: pip install 'scopenav[fit]'") from None

    stream = io.BytesIO(content)
    whole_to = 0
    try:
        for frame in fitdecode.FitReader(
            stream,
            processor=None,
            check_crc=fitdecode.CrcCheck.RAISE,
            error_handling=fitdecode.ErrorHandling.IGNORE,
        ):
            if frame.frame_type == fitdecode.FIT_FRAME_CRC:
                whole_to = stream.tell()
            elif frame.frame_type == fitdecode.FIT_FRAME_DATA and frame.name in _MESSAGES:
                yield frame
    except Exception as error:  # on damaged bytes the library raises built-in errors too
        if whole_to and not is_fit(content[whole_to:]):
            return  # filler after the file
        if not (isinstance(error, fitdecode.FitEOFError) and _is_short(content[whole_to:])):
            is_checksum = isinstance(error, fitdecode.FitCRCError)
            where = "its checksum is wrong" if is_checksum else f"near byte {stream.tell():,}"
            raise InputError(f"{name}: is damaged FIT ({where}); export it again") from None
        skipped.damaged += 1
        skipped.is_cut_off = True


def _is_short(content: bytes) -> bool:
    """Whether there are fewer bytes than the header, the data and the checksum should take."""
    return len(content) < content[0] + int.from_bytes(content[4:8], "little") + 2
