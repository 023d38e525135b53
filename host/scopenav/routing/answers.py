"""The core's answers as it packs them."""

import struct
from dataclasses import dataclass
from typing import NamedTuple

from ..base.stats import Stats

POINT = struct.Struct("<QiiIIIHBBBBHI")
"""The layout of the core's snav_point, which RawPoint names."""
_NAME_AT, _MANOEUVRE_AT, _EXIT_NUMBER_AT, _DESTINATION_AT = 24, 31, 34, 36
CLIMB = struct.Struct("<iII4x")
"""That of snav_climb: the height, the ascent and the descent."""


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
    by_train: int
    exit_number: int
    destination: int


@dataclass(frozen=True)
class Leg:
    """The answer to one request to the core. Its points stay packed until they are asked for."""

    status: int
    stats: Stats
    cost: int = 0
    points: bytes = b""
    """A run of POINT."""
    climbs: bytes = b""
    """A CLIMB for each point, if the image has heights."""

    def point(self, index: int) -> RawPoint:
        return RawPoint(*POINT.unpack_from(self.points, index * POINT.size))

    def names(self) -> list[int]:
        """The numbers of the names that its manoeuvres use."""
        words, halves = memoryview(self.points).cast("I"), memoryview(self.points).cast("H")
        names = {
            *words[_NAME_AT // 4 :: POINT.size // 4],
            *words[_DESTINATION_AT // 4 :: POINT.size // 4],
            *halves[_EXIT_NUMBER_AT // 2 :: POINT.size // 2],
        }
        return sorted(names - {0})

    def manoeuvres(self) -> list[RawPoint]:
        codes = self.points[_MANOEUVRE_AT :: POINT.size]
        return [self.point(index) for index, code in enumerate(codes) if code]


_AFTER_POINT = struct.Struct("<iiIIIHBBHBxI")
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
    then_manoeuvre: int
    then_dm: int
    then_exit: int
    ascent_left_dm: int | None

    @classmethod
    def unpack(cls, packed: bytes) -> "RawProgress":
        point = RawPoint(*POINT.unpack_from(packed))
        return cls(point, *_AFTER_POINT.unpack_from(packed, POINT.size))
