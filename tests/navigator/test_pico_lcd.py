"""The navigator's firmware on an emulated Pico, beside the simulator."""

import importlib.util
import json
import subprocess
from dataclasses import replace
from functools import partial
from itertools import count, groupby, pairwise, takewhile
from pathlib import Path

import gpxpy
import numpy as np
import pytest
import towns
from gpxpy.geo import distance

import scopenav
from scopenav._core import ffi, lib
from scopenav.devices.boards.board import find_board
from scopenav.devices.boards.firmware import compile_elf, from_elf
from scopenav.devices.boards.formats import read_firmware
from scopenav.devices.boards.storage import first_content
from scopenav.devices.link import Device
from scopenav.image.file import Image
from scopenav.journal.flash import BLOCK_BYTES, JOURNAL_BYTES, Flash
from scopenav.simulator.navigator import Course, Navigator
from scopenav.simulator.ride import keys_to_letter
from scopenav.simulator.screen import Screen
from support.built import run
from support.cards import format_card
from support.drives import drive, nmea
from support.journals import put
from support.needs import missing, program
from support.released import RELEASE_0_2, unpack_release

BOARD = find_board("pico-lcd")
FRAME_MS, WAKING_MS = 102, 250
RETURN = b"\x70\x47"  # bx lr


@pytest.fixture(scope="module")
def power_on(tmp_path_factory):
    program("arm-none-eabi-gcc", "gcc-arm-none-eabi libnewlib-arm-none-eabi")
    if not importlib.util.find_spec("rp2040py"):
        missing("rp2040py", "pip install '.[pico]'")
    from pico_lcd import PicoLcd

    def firmware_of(board):
        elf = tmp_path_factory.mktemp("pico") / "elf"
        elf.write_bytes(compile_elf(board, flags=["-Werror"]))
        return from_elf(elf.read_bytes()), *unpacked_already(board, elf)

    usual = firmware_of(BOARD)

    def start(image=None, card=None, flash=None, board=BOARD, unpacks=False, **options):
        """`flash` is all that it held before; the firmware and the map are copied over that."""
        firmware, quick_code, ram = usual if board == BOARD else firmware_of(board)
        if not unpacks:
            firmware, options["ram"] = firmware._replace(code=quick_code), ram
        maps = first_content(board, image.content) if image else b""
        copied = firmware._replace(maps=maps).flat(board)
        return PicoLcd(copied + (flash or b"")[len(copied) :], card, **options)

    return start


@pytest.fixture
def released(power_on, tmp_path):
    """A Pico with the ready firmware of version 0.2."""
    from pico_lcd import PicoLcd

    file = "firmware_images/pico-lcd.uf2"
    folder = unpack_release(tmp_path / "0.2", file, commit=RELEASE_0_2)
    return PicoLcd(read_firmware(BOARD, folder / file).flat(BOARD))


def unpacked_already(board, elf):
    """Returns code whose unpacking does nothing, and RAM as if it had: it takes seconds here."""
    code, dump = bytearray(from_elf(elf.read_bytes()).code), elf.with_name("unpacked")
    lines = subprocess.check_output(["arm-none-eabi-nm", "--defined-only", elf], text=True)
    addresses = {name: int(at, 16) for at, _, name in map(str.split, lines.splitlines())}
    if "unpack_code" not in addresses:
        return bytes(code), b""
    at = addresses["unpack_code"] - board.flash_address
    code[at : at + 2] = RETURN
    subprocess.run(["arm-none-eabi-objcopy", f"--dump-section=.unpacked={dump}", elf], check=True)
    return bytes(code), bytes(addresses["unpacked_start"] - board.ram_address) + dump.read_bytes()


class Twins:
    """A Pico and the simulator, which get the same inputs and must show the same."""

    def __init__(self, pico, maps, courses=(), has_journal=True):
        self.pico = pico
        if has_journal:
            self.twin = self.new_twin(maps, courses)
        else:
            self.twin = Navigator(maps, Screen(), ram=BOARD.trip_ram_bytes, journal=ffi.NULL)
        self.seen = set()
        assert not pico.screen.is_lit
        self.compare(WAKING_MS)

    def new_twin(self, maps, courses=()):
        self._flash = Flash(self.pico.stored[-BOARD.journal_bytes :])
        options = {"ram": BOARD.trip_ram_bytes, "journal": self._flash.open_journal()}
        return Navigator(maps, Screen(), courses=courses, **options)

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
    stack = bytes(both.pico.chip.sram[: BOARD.stack_bytes]).lstrip(b"\0")
    assert 1024 < len(stack) <= 3072


def test_the_serial_port_routes_and_brings_a_map_to_the_screen(power_on, town_image, released):
    town, image = towns.town(), town_image("ascii")
    ends = town.at("1"), town.at("c")
    both = Twins(power_on(), [])
    assert both.twin.status.map_status == lib.SNAV_END
    ram = Device(released).identity.ram_bytes
    device = Device(both.pico, ram=ram)
    device.flash(image.source)
    # The host is so slow that the navigator has its RAM back before the statistics and each name.
    write = both.pico.write
    both.pico.write = lambda sent: (both.pico.wait(52), write(sent))
    assert (
        device.route(*ends).to_json() == scopenav.open(image.source, ram=ram).route(*ends).to_json()
    )
    both.twin = both.new_twin([image])
    both.compare()


