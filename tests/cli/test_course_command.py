"""scopenav course, and follow --course."""

import gzip
import re

import gpxpy
import pytest

from scopenav.routing.courses.reading import CourseReader
from support.built import drawn_map, run, run_json
from support.drawn import Drawing
from support.drives import moved, nmea
from support.track_files import WRITERS, gpx, gpx_activity, gpx_plan
from support.valley import PICTURE, VALLEY, WAYS, moments_along, track_along

HOSTILE = "<script>Mill & Road"


@pytest.fixture(scope="module")
def image(tmp_path_factory):
    folder = tmp_path_factory.mktemp("valley")
    drawn_map(Drawing(PICTURE, WAYS | {"bfjn": {"name": HOSTILE}}), folder, profile="bike")
    return folder / "drawn.snav"


@pytest.fixture(autouse=True)
def here(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_every_format_gives_the_same_line(image, tmp_path, capsys):
    courses = set()
    for write in WRITERS:
        line = [(round(lat, 6), round(lon, 6)) for lat, lon in track_along("abfgh", speed=10)]
        (tmp_path / "tour.xyz.gz").write_bytes(gzip.compress(write(line)))
        status, (row,) = run_json(capsys, "course", image, "tour.xyz.gz")
        assert (status, row["matched_share"], len(row["instructions"])) == (0, 1, 4)
        assert row["distance_m"] == pytest.approx(1800, abs=3)
        content = (tmp_path / "tour.course").read_bytes()
        assert len(content) == row["bytes"]
        courses.add(tuple(CourseReader(content).pieces()))
    assert len(courses) == 1


def test_its_words_and_its_other_files(image, tmp_path, capsys):
    (tmp_path / "t.gpx").write_bytes(gpx_plan(track_along("bfjkl4mh"))[:-30])
    options = "-o", "x.course", "--gpx", "x.gpx", "--html", "x.html"
    status, output, errors = run(capsys, "course", image, "t.gpx", *options)
    assert status == 0 and "% on the map's roads" in output and "Wrote x.course" in output
    assert re.search(r"no road under 5\d\d m from 47.9937\d+,11.01\d+, 1.4 km in; kept", errors)
    assert "t.gpx: the file is cut off" in errors
    document = gpxpy.parse((tmp_path / "x.gpx").read_text("utf-8"))
    assert document.waypoints[0].name == f"Head south on {HOSTILE}"
    assert document.length_2d() == pytest.approx(2365, rel=0.01)
    page = (tmp_path / "x.html").read_text("utf-8")
    assert "A course of 2.4 km" in page and "No road under" in page
    assert HOSTILE not in page and "Scanned 0" not in page


def test_following_it(image, tmp_path, capsys):
    (tmp_path / "t.gpx").write_bytes(gpx_activity(track_along("abcdhgfea", 4)))
    (tmp_path / "ride").write_text("".join(nmea(moments_along("abfghgfea", 3))))
    assert run(capsys, "course", image, "t.gpx")[0] == 0
    status, rows = run_json(capsys, "follow", image, "--course", "t.course", "--track", "ride")
    assert (status, rows[0]["state"], rows[-1]["state"]) == (0, "on_route", "arrived")
    assert any(row["rerouted"] for row in rows) and len(rows) > 700
    output = run(capsys, "follow", image, "--course", "t.course", "--track", "ride")[1]
    assert "Course: 3.6 km" in output and "Back to the course: " in output


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("course IMAGE missing.gpx", "missing.gpx: cannot read"),
        ("course IMAGE IMAGE", "is neither GPX nor NMEA"),
        ("course t.gpx IMAGE", "t.gpx: is not a scopenav image"),
        ("course IMAGE t.gpx -o t.gpx", "is also an input"),
        ("course IMAGE t.gpx -o x --gpx ./x", "each need a file of their own"),
        ("course IMAGE t.gpx --html no/page", "the folder no does not exist"),
        ("follow IMAGE --track t.gpx", "--to --course is required"),
        ("follow IMAGE --track t.gpx --course t.gpx", "t.gpx: is not a course; make one"),
        ("follow IMAGE --track t.gpx --course x --via 48,11", "--from and --via go with --to"),
    ],
)
def test_a_mistake_gets_one_message_and_writes_nothing(image, tmp_path, capsys, arguments, message):
    (tmp_path / "t.gpx").write_bytes(gpx_plan(track_along("abc")))
    status, _, errors = run(capsys, *(image if w == "IMAGE" else w for w in arguments.split()))
    assert (status, errors.count("\n")) == (2, 1) and message in errors
    assert [path.name for path in tmp_path.iterdir()] == ["t.gpx"]


