"""What version 0.3 added to images and courses, and its journal. Later versions must read them.

Never rebuild the files in format_1_additions_2/. All four maps are drawn. `town` has a roundabout
with a closed exit, a `no_u_turn` sign, and names in Arabic and Thai. Its glyphs are from Noto Sans,
under the SIL Open Font License. `parish` has houses, `coast` has land, and `valley` a course and
the journal of a navigator that lost its power on the way to a stop.
"""

import json
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
from handlebar import Handlebar
from test_remembering import places_of

import scopenav
from scopenav._core import lib
from scopenav.image.container import Container
from scopenav.image.contents import Contents
from scopenav.image.file import Image
from scopenav.journal.flash import Flash
from scopenav.journal.rides import read_rides
from scopenav.proof.bound import MARGIN_LABELS, prove
from scopenav.simulator.navigator import Navigator
from scopenav.simulator.screen import Screen
from support.drawn import metres
from support.drives import drive
from support.frozen import assert_read_whole
from support.lettering import cropped
from support.plain_land import edges_of, is_inside

FOLDER = Path(__file__).parents[1] / "format_1_additions_2"
NAMES = ["town", "parish", "coast", "valley"]
ADDED = {"NEED", "TURN", "RING", "WORD", "ADDR", "LAND", "FORM"}


def expected(name):
    return json.loads((FOLDER / f"{name}.json").read_text("utf-8"))


def image(name):
    return Image.load(FOLDER / f"{name}.snav")


def opened(name, ram=None):
    """By default in no more RAM than it says that it needs."""
    return scopenav.open(FOLDER / f"{name}.snav", ram=ram or expected(name)["info"]["ram_bound"])


def places(name, marks):
    return [tuple(expected(name)["marks"][mark]) for mark in marks]


def test_every_added_section_is_kept():
    assert {tag for name in NAMES for tag in Container.of(image(name).content).sections} >= ADDED


@pytest.mark.parametrize("name", NAMES)
def test_the_whole_image_is_read(name):
    assert_read_whole(FOLDER / f"{name}.snav", expected(name))


@pytest.mark.parametrize("name", NAMES)
def test_no_query_needs_more_than_the_stored_bound(name):
    proof = prove(Contents(image(name)), jobs=1)
    assert proof.ram_bound <= expected(name)["info"]["ram_bound"]
    assert proof.queue_bound - MARGIN_LABELS <= expected(name)["queue_bound"]


@pytest.mark.parametrize("name", NAMES)
def test_routes(name):
    region = opened(name)
    for start, target, cost, distance_m in expected(name)["routes"]:
        route = region.route(start, target)
        assert (route.cost, route.distance_m) == (cost, pytest.approx(distance_m, rel=0.02))


def test_a_closed_exit_counts():
    route = opened("town").route(*places("town", "sn"))
    assert [step.exit for step in route.instructions if step.type == "roundabout"] == [3]


def test_a_sign_sends_a_car_round_the_houses():
    route = opened("town").route(*places("town", "12"), heading=90)
    assert route.cost == expected("town")["cost_of_turning_round"]
    assert "u_turn" not in [step.type for step in route.instructions]


def test_the_forms_of_names():
    start, target = places("town", "21")
    for name, wanted in expected("town")["forms"].items():
        navigator = Navigator([image("town")], Screen(128, 64, one_bit=True))
        navigator.fix(start, 90)
        navigator.go(target, name)
        navigator.run()
        last_row = cropped(np.asarray(navigator.picture())[52:, :, 0] == 0)
        assert ["".join(" #"[bit] for bit in row) for row in last_row.astype(int)] == wanted


def test_houses_other_names_and_short_forms():
    for text, name, number, *position in expected("parish")["finds"]:
        found = opened("parish", "16K").find(text, near=(47.998921, 11.000806))[0]
        assert (found.name, found.number) == (name, number)
        assert metres((found.lat, found.lon), position) < 10


def test_land():
    land, kept = opened("coast", "16K").land_in((-90, -180, 90, 180), 0), expected("coast")

    def lie_in(kind, points):
        edges = edges_of(np.array(each.points) for each in land if each.kind == kind)
        return is_inside(np.array(points), edges)

    assert lie_in("water", kept["water"]).all() and not lie_in("water", kept["dry"]).any()
    assert lie_in("wood", kept["wood"]).all()
    assert {each.name for each in land} >= {"Isle Mere", "Gull Bay"}
    assert {each.kind for each in land} >= {"park", "river", "stream", "railway"}


@pytest.mark.parametrize(("reverse", "marks"), [(False, "ghef"), (True, "fehg")])
def test_a_course_is_followed_both_ways_past_its_waypoint(reverse, marks):
    follower = opened("valley", "16K").follow_course(FOLDER / "valley.course", reverse=reverse)
    told = [follower.update(moment.position) for moment in drive(places("valley", marks), 6)]
    waypoints = {waypoint.name for progress in told for waypoint in progress.waypoints}
    assert told[0].distance_left_m == pytest.approx(1320, rel=0.02)
    assert {progress.next.type for progress in told} >= {"left", "right"}
    assert told[-1].state == "arrived" and waypoints == {"Summit"}


def test_the_journals_rides():
    rides = read_rides((FOLDER / "valley.journal").read_bytes())
    found = [[len(r.points), r.points[0].time_s, r.distance_m, r.is_finished] for r in rides]
    assert found == expected("valley")["rides"]
    first, *_, last = ((point.lat, point.lon) for point in rides[0].points)
    start, target = places("valley", "ge")
    assert metres(first, start) < 5 and metres(last, target) < 30


def test_a_navigator_goes_on_from_the_journal():
    town = SimpleNamespace(at=lambda mark: places("valley", mark)[0])
    bike = Handlebar(image("valley"), town, flash=Flash((FOLDER / "valley.journal").read_bytes()))
    bike.time_s = expected("valley")["switched_off_s"]
    assert bike.stand("h").status.settings == lib.SNAV_NIGHT
    assert bike.navigator.plan.stop_count == 1 and places_of(bike) >= {"Home", "Crumbs"}
    assert bike.ride("huts").ride("stuhi").has_arrived and "East" in bike.words()
    assert [ride.is_finished for ride in read_rides(bytes(bike.flash.content))] == [True, True]
