"""A link that leaves a main road only to join it again."""

import pytest

import scopenav
from support.drawn import Drawing

# The links run from b to d. One leaves them for x, and one joins them from y.
BESIDE = """
    w-----------------------------------z
    |                                   |
    a---b-------------c-------------d---e
          k-------l-------m-------n
                  x       y
"""
RING = {"ezwa": "oneway=yes"}
RAMPS = dict.fromkeys(("lx", "ym"), "highway=motorway_link, oneway=yes") | {"xy": ""}


def route(tmp_path, ways, start, target, picture=BESIDE, nodes=None, **options):
    drawing = Drawing(picture, ways, nodes, column_m=20)
    scopenav.build(drawing.write(tmp_path / "map.osm"), tmp_path / "map.snav", jobs=1, **options)
    found = scopenav.open(tmp_path / "map.snav").route(drawing.at(start), drawing.at(target))
    return drawing.spell(found.points), found


def roads(kind, limit, link_limit):
    return RING | {
        "abcde": f"highway={kind}, oneway=yes, maxspeed={limit}",
        "bklmnd": f"highway={kind}_link, oneway=yes, maxspeed={link_limit}",
    }


@pytest.mark.parametrize("kind", ["motorway", "trunk", "secondary"])
@pytest.mark.parametrize(("limit", "link_limit"), [(100, 100), (100, 105), (100, 130), (30, 130)])
def test_a_route_keeps_to_the_main_road(tmp_path, kind, limit, link_limit):
    assert "k" not in route(tmp_path, roads(kind, limit, link_limit), "a", "e")[0]


def test_signals_on_the_main_road_do_not_send_it_round(tmp_path):
    ways = roads("primary", 50, 50) | {"cw": ""}
    assert "k" not in route(tmp_path, ways, "a", "e", nodes={"c": "highway=traffic_signals"})[0]


def test_the_link_still_serves_those_who_need_it(tmp_path):
    ways = roads("motorway", 100, 130)
    assert route(tmp_path, ways, "l", "e")[0] == "lnde"
    assert route(tmp_path, ways, "a", "m")[0] == "abkm"


def test_leaving_and_joining_cost_no_more_for_it(tmp_path):
    costs = [
        [route(tmp_path, roads("motorway", limit, 130) | RAMPS, *ends)[1].cost for ends in pairs]
        for limit, pairs in ((130, ("bx", "yd")), (80, ("bx", "yd")))
    ]
    assert costs[0] == costs[1]
    assert "k" not in route(tmp_path, roads("motorway", 80, 130) | RAMPS, "a", "e")[0]


def test_down_one_ramp_and_up_the_next(tmp_path):
    ways = roads("motorway", 60, 130) | {"lx": ""}
    assert "k" not in route(tmp_path, ways, "a", "e")[0]


@pytest.mark.parametrize("shapes", [True, False])
def test_the_links_length_and_time_stay_true(tmp_path, shapes):
    stubs = {"lx": "", "my": ""}
    plain, outweighed = (
        route(tmp_path, roads("motorway", limit, 100) | stubs, "l", "m", shapes=shapes)[1]
        for limit in (130, 50)
    )
    assert outweighed.cost > 1.5 * plain.cost
    assert outweighed.distance_m == pytest.approx(plain.distance_m, rel=0.04)
    assert outweighed.duration_s == pytest.approx(plain.duration_s, rel=0.04, abs=1)


BEND = """
    w-------------------------------z
    |                               |
    |               c               |
    a---b                       d---e
                    k
"""
CORNER = """
    a-------b-------c--x
    |          k    |
    |               d
    w-------z-------e
"""


@pytest.mark.parametrize("metric", ["time", "distance"])
def test_a_link_on_the_inside_of_a_bend(tmp_path, metric):
    ways = RING | {"abcde": "highway=trunk, maxspeed=80", "bd": "highway=trunk_link, maxspeed=80"}
    for ends in ("ae", "ea"):
        assert "c" in route(tmp_path, ways, *ends, picture=BEND, metric=metric)[0]


def test_a_slip_lane_round_a_corner_is_the_proper_way(tmp_path):
    ways = dict.fromkeys(("abcde", "cx"), "highway=primary, maxspeed=50, name=High Road")
    ways |= RING | {"bkd": "highway=primary_link, oneway=yes, maxspeed=90"}
    assert "c" not in route(tmp_path, ways, "a", "e", picture=CORNER)[0]
