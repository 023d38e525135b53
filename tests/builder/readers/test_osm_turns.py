"""Turn restrictions, and the U-turns that might dodge them."""

import itertools
import random

import pytest

from support.drawn import Drawing
from support.reading import read_drawing

# From s the turn to w is to the left. The way round leads by n, p and q.
CROSSING = """
    q-------p
    |       |
    |       n
    |       |
    w-------x-e
            |
            s
"""
ARMS = {"sx": "", "xw": "", "xe": "oneway=-1", "xn": "", "npqw": ""}
STRAIGHT_ROUND = "sxnpqw"

DUAL_CARRIAGEWAY = """
    a-----b-----c
    |     m     |
    |     n     |
    f-----e-----d
          |
          g
"""
CARRIAGEWAYS = dict.fromkeys(("ab", "bc", "cd", "de", "ef", "fa"), "oneway=yes")
CARRIAGEWAYS |= {"bm": "oneway=yes", "mn": "oneway=yes", "ne": "oneway=yes", "eg": "oneway=yes"}


@pytest.fixture
def crossing(tmp_path):
    def read(*restrictions, ways=None, **options):
        drawing = Drawing(CROSSING, ARMS | (ways or {}), restrictions=restrictions)
        return read_drawing(drawing, tmp_path, **options)

    return read


def test_a_banned_turn_binds_only_its_own_approach(crossing):
    town = crossing(("sx", "x", "xw", "restriction=no_left_turn"))
    assert town.route("s", "w") == STRAIGHT_ROUND
    assert [town.route(*ends) for ends in ("ws", "nw", "sn")] == ["wxs", "nxw", "sxn"]
    assert town.report.kept["turn restrictions"] == 1


def test_an_only_turn_bans_all_others(crossing):
    town = crossing(("sx", "x", "xn", "restriction=only_straight_on"), ways={"xe": ""})
    assert (town.route("s", "w"), town.route("s", "e")) == (STRAIGHT_ROUND, "sxnpqwxe")


def test_two_only_turns_leave_the_choice(crossing):
    town = crossing(
        ("sx", "x", "xn", "restriction=only_straight_on"),
        ("sx", "x", "xw", "restriction=only_left_turn"),
        ways={"xe": ""},
    )
    assert [town.route("s", target) for target in "nw"] == ["sxn", "sxw"]
    assert town.route("s", "e") != "sxe"


def test_no_entry_has_several_approaches(crossing):
    town = crossing(("sx xn", "x", "xw", "restriction=no_entry"))
    assert (town.route("s", "w"), town.route("n", "w")) == (STRAIGHT_ROUND, "npqw")


@pytest.mark.parametrize(
    ("tags", "bound"),
    [
        ("restriction=no_left_turn", "car bike"),
        ("restriction=no_left_turn, except=bicycle", "car"),
        ("restriction=no_left_turn, except=psv; motorcar", "bike"),
        ("restriction:bicycle=no_left_turn", "bike"),
        ("restriction:motorcar=no_left_turn", "car"),
        ("restriction:foot=no_left_turn", "foot"),
        ("restriction:hgv=no_left_turn", ""),
        ("type=restriction:bicycle, restriction=no_left_turn", "bike"),
        ("type=restriction:hgv, restriction=no_left_turn", ""),
        ("restriction=no_left_turn, restriction:bicycle=give_way", "car"),
        ("restriction:conditional=no_left_turn @ (07:00-09:00)", "car bike"),
        ("restriction:conditional=no_left_turn @ (07:00-09:00), except=bicycle", "car"),
        ("restriction:motorcar:conditional=no_left_turn @ (Mo-Fr; Sa 08:00-12:00)", "car"),
        ("restriction:conditional=no_left_turn @ (weight>3.5)", ""),
        ("restriction=no_left_turn, restriction:conditional=none @ (22:00-06:00)", "car bike"),
        ("type=restriction:hgv, restriction:conditional=no_left_turn @ (Mo-Fr)", ""),
        ("restriction=no_left_turn_on_red", ""),
    ],
)
def test_whom_a_restriction_binds(crossing, tags, bound):
    for profile in ("car", "bike", "foot"):
        route = crossing(("sx", "x", "xw", tags), profile=profile).route("s", "w")
        assert (route != "sxw") == (profile in bound), profile


@pytest.mark.parametrize(
    "restriction",
    [
        ("", "x", "xw", "restriction=no_left_turn"),
        ("sx", "", "xw", "restriction=no_left_turn"),
        ("sx", "x", "", "restriction=only_straight_on"),
        ("sx", "n", "xw", "restriction=no_left_turn"),
        ("sx", "x", "npqw", "restriction=only_straight_on"),
        ("sx", "x n", "xw", "restriction=no_left_turn"),
        ("sx", "npqw", "xw", "restriction=no_left_turn"),
        ("sx xn", "x", "xw", "restriction=no_left_turn"),
        ("sx", "x", "xw", "restriction=keep_off"),
        ("sx", "x", "xw", ""),
        ("sx", "x", "yz", "restriction=only_straight_on"),  # not in the extract
        ("sx", "x", "xe", "restriction=only_right_turn"),  # against a one-way street
    ],
)
def test_a_broken_relation_is_skipped_and_counted(crossing, restriction):
    town = crossing(restriction)
    assert town.route("s", "w") == "sxw"
    assert [n for what, n in town.report.skipped.items() if "turn restrictions" in what] == [1]


