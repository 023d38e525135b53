"""`simulate --html`: the navigator in Chromium, beside the simulator."""

import base64
import contextlib
import io
import json
import re

import numpy as np
import pytest
from PIL import Image as Pictures

import scopenav
from scopenav.cli import main
from scopenav.devices.boards import ready
from scopenav.devices.boards.webassembly import compile_module
from scopenav.image.file import Image
from scopenav.journal.flash import Flash
from scopenav.simulator.navigator import KEYS, Course, Navigator
from scopenav.simulator.ride import keys_to_letter
from scopenav.simulator.screen import Screen
from support.browser import chromium, visit
from support.built import run
from support.drawn import Drawing
from support.needs import program

TOWN = Drawing(
    """
    a---b---c
    |   |   |
    d---e---f
    |   |   |
    g-1-h---i
    """,
    {
        "abc": "name=North Road",
        "def": "name=Mill Lane",
        "ghi": "name=High Street",
        "adg": "name=West Way",
        "beh": "name=Church Walk",
        "cfi": "name=East End",
    },
    {"c": "amenity=fuel, name=Zapf"},
    column_m=40,
)
START = "{},{}".format(*TOWN.at("1"))

# Notes each call into the module, and the screen after it has worked.
SPY = """
window.calls = [];
const instantiate = WebAssembly.instantiate;
WebAssembly.instantiate = async (...given) => {
  const exports = { ...(await instantiate(...given)).exports };
  for (const name of ["power_on", "press", "fix", "go", "go_along", "work", "flush_journal"]) {
    const call = exports[name];
    exports[name] = (...numbers) => (calls.push([name, ...numbers]), call(...numbers));
  }
  return { exports };
};
const put = CanvasRenderingContext2D.prototype.putImageData;
CanvasRenderingContext2D.prototype.putImageData = function (...given) {
  put.apply(this, given);
  calls.push(["shown", this.canvas.toDataURL()]);
};
"""


@pytest.fixture(scope="module")
def browser():
    with chromium() as browser:
        yield browser


@pytest.fixture(scope="module")
def town(tmp_path_factory):
    folder = tmp_path_factory.mktemp("town")
    scopenav.build(TOWN.write(folder / "town.osm"), folder / "town.snav", jobs=1)
    return folder / "town.snav"


@pytest.fixture(scope="module", autouse=True)
def module_of_these_sources(tmp_path_factory):
    """It is the ready one, unless that is stale, which another test says."""
    with pytest.MonkeyPatch.context() as patch:
        if ready.module_stamp() not in ready.STAMPS.read_text():
            program("wasm-ld", "clang lld")
            (module := tmp_path_factory.mktemp("module") / "m.wasm").write_bytes(compile_module())
            patch.setattr(ready, "MODULE", module)
        yield


@contextlib.contextmanager
def opened(browser, folder, image, *options):
    path = folder / "page.html"
    assert main(["simulate", str(image), "--html", str(path), *map(str, options)]) == 0
    with visit(browser, path, before=SPY) as page:
        page.wait_for_selector("#page:not([data-state=starting]), #chooser:not([hidden])")
        yield page


def ride_to_the_end(page):
    page.select_option("#pace", "25")
    page.click("#ride")
    page.wait_for_selector("#page[data-state=arrived]", timeout=120_000)


