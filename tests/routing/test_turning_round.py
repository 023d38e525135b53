"""Starts that face away: where a car turns round, what it pays, and who turns at once."""

from itertools import pairwise

import pytest

import scopenav
from benchmarks.turn_audit import Source, audit
from scopenav._core import lib
from scopenav.builder.synthetic import demo_region
from scopenav.checks.verify import sample_ends
from scopenav.image.container import Container, assemble
from scopenav.image.contents import Contents
from scopenav.image.file import Image
from scopenav.routing.map import Map
from support.built import drawn_map, image_of
from support.drawn import Drawing, metres
from support.drives import drive

EAST, WEST = 90, 270

ROAD = """
    a-2-1--b--c--d---e
           |  |  |
           f  g  h
    """


def road(ways=None, nodes=None, restrictions=()):
    main = dict.fromkeys(("ab", "bc", "cd", "de"), "highway=primary")
    return Drawing(ROAD, main | {"dh": ""} | (ways or {}), nodes, restrictions)


def turned(drawing, roads, start="1", target="2", heading=EAST):
    """Returns the marks that the route passes, and those at which it says to turn round."""
    route = roads.route(drawing.at(start), drawing.at(target), heading=heading)
    turns = [(step.lat, step.lon) for step in route.instructions if step.type == "u_turn"]
    return drawing.spell(route.points), drawing.spell(turns)


def as_released(path):
    """The image without the section that release 0.2 did not write."""
    image = Image.load(path)
    container = Container.of(image.content)
    sections = {tag: container.section(tag) for tag in container.sections if tag != "TURN"}
    return Map(Image.of(assemble(sections, 256, image.flags)), 2**15)


@pytest.mark.parametrize(
    ("ways", "restrictions", "place"),
    [
        ({"bf": ""}, [], "b"),
        ({"bc": "highway=primary, maxspeed=30"}, [], "d"),
        ({"bf": "highway=service, service=driveway, access=private"}, [], "d"),
        ({"bf": "highway=primary_link, oneway=yes", "fg": "", "gh": ""}, [], "d"),
        ({"bf": "oneway=-1", "cg": ""}, [("ab", "b", "ab", "restriction=no_u_turn")], "c"),
        ({"bf": "oneway=-1", "cg": ""}, [("bf", "b", "bc", "restriction=no_u_turn")], "c"),
        ({"bf": "oneway=-1", "cg": ""}, [("ab", "b", "bc", "restriction=only_straight_on")], "c"),
    ],
    ids=["junction", "change of speed", "driveway", "ramp", "sign", "other sign", "only_"],
)
def test_a_car_turns_at_the_first_junction_with_room(tmp_path, ways, restrictions, place):
    drawing = road(ways, restrictions=restrictions)
    marks, turns = turned(drawing, drawn_map(drawing, tmp_path))
    assert turns == place
    assert marks.startswith("1b") and marks.endswith("b2")


def test_a_sign_for_other_vehicles_does_not_bind_a_car(tmp_path):
    drawing = road({"bf": ""}, restrictions=[("ab", "b", "ab", "restriction:hgv=no_u_turn")])
    assert turned(drawing, drawn_map(drawing, tmp_path)) == ("1b2", "b")


@pytest.mark.parametrize("beyond", ["highway=footway", "access=private", "oneway=-1"])
def test_a_road_that_the_car_may_not_take_makes_a_dead_end(tmp_path, beyond):
    drawing = Drawing("a-2-1--b--c", {"ab": "", "bc": beyond})
    assert turned(drawing, drawn_map(drawing, tmp_path)) == ("1b2", "b")


def test_one_who_is_on_a_private_road_drives_on_to_its_end(tmp_path):
    ways = {"ab": "", "bc": "access=private", "cd": "access=private, name=Drive"}
    drawing = Drawing("a-2-b--1-c--d", ways)
    assert turned(drawing, drawn_map(drawing, tmp_path))[1] == "d"


@pytest.mark.parametrize(("tags", "place"), [("access=private", "c"), ("service=driveway", "e")])
def test_a_dead_end_street_is_public_and_its_driveways_are_not_for_turning(tmp_path, tags, place):
    ways = {"ab": "", "bc": "name=Close", "bd": "highway=service", "ce": f"highway=service, {tags}"}
    drawing = Drawing("a-2-1--b-----c-e\n       d", ways, column_m=20)
    assert turned(drawing, drawn_map(drawing, tmp_path))[1] == place


