"""From a track to a course: it keeps to the user's line, and speaks as a route does."""

import random
from dataclasses import replace

import pytest

import scopenav
from scopenav import InputError, RouteError
from scopenav.builder import demo_map
from scopenav.routing.courses import source
from scopenav.routing.courses.sphere import spots_of
from support.built import drawn_map
from support.drawn import Drawing, metres
from support.drives import drive, moved
from support.round_trips import SHAPES, length_of, round_trip, try_round_trip
from support.terrain import hilly_demo
from support.valley import PICTURE, VALLEY, WAYS, line_through, track_along


@pytest.fixture(scope="module")
def valley(tmp_path_factory):
    return drawn_map(VALLEY, tmp_path_factory.mktemp("valley"), profile="car")


def passes(course, drawing=VALLEY):
    marks = drawing.spell(course.points, within_m=15)
    return "".join(mark for mark in marks if mark.isalpha())


def words(course):
    return [instruction.text for instruction in course.instructions]


@pytest.mark.parametrize("noise", [0, 5])
@pytest.mark.parametrize(
    "marks",
    ["aeijfbc", "abfea", "fbaefgkjf", "efjnjfe", "abfeabfeabf", "eijkgc", "fghd"],
    ids=["detour", "loop", "eight", "out and back", "laps", "against a one-way", "banned turn"],
)
def test_it_keeps_to_the_line(valley, marks, noise):
    course = valley.course(track_along(marks, noise))
    assert passes(course) == marks
    assert course.distance_m == pytest.approx(length_of(line_through(marks)), rel=0.01)
    assert (course.matched_share, course.drawn) == (1, [])
    assert course.against_one_way_m == pytest.approx(700 * ("kgc" in marks), abs=15)


@pytest.mark.parametrize("marks", ["aeijfbc", "abfea", "efjnjfe"])
def test_the_corners_alone_give_the_same_course(valley, marks):
    corners, dense = valley.course(line_through(marks)), valley.course(track_along(marks))
    assert words(corners) == words(dense)
    assert corners.distance_m == pytest.approx(dense.distance_m, abs=10)


def test_places_to_pass_are_joined_by_the_roads_that_the_profile_likes(valley):
    course = valley.course(line_through("amn"))
    assert passes(course) == "aefghmhgfjn" and course.matched_share == 1


def test_a_turn_inside_a_road_is_a_u_turn(valley):
    course = valley.course(track_along("ij5jk"))
    assert words(course) == [
        "Head east on South Street",
        "Turn right onto Mill Road",
        "Make a U-turn onto Mill Road",
        "Turn right onto South Street",
        "Arrive at your destination on South Street",
    ]
    assert metres((course.instructions[2].lat, course.instructions[2].lon), VALLEY.at("5")) < 5


@pytest.mark.parametrize(("noise", "dense"), [(0, False), (0, True), (3, True)])
def test_a_stretch_without_a_road_is_kept_as_drawn(valley, noise, dense):
    field = track_along("l4m", noise) if dense else line_through("l4m")
    course = valley.course(track_along("ijkl", noise) + field + track_along("mhg", noise))
    (stretch,) = course.drawn
    true_m = length_of(line_through("l4m"))
    assert stretch.distance_m == pytest.approx(true_m, rel=0.1)
    assert stretch.start_m == pytest.approx(1250, abs=20)
    assert course.matched_share == pytest.approx(1 - true_m / course.distance_m, abs=0.02)
    assert min(metres(point, VALLEY.at("4")) for point in course.points) < 12
    kinds = [instruction.type for instruction in course.instructions]
    assert kinds[:3] == ["depart", "left", kinds[2]] and kinds[2] in ("right", "sharp_right")
    assert course.instructions[3].name == "East Road"


def test_one_straight_line_in_a_dense_track_is_not_taken_round_by_road(valley):
    course = valley.course(track_along("ijkl") + track_along("mhg"))
    assert [round(stretch.distance_m, -1) for stretch in course.drawn] == [250]


def test_a_gap_in_a_recording_is_filled_by_road(valley):
    course = valley.course(track_along("ae", 3) + track_along("ij", 3)[20:])
    assert passes(course) == "aeij" and not course.drawn


def test_a_course_may_begin_and_end_off_the_roads(valley):
    course = valley.course(track_along("21bfj3"))
    assert [round(stretch.distance_m, -2) for stretch in course.drawn] == [200, 300]
    assert course.duration_s > 0 and words(course)[0] == "Head north"


def test_a_course_may_touch_no_road(valley):
    course = valley.course([moved(VALLEY.at("n"), -900, east) for east in range(0, 501, 10)])
    assert (course.matched_share, len(course.points), len(course.instructions)) == (0, 2, 2)
    assert (course.distance_m, course.duration_s) == pytest.approx((500, 360), abs=1)


