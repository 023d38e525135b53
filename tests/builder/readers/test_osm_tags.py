"""What the tags of ways and nodes mean to each profile."""

import numpy as np
import pytest

from scopenav.network import UNBOUNDED, RoadFlag
from support.drawn import Drawing, write_osm
from support.reading import DrawnNetwork, read_drawing, refusal

BLOCK = """
    s-a-m-b-t
      |   |
      |   |
      c---d
"""
DIRECT, DETOUR = "sambt", "sacdbt"


@pytest.fixture
def block(tmp_path):
    """Reads the block, with the given tags on the way amb and on its middle node."""

    def read(tags="", node="", **options):
        ways = {"sa": "", "amb": tags, "bt": "", "acdb": ""}
        return read_drawing(Drawing(BLOCK, ways, {"m": node}), tmp_path, **options)

    return read


def directions(town):
    """Returns which ways amb can be travelled."""
    forward, backward = (any(step in edge for edge in town.edges) for step in ("am", "ma"))
    return [["closed", "backward"], ["forward", "both"]][forward][backward]


@pytest.mark.parametrize(
    ("tags", "car", "bike", "foot"),
    [
        ("", "both", "both", "both"),
        ("oneway=yes", "forward", "forward", "both"),
        ("oneway=true", "forward", "forward", "both"),
        ("oneway=1", "forward", "forward", "both"),
        ("oneway=-1", "backward", "backward", "both"),
        ("oneway=reverse", "backward", "backward", "both"),
        ("oneway=reversible", "closed", "closed", "both"),
        ("oneway=alternating", "both", "both", "both"),
        ("junction=roundabout", "forward", "forward", "both"),
        ("junction=circular", "forward", "forward", "both"),
        ("junction=roundabout, oneway=no", "both", "both", "both"),
        ("highway=motorway", "forward", "closed", "closed"),
        ("highway=motorway_link", "forward", "closed", "closed"),
        ("highway=motorway, oneway=no", "both", "closed", "closed"),
        ("highway=motorway, oneway=-1", "backward", "closed", "closed"),
        ("oneway=yes, oneway:bicycle=no", "forward", "both", "both"),
        ("oneway=yes, cycleway=opposite", "forward", "both", "both"),
        ("oneway=yes, cycleway=opposite_lane", "forward", "both", "both"),
        ("oneway=yes, cycleway:left=opposite_track", "forward", "both", "both"),
        ("oneway=-1, cycleway=opposite", "backward", "both", "both"),
        ("oneway=yes, cycleway=opposite, oneway:bicycle=yes", "forward", "forward", "both"),
        ("oneway:bicycle=yes", "both", "forward", "both"),
        ("oneway:foot=yes", "both", "both", "forward"),
        ("motor_vehicle:backward=no", "forward", "both", "both"),
    ],
)
def test_one_ways(block, tags, car, bike, foot):
    found = [directions(block(tags, profile=profile)) for profile in ("car", "bike", "foot")]
    assert found == [car, bike, foot]


def test_a_one_way_street_is_driven_round(block):
    town = block("oneway=yes")
    assert (town.route("s", "t"), town.route("t", "s")) == (DIRECT, DETOUR[::-1])


@pytest.mark.parametrize(
    ("tags", "open_to"),
    [
        ("access=no", ""),
        ("access=no, vehicle=yes", "car bike"),
        ("access=no, foot=yes", "foot"),
        ("vehicle=no", "foot"),
        ("vehicle=no, motor_vehicle=yes", "car foot"),
        ("vehicle=no, bicycle=designated", "bike foot"),
        ("motor_vehicle=no, motorcar=yes", "car bike foot"),
        ("access=yes, motor_vehicle=yes, motorcar=no", "bike foot"),
        ("motor_vehicle=agricultural;forestry", "bike foot"),
        ("access=no, motor_vehicle=agricultural; yes", "car"),
        ("access=no, motorcar=unknown", ""),
        ("highway=steps, access=yes", "foot"),
        ("highway=footway, access=yes", "push foot"),
        ("highway=footway, bicycle=yes", "bike foot"),
        ("highway=pedestrian, access=destination", "push foot"),
        ("highway=pedestrian, motor_vehicle=yes", "car push foot"),
        ("highway=track", "bike foot"),
        ("highway=trunk, motorroad=yes", "car"),
        ("highway=construction, construction=primary", ""),
        ("highway=proposed, access=yes", ""),
        ("highway=service, area=yes, motorcar=yes", "bike foot"),
        ("route=ferry", "car bike foot"),
        ("route=ferry, foot=yes", "bike foot"),
        ("route=ferry, foot=yes, motorcar=yes, bicycle=no", "car foot"),
        ("route=ferry, access=no, motor_vehicle=yes", "car"),
    ],
)
def test_access(block, tags, open_to):
    profiles = ("car", "bike", "foot")
    towns = {profile: block(tags, profile=profile) for profile in profiles}
    passing = [profile for profile, town in towns.items() if directions(town) == "both"]
    is_pushed = "bike" in passing and towns["bike"].speed("am") == 4
    assert ["push" if p == "bike" and is_pushed else p for p in passing] == open_to.split()


