"""NMEA and GPX as receivers and apps write them, and `scopenav follow`."""

import gzip
import os
import subprocess
import sys
import threading

import gpxpy.gpx
import pytest

from scopenav import DeviceError, InputError
from scopenav.inputs import tracks
from scopenav.inputs.tracks import Fix, Skipped, parse_nmea, read_track
from support.built import drawn_map, run, run_json
from support.drawn import Drawing
from support.drives import drive, nmea, sentence

PLACE = "4107.500,N,00836.0300,W"
HERE = 41.125, -8.6005
RMC = f"GPRMC,120000,A,{PLACE},12.0,84.5,010625,,"
GGA = f"GPGGA,120000,{PLACE},1,08,0.9,45.4,M,46.9,M,,"


def parse(*lines):
    skipped = Skipped()
    return list(parse_nmea([line.encode("latin-1") for line in lines], skipped)), skipped


@pytest.mark.parametrize(
    ("body", "fix"),
    [
        (RMC, Fix(HERE, 85, "12:00:00")),
        (f"GNRMC,235959.25,A,{PLACE},12,359.9,010625,,,D,V", Fix(HERE, 0, "23:59:59.250")),
        (f"BDRMC,120000,A,{PLACE},0.4,84.5,010625,,", Fix(HERE, None, "12:00:00")),
        (f"GLRMC,,A,{PLACE},,,,,", Fix(HERE)),
        (GGA, Fix(HERE, None, "12:00:00")),
        (f"GAGLL,{PLACE},120000,A,A", Fix(HERE, None, "12:00:00")),
        (f"GNGNS,120000,{PLACE},NA,08,0.9,45.4,46.9,,", Fix(HERE, None, "12:00:00")),
        ("GPGGA,,3351.123456789,S,17959.99999,E,2,08,,,,,,,", Fix((-33.852058, 180))),
        ("GPGGA,,107,N,836.03,E,1,08,,,,,,,", Fix((1.116667, 8.6005))),
    ],
)
def test_sentences_with_a_fix(body, fix):
    assert parse(sentence(body)) == ([fix], Skipped())


@pytest.mark.parametrize(
    ("line", "skipped"),
    [
        (sentence("GPRMC,,V,,,,,,,,,,N"), Skipped(without_fix=1)),
        (sentence(RMC.replace(",A,", ",V,")), Skipped(without_fix=1)),
        (sentence(GGA.replace(",1,08", ",0,08")), Skipped(without_fix=1)),
        (sentence(f"GNGNS,120000,{PLACE},NNN,00,,,,,"), Skipped(without_fix=1)),
        (sentence("GPGSV,3,1,11,03,03,111,00,04,15,270,00,06,01,010,00,13,06,292,00"), Skipped()),
        (sentence(RMC.replace("GPRMC", "PGRMC")), Skipped()),
        (sentence(RMC).replace("4107", "4108"), Skipped(damaged=1)),
        (sentence(RMC)[:-3], Skipped(damaged=1)),
        (sentence(RMC)[:30], Skipped(damaged=1)),
        (sentence(RMC.replace("4107", "4160")), Skipped(damaged=1)),
        (sentence(RMC.replace("4107", "9107")), Skipped(damaged=1)),
        (sentence(RMC.replace("4107.5", "41.07.")), Skipped(damaged=1)),
        (sentence(RMC.replace(",W,", ",N,")), Skipped(damaged=1)),
        ("$GP\xffRMC\x00", Skipped(damaged=1)),
        ("$", Skipped()),
    ],
)
def test_sentences_without_one(line, skipped):
    assert parse(line) == ([], skipped)


def test_checksums_may_be_missing_only_from_a_source_that_sends_none():
    later = RMC.replace("120000", "120001")
    assert len(parse(f"${RMC}\n", f"${later}\n")[0]) == 2
    assert parse(sentence(RMC), f"${later}\n")[1].damaged == 1


