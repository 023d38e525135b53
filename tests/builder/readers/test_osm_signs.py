"""What guidance learns from a map: classes, tunnels, signs and mini-roundabouts."""

import pytest

from scopenav.network import RoadClass, RoadFlag
from support.drawn import Drawing
from support.reading import read_drawing


def road_of(town, step):
    return town.network.roads.edge_road[town.edge(step)]


@pytest.mark.parametrize(
    ("tags", "is_tunnel"),
    [
        ("tunnel=yes", True),
        ("tunnel=avalanche_protector", True),
        ("covered=yes, layer=-1", True),
        ("location=underground", True),
        ("covered=yes", False),
        ("layer=-1", False),
        ("tunnel=no", False),
        ("tunnel=building_passage", False),
    ],
)
def test_a_tunnel_is_a_road_of_its_own(tmp_path, tags, is_tunnel):
    town = read_drawing(Drawing("a-b-c-d", {"ab": "", "bc": tags, "cd": ""}), tmp_path)
    flags = [town.network.roads.flags[road_of(town, step)] for step in ("ab", "bc")]
    assert flags == [0, RoadFlag.TUNNEL * is_tunnel]


@pytest.mark.parametrize(
    ("tags", "road_class"),
    [
        ("highway=trunk", RoadClass.TRUNK),
        ("highway=primary_link", RoadClass.PRIMARY),
        ("highway=living_street", RoadClass.STREET),
        ("highway=steps", RoadClass.STEPS),
        ("highway=corridor", RoadClass.FOOTWAY),
        ("highway=-, man_made=pier", RoadClass.FOOTWAY),
        ("route=ferry", RoadClass.FERRY),
    ],
)
def test_classes(tmp_path, tags, road_class):
    town = read_drawing(Drawing("a-b", {"ab": tags}), tmp_path, profile="foot")
    assert town.network.roads.road_class.tolist() == [road_class]


@pytest.mark.parametrize(
    ("tags", "name"),
    [
        ("ref=IP1;A20", "IP1 / A20"),
        ("name=VCI, ref=IP1; A20;IP1;", "VCI (IP1 / A20)"),
        ("name=Salt; Pepper, ref=;", "Salt; Pepper"),
    ],
)
def test_road_numbers(tmp_path, tags, name):
    assert read_drawing(Drawing("a-b", {"ab": tags}), tmp_path).network.roads.names == ["", name]


def signs(town):
    roads = town.network.roads
    arcs = (2 * roads.edge_road + roads.edge_backward).tolist()
    return {
        town.edges[arcs.index(arc)][:2]: (roads.names[number], roads.names[destination])
        for arc, number, destination in zip(*roads.signs or ((), (), ()), strict=True)
    }


EXIT = """
    a--x-----b
        r-s--c
"""


@pytest.mark.parametrize(
    ("node", "first", "second", "sign"),
    [
        ("ref=12a", "", "", ("12a", "")),
        ("ref=12, exit_to=Gaia", "", "", ("12", "Gaia")),
        ("ref=12, exit_to=Gaia", "junction:ref=12b, destination=Maia", "", ("12b", "Maia")),
        (
            "",
            "destination=Lisboa;Coimbra, destination:ref=A1;E80",
            "",
            ("", "A1 / E80: Lisboa, Coimbra"),
        ),
        ("", "", "destination=Braga", ("", "Braga")),
        ("", "", "destination=Braga, maxspeed=30", ("", "Braga")),
        ("", "destination=Maia", "destination=Braga", ("", "Maia")),
    ],
)
def test_an_exits_sign(tmp_path, node, first, second, sign):
    ways = {
        "axb": "highway=motorway",
        "xr": f"highway=motorway_link, {first}",
        "rsc": f"highway=motorway_link, {second}",
    }
    town = read_drawing(Drawing(EXIT, ways, {"x": f"highway=motorway_junction, {node}"}), tmp_path)
    assert signs(town) == {"xr": sign}


@pytest.mark.parametrize(
    ("tags", "expected"),
    [
        ("destination:forward=East, destination:backward=West", {"xy": "East", "yx": "West"}),
        ("destination=East", {"xy": "East"}),
        ("destination=West, oneway=-1", {"yx": "West"}),
    ],
)
def test_a_sign_faces_one_way(tmp_path, tags, expected):
    ways = {"axcdyba": "", "xy": tags}
    town = read_drawing(Drawing("a-b\nx-y\nc-d", ways), tmp_path)
    assert {step: text for step, (_, text) in signs(town).items()} == expected


@pytest.mark.parametrize(
    ("direction", "ring", "sense"),
    [
        ("direction=clockwise", "", 1),
        ("direction=anticlockwise", "cpqrc", -1),
        ("", "", -1),
        ("", "cpqrc", 1),
        ("", "crqpc", -1),
    ],
)
def test_a_mini_roundabout_turns_as_the_maps_others_do(tmp_path, direction, ring, sense):
    picture = """
          n   p
        a-x-c   q
              r
    """
    ways = {"axc": "", "xn": ""} | ({ring: "junction=roundabout"} if ring else {})
    nodes = {"x": f"highway=mini_roundabout, {direction}"}
    town = read_drawing(Drawing(picture, ways, nodes), tmp_path)
    circling = town.network.roads.vertex_circling
    assert circling[town.network.tail[town.edge("xn")]] == circling.sum() == sense
