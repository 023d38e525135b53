"""What keeps each mode off a way that it cannot pass, always or at times, and what lets it on."""

import pytest

from scopenav.network import RoadClass, RoadFlag
from support.drawn import Drawing, write_osm
from support.reading import DrawnNetwork, read_drawing, refusal

BLOCK = """
    s-a-m-b-t
      |   |
      |   |
      c---d
"""
MODES = ("car", "bike", "foot")


@pytest.fixture
def block(tmp_path):
    """Reads the block, with tags on the way amb and on its middle node, and a changed profile."""

    def read(tags="", node="", profile="car", changes=""):
        if changes:
            (tmp_path / "mine.toml").write_text(f'base = "{profile}"\n{changes}')
            profile = tmp_path / "mine.toml"
        ways = {"sa": "", "amb": tags, "bt": "", "acdb": ""}
        return read_drawing(Drawing(BLOCK, ways, {"m": node}), tmp_path, profile=profile)

    return read


def passage(town):
    """Returns how amb can be travelled from end to end."""
    forward, backward = (any(way in edge for edge in town.edges) for way in ("amb", "bma"))
    if forward and town.network.locked[town.edge("amb")]:
        return "destination"
    return [["closed", "backward"], ["forward", "both"]][forward][backward]


@pytest.mark.parametrize(
    ("tags", "open_to"),
    [
        ("width=1.2", "bike foot"),
        ("width=0.3", "bike foot"),
        ("est_width=150 cm", "bike foot"),
        ("width=1.8", "car bike foot"),
        ("width=0", "car bike foot"),
        ("width=narrow", "car bike foot"),
        ("maxwidth=5'6\"", "bike foot"),
        ("maxwidth=6'6\"", "car bike foot"),
        ("maxwidth:physical=0.5", "foot"),
        ("maxheight=1,5", "bike foot"),
        ("maxheight=default", "car bike foot"),
        ("maxheight=4, maxheight:physical=4 ft", "bike foot"),
        ("maxlength=4 m", "bike foot"),
        ("maxweight=1500 kg", "bike foot"),
        ("maxweight=3500 lbs", "bike foot"),
        ("maxweight=2 st", "car bike foot"),
        ("maxaxleload=0.5", "bike foot"),
        ("highway=path, via_ferrata_scale=0", ""),
        ("highway=via_ferrata, foot=yes", ""),
        ("highway=path, climbing:grade:uiaa=3", ""),
        ("highway=path, sac_scale=mountain_hiking", "foot"),
        ("highway=path, sac_scale=alpine_hiking", ""),
        ("highway=path, mtb:scale=2+", "bike foot"),
        ("highway=path, mtb:scale=3-", "foot"),
        ("ice_road=yes", ""),
        ("winter_road=yes", ""),
        ("4wd_only=yes", "bike foot"),
        ("4wd_only=no", "car bike foot"),
        ("smoothness=very_horrible", "bike foot"),
        ("highway=-, man_made=pier", "bike foot"),
        ("highway=-, man_made=pier, motor_vehicle=yes", "car bike foot"),
        ("highway=-, man_made=pier, access=no", ""),
        ("highway=construction, man_made=pier", ""),
        ("highway=-, man_made=pipeline", ""),
        ("highway=-, railway=platform, bicycle=no", "foot"),
        ("highway=-, public_transport=platform", "foot"),
        ("highway=-, railway=rail", ""),
        ("route=shuttle_train", "car"),
        ("route=shuttle_train, motorcar=no, bicycle=yes, foot=yes", "bike foot"),
    ],
)
def test_who_can_pass_a_way(block, tags, open_to):
    assert [p for p in MODES if passage(block(tags, profile=p)) == "both"] == open_to.split()


@pytest.mark.parametrize(
    ("node", "open_to"),
    [
        ("barrier=height_restrictor, maxheight=1.5", "bike foot"),
        ("barrier=height_restrictor, maxheight=2.1", "car bike foot"),
        ("maxheight=1.5", "bike foot"),
        ("barrier=gate, access=yes, width=1", "bike foot"),
        ("barrier=bollard, motorcar=yes, width=0.2", "car bike foot"),
        ("barrier=cycle_barrier, opening=45 cm", "foot"),
        ("barrier=kerb", "bike foot"),
        ("barrier=kerb, kerb=rolled", "car bike foot"),
        ("barrier=kerb, kerb:height=3 cm", "car bike foot"),
        ("barrier=kerb, kerb:height=0.12", "bike foot"),
        ("barrier=gate, vehicle:conditional=no @ (Nov-Apr)", "foot"),
    ],
)
def test_who_can_pass_a_node(block, node, open_to):
    assert [p for p in MODES if passage(block(node=node, profile=p)) == "both"] == open_to.split()


