"""What queries touched, found by running them again."""

import enum

import numpy as np

from ..._core import ffi, lib
from ...base.arrays import Integers, marked
from ...image.contents import Contents
from ...image.opened import ROOMY_RAM
from ...routing.answers import Leg
from ...routing.map import Map
from ...routing.request import Request
from .pages import Pages


class Touch(enum.IntFlag):
    FORWARD = 1  # settled by that search
    BACKWARD = 2
    READ = 4  # in a page that was read


class Tracer(Map):
    """A map that gathers, over all its legs, a Touch for each handle. RAM changes none of them."""

    def __init__(self, contents: Contents, pages: Pages) -> None:
        super().__init__(contents.image, ROOMY_RAM)
        self._log = np.zeros(contents.image.page_count, np.uint32)  # few pages are read twice
        self._log_view = ffi.from_buffer("uint32_t[]", self._log)
        self._engine.storage.offsets = self._log_view
        self._engine.storage.offset_room = len(self._log)
        self._graph = contents.container.sections["GRPH"]
        self._boundary = pages.boundary
        self.touched = np.zeros((pages.count, 1 << contents.parameters.slot_bits), np.uint8)
        """By page and slot, whether or not a vertex has that slot."""

    def pages_with(self, touch: int) -> Integers:
        return np.flatnonzero(np.bitwise_or.reduce(self.touched, axis=1) & touch)

    def _leg(self, request: Request) -> Leg:
        self._engine.storage.reads = 0
        leg = super()._leg(request)
        read = self._log[: self._engine.storage.reads] // self._image.page_size
        was_read = marked(len(self._log), read)[self._graph.start : self._graph.stop]
        self.touched[was_read] |= np.uint8(Touch.READ)
        # Only a boundary vertex can be settled without its page.
        was_read[self._boundary] = True
        pages, slots = np.flatnonzero(was_read), self.touched.shape[1]
        handles = np.add.outer(pages * slots, np.arange(slots)).astype(np.uint32)
        sides = np.zeros(handles.shape, np.uint8)
        buffers = ffi.from_buffer("uint32_t[]", handles), ffi.from_buffer("uint8_t[]", sides)
        lib.desktop_settled(self._engine.core, buffers[0], handles.size, buffers[1])
        self.touched[pages] |= sides
        return leg
