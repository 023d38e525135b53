"""Planned and recorded tracks: GPX with Garmin's extensions, TCX and FIT."""

import gzip
import random
import sys

import pytest

from scopenav import InputError
from scopenav.inputs import track_elements, track_fit, track_geojson, tracks
from scopenav.inputs.tracks import Skipped, read_track_file
from support.drives import drive, nmea
from support.track_files import (
    WRITERS,
    fit_activity,
    fit_course,
    garmin_route,
    geojson,
    kml_line,
    kmz,
    tcx_course,
)

LINE = [(round(-33.9 + n / 1e4, 6), round(-70.6 - n * n / 1e6, 6)) for n in range(40)]


@pytest.fixture
def read(tmp_path):
    def read(content, skipped=None):
        (tmp_path / "track").write_bytes(content)
        file = read_track_file(tmp_path / "track", skipped or Skipped())
        fixes = [fix for track in file.tracks for fix in track.fixes]
        return [(round(fix.position[0], 6), round(fix.position[1], 6)) for fix in fixes]

    return read


@pytest.mark.parametrize("write", WRITERS)
def test_each_format_gives_its_line_and_nothing_else(read, write):
    assert read(write(LINE)) == read(gzip.compress(write(LINE))) == LINE


@pytest.mark.parametrize("write", [tcx_course, fit_activity])
def test_times_are_of_the_day(tmp_path, write):
    (tmp_path / "track").write_bytes(write(LINE))
    assert read_track_file(tmp_path / "track", Skipped()).tracks[0].fixes[12].time == "10:00:12"


@pytest.mark.parametrize("write", WRITERS)
def test_a_file_that_was_cut_off_gives_its_beginning_and_says_so(read, write):
    content = write(LINE)
    longest = 0
    for size in range(1, len(content), len(content) // 60):
        skipped = Skipped()
        try:
            line = read(content[:size], skipped)
        except InputError as error:
            assert "track" in str(error) and not longest
            continue
        assert skipped.is_cut_off
        # Before its track, a planner's file has the points that were clicked.
        assert line == LINE[: len(line)] or line == [LINE[0], LINE[-1]]
        longest = max(longest, len(line))
    assert longest >= len(LINE) - 3


@pytest.mark.parametrize("write", [garmin_route, tcx_course, fit_course, kml_line, kmz, geojson])
def test_damage_anywhere_gives_a_line_or_a_message(read, write):
    content, chance = write(LINE), random.Random(1)
    refused = 0
    for _ in range(150):
        damaged = bytearray(content)
        for _ in range(chance.randint(1, 3)):
            damaged[chance.randrange(len(damaged))] ^= chance.randrange(1, 256)
        skipped = Skipped()
        try:
            line = read(bytes(damaged), skipped)
        except InputError:
            refused += 1
            continue
        assert all(abs(lat) <= 90 and abs(lon) <= 180 for lat, lon in line)
        assert write is not fit_course or line == LINE or skipped.is_cut_off
    assert refused > 75


def test_fit_files_may_be_chained_and_padded(read):
    assert read(fit_activity(LINE[:20]) + fit_activity(LINE[20:]) + bytes(300)) == LINE


def test_points_without_a_position_are_counted(read):
    skipped = Skipped()
    assert read(fit_activity([*LINE[:2], (0, 0), (120, 10)]), skipped) == LINE[:2]
    assert skipped == Skipped(without_fix=2, damaged=1)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (fit_activity([]), "has no position fixes, only 1 record without a fix"),
        (fit_course(LINE)[:-1] + b"?", r"is damaged FIT \(its checksum is wrong\)"),
        (tcx_course([(1, 2), (91, 2)]), "line 3: LatitudeDegrees='91' is not from -90 to 90"),
        (tcx_course([(1, 2), (1, "east")]), "line 3: LongitudeDegrees='east' is not from"),
        (tcx_course(LINE).replace(b"</Track>", b"</Trek>"), "line 42: is not valid TCX"),
        (garmin_route(LINE).replace(b"rpt lat", b"rpt lot"), "line 3: a point has no lat"),
        (b'{"points": []}', "is JSON, but not GeoJSON"),
        (b"<osm></osm>", "nor KML or GeoJSON, but XML with 'osm'"),
    ],
    ids=range(8),
)
def test_a_wrong_file_gets_its_cause(read, content, message):
    with pytest.raises(InputError, match=message):
        read(content)


@pytest.mark.parametrize("write", WRITERS)
def test_the_limit_on_points_is_exact(read, monkeypatch, write):
    for module in track_elements, track_fit, track_geojson:
        monkeypatch.setattr(module, "MAX_POINTS", len(LINE) - 1)
    assert len(read(write(LINE[1:]))) == len(LINE) - 1
    with pytest.raises(InputError, match="has more than 39 points"):
        read(write(LINE))


def test_the_other_limits(read, monkeypatch):
    with pytest.raises(InputError, match="is over 64 MiB, which is too large for FIT"):
        read(gzip.compress(fit_course(LINE) + bytes(64 << 20), 1))
    monkeypatch.setattr(tracks, "MAX_POINTS", 10)
    with pytest.raises(InputError, match="has more than 10 points"):
        read("".join(nmea(drive(LINE))).encode())
    with pytest.raises(InputError, match="is a port or a URL"):
        read_track_file("loop://", Skipped())


def test_fit_names_its_extra(read, monkeypatch):
    monkeypatch.setitem(sys.modules, "fitdecode", None)
    with pytest.raises(InputError, match=r"pip install 'scopenav\[fit\]'"):
        read(fit_course(LINE))
