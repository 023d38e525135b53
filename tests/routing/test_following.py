"""Following: progress, noise, gaps, routes that meet themselves, and rerouting."""

import random
from itertools import pairwise

import pytest

import scopenav
from scopenav._core import ffi, lib
from scopenav.inputs.pairs import read_pairs
from scopenav.routing.request import make_request
from support.built import drawn_map
from support.drawn import Drawing, metres
from support.drives import distance_to_line, drive, moved, with_noise, wrong_turn

TOWN = Drawing(
    """
    a-----1---b---------c
    |         |         |
    |         |         |
    |         |         |
    d---------e----2----f
    |         |         |
    |         |         |
    |         |         |
    g---------h---------i
    """,
    {"abc": "name=North", "def": "name=Middle", "ghi": "name=South", "adg": "", "cfi": ""}
    | {"beh": "name=High, highway=primary"},
)


@pytest.fixture(scope="module")
def town(tmp_path_factory):
    return drawn_map(TOWN, tmp_path_factory.mktemp("town"))


def line(marks, drawing=TOWN):
    return [drawing.at(mark) for mark in marks]


def replay(follower, moments):
    return [follower.update(moment.position, moment.course) for moment in moments]


def announced(steps):
    texts = [step.next.text for step in steps]
    return [text for before, text in pairwise(["", *texts]) if text != before]


def assert_smooth(steps):
    assert not any(step.rerouted for step in steps)
    assert steps[-1].state == "arrived"


def test_progress_counts_down_to_each_manoeuvre_and_to_the_end(town):
    route = town.route(*line("12"))
    moments = list(drive(line("1be2")))
    steps = replay(town.follow(TOWN.at("2")), moments)
    assert_smooth(steps)
    assert announced(steps) == [step.text for step in route.instructions[1:]]
    assert steps[0].duration_left_s == route.duration_s
    assert [s.duration_left_s for s in steps] == sorted(s.duration_left_s for s in steps)[::-1]
    for moment, step in zip(moments, steps, strict=True):
        if step.state == "on_route":
            assert step.distance_left_m == pytest.approx(route.distance_m - moment.driven_m, abs=4)
            assert metres((step.lat, step.lon), moment.position) < 3
            ahead = metres(moment.position, (step.next.lat, step.next.lon))
            assert step.distance_to_next_m in (0, pytest.approx(ahead, abs=4))
    assert (steps[-1].distance_left_m, steps[-1].duration_left_s) == (0, 0)


@pytest.mark.parametrize("course", [False, True])
def test_a_wrong_turn_is_rerouted_onward_and_not_back(town, course):
    moments = list(with_noise(drive(line("1bcf2")), random.Random(1), course=course))
    steps = replay(town.follow(TOWN.at("2"), start=TOWN.at("1")), moments)
    (at,) = [number for number, step in enumerate(steps) if step.rerouted]
    assert 200 < moments[at].driven_m <= 300
    assert steps[at].next.text == "Turn right onto Middle"
    assert steps[at].distance_left_m == pytest.approx(1350 - moments[at].driven_m, abs=35)
    assert steps[-1].state == "arrived"


def test_driving_back_along_the_route_is_noticed(town):
    moments = list(drive([*line("1b"), moved(TOWN.at("b"), -300, 0), *line("bc")]))
    steps = replay(town.follow(TOWN.at("2")), moments)
    at = next(number for number, step in enumerate(steps) if step.rerouted)
    assert 500 < moments[at].driven_m <= 600


@pytest.mark.parametrize("drifting", [False, True])
def test_standing_before_a_junction_keeps_its_manoeuvre(town, drifting):
    waiting = list(drive([TOWN.at("1"), moved(TOWN.at("b"), 0, -15)]))
    waiting += waiting[-1:] * 600
    follower = town.follow(TOWN.at("2"), start=TOWN.at("1"))
    steps = replay(follower, with_noise(waiting, random.Random(2), drifting))
    assert not any(step.rerouted for step in steps)
    assert sum(step.next.name == "High" for step in steps) > 0.85 * len(steps)


@pytest.mark.parametrize("every", [5, 20, 60])
def test_gaps_between_fixes(town, every):
    moments = list(drive(line("1be2")))
    assert_smooth(replay(town.follow(TOWN.at("2")), [*moments[::every], moments[-1]]))


def test_passing_the_target_between_two_fixes_is_arriving(town):
    fixes = [*line("1be"), moved(TOWN.at("2"), 0, -70), moved(TOWN.at("2"), 0, 70)]
    follower = town.follow(TOWN.at("2"))
    assert [follower.update(fix).state for fix in fixes][-2:] == ["on_route", "arrived"]
    assert follower.update(TOWN.at("g")).state == "arrived"


