"""The journal's C, on flash that behaves as NOR does."""

import subprocess
from pathlib import Path

import pytest

from benchmarks import core_size
from scopenav import InputError
from scopenav._core import ffi, lib
from scopenav.journal.flash import JOURNAL_BYTES, Flash, flash_in_file
from scopenav.journal.rides import read_rides
from support.journals import (
    NOON,
    Second,
    StrictFlash,
    cut_everywhere,
    metres_apart,
    put,
    record,
    record_ride,
    values_of,
    wander,
)
from support.needs import program

ROOT = Path(__file__).parents[2]


def small_flash(kind=StrictFlash):
    return kind(b"\xff" * 4096, 1024)


def rides_in(flash):
    return read_rides(bytes(flash.content))


def test_a_cut_in_any_write_or_erase_loses_nothing_complete_and_makes_nothing_up():
    assert cut_everywhere(block_bytes=1024, blocks=4, laps=4) > 1000


def test_values_outlast_many_laps_and_every_block_wears_alike():
    flash = StrictFlash(b"\xff" * 32768, 4096)
    journal, values = flash.open_journal(), {key: bytes([key]) * 40 for key in range(64)}
    assert {put(journal, *item) for item in values.items()} == {lib.SNAV_OK}
    for number in range(3000):
        values[5] = number.to_bytes(40)
        assert put(journal, 5, values[5]) == lib.SNAV_OK
    assert values_of(flash.open_journal()) == values
    assert min(flash.erases) >= max(max(flash.erases) - 1, 4) and not flash.faults


def test_the_same_value_is_not_written_again_and_opening_writes_nothing():
    flash = small_flash()
    put(flash.open_journal(), 1, b"home")
    before = bytes(flash.content)
    assert put(flash.open_journal(), 1, b"home") == put(flash.open_journal(), 2, b"") == lib.SNAV_OK
    assert flash.content == before


def test_too_many_values_are_refused_until_one_is_removed():
    flash = small_flash()
    journal = flash.open_journal()
    assert put(journal, 0, bytes(1024 - 540 - 8)) == lib.SNAV_OK
    assert put(journal, 1, b"x") == lib.SNAV_OUT_OF_MEMORY
    assert put(journal, 0, b"") == put(journal, 1, b"x") == lib.SNAV_OK
    assert values_of(flash.open_journal()) == {1: b"x"}


def test_bad_calls_are_refused():
    flash = small_flash()
    journal = flash.open_journal()
    assert put(journal, 64, b"x") == put(journal, 0, bytes(513)) == lib.SNAV_BAD_CALL
    assert record(journal, Second(NOON, 90.000001, 0)) == lib.SNAV_BAD_CALL
    for sizes in (512, 4096), (1536, 6144), (1024, 3072), (1024, 4100):
        config = ffi.new("snav_journal_config *", flash.open_journal().config)
        config.block_bytes, config.bytes = sizes
        assert lib.snav_journal_open(journal, config) == lib.SNAV_BAD_CALL
        assert put(journal, 0, b"x") == lib.snav_journal_end_ride(journal) == lib.SNAV_BAD_CALL


def test_flash_that_ignores_writes_is_reported_and_not_erased_at_every_fix():
    class Locked(StrictFlash):
        def write(self, offset, data):
            pass

    flash = small_flash(Locked)
    journal = flash.open_journal()
    assert put(journal, 0, b"x") == lib.SNAV_IO_ERROR
    statuses = [record(journal, second) for second in wander(100)]
    assert statuses.count(lib.SNAV_IO_ERROR) == 4 and sum(flash.erases) == 5
    assert values_of(journal) == {}


@pytest.mark.parametrize(
    "ride",
    [
        {"speed": 1.3, "noise_m": 1},
        {"speed": 7, "noise_m": 5},
        {"speed": 35, "noise_m": 10, "start": (69.6, 179.9)},
    ],
    ids=["a walk", "a ride between houses", "a drive in the far north, across 180"],
)
def test_five_hours_fit_in_64_kib_within_5_m(ride):
    flash, seconds = Flash(), list(wander(5 * 3600, **ride))
    record_ride(flash.open_journal(), seconds)
    assert len(flash.content.rstrip(b"\xff")) <= 64 << 10
    [read] = rides_in(flash)
    assert [point.time_s for point in read.points] == [second.time_s for second in seconds]
    assert max(map(metres_apart, read.points, seconds)) < 2.6
    assert max(abs(a.height_m - b.height_m) for a, b in zip(read.points, seconds, strict=True)) < 1
    assert read.distance_m == pytest.approx(seconds[-1].distance_m, abs=0.1)


def test_a_cut_loses_under_25_s_and_the_ride_goes_on():
    seconds, last = list(wander(140)), ffi.new("snav_ride_point *")
    for cut in range(25, 80):
        flash = small_flash()
        journal = flash.open_journal()
        for second in seconds[:cut]:
            record(journal, second)
        journal = flash.open_journal()
        assert lib.snav_journal_unfinished_ride(journal, last) == lib.SNAV_OK
        kept = last.time_s - NOON + 1
        assert cut - 25 < kept <= cut
        assert last.distance_dm == round(10 * seconds[kept - 1].distance_m)
        record_ride(journal, seconds[100:])
        [ride] = rides_in(flash)
        assert [p.time_s - NOON for p in ride.points] == [*range(kept), *range(100, 140)]
        assert lib.snav_journal_unfinished_ride(flash.open_journal(), last) == lib.SNAV_END


