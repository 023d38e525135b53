"""The core's includes run one way, and its users see one .c, one .h and the public names."""

import graphlib
import re
import subprocess
from pathlib import Path

import pytest

CSRC = Path(__file__).parents[2] / "csrc"
HOST_ONLY = "builder", "desktop"


def included_by(path):
    names = re.findall(r'^#include "(.+)"', path.read_text("utf-8"), re.MULTILINE)
    return [(path.parent / name).resolve() for name in names]


def check_includes(csrc):
    """The order of the rooms is that in which scopenav.c includes them."""
    parts = included_by(csrc / "scopenav.c")
    rooms = list(dict.fromkeys(part.parent for part in parts))
    assert sorted(parts) == sorted(p for p in csrc.glob("*/*.c") if p.parent.name not in HOST_ONLY)
    modules = graphlib.TopologicalSorter()
    for rank, room in enumerate(rooms):
        for path in room.glob("*.[ch]"):
            for header in included_by(path):
                assert header.parent in [csrc, *rooms[: rank + 1]], f"{path} includes {header}"
                if header.with_suffix("") != path.with_suffix(""):
                    modules.add(path.with_suffix(""), header.with_suffix(""))
    for path in csrc.glob("builder/**/*.[ch]"):
        assert all(header.is_relative_to(csrc / "builder") for header in included_by(path))
        modules.add(path, *included_by(path))
    modules.prepare()


def test_includes_run_one_way():
    check_includes(CSRC.resolve())


@pytest.mark.parametrize(
    ("faulty", "error"),
    [
        ({"low/a.c": "../high/c.h"}, AssertionError),
        ({"low/a.c": "b.h", "low/b.c": "a.h"}, graphlib.CycleError),
    ],
)
def test_an_upward_include_and_a_circle_are_noticed(tmp_path, faulty, error):
    files = dict.fromkeys(["low/a.c", "low/b.c", "high/c.c"], "../scopenav.h") | faulty
    for name, header in files.items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(f'#include "{header}"\n')
    (tmp_path / "scopenav.c").write_text("".join(f'#include "{name}"\n' for name in files))
    with pytest.raises(error):
        check_includes(tmp_path.resolve())


def defined_in(binary, *options):
    table = subprocess.check_output(["nm", "--defined-only", *options, binary], text=True)
    return {line.split()[-1].removeprefix("_") for line in table.splitlines()}


def test_the_linker_sees_only_the_public_names(tmp_path):
    assert list(CSRC.glob("*.c")) == [CSRC / "scopenav.c"]
    subprocess.run(["cc", "-c", CSRC / "scopenav.c", "-o", tmp_path / "core.o"], check=True)
    headers = "".join(path.read_text("utf-8") for path in CSRC.glob("*.h"))
    public = set(re.findall(r"^\w+ \**(snav_\w+)\(", headers, re.MULTILINE))
    assert defined_in(tmp_path / "core.o", "-g") == public


def test_what_a_program_does_not_call_is_dropped(tmp_path):
    flags = "-Os", "-ffunction-sections", "-fdata-sections", "-Wl,--gc-sections", f"-I{CSRC}"
    sources = CSRC / "scopenav.c", CSRC.parent / "examples/route.c"
    subprocess.run(["cc", *flags, *sources, "-o", tmp_path / "route"], check=True)
    kept = defined_in(tmp_path / "route")
    assert "snav_step" in kept
    assert not {name for name in kept if re.match("snav_(follow|feed|nmea|match)", name)}