def test_two_wild_fixes_change_nothing(town):
    moments = list(drive(line("1be2")))
    moments[25:27] = [moments[25]._replace(position=TOWN.at("g"))] * 2
    steps = replay(town.follow(TOWN.at("2")), moments)
    assert_smooth(steps)
    assert [step.state for step in steps[24:28]] == ["on_route", *["off_route"] * 2, "on_route"]
    assert steps[26].distance_left_m == steps[24].distance_left_m


def test_waiting_far_from_any_road_does_not_reroute_again_and_again(town):
    field = moved(TOWN.at("1"), 200, 0)
    moments = [next(drive([field, TOWN.at("1")]))] * 50 + list(drive([field, *line("1be2")]))
    steps = replay(town.follow(TOWN.at("2")), with_noise(moments, random.Random(3)))
    assert_smooth(steps)
    assert steps[40].state == "off_route"


LOOPS = {
    "crosses itself": (
        """
             c-----d
             |     |
        a-1--+-----e
             2
             b
        """,
        {"aedcb": "oneway=yes", "ba": "oneway=yes"},
        "1edc2",
    ),
    "doubles back": ("a--2---1------b", {"ab": ""}, "1b2"),
}


@pytest.mark.parametrize("course", [False, True])
@pytest.mark.parametrize(("picture", "ways", "marks"), LOOPS.values(), ids=LOOPS)
def test_a_route_that_meets_itself_is_taken_in_order(tmp_path, picture, ways, marks, course):
    drawing = Drawing(picture, ways)
    router = drawn_map(drawing, tmp_path)
    truth = list(drive(line(marks, drawing)))
    for seed in range(20):
        follower = router.follow(drawing.at("2"))
        follower.update(drawing.at("1"), 90)
        steps = replay(follower, with_noise(truth, random.Random(seed), course=course))
        assert_smooth(steps)
        for moment, step in zip(truth, steps, strict=True):
            assert step.distance_left_m == pytest.approx(
                truth[-1].driven_m - moment.driven_m, abs=120
            )


def test_a_gap_over_a_hairpin_is_no_reason_to_reroute(tmp_path):
    picture = """
        a---1----3-------------------------------b
        d---2----4-------------------------------c
        """
    drawing = Drawing(picture, {"abcd": ""})
    moments = [*drive(line("13", drawing)), *drive(line("42", drawing))]
    assert_smooth(replay(drawn_map(drawing, tmp_path).follow(drawing.at("2")), moments))


def test_without_shapes_a_winding_road_is_still_the_route(tmp_path):
    picture = """
           c---d
           |   |
        a--b   e--f
        """
    drawing = Drawing(picture, {"abcdef": ""})
    router = drawn_map(drawing, tmp_path, shapes=False)
    moments = with_noise(drive(line("abcdef", drawing)), random.Random(1), course=True)
    assert_smooth(replay(router.follow(drawing.at("f")), moments))


def test_via_points_are_visited_in_turn(town):
    follower = town.follow(TOWN.at("2"), via=[TOWN.at("c")])
    steps = replay(follower, drive(line("1cf2")))
    assert_smooth(steps)
    assert announced(steps)[0] == "Reach your via point on North"
    assert steps[0].distance_left_m == pytest.approx(700 + 400 + 250, abs=5)
    assert (steps[0].vias_left, steps[-1].vias_left) == (1, 0)


def test_another_query_in_between_does_not_mislead(town):
    follower, other = town.follow(TOWN.at("2")), town.follow(TOWN.at("g"))
    for moment in drive(line("1b")):
        left = follower.update(moment.position).distance_left_m
        assert left == pytest.approx(850 - moment.driven_m, abs=5)
        town.route(*line("ga")) if moment.driven_m % 24 else other.update(TOWN.at("a"))


def test_a_failure_is_named_and_the_next_fix_tries_again(town):
    follower = town.follow(TOWN.at("2"))
    with pytest.raises(scopenav.RouteError, match=r"no road within 2,000 m of 40\.0"):
        follower.update((40, 11))
    assert follower.update(TOWN.at("1")).state == "on_route"
    for position, heading in ((91, 0), None), (7, None), ((48, 11), float("nan")):
        with pytest.raises(scopenav.InputError):
            follower.update(position, heading)