def test_each_moment_gives_one_fix_with_the_course_where_there_is_one():
    def epochs(seconds, *bodies):
        return [sentence(b.replace("120000", f"1200{s:02}")) for s in seconds for b in bodies]

    assert [fix.heading for fix in parse(*epochs(range(3), GGA, RMC))[0]] == [85, 85, 85]
    assert [fix.heading for fix in parse(*epochs(range(3), RMC, GGA))[0]] == [85, 85, 85]
    fixes, _ = parse(*epochs([0], RMC), *epochs(range(1, 20), GGA))
    assert [fix.time for fix in fixes] == [f"12:00:{second:02}" for second in range(20)]


def test_sentences_are_found_among_other_bytes():
    logged = f"NMEA,{sentence(RMC).strip()},1748779200000\n"
    assert len(parse("\xb5b\x01\x02" + logged)[0]) == 1


def gpx(*segments, tag="trkpt"):
    inside = "</trkseg><trkseg>".join(
        "".join(f'<{tag} lat="{lat}" lon="{lon}">{more}</{tag}>\n' for lat, lon, more in points)
        for points in segments
    )
    return (
        f'<?xml version="1.0"?>\n<gpx><trk><name>Sé</name><trkseg>\n{inside}</trkseg></trk></gpx>'
    )


def read(tmp_path, content):
    path = tmp_path / "track"
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return list(read_track(str(path), Skipped()))


@pytest.mark.parametrize("version", ["1.0", "1.1"])
def test_gpx_from_another_library(tmp_path, version):
    document = gpxpy.gpx.GPX()
    document.waypoints.append(gpxpy.gpx.GPXWaypoint(9, 9))
    document.routes.append(gpxpy.gpx.GPXRoute())
    document.routes[0].points.append(gpxpy.gpx.GPXRoutePoint(8, 8))
    assert read(tmp_path, document.to_xml(version)) == [Fix((8, 8))]
    for lat in 1, 2:
        document.tracks.append(gpxpy.gpx.GPXTrack())
        for lon in 3, 4:
            point = gpxpy.gpx.GPXTrackPoint(lat, lon)
            document.tracks[-1].segments.append(gpxpy.gpx.GPXTrackSegment([point]))
    fixes = read(tmp_path, document.to_xml(version))
    assert [fix.position for fix in fixes] == [(1, 3), (1, 4), (2, 3), (2, 4)]


def test_gpx_courses_times_and_missing_fixes(tmp_path):
    points = [
        (1, 2, "<time>2025-06-01T14:00:00+02:00</time><course>80</course><speed>9</speed>"),
        (1, 3, "<extensions><x:speed>9</x:speed><x:bearing>70.5</x:bearing></extensions>"),
        ("1,5", " 4 ", "<course>0</course><speed>0</speed><time>noon</time>"),
        (1, 5, "<fix>none</fix>"),
        (0, 0, ""),
    ]
    assert read(tmp_path, gpx(points)) == [
        Fix((1, 2), 80, "12:00:00"),
        Fix((1, 3), 70.5),
        Fix((1.5, 4)),
    ]


@pytest.mark.parametrize("text", [gpx([(*HERE, "")]), "# log\n" + sentence(GGA)])
def test_files_however_they_were_saved(tmp_path, text):
    saved = [text.encode(encoding) for encoding in ("utf-8-sig", "utf-16", "cp1252")]
    saved += [gzip.compress(text.encode()), "\n" + text, text.replace("\n", "\r")]
    for content in [*saved, text.removesuffix("</trkseg></trk></gpx>")]:
        assert [fix.position for fix in read(tmp_path, content)] == [HERE]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "is empty"),
        ("lat,lon\n1,2\n", "is neither GPX nor NMEA"),
        ("<osm></osm>", "is neither GPX nor NMEA"),
        (gpx(), "has no position fixes"),
        (sentence("GPRMC,,V,,,,,,,,,,N"), "has no position fixes, only 1 record without a fix"),
        (gpx([(1, 2, ""), (91, 2, "")]), "line 4: lat='91' is not from -90 to 90"),
        (gpx([(1, "nan", "")]), "line 3: lon='nan'"),
        (gpx([(1, 2, "<a>")]), "line 3: is not valid GPX: mismatched tag"),
        ('<!DOCTYPE gpx [<!ENTITY a "b">]><gpx/>', "declares an XML entity"),
    ],
)
def test_bad_tracks_get_one_message(tmp_path, content, message):
    with pytest.raises(InputError, match=f"track.*{message}"):
        read(tmp_path, content)


