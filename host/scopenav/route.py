"""Routes, as both the desktop's engine and a device deliver them."""

import struct
from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass
from functools import cached_property
from typing import Any, NamedTuple

from .instructions import Instruction, make_instructions

Position = tuple[float, float]
"""Latitude and longitude, in degrees."""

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
class Stats:
    """What a query took, from a cold cache. The same image and RAM give the same on every CPU."""

    peak_ram: int = 0
    scanned_cellular: int = 0
    scanned_boundary: int = 0
    max_queue_cellular: int = 0
    max_queue_boundary: int = 0
    cells_touched: int = 0
    page_reads: int = 0
    bytes_read: int = 0
    ram_state: int = 0
    ram_queues: int = 0
    ram_settled: int = 0
    ram_cache: int = 0

    @property
    def least_ram(self) -> int:
        """The least RAM in which the query ends as it did, if it had under 256 KiB."""
        return self.ram_state + self.ram_queues + self.ram_settled + self.ram_cache


def combine_stats(legs: Sequence[Stats]) -> Stats:
    """Legs run one after another, so their work adds up and their memory does not."""
    if len(legs) == 1:
        return legs[0]
    rows = [asdict(leg) for leg in legs]
    return Stats(
        **{
            key: (max if "ram" in key or "max" in key else sum)(row[key] for row in rows)
            for key in rows[0]
        }
    )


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


class Route:
    """A route that was found. Get one from `Map.route` or `Device.route`."""

    def __init__(self, legs: Sequence[Leg], names: dict[int, str], exact: bool) -> None:
        self._legs = legs
        self._names = names
        ends = [leg.point(-1) for leg in legs]
        self.cost = sum(leg.cost for leg in legs)
        """In the image's weight units."""
        self.distance_m = sum(end.distance_dm for end in ends) / 10
        self.duration_s = sum(end.duration_ds for end in ends) / 10
        self.stats = combine_stats([leg.stats for leg in legs])
        self.exact = exact
        """False if the image was built with S-reach, which can change a cost."""

    def _raw_points(self) -> Iterator[RawPoint]:
        """Where two legs share a point, it comes once."""
        last = None
        for leg in self._legs:
            points = list(map(RawPoint._make, POINT.iter_unpack(leg.points)))
            first = points[0]
            yield from points[last == (first.vertex, first.lat, first.lon, first.is_vertex) :]
            end = points[-1]
            last = end.vertex, end.lat, end.lon, end.is_vertex

    @cached_property
    def points(self) -> list[Position]:
        """The line to draw: the two ends, and every vertex and bend between them."""
        return [(point.lat / 1e6, point.lon / 1e6) for point in self._raw_points()]

    @cached_property
    def vertices(self) -> list[int]:
        """Ids as `scopenav export` prints them."""
        return [point.vertex for point in self._raw_points() if point.is_vertex]

    @cached_property
    def instructions(self) -> list[Instruction]:
        return make_instructions([leg.manoeuvres() for leg in self._legs], self._names)

    def to_json(self) -> dict[str, Any]:
        """Returns what `scopenav route --json` prints."""
        return {
            "status": "ok",
            "cost": self.cost,
            "exact": self.exact,
            "distance_m": self.distance_m,
            "duration_s": self.duration_s,
            "vertices": self.vertices,
            "instructions": [asdict(instruction) for instruction in self.instructions],
            "stats": asdict(self.stats),
        }