class Core:
    """The C API, as firmware calls it."""

    def __init__(self, router, target):
        self.engine, router._follower = router._engine, None
        self.engine.begin(make_request(target, target, lib.SNAV_FROM_FIX))
        self.progress = ffi.new("snav_progress *")

    def feed(self, position):
        fix = ffi.new("snav_fix *", ([round(degrees * 1e6) for degrees in position],))
        return lib.snav_feed(self.engine.core, fix)

    def follow(self, work=10**6):
        return lib.snav_follow(self.engine.core, work, self.progress)

    def result(self):
        return self.follow(), ffi.buffer(self.progress)[:]


def test_small_steps_and_reading_the_route_meanwhile_give_the_same(town):
    fixes = [moment.position for moment in drive(line("1bcf2"))]
    core = Core(town, TOWN.at("2"))
    expected = [core.feed(fix) or core.result() for fix in fixes]
    assert core.progress.reroutes == 1
    core = Core(town, TOWN.at("2"))
    for fix, wanted in zip(fixes, expected, strict=True):
        core.feed(fix)
        assert core.follow(0) == lib.SNAV_BUSY
        while core.follow(1) == lib.SNAV_BUSY:
            pass
        assert core.result() == wanted
        lib.snav_rewind(core.engine.core)
        assert lib.snav_next(core.engine.core, ffi.new("snav_point *")) == lib.SNAV_OK


def test_calls_out_of_order_and_cancelling(town):
    core = Core(town, TOWN.at("2"))
    assert core.follow() == lib.snav_step(core.engine.core, 1) == lib.SNAV_BAD_CALL
    assert core.feed((95, 0)) == lib.SNAV_BAD_CALL
    assert (core.feed((40, 11)), core.follow()) == (lib.SNAV_OK, lib.SNAV_NO_ROAD_NEARBY)
    assert (core.feed(TOWN.at("1")), core.follow()) == (lib.SNAV_OK, lib.SNAV_OK)
    lib.snav_cancel(core.engine.core)
    assert core.feed(TOWN.at("1")) == core.follow() == lib.SNAV_CANCELLED


def test_any_failed_read_is_named_and_the_next_fix_recovers(town):
    storage = town._engine.storage
    core = Core(town, TOWN.at("2"))
    storage.reads = 0
    expected = core.feed(TOWN.at("1")) or core.result()
    for failing in range(1, storage.reads + 1):
        core = Core(town, TOWN.at("2"))
        storage.reads, storage.failing_read = 0, failing
        assert (core.feed(TOWN.at("1")) or core.follow()) == lib.SNAV_IO_ERROR
        storage.failing_read = 0
        core.feed(TOWN.at("1"))
        assert core.follow() == lib.SNAV_OK
        assert ffi.buffer(core.progress)[:60] == expected[1][:60]


@pytest.fixture(scope="module")
def porto(real_image, maps):
    """The map in 32 KiB, and 200 routes on it."""
    router = scopenav.open(real_image("porto"), ram="32K")
    pairs = read_pairs(maps / "porto.osrm.csv")[:200]
    return router, [router.route(pair.start, pair.target) for pair in pairs]


def test_noise_causes_no_false_reroute(porto):
    """A quarter of the drives each has white or drifting noise, with or without a course."""
    router, routes = porto
    chance = random.Random(1)
    arrivals = 0
    for number, route in enumerate(routes):
        truth = drive(route.points, chance.uniform(12, 25), chance)
        moments = with_noise(truth, chance, drifting=number & 1, course=number & 2)
        steps = replay(router.follow(route.points[-1], start=route.points[0]), moments)
        assert not any(step.rerouted for step in steps), number
        arrivals += steps[-1].state == "arrived"
    assert arrivals >= 195  # drift can hold the last fixes short of the end


def test_a_wrong_turn_is_noticed_within_100_m(porto):
    """Noise can hide a road that is still near the route by then."""
    router, routes = porto
    chance = random.Random(1)
    noticed = []
    # About 98% are noticed. A sample of 100 would fall below 95% by chance.
    for number, route in enumerate(routes * 4):
        before, astray = wrong_turn(router, route, chance)
        before, target = before[-10:], route.points[-1]
        turn_m = sum(metres(*piece) for piece in pairwise(before))
        truth = drive(before + astray[1:], chance.uniform(8, 14))
        truth = [moment for moment in truth if moment.driven_m <= turn_m + 100]
        apart = distance_to_line(truth[-1].position, router.route(before[0], target).points)
        if apart > 50:
            moments = with_noise(truth, chance, drifting=number & 1, course=number & 2)
            steps = replay(router.follow(target, start=before[0]), moments)
            noticed.append(any(step.rerouted for step in steps))
            assert noticed[-1] or apart < 80, number
    assert len(noticed) > 320 and sum(noticed) >= 0.95 * len(noticed)
