"""The core's side of following a course, and the desktop's way to it."""

from typing import Protocol

from ..._core import ffi, lib
from ..answers import RawProgress
from ..engine import Engine

_WORK_PER_CALL = 50_000  # between calls, Python can see a Ctrl-C


class Ride(Protocol):
    """Each method may return a negative status."""

    def resume(self) -> int:
        """Comes before the first fix, and before the first after any other query."""

    def feed(self, position: tuple[int, int], heading: int | None) -> RawProgress | int:
        """Calls snav_course_feed, and snav_course_follow to the end."""

    def block_ahead(self) -> tuple[int, int] | int:
        """Calls snav_course_block_ahead. Returns the new block's position."""

    def name(self, name: int) -> str | int:
        """Calls snav_course_name."""


class DesktopRide:
    def __init__(self, engine: Engine, content: bytes) -> None:
        self._engine = engine
        self._bytes = ffi.from_buffer("uint8_t[]", content)
        self.storage = ffi.new("desktop_storage *", (self._bytes, len(content)))
        self.course = ffi.new("snav_course *")
        read = ffi.addressof(lib, "desktop_read")
        self._status: int = engine.status or lib.snav_course_open(self.course, read, self.storage)

    def resume(self) -> int:
        if self._engine.blocks.count and not self._status:
            lib.snav_course_heed_blocks(self.course, self._engine.core, self._engine.blocks)
        return self._status

    def block_ahead(self) -> tuple[int, int] | int:
        engine = self._engine
        status: int = lib.snav_course_block_ahead(self.course, engine.core, engine.blocks)
        return status or engine.last_block()

    def feed(self, position: tuple[int, int], heading: int | None) -> RawProgress | int:
        fix = ffi.new("snav_fix *", (position, heading or 0, heading is not None))
        progress = ffi.new("snav_progress *")
        status: int = lib.snav_course_feed(self.course, fix) or lib.SNAV_BUSY
        while status == lib.SNAV_BUSY:
            status = lib.snav_course_follow(
                self.course, self._engine.core, _WORK_PER_CALL, progress
            )
        return status or RawProgress.unpack(ffi.buffer(progress)[:])

    def name(self, name: int) -> str | int:
        text = ffi.new("char[]", lib.SNAV_NAME_BYTES)
        size: int = lib.snav_course_name(self.course, self._engine.core, name, text, len(text))
        return size if size < 0 else bytes(ffi.unpack(text, size)).decode(errors="replace")
