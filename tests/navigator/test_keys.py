"""What the keys lead to."""

import pytest
import towns

import scopenav
from scopenav._core import lib
from scopenav.builder.demo_map import START
from scopenav.image.file import Image
from scopenav.inputs.tracks import Fix
from scopenav.simulator.film import Film
from scopenav.simulator.navigator import Navigator
from scopenav.simulator.ride import Ride
from scopenav.simulator.screen import Screen
from scopenav.simulator.script import parse_script
from support.drawn import metres

TOWN = towns.town()


def after(maps, keys, at="1", fixes=1):
    navigator = Navigator(maps, Screen())
    ride = Ride(navigator, Film(navigator.screen), parse_script(keys))
    for _ in range(fixes):
        ride.take(Fix(TOWN.at(at)))
    return navigator


def destination(navigator):
    status = navigator.status
    assert status.trip == lib.SNAV_TRIP_GUIDING
    return status.destination.lat / 1e6, status.destination.lon / 1e6


@pytest.mark.parametrize(
    ("script", "keys", "mark"),
    [
        ("latin", "select select type:OZ down select", "i"),
        ("latin", "select select type:trida_m down select", "h"),
        ("latin", "select select type:gro up*3 type:zap down select", "k"),
        ("greek", "select select type:ζευ down select", "i"),
        ("cyrillic", "select select type:юж down right", "i"),
        ("latin", "select down select select select", "k"),
        ("latin", "select down select up select select", "e"),
    ],
)
def test_a_destination_is_found(town_image, script, keys, mark):
    assert metres(destination(after([town_image(script)], f"{keys} select")), TOWN.at(mark)) < 3


def test_a_long_list_of_results_goes_on_as_it_is_scrolled(demo):
    navigator = Navigator([Image.load(demo)], Screen(128, 64))
    script = parse_script("select select type:c down*20 select select")
    Ride(navigator, Film(navigator.screen), script).take(Fix(START))
    assert (
        destination(navigator) == scopenav.open(demo).find("c", near=START, limit=20)[-1].position
    )


def test_a_map_without_an_index_says_so_and_can_be_pointed_at(town_image):
    bare = [town_image(search=False)]
    assert after(bare, "select select").status.letter == 0
    by_name, nearby = after(bare, "select select"), after(bare, "select down select")
    assert by_name.pixels[2 * 240 * 40 :] == nearby.pixels[2 * 240 * 40 :]
    assert len(set(by_name.pixels[2 * 240 * 40 :])) > 2
    pointed = after(bare, "select down*2 select out right*5 in up*7 select select")
    assert metres(destination(pointed), TOWN.at("f")) < 10


def test_a_trip_ends_by_the_menu_or_by_a_key_on_arrival(town_image):
    maps, going = [town_image()], "select select type:oz down select select "
    assert after(maps, going + "select up select").status.trip == lib.SNAV_NO_TRIP
    assert after(maps, going + "select back").status.trip == lib.SNAV_TRIP_GUIDING
    assert after(maps, going, at="i", fixes=9).status.progress.state == lib.SNAV_ARRIVED
    assert after(maps, going + "@9 back", at="i", fixes=9).status.trip == lib.SNAV_NO_TRIP


def test_zooming_stops_at_the_whole_map_and_back_undoes_it(town_image):
    def frame(keys):
        return after([town_image()], keys).pixels

    assert frame("out") == frame("down") != frame("")
    assert frame("out*6") == frame("out*30")
    assert frame("in*2") == frame("in*9") != frame("in")
    assert frame("out*3 back") == frame("")


def test_the_settings_are_in_the_menu(town_image):
    assert after([town_image()], "select up select select down*2 select").status.settings == (
        lib.SNAV_MILES | lib.SNAV_NIGHT
    )


def test_the_map_under_the_traveller_is_chosen_unless_the_user_chooses(town_image):
    maps = [town_image("greek", (38, 23)), town_image(), town_image("ascii")]
    assert after(maps, "").image is maps[1]
    assert after(maps, "select down*4 select down select").image is maps[2]
    chosen = after(maps, "select down*4 select up select")
    chosen.fix(TOWN.at("h"))
    chosen.run(1000)
    assert chosen.image is maps[0] and not chosen.status.is_on_map


def test_a_trip_outlasts_a_change_of_map(town_image):
    maps = [town_image(), town_image("ascii")]
    changed = after(
        maps, "select select type:oz down select select select down*4 select down select"
    )
    assert changed.image is maps[1]
    assert metres(destination(changed), TOWN.at("i")) < 3


def test_a_map_is_sought_again_after_a_fix_that_was_on_none(town_image):
    maps = [town_image("greek", (38, 23)), town_image()]
    navigator = Navigator(maps, Screen())
    for position in (0, 0), TOWN.at("1"):
        navigator.fix(position)
        navigator.run(1000)
    assert navigator.image is maps[1]
