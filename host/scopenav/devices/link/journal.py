"""Copies the journal of a board."""

import struct

from ...base.errors import DeviceError
from ...base.terminal import progress_bar
from ...journal.flash import LARGEST_FILE
from ...journal.records import ERASED, HEADER_BYTES, header_at
from . import protocol
from .protocol import Command, Status
from .session import Session

_CAUSES: dict[int, str] = {
    Status.UNKNOWN_COMMAND: "the board keeps no journal, or its firmware is too old",
    Status.NO_JOURNAL: "the board keeps no journal while a map from earlier firmware lies in its "
    "place; upload the map again with 'scopenav flash'",
    Status.IO_ERROR: "the board cannot read its flash",
}


def read_journal(session: Session, *, progress: bool = False) -> bytes:
    """Returns the journal's bytes, with the blocks that hold nothing left erased."""
    size, block_bytes = session.unpack(protocol.JOURNAL, _call(session, Command.JOURNAL))
    if not HEADER_BYTES <= block_bytes <= size <= LARGEST_FILE or size % block_bytes:
        raise DeviceError(f"{session.name}: the device describes its journal wrongly")
    # The navigator may go on writing. A block that it begins after this look is left out, so that
    # the copy has no gap.
    headers = {
        at: header_at(_read(session, at, HEADER_BYTES)) for at in range(0, size, block_bytes)
    }
    used = sorted((header.sequence, at) for at, header in headers.items() if header)
    content = bytearray(ERASED * size)
    with progress_bar(len(used) * block_bytes, "reading", unit="B", show=progress) as bar:
        for _, at in used[1 - len(headers) :]:
            content[at : at + block_bytes] = _read(session, at, block_bytes)
            bar.update(block_bytes)
    return bytes(content)


def _read(session: Session, offset: int, size: int) -> bytes:
    content = b""
    while count := min(size - len(content), session.payload_bytes):
        payload = _call(session, Command.RECALL, protocol.READ.pack(offset + len(content), count))
        content += session.unpack(struct.Struct(f"{count}s"), payload)[0]
    return content


def _call(session: Session, command: Command, payload: bytes = b"") -> bytes:
    reply = session.call(command, payload)
    if reply.status in _CAUSES:
        raise DeviceError(f"{session.name}: {_CAUSES[reply.status]}")
    if reply.status != Status.OK:
        raise session.refusal(command, reply.status)
    return reply.payload
