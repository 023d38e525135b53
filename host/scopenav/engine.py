"""The C core on the desktop: an image in memory, and a block of RAM as a board would give it."""

import struct
from dataclasses import fields
from typing import Any

from ._core import ffi, lib
from .errors import InputError
from .following import RawProgress
from .image.file import Image
from .route import POINT, Leg, Stats
from .router import Request
from .sizes import format_size

MAX_RAM = 2**32 - 1
ROOMY_RAM = 16 * 2**20
"""For when memory is not the question."""

_WORK_PER_CALL = 50_000  # between calls, Python can see a Ctrl-C
_POINTS_PER_CALL = 2048
_STATS = struct.Struct(f"={len(fields(Stats))}I")

_allocate_uncleared = ffi.new_allocator(should_clear_after_alloc=False)


class Engine:
    """`status` tells whether the image opened; if it did not, each query ends with that."""

    def __init__(self, image: Image, ram: int) -> None:
        try:
            if ram > MAX_RAM:
                raise MemoryError
            self._block = _allocate_uncleared("uint64_t[]", ram // 8 + 1)
        except MemoryError:
            raise InputError(f"cannot give the core {format_size(ram)} of RAM") from None
        self._bytes = ffi.from_buffer("uint8_t[]", image.content)
        self.storage = ffi.new("desktop_storage *", (self._bytes, len(image.content)))
        self._points = _allocate_uncleared("snav_point[]", _POINTS_PER_CALL)
        self._number = ffi.new("uint32_t *")
        self._text = ffi.new("char[]", lib.SNAV_NAME_BYTES)
        self._stats = ffi.new("snav_stats *")
        opened = ffi.new("snav **")
        config = ffi.addressof(lib, "desktop_read"), self.storage, self._block, ram
        self.status: int = lib.snav_open(opened, ffi.new("snav_config *", config))
        self.core: Any = opened[0]

    def begin(self, request: Request) -> int:
        if self.status != lib.SNAV_OK:
            return self.status
        status: int = lib.snav_route(self.core, ffi.new("snav_request *", request))
        return status

    def feed(self, position: tuple[int, int], heading: int | None) -> RawProgress | int:
        """Returns the progress after a fix, or a negative status."""
        fix = ffi.new("snav_fix *", (position, heading or 0, heading is not None))
        progress = ffi.new("snav_progress *")
        status: int = lib.snav_feed(self.core, fix) or lib.SNAV_BUSY
        while status == lib.SNAV_BUSY:
            status = lib.snav_follow(self.core, _WORK_PER_CALL, progress)
        return status or RawProgress.unpack(ffi.buffer(progress)[:])

    def search(self, request: Request) -> int:
        """Runs a query up to the point where its route can be read. Returns its status."""
        status: int = self.begin(request) or lib.SNAV_BUSY
        while status == lib.SNAV_BUSY:
            status = lib.snav_step(self.core, _WORK_PER_CALL)
        return status

    def leg(self, request: Request) -> Leg:
        status = self.search(request)
        pieces = []
        while status == lib.SNAV_OK:
            status = lib.desktop_next_points(
                self.core, self._points, _POINTS_PER_CALL, self._number
            )
            pieces.append(ffi.buffer(self._points, self._number[0] * POINT.size)[:])
        if status != lib.SNAV_END:
            return Leg(status, self.stats())
        lib.snav_cost(self.core, self._number)
        return Leg(lib.SNAV_OK, self.stats(), self._number[0], b"".join(pieces))

    def stats(self) -> Stats:
        if self.status != lib.SNAV_OK:
            return Stats()
        lib.snav_get_stats(self.core, self._stats)
        return Stats(*_STATS.unpack_from(ffi.buffer(self._stats)))

    def name(self, name: int) -> str | int:
        """Returns the name, or a negative status."""
        length: int = lib.snav_name(self.core, name, self._text, lib.SNAV_NAME_BYTES)
        return (
            length if length < 0 else bytes(ffi.unpack(self._text, length)).decode(errors="replace")
        )
