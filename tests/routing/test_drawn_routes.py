"""Routes between positions on drawn maps, through the builder and the core."""

import pytest

import scopenav
from support.drawn import Drawing, metres


class Town:
    def __init__(self, drawing, folder, **options):
        self.drawing = drawing
        self.report = scopenav.build(drawing.write(folder / "a.osm"), folder / "a.snav", **options)
        self.map = scopenav.open(folder / "a.snav", ram="32K")

    def route(self, start, target):
        return self.map.route(self.drawing.at(start), self.drawing.at(target))

    def marks(self, start, target):
        """Returns the marks at the route's ends, junctions and corners, or why there is none."""
        try:
            return self.drawing.spell(self.route(start, target).points)
        except scopenav.RouteError as error:
            return error.status


@pytest.fixture
def build(tmp_path):
    def build(picture, ways, *, profile=None, metric=None, **drawing):
        return Town(Drawing(picture, ways, **drawing), tmp_path, profile=profile, metric=metric)

    return build


BLOCK = """
    a-1---2-b
    |       |
    d-------c
"""


def test_both_ends_on_one_edge(build):
    town = build(BLOCK, {"ab": "name=A", "bcda": ""}, metric="distance")
    assert (town.marks("1", "2"), town.marks("2", "1")) == ("12", "21")
    assert town.route("2", "1").cost == pytest.approx(200, abs=2)
    assert town.route("1", "1").cost == 0


def test_a_target_behind_on_a_one_way_street_is_reached_round_the_block(build):
    town = build(BLOCK, {"ab": "oneway=yes", "bcda": ""})
    assert (town.marks("1", "2"), town.marks("2", "1")) == ("12", "2bcda1")
    assert town.route("2", "1").distance_m == pytest.approx(1000, rel=0.01)


def test_a_lone_one_way_street(build):
    town = build("a-1-2-b", {"ab": "oneway=yes"})
    assert (town.marks("1", "2"), town.marks("2", "1")) == ("12", "no_route")


LOOP = """
    s-a-1---b
      2     |
      d-----c
"""


def test_positions_on_a_loop(build):
    town = build(LOOP, {"sa": "", "abcda": ""})
    assert [town.marks(*ends) for ends in ("s1", "s2", "12", "21")] == ["sa1", "sa2", "1a2", "2a1"]
    town = build(LOOP, {"sa": "", "abcda": "oneway=yes"})
    assert [town.marks(*ends) for ends in ("s2", "1s", "21")] == ["sabcd2", "1bcdas", "2a1"]


def test_positions_on_parallel_ways(build):
    picture = """
        . p-1-----q
        s-a-2-----b-t
          u-3-----v
    """
    town = build(picture, {"sa": "", "apqb": "", "ab": "", "auvb": "", "bt": ""})
    assert [town.marks("s", target) for target in "123t"] == ["sap1", "sa2", "sau3", "sabt"]
    assert town.marks("1", "3") == "1pau3"


def test_a_position_lies_on_every_copy_of_its_edge(build):
    picture = """
        q-------p
        |       2
        w---1---x
                3
                s
    """
    ways = {"sx": "", "xw": "", "xpqw": ""}
    town = build(picture, ways, restrictions=[("sx", "x", "xw", "restriction=no_left_turn")])
    routes = [town.marks(*ends) for ends in ("31", "32", "21", "12", "13")]
    assert routes == ["3xpqw1", "3x2", "2x1", "1x2", "1x3"]


def test_each_side_of_a_barrier(build):
    town = build("a-1-m-2-b", {"amb": ""}, nodes={"m": "barrier=bollard"})
    assert [town.marks(*ends) for ends in ("a1", "2b", "12")] == ["a1", "2b", "no_route"]


def test_a_private_road_is_no_short_cut_even_at_the_start(build):
    picture = """
        s-a-1-b-t
          |   |
          c---d
    """
    town = build(picture, {"sa": "", "ab": "access=private", "bt": "", "acdb": ""})
    routes = [town.marks(*ends) for ends in ("st", "ab", "s1", "1t")]
    assert routes == ["sacdbt", "acdb", "sa1", "1bt"]


COAST = """
    a-----b---1---c                                        k-----l
    |     |  x2y  |                                        |     |
    |     |       |                                        n-----m
    d-----e-------f--z
    |     |       |
    |     |       |
    g-----h-------i
"""
MAINLAND = dict.fromkeys(["abc", "def", "ghi", "adg", "beh", "cfi"], "")


def test_a_scrap_is_not_snapped_onto(build):
    town = build(COAST, MAINLAND | {"xy": "", "fz": "oneway=yes"})
    assert town.marks("2", "a") == "1ba"
    assert town.marks("z", "e") == "fe"  # a one-way street with no way out
    assert town.report.skipped["scraps of road that are cut off from the rest"] == 2


def test_a_real_island_is_routable_in_itself(build):
    town = build(COAST, MAINLAND | {"kl": "name=K", "lmn": ""}, column_m=80)
    assert [town.marks(*ends) for ends in ("kl", "ac", "ak")] == ["kl", "abc", "no_route"]


def test_a_ferry_joins_an_island(build):
    town = build(COAST, MAINLAND | {"klmn": "", "ck": "route=ferry, duration=0:30"})
    assert town.marks("b", "l") == "bckl"
    assert town.route("c", "k").duration_s == pytest.approx(1800, rel=0.01)


def test_a_gap_in_a_motorway_does_not_lose_the_route(build):
    picture = """
        s                                       t
        a-----------------b-c-------------------d
        h-----------------g-f-------------------e
    """
    motorway = dict.fromkeys(["ab", "cd", "de", "ef", "gh", "ha"], "highway=motorway")
    gap = dict.fromkeys(["bc", "fg"], "highway=service, oneway=yes")
    town = build(picture, motorway | gap | {"sa": "", "dt": ""}, column_m=1000)
    assert (town.marks("s", "t"), town.marks("t", "s")) == ("sabcdt", "tdefghas")


@pytest.mark.parametrize("metric", ["time", "distance"])
@pytest.mark.parametrize(
    "origin",
    [(-16.8, 179.997), (65, 179.9999), (-54.8, -68.3), (78.2, 15.6), (-89.5, 0), (0.001, -0.003)],
)
def test_any_place_on_earth(build, origin, metric):
    picture = """
        a-------1---b
        |       3   |
        |           |
        d-2---------c
    """
    town = build(picture, {"ab": "name=A", "bc": "name=B", "cda": ""}, origin=origin, metric=metric)
    assert town.marks("3", "2") == "1ad2"
    corners = [town.drawing.at(mark) for mark in "1ad2"]
    length = sum(map(metres, corners, corners[1:]))
    assert town.route("3", "2").distance_m == pytest.approx(length, rel=0.01)
