"""Wild fixes, gaps and jumps: none may end a trip, drop a via point or lose the route."""

import random
from collections import Counter

import pytest

import scopenav
from scopenav.image.contents import Contents
from support.arrivals import ARRIVES, faulty_drive, read_taxi_trips, taxi_outcome
from support.built import drawn_map
from support.drawn import Drawing
from support.drives import drive, moved

TOWN = Drawing(
    """
    a-1-------b---------c
              |         |
              3         |
              |         |
    d---------e----2----f------------------------------g
    """,
    {"abc": "name=North", "defg": "name=South", "be": "name=High", "cf": "name=East"},
    column_m=100,
)


@pytest.fixture(scope="module")
def town(tmp_path_factory):
    return drawn_map(TOWN, tmp_path_factory.mktemp("town"))


def track(marks):
    return [moment.position for moment in drive([TOWN.at(mark) for mark in marks])][:-2]


def replay(follower, fixes):
    return [follower.update(fix) for fix in fixes]


WILD = {"nowhere": (0, 0), "off the map": (10, 10)} | {mark: TOWN.at(mark) for mark in "23eg"}


@pytest.mark.parametrize("place", WILD.values(), ids=WILD)
@pytest.mark.parametrize("count", [1, 2, 5])
@pytest.mark.parametrize("at", [1, 2, 30])
def test_a_short_run_of_wild_fixes_leaves_no_trace(town, place, count, at):
    fixes = track("1be2")
    clean = replay(town.follow(TOWN.at("2"), via=[TOWN.at("3")]), fixes)
    fixes[at : at + count] = [place] * count
    steps = replay(town.follow(TOWN.at("2"), via=[TOWN.at("3")]), fixes)
    assert steps[at + count + 1 :] == clean[at + count + 1 :] and steps[-1].state == "arrived"
    assert all(step.vias_left == 1 and not step.rerouted for step in steps[: at + count + 2])


def test_no_run_of_fixes_at_0_0_loses_the_route(town):
    fixes = track("1be2")
    steps = replay(town.follow(TOWN.at("2")), [*fixes[:30], *[(0, 0)] * 300, *fixes[30:]])
    assert not any(step.rerouted for step in steps) and steps[-1].state == "arrived"


@pytest.mark.parametrize("start", [None, TOWN.at("1")])
def test_a_wild_first_fix_is_no_arrival(town, start):
    steps = replay(town.follow(TOWN.at("2"), start=start), [TOWN.at("2")] * 2 + track("1be2"))
    assert [step.state for step in steps].index("arrived") > len(steps) - 5


def test_one_who_starts_at_the_target_arrives_with_the_third_fix(town):
    steps = replay(town.follow(TOWN.at("2")), [TOWN.at("2")] * 3)
    assert [step.state for step in steps] == ["on_route", "on_route", "arrived"]


def test_stops_at_one_place_are_all_reached(town):
    follower = town.follow(TOWN.at("2"), via=[TOWN.at("2")] * 2)
    assert replay(follower, track("e2"))[-1].state == "arrived"


def test_other_queries_do_not_keep_a_trip_from_ending(town):
    follower = town.follow(TOWN.at("2"))
    for fix in track("e2"):
        town.route(TOWN.at("a"), TOWN.at("g"))
        state = follower.update(fix).state
    assert state == "arrived"


def test_a_jump_along_the_route_is_shown_from_its_third_fix(town):
    fixes = track("1be2")
    clean = replay(town.follow(TOWN.at("2")), fixes)
    steps = replay(town.follow(TOWN.at("2")), fixes[:20] + fixes[100:])
    assert [step.state for step in steps[20:22]] == ["off_route"] * 2
    assert steps[22:] == clean[102:]


def test_a_jump_off_the_route_is_rerouted_at_its_sixth_fix(town):
    steps = replay(town.follow(TOWN.at("2")), track("1b")[:20] + track("gf2"))
    assert [number for number, step in enumerate(steps) if step.rerouted] == [25]
    assert steps[25].distance_left_m == pytest.approx(3600 - 60, abs=5)
    assert [step.state for step in steps].index("arrived") > len(steps) - 5


def test_a_jump_to_the_target_arrives_at_its_sixth_fix(town):
    steps = replay(town.follow(TOWN.at("2")), track("1b") + [TOWN.at("2")] * 6)
    assert [step.state for step in steps[-2:]] == ["off_route", "arrived"]


def test_a_via_point_that_is_passed_before_a_jump_is_believed_counts(town):
    fixes = track("1b")[:20] + track("b3")[-4:] + track("3e2")
    steps = replay(town.follow(TOWN.at("2"), via=[TOWN.at("3")]), fixes)
    assert not any(step.rerouted for step in steps) and steps[-1].state == "arrived"


def test_a_jump_past_a_via_point_does_not_drop_it(town):
    steps = replay(town.follow(TOWN.at("2"), via=[TOWN.at("3")]), track("1b")[:20] + track("e2"))
    assert {step.vias_left for step in steps} == {1} and any(step.rerouted for step in steps)


def test_a_gap_and_then_a_wild_fix_is_no_arrival(town):
    fixes = track("1be2")
    for real in range(3):
        jumped = [*fixes[:20], *fixes[80 : 80 + real], *[TOWN.at("2")] * 5, *fixes[86:]]
        states = [step.state for step in replay(town.follow(TOWN.at("2")), jumped)]
        assert states.index("arrived") > len(states) - 5


def test_scattered_fixes_do_not_make_a_later_wild_one_plausible(town):
    waiting = moved(TOWN.at("2"), 0, -300)
    scattered = [moved(TOWN.at("1"), 300 * 2**leap, 0) for leap in range(4)]
    fixes = [*track("1b")[:20], *scattered, *[waiting] * 8, TOWN.at("2"), waiting]
    assert [step.state for step in replay(town.follow(TOWN.at("2")), fixes)[-3:]] == [
        "on_route",
        "off_route",
        "on_route",
    ]


def test_a_long_gap_that_ends_beyond_the_target_is_no_arrival(town):
    beyond = [moved(TOWN.at("g"), 0, -500 + 12 * second) for second in range(30)]
    steps = replay(town.follow(TOWN.at("2")), track("de") + beyond)
    assert steps[-1].state == "on_route" and any(step.rerouted for step in steps)


def test_a_thousand_drives_with_faults(real_image):
    router, chance = scopenav.open(real_image("monaco"), ram="32K"), random.Random(1)
    places = (Contents(router._image).vertices[["lat", "lon"]]).tolist()
    places = sorted((lat / 1e6 + 1e-4, lon / 1e6) for lat, lon in places)
    outcomes = Counter(faulty_drive(router, places, chance) for _ in range(1000))
    assert not outcomes["arrive falsely"] and not outcomes["drop a via point"]
    assert outcomes[ARRIVES] >= 980, outcomes


def test_real_taxis_never_arrive_falsely(real_image, maps):
    router, chance = scopenav.open(real_image("porto"), ram="32K"), random.Random(1)
    trips = read_taxi_trips(maps / "porto-taxi.csv.gz")
    for trip in trips[::2]:
        trip.insert(chance.randrange(1, len(trip)), (0, 0))
    outcomes = Counter(taxi_outcome(router, trip) for trip in trips)
    assert not outcomes["arrive falsely"] and outcomes[ARRIVES] >= 0.9 * len(trips), outcomes
