"""Round trips: nobody arrives who has not ridden them, wherever they set off."""

from collections import Counter

import pytest

import scopenav
from scopenav._core import ffi, lib
from support.built import drawn_map
from support.drawn import Drawing
from support.drives import drive, moved
from support.outings import SHAPES, try_outing
from support.round_trips import length_of
from support.valley import line_through, moments_along, track_along

RING = Drawing(
    """
    d-------------------c
    |                   |
    |                   |
h---e                   |
    |                   |
    f                   |
    |                   |
    a---------g---------b
""",
    {
        "agb": "name=South Road",
        "bcd": "name=East Road",
        "defa": "name=West Road",
        "he": "name=Lane",
    },
    column_m=100,
)
LOOP = "agbcdefa"
LOOP_M = length_of(line_through(LOOP, RING))


@pytest.fixture(scope="module")
def ring(tmp_path_factory):
    return drawn_map(RING, tmp_path_factory.mktemp("ring"), profile="bike")


def course_along(region, marks):
    return region.course(track_along(marks, speed=20, drawing=RING))


def ride(follower, marks, noise=0, **options):
    """Returns the progress up to the arrival, and the metres that were ridden by then."""
    steps = []
    for moment in moments_along(marks, noise, 10, RING, **options):
        steps.append(follower.update(moment.position, moment.course))
        if steps[-1].state == "arrived":
            return steps, moment.driven_m
    return steps, None


@pytest.mark.parametrize("options", [{}, {"noise": 6, "course": True}])
@pytest.mark.parametrize("laps", [1, 3])
@pytest.mark.parametrize("approach", ["f", "ef", "hef"])
def test_the_last_leg_is_the_way_to_the_start(ring, approach, laps, options):
    marks = "a" + LOOP[1:] * laps
    follower = ring.follow_course(course_along(ring, marks))
    steps, ridden_m = ride(follower, approach + marks, **options)
    whole_m = length_of(line_through(approach + marks, RING))
    assert ridden_m == pytest.approx(whole_m, abs=80)
    assert steps[5].distance_left_m == pytest.approx(whole_m - 50, abs=20)
    assert sum(step.rerouted for step in steps) == ("h" in approach)


def test_an_approach_ends_with_the_departure(ring):
    steps, _ = ride(ring.follow_course(course_along(ring, LOOP)), "fag")
    assert {step.state for step in steps} == {"on_route"}
    assert (steps[10].next.text, steps[10].then) == ("Head east on South Road", None)
    assert steps[10].distance_to_next_m == pytest.approx(300, abs=2)
    assert steps[-1].distance_left_m == pytest.approx(LOOP_M - 1000, abs=2)


def test_a_loop_may_end_short_of_its_start(ring):
    line = [*line_through(LOOP[:-1], RING), moved(RING.at("a"), 150, 0)]
    follower = ring.follow_course(ring.course([moment.position for moment in drive(line, 20)]))
    steps, ridden_m = ride(follower, "ef" + LOOP)
    assert ridden_m > LOOP_M and not any(step.rerouted for step in steps)


def test_a_way_back_that_runs_along_the_end_skips_nothing(ring):
    # The ends are 800 m apart, so this is no loop.
    steps, ridden_m = ride(ring.follow_course(course_along(ring, "gbcdefa")), "hefagbcdefa")
    assert ridden_m > LOOP_M and sum(step.rerouted for step in steps) == 1


def test_the_way_home_is_not_taken_for_the_way_out(ring):
    steps, ridden_m = ride(ring.follow_course(course_along(ring, "afedcdefa")), "fafedcdefa")
    assert ridden_m == pytest.approx(length_of(line_through("fafedcdefa", RING)), abs=80)
    assert not any(step.rerouted for step in steps)


def test_one_who_joins_half_way_rides_the_rest(ring):
    steps, ridden_m = ride(ring.follow_course(course_along(ring, LOOP)), "cdefa")
    assert ridden_m == pytest.approx(LOOP_M / 2, abs=80) and not any(s.rerouted for s in steps)


@pytest.mark.parametrize("laps_done", [0, 1, 2])
def test_a_ride_is_resumed_on_its_own_lap(ring, laps_done):
    follower = ring.follow_course(course_along(ring, "a" + LOOP[1:] * 3))
    own, info = follower._ride.course, ffi.new("snav_course_info *")
    done_dm = round(10 * (LOOP_M * (laps_done + 1) - 900))
    assert lib.snav_course_resume(own, 2**30) == lib.SNAV_BAD_CALL
    assert lib.snav_course_resume(own, done_dm) == lib.SNAV_OK
    lib.snav_course_describe(own, info)
    steps, ridden_m = ride(follower, "efa")
    assert info.done_dm == done_dm and (ridden_m is not None) == (laps_done == 2)
    assert steps[0].distance_left_m == pytest.approx(LOOP_M * (2 - laps_done) + 800, abs=10)
    assert lib.snav_course_resume(own, done_dm) == lib.SNAV_BAD_CALL


def test_500_generated_courses_are_ridden_whole_and_without_a_false_reroute(demo):
    region, seen, faults = scopenav.open(demo, ram="32K"), Counter(), []
    for seed in range(500):
        trip, _, recorded, told = try_outing(region, seed)
        seen.update([trip.shape, *trip.features])
        has_ended = told.ridden_m is not None and (
            recorded.ridden_m is not None or trip.leads_to_the_start(recorded.ahead_m)
        )
        if recorded.is_early or told.is_early or recorded.reroutes or not has_ended:
            faults.append((seed, trip.shape, recorded, told))
    assert not faults
    assert all(seen[kind] > 60 for kind in (*SHAPES, "pause", "stray point", "off the roads"))
