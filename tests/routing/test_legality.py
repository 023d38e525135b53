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
    assert not raw.audit(milan, 2000, random.Random(4))
