"""Routes replayed against the raw map by a check that is written apart from the builder."""

import random

import pytest

import scopenav
from support.drawn import Drawing
from support.replay import RawMap

TOWN = Drawing(
    """
    a-b-c-d-e
    | | | | |
    f-g-h-i-j
    """,
    dict.fromkeys(["ab", "bc", "cd", "de", "fg", "ghi", "ij", "bg", "di"], "")
    | {"af": "oneway=yes", "ch": "highway=footway", "ej": ""},
    nodes={"j": "barrier=bollard"},
    restrictions=[
        ("ab", "b", "bg", "restriction=no_right_turn"),
        ("di", "d", "de", "restriction=only_right_turn"),
        ("bg", "bc cd", "di", "restriction=no_u_turn"),
    ],
)


@pytest.mark.parametrize(
    ("drive", "faults"),
    [
        *((drive, []) for drive in ("abcdig", "ide", "cbg", "gbcde", "afg", "cbc")),
        ("gfab", ["wrong way"]),
        ("bchi", ["closed road"]),
        ("abg", ["banned turn"]),
        ("idc", ["banned turn"]),
        ("gbcdi", ["banned turn"]),
        ("ejih", ["passed barrier"]),
        ("abh", ["off the road"]),
        ("bcb", ["U-turn between junctions"]),
    ],
)
def test_the_replay_finds_each_fault(tmp_path, drive, faults):
    points = [TOWN.at(letter) for letter in drive]
    found = RawMap(TOWN.write(tmp_path / "town.osm")).faults(points)
    assert [fault for fault, _ in found] == faults


def test_routes_on_milan_are_legal(maps, real_image):
    raw, milan = RawMap(maps / "milan.osm.pbf"), scopenav.open(real_image("milan"))
    generator, vertices = random.Random(4), milan.info()["vertices"]
    faults, routes = set(), 0
    for _ in range(2120):
        # By position, since a vertex may be a copy that only one approach leads to.
        ends = [milan.route(v, v).points[0] for v in generator.sample(range(vertices), 2)]
        try:
            route = milan.route(*ends, instructions=False)
        except scopenav.RouteError as error:
            assert error.status == "no_route"
            continue
        # The replay starts at a node, but an end in a tunnel moves to the street above it.
        if [route.points[0], route.points[-1]] != ends:
            continue
        routes += 1
        faults.update(raw.faults(route.points))
    assert routes >= 2000
    assert not faults