def test_limits_are_held_against_the_vehicles_own_size(block):
    van = '[vehicle]\nheight = "9 ft"\nweight = 4\nwidth = 2.2'
    for tags in "maxheight=2.7", "maxweight=3.5", "width=2", "access:conditional=no @ weight>3.5":
        assert (passage(block(tags)), passage(block(tags, changes=van))) == ("both", "closed")
    assert passage(block("maxweight:forward=3.5", changes=van)) == "backward"
    exempt = "maxweight=3.5, maxweight:conditional=none @ destination"
    assert passage(block(exempt, changes=van)) == "destination"


@pytest.mark.parametrize(
    ("tags", "expected"),
    [
        ("conveying=forward", "forward"),
        ("conveying=backward", "backward"),
        ("conveying=yes, oneway=yes", "forward"),
        ("conveying=reversible", "both"),
        ("oneway=yes", "both"),
    ],
)
def test_escalators(block, tags, expected):
    assert passage(block(f"highway=steps, {tags}", profile="foot")) == expected


@pytest.mark.parametrize(
    ("tags", "strict", "ignore", "lenient"),
    [
        ("access:conditional=no @ (Nov-Apr)", "closed", "both", "both"),
        ("motor_vehicle:conditional=destination @ 22:00-06:00", "destination", "both", "both"),
        ("vehicle=no, vehicle:conditional=yes @ (Sa; Su)", "closed", "closed", "both"),
        ("access=yes, motorcar:conditional=yes @ Su; no @ (Mo; Tu)", "closed", "both", "both"),
        ("motorcar=yes, access:conditional=no @ winter", "both", "both", "both"),
        ("access=no, motorcar:conditional=yes @ summer", "closed", "closed", "both"),
        ("vehicle:backward:conditional=no @ (07:00-09:00)", "forward", "both", "both"),
        ("hgv:conditional=no @ (22:00-06:00)", "both", "both", "both"),
        ("access:conditional=no @ (weight>7.5 AND Su)", "both", "both", "both"),
        ("access:conditional=no @ (weight>1 AND Su)", "closed", "both", "both"),
        ("access:conditional=no @ (length>4)", "closed", "closed", "closed"),
        ("access=no, access:conditional=yes @ (weight<3.5 t)", "both", "both", "both"),
        ("access:conditional=no @ hazmat", "both", "both", "both"),
        ("access=no, access:conditional=yes @ delivery", "closed", "closed", "closed"),
        ("access:conditional=@ ; @", "both", "both", "both"),
        ("maxweight:conditional=1 @ (Mar-Apr)", "closed", "both", "both"),
        ("oneway:conditional=yes @ (Mo-Fr 07:00-09:00)", "forward", "both", "both"),
        ("oneway=yes, oneway:conditional=no @ Su", "forward", "forward", "both"),
        ("oneway=yes, oneway:conditional=-1 @ (14:00-20:00)", "closed", "forward", "both"),
    ],
)
def test_tags_that_hold_at_times(block, tags, strict, ignore, lenient):
    others = [block(tags, changes=f'conditional.reading = "{r}"') for r in ("ignore", "lenient")]
    assert [passage(town) for town in (block(tags), *others)] == [strict, ignore, lenient]


def test_a_profile_says_which_conditions_hold(block):
    summer = '[conditional]\nnever = ["winter", "Nov"]\nalways = ["summer"]'
    for tags, expected in (
        ("access:conditional=no @ (Nov 1-Apr 30)", "both"),
        ("access:conditional=no @ (22:00-06:00)", "closed"),
        ("access=no, access:conditional=yes @ summer", "both"),
    ):
        assert passage(block(tags, changes=summer)) == expected


def test_the_lowest_speed_limit_of_the_day_counts(block):
    assert block("maxspeed=50, maxspeed:conditional=30 @ (Mo-Fr 07:00-17:00)").speed("am") == 24
    assert block("maxspeed=50, maxspeed:conditional=70 @ (20:00-06:00)").speed("am") == 40
    assert block("maxspeed=50, maxspeed:conditional=30 @ (weight>7.5)").speed("am") == 40
    assert block("maxspeed:conditional=100 @ Su").speed("am") == 25


