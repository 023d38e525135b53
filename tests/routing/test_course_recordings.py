"""What real recordings have: pauses, stray ends, paths that the map lacks, heights, and size."""

import math
import random

import pytest

import scopenav
from scopenav import InputError, RouteError
from scopenav.routing.courses import matching, source
from scopenav.routing.courses.reading import CourseReader
from support.built import drawn_map
from support.drawn import Drawing, metres
from support.drives import Moment, distance_to_line, drive, moved, with_noise
from support.round_trips import length_of, round_trip
from support.terrain import write_ground
from support.track_files import gpx
from support.valley import PICTURE, VALLEY, WAYS, line_through, track_along


@pytest.fixture(scope="module")
def valley(tmp_path_factory):
    return drawn_map(VALLEY, tmp_path_factory.mktemp("valley"), profile="bike")


@pytest.fixture(scope="module")
def slope(tmp_path_factory):
    """The valley, on ground that rises 1 m in 50 to the east."""
    folder = tmp_path_factory.mktemp("slope")
    ground = write_ground(folder / "ground.tif", VALLEY, lambda east, south: 100 + east / 50)
    return drawn_map(VALLEY, folder, profile="bike", elevation=ground)


def kinds(course):
    return [step.type for step in course.instructions]


def wandering(position, seconds, deviation, chance):
    stay = [Moment(position, None, 0)] * seconds
    return [moment.position for moment in with_noise(stay, chance, True, deviation=deviation)]


@pytest.mark.parametrize("speed", [1.4, 5])
@pytest.mark.parametrize("place", ["start", "road", "crossing", "corner", "end"])
def test_a_pause_gives_no_prompt(valley, place, speed):
    for seconds, deviation, noise in (60, 5, 0), (300, 10, 2), (1200, 15, 4):
        track = track_along("fghm", noise, speed)
        at = round(
            {"start": 0, "road": 250, "crossing": 500, "corner": 1000, "end": 1400}[place] / speed
        )
        track[at:at] = wandering(track[at], seconds, deviation, random.Random(f"{place} {seconds}"))
        course = valley.course(track)
        assert kinds(course) == ["depart", "right", "arrive"], seconds
        assert course.distance_m == pytest.approx(1400, abs=25)


def test_a_pause_at_a_turning_point_keeps_it(valley):
    stay = wandering(VALLEY.at("5"), 600, 10, random.Random(1))
    course = valley.course(track_along("ij5", 2) + stay + track_along("5jk", 2))
    assert kinds(course) == ["depart", "right", "u_turn", "right", "arrive"]
    assert course.distance_m == pytest.approx(length_of(line_through("ij5jk")), abs=25)


@pytest.mark.parametrize("speed", [5, 6])
def test_a_slow_spur_between_two_halts_is_no_pause(valley, speed):
    start, fork, end = (moved(VALLEY.at("f"), 0, east) for east in (0, 250, 500))
    tip = moved(fork, 80, 0)
    ride = [*drive([start, fork], 10), *drive([fork, tip, fork], speed), *drive([fork, end], 10)]
    for seed in range(20):
        moments = with_noise(ride, random.Random(seed), deviation=4)
        course = valley.course([moment.position for moment in moments])
        assert distance_to_line(tip, course.points) < 35, seed


def test_a_slow_zigzag_is_no_pause(valley):
    bends = [moved(VALLEY.at("n"), -20 * n, 50 * (n % 2)) for n in range(12)]
    climb = [each.position for each in with_noise(drive(bends, 0.5), random.Random(1), deviation=1)]
    course = valley.course(track_along("ijn", 1) + climb)
    assert course.distance_m == pytest.approx(700 + length_of(bends), rel=0.07)


@pytest.mark.parametrize("noise", [0, 4])
@pytest.mark.parametrize(
    "stray",
    [VALLEY.at("e"), VALLEY.at("f"), VALLEY.at("n"), moved(VALLEY.at("e"), 3000, 0), (0.1, 0.1)],
)
def test_a_stray_end_is_left_out_and_counted(valley, stray, noise):
    track = track_along("efgh", noise, 15)
    for given in [*track, stray], [stray, *track[::-1]], [*track, stray, stray]:
        course = valley.course(given)
        assert course.distance_m == pytest.approx(1500, abs=15)
        assert course.skipped_points == len(given) - len(track)


