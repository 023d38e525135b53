"""A screen's size and kind, and its pixels as a picture."""

import re
from dataclasses import dataclass

import numpy as np
from PIL import Image

from .._core import lib
from ..base.errors import InputError


@dataclass(frozen=True)
class Screen:
    width: int = 240
    height: int = 240
    one_bit: bool = False

    def __post_init__(self) -> None:
        side = lib.SNAV_LONGEST_SIDE
        least = lib.SNAV_LEAST_WIDTH, lib.SNAV_LEAST_HEIGHT
        if not (least[0] <= self.width <= side and least[1] <= self.height <= side):
            raise InputError(
                f"a screen has from {least[0]}x{least[1]} to {side}x{side} pixels, "
                f"not {self.width}x{self.height}"
            )

    @property
    def format(self) -> int:
        return int(lib.SNAV_ONE_BIT_ROWS if self.one_bit else lib.SNAV_RGB565)

    @property
    def row_bytes(self) -> int:
        return -(-self.width // 8) if self.one_bit else 2 * self.width

    def picture(self, pixels: bytes) -> Image.Image:
        """With one bit, ink is black, as on an LCD."""
        if self.one_bit:
            return Image.frombytes("1", (self.width, self.height), pixels, "raw", "1;I").convert(
                "RGB"
            )
        words = np.frombuffer(pixels, np.uint16).reshape(self.height, self.width, 1)
        tops = np.array([31, 63, 31])
        return Image.fromarray(((words >> [11, 5, 0] & tops) * 255 // tops).astype(np.uint8))


def parse_screen(text: str) -> Screen:
    size = re.fullmatch(r" *([0-9]{1,6}) *[xX×] *([0-9]{1,6}) *", text)  # noqa: RUF001
    if not size:
        raise InputError(f"'{text}' is not a screen's size; write WIDTHxHEIGHT, as in 240x240")
    return Screen(int(size[1]), int(size[2]))