def replay(page, image, courses=(), name=""):
    """Gives the simulator what the page gave its navigator. Returns it, and the frames seen."""
    flash, frames = Flash(), set()
    for call, *given in page.evaluate("calls"):
        if call == "power_on":
            width, height, is_one_bit, settings, ram, *_ = given
            screen, journal = Screen(width, height, bool(is_one_bit)), flash.open_journal()
            twin = Navigator(
                [Image.load(image)],
                screen,
                courses=courses,
                ram=ram,
                settings=settings,
                journal=journal,
            )
            twin.flash = flash
        elif call == "press":
            twin.press(KEYS[given[0]])
        elif call == "fix":
            lat, lon, heading, speed_cm_s, time_s = given
            heading = None if heading < 0 else heading
            twin.fix((lat / 1e6, lon / 1e6), heading, speed_m_s=speed_cm_s / 100, time_s=time_s)
        elif call == "go":
            twin.go((given[0] / 1e6, given[1] / 1e6), name)
        elif call == "go_along":
            twin.go_along(0)
        elif call == "work":
            twin.run(given[0] - twin.now_ms)
        elif call == "flush_journal":
            journal.calls.flush(journal)
        else:
            png = base64.b64decode(given[0].partition(",")[2])
            shown = Pictures.open(io.BytesIO(png)).convert("RGB")
            assert np.array_equal(np.asarray(shown), np.asarray(twin.picture()))
            frames.add(png)
    return twin, frames


def test_it_finds_a_place_by_its_keys_and_arrives_with_the_simulators_frames(
    browser, town, tmp_path
):
    with opened(browser, tmp_path, town, "--from", START, "--ram", "12K") as page:
        page.click("[data-key=select]")
        page.keyboard.press("Enter")
        for key in keys_to_letter(replay(page, town)[0], "z", "z"):
            page.keyboard.press(f"Arrow{key.title()}")
        for key in "select", "down", "select", "select":
            page.click(f"[data-key={key}]")
        assert page.get_attribute("#page", "data-state") == "trip"
        ride_to_the_end(page)
        page.click("#sound")
        twin, frames = replay(page, town)
        destination = twin.status.destination
        assert (destination.lat / 1e6, destination.lon / 1e6) == pytest.approx(TOWN.at("c"))
        assert len(frames) > 40 and twin.cues[-1] == "arrived"
        assert page.inner_text("#cue") == "Arrived"
        assert page.inner_text("#reads").endswith(f"({twin.bytes_read / 1024:.1f} KiB)")
        needed = re.fullmatch(r"([\d.]+) KiB of 12.0 KiB", page.inner_text("#needed"))
        assert 1 < float(needed[1]) < 12


def test_the_trip_outlasts_another_screen_less_ram_and_a_cut(browser, town, tmp_path):
    options = "--from", START, "--to", "Zapf", "--night", "--size", "200x150"
    with opened(browser, tmp_path, town, *options) as page:
        for width, choice in (128, "128 × 64, one bit"), (320, "320 × 240, colour"):  # noqa: RUF001
            page.select_option("#screens", label=choice)
            page.wait_for_selector(f"#screen[width='{width}']")
        page.select_option("#rams", "16384")
        page.wait_for_selector("#needed:has-text('of 16.0 KiB')")
        page.click("#cut")
        page.wait_for_selector("#news:has-text('The power is back')")
        twin, _ = replay(page, town, name="Zapf")
        assert page.get_attribute("#page", "data-state") == "trip"
        assert (twin.ram, twin.status.settings) == (16384, 1)


def test_the_traveller_is_dragged_and_a_double_click_sets_out(browser, town, tmp_path):
    with opened(browser, tmp_path, town, "--from", START) as page:
        page.click("#ride")
        assert "no way to ride" in page.inner_text("#news")
        box = page.locator("#overview").bounding_box()
        x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
        page.mouse.move(x, y)
        page.mouse.down()
        page.mouse.move(x + 100, y, steps=5)
        page.mouse.up()
        page.mouse.dblclick(x - 100, y - 100)
        page.wait_for_selector("#page[data-state=trip]")
        ride_to_the_end(page)
        fixes = [call[1:4] for call in page.evaluate("calls") if call[0] == "fix"]
        dragged = next(fix for fix in fixes if fix[2] >= 0)
        assert dragged[0] == fixes[0][0] and dragged[1] > fixes[0][1] and dragged[2] == 90
        assert fixes[-1][0] > fixes[0][0] and fixes[-1][1] < fixes[0][1]