def test_a_car_goes_round_the_loop_at_the_end_of_a_close(tmp_path):
    ways = {"ab": "highway=primary", "bc": "name=Close", "cdec": "oneway=yes"}
    drawing = Drawing("a-2-1--b---c--d\n           e", ways, column_m=20)
    assert turned(drawing, drawn_map(drawing, tmp_path)) == ("1bcdecb2", "")


def test_a_start_on_a_vertex_turns_there_only_if_it_has_room(tmp_path):
    drawing = road({"bc": "highway=primary, maxspeed=30"})
    roads = drawn_map(drawing, tmp_path)
    assert turned(drawing, roads, start="b")[1] == "d"
    assert turned(drawing, roads, start="d") == ("dcb2", "d")
    assert turned(drawing, roads, start="d", heading=WEST) == ("dcb2", "")


LONG_ROADS_END = {
    "junction": ({"bd": "", "bg": "", "be": ""}, "b"),
    "dead end": ({"be": ""}, "e"),
    "roundabout": ({"bgedb": "junction=roundabout"}, ""),
}


def long_road(driveways, end):
    """A village street with nothing but driveways between the start and b."""
    mouths, houses = ("".join(chr(first + n) for n in range(driveways)) for first in (19968, 20968))
    picture = f"{'d':>{driveways + 8}}\na-2-1-{mouths}b-e\n      {houses} g"
    ways = {mouth + house: "highway=service" for mouth, house in zip(mouths, houses, strict=True)}
    return Drawing(picture, ways | {f"a{mouths}b": "highway=secondary"} | end, column_m=40)


@pytest.mark.parametrize("end", LONG_ROADS_END)
@pytest.mark.parametrize(("driveways", "ram"), [(40, None), (150, None), (50, 2**15)])
def test_a_car_drives_past_many_driveways_to_a_place_with_room(tmp_path, driveways, ram, end):
    ways, place = LONG_ROADS_END[end]
    drawing = long_road(driveways, ways)
    bound = drawn_map(drawing, tmp_path, ram=ram).info()["ram_bound"]
    marks, turns = turned(drawing, scopenav.open(tmp_path / "drawn.snav", ram=bound or 2**15))
    assert turns == place and "b" in marks


def far_from_room(folder, first_pieces, restrictions=()):
    """A road that changes its speed limit at each mark, for further than a tree looks."""
    marks = "bcd" + "".join(chr(19968 + n) for n in range(260))
    ways = {a + b: f"maxspeed={30 + n % 2 * 20}" for n, (a, b) in enumerate(pairwise(marks))}
    drawing = Drawing(f"a-2-1-{marks}", ways | {"ab": ""} | first_pieces, None, restrictions)
    return drawing, drawn_map(drawing, folder)


@pytest.mark.parametrize(
    ("ways", "restrictions", "place"),
    [
        ({}, [], "b"),
        ({"ab": "highway=primary_link, oneway=no"}, [], "c"),
        ({"bc": "highway=motorway, oneway=no"}, [], "d"),
        ({}, [("ab", "b", "ab", "restriction=no_u_turn")], "c"),
    ],
    ids=["street", "ramp", "motorway", "sign"],
)
def test_a_car_that_finds_no_room_turns_only_where_it_may(tmp_path, ways, restrictions, place):
    assert turned(*far_from_room(tmp_path, ways, restrictions=restrictions))[1] == place


@pytest.mark.parametrize("kind", ["motorway", "trunk_link"])
def test_a_car_that_may_turn_nowhere_in_reach_has_no_route(tmp_path, kind):
    marks = "a" + "".join(chr(19968 + n) for n in range(260))
    tags = [f"highway={kind}, oneway=no, maxspeed={speed}" for speed in (60, 80)]
    ways = {a + b: tags[n % 2] for n, (a, b) in enumerate(pairwise(marks))}
    drawing = Drawing(f"a-2-1-{marks[1:]}", ways)
    roads = drawn_map(drawing, tmp_path)
    assert turned(drawing, roads, heading=WEST) == ("12", "")
    with pytest.raises(scopenav.RouteError) as raised:
        turned(drawing, roads)
    assert raised.value.status == "no_route"


