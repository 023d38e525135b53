"""Blocked roads: in a route, for a follower, on a course, and on the command line."""

import json
import math

import pytest

import scopenav
from benchmarks.detours import trials
from scopenav._core import ffi, lib
from scopenav.routing.request import make_request
from support.built import drawn_map, run, run_json
from support.drawn import Drawing
from support.drives import drive, nmea

EAST = 90
TOWN = Drawing(
    """
    s-0--a---1--m-2--b---3---c--4--t--8--u
         |           |       |
         d-----5-----e---6---f
         |                   |
         |                   |
         g---------7---------h
    """,
    {"sam": "name=High, highway=primary", "mbctu": "name=Low, highway=primary"}
    | {"def": "name=Middle", "adghfc": "name=Ring", "be": ""},
)
at = TOWN.at


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("town")


@pytest.fixture(scope="module")
def town(folder):
    return drawn_map(TOWN, folder)


def way(town, start, target, blocks, **options):
    try:
        route = town.route(at(start), at(target), blocked=map(at, blocks), **options)
    except scopenav.RouteError as error:
        return error.status
    return TOWN.spell(route.points)


@pytest.mark.parametrize(
    ("start", "target", "blocks", "expected"),
    [
        ("s", "t", "5", "sambct"),
        ("s", "t", "13", "sadefct"),
        ("t", "s", "13", "tcfedas"),
        ("s", "b", "1", "sadeb"),
        ("s", "t", "15", "sadghfct"),
        ("s", "t", "3667", "no_detour"),
        ("s", "b", "1536", "no_detour"),
        ("s", "b", "1533", "sadghfeb"),
        ("s", "t", "4", "no_detour"),
        ("s", "c", "4", "sambc"),
    ],
)
def test_a_route_keeps_off_the_blocked_roads(town, start, target, blocks, expected):
    assert way(town, start, target, blocks) == expected


def test_a_road_is_blocked_from_junction_to_junction(town):
    assert way(town, "t", "2", "1") == way(town, "t", "m", "1") == "no_detour"
    assert way(town, "s", "1", "2") == way(town, "s", "1", "1") == "no_detour"


def test_one_who_is_on_the_road_leaves_it_away_from_the_block(town):
    assert way(town, "2", "s", "1") == "2bedas"
    assert way(town, "1", "b", "2") == way(town, "1", "b", "1", heading=EAST) == "1adeb"
    route = town.route(at("1"), at("b"), heading=EAST, blocked=[at("2")])
    assert [step.type for step in route.instructions[:2]] == ["depart", "u_turn"]


def test_blocks_hold_for_every_leg_and_for_one_route_only(town):
    assert way(town, "s", "s", "1", via=[at("b")]) == "sadebedas"
    assert way(town, "s", "b", "") == "samb"


def test_only_the_nearer_of_two_roads_between_the_same_junctions_is_blocked(tmp_path):
    ways = {"sa": "", "apb": "", "aqb": "", "bt": ""}
    drawing = Drawing("     p\ns--a   b--t\n     q", ways)
    roads = drawn_map(drawing, tmp_path)
    for blocked, other in "pq", "qp":
        route = roads.route(drawing.at("s"), drawing.at("t"), blocked=[drawing.at(blocked)])
        assert drawing.spell(route.points) == f"sa{other}bt"


CRESCENT = Drawing(
    """
    s--a-1-b--t
           2
       c---d
    """,
    {"sabt": "", "acdb": "name=Crescent"},
)


@pytest.mark.parametrize("heading", [None, EAST])
@pytest.mark.parametrize("profile", ["car", "bike"])
def test_a_target_is_reached_from_the_far_end_of_its_road(tmp_path, profile, heading):
    roads = drawn_map(CRESCENT, tmp_path, profile=profile)
    start, target, block = map(CRESCENT.at, "s21")
    route = roads.route(start, target, heading=heading, blocked=[block])
    assert CRESCENT.spell(route.points) == "sacd2"


def test_a_way_round_does_not_drive_past_the_target(tmp_path):
    ways = {"sa": "", "ab": "", "bt": "", "ac": "", "ce": "", "cd": "", "df": "", "db": ""}
    drawing = Drawing("s--a-1-b--t\n       2\ne--c---d--f", ways)
    route = drawn_map(drawing, tmp_path).route(*map(drawing.at, "s2"), blocked=[drawing.at("1")])
    assert drawing.spell(route.points) == "sacd2"


def test_a_way_round_obeys_restrictions_and_spares_private_roads(tmp_path):
    drawing = Drawing(
        """
        s--a--1--b--t
           c-----d
           e-----f
           g-----h
        """,
        {"sa": "", "ab": "", "bt": "", "ac": "", "ce": "", "eghf": "", "fdb": "", "ef": ""}
        | {"cd": "access=private"},
        restrictions=[
            ("ce", "e", "ef", "restriction=no_left_turn"),
            ("sa", "a", "sa", "restriction=no_u_turn"),
        ],
    )
    roads = drawn_map(drawing, tmp_path)
    route = roads.route(drawing.at("s"), drawing.at("t"), blocked=[drawing.at("1")])
    assert drawing.spell(route.points) == "saceghfdbt"