@pytest.mark.parametrize("metric", ["time", "distance"])
@pytest.mark.parametrize("profile", ["car", "bike", "foot"])
@pytest.mark.parametrize("tags", ["access=destination", "access=private", "access=no;private"])
def test_destination_roads_serve_only_the_ends_of_a_route(block, tags, profile, metric):
    town = block(tags, profile=profile, metric=metric)
    assert (town.route("s", "t"), town.route("s", "m")) == (DETOUR, "sam")
    network, private = town.network, [town.edge("am"), town.edge("ma")]
    assert np.flatnonzero(network.locked).tolist() == sorted(private)
    assert np.flatnonzero(network.level == 0).tolist() == sorted(private)


@pytest.mark.parametrize(
    ("node", "passed_by"),
    [
        ("barrier=bollard", "bike foot"),
        ("barrier=something_new", "bike foot"),
        ("barrier=bollard, motor_vehicle=yes", "car bike foot"),
        ("barrier=stile", "foot"),
        ("barrier=stile, bicycle=yes", "bike foot"),
        ("barrier=wall", ""),
        ("barrier=gate", "car bike foot"),
        ("barrier=toll_booth", "car bike foot"),
        ("barrier=gate, locked=yes", ""),
        ("barrier=gate, access=no, foot=yes", "foot"),
        ("barrier=gate, access=private", ""),
        ("barrier=kerb, kerb=lowered", "car bike foot"),
        ("highway=crossing, bicycle=no", "car bike foot"),
    ],
)
def test_barriers_in_the_middle_of_a_way(block, node, passed_by):
    for profile in ("car", "bike", "foot"):
        town = block(node=node, profile=profile)
        assert town.route("s", "t") == (DIRECT if profile in passed_by else DETOUR)
        assert (town.route("s", "m"), town.route("t", "m")) == ("sam", "tbm")


def test_a_private_gate_on_a_junction_belongs_to_the_lesser_road(tmp_path):
    picture = """
        a-b-c
          d
    """
    ways = {"abc": "highway=primary", "bd": "highway=service"}
    town = read_drawing(Drawing(picture, ways, {"b": "barrier=gate, access=private"}), tmp_path)
    assert [town.network.locked[town.edge(step)] for step in ("ab", "bc", "bd")] == [0, 0, 1]


@pytest.mark.parametrize(
    ("tags", "forward", "backward"),
    [
        ("maxspeed=50", 40, 40),
        ("maxspeed=50 km/h", 40, 40),
        ("maxspeed=30 mph", 39, 39),
        ("maxspeed=30mph", 39, 39),
        ("maxspeed=none", 112, 112),
        ("maxspeed=walk", 5, 5),
        ("maxspeed=DE:urban", 40, 40),
        ("maxspeed=DE:rural", 80, 80),
        ("maxspeed=IT:rural", 72, 72),
        ("maxspeed=DE:zone30", 24, 24),
        ("maxspeed=GB:nsl_single", 77, 77),
        ("maxspeed=70;50", 40, 40),
        ("maxspeed:forward=100, maxspeed:backward=30", 80, 24),
        ("maxspeed=50, maxspeed:backward=30", 40, 24),
        ("maxspeed=50, maxspeed:forward=signals", 40, 40),
        *((f"maxspeed={text}", 25, 25) for text in ("0", "-30", "fast", "", "5000", "nan", "1e9")),
    ],
)
def test_speed_limits(block, tags, forward, backward):
    town = block(tags)
    assert (town.speed("am"), town.speed("ma")) == (forward, backward)
    assert town.network.weight[town.edge("am")] == pytest.approx(200 * 36 / forward, abs=1)


