"""The core's answers as it packs them."""

import struct
from dataclasses import dataclass
from typing import NamedTuple

from ..base.stats import Stats

POINT = struct.Struct("<QiiIIIHBBB7x")
"""The layout of the core's snav_point, which RawPoint names."""
_NAME_AT, _MANOEUVRE_AT = 24, 31


class RawPoint(NamedTuple):
    vertex: int
    lat: int
    lon: int
    distance_dm: int
    duration_ds: int
    name: int
    bearing: int
    is_vertex: int
    manoeuvre: int
    exit: int


@dataclass(frozen=True)
class Leg:
    """The answer to one request to the core. Its points stay packed until they are asked for."""

    status: int
    stats: Stats
    cost: int = 0
    points: bytes = b""
    """A run of POINT."""

    def point(self, index: int) -> RawPoint:
        return RawPoint(*POINT.unpack_from(self.points, index * POINT.size))

    def names(self) -> list[int]:
        """The numbers of the names that its manoeuvres use."""
        return sorted(
            set(memoryview(self.points).cast("I")[_NAME_AT // 4 :: POINT.size // 4]) - {0}
        )

    def manoeuvres(self) -> list[RawPoint]:
        codes = self.points[_MANOEUVRE_AT :: POINT.size]
        return [self.point(index) for index, code in enumerate(codes) if code]


_AFTER_POINT = struct.Struct("<iiIIIHB9x")
"""The layout of snav_progress, from its second field."""


class RawProgress(NamedTuple):
    next: RawPoint
    lat: int
    lon: int
    to_next_dm: int
    distance_left_dm: int
    duration_left_ds: int
    reroutes: int
    state: int

    @classmethod
    def unpack(cls, packed: bytes) -> "RawProgress":
        point = RawPoint(*POINT.unpack_from(packed))
        return cls(point, *_AFTER_POINT.unpack_from(packed, POINT.size))
