"""A roundabout's exits are counted as a traveller sees them, and shown until they are taken."""

import random

import pytest

import scopenav
from scopenav._core import ffi, lib
from scopenav.image.contents import Contents
from scopenav.network import RoadFlag
from support.built import drawn_map
from support.drawn import Drawing, metres
from support.drives import drive
from support.raw_roundabouts import RawRoundabouts
from support.terrain import write_ground

RING = """
                n
                |
                c
            k       j-----p
    w-----d     o     b-----e
            l       i
                a      q
                1
                s
    """
WAYS = {"aibjckdla": "junction=roundabout", "sa": "", "be": "", "cn": "", "dw": ""}


def numbers(folder, ways, trips, picture=RING, nodes=None, **options):
    """Returns the exit that each trip is told."""
    town = Drawing(picture, ways, nodes, column_m=8)
    region = drawn_map(town, folder, **options)
    routes = (region.route(*map(town.at, trip)) for trip in trips.split())
    return [next(s.exit for s in route.instructions if s.type == "roundabout") for route in routes]


@pytest.mark.parametrize(
    ("profile", "arm"),
    [
        ("bike", "highway=motorway_link"),
        ("bike", "highway=trunk, bicycle=no"),
        ("car", "motor_vehicle:conditional=no @ (Mo-Fr 07:30-08:30)"),
        ("car", "access=private"),
        ("car", "highway=busway"),
        ("car", "highway=service"),
        ("car", "highway=service, access=no"),
        ("car", "highway=service, service=driveway, name=Manor Drive"),
        ("car", "oneway=yes"),  # it leads off the map, so the image lacks it
        ("truck", "maxweight=7.5"),
        ("bike", "highway=cycleway"),
        ("bike", "oneway=-1, oneway:bicycle=no"),
    ],
)
def test_an_exit_counts_even_if_it_is_closed(tmp_path, profile, arm):
    assert numbers(tmp_path, WAYS | {"jp": arm}, "se sn", profile=profile) == [1, 3]


@pytest.mark.parametrize(
    ("profile", "ways"),
    [
        ("car", {"jp": "highway=service, service=driveway"}),
        ("car", {"jp": "highway=service, service=parking_aisle"}),
        ("car", {"jp": "highway=cycleway"}),
        ("car", {"jp": "highway=construction"}),
        ("car", {"jp": "oneway=-1"}),
        ("car", {"jo": "highway=service"}),  # into the island
        ("car", {"bjc": "highway=tertiary, access=no"}),  # drawn over the ring
        ("bike", {"jp": "highway=motorway_link, oneway=-1"}),
        ("bike", {"jp": "highway=footway"}),
        ("foot", {"jp": "highway=footway"}),
    ],
)
def test_what_nobody_takes_for_an_exit_does_not(tmp_path, profile, ways):
    assert numbers(tmp_path, WAYS | ways, "se sn", profile=profile) == [1, 2]


def test_a_walker_counts_a_street_that_vehicles_only_come_from(tmp_path):
    assert numbers(tmp_path, WAYS | {"jp": "oneway=-1"}, "en ne", profile="foot") == [2, 2]


def test_a_driveway_has_no_number_but_a_turn_of_its_own(tmp_path):
    town = Drawing(RING, WAYS | {"jp": "highway=service, service=driveway"}, column_m=8)
    steps = drawn_map(town, tmp_path).route(town.at("s"), town.at("p")).instructions[1:-1]
    assert [step.text for step in steps] == ["Enter the roundabout", "Turn sharp right"]
    assert metres((steps[1].lat, steps[1].lon), town.at("j")) < 2


def test_two_exits_at_one_node_differ(tmp_path):
    ways = WAYS | {"bq": "", "bp": "highway=service"}
    assert numbers(tmp_path, ways, "sq se sp sn") == [1, 2, 3, 4]
    # A walker from the north goes against the traffic, and meets them the other way round.
    assert numbers(tmp_path, ways, "np ne nq", profile="foot") == [1, 2, 3]


def test_a_loop_beside_the_ring_is_told_from_it(tmp_path):
    assert numbers(tmp_path, WAYS | {"bpj": "highway=service, oneway=yes"}, "se sn") == [1, 3]


def test_an_exit_whose_first_part_is_tagged_as_the_ring_counts(tmp_path):
    ways = WAYS | {"jpc": "junction=roundabout", "pq": ""}
    assert numbers(tmp_path, ways, "sq sn") == [2, 3]


def test_one_who_starts_on_a_ring_is_told_where_it_forks(tmp_path):
    town = Drawing(RING, WAYS | {"jpc": "junction=roundabout", "pq": ""}, column_m=8)
    steps = drawn_map(town, tmp_path).route(town.at("i"), town.at("q")).instructions
    assert [town.spell([(step.lat, step.lon)]) for step in steps] == list("ijpq")


def test_the_count_survives_a_ring_that_is_cut_where_its_grade_changes(tmp_path):
    town = Drawing(RING, WAYS | {"jp": "highway=motorway_link"}, column_m=40)
    ridge = write_ground(tmp_path / "ground.tif", town, lambda east, south: abs(south - 300) / 4)
    region = drawn_map(town, tmp_path, profile="bike", elevation=ridge)
    assert region.info()["vertices"] > 8
    assert region.route(town.at("s"), town.at("n")).instructions[1].exit == 3


