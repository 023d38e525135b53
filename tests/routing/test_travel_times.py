"""What a town costs, in a route's weight and in its duration."""

import struct

import pytest

import scopenav
from scopenav.image.container import Container, assemble
from support.built import drawn_map
from support.drawn import Drawing

CROSSING = """
            n
            |
    w--1--a-x-b--2--e
            |
            s
"""
IMAGES = [
    pytest.param({"metric": metric, "shapes": shapes}, id=f"{metric}, shapes {shapes}")
    for metric in ("time", "distance")
    for shapes in (True, False)
]


def crossing(folder, nodes, across="", along="", **options):
    ways = {"waxbe": f"maxspeed=45, {along}", "nxs": f"maxspeed=45, {across}"}
    drawing = Drawing(CROSSING, ways, nodes)
    region = drawn_map(drawing, folder, **options)
    return lambda trip: region.route(*map(drawing.at, trip))


def wait_on(route):
    """Every road of the crossing is driven at 10 m/s."""
    return route.duration_s - route.distance_m / 10


@pytest.mark.parametrize("options", IMAGES)
def test_a_signal_adds_to_the_duration_and_not_to_the_length(tmp_path, options):
    trip = crossing(tmp_path, {"x": "highway=traffic_signals"}, **options)
    turn = 6 * (options["metric"] == "time")  # by distance, a crossing is not split
    for ends, metres, wait in (
        ("we", 800, 12),
        ("ns", 400, 12),
        ("wn", 600, 12 + turn),
        ("wx", 400, 6),
    ):
        assert trip(ends).distance_m == pytest.approx(metres, rel=0.025)
        assert trip(ends).duration_s == pytest.approx(metres / 10 + wait, rel=0.016)
    cost = 920 if options["metric"] == "time" else 800
    assert trip("we").cost == pytest.approx(cost, rel=0.016)


@pytest.mark.parametrize("options", IMAGES)
def test_part_of_a_road_bears_part_of_its_wait(tmp_path, options):
    route = crossing(tmp_path, {"x": "highway=traffic_signals"}, **options)("12")
    assert route.distance_m == pytest.approx(500, rel=0.015)
    assert route.duration_s == pytest.approx(50 + 12 * 500 / 800, rel=0.02)


SIGNAL, MAIN = "highway=traffic_signals", "highway=primary"


@pytest.mark.parametrize(
    ("nodes", "across", "along", "waits"),
    [
        ({}, "", "", {"we": 0, "ns": 0}),
        ({}, MAIN, "", {"we": 8, "wn": 4, "nw": 4, "ns": 0}),
        ({}, MAIN, MAIN, {"we": 0, "ns": 0}),
        ({"x": SIGNAL}, MAIN, "", {"we": 12, "ns": 12}),
        ({"a": SIGNAL}, "", "", {"we": 12, "ew": 12, "ns": 0}),
        (
            {
                "a": f"{SIGNAL}, traffic_signals:direction=forward",
                "b": f"{SIGNAL}, traffic_signals:direction=backward",
            },
            "",
            "",
            {"we": 12, "ew": 12},
        ),
        ({"a": "highway=stop", "b": "highway=stop"}, "", "", {"we": 8, "ns": 0}),
        ({"a": "highway=give_way, direction=forward"}, "", "oneway=yes", {"we": 4}),
        ({"a": "highway=give_way, direction=backward"}, "", "oneway=yes", {"we": 0}),
        ({"x": "highway=stop"}, "", "", {"we": 8, "ns": 8}),
        ({"x": "highway=stop"}, MAIN, "", {"we": 16, "ns": 0}),
        ({"x": "highway=stop, stop=all"}, MAIN, "", {"we": 8, "ns": 8}),
    ],
)
def test_who_waits(tmp_path, nodes, across, along, waits):
    trip = crossing(tmp_path, nodes, across, along, metric="distance")
    assert {ends: round(wait_on(trip(ends))) for ends in waits} == waits


def test_a_divided_crossing_holds_a_route_up_once(tmp_path):
    picture = "          nm\nw---------ab---------e\n          su"
    ways = dict.fromkeys(("wabe", "nas", "mbu"), "maxspeed=45")
    drawing = Drawing(picture, ways, dict.fromkeys("ab", SIGNAL), column_m=20)
    route = drawn_map(drawing, tmp_path, metric="distance").route(*map(drawing.at, "we"))
    assert round(wait_on(route)) == 12


def test_a_route_goes_round_signals_where_that_pays(tmp_path):
    picture = """
        s-a-i-j-k-l---b-t
          c-----------d
    """
    ways = {"saijklbt": "", "acdb": ""}
    for nodes, expected in ({}, False), (dict.fromkeys("ijkl", SIGNAL), True):
        drawing = Drawing(picture, ways, nodes)
        route = drawn_map(drawing, tmp_path).route(*map(drawing.at, "st"))
        assert ("c" in drawing.spell(route.points)) == expected


@pytest.mark.parametrize(("column_m", "factor"), [(20, 1.35), (500, 1)])
def test_dense_streets_are_slow(tmp_path, column_m, factor):
    letters = [chr(0x4E00 + number) for number in range(100)]
    rows = ["".join(letters[start : start + 10]) for start in range(0, 100, 10)]
    streets = [*rows, *("".join(letters[start::10]) for start in range(10))]
    picture = "\n".join(map("-".join, rows))
    drawing = Drawing(picture, dict.fromkeys(streets, "maxspeed=45"), column_m=column_m)
    route = drawn_map(drawing, tmp_path).route(drawing.at(rows[4][1]), drawing.at(rows[4][8]))
    assert route.duration_s == pytest.approx(route.distance_m / 10 * factor, rel=0.03)


@pytest.mark.parametrize("options", IMAGES)
def test_the_time_left_includes_the_waits_ahead(tmp_path, options):
    drawing = Drawing(CROSSING, {"waxbe": "maxspeed=45", "nxs": ""}, {"x": SIGNAL})
    follower = drawn_map(drawing, tmp_path, **options).follow(drawing.at("e"))
    assert follower.update(drawing.at("w")).duration_left_s == pytest.approx(92, rel=0.015)


@pytest.mark.parametrize("options", IMAGES)
def test_a_core_that_knows_no_waits_gives_their_mean(tmp_path, options):
    expected = crossing(tmp_path, {"x": SIGNAL}, across=MAIN, **options)("we")
    image = (tmp_path / "drawn.snav").read_bytes()
    container = Container.of(image)
    sections = {tag: container.section(tag) for tag in container.sections if tag != "KIND"}
    older = assemble(sections, container.page_size, struct.unpack_from("<I", image, 8)[0])
    (tmp_path / "older.snav").write_bytes(older)
    route = scopenav.open(tmp_path / "older.snav").route(expected.points[0], expected.points[-1])
    assert route.duration_s == pytest.approx(92, rel=0.015)
    assert route.distance_m == pytest.approx(800, rel=0.015)
