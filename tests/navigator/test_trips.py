"""Choosing a trip with the keys, and changing it on the way."""

import numpy as np
import pytest
import towns
from handlebar import Handlebar

import scopenav
from scopenav._core import lib
from scopenav.simulator.navigator import Course
from scopenav.simulator.screen import Screen
from support.drawn import Drawing, metres
from support.drives import drive

TOWN = towns.valley()


def offer_crumbs(bike):
    return bike.press("select select type:crumbs down select")


def figures_of(bike, start, end):
    route = scopenav.open(bike.navigator.image.source).route(TOWN.at(start), TOWN.at(end))
    climb = f"  ◢{route.ascent_m:.0f} m" * (route.ascent_m >= 1)
    return f"{round(route.distance_m, -1):.0f} m  {round(route.duration_s / 60)} min{climb}"


def course_of(bike, marks, folder, name="loop"):
    path = folder / f"{name}.course"
    scopenav.open(bike.navigator.image.source).course([bike.town.at(m) for m in marks]).save(path)
    return Course(str(path), path.read_bytes())


def test_a_trip_is_shown_before_it_starts(valley):
    bike = offer_crumbs(valley().stand("2"))
    assert bike.words() == ["Crumbs", figures_of(bike, "2", "s"), "Go"]
    assert bike.status.trip == lib.SNAV_NO_TRIP
    assert "Crumbs" in bike.press("back").chosen_words()
    assert bike.press("select select").status.trip == lib.SNAV_TRIP_GUIDING


def test_nearby_gives_the_real_way_and_for_a_bike_begins_with_water(valley):
    bike = valley().stand("2").press("select").choose("Nearby")
    assert bike.chosen_words() == ["Water"]
    assert metres(TOWN.at("2"), TOWN.at("s")) < 130
    assert figures_of(bike, "2", "s") in bike.choose("Shop").chosen_words()


@pytest.mark.parametrize(("name", "first"), [("road-bike", "Water"), ("motorbike", "Fuel")])
def test_fuel_is_put_off_on_a_bikes_map_that_lists_it_first(tmp_path, name, first):
    """As every map from version 0.2 does."""
    kinds = "fuel", "charging_station", "drinking_water", "toilets"
    nodes = {mark: f"amenity={kind}" for mark, kind in zip("abcd", kinds, strict=True)}
    town, profile = Drawing("a-b-c-d", {"abcd": ""}, nodes), tmp_path / "own.toml"
    profile.write_text(f'name = "{name}"\nbase = "car"\n')
    bike = Handlebar(towns.build(town, tmp_path / "a.snav", profile=profile), town).stand("a")
    assert bike.press("select").choose("Nearby").chosen_words() == [first]
    assert bike.choose("Charging").words()[0] == "Charging"
    assert bike.press("back").chosen_words() == ["Charging"]


def test_one_who_rides_off_from_an_offer_is_guided(valley):
    bike = offer_crumbs(valley().stand("2")).ride("2e", seconds=17)
    assert bike.status.trip == lib.SNAV_TRIP_GUIDING and "Church Walk" in bike.words()


def test_a_place_replaces_no_trip_unasked(valley):
    bike = offer_crumbs(valley().stand("g").go("i"))
    assert bike.words()[2:] == ["Stop on the way", "Go there instead"]
    assert "Go there instead" not in bike.press("down").stand(seconds=16).words()
    assert bike.status.progress.distance_left_dm == pytest.approx(9600, abs=100)
    offer_crumbs(bike).choose("Go there instead")
    assert bike.status.destination.lat / 1e6 == pytest.approx(TOWN.at("s")[0], abs=1e-4)


def test_a_stop_is_visited_and_then_the_trip_goes_on(valley):
    bike = offer_crumbs(valley().stand("1").go("i", "East")).choose("Stop on the way")
    assert bike.navigator.plan.stop_count == 1
    assert "1.7 km" in bike.words()  # 720 m to the stop, and 960 m from it
    assert "Stop reached" in bike.ride("1huts", seconds=89).words() and not bike.has_arrived
    assert bike.ride("stuhi").has_arrived and "East" in bike.words()
    assert (bike.cues.count("waypoint"), bike.cues.count("arrived")) == (1, 1)


def test_there_are_three_stops_at_most_and_each_can_be_skipped(valley):
    bike = valley().stand("1").go("i")
    for _ in range(3):
        offer_crumbs(bike).choose("Stop on the way")
    assert offer_crumbs(bike).words()[2:] == ["Go there instead"]
    bike.stand(seconds=16)
    for left in 2, 1, 0:
        assert bike.press("select").choose("Skip the stop").navigator.plan.stop_count == left
    assert bike.status.progress.distance_left_dm == pytest.approx(7200, abs=100)


def test_a_course_is_taken_up_again_after_a_stop(valley, tmp_path):
    bike = valley(courses=[course_of(valley(), "ghebadg", tmp_path)]).stand("g")
    bike.press("select").choose("Courses").choose("loop")
    assert bike.words()[1].startswith("2.4 km") and bike.words()[2:] == ["Go", "Go in reverse"]
    offer_crumbs(bike.choose("Go").ride("gh")).choose("Stop on the way")
    assert not bike.ride("huts").ride("stueb").has_arrived
    assert bike.status.progress.distance_left_dm == pytest.approx(12000, abs=200)
    assert bike.ride("badg").has_arrived


def test_a_course_is_ridden_in_reverse(valley, tmp_path):
    bike = valley(courses=[course_of(valley(), "ghe", tmp_path)]).stand("e")
    bike.press("select").choose("Courses").choose("loop").choose("Go in reverse").ride("ehg")
    assert bike.has_arrived and bike.cues == ["soon", "right", "soon", "arrived"]