def test_a_toll_booth_does_not_break_a_ring(tmp_path):
    """A core of version 0.2 would take a join in the ring for its exit."""
    town = Drawing(RING, WAYS, {"j": "barrier=toll_booth"}, column_m=8)
    region = drawn_map(town, tmp_path, avoid="toll")
    assert not (Contents(region._image).roads["flags"] & RoadFlag.JOIN).any()
    before, beyond = (region.route(town.at("s"), town.at(mark)) for mark in "ew")
    assert beyond.cost > 1000 * before.cost and beyond.duration_s < 2 * before.duration_s
    assert [step.exit for step in beyond.instructions] == [None, 3, None]


DIVIDED = """
                 n
                 N

               h   g
            i         f
    w   W                   E   e
            j         c
               a   b

                 S
                 s
    """
HALVES = {"abcfghija": "junction=roundabout"} | dict.fromkeys(("sS", "eE", "nN", "wW"), "")
HALVES |= dict.fromkeys(("aS", "Sb", "cE", "Ef", "gN", "Nh", "iW", "Wj"), "oneway=yes")


@pytest.mark.parametrize("profile", ["car", "bike", "foot"])
def test_a_street_counts_once_however_it_parts(tmp_path, profile):
    expected = [2, 2, 2, 2]
    assert numbers(tmp_path, HALVES, "sn ns we ew", DIVIDED, profile=profile) == expected


def test_against_the_traffic_of_a_two_way_ring_the_first_exit_is_the_way_back(tmp_path):
    """One comes in by b, and passes a, by which the same street leads off."""
    ways = HALVES | {"abcfghija": "junction=roundabout, oneway=no"}
    assert numbers(tmp_path, ways, "se sw", DIVIDED) == [1, 2]


MINI = """
        n  p
    w   x   e
        1
        s
    """


@pytest.mark.parametrize(
    ("direction", "arm", "expected"),
    [
        ("anticlockwise", "access=no", [1, 3, 4]),
        ("anticlockwise", "highway=service, service=driveway", [1, 2, 3]),
        ("clockwise", "highway=service", [4, 2, 1]),
        ("clockwise", "oneway=-1", [3, 2, 1]),
    ],
)
def test_a_mini_roundabout_is_counted_alike(tmp_path, direction, arm, expected):
    node = {"x": f"highway=mini_roundabout, direction={direction}"}
    assert numbers(tmp_path, {"sxn": "", "wxe": "", "xp": arm}, "1e 1n 1w", MINI, node) == expected


def test_a_driveway_at_a_mini_roundabout_is_a_turn(tmp_path):
    ways = {"sxn": "", "wx": "", "xe": "highway=service, service=driveway"}
    town = Drawing(MINI, ways, {"x": "highway=mini_roundabout"})
    steps = drawn_map(town, tmp_path).route(town.at("s"), town.at("e")).instructions
    assert [step.type for step in steps] == ["depart", "right", "arrive"]


def test_the_exit_stays_in_the_progress_until_it_is_taken(tmp_path):
    town = Drawing(RING, WAYS, column_m=15)
    region = drawn_map(town, tmp_path)
    route = region.route(town.at("s"), town.at("w"))
    follower = region.follow(town.at("w"), start=town.at("s"))
    taken_at_m, seen = route.distance_m - metres(town.at("d"), town.at("w")), set()
    for moment in drive(route.points, 5):
        progress = follower.update(moment.position, moment.course)
        done_m = route.distance_m - progress.distance_left_m
        if abs(done_m - taken_at_m - 7) > 8:
            seen.add((done_m < taken_at_m, progress.next.type, progress.next.exit))
    assert seen == {(True, "roundabout", 3), (False, "arrive", None)}


@pytest.mark.parametrize(("target", "turn"), [("e", 90), ("n", 0), ("w", -90)])
@pytest.mark.parametrize("is_mini", [False, True])
def test_the_progress_says_where_the_exit_leads(tmp_path, target, turn, is_mini):
    town = Drawing(RING, WAYS, column_m=15)
    if is_mini:
        town = Drawing(MINI, {"sxn": "", "wxe": ""}, {"x": "highway=mini_roundabout"})
    region = drawn_map(town, tmp_path)
    region.follow(town.at(target), start=town.at("s")).update(town.at("s"), 0)
    progress = ffi.new("snav_progress *")
    assert lib.snav_follow(region._engine.core, 1, progress) == lib.SNAV_OK
    assert 2 * progress.exit_turn == turn


@pytest.mark.parametrize("profile", ["car", "bike"])
def test_the_counts_on_a_real_map_are_those_of_its_source(maps, real_image, profile):
    raw = RawRoundabouts(maps / "newport-wales.osm.pbf", by_bike=profile == "bike")
    region, chance = scopenav.open(real_image("newport-wales", profile)), random.Random(1)
    right, count = raw.audit(region, 200, chance)
    assert count > 150 and right >= 0.98 * count
