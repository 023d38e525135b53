"""Each kind of manoeuvre on a map drawn in text, and how many a real route gets."""

import pytest

import scopenav
from scopenav.builder.synthetic import road_network
from scopenav.inputs.pairs import read_pairs
from scopenav.routing.instructions import TYPES, ordinal
from support.built import drawn_map, map_of
from support.drawn import Drawing

ONE_WAY = "oneway=yes"
MOTORWAY = "highway=motorway, oneway=yes, ref=A1"
RAMP = "highway=motorway_link, oneway=yes"


@pytest.fixture
def guide(tmp_path):
    """Builds a drawing. Returns a function from marks to the texts between depart and arrive."""

    def build(drawing, **options):
        router = drawn_map(drawing, tmp_path, **options)

        def steps(marks, whole=False):
            start, *via, target = map(drawing.at, marks)
            found = router.route(start, target, via=via).instructions
            assert (found[0].type, found[-1].type) == ("depart", "arrive")
            return found if whole else [step.text for step in found[1:-1]]

        return steps

    return build


STAR = """
     b   c   d

    e    x    f

       g a h
    """
STAR_WAYS = {"axc": "name=Main"} | {f"x{arm}": f"name={arm.upper()}" for arm in "bdefgh"}


@pytest.mark.parametrize("shapes", [True, False])
@pytest.mark.parametrize("origin", [(48, 11), (-70, 179.99)])
def test_turns_are_named_by_their_angle(guide, shapes, origin):
    steps = guide(Drawing(STAR, STAR_WAYS, origin=origin), shapes=shapes)
    assert {arm: steps("a" + arm) for arm in "gebcdfh"} == {
        "g": ["Turn sharp left onto G"],
        "e": ["Turn left onto E"],
        "b": ["Bear left onto B"],
        "c": [],
        "d": ["Bear right onto D"],
        "f": ["Turn right onto F"],
        "h": ["Turn sharp right onto H"],
    }
    assert steps("ef") == ["Continue straight onto F"]


def test_each_instruction_has_its_place_bearing_distance_and_time(guide):
    town = Drawing(STAR, STAR_WAYS)
    depart, turn, arrive = guide(town)("af", whole=True)
    assert (depart.text, depart.bearing) == ("Head north on Main", 0)
    assert (turn.type, turn.name, turn.bearing, turn.exit) == ("right", "F", 90, None)
    assert arrive.text == "Arrive at your destination on F"
    assert town.spell((step.lat, step.lon) for step in (depart, turn, arrive)) == "axf"
    assert [depart.distance_m, turn.distance_m, arrive.distance_m] == pytest.approx(
        [200, 250, 0], abs=3
    )
    assert turn.duration_s == pytest.approx(250 / (25 / 3.6), abs=1)


def test_a_via_point_ends_one_leg_and_starts_the_next(guide):
    assert guide(Drawing(STAR, STAR_WAYS))("afe") == [
        "Turn right onto F",
        "Reach your via point on F",
        "Head west on F",
        "Continue straight onto E",
    ]


def test_without_names_the_turns_remain(guide):
    steps = guide(Drawing(STAR, STAR_WAYS), names=False)
    assert [steps(marks) for marks in ("ae", "ac", "ef")] == [["Turn left"], [], []]


def test_a_bend_with_no_choice_has_none(guide):
    picture = """
        a--b  f--g
           |  |
           c--d--e
        """
    ways = {"ab": "name=One", "bcd": "name=Two", "dfg": "name=Two", "de": "highway=service"}
    assert guide(Drawing(picture, ways))("ag") == []


def test_ends_inside_an_edge_are_not_taken_for_other_roads(guide):
    picture = """
        a-1--b
             2
             c
        """
    assert guide(Drawing(picture, {"ab": "name=One", "bc": "name=Two"}))("12") == []


def test_a_street_that_turns_at_a_junction_is_announced(guide):
    picture = """
        a--b--d
           |
           c
        """
    steps = guide(Drawing(picture, {"abc": "name=Main", "bd": "name=Side"}))
    assert steps("ac") == ["Turn right onto Main"]
    assert steps("ad") == ["Continue straight onto Side"]


def test_a_turn_is_announced_where_a_restriction_leaves_no_other(guide):
    picture = """
        a--b--c
        |  |
        e--d
        """
    ways = dict.fromkeys(("ab", "bc", "bd", "dea"), "")
    only = ("ab", "b", "bd", "restriction=only_right_turn")
    town = Drawing(
        picture.replace("a--b", "a1-b").replace("|  |", "|  2"), ways, restrictions=[only]
    )
    assert guide(town)("12") == ["Turn right"]


def test_a_fork(guide):
    picture = """
        c   d


          b
          |
          a
        """
    steps = guide(Drawing(picture, {"ab": "name=Stem", "bc": "name=West", "bd": "name=East"}))
    assert (steps("ac"), steps("ad")) == (["Keep left for West"], ["Keep right for East"])


def test_ramps_lead_off_and_onto_a_motorway(guide):
    picture = """
                      l--m
        a----b----c-------d-----e----f
                 r----s-------t
                          u-----v
        """
    ways = {"abcdef": MOTORWAY, "brs": RAMP, "ste": RAMP, "su": RAMP, "cl": RAMP}
    ways |= {"uv": "name=South", "lm": "name=North", "vfma": "highway=living_street"}
    steps = guide(Drawing(picture, ways))
    assert steps("af") == []
    assert steps("am") == ["Take the ramp on the left towards North"]
    assert steps("av") == ["Take the ramp on the right towards South", "Keep right for South"]
    assert steps("rf") == ["Keep left for A1", "Merge onto A1"]


