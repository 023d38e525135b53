"""A position prefers an ordinary road to a tunnel, a ferry or a motorway that is about as near."""

import pytest

from scopenav._core import ffi, lib
from scopenav.routing.request import make_request
from support.built import drawn_map
from support.drawn import Drawing
from support.drives import drive, moved

KINDS = {
    "tunnel": "highway=primary, tunnel=yes",
    "motorway": "highway=motorway, oneway=yes",
    "link": "highway=motorway_link, oneway=yes",
    "ferry": "route=ferry, motorcar=yes",
}
# The street runs 16 m north of the other road, and later 64 m.
PICTURE = """
                                               e--------------f


    a---------------------------------------d
    b-----------------1--------------------------------2------c
    """


@pytest.fixture(params=KINDS.values(), ids=KINDS)
def town(request, tmp_path):
    ways = {"bc": f"{request.param}, name=Other", "badefc": "name=Street"}
    drawing = Drawing(PICTURE, ways, column_m=8)
    return drawing, drawn_map(drawing, tmp_path)


def ends(router, place, drawing, **options):
    start = router.route(place, drawing.at("c"), **options).instructions[0]
    return start.name, router.route(drawing.at("b"), place).instructions[-1].name


def test_an_ordinary_road_that_is_about_as_near_wins(town):
    drawing, router = town
    assert ends(router, moved(drawing.at("1"), 4, 0), drawing) == ("Street", "Street")
    assert ends(router, moved(drawing.at("1"), -10, 0), drawing) == ("Street", "Street")


def test_one_that_is_much_further_does_not(town):
    drawing, router = town
    assert ends(router, moved(drawing.at("2"), 4, 0), drawing) == ("Other", "Other")


def test_the_snap_radius_is_the_true_distance(town):
    drawing, router = town
    place = moved(drawing.at("2"), -18, 0)
    assert router.route(place, place, snap_radius_m=20).cost == 0


def test_one_who_is_heading_along_it_is_routed_from_there(town):
    drawing, router = town
    place = moved(drawing.at("1"), 4, 0)
    assert ends(router, place, drawing, heading=90)[0] == "Other"
    follower = router.follow(drawing.at("c"))
    steps = [follower.update(*moment[:2]) for moment in drive([place, drawing.at("c")])]
    assert steps[0].distance_left_m == pytest.approx(320, abs=5)
    assert steps[-1].state == "arrived" and not any(step.rerouted for step in steps)


def test_a_position_right_over_a_tunnel_is_on_the_street(tmp_path):
    picture = """
            n---c
        w   1   e
            s
        """
    drawing = Drawing(picture, {"we": "tunnel=yes, name=Tunnel", "snce": "name=Street"})
    route = drawn_map(drawing, tmp_path).route(drawing.at("w"), drawing.at("1"))
    assert route.instructions[-1].name == "Street"


@pytest.mark.parametrize(
    ("tunnel_m", "street_m", "name"),
    [(2, 35, "Tunnel"), (8, 38, "Street"), (8, 52, "Tunnel"), (480, 520, "Street")],
)
def test_a_penalty_counts_the_same_where_the_search_widens(tmp_path, tunnel_m, street_m, name):
    ways = {"ab": "tunnel=yes, name=Tunnel", "cd": "name=Street", "ac": "", "bd": ""}
    picture = "a" + " " * 19 + "b\nc" + " " * 9 + "1" + " " * 9 + "d"
    drawing = Drawing(picture, ways, column_m=(tunnel_m + street_m) / 2)
    route = drawn_map(drawing, tmp_path).route(drawing.at("a"), moved(drawing.at("1"), street_m, 0))
    assert route.instructions[-1].name == name


def test_a_vertex_keeps_the_copies_that_only_a_tunnel_leads_to(tmp_path):
    picture = """
        a----x----b
             |
             c
        """
    ways = {"ax": "tunnel=yes", "xb": "tunnel=yes", "xc": "", "acb": ""}
    drawing = Drawing(picture, ways, restrictions=[("ax", "x", "xc", "restriction=no_right_turn")])
    router = drawn_map(drawing, tmp_path)
    assert router.route(drawing.at("a"), drawing.at("x")).distance_m == pytest.approx(250, abs=3)
    router._engine.search(make_request(drawing.at("x"), drawing.at("x")))
    assert lib.desktop_anchors(router._engine.core, ffi.NULL, 0) == 4
    # A heading along the street leaves out the copy that lacks it, whether or not tunnels are near.
    router._engine.search(make_request(drawing.at("x"), drawing.at("x"), heading=180))
    assert lib.desktop_anchors(router._engine.core, ffi.NULL, 0) == 3
