"""When the navigator sounds, and when its screen dims."""

import math
import random
from itertools import count, takewhile

import pytest
import towns
from handlebar import Handlebar

from benchmarks import cues as timing
from scopenav._core import lib
from scopenav.simulator.navigator import CUES
from support import riders
from support.drawn import Drawing
from support.drives import Moment, drive, moved, with_noise

TOWN = towns.valley()


def test_each_manoeuvre_is_cued_once_and_in_time(demo):
    heard = list(timing.trips(demo, riders.CAR, 6, error_m=2, seed=1))
    assert sum(len(one.manoeuvres) for one in heard if not one.reroutes) > 20
    assert [figure for figure in timing.figures_of(heard) if not figure.holds] == []


@pytest.mark.parametrize(
    ("marks", "side"), [("1hu", "left"), ("2eu", "right")], ids=["left", "right"]
)
@pytest.mark.parametrize("speed", [1.3, 5, 9])
def test_now_has_the_side_and_goes_by_the_speed(valley, marks, side, speed):
    bike = valley().stand(marks[0]).go(marks[-1])
    for moment in drive([TOWN.at(mark) for mark in marks], speed):
        bike.fix(moment.position, moment.course, speed)
        if side in bike.cues:
            break
    assert bike.cues == ["soon", side]
    assert 2.5 < (240 - moment.driven_m) / speed < 7


@pytest.mark.parametrize("speed", [0.2, None], ids=["with speeds", "without"])
def test_a_wait_before_a_turn_sounds_nothing_and_turns_no_map(valley, speed):
    bike, chance = valley().stand("g").go("u").ride("gh", speed=6, seconds=72), random.Random(1)
    heard, north = list(bike.cues), bike.colours()[80:114, 204:]
    ridden_dm = bike.status.ridden_dm
    for moment in with_noise([Moment(bike.here, None, 0)] * 150, chance, drifting=True):
        bike.fix(moment.position, None, speed)
        needle = bike.colours()[80:114, 204:]
        assert ((needle == (222, 28, 57)).all(2) == (north == (222, 28, 57)).all(2)).all()
    assert (north == (222, 28, 57)).all(2).sum() > 10
    assert bike.cues == heard == ["soon"] and bike.status.ridden_dm == ridden_dm


@pytest.mark.parametrize("drift_m", [-6, 6])
def test_the_speeds_make_up_for_fixes_that_drift_along_the_road(valley, drift_m):
    bike, speed = valley().stand("1").go("u"), 1.3
    for moment in drive([TOWN.at(mark) for mark in "1hu"], speed):
        share = min(max(moment.driven_m - 215, 0) / 10, 1)
        bike.fix(moved(moment.position, 0, share * drift_m), moment.course, speed)
        if "left" in bike.cues:
            break
    assert 2 < (240 - moment.driven_m) / speed < 8


def test_a_burst_of_speed_does_not_cost_the_soon(valley):
    bike = valley().stand("1").go("u")
    for moment in drive([TOWN.at(mark) for mark in "1h"], 2):
        if not 100 < moment.driven_m < 150:
            bike.fix(moment.position, moment.course, 2)
        elif moment.driven_m % 12 < 2:
            bike.fix(moment.position, moment.course, 12)
    assert bike.cues == ["soon", "left"]


def test_a_turn_in_the_last_metres_is_cued_before_the_arrival(valley):
    bike = valley().stand("1")
    bike.navigator.go(moved(TOWN.at("h"), 15, 0))
    assert bike.ride("1h", speed=2).cues == ["soon", "left", "arrived"]


