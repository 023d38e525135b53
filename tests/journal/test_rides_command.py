"""`scopenav rides`, on files."""

import json
import subprocess
from datetime import UTC, datetime
from random import Random

import gpxpy
import pytest

from scopenav.inputs.tracks import Skipped, read_track
from scopenav.journal.flash import Flash
from scopenav.journal.records import records
from scopenav.journal.rides import read_rides
from scopenav.output.ride_gpx import rides_to_gpx
from support.built import run
from support.journals import NOON, Second, metres_apart, put, record_ride, wander
from support.needs import program

FIRST = list(wander(600, noise_m=2))
SECOND = [*wander(100, time_s=NOON + 7200), *wander(50, time_s=NOON + 9000)]


@pytest.fixture
def journal(tmp_path):
    flash = Flash()
    opened = flash.open_journal()
    record_ride(opened, FIRST)
    put(opened, 0, b"settings")
    record_ride(opened, SECOND, end=False)
    (tmp_path / "journal").write_bytes(flash.content)
    return tmp_path / "journal"


def test_it_lists_them(journal, capsys):
    status, output, errors = run(capsys, "rides", journal)
    first, second = output.splitlines()
    assert (status, errors) == (0, "")
    kilometres = f"{FIRST[-1].distance_m / 1000:.2f}"
    assert first.split() == ["1", "2026-07-01", "12:00", "UTC", kilometres, "km", "0:09:59"]
    assert second.endswith("0:30:49  unfinished")
    first, second = map(json.loads, run(capsys, "rides", journal, "--json")[1].splitlines())
    assert first == {
        "ride": 1,
        "start": "2026-07-01T12:00:00Z",
        "distance_m": round(FIRST[-1].distance_m, 1),
        "duration_s": 599,
        "moving_s": 0,
        "points": 600,
        "finished": True,
        "whole": True,
    }
    assert not second["finished"]


def test_other_programs_take_its_gpx(journal, tmp_path, capsys):
    gpx = tmp_path / "rides.gpx"
    assert run(capsys, "rides", journal, "--gpx", gpx)[0] == 0
    first, second = gpxpy.parse(gpx.read_text()).tracks
    assert [len(segment.points) for segment in second.segments] == [100, 50]
    for point, fix in zip(first.segments[0].points, FIRST, strict=True):
        assert point.time == datetime.fromtimestamp(fix.time_s, UTC)
        assert metres_apart(Second(0, point.latitude, point.longitude), fix) < 5
        assert point.elevation == pytest.approx(fix.height_m, abs=1)
    babel = [program("gpsbabel", "gpsbabel"), "-t", "-i", "gpx", "-f", gpx, "-o", "unicsv,utc=0"]
    table = subprocess.check_output([*babel, "-F", "-"], text=True).splitlines()
    assert len(table) == 751 and table[0].endswith("Altitude,Date,Time")
    assert table[1].endswith("2026/07/01,12:00:00")
    assert run(capsys, "rides", journal, "--gpx", gpx, "--ride", "2")[1].split()[0] == "2"
    assert len(list(read_track(str(gpx), Skipped()))) == 150


def test_it_finds_the_journal_in_a_boards_whole_flash(journal, tmp_path, capsys):
    whole = tmp_path / "flash.bin"
    whole.write_bytes(Random(1).randbytes((2 << 20) - (128 << 10)) + journal.read_bytes())
    assert run(capsys, "rides", whole) == run(capsys, "rides", journal)


def test_it_says_if_there_is_no_ride_or_no_date(tmp_path, capsys):
    flash, path = Flash(), tmp_path / "journal"
    path.write_bytes(flash.content)
    assert run(capsys, "rides", path) == (0, "", f"scopenav: {path}: the journal has no rides\n")
    record_ride(flash.open_journal(), wander(5, time_s=100))
    path.write_bytes(flash.content)
    status, output, errors = run(capsys, "rides", path, "--gpx", tmp_path / "r.gpx")
    assert status == 0 and "no date" in output and "times are in 1970" in errors


def test_bad_input_gets_one_message_and_changes_nothing(journal, tmp_path, capsys):
    before, cut = journal.read_bytes(), tmp_path / "cut"
    cut.write_bytes(before[:65536])
    cases = {
        "give either": (),
        "either a journal's file or --port": (journal, "--port", "loop://"),
        "no ride 3; its rides are 1 to 2": (journal, "--ride", "3", "--gpx", tmp_path / "r.gpx"),
        "no ride 0": (journal, "--ride", "0"),
        "is also an input": (journal, "--gpx", journal),
        "cannot read": (tmp_path / "missing",),
        "not a navigator's journal": (__file__,),
        "the journal in it had 131,072": (cut,),
    }
    for message, arguments in cases.items():
        status, output, errors = run(capsys, "rides", *arguments)
        assert (status, output, errors.count("\n")) == (2, "", 1) and message in errors
    assert journal.read_bytes() == before and sorted(tmp_path.iterdir()) == [cut, journal]


def test_records_of_rubbish_with_true_checksums_give_only_points_on_earth(monkeypatch, journal):
    draw, sound = Random(1), list(records(journal.read_bytes()))

    def damaged(record):
        content = bytearray(record.content[: draw.choice((512, 512, 512, 20, 5))])
        for at in draw.sample(range(len(content)), min(len(content), 2)):
            content[at] = draw.randrange(256)
        return record._replace(content=bytes(content))

    monkeypatch.setattr("scopenav.journal.rides.records", lambda _: map(damaged, sound * 40))
    rides = read_rides(b"")
    points = [point for ride in rides for point in ride.points]
    assert len(points) > 1000 and all(abs(p.lat) <= 90 and abs(p.lon) <= 180 for p in points)
    assert gpxpy.parse(rides_to_gpx(rides)).get_points_no() == len(points)
