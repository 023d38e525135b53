"""Heights and hills, on drawn maps over made-up ground."""

import json
import math
import struct
from itertools import pairwise

import gpxpy
import numpy as np
import pytest

import scopenav
from scopenav.checks.verify import verify
from scopenav.image.container import Container, assemble
from scopenav.image.file import Image
from support.built import run, run_json
from support.drawn import Drawing
from support.terrain import write_geotiff, write_ground

# 2 km from a to d, and 2.8 km by e and f.
PICTURE = """
    a---1b----2----c---3d
    |                   |
    e-------------------f
"""
STRAIGHT = {"ad": "highway=cycleway"}
BOTH = STRAIGHT | {"aefd": "highway=cycleway"}


def slope(grade):
    return lambda east, south: 300 + grade * east


def hill(height):
    """Between b and c, on the northern road only."""
    return lambda east, south: (
        300 + height * np.maximum(1 - abs(east - 1000) / 500, 0) * (south < 100)
    )


def built(folder, ground, ways=STRAIGHT, picture=PICTURE, drawn=None, **options):
    drawing = Drawing(picture, ways, column_m=100, **drawn or {})
    options = {"profile": "bike", "jobs": 1} | options
    if ground:
        options["elevation"] = write_ground(folder / "ground.tif", drawing, ground)
    scopenav.build(drawing.write(folder / "map.osm"), folder / "map.snav", **options)
    return drawing, scopenav.open(folder / "map.snav")


def trip(drawn, marks="ad", **options):
    drawing, image = drawn
    start, *via, target = map(drawing.at, marks)
    return image.route(start, target, via=via, **options)


def tuned(folder, text):
    (folder / "mine.toml").write_text(f'base = "bike"\n[hills]\n{text}')
    return folder / "mine.toml"


def riding_pace(grade, power=100):
    """Seconds a metre for the `bike` profile's rider, by the roots of the cubic."""
    angle = math.atan(grade)
    roots = np.roots([0.36, 0, 90 * 9.81 * (0.008 * math.cos(angle) + math.sin(angle)), -power])
    return 1 / min(roots[np.isreal(roots)].real.max(), 35 / 3.6) / math.cos(angle)


@pytest.mark.parametrize("options", [{}, {"shapes": False}, {"metric": "distance"}])
@pytest.mark.parametrize("grade", [0.04, 0.08])
def test_a_rider_takes_the_time_of_the_model(tmp_path, grade, options):
    drawn = built(tmp_path, slope(grade), **options)
    for marks, way in ("13", grade), ("31", -grade):
        found = trip(drawn, marks)
        pace = max(0.2 + riding_pace(way) - riding_pace(0), 0.1)
        assert found.distance_m == pytest.approx(1500, rel=0.02)
        assert found.duration_s == pytest.approx(1500 * pace, rel=0.08)
        assert found.ascent_m - found.descent_m == pytest.approx(1500 * way, abs=7)
        assert min(found.ascent_m, found.descent_m) == 0


@pytest.mark.parametrize("grade", [0.05, 0.25])
def test_a_walker_takes_toblers_time(tmp_path, grade):
    drawn = built(tmp_path, slope(grade), profile="foot")
    for marks, way in ("ad", grade), ("da", -grade):
        speed = 6 * math.exp(-3.5 * abs(way + 0.05))
        assert trip(drawn, marks).duration_s == pytest.approx(2000 * 3.6 / speed, rel=0.03)


@pytest.mark.parametrize("profile", ["bike", "road-bike", "foot"])
@pytest.mark.parametrize(("height", "goes_round"), [(8, False), (150, True)])
def test_a_route_goes_round_a_hill_where_that_pays(tmp_path, profile, height, goes_round):
    drawn = built(tmp_path, hill(height), BOTH, profile=profile)
    for marks in "ad", "da":
        assert ("e" in drawn[0].spell(trip(drawn, marks).points)) == goes_round


def test_the_route_is_the_quickest_by_its_duration(tmp_path):
    """Both ways gain 140 m: one steeply, the other evenly but further."""

    def ground(east, south):
        return 300 + np.where(south < 100, np.clip(east - 1000, 0, 700) * 0.2, east * 0.07)

    def duration(ways, marks):
        return trip(built(tmp_path, ground, ways, profile="foot"), marks).duration_s

    for marks in "ad", "da":
        steep, even = (duration({way: BOTH[way]}, marks) for way in BOTH)
        assert abs(steep / even - 1) > 0.05
        assert duration(BOTH, marks) == pytest.approx(min(steep, even), rel=0.02)


