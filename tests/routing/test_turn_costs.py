"""Turns cost time, and a junction that is split for them is still one junction."""

import random
from itertools import pairwise, permutations

import numpy as np
import pytest

import scopenav
from scopenav.builder.readers import read_network
from scopenav.image.contents import Contents
from scopenav.network import Report, RoadFlag
from support.built import drawn_map
from support.drawn import Drawing
from support.terrain import write_ground
from support.turn_oracle import TurnOracle

# A ring road round the crossing keeps its arms from being dead ends.
CROSSING = """
    A-----n-----B
    |     3     |
    |     |     |
    w-1---x---2-e
    |     |     |
    |     4     |
    D-----s-----C
"""
RING_ROAD = {"nBeCsDwAn": "maxspeed=10"}
STREETS = {"wxe": "maxspeed=45, name=High Street", "nxs": "maxspeed=45, name=Mill Lane"}


@pytest.fixture
def profile(tmp_path):
    def write(seconds, penalty, base="car"):
        path = tmp_path / f"turns-{seconds}-{penalty}.toml"
        path.write_text(f'base = "{base}"\n[turns]\nseconds = {seconds}\npenalty = {penalty}\n')
        return path

    return write


def joins_in(region):
    roads = Contents(region._image).roads
    return int((roads["flags"][roads["is_first"] != 0] & RoadFlag.JOIN != 0).sum())


def trips(drawing, folder, **options):
    region = drawn_map(drawing, folder, **options)
    return lambda marks: region.route(*map(drawing.at, marks))


@pytest.mark.parametrize("shapes", [True, False])
@pytest.mark.parametrize(("seconds", "penalty"), [(7, 0), (0, 9), (4, 11)])
def test_a_turn_at_a_crossing_costs_once_and_only_its_seconds_take_time(
    tmp_path, profile, seconds, penalty, shapes
):
    town = Drawing(CROSSING, STREETS | RING_ROAD)
    free = trips(town, tmp_path, profile=profile(0, 0), shapes=shapes)
    paid = trips(town, tmp_path, profile=profile(seconds, penalty), shapes=shapes)
    # The ends bear a share of the turns at the ring road, which is the same for these three.
    extra = {
        marks: np.array(
            [paid(marks).cost - free(marks).cost, paid(marks).duration_s - free(marks).duration_s]
        )
        for marks in ("12", "34", "13", "42")
    }
    straight_on = (extra["12"] + extra["34"]) / 2
    for marks in "13", "42":
        cost, duration_s = extra[marks] - straight_on
        assert cost == pytest.approx(10 * (seconds + penalty), abs=3)
        assert duration_s == pytest.approx(seconds, abs=0.8)
        assert paid(marks).distance_m == pytest.approx(free(marks).distance_m, rel=0.03)


@pytest.mark.parametrize("shapes", [True, False])
def test_a_stem_bears_the_turn_and_its_penalty_takes_no_time(tmp_path, profile, shapes):
    town = Drawing(CROSSING, {"wxe": STREETS["wxe"], "xs": STREETS["nxs"]})
    trip = trips(town, tmp_path, profile=profile(5, 20), shapes=shapes)
    assert trip("we").cost == pytest.approx(600, rel=0.016)
    for marks in "ws", "se":
        assert trip(marks).cost == pytest.approx(600 + 250, rel=0.016)
        assert trip(marks).duration_s == pytest.approx(60 + 5, rel=0.02)
        assert trip(marks).distance_m == pytest.approx(600, rel=0.02)


def test_a_bend_with_no_choice_is_no_turn(tmp_path, profile):
    town = Drawing(CROSSING, {"wx": STREETS["wxe"], "xs": STREETS["nxs"]})
    assert trips(town, tmp_path, profile=profile(5, 20))("ws").cost == pytest.approx(600, rel=0.016)


def test_any_two_arms_of_a_star_make_one_turn(tmp_path, profile):
    star = Drawing("a     b\n   x\n\n   c", dict.fromkeys(("ax", "bx", "cx"), "maxspeed=45"))
    trip = trips(star, tmp_path, profile=profile(10, 0))
    for marks in permutations("abc", 2):
        assert trip(marks).duration_s == pytest.approx(trip(marks).distance_m / 10 + 10, rel=0.02)