@pytest.mark.parametrize(
    ("blocked", "complaint"),
    [
        ([at("1")] * 5, "at most 4 roads"),
        (at("1"), "is not a .latitude, longitude."),
        ([(91, 0)], "91"),
        (3, "not a list"),
    ],
)
def test_faulty_blocks_are_refused(town, blocked, complaint):
    with pytest.raises(scopenav.InputError, match=complaint):
        town.route(at("s"), at("t"), blocked=blocked)


def test_a_block_far_from_any_road_is_named(town):
    with pytest.raises(scopenav.RouteError, match=r"no road within 2,000 m of 48\.500000"):
        town.route(at("s"), at("t"), blocked=[(48.5, 11)])


def test_detours_on_a_region_are_near_the_shortest(demo):
    tried = list(trials(demo, 60, math.inf))
    assert all(each.status == ("ok" if each.shortest < math.inf else "no_detour") for each in tried)
    assert all(each.cost >= each.shortest for each in tried)
    assert sum(each.is_good for each in tried) >= 58


def test_blocks_that_change_during_a_search_start_it_again(town):
    engine, cost = town._engine, ffi.new("uint32_t *")
    expected = town.route(at("s"), at("b"), blocked=[at("1")]).cost
    blocks = ffi.new("snav_blocks *", ([[round(1e6 * degrees) for degrees in at("1")]], 1))
    for steps in range(1, 200):
        engine.heed(((round(at("5")[0] * 1e6), round(at("5")[1] * 1e6)),))
        engine.begin(make_request(at("s"), at("b")))
        if any(lib.snav_step(engine.core, 1) != lib.SNAV_BUSY for _ in range(steps)):
            break
        lib.snav_heed_blocks(engine.core, blocks)
        assert lib.snav_step(engine.core, 10**6) == lib.snav_cost(engine.core, cost) == lib.SNAV_OK
        assert cost[0] == expected
    engine.heed(())
    assert steps > 10


def test_a_read_that_fails_is_an_error_and_never_another_route(folder, town):
    roads = scopenav.open(folder / "drawn.snav", ram="8K")
    storage, expected = roads._engine.storage, way(town, "0", "t", "13", heading=270)
    storage.reads = 0
    assert way(roads, "0", "t", "13", heading=270) == expected == "0sadefct"
    for read in range(1, storage.reads + 1):
        storage.reads, storage.failing_read = 0, read
        assert way(roads, "0", "t", "13", heading=270) == "io_error"


def travel(follower, marks, stop_short=0):
    """Drives along the marks, 10 m a fix, and leaves out so many at the end."""
    moments = [m for m in drive([at(mark) for mark in marks], 10) if m.course is not None]
    return [follower.update(m.position, m.course) for m in moments[: len(moments) - stop_short]]


def test_near_a_junction_the_road_after_it_is_meant(town):
    follower = town.follow(at("b"))
    travel(follower, "sa", stop_short=2)
    progress = follower.block_ahead()
    assert (progress.rerouted, progress.next.type, progress.next.name) == (True, "right", "Ring")
    told = travel(follower, "adeb")
    assert told[-1].state == "arrived" and not any(each.rerouted for each in told)


def test_a_block_is_remembered_through_reroutes_and_other_queries(town):
    follower = town.follow(at("s"))
    travel(follower, "tcb", stop_short=1)
    follower.block_ahead()
    assert way(town, "b", "s", "") == "bmas"
    told = travel(follower, "bcb")
    assert any(each.rerouted for each in told)
    assert told[-1].distance_left_m == pytest.approx(1250, abs=30)
    follower.blocked = []
    assert follower.update(at("b"), 270).distance_left_m == pytest.approx(850, abs=30)


def test_one_who_drives_up_to_the_barrier_is_still_turned_round(town):
    follower = town.follow(at("b"))
    travel(follower, "sa1")
    assert follower.block_ahead().next.type == "u_turn"
    assert {each.next.type for each in travel(follower, "1m2")} == {"u_turn"}
    assert travel(follower, "2madeb")[-1].state == "arrived"


@pytest.mark.parametrize(
    ("ways", "expected"),
    [
        ({"sab": "highway=motorway", "bc": "highway=motorway"}, "ramp_right"),
        ({"sab": "oneway=yes", "bc": "oneway=yes"}, "no_detour"),
    ],
)
def test_on_a_motorway_the_road_beyond_the_next_exit_is_meant(tmp_path, ways, expected):
    links = {
        "bde": "highway=motorway_link, oneway=yes",
        "ec": "",
        "ct": "",
        "fa": "oneway=yes",
        "tgfs": "",
    }
    drawing = Drawing(
        "s--1--a-----b--------c--t\n                d  e\n    f                   g", ways | links
    )
    follower = drawn_map(drawing, tmp_path).follow(drawing.at("t"))
    follower.update(drawing.at("1"), EAST)
    try:
        told = follower.block_ahead().next.type
    except scopenav.RouteError as error:
        told = error.status
    assert told == expected


