"""Steps, lifts and ramps that join a bridge or a tunnel do not pull it to the ground."""

import numpy as np
import pytest

import scopenav
from support.drawn import Drawing
from support.terrain import write_ground

# The deck runs from b to d, 1 km. The ground is 40 m off its level at m, and all along m, s, t, u.
PICTURE = """
    a---------b---------m---------d---------e
                        s
                        t

                        u
"""
DECKS = {"bridge=yes": -40, "tunnel=yes": 40}
SIDES = {
    "steps": {"ms": "highway=steps", "stu": "highway=footway"},
    "steps with the deck's tag": {"ms": "highway=steps, DECK", "stu": "highway=footway"},
    "two flights": {"ms": "highway=steps, DECK", "st": "highway=steps", "tu": "highway=path"},
    "a spur to steps": {"ms": "highway=footway, DECK", "st": "highway=steps", "tu": "highway=path"},
    "a landing": {"ms": "highway=footway", "st": "highway=steps", "tu": "highway=footway"},
    "a ramp": {"mst": "highway=service, DECK", "tu": "highway=service"},
    "a path": {"mstu": "highway=path"},
}


def walks(folder, ways, deck, ground, picture=PICTURE, column_m=50):
    tagged = {marks: tags.replace("DECK", deck) for marks, tags in ways.items()}
    drawing = Drawing(picture, tagged, column_m=column_m)
    heights = write_ground(folder / "ground.tif", drawing, ground)
    source, image = drawing.write(folder / "map.osm"), folder / "map.snav"
    scopenav.build(source, image, profile="foot", elevation=heights, jobs=1)
    region = scopenav.open(image)
    return lambda marks: region.route(*map(drawing.at, marks))


def valley(depth):
    return lambda east, south: 300 + depth * np.clip((450 - abs(east - 1000)) / 300, 0, 1)


@pytest.mark.parametrize("deck", DECKS)
@pytest.mark.parametrize("side", SIDES)
def test_a_level_deck_stays_level_and_its_side_road_takes_the_climb(tmp_path, deck, side):
    ways = {"ab": "", "bmd": "DECK", "de": ""} | SIDES[side]
    walk = walks(tmp_path, ways, deck, valley(DECKS[deck]))
    assert walk("ae").ascent_m < 1
    leaving = walk("au")
    assert leaving.ascent_m + leaving.descent_m == pytest.approx(40, abs=2)
    assert leaving.heights[-1] == pytest.approx(300 + DECKS[deck], abs=2)


@pytest.mark.parametrize("deck", DECKS)
def test_a_deck_that_only_steps_lead_to(tmp_path, deck):
    ways = {"ab": "highway=steps", "bm": "DECK", "md": "DECK", "de": "highway=steps"}
    walk = walks(tmp_path, ways | SIDES["steps"], deck, valley(DECKS[deck]))
    assert walk("ae").ascent_m < 1


@pytest.mark.parametrize("deck", DECKS)
def test_steps_in_the_middle_of_a_deck(tmp_path, deck):
    ways = {"ab": "", "bm": "DECK", "ms": "highway=steps", "sd": "DECK", "de": ""}
    assert walks(tmp_path, ways, deck, valley(DECKS[deck]))("ae").ascent_m < 1


def test_two_tunnels_that_meet_at_a_street_do_come_up_to_it(tmp_path):
    ways = {"ab": "", "bm": "DECK", "md": "DECK", "de": "", "mstu": ""}
    walk = walks(tmp_path, ways, "tunnel=yes", valley(40))
    assert walk("ae").ascent_m == pytest.approx(40, abs=3)
    assert walk("mu").descent_m < 3


def test_two_bridges_from_one_abutment_rest_on_it(tmp_path):
    picture = """
        -                   c---e
        a---------b
        -                   d---f
    """
    ways = {"ab": "highway=footway", "bc": "DECK", "bd": "DECK", "ce": "", "df": ""}
    walk = walks(tmp_path, ways, "bridge=yes", lambda east, south: 300 + east / 20, picture)
    assert walk("ab").ascent_m == pytest.approx(25, abs=3)


def test_a_bridge_that_ends_in_steps_is_level_up_to_them(tmp_path):
    ways = {"ab": "", "bm": "DECK"} | SIDES["steps"]
    walk = walks(tmp_path, ways, "bridge=yes", valley(-40))
    assert walk("am").descent_m < 2
    assert walk("au").descent_m == pytest.approx(40, abs=2)


@pytest.mark.parametrize("deck", DECKS)
@pytest.mark.parametrize(("times", "climb_m"), [(2, 0), (0.25, 10)])
def test_a_passage_between_two_flights_is_on_the_ground_only_if_they_can_reach_it(
    tmp_path, deck, times, climb_m
):
    """As between the platforms of a station, deep in a hill. Each flight is 20 m long."""
    picture = f"a{'-' * 24}b{'-' * 23}mstn{'-' * 22}d{'-' * 24}e"
    ways = {"ab": "", "bm": "DECK", "nd": "DECK", "de": "", "st": "highway=footway"}
    ways |= dict.fromkeys(("ms", "tn"), "highway=steps")
    walk = walks(tmp_path, ways, deck, valley(times * DECKS[deck]), picture, column_m=20)
    assert walk("ae").ascent_m == pytest.approx(climb_m, abs=1.5)