def grid(size):
    letters = [chr(0x100 + number) for number in range(size * size)]
    rows = ["".join(letters[start : start + size]) for start in range(0, len(letters), size)]
    columns = ["".join(column) for column in zip(*rows, strict=True)]
    # The streets along the diagonal are a little quicker, so that a staircase is the quickest way.
    stairs = [rows[(step + 1) // 2][step // 2] for step in range(2 * size - 1)]
    steps = [a + b for line in rows + columns for a, b in pairwise(line)]
    quick = {a + b for a, b in pairwise(stairs)}
    ways = {step: f"maxspeed={32 if step in quick else 30}" for step in steps}
    return Drawing("\n".join(" ".join(row) for row in rows), ways), stairs[1], stairs[-2]


def turns_of(route):
    return sum(step.type in ("left", "right") for step in route.instructions)


def test_a_route_gives_up_a_staircase_for_a_corner(tmp_path, profile):
    town, start, target = grid(7)
    assert turns_of(trips(town, tmp_path, profile=profile(0, 0))(start + target)) == 9
    assert turns_of(trips(town, tmp_path)(start + target)) <= 1


def test_by_distance_the_route_is_still_the_shortest(tmp_path, profile):
    picture = """
        a--b-----c
           |     |
           d--e  |
              f--g--h
        """
    ways = dict.fromkeys(("abc", "cg", "bd", "de", "ef", "fgh", "df"), "")
    town = Drawing(picture, ways)
    free = trips(town, tmp_path, profile=profile(0, 0), metric="distance")("ah")
    paid = trips(town, tmp_path, profile=profile(30, 300), metric="distance")("ah")
    assert town.spell(paid.points) == "abdfgh" and paid.cost == free.cost
    assert paid.duration_s > free.duration_s + 29
    assert town.spell(trips(town, tmp_path, profile=profile(30, 300))("ah").points) != "abdfgh"


@pytest.mark.parametrize("vehicle", ["car", "bike"])
def test_a_split_crossing_gets_the_instructions_of_a_whole_one(tmp_path, profile, vehicle):
    town = Drawing(CROSSING, STREETS | RING_ROAD)
    whole = drawn_map(town, tmp_path, profile=profile(0, 0, vehicle))
    split = drawn_map(town, tmp_path, profile=vehicle)
    assert (joins_in(whole), joins_in(split)) == (0, 1)
    for marks in permutations("1234x", 2):
        told = [
            [(step.type, step.name, step.bearing) for step in route.instructions]
            for route in (region.route(*map(town.at, marks)) for region in (whole, split))
        ]
        assert told[0] == told[1], marks


def test_a_route_between_any_vertices_of_a_split_crossing_has_no_turn_at_its_start(tmp_path):
    town = Drawing(CROSSING, STREETS | RING_ROAD)
    region = drawn_map(town, tmp_path)
    vertices = range(region.info()["vertices"])
    middle = region.route(town.at("x"), town.at("e")).points[0]
    twins = [vertex for vertex in vertices if region.route(vertex, vertex).points[0] == middle]
    assert len(twins) == 2
    for twin in twins:
        for mark, bearing in zip("3241", (0, 90, 180, 270), strict=True):
            steps = region.route(twin, town.at(mark)).instructions
            assert [(step.type, step.bearing) for step in steps[:-1]] == [("depart", bearing)]
            steps = region.route(town.at(mark), twin).instructions
            assert [step.type for step in steps] == ["depart", "arrive"]


def test_a_position_on_a_split_crossing_lies_on_both_of_its_vertices(tmp_path, profile):
    town = Drawing(CROSSING, STREETS | RING_ROAD)
    trip = trips(town, tmp_path, profile=profile(0, 100))
    # Each arm is a stem at the ring road, and a turn at the crossing would add as much again.
    for mark in "nesw":
        assert trip("x" + mark).cost == trip(mark + "x").cost == pytest.approx(1300, rel=0.016)


def test_a_split_crossing_keeps_its_restriction_and_announces_the_only_turn(tmp_path):
    ways = {"wx": "name=High Street", "xe": "name=High Street"}
    ways |= dict.fromkeys(("nx", "xs"), "name=Mill Lane")
    only_left = ("wx", "x", "nx", "restriction=only_left_turn")
    town = Drawing(CROSSING, ways | RING_ROAD, restrictions=[only_left])
    region = drawn_map(town, tmp_path)
    left, onward = (region.route(town.at("1"), town.at(mark)) for mark in "32")
    assert joins_in(region) >= 2
    assert [step.text for step in left.instructions[1:-1]] == ["Turn left onto Mill Lane"]
    assert onward.distance_m > 700


def test_a_turn_is_announced_at_a_split_crossing_of_one_way_streets_with_a_restriction(tmp_path):
    """Mill Lane's copy of the junction leads to the same road, but not to the way straight on."""
    ways = dict.fromkeys(("wx", "xe", "xs"), "name=High Street, oneway=yes")
    ways |= {"nx": "name=Mill Lane, oneway=yes"}
    only_on = ("nx", "x", "xs", "restriction=only_straight_on")
    town = Drawing(CROSSING, ways | RING_ROAD, restrictions=[only_on])
    region = drawn_map(town, tmp_path)
    steps = region.route(town.at("1"), town.at("4")).instructions
    assert joins_in(region) and [step.type for step in steps] == ["depart", "right", "arrive"]


def test_a_join_is_not_drawn(tmp_path):
    town = Drawing(CROSSING, STREETS | RING_ROAD)
    region = drawn_map(town, tmp_path)
    (south, west), (north, east) = town.at("D"), town.at("B")
    lines = [road.points for road in region.roads_in((south, west, north, east))]
    assert joins_in(region) and all(len(set(line)) == len(line) > 1 for line in lines)


def test_a_crossing_stays_whole_where_its_street_turns_the_corner(tmp_path):
    """A core of version 0.2 would not see that High Street leaves the straight way."""
    ways = {"wx": "name=High Street", "xn": "name=High Street", "xe": "", "xs": ""}
    assert joins_in(drawn_map(Drawing(CROSSING, ways | RING_ROAD), tmp_path)) == 0


def test_a_crossing_stays_whole_where_a_ramp_forks_from_another_road(tmp_path):
    """That core would see no choice, and say nothing of the ramp."""
    skewed = """
        A---------n
        |
        |
        w-----x-------e
        |
        |
        D-s-----------C
        """
    roads = {"wx": "name=High Street", "nxs": "name=Mill Lane", "neCsDwAn": "maxspeed=10"}
    for onward, joins in ("", 1), ("highway=primary_link", 0):
        assert joins_in(drawn_map(Drawing(skewed, roads | {"xe": onward}), tmp_path)) == joins


def test_both_vertices_of_a_crossing_have_its_height(tmp_path):
    town = Drawing(CROSSING, STREETS | RING_ROAD)
    ground = write_ground(tmp_path / "ground.tif", town, lambda east, south: 100 + east / 20)
    route = trips(town, tmp_path, profile="bike", elevation=ground)("13")
    assert (route.ascent_m, route.descent_m) == pytest.approx((10, 0), abs=1.5)


@pytest.mark.parametrize(("vehicle", "turn_weight"), [("car", 60), ("bike", 130)])
def test_routes_are_near_those_of_an_exact_search(maps, real_image, vehicle, turn_weight):
    source = maps / "liechtenstein.osm.pbf"
    network = read_network([source], profile=vehicle, report=Report(), places=False, land=False)
    oracle, region = TurnOracle(network, turn_weight), real_image("liechtenstein", vehicle)
    excess, extra_turns = oracle.compare(scopenav.open(region), 50, 4, random.Random(1))
    assert len(excess) > 120
    assert np.mean(excess) < 0.0025 and np.mean(extra_turns >= 4) < 0.1


def test_a_split_does_not_hide_the_greater_road_from_the_handicap(real_image):
    """Mending a detour may raise a road afterwards, so a few joins stay behind."""
    contents = Contents(scopenav.open(real_image("monaco", "foot"))._image)
    network = contents.network
    ends = [(network.lat[end], network.lon[end]) for end in (network.tail, network.head)]
    is_join = (ends[0][0] == ends[1][0]) & (ends[0][1] == ends[1][1]) & (network.weight == 60)
    highest = np.zeros(network.vertex_count, np.uint8)
    np.maximum.at(highest, network.tail, network.level)
    is_shown = highest[network.tail[is_join]] == highest[network.head[is_join]]
    assert len(is_shown) > 200 and is_shown.mean() > 0.9