def test_a_large_roundabout_does_not_hide_the_turn_after_it(tmp_path):
    ring = "abcdefghijkl"
    roads = {ring + "a": "highway=tertiary, junction=roundabout", "sa": "", "dw": "", "jtu": ""}
    town = Drawing(ring + "stuvw", roads | {"tv": ""})
    for i, mark in enumerate(ring):
        angle = math.radians(180 - 30 * i)
        town.positions[mark] = moved((48, 11), 70 * math.cos(angle), 70 * math.sin(angle))
    spots = {"s": (-500, 0), "w": (0, 500), "t": (0, -85), "u": (0, -500), "v": (400, -85)}
    town.positions |= {mark: moved((48, 11), *spot) for mark, spot in spots.items()}
    car = Handlebar(towns.build(town, tmp_path / "ring.snav"), town).stand("s").go("v")
    assert car.ride("sabcdefghij", speed=9).cues == ["soon", "left", "soon", "right"]


def test_a_leap_of_the_fixes_is_no_speed(valley):
    bike = valley()
    for moment in list(drive([TOWN.at(mark) for mark in "gh"], 5))[:20]:
        bike.fix(moment.position, moment.course, None)
    assert bike.fix(TOWN.at("c"), 90, None).status.speed_cm_s == pytest.approx(500, abs=20)


def test_positions_alone_are_enough(valley):
    bike = valley().stand("g").go("u")
    for moment in drive([TOWN.at(mark) for mark in "ghu"], 5):
        bike.fix(moment.position, None, None)
    assert bike.cues == ["soon", "left", "soon", "arrived"]
    assert bike.status.ridden_dm == pytest.approx(5700, abs=200)


def test_leaving_the_route_is_cued_once_and_so_is_arriving(valley):
    bike = valley().stand("1").go("u").ride("1hi").ride("ihu").stand(seconds=20)
    assert bike.has_arrived and bike.cues.count("arrived") == 1
    assert bike.status.progress.reroutes > 5
    assert bike.cues[2:] == ["off_route", "left", "soon", "right", "soon", "arrived"]


def test_leaving_the_route_is_cued_when_no_other_is_found(valley):
    bike = valley().stand("g").go("i").ride("g1")
    lat, lon = bike.here
    for second in range(12):
        bike.fix((lat - 0.03 - second / 1e4, lon), 180, 11)
    assert bike.status.trip == lib.SNAV_TRIP_FAILED and bike.cues == ["off_route"]


def test_looking_a_place_up_repeats_no_cue(valley):
    bike = valley().stand("g").go("u").ride("gh", speed=6, seconds=62)
    assert bike.cues == ["soon"]
    bike.press("select down select select select back*4")
    for moment in list(drive([TOWN.at(mark) for mark in "ghu"], 6))[62:79]:
        bike.fix(moment.position, moment.course, 6)
    assert bike.cues == ["soon", "left"]


def test_the_sound_can_be_turned_off(valley):
    bike = valley().stand("1").press("select").choose("Settings").choose("Sound").press("back*2")
    assert bike.go("u").ride("1hu").has_arrived and not bike.cues


def test_each_cue_has_its_own_short_tune():
    def tune(cue):
        return tuple(takewhile(lambda hz: hz >= 0, (lib.snav_cue_pitch(cue, ms) for ms in count())))

    tunes = [tune(cue) for cue in range(1, len(CUES))]
    assert len(set(tunes)) == 7 and all(100 <= len(one) <= 1000 for one in tunes)
    assert tune(lib.SNAV_NO_CUE) == tune(len(CUES)) == ()


def test_the_screen_dims_between_manoeuvres_and_wakes_for_a_cue_or_a_key(valley):
    bike, states = valley().stand("1").go("u"), []
    for moment in drive([TOWN.at(mark) for mark in "1hu"], 1):
        bike.fix(moment.position, moment.course, 1)
        states.append((bike.status.is_dimmed, len(bike.cues)))
    changes = [b for a, b in zip([None, *states], states, strict=False) if a != b]
    assert changes[:6] == [(0, 0), (1, 0), (0, 1), (0, 2), (1, 2), (0, 3)]
    assert bike.stand(seconds=25).status.is_dimmed and not bike.press("up").status.is_dimmed
    assert not valley(settings=lib.SNAV_NEVER_DIM).stand("g", 25).status.is_dimmed