def test_a_full_journal_drops_its_oldest_ride_whole():
    flash = StrictFlash(b"\xff" * 16384, 1024)
    journal = flash.open_journal()
    for number in range(20):
        record_ride(journal, wander(700, seed=number, time_s=NOON + 1000 * number))
        rides = rides_in(flash)
        starts = [(ride.points[0].time_s - NOON) / 1000 for ride in rides]
        assert starts == list(range(number + 1 - len(rides), number + 1))
        assert {len(ride.points) for ride in rides} == {700} and len(rides) > min(number, 5)
    assert len(rides) < 12


def test_a_ride_longer_than_the_journal_keeps_its_end():
    flash, seconds = StrictFlash(b"\xff" * 8192, 1024), list(wander(6000))
    journal = flash.open_journal()
    record_ride(journal, seconds)
    record_ride(journal, wander(30, time_s=NOON + 9000))
    long, short = rides_in(flash)
    assert (long.is_whole, short.is_whole, long.points[-1].time_s) == (False, True, NOON + 5999)
    ridden = seconds[-1].distance_m - seconds[-len(long.points)].distance_m
    assert long.distance_m == pytest.approx(ridden, rel=0.02)


def test_leaps_gaps_poles_and_missing_heights_are_kept():
    places = [(90, 180), (-90, -180), (0, 0), (47, 9), (47.0001, 9), (-33.9, 151.2)] * 5
    heights = [None, -430, 8848, None, None, 0] * 5
    times = [NOON + step * step for step in range(30)]
    seconds = [Second(t, *place, h) for t, place, h in zip(times, places, heights, strict=True)]
    flash = small_flash()
    record_ride(flash.open_journal(), [twice for one in seconds for twice in (one, one)])
    [ride] = rides_in(flash)
    for point, second in zip(ride.points, seconds, strict=True):
        assert point.time_s == second.time_s and metres_apart(point, second) < 2.6
        assert point.height_m == pytest.approx(second.height_m, abs=0.8)


@pytest.mark.parametrize(
    ("given", "read"),
    [
        ([5, 6, 7, NOON, NOON + 1], [-3, -2, -1, 0, 1]),
        ([NOON, NOON + 1, NOON - 7168 * 86400, NOON + 3], [0, 1, 2, 3]),
        ([NOON, NOON + 1, NOON + 86400 + 2, NOON + 3], [0, 1, 2, 3]),
        ([NOON, NOON + 1, 9, 10], [0, 1, 2, 3]),
    ],
    ids=["no date at first", "one from 1,024 weeks ago", "one from tomorrow", "no date at last"],
)
def test_a_receivers_wrong_dates_are_mended(given, read):
    flash = small_flash()
    record_ride(flash.open_journal(), [Second(time_s, 47, 9) for time_s in given])
    [ride] = rides_in(flash)
    assert [point.time_s - NOON for point in ride.points] == read
    assert ride.duration_s == read[-1] - read[0]


def test_a_file_is_made_kept_up_to_date_and_locked(tmp_path):
    path = tmp_path / "journal"
    with flash_in_file(path) as flash:
        put(flash.open_journal(), 3, b"home")
        assert path.read_bytes() == flash.content and len(flash.content) == JOURNAL_BYTES
        with pytest.raises(InputError, match="another program"), flash_in_file(path):
            pass
    with flash_in_file(path) as flash:
        assert values_of(flash.open_journal()) == {3: b"home"}


@pytest.mark.parametrize("content", [b"notes", bytes(JOURNAL_BYTES), b"\xff" * 5000], ids=len)
def test_another_file_is_never_taken_for_a_journal(tmp_path, content):
    (path := tmp_path / "file").write_bytes(content)
    with pytest.raises(InputError, match="file: this is not a navigator's"), flash_in_file(path):
        pass
    assert path.read_bytes() == content


def test_it_keeps_the_cores_rules(tmp_path):
    program("arm-none-eabi-gcc", "gcc-arm-none-eabi libnewlib-arm-none-eabi")
    options = *core_size.FLAGS, f"-I{ROOT / 'csrc'}", "-Wall", "-Wextra", "-Wconversion", "-Werror"
    source = ROOT / "device/journal/scopenav_journal.c"
    core_size.run("gcc", *options, "-c", source, "-o", "j.o", folder=tmp_path)
    text, data, bss = map(int, core_size.run("size", "j.o", folder=tmp_path)[1][:3])
    assert (data, bss) == (0, 0) and text <= 3.25 * 1024
    needed = {name for *_, name in core_size.run("nm", "-u", "j.o", folder=tmp_path)}
    assert needed <= {"memcpy", "memset"}
    options = "-xc++", "-Wall", "-Wextra", "-Werror", "-fsyntax-only", f"-I{ROOT / 'csrc'}"
    subprocess.run([program("c++", "g++"), *options, source.with_suffix(".h")], check=True)
