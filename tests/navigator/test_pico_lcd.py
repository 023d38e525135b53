"""The navigator's firmware on an emulated Pico, beside the simulator."""

import importlib.util
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
import towns

import scopenav
from scopenav._core import lib
from scopenav.devices.boards.board import find_board
from scopenav.devices.boards.firmware import compile_elf, from_elf
from scopenav.devices.boards.storage import first_content
from scopenav.devices.link import Device
from scopenav.simulator.navigator import Course, Navigator
from scopenav.simulator.ride import keys_to_letter
from scopenav.simulator.screen import Screen
from support.cards import format_card
from support.needs import missing, program

BOARD = find_board("pico-lcd")
FRAME_MS, WAKING_MS = 102, 250


@pytest.fixture(scope="module")
def power_on():
    program("arm-none-eabi-gcc", "gcc-arm-none-eabi libnewlib-arm-none-eabi")
    if not importlib.util.find_spec("rp2040py"):
        missing("rp2040py", "pip install '.[pico]'")
    from pico_lcd import PicoLcd

    firmware = from_elf(compile_elf(BOARD, flags=["-Werror"]))

    def start(image=None, card=None):
        maps = first_content(BOARD, image.content) if image else b""
        return PicoLcd(firmware._replace(maps=maps).flat(BOARD), card)

    return start


class Twins:
    """A Pico and the simulator, which get the same inputs and must show the same."""

    def __init__(self, pico, maps, courses=()):
        self.pico = pico
        self.twin = Navigator(maps, Screen(), courses=courses, ram=BOARD.trip_ram_bytes)
        self.seen = set()
        assert not pico.screen.is_lit
        self.compare(WAKING_MS)

    def compare(self, after_ms=FRAME_MS):
        self.pico.wait(after_ms)
        self.twin.run(after_ms)
        assert self.pico.screen.is_lit
        differing = self.pico.screen.memory.ravel() != np.frombuffer(self.twin.pixels, np.uint16)
        assert differing.sum() == 0
        self.seen.add(bytes(self.twin.pixels))

    def press(self, *keys):
        for key in keys:
            self.pico.press(key)
            self.twin.press("select" if key == "a" else key)
        self.compare()

    def receive(self, *seconds, baud=9600):
        for sentences in seconds:
            self.pico.receive(sentences, baud)
            self.twin.receive(sentences)
            self.twin.run()
        self.compare()


def test_it_finds_a_street_goes_wrong_reroutes_and_arrives(power_on, town_image):
    town, image = towns.town(), town_image()
    both = Twins(power_on(image), [image])
    # The route goes straight on to i, but the traveller turns off at h.
    track = towns.sentences(town, "1hefi", speed=25)
    both.receive(*track[:2])
    both.press("select")
    both.press("a")
    for letter in "oz":
        both.press(*keys_to_letter(both.twin, letter, "oz"), "select")
    both.press("down")
    both.press("select")
    status = both.twin.status
    assert status.trip == lib.SNAV_TRIP_GUIDING
    assert (status.destination.lat / 1e6, status.destination.lon / 1e6) == pytest.approx(
        town.at("i"), abs=2e-5
    )
    states = []
    for second in range(2, len(track), 3):
        both.receive(*track[second : second + 3])
        progress = both.twin.status.progress
        states.append((progress.state, progress.reroutes))
    assert states[0] == (lib.SNAV_ON_ROUTE, 0)
    assert (lib.SNAV_ON_ROUTE, 1) in states
    assert states[-1][0] == lib.SNAV_ARRIVED
    assert len(both.seen) > 12


def test_the_serial_port_routes_and_brings_a_map_to_the_screen(power_on, town_image):
    town, image = towns.town(), town_image("ascii")
    both = Twins(power_on(), [])
    assert both.twin.status.map_status == lib.SNAV_END
    with Device(both.pico) as device:
        device.flash(image.source)
        route = device.route(town.at("1"), town.at("c"))
    assert route.points == scopenav.open(image.source).route(town.at("1"), town.at("c")).points
    both.twin = Navigator([image], Screen())
    both.compare()


def test_maps_and_courses_come_from_a_card_that_may_be_pulled(power_on, town_image, tmp_path):
    far, near = town_image("greek", (38, 23)), town_image("cyrillic")
    card = format_card(tmp_path / "card", "fat16", "mbr")
    card.copy("Київ.snav", near.content, pieces=3)
    card.copy("Athens.SNAV", far.content)
    scopenav.open(near.source).course([towns.town().at(mark) for mark in "1heb"]).save(
        tmp_path / "c"
    )
    course = Course("Sunday", (tmp_path / "c").read_bytes())
    card.copy("Sunday.course", course.content)
    card.leave_what_macos_does("Athens.SNAV")
    named = [replace(far, source="Athens"), replace(near, source="Київ")]
    both = Twins(power_on(card=card.path), named, [course])
    track = towns.sentences(towns.town(), "1h", speed=25)
    both.receive(*track[:2])
    assert Path(both.twin.image.source).name == "Київ"
    both.press("select", *["down"] * 4, "select")
    shown = both.pico.screen.memory.copy()
    both.pico.card.insert(None)
    both.pico.press("select")
    both.pico.wait(FRAME_MS)
    assert len(np.unique(both.pico.screen.memory[:80])) == 1  # a notice alone
    assert (both.pico.screen.memory != shown).any()
    both.pico.card.insert(card.path)
    both.twin.press("select")
    both.compare(2100)
    both.receive(track[2])
    both.press("select", *["down"] * 3, "select", "select")
    assert both.twin.status.is_course and both.twin.status.trip == lib.SNAV_TRIP_GUIDING


def test_it_finds_the_receivers_rate_and_repeats_a_held_key(power_on, town_image):
    image = town_image("ascii")
    both = Twins(power_on(image), [image])
    track = towns.sentences(towns.town(), "1h", speed=25)
    both.pico.receive(track[0], baud=38400)
    both.compare(2010)
    both.receive(*track[:2], baud=38400)
    assert both.twin.status.has_fix
    both.pico.hold("up", 450)
    both.twin.press("up")
    both.twin.press("up")
    both.compare()