def test_a_car_goes_round_a_ring_of_many_pieces_and_does_not_turn_in_its_mouth(tmp_path):
    ring = "d" + "".join(chr(19968 + n) for n in range(260)) + "ed"
    tags = [f"junction=roundabout, maxspeed={speed}" for speed in (30, 50)]
    ways = {a + b: tags[n % 2] for n, (a, b) in enumerate(pairwise(ring))}
    ways |= {"ab": "", "bc": "maxspeed=20", "cd": ""}
    drawing = Drawing(f"a-2-1-bc{ring[:-2]}\n{'e':>99}", ways, column_m=12)
    assert turned(drawing, drawn_map(drawing, tmp_path))[1] == ""


ROUNDABOUT = Drawing(
    """
                        n
                     p  d
    a--2-------1---b        e---f
                     q  g
                        s
    """,
    {"ab": "highway=secondary", "bq": "oneway=yes", "pb": "oneway=yes"}
    | {"qgedpq": "junction=roundabout", "dn": "", "ef": "", "gs": ""},
    column_m=12,
)


def test_a_car_goes_round_a_roundabout_and_not_round_its_island(tmp_path):
    marks, turns = turned(ROUNDABOUT, drawn_map(ROUNDABOUT, tmp_path))
    assert (marks, turns) == ("1bqgedpb2", "")


BLOCK = Drawing(
    """
             f
    a--2--1--b--c
             |  |
             d--e
    """,
    {"abc": "", "bdec": "name=Loop", "bf": ""},
    column_m=12,
)


def test_the_penalty_decides_between_a_u_turn_and_the_block(tmp_path):
    def with_penalty(seconds):
        profile = tmp_path / "car.toml"
        profile.write_text(f'base = "car"\n[turns]\nu_turn_penalty = {seconds}\n')
        roads = drawn_map(BLOCK, tmp_path, profile=profile)
        return turned(BLOCK, roads), roads.route(BLOCK.at("1"), BLOCK.at("2"), heading=EAST)

    (free_way, free), (cheap_way, cheap), (dear_way, _) = map(with_penalty, (0, 5, 300))
    assert free_way == cheap_way == ("1b2", "b")
    assert (cheap.cost, cheap.duration_s) == (free.cost + 50, free.duration_s)
    assert dear_way in [("1bcedb2", ""), ("1bdecb2", "")]


def test_the_shortest_route_pays_no_penalty(tmp_path):
    route = drawn_map(BLOCK, tmp_path, metric="distance").route(
        BLOCK.at("1"), BLOCK.at("2"), heading=EAST
    )
    assert route.cost == pytest.approx(route.distance_m, abs=3)


@pytest.mark.parametrize("profile", ["bike", "road-bike", "foot"])
def test_a_bike_or_a_walker_turns_at_once(tmp_path, profile):
    drawing = road({"ab": "name=Lane"})
    built = drawn_map(drawing, tmp_path, profile=profile)
    for roads in built, as_released(tmp_path / "drawn.snav"):
        ends = drawing.at("1"), drawing.at("2")
        route = roads.route(*ends, heading=EAST)
        told = [(step.type, step.bearing, step.name) for step in route.instructions[:2]]
        assert told == [("depart", EAST, "Lane"), ("u_turn", WEST, "Lane")]
        assert (route.instructions[0].distance_m, route.cost) == (0, roads.route(*ends).cost)
        assert turned(drawing, roads, heading=WEST) == ("12", "")


def test_a_heading_still_picks_a_cyclists_side_of_a_divided_road(tmp_path):
    ways = {"ab": "oneway=yes", "dc": "oneway=yes", "bd": "", "ca": ""}
    drawing = Drawing("c" + " " * 30 + "1" + " " * 30 + "d\na" + " " * 61 + "b", ways, column_m=4)
    roads = drawn_map(drawing, tmp_path, profile="bike")
    route = roads.route(drawing.at("1"), drawing.at("b"), heading=EAST)
    assert route.points[0][0] == pytest.approx(drawing.at("a")[0], abs=2e-5)


def test_a_cyclist_is_told_to_turn_until_they_have(tmp_path):
    drawing = road({"ab": ""})
    follower = drawn_map(drawing, tmp_path, profile="bike").follow(drawing.at("a"))
    away = list(drive([drawing.at("1"), drawing.at("b")], 5))[:24]
    told = [follower.update(moment.position, EAST) for moment in away]
    assert {progress.next.type for progress in told} == {"u_turn"}
    assert sum(progress.rerouted for progress in told) <= 3
    back = [
        follower.update(m.position, WEST) for m in drive([away[-1].position, drawing.at("a")], 5)
    ]
    assert [progress.next.type for progress in back[12:]] == ["arrive"] * (len(back) - 12)
    assert back[-1].state == "arrived" and not any(progress.rerouted for progress in back)