def test_a_speed_limit_only_slows_a_bike(block):
    speeds = [block(f"maxspeed={limit}", profile="bike").speed("am") for limit in (10, 100)]
    assert speeds == [10, 16]


def test_distance_ignores_speed(block):
    assert block("maxspeed=5").route("s", "t") == DETOUR
    town = block("maxspeed=5", metric="distance")
    assert (town.route("s", "t"), town.network.weight[town.edge("am")]) == (DIRECT, 200)


@pytest.mark.parametrize(
    ("duration", "seconds"),
    [
        *((text, 1200) for text in ("20", "00:20", "0:20:00", "PT20M", "20 min")),
        ("1:30", 5400),
        *((text, 720) for text in ("", "0", "00:00", "often")),  # 2 km at 10 km/h
    ],
)
def test_a_ferrys_duration_is_shared_out_by_length(tmp_path, duration, seconds):
    picture = """
        a-b~~~~c~~~~~~~~~~~~~~d-e
               f
    """
    ways = {"ab": "", "bcd": f"route=ferry, duration={duration}", "cf": "", "de": ""}
    town = read_drawing(Drawing(picture, ways, column_m=100), tmp_path)
    weights = [town.network.weight[town.edge(step)] / 10 for step in ("bc", "cd")]
    assert weights == pytest.approx([seconds / 4, seconds * 3 / 4], rel=0.002)
    assert town.route("a", "e") == "abcde"


@pytest.mark.parametrize(
    ("tags", "flags"),
    [
        ("", 0),
        ("highway=motorway", RoadFlag.MOTORWAY),
        ("highway=primary_link", RoadFlag.RAMP),
        ("junction=roundabout", RoadFlag.ROUNDABOUT),
        ("route=ferry", RoadFlag.FERRY),
        ("highway=service", RoadFlag.MINOR),
    ],
)
def test_flags_for_guidance(block, tags, flags):
    town = block(tags)
    roads = town.network.roads
    assert roads.flags[roads.edge_road[town.edge("am")]] == flags


@pytest.mark.parametrize(
    ("tags", "name"),
    [
        ({}, ""),
        ({"name": "High Street", "ref": "A 1"}, "High Street (A 1)"),
        ({"ref": "A 1", "old_name": "x"}, "A 1"),
        ({"name": '=<b>"%20%",name=\tx@ 東京 🚲'}, '=<b>"%20%",name=\tx@ 東京 🚲'),
        ({"name": "東" * 60}, "東" * 42),
    ],
)
def test_names(block, tags, name):
    town = block(tags)
    roads = town.network.roads
    assert roads.names[0] == ""
    assert roads.names[roads.name[roads.edge_road[town.edge("am")]]] == name


@pytest.mark.parametrize(("profile", "good"), [("bike", "cycleway"), ("foot", "pedestrian")])
def test_the_top_level_is_what_suits_the_mode(block, profile, good):
    towns = [block(f"highway={kind}", profile=profile) for kind in (good, "primary")]
    assert [town.network.level[town.edge("am")] == UNBOUNDED for town in towns] == [True, False]


def test_a_signed_cycle_route_is_on_the_top_level(tmp_path):
    drawing = Drawing("a-b-c", {"ab": "", "bc": ""})
    route = (
        f'<relation id="1"><member type="way" ref="{drawing.way_id("ab")}" role=""/>'
        '<tag k="type" v="route"/><tag k="route" v="bicycle"/></relation>'
    )
    path = write_osm(tmp_path / "route.osm", [*drawing.elements(), route])
    town = DrawnNetwork(drawing, path, profile="bike")
    assert [town.network.level[town.edge(step)] == UNBOUNDED for step in ("ab", "bc")] == [1, 0]


def test_a_map_with_no_roads_for_the_profile(tmp_path):
    path = Drawing("a-b", {"ab": "highway=footway"}).write(tmp_path / "park.osm")
    assert refusal(path) == f"{path}: has no roads that the car profile can use"
