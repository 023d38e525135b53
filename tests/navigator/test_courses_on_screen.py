"""The navigator lists courses and follows them."""

import numpy as np
import pytest
import towns

import scopenav
from scopenav._core import lib
from scopenav.inputs.tracks import Fix
from scopenav.simulator.driving import drive_course
from scopenav.simulator.film import Film
from scopenav.simulator.navigator import Course, Navigator
from scopenav.simulator.ride import Ride
from scopenav.simulator.screen import Screen
from scopenav.simulator.script import parse_script
from support.built import run, run_json
from support.drives import drive

TOWN = towns.town()
CHOOSE_SECOND = "select down*3 select down select select"


@pytest.fixture(scope="module")
def courses(town_image, tmp_path_factory):
    folder, roads = tmp_path_factory.mktemp("courses"), scopenav.open(town_image().source)
    for marks in "ghi", "ghebadg":
        roads.course([TOWN.at(mark) for mark in marks]).save(folder / f"{marks}.course")
    paths = [folder / "ghi.course", folder / "ghebadg.course"]
    return [Course(str(path), path.read_bytes()) for path in paths]


def riding(maps, courses, keys=""):
    navigator = Navigator(maps, Screen(), courses=courses, ram=16384)
    return Ride(navigator, Film(navigator.screen), parse_script(keys))


def route_pixels(navigator):
    picture = np.asarray(navigator.picture()).astype(int)[80:210]
    return (picture[..., 2] - picture[..., 0] > 150).sum()


def test_a_loop_is_chosen_from_the_list_and_ridden_to_its_end(town_image, courses):
    ride = riding([town_image()], courses, CHOOSE_SECOND)
    fixes = list(drive_course(courses[1].content))
    ride.follow(fixes[:5])
    assert ride.navigator.status.progress.distance_left_dm == pytest.approx(9300, abs=400)
    assert route_pixels(ride.navigator) > 300
    ride.follow(fixes[5:])
    assert ride.has_arrived and ride.reroutes == 0 and ride.fixes > len(fixes) - 20


def test_a_way_back_is_drawn_and_followed(town_image, courses):
    ride, drawn = riding([town_image()], courses, CHOOSE_SECOND), []
    for moment in drive([TOWN.at(mark) for mark in "ghifebadg"], 6):
        ride.take(Fix(moment.position, moment.course))
        if ride.reroutes and ride.navigator.status.progress.state == lib.SNAV_ON_ROUTE:
            drawn.append(route_pixels(ride.navigator))
    assert ride.has_arrived and ride.reroutes >= 1
    assert drawn[0] > 100


def test_a_course_needs_no_map(courses):
    ride = riding([], courses)
    ride.navigator.go_along(1)
    fixes = list(drive_course(courses[1].content))
    ride.follow(fixes[:5])
    assert route_pixels(ride.navigator) > 300
    ride.follow(fixes[5:])
    assert ride.has_arrived


def test_a_damaged_course_is_refused_by_name(town_image, courses):
    ride = riding([town_image()], [Course("bad", bytes(256))], "select down*3 select select select")
    ride.take(Fix(TOWN.at("g")))
    status = ride.navigator.status
    assert (status.trip, status.trip_status) == (lib.SNAV_TRIP_FAILED, lib.SNAV_BAD_COURSE)


def test_simulate_and_draw_take_a_course(capsys, town_image, courses, tmp_path):
    options = town_image().source, "--course", courses[0].source
    status, [figures] = run_json(
        capsys, "simulate", *options, "--every", 9, "-o", tmp_path / "a.gif"
    )
    assert (status, figures["arrived"], figures["reroutes"]) == (0, True, 0)
    assert run(capsys, "draw", *options, "--keys", "right")[0] == 0
    assert "not both" in run(capsys, "draw", *options, "--to", "48,11")[2]
    assert run(capsys, "draw", options[0], "--course", options[0])[0] == 2
