"""Rides for a journal, and a check of what is left of it wherever the power is cut."""

import enum
import math
import random
from typing import NamedTuple

import numpy as np

from scopenav._core import ffi, lib
from scopenav.journal.flash import Flash
from scopenav.journal.records import records

NOON = 1_782_907_200  # on the 1st of July 2026
METRES_A_DEGREE = 111_195


class Second(NamedTuple):
    time_s: int
    lat: float
    lon: float
    height_m: float | None = None
    distance_m: float = 0


def wander(seconds, *, speed=7, noise_m=0, seed=0, start=(47.14, 9.52), time_s=NOON):
    """A fix a second, with bends, corners, stops and hills. The noise is white, which is worst."""
    draw = random.Random(seed)
    (lat, lon), heading, height, grade, pace, ridden = start, 0, 450, 0, speed, 0
    for second in range(seconds):
        heading += draw.gauss(0, 0.05) + (draw.random() < 0.02) * draw.choice((-1.57, 1.57))
        pace += ((second % 600 < 560) * speed - pace) / 4
        grade = 0.99 * grade + draw.gauss(0, 0.005)
        east_m = METRES_A_DEGREE * math.cos(math.radians(lat))
        lat += pace * math.cos(heading) / METRES_A_DEGREE
        lon += pace * math.sin(heading) / east_m
        height, ridden = height + pace * grade, ridden + pace
        north, east, up = (draw.gauss(0, noise_m) for _ in range(3))
        position = lat + north / METRES_A_DEGREE, (lon + east / east_m + 180) % 360 - 180
        yield Second(time_s + second, *position, height + up, ridden)


def record(journal, second):
    position = round(second.lat * 1e6), round(second.lon * 1e6)
    height, distance = round(10 * (second.height_m or 0)), round(10 * second.distance_m)
    fields = position, second.time_s, height, distance, 0, second.height_m is not None
    return lib.snav_journal_record(journal, ffi.new("snav_ride_point *", fields))


def record_ride(journal, seconds, *, end=True):
    assert {record(journal, second) for second in seconds} == {lib.SNAV_OK}
    assert (lib.snav_journal_end_ride if end else lib.snav_journal_flush)(journal) == lib.SNAV_OK


def put(journal, key, value):
    return lib.snav_journal_put(journal, key, value, len(value))


def values_of(journal):
    buffer, found = ffi.new("char[]", lib.SNAV_JOURNAL_VALUE_BYTES), {}
    for key in range(lib.SNAV_JOURNAL_KEYS):
        if length := lib.snav_journal_get(journal, key, buffer, len(buffer)):
            found[key] = ffi.unpack(buffer, length)
    return found


def metres_apart(a, b):
    east = ((a.lon - b.lon + 180) % 360 - 180) * math.cos(math.radians(a.lat))
    return math.hypot(a.lat - b.lat, east) * METRES_A_DEGREE