def test_a_profile_tunes_the_model(tmp_path):
    strong = built(tmp_path, slope(0.08), profile=tuned(tmp_path, "power = 250"))
    pace = 0.2 + riding_pace(0.08, 250) - riding_pace(0, 250)
    assert trip(strong).duration_s == pytest.approx(2000 * pace, rel=0.05)
    for text, height, goes_round in ("penalty = 0", 100, False), ("penalty = 20", 20, True):
        drawn = built(tmp_path, hill(height), BOTH, profile=tuned(tmp_path, text))
        assert ("e" in drawn[0].spell(trip(drawn).points)) == goes_round
    level = built(tmp_path, slope(0.08), profile=tuned(tmp_path, 'model = "none"'))
    assert trip(level).duration_s == pytest.approx(400, rel=0.01)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("powr = 100", "hills.powr is not a setting; did you mean power"),
        ("power = 0", "hills.power must be a number from 20"),
        ("steepness = 3", "hills.steepness is not a setting"),
        ('model = "naismith"', "hills.model must be power, tobler or none"),
    ],
)
def test_a_wrong_model_is_refused(tmp_path, text, message):
    with pytest.raises(scopenav.InputError, match=message):
        built(tmp_path, None, profile=tuned(tmp_path, text))


@pytest.mark.parametrize("options", [{}, {"shapes": False}, {"profile": "car"}])
def test_a_summit_between_two_nodes_counts(tmp_path, options):
    drawn = built(tmp_path, hill(100), {"ad": ""}, **options)
    whole, up, by_way_of = trip(drawn), trip(drawn, "12"), trip(drawn, "a2d")
    for found in whole, by_way_of:
        assert 92 <= found.ascent_m <= 100
        assert found.descent_m == pytest.approx(found.ascent_m, abs=1)
        assert len(found.heights) == len(found.points) == len(found.distances)
        assert found.distances[-1] == pytest.approx(found.distance_m)
        assert sum(max(b - a, 0) for a, b in pairwise(found.heights)) == pytest.approx(
            found.ascent_m, abs=0.3
        )
    assert (up.heights[0], up.heights[-1]) == pytest.approx((300, 400), abs=10)
    assert trip(drawn, instructions=False).heights == whole.heights
    assert [step.type for step in whole.instructions] == ["depart", "arrive"]


@pytest.mark.parametrize(
    ("tags", "height"),
    [("tunnel=yes", 100), ("bridge=viaduct", -100), ("route=ferry, highway=-", -100)],
)
def test_tunnels_bridges_and_ferries_do_not_follow_the_ground(tmp_path, tags, height):
    ways = {"ab": "", "bc": tags, "cd": ""}
    found = trip(built(tmp_path, hill(height), ways))
    assert found.ascent_m + found.descent_m < 1
    assert found.duration_s == pytest.approx(trip(built(tmp_path, None, ways)).duration_s, rel=0.01)


def test_a_road_under_a_bridge_keeps_its_own_height(tmp_path):
    picture = """
        -    g
        ab---1---cd
        -    h
    """
    ways = {"ab": "", "bc": "bridge=yes", "cd": "", "agh": ""}
    drawn = built(tmp_path, lambda east, south: 300 - 80 * (abs(east - 500) < 200), ways, picture)
    drawing, image = drawn
    # On the image's grid, the crossing lies on both roads.
    crossing = tuple(round(degrees * 1e6 / 16) * 16 / 1e6 for degrees in drawing.at("1"))
    for mark, height in ("a", 300), ("g", 220):
        assert image.route(drawing.at(mark), crossing).heights[-1] == pytest.approx(height, abs=6)
        assert image.route(crossing, drawing.at(mark)).heights[0] == pytest.approx(height, abs=6)