def test_a_last_segment_of_one_point_is_left_out(valley, tmp_path):
    line = [moment.position for moment in drive(line_through("efgh"), 100)]
    stray = b'</trkseg><trkseg><trkpt lat="%f" lon="%f"/></trkseg>' % VALLEY.at("g")
    (tmp_path / "t.gpx").write_bytes(gpx(line[:-2] + line[-1:]).replace(b"</trkseg>", stray))
    course = valley.course(tmp_path / "t.gpx")
    assert (round(course.distance_m), course.skipped_points) == (1500, 1)


def test_a_planners_long_last_road_is_no_stray(valley):
    course = valley.course([*track_along("eab", speed=10), *line_through("fe")])
    assert (round(course.distance_m, -1), course.skipped_points) == (1600, 0)


@pytest.mark.parametrize("noise", [0, 1.5])
@pytest.mark.parametrize("speed", [4, 20])
@pytest.mark.parametrize("aside_m", [12, 25, 40, 60])
def test_a_path_beside_a_road_is_drawn_from_18_m(valley, aside_m, speed, noise):
    a, d = VALLEY.at("a"), VALLEY.at("d")
    line = [a, moved(a, aside_m, 100), moved(d, aside_m, -100), d]
    track = [m.position for m in with_noise(drive(line, speed), random.Random(1), deviation=noise)]
    course = valley.course(track)
    assert (course.matched_share == 1) == (aside_m < 18)
    assert max(distance_to_line(point, course.points) for point in track[::5]) < 25
    follower = valley.follow_course(course)
    steps = [follower.update(position) for position in track]
    assert steps[-1].state == "arrived" and not any(step.rerouted for step in steps)


def over_the_hill(marks, offset_m=0, noise_m=0):
    """The slope's own heights, and a hill of 200 m on mark 4, where no road is."""
    chance, track = random.Random(1), []
    for position in track_along(marks):
        east_m = metres(position, (position[0], VALLEY.at("a")[1]))
        hill_m = 200 * max(0, 1 - metres(position, VALLEY.at("4")) / 190)
        track.append((*position, 100 + east_m / 50 + hill_m + offset_m + chance.gauss(0, noise_m)))
    return track


@pytest.mark.parametrize(("offset_m", "noise_m"), [(0, 0), (48, 3)])
def test_off_the_roads_the_track_gives_the_climb(slope, tmp_path, offset_m, noise_m):
    track = over_the_hill("kl4mh", offset_m, noise_m)
    track[70] = (*track[70][:2], 0)
    track[75] = (*track[75][:2], 2000)
    (tmp_path / "t.gpx").write_bytes(gpx(track))
    ahead, back = (slope.course(tmp_path / "t.gpx", reverse=way) for way in (False, True))
    assert (ahead.ascent_m, ahead.descent_m) == pytest.approx((205, 195), rel=0.13)
    assert (back.ascent_m, back.descent_m) == pytest.approx(
        (ahead.descent_m, ahead.ascent_m), abs=3
    )
    assert (ahead.heights[0], ahead.heights[-1]) == pytest.approx((120, 130), abs=1)
    assert kinds(ahead) == kinds(slope.course(track_along("kl4mh")))


def test_a_map_without_heights_takes_the_tracks(valley, tmp_path):
    wavy = [
        (*at, 300 + 20 * math.sin(n / 300 * 2 * math.tau))
        for n, at in enumerate(track_along("efgh"))
    ]
    for track, ascent_m in (wavy, 80), ([(*at[:2], 0) for at in wavy], None):
        (tmp_path / "t.gpx").write_bytes(gpx(track))
        assert valley.course(tmp_path / "t.gpx").ascent_m == pytest.approx(ascent_m, abs=6)


def test_the_core_gives_the_height_anywhere(slope, valley):
    course = slope.course(track_along("abcdhgfea" * 8, speed=25))
    reader = CourseReader(course._content)
    for at_m, height_m in zip(course._route.distances, course.heights, strict=True):
        assert reader.height_m(at_m) == height_m
    assert reader.height_m(3600 * 5 + 750) == pytest.approx(115, abs=0.5)
    assert reader.height_m(course.distance_m + 1) is None
    assert CourseReader(valley.course(track_along("abc"))._content).height_m(0) is None