def test_a_released_image_turns_by_what_its_roads_show(tmp_path):
    drawing = road({"bc": "highway=primary, maxspeed=30"})
    built = drawn_map(drawing, tmp_path)
    released = as_released(tmp_path / "drawn.snav")
    assert turned(drawing, released)[1] == "d"
    ends = drawing.at("1"), drawing.at("2")
    assert released.route(*ends, heading=EAST).cost == built.route(*ends, heading=EAST).cost


def test_a_driver_who_misses_a_turn_is_not_turned_round_at_a_sign(tmp_path):
    drawing = road({"bf": "", "cg": ""}, restrictions=[("ab", "b", "ab", "restriction=no_u_turn")])
    follower = drawn_map(drawing, tmp_path).follow(drawing.at("a"))
    told = [follower.update(m.position, EAST) for m in drive([drawing.at("2"), drawing.at("b")])]
    turns = {(each.next.lat, each.next.lon) for each in told if each.next.type == "u_turn"}
    assert turns and all(metres(turn, drawing.at("b")) > 50 for turn in turns)


@pytest.mark.parametrize(
    ("picture", "ways", "keeps_left"),
    [
        ("a b\n\n\n\n\nc d", {"ca": "oneway=yes", "bd": "oneway=yes", "ab": "", "cd": ""}, True),
        ("a b\n\n\n\n\nc d", {"ac": "oneway=yes", "db": "oneway=yes", "ab": "", "cd": ""}, False),
        ("e--a-b\n   d-c", {"abcda": "junction=roundabout", "ea": ""}, True),
        ("e--a-b\n   d-c", {"adcba": "junction=roundabout", "ea": ""}, False),
        ("a--b", {"ab": ""}, False),
    ],
)
@pytest.mark.parametrize("profile", ["car", "bike"])
def test_the_roads_tell_the_side_that_traffic_keeps(tmp_path, picture, ways, keeps_left, profile):
    drawing = Drawing(picture, ways, column_m=8, origin=(-33.9, 151.2))
    roads = drawn_map(drawing, tmp_path, profile=profile)
    assert lib.snav_keeps_left(roads._engine.core) == keeps_left


def test_ram_never_changes_the_way_round():
    image = image_of(demo_region(), ram=10 * 1024)
    bound = Map(image, 2**20).info()["ram_bound"]
    tight, roomy, led_in = Map(image, bound), Map(image, 2**20), 0
    for number, ends in enumerate(sample_ends(Contents(image), 120, 1)):
        try:
            route = roomy.route(*ends, heading=number * 47 % 360)
        except scopenav.RouteError:
            continue
        again = tight.route(*ends, heading=number * 47 % 360)
        assert (again.cost, again.points) == (route.cost, route.points)
        led_in += lib.desktop_lead_in_of(tight._engine.core).is_used
    assert led_in >= 5


@pytest.mark.parametrize(
    ("restriction", "fault"),
    [
        (("ab", "b", "bf", "restriction=no_right_turn"), "banned"),
        (("ab", "b", "ab", "restriction=no_u_turn"), "without room"),
    ],
)
def test_the_audit_notices_a_sign_that_an_image_lacks(tmp_path, restriction, fault):
    drawn_map(road({"bf": "", "cg": ""}), tmp_path)
    for restrictions in [], [restriction]:
        drawing = road({"bf": "", "cg": ""}, restrictions=restrictions)
        source = Source(drawing.write(tmp_path / "signed.osm"))
        counts = audit(source, tmp_path / "drawn.snav", 150, faces_away=True).counts
        assert counts["u-turns"] > 100 and not counts["untraced"]
        assert (counts[fault] > 0) == bool(restrictions)


def test_the_audit_traces_routes_whose_ends_are_snapped_out_of_tunnels(maps, tmp_path):
    path = maps / "monaco.osm.pbf"
    scopenav.build(path, tmp_path / "monaco.snav", jobs=1)
    counts = audit(Source(path), tmp_path / "monaco.snav", 150, faces_away=True).counts
    assert set(+counts) == {"u-turns"}
