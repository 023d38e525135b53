"""Speed, time, distance and the hills ahead."""

import calendar

import numpy as np
import pytest
import towns
from test_trips import course_of

from scopenav._core import ffi, lib
from scopenav.journal.flash import Flash
from scopenav.journal.rides import read_rides
from scopenav.simulator.screen import Screen
from support.drives import sentence

TOWN = towns.valley()


def figures(bike):
    """By their labels, which follow them."""
    words = bike.words()
    return dict(zip(words[1:], words, strict=False))


def test_the_figures_of_a_trip(valley):
    bike = valley().stand("g").go("i").ride("gi", speed=5, seconds=125).press("left")
    arrival = (bike.time_s + bike.status.progress.duration_left_ds // 10) % 86_400 // 60
    expected = {
        "km/h": "18",
        "time UTC": "12:02",
        "m to go": "340",
        "arrival UTC": f"12:{arrival % 60:02}",
        "grade": "5%",
        "km done": "0.6",
        "moving": "0:02",
    }
    assert figures(bike).items() >= expected.items() and arrival > 12 * 60 + 2
    assert figures(bike.stand(seconds=100))["km/h"] == "0" and figures(bike)["moving"] == "0:02"
    assert "Arrived" in bike.ride("hi").words()


def test_they_are_in_miles_and_need_no_trip(valley):
    bike = valley(settings=lib.SNAV_MILES).ride("gi", speed=10, seconds=90)
    assert "22 mph" in bike.words()
    assert bike.press("left").words()[::2] == ["22", "12:01", "0.5", "0:01"]


@pytest.mark.parametrize("is_course", [False, True])
def test_the_hills_ahead_are_drawn(valley, tmp_path, is_course):
    """Down to the west for 480 m, along the level for 360 m, and up again for 720 m."""
    bike = valley(courses=[course_of(valley(), "hgd3", tmp_path)]).stand("h")
    if is_course:
        bike.navigator.go_along(0)
    else:
        bike.go("g")
    is_hill = (bike.stand().press("left").colours() == (189, 214, 255)).all(2)
    heights = np.trim_zeros(is_hill.sum(0))
    along = np.linspace(0, 1560 if is_course else 480, len(heights))
    ground = np.interp(along, [0, 480, 840, 1560], [24, 0, 0, 36])
    before_label = slice(len(heights) * 6 // 10)
    assert np.corrcoef(heights[before_label], ground[before_label])[0, 1] > 0.97
    assert figures(bike)["grade"] == "-5%"


def test_a_tiny_screen_scrolls_through_them(valley):
    bike = valley(screen=Screen(128, 64, one_bit=True)).stand("g").go("i").press("left")
    assert "km/h" in bike.words() and "grade" not in bike.words()
    assert {"grade", "km done"} <= set(bike.press("down*5").words())
    assert "km/h" in bike.press("up*2").words()


@pytest.mark.parametrize("date", ["290224", "010324", "311225", "010100", "311279"])
def test_the_receiver_gives_the_date_the_speed_and_the_height(valley, date):
    bike = valley(flash=Flash())
    for second in range(4):
        place = f"23595{second}.00,{{}}4759.9000,N,01100.0{second}00,E"
        lines = (
            f"GNGGA,{place.format('')},1,09,0.9,-12.4,M,50.0,M,,",
            f"GNRMC,{place.format('A,')},19.44,90.0,{date},,,A",
            "PGRMC,A,218.8,100,6378137.000,298.257223563,0.0,0.0,0.0,A,3,1,1,4,30",
        )
        bike.navigator.receive("".join(map(sentence, lines)).encode())
        bike.navigator.run(1000)
    assert bike.status.speed_cm_s == pytest.approx(1000, abs=5)
    bike.navigator.run(6000)
    last = read_rides(bytes(bike.flash.content))[0].points[-1]
    day, month, year = (int(date[at : at + 2]) for at in (0, 2, 4))
    assert last.time_s == calendar.timegm((2000 + year, month, day, 23, 59, 53))
    assert last.height_m == pytest.approx(-12.4, abs=0.3)


def test_a_false_fix_far_away_adds_no_distance_but_a_tunnel_does(valley):
    bike = valley().ride("g1", seconds=20).fix((47, 11), 90, 8).ride("1h", seconds=2)
    assert bike.status.ridden_dm < 2500
    before_dm = bike.status.ridden_dm
    bike.navigator.run(60_000)
    assert bike.ride("if", seconds=1).status.ridden_dm - before_dm == pytest.approx(7150, abs=100)


@pytest.mark.parametrize(
    ("width", "height", "kib"), [(128, 64, 16), (240, 240, 22.5), (320, 240, 25)]
)
@pytest.mark.parametrize("strip_rows", [0, 16])
def test_it_opens_in_the_ram_that_version_0_2_needed(width, height, kib, strip_rows):
    block = ffi.new("char[]", int(1024 * kib))
    fields = {"width": width, "height": height, "strip_rows": strip_rows}
    config = ffi.new("snav_navigator_config *", fields | {"ram": block, "ram_bytes": len(block)})
    assert lib.snav_navigator_open(ffi.new("snav_navigator **"), config) == lib.SNAV_OK