def test_a_silent_receiver_is_reported(monkeypatch):
    monkeypatch.setattr(tracks, "SILENCE_S", 0.05)
    with pytest.raises(DeviceError, match="no NMEA sentence came"):
        list(read_track("loop://", Skipped()))


TOWN = Drawing(
    """
    a-----b-----c
          |     |
          |     |
          d--1--e
    """,
    {"abc": "name=North", "bd": "name=High\u202e", "de": "name=South", "ce": "name=East"},
)
TARGET = "--to", "{},{}".format(*TOWN.at("1"))


def log_of(marks):
    return "".join(nmea(drive([TOWN.at(mark) for mark in marks])))


@pytest.fixture(scope="module")
def image(tmp_path_factory):
    folder = tmp_path_factory.mktemp("town")
    drawn_map(TOWN, folder)
    return folder / "drawn.snav"


def follow(capsys, image, tmp_path, content, runner=run):
    (tmp_path / "log").write_text(content, encoding="utf-8")
    return runner(capsys, "follow", image, *TARGET, "--track", tmp_path / "log", "--ram", "32K")


def test_follow_tells_the_news(capsys, image, tmp_path):
    status, output, errors = follow(capsys, image, tmp_path, "$GPGGA,1*00\n" + log_of("abce1"))
    assert status == 0 and errors.endswith("log: skipped 1 record damaged\n")
    assert [line[14:].split(",")[-1].split(":")[0] for line in output.splitlines()[:-1]] == [
        "Route",
        " turn right onto High\\u202e",
        "Rerouted",
        " arrive at your destination on South",
    ]
    assert output.endswith("and 1 reroute.\n")


def test_follow_gives_json_for_each_fix_of_either_format(capsys, image, tmp_path):
    track = gpx([(*moment.position, "") for moment in drive([TOWN.at(mark) for mark in "abd1"])])
    for content in track, log_of("abd1"):
        status, rows = follow(capsys, image, tmp_path, content, run_json)
        assert status == 0 and [row["fix"] for row in rows] == list(range(1, len(rows) + 1))
        assert (rows[0]["next"]["type"], rows[-1]["state"]) == ("right", "arrived")
        assert rows[0]["distance_to_next_m"] == pytest.approx(300, abs=3)


def test_follow_says_what_is_left_and_fails_only_without_a_route(capsys, image, tmp_path):
    lost = sentence(RMC.replace("120000", "090000"))
    status, output, errors = follow(capsys, image, tmp_path, lost + log_of("ab"))
    assert status == 0 and "The track ended" in output and "fix 1: " in errors
    status, rows = follow(capsys, image, tmp_path, lost, run_json)
    assert (status, rows[0]["status"]) == (1, "no_road_nearby")


def test_follow_reads_a_pipe(image):
    command = [sys.executable, "-m", "scopenav", "follow", image, *TARGET, "--track", "-"]
    done = subprocess.run(command, input=log_of("abd1"), capture_output=True, text=True, check=True)
    assert "Arrived" in done.stdout


def test_follow_reads_a_serial_port(capsys, image):
    receiver, port = os.openpty()
    done = threading.Event()

    def send():
        # Opening a port drops what it holds, so the receiver repeats its drive.
        while not done.wait(0.05):
            os.write(receiver, "".join(nmea(drive([TOWN.at("d"), TOWN.at("1")]))).encode())

    sender = threading.Thread(target=send)
    sender.start()
    status, output, _ = run(capsys, "follow", image, *TARGET, "--track", os.ttyname(port))
    done.set()
    sender.join()
    os.close(receiver), os.close(port)
    assert status == 0 and "Arrived" in output