RING = """
            n
            |
            c
         k     j--p
    w---d       b---e
         l     i
            a
            1
            s
    """
RING_WAYS = {
    "aibjckdla": "junction=roundabout",
    "sa": "name=South",
    "be": "name=East",
    "jp": "highway=service, service=driveway",
    "cn": "name=North",
    "dw": "name=West",
}


def test_roundabout_exits_are_counted_without_driveways(guide):
    steps = guide(Drawing(RING, RING_WAYS, column_m=8))
    assert [steps("s" + arm) for arm in "enwpk"] == [
        ["At the roundabout, take the 1st exit onto East"],
        ["At the roundabout, take the 2nd exit onto North"],
        ["At the roundabout, take the 3rd exit onto West"],
        ["Enter the roundabout", "Turn right"],
        ["Enter the roundabout"],
    ]
    assert steps("sw", whole=True)[1].exit == 3
    assert steps("iw") == ["Turn right onto West"]


def test_a_road_into_a_roundabout_is_no_exit(guide):
    ways = RING_WAYS | {"be": "oneway=-1", "se": ""}
    steps = guide(Drawing(RING, ways, column_m=8))
    assert steps("1n") == ["At the roundabout, take the 1st exit onto North"]


def test_an_exit_that_a_restriction_bans_is_still_counted(guide):
    ring = dict.fromkeys(("aib", "bjckdla"), "junction=roundabout")
    ways = {name: tags for name, tags in RING_WAYS.items() if len(name) == 2} | ring | {"se": ""}
    ban = ("aib", "b", "be", "restriction=no_right_turn")
    steps = guide(Drawing(RING, ways, restrictions=[ban], column_m=8))
    assert steps("1n") == ["At the roundabout, take the 2nd exit onto North"]


def test_a_ferry(guide):
    ways = {"ab": "", "bc": "route=ferry, motorcar=yes, name=Sound", "cd": "name=Quay"}
    steps = guide(Drawing("a--b~~~~~c--d", ways))
    assert steps("ad") == ["Board the ferry (Sound)", "Leave the ferry onto Quay"]


DIVIDED = """
                          n
                          |
                          |
    e---2-----------------d--------------h
    a---1-----------------b--------------c
                          |
                          |
                          s
    """
DIVIDED_WAYS = {"abc": f"name=Avenue, {ONE_WAY}", "hde": f"name=Avenue, {ONE_WAY}"}


def test_a_crossing_of_a_divided_road_gets_one_manoeuvre(guide):
    ways = DIVIDED_WAYS | {"sbdn": "name=Cross", "ch": "", "ea": ONE_WAY}
    steps = guide(Drawing(DIVIDED, ways, column_m=5))
    assert steps("12") == ["Make a U-turn onto Avenue"]
    assert steps("1n") == ["Turn left onto Cross"]
    assert steps("s2") == ["Turn left onto Avenue"]
    assert steps("sn") == []


def test_turning_round_at_a_dead_end(tmp_path):
    town = Drawing("a--2--1--b", {"ab": "name=Close"})
    route = drawn_map(town, tmp_path).route(town.at("1"), town.at("2"), heading=90)
    assert [step.type for step in route.instructions] == ["depart", "u_turn", "arrive"]


def test_a_route_of_no_length_only_arrives(tmp_path):
    town = Drawing("a--1--b", {"ab": ""})
    route = drawn_map(town, tmp_path).route(town.at("a"), town.at("a"))
    assert [step.type for step in route.instructions] == ["arrive"]


def test_a_graph_without_road_data_has_turns(tmp_path):
    places = {1: "48,11", 2: "48,11.01", 3: "48,11.02", 4: "48.01,11.01"}
    rows = [f"{a},{b},9,inf,{places[a]},{places[b]}" for a, b in ((1, 2), (2, 3), (2, 4))]
    source = tmp_path / "graph.csv"
    source.write_text("\n".join(["from,to,weight,level,from_lat,from_lon,to_lat,to_lon", *rows]))
    scopenav.build(source, tmp_path / "graph.snav")
    router = scopenav.open(tmp_path / "graph.snav")
    assert [step.text for step in router.route(1, 4).instructions] == [
        "Head east",
        "Turn left",
        "Arrive at your destination",
    ]
    assert len(router.route(1, 3).instructions) == 2


def test_instructions_change_nothing_else_and_do_not_depend_on_pages():
    network = road_network(3000, 1)
    small, large = map_of(network, page_size=128), map_of(network, page_size=1024)
    for start in range(0, 300, 20):
        route = small.route(start, 900 - start)
        bare = small.route(start, 900 - start, instructions=False)
        assert (route.points, route.cost, bare.instructions) == (bare.points, bare.cost, [])
        assert sum(step.distance_m for step in route.instructions) == pytest.approx(
            route.distance_m
        )
        other = large.route(start, 900 - start)
        assert other.points != route.points or other.instructions == route.instructions


def test_ordinals():
    assert " ".join(map(ordinal, (1, 2, 3, 4, 11, 12, 21))) == "1st 2nd 3rd 4th 11th 12th 21st"


def test_few_vertices_of_a_real_route_carry_one(real_image, maps):
    router = scopenav.open(real_image("porto"), ram="32K")
    routes = [router.route(p.start, p.target) for p in read_pairs(maps / "porto.osrm.csv")]
    steps = [step for route in routes for step in route.instructions]
    assert len(steps) < 0.3 * sum(len(route.vertices) for route in routes)
    assert {step.type for step in steps} >= set(TYPES) - {"via", "board_ferry", "leave_ferry"}