class StrictFlash(Flash):
    """It notes what the journal's header forbids, and counts erases."""

    def __init__(self, *arguments):
        super().__init__(*arguments)
        self.faults, self.erases = [], [0] * (len(self.content) // self.block_bytes)

    def write(self, offset, data):
        is_erased = self.content[offset : offset + len(data)] == b"\xff" * len(data)
        is_in_a_block = offset % self.block_bytes + len(data) <= self.block_bytes
        if not (is_erased and is_in_a_block and len(data) <= 128) or (offset | len(data)) % 4:
            self.faults.append((offset, data))
        super().write(offset, data)

    def erase(self, offset):
        self.faults += [offset] * bool(offset % self.block_bytes)
        self.erases[offset // self.block_bytes] += 1
        super().erase(offset)


class Tear(enum.Enum):
    """How far a write or an erase has got. One that has not begun is as the last one, done."""

    FIRST_PART = enum.auto()
    LAST_PART = enum.auto()
    SOME_BITS = enum.auto()
    ALL_BUT_ONE_BIT = enum.auto()
    DONE = enum.auto()


def torn(before, after, tear, draw):
    before, after = np.frombuffer(before, np.uint8), np.frombuffer(after, np.uint8)
    moved, place = before ^ after, draw.integers(1, len(before))
    if tear == Tear.FIRST_PART:
        moved[place:] = 0
    elif tear == Tear.LAST_PART:
        moved[:place] = 0
    elif tear == Tear.SOME_BITS:
        moved &= draw.integers(0, 256, len(moved), np.uint8)
    elif tear == Tear.ALL_BUT_ONE_BIT and moved.any():
        at = draw.choice(np.flatnonzero(moved))
        moved[at] &= moved[at] - 1
    return (before ^ moved).tobytes()


class _Cutting(StrictFlash):
    """It keeps what the flash would hold if the power failed in each change."""

    def __init__(self, content, block_bytes, tears):
        super().__init__(content, block_bytes)
        self.cuts, self._tears, self._draw = [], tears, np.random.default_rng(1)

    def _change(self, offset, content):
        place = slice(offset, offset + len(content))
        for tear in self._tears:
            self.cuts.append(bytearray(self.content))
            self.cuts[-1][place] = torn(bytes(self.content[place]), content, tear, self._draw)
        super()._change(offset, content)


def _of_rides(flash):
    return [one for one in records(bytes(flash)) if one.kind >= lib.SNAV_JOURNAL_KEYS]


def _calls(draw, longest_value):
    """Rides without end, between which values are set, changed and removed."""
    for number in range(10**6):
        seconds = wander(
            draw.randrange(20, 900), noise_m=2, seed=number, time_s=NOON + 999 * number
        )
        for second in seconds:
            yield "record", second
            if draw.random() < 0.01:
                size = draw.choice((0, 1, 30, draw.randrange(longest_value)))
                yield "put", (draw.choice((0, 1, 2, 63)), draw.randbytes(size))
        yield "end", None


def cut_everywhere(block_bytes, blocks, laps, tears=tuple(Tear)):
    """Fills a journal `laps` times, and checks it after a cut in every change. Returns how many."""
    draw, cuts = random.Random(1), 0
    flash = _Cutting(draw.randbytes(block_bytes * blocks), block_bytes, tears)
    journal, rides = flash.open_journal(), []
    values = {7: b"set once, and carried from block to block" * 4}
    assert put(journal, 7, values[7]) == lib.SNAV_OK
    values_before = {}
    for call, argument in _calls(draw, min(block_bytes // 16, 512)):
        if flash.cuts:
            rides_before, rides = rides, _of_rides(flash.content)
            for content in flash.cuts:
                _check(content, block_bytes, (values_before, values), (rides_before, rides))
            cuts += len(flash.cuts)
            flash.cuts.clear()
        if sum(flash.erases) > laps * blocks:
            break
        values_before = values
        if call == "put":
            assert put(journal, *argument) == lib.SNAV_OK
            values = {key: value for key, value in (values | dict([argument])).items() if value}
        elif call == "record":
            assert record(journal, argument) == lib.SNAV_OK
        else:
            assert lib.snav_journal_end_ride(journal) == lib.SNAV_OK
    assert not flash.faults
    return cuts


def _check(content, block_bytes, either_values, either_rides):
    """The journal is as before the call or after it, or between, and can be written again."""
    flash = StrictFlash(content, block_bytes)
    journal = flash.open_journal()
    values, rides = values_of(journal), _of_rides(content)
    assert values in either_values
    before, after = either_rides
    # The call may have let the oldest block go, and may add two records.
    dropped = next(n for n in range(len(before) + 1) if before[n:] == after[: len(before) - n])
    history = before + after[len(before) - dropped :]
    ends = range(len(before), len(history) + 1)
    assert any(rides == history[start:end] for start in {0, dropped} for end in ends)
    assert put(journal, 9, b"after the cut") == lib.SNAV_OK
    assert values_of(flash.open_journal()) == values | {9: b"after the cut"}
    assert not flash.faults
