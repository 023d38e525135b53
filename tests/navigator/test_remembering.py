"""What the navigator keeps in its journal, and how it goes on after a cut."""

import random
from pathlib import Path

import pytest
import towns
from test_trips import course_of, offer_crumbs

from scopenav._core import ffi, lib
from scopenav.journal.flash import Flash
from scopenav.journal.rides import read_rides
from support.built import run, run_json
from support.drawn import metres

TOWN = towns.valley()


def rides_of(bike):
    return read_rides(bytes(bike.flash.content))


def point_at(bike, keys=""):
    return bike.press("select").choose("Point on map").press(f"{keys} select")


def places_of(bike):
    bike.press("select").choose("Saved and recent")
    names = [bike.chosen_words()[0] for _ in range(25) if bike.press("down")]
    bike.press("back*2")
    return set(names)


def test_the_settings_outlast_a_cut(valley):
    bike = valley(flash=Flash()).stand("g").press("select").choose("Settings")
    bike.choose("Colours").choose("Units").choose("Clock").press("up*5 right*2 select")
    assert bike.switch_on().status.settings == lib.SNAV_NIGHT | lib.SNAV_MILES
    assert "17:30" in bike.stand().press("left").words()


def test_the_chosen_map_is_the_first_to_be_tried(valley, town_image):
    bike = valley(flash=Flash())
    bike._arguments[0].append(town_image("ascii"))
    bike.switch_on().stand("a").press("select").choose("Maps").choose("ascii")
    assert bike.switch_on().stand().navigator.image is town_image("ascii")


def test_a_trip_goes_on_with_its_stop_and_its_ride(valley):
    bike = offer_crumbs(valley(flash=Flash()).stand("g").go("i", "East")).choose("Stop on the way")
    bike.ride("gh", seconds=59)
    cut_s = bike.time_s
    assert cut_s - rides_of(bike)[0].points[-1].time_s <= 30
    bike.switch_on().stand("h")
    assert bike.navigator.plan.stop_count == 1 and "1.4 km" in bike.words()
    assert bike.ride("huts").switch_on().navigator.plan.stop_count == 0
    assert bike.ride("stuhi").has_arrived and "East" in bike.words()
    [ride] = rides_of(bike)
    assert ride.is_finished and 1920 - 2 * 30 * 8 < ride.totals.distance_dm / 10 < 1920
    assert bike.switch_on().status.trip == lib.SNAV_NO_TRIP


def test_a_loop_goes_on_from_its_last_stretch_though_the_files_have_moved(valley, tmp_path):
    courses = [course_of(valley(), "ghebadg", tmp_path)]
    bike = valley(flash=Flash(), courses=courses).stand("g")
    bike.navigator.go_along(0)
    bike.ride("ghebad", speed=5)
    courses.insert(0, course_of(bike, "abc", tmp_path, "another"))
    assert bike.switch_on().stand().status.progress.distance_left_dm == pytest.approx(3600, abs=99)
    assert bike.ride("dg").has_arrived


def test_home_takes_four_presses_with_or_without_a_trip(valley):
    bike = point_at(valley(flash=Flash()).stand("c")).choose("Save as Home")
    assert "Saved" in bike.words() and "Saved" not in bike.stand(seconds=5).words()
    for end in None, "g":
        bike.switch_on().stand("1")
        if end:
            bike.go(end)
        bike.press("select up select select")
        home = bike.status.destination
        assert metres((home.lat / 1e6, home.lon / 1e6), TOWN.at("c")) < 3
        assert bike.status.trip == lib.SNAV_TRIP_GUIDING and not bike.navigator.plan.stop_count


def test_places_are_saved_listed_and_forgotten(valley):
    bike = offer_crumbs(valley(flash=Flash()).stand("1")).choose("Save")
    point_at(bike).choose("Go").stand(seconds=3).press("back")
    assert bike.switch_on().stand().press("select").choose("Saved and recent").words()[1:] == [
        "Crumbs",
        "High Street",
    ]
    bike.choose("Crumbs").choose("Forget")
    assert places_of(bike.switch_on().stand()) == {"High Street"}


def test_recent_places_make_room_but_saved_ones_do_not(valley):
    bike = offer_crumbs(valley(flash=Flash()).stand("g")).choose("Go")
    for step in range(6):
        assert "Crumbs" in places_of(bike)
        point_at(bike, f"right*{step + 3}").choose("Go there instead")
    assert places_of(bike) == {"High Street"}
    offer_crumbs(bike).choose("Save")
    for step in range(12):
        point_at(bike, f"right*{step + 3}").choose("Save")
        assert ("Saved" in bike.words()) == (step < 11)
    assert "Crumbs" in places_of(bike)


def test_a_ride_has_its_times_and_the_routes_heights(valley):
    bike = valley(flash=Flash()).stand("g", 60)
    assert not rides_of(bike)
    started_s = bike.time_s
    [ride] = rides_of(bike.go("i").ride("gi"))
    assert [point.time_s - started_s for point in ride.points] == list(range(len(ride.points)))
    for point in ride.points:
        east_m = metres(TOWN.at("g"), (point.lat, point.lon))
        assert east_m == pytest.approx(8 * max(point.time_s - started_s - 1, 0), abs=2)
        assert point.height_m == pytest.approx(100 + 0.05 * east_m, abs=1.5)


