"""Programs of the first release, out of the repository's history, on today's code.

A host of protocol 1, written from its description, is in tests/devices/test_protocol_1.py.
"""

import json
import re
import sys
from pathlib import Path

import pytest
from building import ROOT, WARNINGS, call
from test_manual import PORT, START, TARGET, blocks, make_files

import scopenav
from scopenav.builder import demo_map
from scopenav.devices.boards.board import find_board
from scopenav.devices.boards.emulator import emulate
from support.needs import program
from support.released import unpack_release

# The release's own package, but for its compiled core: a client needs only the constants of that.
RELEASED_CLIENT = """
import json, sys
sys.path.insert(0, "released/host")
import scopenav
assert "released" in scopenav.__file__
scopenav.__path__.append({todays_package!r})
with scopenav.Device({url!r}, ram=32768) as device:
    device.flash("porto.snav")
    route = device.route({start}, {target})
    follower = device.follow({target})
    left = [follower.update(position).distance_left_m for position in route.points[:2]]
    turns = [(step.type, step.name) for step in route.instructions]
    print(json.dumps([route.cost, route.vertices, route.stats.page_reads, turns, left]))
"""


def test_the_c_example_with_the_released_header(demo, tmp_path):
    old = unpack_release(tmp_path, "examples/route.c", "csrc/scopenav.h")
    call("cc", "-c", *WARNINGS, f"-I{old / 'csrc'}", old / "examples/route.c", cwd=tmp_path)
    call("cc", "route.o", ROOT / "csrc/scopenav.c", "-o", "route", cwd=tmp_path)
    old_image = ROOT / "tests/format_1/region.snav"
    *old_ends, old_cost, _ = json.loads(old_image.with_suffix(".json").read_text())["routes"][3]
    for image, ends in (demo, (demo_map.START, demo_map.TARGET)), (old_image, old_ends):
        route = scopenav.open(image).route(*map(tuple, ends))
        printed = call(tmp_path / "route", image, *(round(x * 1e6) for end in ends for x in end))
        points = [f"{round(lat * 1e6)},{round(lon * 1e6)}" for lat, lon in route.points]
        assert printed.splitlines() == [*points, f"cost {route.cost}"]
    assert route.cost == old_cost


def test_the_released_structs_and_constants_are_unchanged(tmp_path):
    """A program that was compiled then must agree with today's core on every byte."""
    old = unpack_release(tmp_path, "csrc/scopenav.h") / "csrc"
    header = re.sub(r"/\*.*?\*/", "", (old / "scopenav.h").read_text("utf-8"), flags=re.S)
    facts = re.findall(r"\b(SNAV_\w+) *=", header)
    for name, body in re.findall(r"typedef struct (\w+) \{(.*?)\}", header, re.S):
        fields = set(re.findall(r"(\w+)(?:\[\w+\])?;", body)) - {"reserved"}
        if name == "snav_nmea":
            fields = {"time_ms"}  # the header calls the rest the reader's own
        facts += [f"sizeof({name})", *(f"offsetof({name}, {field})" for field in sorted(fields))]
    assert len(facts) > 100
    lines = "".join(f'printf("{fact} %ld\\n", (long){fact});' for fact in facts)
    source = (
        f"#include <stddef.h>\n#include <stdio.h>\n#include <scopenav.h>\nint main(){{{lines}}}"
    )

    def answers(folder):
        call("cc", f"-I{folder}", "-xc", "-", "-o", tmp_path / "facts", given=source)
        return call(tmp_path / "facts").splitlines()

    assert answers(ROOT / "csrc") == answers(old)


@pytest.fixture
def released(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    folder = unpack_release(tmp_path / "released", "docs", "host")
    make_files(folder / "docs/python.md")
    return folder


def test_the_manuals_python_and_the_released_client(released, capsys):
    program("arm-none-eabi-gcc", "gcc-arm-none-eabi libnewlib-arm-none-eabi")
    program("qemu-system-arm", "qemu-system-arm")
    printed = {}
    with emulate(find_board("lm3s6965"), "card.img") as board:
        package = str(Path(scopenav.__file__).parent)
        client = RELEASED_CLIENT.format(
            todays_package=package, url=board.url, start=START, target=TARGET
        )
        answered = json.loads(call(sys.executable, "-c", client))
        for page in set(released.glob("docs/*.md")) - {released / "docs/micropython.md"}:
            for text in blocks(page, "python"):
                exec(PORT.sub(board.url, text), {})
                printed[page.stem] = capsys.readouterr().out

    roads = scopenav.open("porto.snav", ram=32768)
    route, follower = roads.route(START, TARGET), roads.follow(TARGET)
    left = [follower.update(position).distance_left_m for position in route.points[:2]]
    turns = [[step.type, step.name] for step in route.instructions]
    assert answered == [route.cost, route.vertices, route.stats.page_reads, turns, left]
    assert set(printed) == {"python", "guidance", "devices"}
    assert f"{route.distance_m} {route.duration_s}" in printed["python"]
    assert printed["python"].endswith(f"{route.instructions[-1].text}\n")
    assert len(printed["guidance"].splitlines()) == 2
    assert printed["devices"].startswith(f"lm3s6965 {route.cost} ")
