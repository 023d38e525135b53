"""What the navigator paints, and that neither memory nor the form of its pixels changes that."""

import math
import random

import numpy as np
import pytest
import towns

from scopenav._core import ffi, lib
from scopenav.builder.demo_map import START, TARGET
from scopenav.image.container import Container, assemble
from scopenav.image.file import Image
from scopenav.routing.map import Map
from scopenav.simulator.driving import drive
from scopenav.simulator.navigator import KEYS, Navigator
from scopenav.simulator.screen import Screen
from support.drawn import METRES_PER_DEGREE
from support.terrain import write_ground

SCREENS = [
    Screen(*size, one_bit)
    for size in [(128, 64), (128, 128), (160, 128), (135, 240), (240, 240), (320, 240), (240, 320)]
    for one_bit in (False, True)
]


def shown(image, position=None, heading=None, to=None, name="", screen=None, scale=2, **options):
    navigator = Navigator([image], screen or Screen(), **options)
    navigator.zoom(scale)
    if position:
        navigator.fix(position, heading)
    if to:
        navigator.go(to, name)
    navigator.run()
    return navigator


def colours(navigator):
    return np.asarray(navigator.picture()).astype(int)


@pytest.mark.parametrize("origin", [(48, 11), (-33.9, 179.998), (78, -70)])
@pytest.mark.parametrize("heading", [None, 90, 215])
def test_roads_lie_where_plain_geometry_puts_them(town_image, origin, heading):
    town, scale = towns.town(origin=origin), 5
    here = town.at("e")
    picture = colours(shown(town_image("ascii", origin, search=False), here, heading, scale=scale))
    is_ink = (picture != picture[0, 0]).any(2)[:212]
    anchor = np.array([120, 106 if heading is None else 166])
    sin, cos = math.sin(math.radians(heading or 0)), math.cos(math.radians(heading or 0))

    def on_screen(mark):
        lat, lon = town.at(mark)
        east = ((lon - here[1] + 180) % 360 - 180) * math.cos(math.radians(here[0]))
        north = lat - here[0]
        way = np.array([east * cos - north * sin, -east * sin - north * cos])
        return anchor + way * METRES_PER_DEGREE / scale

    line = np.concatenate([np.linspace(*map(on_screen, (w[0], w[-1])), 300) for w in towns.WAYS])
    x, y = line[(line[:, 1] < 211) & (np.hypot(*(line - anchor).T) > 18)].astype(int).T
    assert is_ink[y, x].all()
    is_ink[185:, :70] = is_ink[:38, 202:] = False  # the scale, and north
    inked = np.argwhere(is_ink)[:, ::-1] + 0.5
    inked = inked[np.hypot(*(inked - anchor).T) > 18]
    assert np.hypot(*(inked[:, None] - line).T).min(0).max() < 2.6


@pytest.mark.parametrize("scale", [0.5, 2, 16, 60])
def test_less_memory_gives_the_same_pixels(demo, scale):
    image = Image.load(demo)
    here = Map(image, 2**16).route(START, TARGET).points[60]
    roomy, *tight = (
        shown(image, here, 140, TARGET, scale=scale, **options)
        for options in ({}, {"lines": 0, "ram": 16384}, {"lines": 150}, {"strip_rows": 8})
    )
    assert roomy.status.roads > 0
    assert all((n.pixels, n.status.roads) == (roomy.pixels, roomy.status.roads) for n in tight)


def test_each_format_has_the_same_picture(town_image):
    town = towns.town()

    def pixels(one_bit, form):
        class Formed(Screen):
            format = form

        screen = Formed(136, 72, one_bit)
        return np.array(shown(town_image(), town.at("1"), 90, town.at("c"), screen=screen).pixels)

    swapped = pixels(False, lib.SNAV_RGB565_SWAPPED).reshape(-1, 2)
    assert (swapped[:, ::-1].ravel() == pixels(False, lib.SNAV_RGB565)).all()
    rows = np.unpackbits(pixels(True, lib.SNAV_ONE_BIT_ROWS)).reshape(72, 136)
    pages = np.unpackbits(
        pixels(True, lib.SNAV_ONE_BIT_PAGES).reshape(9, 1, 136), 1, None, "little"
    )
    assert 0 < rows.mean() < 0.3
    assert (pages.reshape(72, 136) == rows).all()