def test_rides_end_on_arrival_by_the_menu_and_after_hours(valley):
    bike = valley(flash=Flash()).stand("g").go("1").ride("g1").ride("1h", seconds=12)
    assert len(rides_of(bike)) == 1  # pushing the bike into the yard is none
    bike.press("back").ride("hi").press("select").choose("End the ride").press("back").ride("if")
    bike.stand(seconds=130).time_s += 3600
    assert len(rides_of(bike.ride("fc").stand(seconds=30))) == 3
    bike.time_s += 5 * 3600
    rides = rides_of(bike.switch_on().ride("cb"))
    assert [ride.is_finished for ride in rides] == [True, True, True, False]
    assert rides[2].totals == (pytest.approx(7200, abs=200), pytest.approx(90, abs=3))


def test_the_start_outlasts_a_cut_and_an_arrival(valley):
    bike = valley(flash=Flash()).stand("g").go("h").ride("gh").switch_on().stand()
    bike.go("e").ride("he").switch_on().stand().press("select").choose("Back to the start")
    assert bike.choose("Go").ride("edg").has_arrived and len(rides_of(bike)) == 3


def test_a_journal_that_cannot_be_used_or_written_is_said(valley):
    bike = valley()
    lib.snav_navigator_keep_journal(bike.navigator._navigator, ffi.NULL)
    assert "No journal" in bike.stand("g").words()

    class Worn(Flash):
        def write(self, offset, data):
            raise OSError

    bike = valley(flash=Worn()).stand("g").go("h")
    assert "Could not save" in bike.words() and bike.ride("gh").has_arrived


@pytest.mark.parametrize("seed", range(6))
def test_no_value_in_a_journal_upsets_it(valley, seed):
    flash, chance = Flash(), random.Random(seed)
    journal = flash.open_journal()
    for key in [*range(5), *chance.sample(range(16, 36), 4)]:
        value = bytes(chance.choice([0, 0, 1, 255, chance.randrange(256)]) for _ in range(450))
        assert lib.snav_journal_put(journal, key, value, chance.choice([3, 140, 450])) in (0, -2)
    bike = valley(flash=flash).ride("g1").press("left back select up*5 select select")
    assert bike.status.map_status == lib.SNAV_OK and bike.go("h").ride("1h").has_arrived


@pytest.fixture
def simulate(valley, capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    options = valley().navigator.image.source, "--size", "128x64", "--every", 50, "--journal", "j"
    return lambda *more, runner=run_json: runner(capsys, "simulate", *options, *more)


def write_track(marks):
    Path("ride.nmea").write_bytes(b"".join(towns.sentences(TOWN, marks, speed=8)))
    return "--track", "ride.nmea"


def test_simulate_goes_on_with_the_journals_trip(simulate):
    assert "no trip to go on with" in simulate(runner=run)[2]
    status, [first] = simulate(*write_track("g1"), "--to", "Crumbs", "--miles")
    assert (status, first["arrived"]) == (0, False)
    status, [second] = simulate()
    assert (status, second["arrived"], second["reroutes"]) == (0, True, 0) and second["cues"] >= 6
    [ride] = read_rides(Path("j").read_bytes())
    assert ride.is_finished and ride.totals.distance_dm == pytest.approx(9300, abs=300)
    assert ride.duration_s == pytest.approx(first["fixes"] + second["fixes"], abs=5)
    assert simulate("--from", "Spring", "--to", "Crumbs")[1][0]["arrived"]
    assert len(read_rides(Path("j").read_bytes())) == 2


def test_simulate_finds_the_course_of_the_journals_trip(simulate, valley, tmp_path):
    (tmp_path / "card").mkdir()
    path = Path(course_of(valley(), "ghebadg", tmp_path / "card").source)
    assert not simulate(*write_track("gheb"), "--course", path)[1][0]["arrived"]
    halfway = Path("j").read_bytes()
    assert simulate()[1][0]["arrived"]
    Path("j").write_bytes(halfway)
    path.rename("gone")
    assert "put loop.course beside the journal" in simulate(runner=run)[2]
    Path("gone").rename("loop.course")
    assert simulate()[1][0]["arrived"]


def test_simulate_spoils_no_other_file_as_a_journal(simulate):
    Path("j").write_text("A shopping list")
    assert simulate("--to", "Crumbs", runner=run)[0] == 2
    assert Path("j").read_text() == "A shopping list"
    assert "a file of their own" in simulate("--journal", "ride.gif", runner=run)[2]


@pytest.mark.parametrize(("pause", "stops"), [("a light", 1), ("parking", 0), ("switching off", 0)])
def test_a_stop_is_visited_by_parking_near_it(valley, pause, stops):
    bike = offer_crumbs(valley(flash=Flash()).stand("u").go("i")).choose("Stop on the way")
    bike.ride("uts", seconds=37)
    if pause == "switching off":
        bike.switch_on()
    bike.stand(seconds=125 if pause == "parking" else 60)
    assert bike.navigator.plan.stop_count == stops