def test_noise_on_flat_land_is_no_climb(tmp_path):
    noise = np.random.default_rng(1).normal(0, 2.5, 100)
    found = trip(built(tmp_path, lambda east, south: 300 + noise[(east // 45).astype(int)]))
    assert found.ascent_m < 2
    assert found.duration_s == pytest.approx(400, rel=0.02)


def test_roads_beyond_the_data_are_reported_and_level(tmp_path):
    drawing = Drawing(PICTURE, BOTH, column_m=100)
    box = 47.99, 10.99, 48.01, drawing.at("2")[1]
    ground = write_geotiff(tmp_path / "west.tif", lambda lat, lon: 700 + 0 * lat, box, 1e-3)
    source = drawing.write(tmp_path / "map.osm")
    report = scopenav.build(source, tmp_path / "map.snav", profile="foot", elevation=[ground])
    assert any("does not cover (100.0%, in N47E011, N48E011)" in line for line in report.repaired)
    assert set(trip((drawing, scopenav.open(tmp_path / "map.snav"))).heights) == {700}


def test_a_vertex_on_a_hill_is_no_way_round_a_ban(tmp_path):
    picture = """
        a----b---------c----d
             |         |
             e---------f
    """
    ways = dict.fromkeys(("ab", "bc", "cd", "be", "ef", "fc"), "")
    ban = {"restrictions": [("ab", "bc", "cd", "restriction=no_straight_on")]}
    drawn = built(tmp_path, hill(100), ways, picture, ban, profile="car")
    assert drawn[0].spell(trip(drawn).points) == "abefcd"
    assert drawn[0].spell(trip(drawn, "bd").points) == "bcd"
    assert trip(drawn, "bd").ascent_m > 92


def test_below_the_sea_and_across_longitude_180(tmp_path):
    found = trip(built(tmp_path, lambda *at: hill(100)(*at) - 700, drawn={"origin": (-17, 179.99)}))
    assert found.heights[0] == pytest.approx(-400, abs=3)
    assert found.ascent_m > 92
    assert found.distance_m == pytest.approx(2000, rel=0.01)


def test_a_graph_keeps_its_weights_and_gains_heights(tmp_path):
    (tmp_path / "a.gr").write_text("p sp 3 2\na 1 2 7\na 2 3 9\n")
    (tmp_path / "a.co").write_text(
        "p aux sp co 3\nv 1 9010000 47010000\nv 2 9020000 47010000\nv 3 9030000 47010000\n"
    )
    ground = write_geotiff(
        tmp_path / "a.tif", lambda lat, lon: 1000 * (lon - 9), (47, 9, 47.1, 9.1), 1e-3
    )
    scopenav.build([tmp_path / "a.gr", tmp_path / "a.co"], tmp_path / "a.snav", elevation=ground)
    found = scopenav.open(tmp_path / "a.snav").route(1, 3)
    assert (found.cost, found.heights, found.ascent_m) == (16, [10, 20, 30], 20)


@pytest.mark.parametrize("via", ["", "3"])
def test_following_gives_the_climb_and_the_time_that_are_left(tmp_path, via):
    drawing, image = drawn = built(tmp_path, hill(100))
    target = "a" if via else "d"
    whole = trip(drawn, f"a{via}{target}")
    follower = image.follow(drawing.at(target), via=[drawing.at(mark) for mark in via])
    for fix in np.linspace(drawing.at("a"), drawing.at("2"), 51)[:41]:
        progress = follower.update(tuple(fix))
    rest = image.route(tuple(fix), drawing.at(target), via=[drawing.at(mark) for mark in via])
    assert 30 < progress.ascent_left_m < whole.ascent_m - 45
    assert progress.ascent_left_m == pytest.approx(rest.ascent_m, abs=0.5)
    assert progress.duration_left_s == pytest.approx(rest.duration_s, abs=2)


@pytest.mark.parametrize("ground", [None, hill(100)])
def test_the_commands_and_their_files(tmp_path, capsys, ground):
    drawing, _ = drawn = built(tmp_path, ground)
    image, found = tmp_path / "command.snav", trip(drawn)
    elevation = ["--elevation", tmp_path] * 2 * bool(ground)
    run(
        capsys,
        "build",
        tmp_path / "map.osm",
        "--profile",
        "bike",
        "--avoid",
        "ferry",
        *elevation,
        "-o",
        image,
    )
    files = {kind: tmp_path / f"route.{kind}" for kind in ("gpx", "geojson", "html")}
    ends = "--from", "{},{}".format(*drawing.at("a")), "--to", "{},{}".format(*drawing.at("d"))
    _, (answer,) = run_json(
        capsys,
        "route",
        image,
        *ends,
        *(x for kind, path in files.items() for x in (f"--{kind}", path)),
    )
    line = json.loads(files["geojson"].read_text())["features"][0]
    track = gpxpy.parse(files["gpx"].read_text()).tracks[0].segments[0].points
    for totals in answer, line["properties"]:
        assert (totals["ascent_m"], totals["descent_m"]) == (found.ascent_m, found.descent_m)
    assert (found.ascent_m is None) == (found.heights is None) == (ground is None)
    assert [point.elevation for point in track] == (found.heights or [None] * len(track))
    assert [h for point in line["geometry"]["coordinates"] for h in point[2:]] == (
        found.heights or []
    )
    assert ('<svg class="profile"' in files["html"].read_text()) == bool(ground)


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda heights: b"", "disagree on whether it has heights"),
        (lambda heights: b"\x21" + heights[1:], "its heights do not decode"),
        (lambda heights: heights[:512] + b"\xff" + heights[513:], "its heights do not decode"),
        (lambda heights: heights[:256] + b"\x01" + heights[257:], "slow the flat down"),
        (
            lambda heights: heights[:514] + b"\xff\x1f" + heights[516:],
            "higher or lower than any land",
        ),
    ],
)
def test_verify_checks_the_heights(tmp_path, damage, message):
    built(tmp_path, hill(100))
    path = tmp_path / "map.snav"
    assert len(list(verify(Image.load(path), 4))) == 3
    container = Container.of(path.read_bytes())
    sections = {tag: container.section(tag) for tag in container.sections}
    sections["HGHT"] = damage(sections["HGHT"])
    path.write_bytes(assemble(sections, 256, struct.unpack_from("<I", container.image, 8)[0]))
    with pytest.raises(scopenav.RouteError, match=message):
        list(verify(Image.load(path), 4))
