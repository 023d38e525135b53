"""The commands, as a user types them."""

import contextlib
import csv
import os
import pty
import subprocess
import sys

import geojson
import gpxpy
import pytest

import scopenav
from scopenav.builder.demo_map import START, TARGET
from support.built import run, run_json
from support.drawn import Drawing

ENDS = ["--from", "{},{}".format(*START), "--to", "{},{}".format(*TARGET)]


@pytest.fixture
def town(tmp_path):
    drawing = Drawing(
        "a---b---c\n\n    d", {"abc": "name=High Street", "bd": ""}, origin=(-33, -70)
    )
    drawing.write(tmp_path / "town.osm")
    return tmp_path / "town.osm"


def one_message(errors):
    assert errors.startswith("scopenav: ") and errors.count("\n") == 1, errors
    return errors


def test_demo_builds_routes_and_suggests(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    status, output, _ = run(capsys, "demo")
    suggestion = next(line for line in output.splitlines() if "scopenav route" in line)
    assert status == 0
    assert run(capsys, *suggestion.split()[1:])[0] == 0


def test_route_json(capsys, demo):
    status, [route] = run_json(capsys, "route", demo, *ENDS, "--ram", "32K")
    assert (status, route["status"], route["exact"]) == (0, "ok", True)
    assert route == scopenav.open(demo, ram=32768).route(START, TARGET).to_json()
    assert 0 < route["stats"]["peak_ram"] <= 32768
    assert route["stats"]["bytes_read"] == 256 * route["stats"]["page_reads"]


def test_gpx_and_geojson_are_read_by_other_libraries(capsys, demo, tmp_path):
    files = ["--gpx", tmp_path / "r.gpx", "--geojson", tmp_path / "r.json"]
    assert run(capsys, "route", demo, *ENDS, *files)[0] == 0
    route = scopenav.open(demo).route(START, TARGET)
    gpx = gpxpy.parse((tmp_path / "r.gpx").read_text("utf-8"))
    assert [(p.latitude, p.longitude) for p in gpx.walk(only_points=True)] == route.points
    assert gpx.length_2d() == pytest.approx(route.distance_m, rel=0.005)
    assert [w.name for w in gpx.waypoints] == [step.text for step in route.instructions]
    collection = geojson.loads((tmp_path / "r.json").read_text("utf-8"))
    assert collection.is_valid
    assert [(lat, lon) for lon, lat in collection[0].geometry.coordinates] == route.points


def test_geojson_is_cut_at_longitude_180(capsys, tmp_path):
    road = Drawing("a--------b", {"ab": ""}, origin=(-17, 179.998))
    road.write(tmp_path / "map.osm")
    run(capsys, "build", tmp_path / "map.osm", "-o", tmp_path / "map.snav")
    ends = ["--from", "{},{}".format(*road.at("a")), "--to", "{},{}".format(*road.at("b"))]
    run(capsys, "route", tmp_path / "map.snav", *ends, "--geojson", tmp_path / "r.json")
    west, east = geojson.loads((tmp_path / "r.json").read_text())[0].geometry.coordinates
    assert (west[-1][0], east[0][0]) == (180, -180)


def test_a_via_point_joins_two_legs(capsys, demo):
    via, region = (45.022, -29.9809), scopenav.open(demo)
    _, [route] = run_json(capsys, "route", demo, *ENDS, "--via", "45.022,-29.9809")
    assert route["cost"] == region.route(START, via).cost + region.route(via, TARGET).cost
    assert [step["type"] for step in route["instructions"]].count("via") == 1


def test_a_failing_pair_does_not_stop_the_rest(capsys, demo, tmp_path):
    good = ",".join(map(str, START + TARGET))
    (tmp_path / "p.csv").write_text(f"from_lat,from_lon,to_lat,to_lon\n{good}\n1,1,2,2\n{good}\n")
    status, routes = run_json(capsys, "route", demo, "--pairs", tmp_path / "p.csv")
    assert status == 1
    assert [route["status"] for route in routes] == ["ok", "no_road_nearby", "ok"]


@pytest.mark.parametrize("ram", ["0", "1K", "4K"])
def test_too_little_ram_is_a_status(capsys, demo, ram):
    status, [route] = run_json(capsys, "route", demo, *ENDS, "--ram", ram)
    assert (status, route["status"], route["cost"]) == (1, "out_of_memory", None)


@pytest.mark.parametrize(
    ("target", "message"),
    [("10,10", "no road within 2,000 m of 10.0"), ("-29.9,45.0075", "look swapped")],
)
def test_a_position_far_from_any_road(capsys, demo, tmp_path, target, message):
    arguments = *ENDS[:3], target, "--gpx", tmp_path / "r.gpx"
    status, _, errors = run(capsys, "route", demo, *arguments)
    assert status == 1 and message in one_message(errors)
    assert not (tmp_path / "r.gpx").exists()


@pytest.mark.parametrize("command", ["route", "info", "export", "verify", "measure"])
@pytest.mark.parametrize(
    ("keep", "message"),
    [
        (None, "No such file"),
        (0, "is empty"),
        (20, "truncated"),
        (5000, "truncated"),
        (-1, "not a scope"),
    ],
)
def test_a_file_that_is_no_whole_image(capsys, demo, tmp_path, command, keep, message):
    path = tmp_path / "bad.snav"
    if keep is not None:
        path.write_bytes(demo.read_bytes()[:keep] if keep >= 0 else b"<html>Not found</html>")
    rest = {"route": ENDS, "export": ["--csv", tmp_path / "out.csv"]}.get(command, [])
    status, output, errors = run(capsys, command, path, *rest)
    assert status == (1 if command == "verify" and message == "truncated" else 2)
    assert not output and str(path) in one_message(errors) and message in errors


def test_verify_names_the_damaged_page(capsys, demo, tmp_path):
    assert run(capsys, "verify", demo)[0] == 0
    content = bytearray(demo.read_bytes())
    content[40 * 256 + 9] ^= 4
    (tmp_path / "bad.snav").write_bytes(content)
    status, _, errors = run(capsys, "verify", tmp_path / "bad.snav")
    assert status == 1 and "page 40 (byte 10,240, in graph)" in one_message(errors)


def test_an_export_builds_into_the_same_graph(capsys, demo, tmp_path):
    _, [info] = run_json(capsys, "info", demo)
    assert info["bytes"] == demo.stat().st_size == sum(info["sections"].values())
    scope = ",".join(f"{nu}:{kappa}" for nu, kappa in info["scope"])
    first, image, second = tmp_path / "1.csv", tmp_path / "again.snav", tmp_path / "2.csv"
    run(capsys, "export", demo, "--csv", first)
    run(capsys, "build", first, "-o", image, "--scope", scope, "--keep-levels", "--cell-size", 90)
    run(capsys, "export", image, "--csv", second)
    rows = list(csv.DictReader(first.read_text().splitlines()))
    assert len(rows) == info["edges"]
    assert sorted(first.read_text().splitlines()) == sorted(second.read_text().splitlines())
    ends = "--from-vertex", rows[0]["from"], "--to-vertex", rows[-1]["to"]
    [(_, [a]), (_, [b])] = (run_json(capsys, "route", path, *ends) for path in (demo, image))
    assert a["cost"] == b["cost"] > 0
    assert (a["vertices"][0], a["vertices"][-1]) == (int(ends[1]), int(ends[3]))


def test_an_image_with_s_reach_says_so(capsys, town, tmp_path):
    image = tmp_path / "town.snav"
    run(capsys, "build", town, "-o", image, "--s-reach")
    ends = "--from-vertex", 0, "--to-vertex", 1
    assert run_json(capsys, "info", image)[1][0]["s_reach"]
    assert run_json(capsys, "route", image, *ends)[1][0]["exact"] is False
    assert "not guaranteed exact" in run(capsys, "route", image, *ends)[1]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--page-size", "300"], "page size must be one of"),
        (["--page-size", "big"], "not a size"),
        (["--cell-size", "0"], "at least 1"),
        (["--jobs", "-2"], "not a whole number"),
        (["--scope", "5"], "not a scope"),
        (["--scope", "9:1,2:1"], "must not fall"),
        (["--scope", "0:1,99999999999:1"], "must be from 0 to"),
        (["-o", "no/such/folder.snav"], "does not exist"),
        (["-o", "town.osm"], "is also an input"),
    ],
)
def test_bad_build_options(capsys, town, monkeypatch, arguments, message):
    monkeypatch.chdir(town.parent)
    status, _, errors = run(capsys, "build", town, "-o", "town.snav", *arguments)
    assert status == 2 and message in one_message(errors)
    assert list(town.parent.iterdir()) == [town]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (ENDS[:2], "give --from and --to"),
        ([*ENDS, "--ram", "lots"], "not a size"),
        ([*ENDS, "--ram", "9000G"], "cannot give the core"),
        ([*ENDS, "--pairs", "p.csv"], "one or the other"),
        (["--from-vertex", 0, "--to-vertex", 10**9], "no vertex 1000000000"),
    ],
)
def test_bad_route_options(capsys, demo, arguments, message):
    status, _, errors = run(capsys, "route", demo, *arguments)
    assert status == 2 and message in one_message(errors)