@pytest.mark.parametrize(("reading", "route"), [("strict", "sacdb"), ("lenient", "samb")])
def test_a_timed_turn_restriction(tmp_path, reading, route):
    (tmp_path / "mine.toml").write_text(f'base = "car"\nconditional.reading = "{reading}"')
    ban = ("sa", "a", "amb", "restriction:conditional=no_straight_on @ (07:00-09:00)")
    town = Drawing(BLOCK, {"sa": "", "amb": "", "bt": "", "acdb": ""}, restrictions=[ban])
    assert read_drawing(town, tmp_path, profile=tmp_path / "mine.toml").route("s", "b") == route


@pytest.mark.parametrize(
    ("footway", "tags", "route"),
    [
        ("ab", "", "sabt"),
        ("ab", "bicycle=no", "sacdbt"),
        ("ab", "foot=no", "sacdbt"),
        ("ab", "access=no", "sacdbt"),
        ("aefb", "", "sacdbt"),  # 250 m, and still quicker than riding round
    ],
)
def test_a_bike_is_pushed_over_a_short_footway(tmp_path, footway, tags, route):
    picture = "  ef\ns-ab-t\n" + "\n" * 15 + "  cd"
    ways = {"sa": "", "bt": "", "acdb": "", footway: f"highway=footway, {tags}"}
    town = read_drawing(Drawing(picture, ways), tmp_path, profile="bike")
    assert town.route("s", "t") == route


def test_only_footways_that_link_streets_join_a_bikes_map(tmp_path):
    picture = """
        a-b-c
          x-y
        d-e-f
    """
    ways = {"abc": "", "def": "", "ad": "", "bxe": "highway=footway", "xy": "highway=footway"}
    town = read_drawing(Drawing(picture, ways, column_m=20), tmp_path, profile="bike")
    assert town.speed("bxe") == 4
    assert not any("y" in edge for edge in town.edges)
    path = Drawing("a-b", {"ab": "highway=footway"}).write(tmp_path / "park.osm")
    assert "only ways to push along" in refusal(path, profile="bike")


def test_a_car_train_keeps_its_timetable(tmp_path):
    ways = {"ab": "", "bc": "route=shuttle_train, railway=rail, duration=00:05", "cd": ""}
    town = read_drawing(Drawing("a-b======c-d", ways, column_m=1000), tmp_path)
    roads, edge = town.network.roads, town.edge("bc")
    assert town.network.weight[edge] == pytest.approx(3000, abs=2)
    assert roads.flags[roads.edge_road[edge]] == RoadFlag.FERRY
    assert roads.road_class[roads.edge_road[edge]] == RoadClass.TRAIN


SQUARE = """
      p-q
    s-a b-t
      u-v
"""


@pytest.mark.parametrize("ids", ["positive", "negative"])
@pytest.mark.parametrize(
    "tags", ["highway=pedestrian, name=Market", "public_transport=platform, name=Market"]
)
def test_a_square_that_is_a_multipolygon(tmp_path, tags, ids):
    ways = {"sa": "", "bt": "", "apqb": "highway=-", "bvua": "highway=-, barrier=kerb"}
    drawing = Drawing(SQUARE, ways, areas=[("apqb bvua xy", tags)])
    elements = drawing.elements()
    if ids == "negative":
        elements = [line.replace('id="', 'id="-').replace('ref="', 'ref="-') for line in elements]
    path = write_osm(tmp_path / "square.osm", elements)
    town = DrawnNetwork(drawing, path, profile="foot")
    assert town.route("s", "t") in ("sapqbt", "sauvbt")
    roads = town.network.roads
    assert {roads.names[roads.name[roads.edge_road[town.edge(e)]]] for e in ("pq", "uv")} == {
        "Market"
    }
    assert DrawnNetwork(drawing, path).route("s", "t") is None


def test_a_street_on_a_squares_outline_stays_a_street(tmp_path):
    ways = {"sa": "", "bt": "", "apqb": "name=North Street", "bvua": "highway=-"}
    drawing = Drawing(SQUARE, ways, areas=[("apqb bvua", "highway=pedestrian")])
    town = read_drawing(drawing, tmp_path, profile="foot")
    assert sum("pq" in edge for edge in town.edges) == 1
    assert "North Street" in town.network.roads.names
