"""The blocks and records of a journal, as docs/journal.md gives them."""

import struct
import zlib
from collections.abc import Iterator
from typing import NamedTuple

from ..base.errors import InputError

ERASED = b"\xff"
HEADER_BYTES = 20
_MAGIC = b"SNJ1"
_HEADER = struct.Struct("<4s4I")
_RECORD = struct.Struct("<HHI")
_LEAST_BLOCK_BYTES = 1024
_LEAST_BLOCKS = 4
_LONGEST_CONTENT = 512


class Header(NamedTuple):
    sequence: int
    block_bytes: int
    journal_bytes: int


class Record(NamedTuple):
    kind: int
    content: bytes

    @property
    def stored_bytes(self) -> int:
        return _RECORD.size + (len(self.content) + 3) // 4 * 4


def header_at(flash: bytes, offset: int = 0) -> Header | None:
    if offset + HEADER_BYTES > len(flash):
        return None
    magic, *fields, crc = _HEADER.unpack_from(flash, offset)
    header = Header(*fields)
    is_sound = (
        magic == _MAGIC
        and crc == zlib.crc32(flash[offset : offset + HEADER_BYTES - 4])
        and header.sequence > 0
        and header.block_bytes.bit_count() == 1
        and header.block_bytes >= _LEAST_BLOCK_BYTES
        and header.journal_bytes % header.block_bytes == 0
        and header.journal_bytes >= _LEAST_BLOCKS * header.block_bytes
    )
    return header if is_sound else None


def _headers(flash: bytes) -> dict[int, Header]:
    offsets = range(0, len(flash), _LEAST_BLOCK_BYTES)
    found = ((offset, header_at(flash, offset)) for offset in offsets)
    return {at: header for at, header in found if header and at % header.block_bytes == 0}


def block_bytes_of(flash: bytes, source: str, usual: int) -> int:
    """Returns the size of a journal's blocks, which is `usual` if nothing is stored yet."""
    headers = _headers(flash).values()
    for header in headers:
        if header.journal_bytes == len(flash):
            return header.block_bytes
    if sizes := [header.journal_bytes for header in headers]:
        raise InputError(
            f"{source}: it has {len(flash):,} bytes, but the journal in it had {sizes[0]:,}; "
            "copy it again"
        )
    # The power may have failed while the very first header was written.
    is_unused = not flash[HEADER_BYTES:].strip(ERASED)
    if not is_unused or len(flash) % usual or len(flash) < _LEAST_BLOCKS * usual:
        raise InputError(f"{source}: this is not a navigator's journal")
    return usual


def records(flash: bytes) -> Iterator[Record]:
    """Yields those that count, from the oldest."""
    headers = {at: h for at, h in _headers(flash).items() if h.journal_bytes == len(flash)}
    if not headers:
        return
    newest_at = max(headers, key=lambda at: headers[at].sequence)
    newest = headers[newest_at]
    # The block after the newest may have been half erased.
    for age in reversed(range(len(flash) // newest.block_bytes - 1)):
        at = (newest_at - age * newest.block_bytes) % len(flash)
        if headers.get(at) == newest._replace(sequence=newest.sequence - age):
            yield from _records_in(flash[at : at + newest.block_bytes])


def _records_in(block: bytes) -> Iterator[Record]:
    at = HEADER_BYTES
    while at + _RECORD.size <= len(block):
        kind, size, crc = _RECORD.unpack_from(block, at)
        content = block[at + _RECORD.size :][:size]
        if not size == len(content) <= _LONGEST_CONTENT:
            return
        if crc != zlib.crc32(block[at : at + 4] + content):
            return
        yield (record := Record(kind, content))
        at += record.stored_bytes
