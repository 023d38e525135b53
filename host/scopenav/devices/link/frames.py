"""Frames on the serial line (docs/protocol.md)."""

import re
import struct
import zlib
from typing import NamedTuple

START = b"\xc0"
END = b"\xc1"
_ESCAPE = b"\xdb"
_ESCAPE_FLIP = 0x20
_SPECIAL = re.compile(rb"[\xc0\xc1\xdb$]")
_ESCAPED = re.compile(rb"\xdb(.?)", re.DOTALL)

_HEADER = struct.Struct("<BbHH")
_CRC = struct.Struct("<I")
_LONGEST_BODY = 2 * (_HEADER.size + 0xFFFF + _CRC.size)
OVERHEAD = len(START + END) + _HEADER.size + _CRC.size


class Frame(NamedTuple):
    command: int
    code: int
    """The version in a request, the status in a reply."""
    sequence: int
    payload: bytes


def encode(frame: Frame) -> bytes:
    body = _HEADER.pack(frame.command, frame.code, frame.sequence, len(frame.payload))
    body += frame.payload
    body += _CRC.pack(zlib.crc32(body))
    return START + _SPECIAL.sub(lambda found: _ESCAPE + _flipped(found[0]), body) + END


def _flipped(special: bytes) -> bytes:
    return bytes(byte ^ _ESCAPE_FLIP for byte in special)


def _unescaped(body: bytes) -> bytes:
    return _ESCAPED.sub(lambda found: _flipped(found[1]), body)


def _decode(body: bytes) -> Frame | None:
    if len(body) < _HEADER.size + _CRC.size:
        return None
    content, crc = body[: -_CRC.size], body[-_CRC.size :]
    command, code, sequence, length = _HEADER.unpack_from(content)
    if length != len(content) - _HEADER.size or crc != _CRC.pack(zlib.crc32(content)):
        return None
    return Frame(command, code, sequence, content[_HEADER.size :])


class Decoder:
    """Finds frames in received bytes, and skips whatever lies between them."""

    def __init__(self) -> None:
        self._begun = b""

    def feed(self, received: bytes) -> list[Frame | None]:
        """Returns the frames that `received` ends, with None for each damaged one."""
        *ended, rest = (self._begun + received).split(END)
        _, start, body = rest.rpartition(START)
        self._begun = start + body if start and len(body) <= _LONGEST_BODY else b""
        return [
            _decode(_unescaped(piece.rpartition(START)[2])) if START in piece else None
            for piece in ended
        ]

    def bytes_due(self) -> int:
        """Returns how many more bytes the next frame has at least, so that one read gets them."""
        so_far = _unescaped(self._begun)
        has_header = len(so_far) > _HEADER.size
        length: int = _HEADER.unpack_from(so_far, len(START))[-1] if has_header else 0
        return max(1, OVERHEAD + length - len(so_far))