def test_a_track_from_elsewhere_has_a_status(image, tmp_path, capsys):
    (tmp_path / "t.gpx").write_bytes(gpx_plan([(1, 2), (1.1, 2)]))
    status, (row,) = run_json(capsys, "course", image, "t.gpx")
    assert (status, row["status"], row["matched_share"]) == (1, "no_road_nearby", None)


def test_waypoints_are_listed_written_and_announced(image, tmp_path, capsys):
    marks = [(VALLEY.at("c"), "B&B \x9b"), (moved(VALLEY.at("a"), 3000, 0), "Hotel")]
    (tmp_path / "t.gpx").write_bytes(gpx(track_along("abcdh"), waypoints=marks))
    _, output, errors = run(capsys, "course", image, "t.gpx", "--gpx", "x.gpx")
    assert re.search(r"North Street\n +Waypoint at 1.0 km: B&B \\x9b\n.*Arrive", output)
    assert "left out the waypoints that lie over 1 km away: Hotel" in errors
    (row,) = run_json(capsys, "course", image, "x.gpx")[1]
    assert [each["name"] for each in row["waypoints"]] == ["B&B \x9b"]
    output = run(capsys, "follow", image, "--course", "t.course", "--track", "t.gpx")[1]
    assert len(re.findall(r"In (19\d|200) m, waypoint: B&B \\x9b", output)) == 1


def test_a_variant_is_named_and_can_be_picked_and_reversed(image, tmp_path, capsys):
    (tmp_path / "t.gpx").write_bytes(gpx(track_along("abcd"), track_along("bfg")))
    errors = run(capsys, "course", image, "t.gpx")[2]
    assert (
        "joined its 2 tracks; --track-number picks one: 1 Way A (1.5 km), 2 Way B (800 m)" in errors
    )
    status, output, errors = run(capsys, "course", image, "t.gpx", "--track-number", 2, "--reverse")
    assert (status, errors) == (0, "") and "Head west on Middle Street" in output
    (tmp_path / "ride").write_bytes(gpx(track_along("bfg")))
    output = run(capsys, "follow", image, "--course", "t.course", "--reverse", "--track", "ride")[1]
    assert "turn left onto Middle Street" in output and "Arrived after" in output


@pytest.mark.parametrize("count", [1, 30])
@pytest.mark.parametrize("is_swapped", [False, True])
def test_following_far_from_the_course_fails(image, tmp_path, capsys, is_swapped, count):
    (tmp_path / "t.gpx").write_bytes(gpx(track_along("abc")))
    far = [(lon, lat) if is_swapped else (lat - 50, lon) for lat, lon in track_along("abc")]
    (tmp_path / "far").write_bytes(gpx(far[:count]))
    run(capsys, "course", image, "t.gpx")
    status, _, errors = run(capsys, "follow", image, "--course", "t.course", "--track", "far")
    assert (status, errors.count("\n")) == (1, 1) and re.search(
        r"t.course: is 5,\d+ km from", errors
    )
    assert ("look swapped" in errors) == is_swapped


def test_a_receivers_first_wild_fixes_are_no_failure(image, tmp_path, capsys):
    (tmp_path / "t.gpx").write_bytes(gpx([(1, 2)] * 3 + track_along("abc")))
    run(capsys, "course", image, "t.gpx")
    assert run(capsys, "follow", image, "--course", "t.course", "--track", "t.gpx")[::2] == (0, "")