@pytest.mark.parametrize("via", ["bm mn ne", "ne bm mn"])
def test_a_ban_via_several_ways(tmp_path, via):
    ways = CARRIAGEWAYS | {"eg": ""}
    restrictions = [("ab", via, "ef", "restriction=no_u_turn")]
    town = read_drawing(Drawing(DUAL_CARRIAGEWAY, ways, restrictions=restrictions), tmp_path)
    assert town.route("a", "g") == "abmneg"
    assert town.route("a", "f") in ("abcdef", "abmnegef")


def test_an_only_turn_via_a_way(crossing):
    town = crossing(("sx", "xn", "npqw", "restriction=only_straight_on"))
    assert (town.route("s", "w"), town.route("n", "w")) == (STRAIGHT_ROUND, "nxw")


def test_overlapping_bans(tmp_path):
    picture = """
        a-b-c-d-e
          | | | |
          | f g |
          h-i-j-k
    """
    ways = dict.fromkeys(("bc", "cd", "de", "cfi", "dgj", "ekjihb"), "oneway=yes") | {"ab": ""}
    restrictions = [
        ("ab", "bc cd", "de", "restriction=no_straight_on"),
        ("bc", "cd", "dgj", "restriction=no_right_turn"),
    ]
    town = read_drawing(Drawing(picture, ways, restrictions=restrictions), tmp_path)
    assert town.route("h", "e") == "hbcde"
    assert town.route("a", "e") == "abcfihbcde"
    assert town.route("h", "g") is None


STREET = """
    q-----------p
    |           |
    |           |
    | k---------n
    |           m
    w-----------x
                s
"""


@pytest.mark.parametrize(
    ("ways", "profile", "route"),
    [
        ({"xm": "name=A", "mnpqw": "name=B"}, "car", "sxmnpqw"),  # where only the name changes
        ({"xmnpqw": "", "nk": "highway=service"}, "car", "sxmnpqw"),  # at a driveway
        ({"xmnpqw": "", "nk": ""}, "car", "sxmnmxw"),  # at a junction
        ({"xmnpqw": "highway=primary", "nk": ""}, "car", "sxmnpqw"),  # too soon on a main road
        ({"xm": "", "npqw": ""}, "car", "sxmxw"),  # at a dead end
        ({"xm": "name=A", "mnpqw": "name=B"}, "bike", "sxmxw"),
    ],
)
def test_u_turns_only_where_they_can_be_made(tmp_path, ways, profile, route):
    restrictions = [("sx", "x", "xw", "restriction=no_left_turn")]
    drawing = Drawing(STREET, ways | {"sx": "", "xw": ""}, restrictions=restrictions)
    assert read_drawing(drawing, tmp_path, profile=profile).route("s", "w") == route


@pytest.mark.parametrize(
    ("signs", "column_m"), [([("xmn", "n", "xmn", "restriction=no_u_turn")], 50), ([], 2)]
)
def test_no_u_turn_at_a_signed_or_cramped_junction(tmp_path, signs, column_m):
    ways = {"sx": "", "xw": "", "xmn": "", "npqw": "", "nk": "oneway=-1", "qk": "oneway=yes"}
    restrictions = [("sx", "x", "xw", "restriction=no_left_turn"), *signs]
    drawing = Drawing(STREET, ways, restrictions=restrictions, column_m=column_m)
    assert read_drawing(drawing, tmp_path).route("s", "w") == "sxmnpqw"


def test_a_ban_that_changes_nothing_makes_no_copy(crossing):
    town = crossing(("sx", "x", "xe", "restriction=no_right_turn"))
    assert town.network.vertex_count == crossing().network.vertex_count


@pytest.mark.parametrize("seed", range(20))
def test_random_bans_allow_exactly_the_legal_walks(tmp_path, seed):
    """Compares the five-step walks from the rim, U-turns aside, with those that hold no ban."""
    generator = random.Random(seed)
    streets = ["ab", "bc", "de", "ef", "gh", "hi", "ad", "dg", "be", "eh", "cf", "fi"]
    street_of = {step: street for street in streets for step in (street, street[::-1])}

    def walks(steps):
        found = list(street_of)
        for _ in range(steps - 1):
            found = [w + s[1] for w in found for s in street_of if s[0] == w[-1] and s[1] != w[-2]]
        return found

    # Each ban starts by heading for the centre, so that the rim keeps every street connected.
    bans = generator.sample([w for n in (2, 3, 4) for w in walks(n) if w[1] == "e"], 6)
    restrictions = []
    for ban in bans:
        first, *via, last = (street_of[a + b] for a, b in itertools.pairwise(ban))
        restrictions.append((first, " ".join(via) or ban[1], last, "restriction=no_straight_on"))
    ways = {street: f"name={street}" for street in streets}
    town = read_drawing(Drawing("a b c\nd e f\ng h i", ways, restrictions=restrictions), tmp_path)

    edges = list(zip(town.edges, town.network.tail, town.network.head, strict=True))
    found = {(letters, head) for letters, _, head in edges if letters[0] != "e"}
    for _ in range(4):
        found = {
            (walk + letters[1], head)
            for walk, end in found
            for letters, tail, head in edges
            if tail == end and letters[1] != walk[-2]
        }
    legal = {w for w in walks(5) if w[0] != "e" and not any(ban in w for ban in bans)}
    assert {walk for walk, _ in found} == legal
