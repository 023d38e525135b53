"""A course that a board follows. The host keeps the file, and sends the blocks asked for."""

from collections.abc import Callable

from ..._core import lib
from ...base.errors import DeviceError
from ...routing.answers import RawProgress
from ...routing.courses.reading import CourseReader
from . import protocol
from .channel import Reply
from .protocol import Command, Status
from .session import Session

_BEGUN_DM = 2000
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
        self._length_dm = round(10 * CourseReader(content).distance_m)
        self._done_dm = 0

    def resume(self) -> int:
        """Any other query has taken the board's RAM, so it is told how far the ride had come."""
        # A budget of 0 would mean all the RAM.
        budget, done = protocol.U32.pack(self._ram or 1), protocol.U32.pack(self._done_dm)
        reply = self._query(Command.COURSE, budget + done)
        return reply.status or self._send_block(0)

    def feed(self, position: tuple[int, int], heading: int | None) -> RawProgress | int:
        fix = protocol.FIX.pack(*position, protocol.NO_HEADING if heading is None else heading)
        raw = self._progress(self._serve(self._query(Command.FIX, fix), Command.PROGRESS, b""))
        if isinstance(raw, RawProgress) and raw.state != lib.SNAV_OFF_ROUTE:
            done_dm = self._length_dm - raw.distance_left_dm
            self._done_dm = done_dm if done_dm > _BEGUN_DM else 0
        return raw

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