def test_each_state_of_a_trip_has_its_own_banner(town_image):
    town, image = towns.town(), town_image()
    silent, searching = shown(image), shown(image)
    searching.receive(b"$GPGGA,,,,,,0,00,,,,,,,*66\r\n")
    searching.run()
    astray = shown(image, town.at("1"), 90, town.at("i"))
    astray.fix(town.at("d"))
    astray.run(1000)
    arrived = shown(image, town.at("1"), to=town.at("1"))
    for _ in range(8):
        arrived.fix(town.at("1"))
        arrived.run(1000)
    assert arrived.status.progress.state == lib.SNAV_ARRIVED
    states = [
        silent,
        searching,
        astray,
        shown(image, (10, 10)),
        shown(image, town.at("1"), to=(48.2, 11)),
        shown(image, town.at("1"), to=town.at("i")),
        arrived,
    ]
    assert len({colours(state)[:50].tobytes() for state in states}) == len(states)
    assert [colours(state)[1, 1].argmax() for state in states] == [0, 0, 0, 0, 0, 2, 2]  # red, blue


def test_a_lost_fix_is_said_and_the_manoeuvre_stays(town_image):
    town = towns.town()
    navigator = shown(town_image(), town.at("1"), 90, town.at("f"))
    before = colours(navigator)
    navigator.run(5000)
    assert navigator.status.has_fix and navigator.status.frames == 1
    navigator.run(1)
    after = colours(navigator)
    assert not navigator.status.has_fix
    assert (after[:78] == before[:78]).all() and after[-1, 0].tolist() != before[-1, 0].tolist()


@pytest.mark.parametrize("screen", [Screen(), Screen(128, 64, one_bit=True)], ids=str)
def test_the_climb_that_is_left_is_shown(tmp_path, screen):
    town = towns.town()
    write_ground(tmp_path / "slope.tif", town, lambda east, south: 100 + 0.1 * east)
    image = towns.build(town, tmp_path / "slope.snav", elevation=[tmp_path / "slope.tif"])
    up = shown(image, town.at("1"), 90, town.at("i"), screen=screen)
    assert up.status.progress.ascent_left_dm == pytest.approx(240, abs=40)
    container = Container.of(image.content)
    sections = {tag: container.section(tag) for tag in container.sections if tag != "HGHT"}
    flat = Image.of(assemble(sections, image.page_size, image.flags & ~lib.SNAV_HAS_HEIGHTS))
    level = shown(flat, town.at("1"), 90, town.at("i"), screen=screen)
    rows = np.flatnonzero((colours(up) != colours(level)).any((1, 2)))
    assert len(rows) >= 7 and rows.min() > 0.55 * screen.height


def test_only_the_route_ahead_is_drawn(town_image):
    town = towns.town()
    navigator = shown(town_image(), town.at("g"), 90, town.at("i"), settings=lib.SNAV_NORTH_UP)
    for mark in "1h":
        navigator.fix(town.at(mark), 90)
        navigator.run(1000)
    picture = colours(navigator)[80:210]
    columns = np.flatnonzero((picture[..., 2] - picture[..., 0] > 150).any(0))
    assert 118 < columns.min() < 135 and 195 < columns.max() < 206


@pytest.mark.parametrize("screen", SCREENS, ids=str)
def test_any_keys_on_a_drive_leave_a_whole_frame(demo, town_image, screen):
    chance = random.Random(str(screen))
    image = Image.load(demo)
    navigator = Navigator([image, town_image("greek")], screen, ram=16384, lines=100)
    navigator.go(TARGET, "Ωmega")
    frames = set()
    for fix in list(drive(Map(image, 2**16).route(START, TARGET)))[::6]:
        navigator.fix(fix.position, fix.heading)
        navigator.press(chance.choice([*KEYS, "select", "down"]))
        drawn = navigator.status.frames
        navigator.run(1000)
        assert navigator.status.frames > drawn and navigator.status.map_status == lib.SNAV_OK
        frames.add(bytes(navigator.pixels))
    assert len(frames) > 20


def test_a_damaged_page_is_named_in_place_of_the_frame(town_image):
    town, image = towns.town(), town_image("greek")
    container = Container.of(image.content)
    for tag in "GLYF", "NAME", "GRPH", "ROAD":
        content = bytearray(image.content)
        content[container.sections[tag][0] * 256 + 9] ^= 1
        status = shown(Image.of(bytes(content)), town.at("1"), 90, town.at("f")).status
        assert (status.frames, status.map_status) == (1, lib.SNAV_CORRUPT_IMAGE), tag


def test_opening_refuses_what_cannot_work():
    def opened(shortfall=0, **fields):
        config = ffi.new("snav_navigator_config *", {"width": 128, "height": 64} | fields)
        config.ram_bytes = lib.snav_navigator_least_ram(config) - shortfall
        config.ram = block = ffi.new("char[]", config.ram_bytes)
        return lib.snav_navigator_open(ffi.new("snav_navigator **"), config), block

    assert opened()[0] == lib.SNAV_OK
    assert opened(1)[0] == lib.SNAV_OUT_OF_MEMORY
    for fields in {"width": 127}, {"height": 961}, {"strip_rows": 4}, {"format": 4}:
        assert opened(**fields)[0] == lib.SNAV_BAD_CALL
