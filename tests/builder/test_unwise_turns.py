"""Manoeuvres that no sign forbids, but that a driver must not be sent through."""

import itertools
import random

import numpy as np
import pytest
from scipy.sparse.csgraph import connected_components, shortest_path

from scopenav.base.arrays import adjacency
from scopenav.builder.turns import restrictions as turns
from support.drawn import Drawing
from support.reading import read, read_drawing

# From f to g the short way turns at the tip t, and the proper way goes round the block.
TIP = """
    g                                       p---q
    |                                       |   |
    d-----------------------------c         |   |
    |                                t--u---v---r
    a-----------------------------b     |
    |                                   k
    f
"""
TIP_STREETS = {"fa": "", "dg": "", "vrqpv": "oneway=yes"}
AT_THE_TIP, ROUND_THE_BLOCK = "fabtcdg", "fabtuvrqpvutcdg"


def highway(tags, carriageways=("abt", "tcd"), single=("tuv",)):
    return dict.fromkeys(carriageways, f"{tags}, oneway=yes") | dict.fromkeys(single, tags)


def tip(tmp_path, ways, origin=(48, 11), **options):
    drawing = Drawing(TIP, TIP_STREETS | ways, column_m=5, origin=origin)
    return read_drawing(drawing, tmp_path, **options)


@pytest.mark.parametrize(
    ("tags", "profile", "route"),
    [
        ("highway=trunk", "car", ROUND_THE_BLOCK),
        ("highway=secondary", "car", ROUND_THE_BLOCK),
        ("highway=tertiary, maxspeed=50 mph", "car", ROUND_THE_BLOCK),
        ("highway=motorway_link, oneway=no", "car", ROUND_THE_BLOCK),
        ("highway=primary, maxspeed=50", "car", AT_THE_TIP),
        ("highway=residential", "car", AT_THE_TIP),
        ("highway=secondary", "bike", AT_THE_TIP),
    ],
)
def test_no_u_turn_at_the_tip_of_a_fast_road(tmp_path, tags, profile, route):
    assert tip(tmp_path, highway(tags), profile=profile).route("f", "g") == route


@pytest.mark.parametrize("origin", [(-70, -60), (-17, 179.9985)])
def test_a_tip_anywhere_on_earth(tmp_path, origin):
    assert tip(tmp_path, highway("highway=trunk"), origin).route("f", "g") == ROUND_THE_BLOCK


@pytest.mark.parametrize(
    "ways",
    [
        {"uk": "highway=service"},  # nor in the mouth of a driveway just beyond
        {"tk": "highway=service"},
        {"abt": "highway=trunk, oneway=yes, name=Eastbound"},
        highway("highway=trunk, maxspeed=40", single=()),  # slow only where it divides
    ],
)
def test_what_surrounds_a_tip_does_not_hide_it(tmp_path, ways):
    route = tip(tmp_path, highway("highway=trunk") | ways).route("f", "g")
    assert "btc" not in route and "tut" not in route


@pytest.mark.parametrize("carriageways", [("abu", "tcd"), ("abt", "ucd")])
def test_a_tip_whose_carriageways_end_apart(tmp_path, carriageways):
    town = tip(tmp_path, highway("highway=trunk", carriageways))
    assert "vrqpv" in town.route("f", "g")


def test_an_opening_in_the_median_is_no_tip(tmp_path):
    town = tip(tmp_path, highway("highway=trunk") | {"bc": "highway=trunk_link"})
    assert town.route("f", "g") == "fabcdg"


def test_a_tip_is_the_last_resort(tmp_path):
    ways = {"fa": "", "dg": "", "da": "", "uv": "oneway=yes"}
    drawing = Drawing(TIP, ways | highway("highway=trunk", single=("tu",)), column_m=5)
    assert read_drawing(drawing, tmp_path).route("b", "c") in ("btc", "btutc")


# Two boulevards cross at w, x, y and z.
CROSSING = """
    k-------l---m-------n
    |       |   |       |
    |       |   |       |
    |       |   |       |
    e-------y---x-------d
    |       |   |       |
    f-------z---w-------c
    |       |   |       |
    |       |   |       |
    |       |   |       |
    g-------h---a-------b
"""
BOULEVARDS = dict.fromkeys(
    ("aw", "wx", "xm", "ly", "yz", "zh", "fz", "zw", "wc", "dx", "xy", "ye"),
    "highway=primary, oneway=yes",
)
NO_RIGHT_TURN = ("aw", "w", "wc", "restriction=no_right_turn")


def crossing(tmp_path, *restrictions, ways=None, column_m=7, **options):
    ways = BOULEVARDS | {"abcdnmlkefgha": "maxspeed=5"} | (ways or {})
    drawing = Drawing(CROSSING, ways, restrictions=restrictions, column_m=column_m)
    return read_drawing(drawing, tmp_path, **options)


def has_walk(town, letters):
    """Whether the graph lets a car drive along these letters."""
    network = town.network
    ends = set(range(network.vertex_count))
    for step in itertools.pairwise(letters):
        edges = [edge for edge, spelt in enumerate(town.edges) if spelt == "".join(step)]
        ends = {network.head[edge] for edge in edges if network.tail[edge] in ends}
    return bool(ends)