def test_later_legs_keep_off_a_new_block(town):
    follower = town.follow(at("s"), via=[at("b")])
    before = travel(follower, "sa", stop_short=2)[-1]
    assert follower.block_ahead().distance_left_m == pytest.approx(
        before.distance_left_m + 800, 0.02
    )


def test_without_a_way_round_each_fix_says_so_until_the_block_is_lifted(town):
    follower = town.follow(at("u"))
    with pytest.raises(scopenav.InputError, match="before the first fix"):
        follower.block_ahead()
    travel(follower, "3c", stop_short=1)
    for ask in follower.block_ahead, lambda: follower.update(at("c"), EAST):
        with pytest.raises(scopenav.RouteError, match="no way round") as failure:
            ask()
        assert failure.value.status == "no_detour"
    follower.blocked = follower.blocked[:-1]
    assert follower.update(at("c"), EAST).state == "on_route"


@pytest.fixture(scope="module")
def course(town):
    return town.course([at(mark) for mark in "sambctu"])


def test_a_course_is_left_at_a_block_and_joined_beyond_it(town, course):
    follower = town.follow_course(course)
    travel(follower, "sa", stop_short=2)
    progress = follower.block_ahead()
    assert (progress.rerouted, progress.next.type, progress.next.name) == (True, "right", "Ring")
    told = travel(follower, "adebctu")
    assert told[-1].state == "arrived"
    assert not any(each.rerouted or each.state == "off_route" for each in told)


def test_a_course_heeds_blocks_that_it_is_given_and_no_others(town, course):
    told = travel(town.follow_course(course, blocked=[at("3")]), "samb")
    assert sum(each.rerouted for each in told) == 1
    assert told[-1].next.type == "right"
    for blocked in [at("6")], []:
        told = travel(town.follow_course(course, blocked=blocked), "sambctu")
        assert told[-1].state == "arrived" and not any(each.rerouted for each in told)


def test_the_way_round_a_course_can_be_blocked_too(town, course):
    follower = town.follow_course(course)
    travel(follower, "sa", stop_short=2)
    follower.block_ahead()
    travel(follower, "ad", stop_short=2)
    assert follower.block_ahead().rerouted and len(follower.blocked) == 2
    told = travel(follower, "dghfctu")
    assert told[-1].state == "arrived"


def test_a_course_with_no_way_round_says_so_and_goes_on_beyond_the_block(tmp_path):
    drawing = Drawing("a--1--b-----c-----d\n      e     f", {"abcd": "", "be": "", "cf": ""})
    roads = drawn_map(drawing, tmp_path)
    follower = roads.follow_course(roads.course([drawing.at("a"), drawing.at("d")]))
    for moment in list(drive([drawing.at("a"), drawing.at("b")], 10))[:-4]:
        follower.update(moment.position, EAST)
    with pytest.raises(scopenav.RouteError, match="no way round"):
        follower.block_ahead()
    assert follower.update(drawing.at("b"), EAST).state == "off_route"
    told = [follower.update(m.position, EAST) for m in drive([drawing.at("c"), drawing.at("d")])]
    assert told[-1].state == "arrived"


def position(mark):
    return "{},{}".format(*at(mark))


def test_the_route_command(capsys, town, folder):
    ask = "route", folder / "drawn.snav", "--from", position("s"), "--to", position("b")
    status, (answer,) = run_json(capsys, *ask, "--blocked", position("1"))
    assert (status, answer["cost"]) == (0, town.route(at("s"), at("b"), blocked=[at("1")]).cost)
    assert "Blocking High" in run(capsys, *ask, "--blocked", position("1"))[2]
    status, (answer,) = run_json(
        capsys, *ask, "--blocked", position("0"), "--blocked", position("1")
    )
    assert (status, answer["status"]) == (1, "no_detour")
    status, _, errors = run(capsys, *ask, *["--blocked", position("1")] * 5)
    assert status == 2 and "at most 4" in errors


def test_the_follow_command(capsys, town, folder):
    track = folder / "drive.nmea"
    track.write_text("".join(nmea(drive([at(mark) for mark in "sadeb"]))))
    ask = "follow", folder / "drawn.snav", "--to", position("b"), "--track", track, "--json"
    status, output, _ = run(capsys, *ask, "--blocked", position("1"))
    told = [json.loads(line) for line in output.splitlines()]
    assert (status, told[-1]["state"]) == (0, "arrived")
    assert not any(each["rerouted"] for each in told)