def test_points_far_apart_do_not_cut_off_a_hairpin(tmp_path):
    pass_road = Drawing("a-----b-c\nf-----e-d", {"abcdef": "name=Pass"}, column_m=20)
    course = drawn_map(pass_road, tmp_path).course(line_through("abef", pass_road))
    assert (passes(course, pass_road), course.drawn) == ("acdf", [])


def test_heights_and_the_climb_that_is_left(tmp_path):
    region = scopenav.open(hilly_demo(tmp_path))
    route = region.route(demo_map.START, demo_map.TARGET)
    course = region.course(route.points)
    assert course.heights == pytest.approx(route.heights, abs=0.2) and route.ascent_m > 20
    assert (course.ascent_m, course.descent_m) == pytest.approx(
        (route.ascent_m, route.descent_m), abs=1
    )
    followers = region.follow_course(course), scopenav.open(region._source).follow(demo_map.TARGET)
    for moment in drive(route.points, 40):
        own, routes = (follower.update(moment.position) for follower in followers)
        assert own.ascent_left_m == pytest.approx(routes.ascent_left_m, abs=1)


def test_wild_points_and_stops_leave_no_trace(valley):
    track, chance = track_along("aefgh", 4), random.Random(1)
    track[200:200] = [moved(track[200], chance.gauss(0, 5), chance.gauss(0, 5)) for _ in range(300)]
    track[150:150] = [moved(track[150], 300, 0)] * 3
    track[90:90] = [(-40, 100)]
    track[30:30] = [moved(track[30], 0, 45)]
    course = valley.course([(47, 10), *track])
    assert words(course) == words(valley.course(track_along("aefgh")))
    assert course.distance_m == pytest.approx(1800, abs=20) and course.skipped_points >= 5


def test_the_course_of_a_route_is_that_route(demo):
    region, chance = scopenav.open(demo), random.Random(2)
    same = said = 0
    for _ in range(12):
        line = round_trip(region, chance, "out and back", 3000)
        route = region.route(line[0], line[len(line) // 2])
        course = region.course(route.points)
        assert course.distance_m == pytest.approx(route.distance_m, abs=3)
        assert course.duration_s == pytest.approx(route.duration_s, rel=0.02)
        turns = [
            [replace(step, distance_m=0, duration_s=0) for step in each.instructions[1:-1]]
            for each in (route, course)
        ]
        same += turns[0] == turns[1]
        said += len(turns[0])
    assert same >= 11 and said > 50


def test_far_waypoints_are_left_to_the_router(tmp_path):
    wide = Drawing(PICTURE, WAYS, column_m=500)
    course = drawn_map(wide, tmp_path).course(line_through("amn", wide))
    assert passes(course, wide) == "aefghmhgfjn"


def test_a_course_crosses_longitude_180(tmp_path):
    fiji = Drawing(PICTURE, WAYS, origin=(-16.8, 179.993))
    region = drawn_map(fiji, tmp_path)
    track = track_along("abcgfea", 4, drawing=fiji)
    course = region.course(track)
    assert passes(course, fiji) == "abcgfea"
    follower = region.follow_course(course)
    assert {follower.update(position).state for position in track} == {"on_route", "arrived"}


def test_only_the_roads_near_the_track_are_decoded(demo, monkeypatch):
    region, loaded = scopenav.open(demo), []
    roads = source.list_roads
    monkeypatch.setattr(source, "list_roads", lambda *all: loaded.append(all[2]) or roads(*all))
    region.course(round_trip(region, random.Random(1), "loop", 400))
    everything = source.RoadSource(region._image).pages(spots_of([0, 1], [0, 1]), 3e7)
    assert 0 < max(map(len, loaded)) < len(everything) / 4


@pytest.mark.parametrize(
    ("track", "message"),
    [
        ([], "goes nowhere"),
        ([VALLEY.at("a")] * 50, "goes nowhere"),
        ([(48, 11), (95, 11)], "is not a list of"),
        ([(48, 11), (float("nan"), 11)], "is not a list of"),
        ([48, 11], "is not a list of"),
        ([(48, 11), (48.5, 11)] * 250, "is too long for one course"),
    ],
)
def test_a_track_that_cannot_be_a_course(valley, track, message):
    with pytest.raises(InputError, match=message):
        valley.course(track)


def test_a_track_of_another_region_is_refused(valley):
    with pytest.raises(RouteError, match=r"starts at 11\.0.* near no road of .*drawn\.snav"):
        valley.course([(lon, lat) for lat, lon in track_along("abc")])


def test_round_trips_on_a_real_map(real_image):
    region = scopenav.open(real_image("monaco"), ram="32K")
    outcomes = []
    for number in range(9):
        chance = random.Random(number)
        line = round_trip(region, chance, SHAPES[number % 3], 800)
        outcomes.append(try_round_trip(region, line, chance, speed=8))
    assert sum(outcome.is_good for outcome in outcomes) >= 8, outcomes
