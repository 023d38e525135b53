"""Queries to the C core on the desktop."""

import struct
from dataclasses import fields

from .._core import ffi, lib
from ..base.stats import Stats
from ..image.file import Image
from ..image.opened import OpenedImage, allocate_uncleared
from .answers import CLIMB, POINT, Leg, RawProgress
from .request import Blocked, Request

_WORK_PER_CALL = 50_000  # between calls, Python can see a Ctrl-C
_POINTS_PER_CALL = 2048
_STATS = struct.Struct(f"={len(fields(Stats))}I")


class Engine(OpenedImage):
    """If the image did not open, each query ends with its `status`."""

    def __init__(self, image: Image, ram: int) -> None:
        super().__init__(image, ram)
        self._points = allocate_uncleared("snav_point[]", _POINTS_PER_CALL)
        self._climbs = ffi.NULL
        if image.flags & lib.SNAV_HAS_HEIGHTS:
            self._climbs = allocate_uncleared("snav_climb[]", _POINTS_PER_CALL)
        self._number = ffi.new("uint32_t *")
        self._stats = ffi.new("snav_stats *")
        self.blocks = ffi.new("snav_blocks *")

    def heed(self, blocked: Blocked) -> None:
        """Sets the blocked roads of all later queries."""
        self.blocks.at, self.blocks.count = blocked, len(blocked)
        if self.status == lib.SNAV_OK:
            lib.snav_heed_blocks(self.core, self.blocks if blocked else ffi.NULL)

    def last_block(self) -> tuple[int, int]:
        block = self.blocks.at[self.blocks.count - 1]
        return block.lat, block.lon

    def block_ahead(self) -> tuple[int, int] | int:
        """Returns the new block's position, or a negative status."""
        status: int = lib.snav_block_ahead(self.core, self.blocks)
        return status or self.last_block()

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
        return self.read_leg(self.search(request))

    def read_leg(self, status: int) -> Leg:
        """Takes the status of the search."""
        pieces, climbs = [], b""
        while status == lib.SNAV_OK:
            status = lib.desktop_next_points(
                self.core, self._points, self._climbs, _POINTS_PER_CALL, self._number
            )
            pieces.append(ffi.buffer(self._points, self._number[0] * POINT.size)[:])
            if self._climbs:
                climbs += ffi.buffer(self._climbs, self._number[0] * CLIMB.size)[:]
        if status != lib.SNAV_END:
            return Leg(status, self.stats())
        lib.snav_cost(self.core, self._number)
        return Leg(lib.SNAV_OK, self.stats(), self._number[0], b"".join(pieces), climbs)

    def names(self, points: bytes) -> dict[int, str] | int:
        """Returns those that a run of POINT uses, or a negative status."""
        numbers = allocate_uncleared("uint32_t[]", 3 * len(points) // POINT.size)
        count = lib.desktop_names_used(points, len(points) // POINT.size, numbers)
        text = allocate_uncleared("char[]", count * lib.SNAV_NAME_BYTES)
        size: int = lib.desktop_spell_names(self.core, numbers, count, text)
        if size < 0:
            return size
        names = str(ffi.buffer(text, size), errors="replace").split("\0")
        return dict(zip(ffi.unpack(numbers, count), names, strict=False))

    def stats(self) -> Stats:
        if self.status != lib.SNAV_OK:
            return Stats()
        lib.snav_get_stats(self.core, self._stats)
        return Stats(*_STATS.unpack_from(ffi.buffer(self._stats)))