@pytest.mark.parametrize("more_code_kib", [0, 12])
def test_a_host_borrows_the_navigators_ram_until_a_key_is_pressed(
    power_on, town_image, more_code_kib
):
    """With more code, the host's engine reaches the navigator's own state too."""
    town, image = towns.town(), town_image("ascii")
    board = replace(BOARD, storage_offset=BOARD.storage_offset - (more_code_kib << 10))
    pico = power_on(image, flash=journal_with_a_trip(image, town.at("k")), board=board)
    assert b"pico-lcd" in pico.stored[: board.storage_offset]
    pico.wait(WAKING_MS)
    before = pico.screen.memory.copy()
    follower = Device(pico).follow(town.at("c"))
    follower.update(town.at("1"))
    pico.wait(1100)
    assert set(np.unique(pico.screen.memory[:72])) == {0x001F, 0xFFFF}
    assert follower.update(town.at("h")).state == "on_route"
    pico.press("select")
    pico.wait(FRAME_MS)
    assert (pico.screen.memory == before).all()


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
    named = [Image.of(far.content, "Athens"), Image.of(near.content, "Київ")]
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
    both.press("select", *["down"] * 3, "select", "select", "select")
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


def journal_with_a_trip(image, destination):
    """Returns a whole flash. The newest block of its journal is full, so the next write erases."""
    flash = Flash()
    journal = flash.open_journal()
    navigator = Navigator([image], Screen(), journal=journal)
    navigator.go(destination, "Zapf")
    navigator.run()
    while journal.used < BLOCK_BYTES - 100:
        assert put(journal, 63, journal.used.to_bytes(4)) == lib.SNAV_OK
    return b"\xff" * (BOARD.flash_bytes - JOURNAL_BYTES) + flash.content


def tune_of(cue):
    pitches = takewhile(lambda hertz: hertz >= 0, map(partial(lib.snav_cue_pitch, cue), count()))
    return [(hertz, len(list(same))) for hertz, same in groupby(pitches)]


def test_it_rides_loses_power_goes_on_arrives_and_gives_the_ride(
    power_on, town_image, monkeypatch, tmp_path, capsys
):
    """The receiver speaks without a pause, so that some 45 fixes come during each erase."""
    town, image = towns.town(), town_image()
    moments = list(drive([town.at(mark) for mark in "1hebck"], 6))
    track = [text.encode() for text in nmea(moments)]
    cut, back = 90, 95
    pico = power_on(image, flash=journal_with_a_trip(image, town.at("k")), erase_ms=400)
    pico.wait(WAKING_MS)
    pico.receive(b"".join(track[:cut]))
    pico.wait(400)
    assert pico.flash.erases == 1 and not pico.flash.is_busy

    pico = power_on(flash=pico.stored, erase_ms=400, unpacks=True)
    pico.wait(WAKING_MS)
    pico.receive(b"".join(track[back:]))
    pico.wait(6000)
    played = [(round(hertz, -1), end - start) for (start, hertz), (end, _) in pairwise(pico.notes)]
    arrival = [(round(hertz, -1), ms) for hertz, ms in tune_of(lib.SNAV_CUE_ARRIVED)]
    arrival = arrival[: -1 if not arrival[-1][0] else None]
    for (hertz, ms), wanted in zip(played[-len(arrival) :], arrival, strict=True):
        assert (hertz, ms) == pytest.approx(wanted, abs=10)

    monkeypatch.setattr("scopenav.cli.rides.open_port", lambda _: pico)
    output = run(capsys, "rides", "--port", "pico", "--json", "--gpx", tmp_path / "ride.gpx")[1]
    [ride] = map(json.loads, output.splitlines())
    assert ride["finished"] and ride["start"].startswith("2025-06-01T10:00:0")
    [[segment]] = [
        track.segments for track in gpxpy.parse((tmp_path / "ride.gpx").read_text()).tracks
    ]
    points = {60 * point.time.minute + point.time.second: point for point in segment.points}
    kept = max(second for second in points if second < cut) + 1
    assert cut - kept <= 30 and max(points) > len(track) - 20
    assert list(points) == [*range(min(points), kept), *range(back, max(points) + 1)]
    for second, point in points.items():
        assert distance(point.latitude, point.longitude, None, *moments[second][0], None) < 5
        # The first fix after a start comes before any sentence with a height.
        assert second in (0, back) or point.elevation == pytest.approx(80.1, abs=0.5)


def test_it_sleeps_dims_and_wakes_for_a_key(power_on, town_image):
    pico = power_on(town_image("ascii"))
    pico.wait(19_000)
    before = pico.instructions
    pico.wait(500)
    assert pico.screen.brightness == 1
    assert 2 * (pico.instructions - before) < 0.002 * 125e6
    pico.wait(1500)
    assert pico.screen.brightness == pytest.approx(0.2) and pico.notes == [(0, 0)]
    pico.press("back")
    pico.wait(FRAME_MS)
    assert pico.screen.brightness == 1


def test_a_map_that_version_0_2_put_in_the_journals_place_stays_whole(
    power_on, town_image, released
):
    image = town_image("ascii")
    Device(released).flash(image.source)  # beside its demo map, so at the high end
    flash = released.stored
    assert image.content in flash[-BOARD.journal_bytes :]
    both = Twins(power_on(flash=flash), [image], has_journal=False)
    silent = Navigator([image], Screen())
    silent.run()
    assert both.twin.pixels != silent.pixels  # it says that it keeps nothing
    both.receive(*towns.sentences(towns.town(), "1h", speed=25)[:3])
    both.press("select", "up", "select", "select")
    assert both.twin.status.map_status == lib.SNAV_OK
    assert both.pico.stored[0x20000:] == flash[0x20000:]


def test_a_navigator_that_cannot_open_says_so_and_the_port_still_serves(power_on):
    pico = power_on(board=replace(BOARD, screen_ram_bytes=1024))
    pico.wait(WAKING_MS)
    assert pico.screen.is_lit and set(np.unique(pico.screen.memory)) == {0xF800, 0xFFFF}
    assert Device(pico).identity.board == "pico-lcd"