def test_a_long_track_is_matched_a_window_at_a_time(demo, monkeypatch):
    region, chance, pages = scopenav.open(demo), random.Random(3), []
    line = round_trip(region, chance, "figure of eight", 2000)
    track = [moment.position for moment in with_noise(drive(line, 12), chance, deviation=3)]
    monkeypatch.setattr(
        source.RoadSource,
        "roads",
        lambda *given, load=source.RoadSource.roads: (
            pages.append(len(given[0].pages(*given[1:]))) or load(*given)
        ),
    )
    whole = region.course(track)
    monkeypatch.setattr(matching, "_WINDOW_M", 1500)
    assert region.course(track)._content == whole._content
    assert len(pages) > 6 and sum(pages[1:]) < 0.5 * pages[0] * len(pages[1:])


def test_far_places_are_routed_and_not_matched(tmp_path, monkeypatch):
    wide = Drawing(PICTURE, WAYS, column_m=150)
    region, places = drawn_map(wide, tmp_path), line_through("agin", wide)
    monkeypatch.setattr(source, "Roads", None)
    route, course = region.route(places[0], places[-1], via=places[1:-1]), region.course(places)
    assert (course.distance_m, course.duration_s) == pytest.approx(
        (route.distance_m, route.duration_s), abs=0.5
    )
    assert "via" not in kinds(course) and course.matched_share == 1


def test_a_place_at_a_corner_keeps_its_turn_and_makes_no_spur(tmp_path):
    wide = Drawing(PICTURE, WAYS, column_m=150)
    region = drawn_map(wide, tmp_path, profile="foot")
    turning, beside = wide.at("b"), moved(wide.at("b"), -10, 0)
    start, far = moved(wide.at("a"), 15, 0), moved(wide.at("d"), 15, 0)
    assert kinds(
        region.course(
            [start, beside, far],
        )
    ) == ["depart", "arrive"]
    (tmp_path / "t.gpx").write_bytes(
        gpx(waypoints=[(start, "A"), (turning, "B"), (wide.at("j"), "C")])
    )
    steps = region.course(tmp_path / "t.gpx").instructions
    assert [step.text for step in steps[1:-1]] == ["Turn right onto Mill Road"]


def test_any_scatter_of_points_gives_a_course_or_a_message(slope, tmp_path):
    made = 0
    for seed in range(80):
        chance, track = random.Random(seed), [VALLEY.at("f")]
        usual_m = chance.choice((1, 8, 40, 200, 1500))
        for _ in range(chance.choice((1, 2, 3, 6, 14, 40))):
            step_m = chance.choice((usual_m, usual_m, usual_m, 0, 700, 4000))
            north, east = chance.gauss(0, step_m), chance.gauss(0, step_m)
            track.append(moved(chance.choice([*track[-1:] * 9, track[0]]), north, east))
        line = [(*position, chance.choice((0, 100, 300))) for position in track] * bool(seed % 4)
        (tmp_path / "t.gpx").write_bytes(gpx(line, waypoints=[(each, "P") for each in track[::2]]))
        try:
            course = slope.course(tmp_path / "t.gpx", reverse=seed % 3 == 0)
        except InputError as error:
            assert "goes nowhere" in str(error)
            continue
        made += 1
        assert sum(step.distance_m for step in course.instructions) == pytest.approx(
            course.distance_m
        )
        stored = CourseReader(course._content).waypoints()
        assert [each.distance_m for each in stored] == [each.start_m for each in course.waypoints]
        assert slope.follow_course(course).update(course.points[0]).state == "on_route"
    assert made > 50


def test_swapped_coordinates_get_a_hint(valley):
    with pytest.raises(RouteError, match="latitude and longitude look swapped"):
        valley.course([(lon, lat) for lat, lon in track_along("abc")])
    with pytest.raises(RouteError, match=r"drawn\.snav$"):
        valley.course([(1, 2), (1.1, 2)])