@pytest.mark.parametrize(
    "command",
    [
        "route IMAGE --gpx x --geojson ./x",
        "route IMAGE --geojson x --html link",
        "demo -o x.gif --animation x.gif",
    ],
)
def test_two_outputs_may_not_share_a_file(capsys, demo, tmp_path, monkeypatch, command):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "link").symlink_to("x")
    words = [demo if word == "IMAGE" else word for word in command.split()]
    status, _, errors = run(capsys, *words, *ENDS * (demo in words))
    assert status == 2 and "each need a file of their own" in one_message(errors)
    assert [path.name for path in tmp_path.iterdir()] == ["link"]


def test_two_outputs_may_share_a_device(capsys, demo):
    assert run(capsys, "route", demo, *ENDS, "--gpx", os.devnull, "--geojson", os.devnull)[0] == 0


def test_a_build_shows_progress_only_on_a_terminal(town, tmp_path):
    command = [sys.executable, "-m", "scopenav", "build", town, "-o", tmp_path / "town.snav"]
    piped = subprocess.run(command, capture_output=True, text=True, check=True)
    assert not piped.stderr and "Kept:" in piped.stdout
    screen, terminal = pty.openpty()
    shown = b""
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=terminal) as build:
        os.close(terminal)
        with contextlib.suppress(OSError):  # how Linux says that the other end is closed
            while text := os.read(screen, 2**16):
                shown += text
    os.close(screen)
    assert build.returncode == 0
    for label in b"Cutting cells", b"Ways of", b"Levels", b"Vertex cuts", b"Hierarchy", b"Sections":
        assert label in shown


def test_files_are_written_even_if_nobody_reads_the_output(demo, tmp_path):
    reader, writer = os.pipe()
    os.close(reader)
    command = [sys.executable, "-um", "scopenav", "route", demo, *ENDS, "--gpx", tmp_path / "r.gpx"]
    done = subprocess.run(command, stdout=writer, stderr=subprocess.PIPE, check=True)
    os.close(writer)
    assert not done.stderr and (tmp_path / "r.gpx").exists()
