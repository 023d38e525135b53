"""The navigator keeps the core's rules, so that it builds wherever the core does."""

import graphlib
import re
import subprocess
from pathlib import Path

from benchmarks import core_size
from support.needs import program

ROOT = Path(__file__).parents[2]
NAVIGATOR = ROOT / "device/navigator"
MOST_CODE_BYTES = 64 * 1024


def test_it_has_no_static_data_and_calls_only_the_core_and_two_functions(tmp_path):
    program("arm-none-eabi-gcc", "gcc-arm-none-eabi libnewlib-arm-none-eabi")
    [source] = NAVIGATOR.glob("*.c")
    options = *core_size.FLAGS, f"-I{ROOT / 'csrc'}", "-Wall", "-Wextra", "-Wconversion", "-Werror"
    core_size.run("gcc", *options, "-c", source, "-o", "n.o", folder=tmp_path)
    text, data, bss = map(int, core_size.run("size", "n.o", folder=tmp_path)[1][:3])
    assert (data, bss) == (0, 0) and text <= MOST_CODE_BYTES
    symbols = core_size.run("nm", "-g", "n.o", folder=tmp_path)
    needed = {name for *_, kind, name in symbols if kind == "U" and not name.startswith("snav_")}
    assert needed == {"memcpy", "memset"}
    header = source.with_suffix(".h").read_text("utf-8")
    public = set(re.findall(r"^\w+ (snav_\w+)\(", header, re.MULTILINE))
    assert {name for *_, kind, name in symbols if kind != "U"} == public


def test_its_header_serves_cpp():
    header = NAVIGATOR / "scopenav_navigator.h"
    options = "-xc++", "-Wall", "-Wextra", "-Werror", "-fsyntax-only", f"-I{ROOT / 'csrc'}"
    subprocess.run([program("c++", "g++"), *options, header], check=True)


def included_by(path):
    names = re.findall(r'^#include "(.+)"', path.read_text("utf-8"), re.MULTILINE)
    return [found for name in names if (found := (path.parent / name).resolve()).exists()]


def test_a_room_uses_only_those_before_it_and_has_no_circle():
    parts = included_by(NAVIGATOR / "scopenav_navigator.c")
    assert sorted(parts) == sorted(path.resolve() for path in NAVIGATOR.glob("*/*.c"))
    rooms = list(dict.fromkeys(part.parent for part in parts))
    modules = graphlib.TopologicalSorter()
    for rank, room in enumerate(rooms):
        for path in room.glob("*.[ch]"):
            for header in included_by(path):
                assert header.parent not in rooms[rank + 1 :], f"{path} includes {header}"
                if header.with_suffix("") != path.with_suffix(""):
                    modules.add(path.with_suffix(""), header.with_suffix(""))
    modules.prepare()


def test_each_part_compiles_alone():
    options = "-std=c99", "-Wall", "-Wextra", "-Werror", "-fsyntax-only", "-DSNAV_PRIVATE="
    subprocess.run(["cc", *options, f"-I{ROOT / 'csrc'}", *NAVIGATOR.glob("*/*.c")], check=True)