def test_it_rides_a_course(browser, town, tmp_path):
    path = tmp_path / "Sunday.course"
    scopenav.open(town).course([TOWN.at(mark) for mark in "1hef"]).save(path)
    with opened(browser, tmp_path, town, "--course", path, "--size", "128x64") as page:
        ride_to_the_end(page)
        assert replay(page, town, [Course("Sunday", path.read_bytes())])[0].status.is_course


def test_a_map_too_large_to_embed_is_chosen(browser, town, demo, tmp_path, monkeypatch, capsys):
    monkeypatch.setattr("scopenav.output.navigator_page.LARGEST_EMBEDDED_MAP", 1000)
    with opened(browser, tmp_path, town) as page:
        assert "will ask for the file" in capsys.readouterr().err
        assert json.loads(page.text_content("#given"))["map"]["content"] is None
        page.set_input_files("#file", demo)
        page.wait_for_selector("#problem:has-text('demo.snav is not the map')")
        page.set_input_files("#file", town)
        page.wait_for_selector("#page[data-state=ready]")
        assert replay(page, town)[1] and not page.inner_text("#problem")


def test_names_stay_text(browser, town, tmp_path):
    (image := tmp_path / "<img src=x onerror=alert(1)><!--<script>$given.snav").symlink_to(town)
    with opened(browser, tmp_path, image) as page:
        assert page.inner_text("h1").endswith(image.name)
        assert "OpenStreetMap" in page.inner_text("#credit")


def test_the_page_comes_alone_unless_more_is_asked_for(town, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    assert run(capsys, "simulate", town, "--to", "Zapf", "--html", "a.html")[0] == 0
    assert [path.name for path in tmp_path.iterdir()] == ["a.html"]
    output = run(capsys, "simulate", town, "--to", "Zapf", "--html", "a.html", "--json")[1]
    assert json.loads(output)["arrived"] and (tmp_path / "ride.gif").exists()
    for message, options in {
        "is also an input": ("--html", town),
        "a file of their own": ("--html", "b.gif", "-o", "b.gif"),
        "too little for it": ("--html", "b.html", "--ram", "1K"),
        "at most 1": ("--html", "b.html", "--ram", "1100M"),
    }.items():
        status, _, errors = run(capsys, "simulate", town, *options)
        assert status and message in errors
    assert not list(tmp_path.glob("b.*"))


def test_the_traveller_keeps_off_a_road_that_is_blocked(browser, town, tmp_path):
    with opened(
        browser, tmp_path, town, "--from", START, "--to", "{},{}".format(*TOWN.at("i"))
    ) as page:
        for key in "select", "up", "up", "select":
            page.click(f"[data-key={key}]")
        ride_to_the_end(page)
        twin, _ = replay(page, town)
        lats = [call[1] for call in page.evaluate("calls") if call[0] == "fix"]
        assert twin.plan.block_count == 1 and max(lats) > 1e6 * TOWN.at("e")[0] - 100


def test_the_traveller_leaves_a_course_where_it_is_blocked(browser, town, tmp_path):
    path = tmp_path / "Sunday.course"
    scopenav.open(town).course([TOWN.at(mark) for mark in "hifc"]).save(path)
    with opened(browser, tmp_path, town, "--course", path, "--size", "128x64") as page:
        for key in "select", "up", "up", "select":
            page.click(f"[data-key={key}]")
        ride_to_the_end(page)
        twin, _ = replay(page, town, [Course("Sunday", path.read_bytes())])
        fixes = [call[1:3] for call in page.evaluate("calls") if call[0] == "fix"]
        (south, west), (_, east) = np.multiply([TOWN.at("h"), TOWN.at("i")], 1e6)
        on_it = [lon for lat, lon in fixes if lat < south + 50 and lon > (west + east) / 2]
        assert twin.plan.block_count == 1 and not on_it
