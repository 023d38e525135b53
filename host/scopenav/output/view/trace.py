"""What queries touched, found by running them again."""

import enum

import numpy as np

from ..._core import ffi
from ...image.contents import Contents
from ...image.opened import ROOMY_RAM
from ...routing.answers import Leg
from ...routing.map import Map
from ...routing.request import Request


class Touch(enum.IntFlag):
    FORWARD = 1  # settled by that search
    BACKWARD = 2
    READ = 4  # in a page that was read


class Tracer(Map):
    """A map that gathers, over all its legs, a Touch for each vertex. RAM changes none of them."""

    def __init__(self, contents: Contents) -> None:
        super().__init__(contents.image, ROOMY_RAM)
        self._contents = contents
        self._log = np.zeros(contents.image.page_count, np.uint32)  # few pages are read twice
        self._log_view = ffi.from_buffer("uint32_t[]", self._log)
        self._engine.storage.offsets = self._log_view
        self._engine.storage.offset_room = len(self._log)
        first_page = contents.container.sections["GRPH"].start
        self._page_of = first_page + (contents.vertices["handle"] >> contents.parameters.slot_bits)
        self.touched = np.zeros(len(contents.vertices), np.uint8)

    def _leg(self, request: Request) -> Leg:
        self._engine.storage.reads = 0
        leg = super()._leg(request)
        was_read = np.zeros(len(self._log), np.uint8)
        was_read[self._log[: self._engine.storage.reads] // self._image.page_size] = Touch.READ
        self.touched |= self._contents.settled_by(self._engine) | was_read[self._page_of]
        return leg