def test_looking_at_another_course_leaves_the_ridden_one_alone(valley, tmp_path):
    courses = [course_of(valley(), marks, tmp_path, marks) for marks in ("ghebadg", "abcfi")]
    bike = valley(courses=courses).stand("g").press("select").choose("Courses").choose("ghebadg")
    bike.choose("Go").ride("gh").press("select").choose("Courses").choose("abcfi").press("back*3")
    assert bike.ride("hebadg").has_arrived and "off_route" not in bike.cues


def test_a_waypoint_is_shown_and_cued_once(valley, tmp_path):
    def point(tag, mark, inner=""):
        return '<{} lat="{}" lon="{}">{}</{}>'.format(tag, *TOWN.at(mark), inner, tag)

    line = "".join(point("trkpt", mark) for mark in "ghi")
    text = (
        f"<gpx>{point('wpt', 'h', '<name>Summit</name>')}<trk><trkseg>{line}</trkseg></trk></gpx>"
    )
    (tmp_path / "a.gpx").write_text(text)
    scopenav.open(valley().navigator.image.source).course(tmp_path / "a.gpx").save(tmp_path / "a")
    bike = valley(courses=[Course("a", (tmp_path / "a").read_bytes())]).stand("g")
    bike.navigator.go_along(0)
    assert "Summit" not in bike.ride("g1").words()
    assert {"Summit", "100 m"} <= set(bike.ride("1h", speed=10, seconds=15).words())
    assert "Summit" not in bike.ride("hi", seconds=10).words() and bike.cues == ["waypoint"]


def test_back_to_the_start_needs_no_journal(valley):
    bike = valley().stand("g")
    assert "Back to the start" not in bike.press("select up*3").words()
    bike.press("back").go("e").ride("ghe").press("back select").choose("Back to the start")
    assert bike.choose("Go").ride("edg").has_arrived


@pytest.mark.parametrize("keys", ["", "select", "down select", "down*2 select", "up*3 select"])
def test_a_menu_gives_way_to_the_map(valley, keys):
    bumped, plain = (valley().stand("g").go("u") for _ in "12")
    bumped.press(f"select {keys}")
    for seconds, is_back in (14, False), (2, True):
        frames = [bike.stand(seconds=seconds).navigator.pixels for bike in (bumped, plain)]
        assert (frames[0] == frames[1]) == is_back


def test_a_cue_closes_a_menu_sooner_unless_it_is_in_use(valley):
    idle, busy = (valley().stand("1").go("u").ride("1h", 6, 10).press("select") for _ in "12")
    for bike in idle, busy:
        for second in range(10, 21):
            bike.fix((TOWN.at("1")[0], TOWN.at("1")[1] + 6 * second / 74_400), 90, 6)
            bike.press("down" * (bike is busy))
        assert bike.cues == ["soon"]
    assert "Menu" in busy.words() and "Menu" not in idle.words()


@pytest.mark.parametrize("screen", [Screen(), Screen(160, 128), Screen(128, 64)], ids=str)
def test_the_whole_trip_holds_a_route_that_strays_far_beyond_its_ends(valley, screen):
    picture = valley(screen=screen).stand("2").go("s").press("right").colours()
    rows, columns = np.nonzero((picture == (32, 117, 255)).all(2))
    assert columns.min() > 2 and columns.max() < screen.width - 3 and rows.max() < screen.height - 2
    # The route is a square, and each of its far corners is in sight.
    assert (
        np.ptp(rows) == pytest.approx(np.ptp(columns), abs=8) and np.ptp(rows) > screen.height / 4
    )


@pytest.mark.parametrize(("start", "end", "way"), [("g", "i", 1), ("i", "g", -1)])
def test_marks_on_the_line_point_the_way(valley, start, end, way):
    picture = valley(settings=lib.SNAV_NORTH_UP).stand(start).go(end).colours()
    line = np.argmax((picture == (32, 117, 255)).all(2).sum(1)[80:210]) + 80
    is_white = picture[line - 6 : line + 7, 140:] if way > 0 else picture[line - 6 : line + 7, :100]
    is_line = (is_white == (32, 117, 255)).all(2).sum(1) > 30
    heights = (is_white[is_line][..., 0] - 32).sum(0)[::way]
    marks = np.split(heights, np.flatnonzero((heights[:-1] == 0) & (heights[1:] > 0)) + 1)[1:-1]
    assert marks
    for mark in map(np.trim_zeros, marks):
        assert mark[: len(mark) // 2].sum() > 1.3 * mark[(len(mark) + 1) // 2 :].sum()


@pytest.mark.parametrize(("heading", "way"), [(0, (-1, 0)), (90, (0, -1)), (180, (1, 0))])
def test_the_needle_points_north(valley, heading, way):
    corner = valley().fix(TOWN.at("e"), heading, 5).colours()[:38, 202:]
    needle = np.argwhere((corner == (222, 28, 57)).all(2)).mean(0) - (18, 20)
    assert needle == pytest.approx(9 * np.array(way), abs=2.5)


def test_an_arrival_stands_while_places_are_looked_up(valley):
    bike = valley().stand("g").go("1").ride("g1", seconds=25).press("select").choose("Nearby")
    for moment in list(drive([TOWN.at("g"), TOWN.at("h")], 8))[25:40]:
        bike.fix(moment.position, moment.course, 8).press("down up")
    assert bike.choose("Shop").stand(seconds=20).has_arrived and bike.cues.count("arrived") == 1
