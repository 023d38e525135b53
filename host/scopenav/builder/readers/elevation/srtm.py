"""SRTM tiles: a degree square of big-endian metres, from the north-west. The name says where."""

import contextlib
import math
import re
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ....base.errors import InputError
from ...geometry import Box
from .raster import Lookup, Raster
from .sidecars import read_aux
from .source import Source

_CORNER = re.compile(r"([NS])(\d\d)_?([EW])(\d{3})(?!\d)", re.IGNORECASE)
_SIDES = (1201, 1801, 3601, 7201)
"""For 3, 2, 1 and half an arc-second."""


@dataclass(frozen=True)
class Tile:
    """Its fineness shows only once it is unpacked."""

    source: Source
    box: Box

    def load(self) -> Raster:
        name, told = self.source.name, read_aux(self.source)
        most = 2 * _SIDES[-1] ** 2
        with self.source.stream() as stream:
            content = stream.read(most + 1)
        side = math.isqrt(len(content) // 2)
        # Any square with a whole number of posts to the minute is a tile; a cut-off file is none.
        if len(content) != 2 * side**2 or side % 60 != 1 or side == 1:
            size = f"more than {most:,}" if len(content) > most else f"{len(content):,}"
            raise InputError(
                f"{name}: has {size} bytes, but an SRTM tile has {2 * _SIDES[0] ** 2:,} or "
                f"{2 * _SIDES[2] ** 2:,}; it is cut off, or is not a tile"
            )
        posts = np.frombuffer(content, ">i2").reshape(side, side)

        @contextlib.contextmanager
        def opened() -> Iterator[Lookup]:
            yield lambda row, column: told.metres(posts[row, column])

        step = 1 / (side - 1)
        return Raster(name, self.box.north, self.box.west, -step, step, side, side, opened)


def tile_box(name: str, *file_names: str) -> Box:
    """Takes the corner from the first of `file_names` that has one."""
    for match in filter(None, map(_CORNER.search, file_names)):
        south = int(match[2]) * (-1 if match[1] in "Ss" else 1)
        west = int(match[4]) * (-1 if match[3] in "Ww" else 1)
        if -90 <= south < 90 and -180 <= west < 180:
            return Box(south, west, south + 1, west + 1)
    raise InputError(
        f"{name}: only its name tells where an SRTM tile lies; name it after its south-west "
        "corner, as in N47E009.hgt"
    )
