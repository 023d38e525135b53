"""A course that a board follows. The host keeps the file, and sends the blocks asked for."""

from collections.abc import Callable

from ..._core import lib
from ...base.errors import DeviceError
from ...routing.answers import RawProgress
from . import protocol
from .channel import Reply
from .protocol import Command, Status
from .session import Session

_MOST_PASSES = 8
"""Over the whole course, for one fix. The core makes at most five."""


class HostedCourse:
    def __init__(
        self,
        session: Session,
        query: Callable[[Command, bytes], Reply],
        progress: Callable[[Reply], RawProgress | int],
        content: bytes,
        ram: int,
    ) -> None:
        self._session = session
        self._query = query
        self._progress = progress
        self._content = content
        self._ram = ram

    def resume(self) -> int:
        """Any other query has taken the board's RAM, so the course starts afresh."""
        # A budget of 0 would mean all the RAM.
        reply = self._query(Command.COURSE, protocol.U32.pack(self._ram or 1))
        return reply.status or self._send_block(0)

    def feed(self, position: tuple[int, int], heading: int | None) -> RawProgress | int:
        fix = protocol.FIX.pack(*position, protocol.NO_HEADING if heading is None else heading)
        return self._progress(self._serve(self._query(Command.FIX, fix), Command.PROGRESS, b""))

    def block_ahead(self) -> tuple[int, int] | int:
        request = Command.BLOCK_AHEAD, b""
        status, payload = self._serve(self._query(*request), *request)
        if status:
            return status
        lat, lon = self._session.unpack(protocol.POSITION, payload)
        return lat, lon

    def name(self, name: int) -> str | int:
        request = Command.NAME, protocol.U32.pack(name)
        status, text = self._serve(self._query(*request), *request)
        return status or text.decode(errors="replace")

    def _serve(self, reply: Reply, command: Command, payload: bytes) -> Reply:
        for _ in range(_MOST_PASSES * (len(self._content) // lib.SNAV_COURSE_BLOCK_BYTES + 8)):
            if reply.status != Status.COURSE_UNREAD:
                return reply
            self._send_block(*self._session.unpack(protocol.U32, reply.payload))
            reply = self._query(command, payload)
        raise DeviceError(f"{self._session.name}: the device never stops asking for the course")

    def _send_block(self, offset: int) -> int:
        block = self._content[offset : offset + lib.SNAV_COURSE_BLOCK_BYTES]
        return self._query(Command.BLOCK, block.ljust(lib.SNAV_COURSE_BLOCK_BYTES, b"\0")).status
