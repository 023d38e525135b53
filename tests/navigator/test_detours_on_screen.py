"""The menu's "The road is blocked"."""

import pytest
import towns
from test_trips import course_of, offer_crumbs

from scopenav._core import lib
from scopenav.journal.flash import Flash
from support.built import run_json

TOWN = towns.valley()


def block(bike):
    return bike.press("select").choose("The road is blocked")


def metres_left(bike):
    return pytest.approx(bike.status.progress.distance_left_dm / 10, abs=15)


def test_a_block_is_kept_off_through_a_cut_and_a_change_of_mind(valley):
    bike = valley(flash=Flash()).stand("h").go("e")
    assert metres_left(bike) == 360 and metres_left(block(bike)) == 1320
    assert not bike.cues and metres_left(bike.switch_on().stand()) == 1320
    assert bike.ride("hif").navigator.plan.block_count == 1
    assert offer_crumbs(bike).choose("Go there instead").navigator.plan.block_count == 1
    assert bike.press("select").choose("End the trip").stand("h", 9).go("e").stand()
    assert metres_left(bike) == 360


def test_with_no_way_round_the_road_can_be_opened_again(valley):
    bike = block(valley().stand("h").go("s").ride("hu"))
    assert bike.status.trip_status == lib.SNAV_NO_DETOUR and "No way round" in bike.words()
    assert "Not on a route" in block(bike).words()
    assert bike.press("select").choose("The road is open").ride("uts").has_arrived


def test_a_fifth_block_is_refused(valley):
    bike = valley().stand("h").go("c")
    for mark in "hieg":
        block(bike.stand(mark, 12))
    assert bike.navigator.plan.block_count == 4
    assert "Four blocks at most" in block(bike).words()


def test_a_block_on_a_course_is_ridden_round_even_after_a_cut(valley, tmp_path):
    bike = valley(flash=Flash(), courses=[course_of(valley(), "ghifc", tmp_path)]).stand("g")
    bike.navigator.go_along(0)
    assert "Mill Lane" in block(bike.ride("gh")).words()[:4]
    assert "Mill Lane" in bike.switch_on().stand(seconds=2).words()[:4]
    assert bike.ride("hefc").has_arrived


def test_simulate_drives_round_a_block(valley, capsys, tmp_path):
    ends = "--from", "{},{}".format(*TOWN.at("h")), "--to", "{},{}".format(*TOWN.at("e"))
    options = valley().navigator.image.source, *ends, "--every", 99, "-o", tmp_path / "a.gif"
    _, [plain] = run_json(capsys, "simulate", *options)
    _, [blocked] = run_json(capsys, "simulate", *options, "--keys", "select up*2 select")
    assert blocked["arrived"] and blocked["reroutes"] == 1
    assert blocked["fixes"] > 2.5 * plain["fixes"]


def test_simulate_drives_round_a_block_on_a_course(valley, capsys, tmp_path):
    course = tmp_path / "east.course"
    course.write_bytes(course_of(valley(), "ghifc", tmp_path).content)
    options = valley().navigator.image.source, "--course", course, "-o", tmp_path / "a.gif"
    keys = "--every", 99, "--keys", "@100 select up*2 select"
    _, [blocked] = run_json(capsys, "simulate", *options, *keys)
    assert blocked["arrived"] and blocked["reroutes"] == 1