@pytest.mark.parametrize("column_m", [4, 10])
@pytest.mark.parametrize(
    "restriction", [NO_RIGHT_TURN, ("aw", "w", "wx", "restriction=only_straight_on")]
)
def test_three_lefts_do_not_make_a_banned_right(tmp_path, restriction, column_m):
    town = crossing(tmp_path, restriction, column_m=column_m)
    assert not any(has_walk(town, f"a{'wxyz' * laps}wc") for laps in range(4))
    assert all(has_walk(town, walk) for walk in ("awxm", "awxye", "awxyzh", "dxyzwc", "fzwc"))


def test_a_way_round_the_block_is_no_circle(tmp_path):
    assert has_walk(crossing(tmp_path, NO_RIGHT_TURN, column_m=25), "awxyzwc")


def test_a_roundabout_is_there_to_be_circled(tmp_path):
    ring = dict.fromkeys(("wx", "xy", "yz", "zw"), "highway=primary, junction=roundabout")
    assert has_walk(crossing(tmp_path, NO_RIGHT_TURN, ways=ring), "awxyzwc")


@pytest.mark.parametrize(
    "restriction",
    [("wx", "x", "xy", "restriction=no_left_turn"), ("aw", "wx", "xy", "restriction=no_left_turn")],
)
def test_a_u_turn_and_a_right_do_not_make_a_banned_left(tmp_path, restriction):
    ways = {"ml": "highway=primary", "abcdn": "", "kefgha": "", "abcdnmlkefgha": "highway=path"}
    town = crossing(tmp_path, restriction, ways=ways | {"nm": "", "lk": ""}, column_m=4)
    assert not has_walk(town, "awxmlye")
    assert has_walk(town, "awxmlyzh")


def test_circling_is_the_last_resort(tmp_path):
    """Nothing else leads to c."""
    ways = BOULEVARDS | dict.fromkeys(("cd", "ha"), "oneway=yes")
    restrictions = [NO_RIGHT_TURN, ("dx", "xy", "yz", "restriction=only_left_turn")]
    drawing = Drawing(CROSSING, ways, restrictions=restrictions, column_m=7)
    assert read_drawing(drawing, tmp_path).route("a", "c") == "awxyzwc"


@pytest.fixture
def with_and_without(monkeypatch):
    """Reads a map with the rules on unwise turns, and with the map's own restrictions alone."""

    def read_both(path):
        wise = read(path)
        with monkeypatch.context() as patch:
            patch.setattr(turns, "u_turns_at_tips", lambda junctions: set())
            patch.setattr(turns, "circles_round_bans", lambda lawful: set())
            return wise, read(path)

    return read_both


def arcs_of(network):
    return 2 * network.roads.edge_road + network.roads.edge_backward


def links_of(network):
    return adjacency(network.vertex_count, network.tail, network.head, network.weight)


def joined_arcs(network):
    """Returns the pairs of roads, each in one direction, of which the first leads to the second."""
    reaches = np.isfinite(shortest_path(links_of(network)))[np.ix_(network.head, network.tail)]
    return set(zip(*(arcs_of(network)[edges] for edges in np.nonzero(reaches)), strict=True))


def test_no_pair_loses_its_route_in_random_tangles(tmp_path, with_and_without):
    generator, changed = random.Random(9), 0
    picture = "a       b       c\nd       e       f\ng       h       i"
    streets = ["ab", "bc", "de", "ef", "gh", "hi", "ad", "dg", "be", "eh", "cf", "fi"]
    streets += ["ae", "ge", "ec", "ei"]
    for _ in range(40):
        ways = {
            street: f"highway=primary, oneway={generator.choice(('yes', '-1', 'no'))}"
            for street in generator.sample(streets, 13)
        }
        meeting = [(a, via, b) for a in ways for b in ways for via in a if via in b and a != b]
        bans = [(*turn, "restriction=no_left_turn") for turn in generator.sample(meeting, 8)]
        drawing = Drawing(picture, ways, restrictions=bans, column_m=3)
        wise, lawful = with_and_without(drawing.write(tmp_path / "tangle.osm"))
        assert len(wise.roads.flags) == len(lawful.roads.flags)
        assert joined_arcs(wise) == joined_arcs(lawful)
        changed += wise.edge_count != lawful.edge_count
    assert changed > 20


@pytest.mark.parametrize("name", ["liechtenstein", "prague"])
def test_no_pair_loses_its_route_on_a_real_map(maps, with_and_without, name):
    def pieces(network):
        piece = connected_components(links_of(network), connection="strong")[1]
        return {frozenset(arcs_of(network)[piece[network.tail] == n]) for n in set(piece)}

    wise, lawful = with_and_without(maps / f"{name}.osm.pbf")
    assert lawful.edge_count < wise.edge_count < 1.02 * lawful.edge_count
    assert pieces(wise) == pieces(lawful)
