"""The land as a map has it: ways that may be cut, and need not close."""

import math
from dataclasses import dataclass, field
from typing import NamedTuple

from ...land import LandKind
from ..geometry import Box, Floats

Way = Floats
"""A row of longitude and latitude for each point. A point that the map lacks is not a number."""


class SourceArea(NamedTuple):
    kind: LandKind
    """WATER_NAME for an area that only names the water in it."""
    name: str
    ways: list[Way]
    """Of its outline and its holes, in any order and direction."""
    holes: list[Way]
    """Those of `ways` that the map calls inner."""
    lacks_ways: bool = False


class LineClass(NamedTuple):
    kind: LandKind
    farthest_m: float
    """The largest pixel at which it is drawn."""


STREAM = LineClass(LandKind.STREAM, 12)
CANAL = LineClass(LandKind.RIVER, 48)
RIVER = LineClass(LandKind.RIVER, math.inf)
SHORE = LineClass(LandKind.SHORE, math.inf)
RAILWAY = LineClass(LandKind.RAILWAY, 192)


class SourceLine(NamedTuple):
    line_class: LineClass
    name: str
    way: Way


class SourceName(NamedTuple):
    name: str
    lon: float
    lat: float
    is_sea: bool
    """Otherwise it is a bay or the like."""


@dataclass
class SourceLand:
    boxes: list[Box | None]
    """What each file's header says that it covers."""
    coast: list[Way] = field(default_factory=list)
    areas: list[SourceArea] = field(default_factory=list)
    lines: list[SourceLine] = field(default_factory=list)
    names: list[SourceName] = field(default_factory=list)

    @property
    def is_empty(self) -> bool:
        return not (self.coast or self.areas or self.lines)
