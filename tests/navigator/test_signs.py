"""Arrows that depend on the road, and the names of towns."""

import numpy as np
import pytest
import towns
from handlebar import Handlebar
from test_trips import course_of

from scopenav._core import lib
from scopenav.simulator.screen import Screen
from support.drawn import Drawing

RING = """
              n

              c
    w       d   b       e
              a

              s
"""


def arrow_of(bike):
    """The rows and the columns of its pixels."""
    return np.nonzero((bike.colours()[:52, :57] > 200).all(2))


@pytest.fixture(scope="module")
def roundabout(tmp_path_factory):
    ways = {"abcda": "highway=tertiary, junction=roundabout"}
    ways |= dict.fromkeys(["sa", "be", "cn", "dw"], "highway=tertiary")
    town = Drawing(RING.replace("\n\n", "\n" * 6), ways, column_m=15)
    return towns.build(town, tmp_path_factory.mktemp("ring") / "ring.snav"), town


@pytest.mark.parametrize("is_course", [False, True])
@pytest.mark.parametrize(
    ("marks", "cue"), [("sabe", "right"), ("sabcn", "ahead"), ("sabcdw", "left")]
)
def test_a_roundabout_points_to_its_exit(roundabout, tmp_path, marks, cue, is_course):
    car = Handlebar(*roundabout).stand("s")
    if is_course:
        car.navigator.courses.append(course_of(car, marks, tmp_path))
        car.navigator.go_along(0)
    rows, columns = arrow_of(car.stand() if is_course else car.go(marks[-1]))
    stem = columns[rows >= rows.max() - 2].mean()
    reaches = {"left": stem - columns.min(), "right": columns.max() - stem}
    assert {side for side, reach in reaches.items() if reach > 22} == {cue} - {"ahead"}
    assert (rows.min() < 7) == (cue == "ahead")
    assert str(len(marks) - 3) in car.words()
    assert [heard for heard in car.ride(marks).cues if heard != "soon"] == [cue, "arrived"]


def test_it_stays_until_the_exit_is_taken(roundabout):
    car = Handlebar(*roundabout).stand("s").go("w")
    before = arrow_of(car)
    assert np.array_equal(arrow_of(car.ride("sabc", speed=5)), before)
    assert not np.array_equal(arrow_of(car.ride("cdw", speed=5, seconds=14)), before)


@pytest.mark.parametrize(("sense", "hook"), [("anticlockwise", "left"), ("clockwise", "right")])
def test_a_u_turn_hooks_to_the_side_that_traffic_turns(tmp_path, sense, hook):
    nodes = {"c": f"highway=mini_roundabout, direction={sense}"}
    town = Drawing("a---1---b---c-d", {"abcd": ""}, nodes)
    bike = Handlebar(towns.build(town, tmp_path / "a.snav", profile="bike"), town)
    bike.ride("1b", seconds=4).go("a")
    assert bike.status.progress.next.manoeuvre == lib.SNAV_U_TURN and bike.cues == [hook]
    rows, columns = arrow_of(bike)
    head = columns[rows == np.bincount(rows[rows > 30]).argmax()]
    assert (head.mean() < columns.mean()) == (hook == "left")


def test_a_town_is_named_before_any_number_of_nearer_hamlets(tmp_path):
    picture = """
        a-b-c-d-e-f-g

        h-i-j-k-l-m-n-----------t
    """
    ways = {"abcdefg": "", "hijklmnt": "", "ah": ""}
    nodes = {mark: f"place=hamlet, name=Hof {mark}" for mark in "abcdefghijklmn"}
    town = Drawing(picture, ways, nodes | {"t": "place=town, name=Markt"}, column_m=100)
    car = Handlebar(towns.build(town, tmp_path / "a.snav"), town, Screen(320, 240))
    car.navigator.zoom(15)
    assert "Markt" in car.stand("k").words()
    assert "Markt" in car.go("t").words() and "Markt" in car.stand("t", 9).words()


def test_no_lesser_place_is_named_while_a_town_finds_no_room(tmp_path):
    def words(town_name):
        nodes = {"b": f"place=town, name={town_name}", "c": "place=village, name=Au"}
        town = Drawing("a-b-c", {"abc": ""}, nodes, column_m=200)
        car = Handlebar(towns.build(town, tmp_path / "a.snav"), town)
        car.navigator.zoom(100)
        return car.stand("a").words()

    assert {"Markt", "Au"} <= set(words("Markt"))
    assert "Au" not in words("Llanfairpwllgwyngyllgogerychwyrndrobwll")
