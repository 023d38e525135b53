"""The rides in a journal."""

import math
import struct
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

from .records import records

_BEGINS, _GOES_ON, _ENDS = 0x40, 0x41, 0x42
_HEAD = struct.Struct("<3I")
_LONGEST_RUN, _ESCAPED_BITS = 12, 28
_ANGLE_BITS, _HEIGHT_BITS = 26, 16
_ANGLE_SHIFT, _HEIGHT_SHIFT = 3, 2
_POLE, _DEEPEST_DM = 90_000_000, 20_000
_FIRST_DATE_S = 1 << 29
_METRES_A_DEGREE = 111_195
_NEIGHBOURS_S = 60
_LONGEST_PAUSE_S = 24 * 3600


class Point(NamedTuple):
    time_s: int
    """From 1970, UTC, if `is_dated`."""
    lat: float
    lon: float
    height_m: float | None

    @property
    def is_dated(self) -> bool:
        return self.time_s >= _FIRST_DATE_S


class Totals(NamedTuple):
    distance_dm: int = 0
    moving_s: int = 0


@dataclass
class Ride:
    is_whole: bool
    """False if its beginning has made room for its end."""
    points: list[Point] = field(default_factory=list)
    totals: Totals = field(default_factory=Totals)
    """As the navigator counted them, from the ride's true beginning."""
    is_finished: bool = False
    stored_bytes: int = 0

    @property
    def distance_m(self) -> float:
        """As the navigator showed it, or else along the points."""
        if self.is_whole and self.totals.distance_dm:
            return self.totals.distance_dm / 10
        return round(sum(_metres_between(*pair) for pair in pairwise(self.points)), 1)

    @property
    def duration_s(self) -> int:
        """With its pauses, but without the jumps of a receiver's clock that was wrong."""
        steps = (after.time_s - before.time_s for before, after in pairwise(self.points))
        return sum(step for step in steps if 0 < step <= _LONGEST_PAUSE_S)


def _metres_between(start: Point, end: Point) -> float:
    east = ((end.lon - start.lon + 180) % 360 - 180) * math.cos(math.radians(start.lat))
    return math.hypot(end.lat - start.lat, east) * _METRES_A_DEGREE


def read_rides(flash: bytes) -> list[Ride]:
    """Returns them from the oldest. The last may be unfinished."""
    rides: list[Ride] = []
    is_open = False
    for record in records(flash):
        if record.kind == _ENDS and is_open:
            rides[-1].is_finished, is_open = True, False
        if record.kind not in (_BEGINS, _GOES_ON):
            continue
        try:
            points, totals = _decode(record.content)
        except (ValueError, struct.error):
            continue
        if record.kind == _BEGINS or not is_open:
            if rides:
                rides[-1].is_finished = True
            rides.append(Ride(is_whole=record.kind == _BEGINS))
        is_open = True
        rides[-1].points += points
        rides[-1].totals = totals
        rides[-1].stored_bytes += record.stored_bytes
    for ride in rides:
        _mend_times(ride.points)
    # The rest of a ride that has made room goes with it, unless that is much of the journal.
    return [
        ride
        for ride in rides
        if ride.is_whole or ride is rides[-1] or 2 * ride.stored_bytes > len(flash)
    ]


def _mend_times(points: list[Point]) -> None:
    """A receiver may lack the date for a while after its start, or give a wrong one once."""
    times = [point.time_s for point in points]
    for at in range(1, len(times) - 1):
        before, after = times[at - 1], times[at + 1]
        if 2 <= after - before <= _NEIGHBOURS_S and not before < times[at] < after:
            times[at] = (before + after) // 2
    first = next((at for at, time_s in enumerate(times) if time_s >= _FIRST_DATE_S), None)
    if first is not None:
        given = times.copy()
        for at in reversed(range(first)):
            times[at] = times[at + 1] - _step(given[at], given[at + 1])
        for at in range(first + 1, len(times)):
            if given[at] < _FIRST_DATE_S:
                times[at] = times[at - 1] + _step(given[at - 1], given[at])
    for at, time_s in enumerate(times):
        if time_s != points[at].time_s:
            points[at] = points[at]._replace(time_s=time_s)


def _step(before_s: int, after_s: int) -> int:
    return after_s - before_s if 0 < after_s - before_s <= _LONGEST_PAUSE_S else 1


class _Bits:
    def __init__(self, content: bytes) -> None:
        self._value, self._left = int.from_bytes(content, "little"), 8 * len(content)
        self._spreads = {"time": 0, "lat": 32, "lon": 32, "height": 8}

    def take(self, count: int) -> int:
        if count > self._left:
            raise ValueError("the record ends too soon")
        taken = self._value & (1 << count) - 1
        self._value >>= count
        self._left -= count
        return taken

    def number(self, kind: str) -> int:
        spread, run = self._spreads[kind], 0
        low_bits = (spread >> 3).bit_length()
        while run < _LONGEST_RUN and self.take(1):
            run += 1
        if run == _LONGEST_RUN:
            number = self.take(_ESCAPED_BITS)
        else:
            number = run << low_bits | self.take(low_bits)
        self._spreads[kind] = spread - (spread >> 2) + min(number, 255)
        return number

    def difference(self, kind: str) -> int:
        number = self.number(kind)
        return number >> 1 ^ -(number & 1)


def _decode(content: bytes) -> tuple[list[Point], Totals]:
    last_s, distance_dm, rest = _HEAD.unpack_from(content)
    moving_s, count, coarseness = rest & 0xFFFFFF, rest >> 24 & 31, rest >> 29
    points = list(_points(_Bits(content[_HEAD.size :]), count, coarseness))
    if not points or (first_s := last_s - points[-1].time_s) < 0:
        raise ValueError("the record has no times")
    timed = [point._replace(time_s=first_s + point.time_s) for point in points]
    return timed, Totals(distance_dm, moving_s)


def _points(bits: _Bits, count: int, coarseness: int) -> Iterator[Point]:
    """Their times count from the first."""
    time_s = lat = lon = height = lat_speed = lon_speed = 0
    has_height = False
    for index in range(count):
        had_height = has_height
        if index:
            skipped_s, is_changed = divmod(bits.number("time"), 2)
            time_s, has_height = time_s + 1 + skipped_s, had_height != is_changed
            lat_speed += bits.difference("lat")
            lon_speed += bits.difference("lon")
            lat, lon = lat + lat_speed, lon + lon_speed
        else:
            has_height = bool(bits.take(1))
            lat, lon = bits.take(_ANGLE_BITS), bits.take(_ANGLE_BITS)
        if has_height:
            height = height + bits.difference("height") if had_height else bits.take(_HEIGHT_BITS)
        north = (lat << _ANGLE_SHIFT + coarseness) - _POLE
        east = (lon << _ANGLE_SHIFT + coarseness) - 2 * _POLE
        if abs(north) > _POLE or abs(east) > 2 * _POLE:
            raise ValueError("a point is not on Earth")
        height_m = ((height << _HEIGHT_SHIFT + coarseness) - _DEEPEST_DM) / 10
        yield Point(time_s, north / 1e6, east / 1e6, height_m if has_height else None)
