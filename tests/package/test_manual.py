"""Runs the manual's examples, on a drawn town that stands in for every map they name."""

import contextlib
import gzip
import os
import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

import scopenav
from scopenav.builder.demo_map import build_demo
from scopenav.cli import COMMANDS, _parse
from scopenav.devices.boards.board import find_board
from scopenav.devices.boards.emulator import emulate
from scopenav.output.gpx import to_gpx
from support.built import run
from support.drawn import Drawing
from support.needs import program
from support.terrain import hgt_bytes

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
# Those of the C API and of MicroPython are run in tests/embedding.
DESKTOP_PAGES = [page for page in PAGES if page.name not in ("c-api.md", "micropython.md")]
PORT = re.compile(r"/dev/tty\w+|socket://[\d.:]+")
START, TARGET = (41.1496, -8.6109), (41.2370, -8.6700)


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text("utf-8"), re.M | re.S)


def shell_lines(page):
    lines = "".join(blocks(page, "sh")).replace("\\\n", "").splitlines()
    return [line for line in lines if line.startswith(("scopenav ", "cp ", "python "))]


def make_files(page):
    town = Drawing(
        "a-b-c\n\nd-e-f\n\ng-h-i",
        dict.fromkeys(["abc", "def", "ghi", "adg", "beh", "cfi"], "highway=tertiary, name=Rua"),
        origin=(41.2370, -8.6700),
        column_m=1220,
    )
    for name in {"porto.osm.pbf", *re.findall(r"[\w-]+\.osm\.pbf", page.read_text("utf-8"))}:
        town.write(Path(name))
    for name in "porto", "monaco":
        scopenav.build("porto.osm.pbf", f"{name}.snav")
    build_demo("demo.snav")
    region = scopenav.open("porto.snav")
    drive = region.route(START, TARGET)
    halfway = drive.points[len(drive.points) // 2]
    Path("drive.gpx").write_bytes(to_gpx([drive], ""))
    Path("first-half.gpx").write_bytes(to_gpx([region.route(START, halfway)], ""))
    Path("tour.gpx").write_bytes(Path("drive.gpx").read_bytes())
    ground = hgt_bytes(lambda lat, lon: 300 * (lat - 41), 41, -9)
    Path("N41W009.hgt.gz").write_bytes(gzip.compress(ground, 1))
    row = ",".join(map(str, START + TARGET))
    Path("pairs.csv").write_text(f"from_lat,from_lon,to_lat,to_lon\n{row}\n")
    Path("benchmarks").symlink_to(ROOT / "benchmarks")


@pytest.mark.parametrize(
    "page",
    [page for page in DESKTOP_PAGES if shell_lines(page) or blocks(page, "python")],
    ids=lambda page: page.name,
)
def test_examples_run(page, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}")
    make_files(page)
    lines, programs = shell_lines(page), blocks(page, "python")
    with contextlib.ExitStack() as stack:
        url = ""
        if any(PORT.search(text) or " firmware " in text for text in lines + programs):
            program("arm-none-eabi-gcc", "gcc-arm-none-eabi libnewlib-arm-none-eabi")
            program("qemu-system-arm", "qemu-system-arm")
            url = stack.enter_context(emulate(find_board("lm3s6965"), "card.img")).url
        for line in lines:
            words = shlex.split(PORT.sub(url, line), comments=True)
            if words[:2] == ["scopenav", "emulate"]:
                _parse(words[1:])  # it runs until it is stopped, and the board above stands for it
            elif words[0] == "scopenav":
                status, _, errors = run(capsys, *words[1:])
                assert status == 0, (line, errors)
            else:
                subprocess.run(line, shell=True, check=True, capture_output=True)
        for text in programs:
            exec(PORT.sub(url, text), {})
            assert capsys.readouterr().out


def test_no_example_hides_from_the_test_above():
    for page in PAGES:
        prose = re.sub(r"^```.*?^```", "", page.read_text("utf-8"), flags=re.M | re.S)
        assert not re.search(r"^ {4}(scopenav|python) ", prose, re.M), page.name


def test_links_lead_somewhere():
    for page in PAGES:
        for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
            target = page.parent / path if path else page
            assert target.exists(), (page.name, path)
            if anchor:
                headings = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.M)
                anchors = [
                    re.sub(r"[^\w -]", "", text).lower().replace(" ", "-") for text in headings
                ]
                assert anchor in anchors, (page.name, path, anchor)


@pytest.mark.parametrize("command", COMMANDS)
def test_every_option_is_in_the_manual(command, capsys):
    manual = "".join(page.read_text("utf-8") for page in PAGES)
    _, usage, _ = run(capsys, command, "--help")
    options = set(re.findall(r"--[a-z-]+[a-z]", usage.split("\n\n")[0])) - {"--help"}
    assert options - set(re.findall(r"--[a-z-]+[a-z]", manual)) == set()


def test_every_public_name_is_in_the_manual():
    page = (ROOT / "docs" / "python.md").read_text("utf-8")
    assert all(getattr(scopenav, name) for name in scopenav.__all__)
    assert set(scopenav.__all__) - set(re.findall(r"`(\w+)", page)) == set()
