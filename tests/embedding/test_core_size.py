"""The core keeps to its limits on a Cortex-M0, and the check notices each way of breaking them."""

import re
import subprocess
import sys
from pathlib import Path

import pytest

from support.needs import program

CHECK = Path(__file__).parents[2] / "benchmarks/core_size.py"


def check(*arguments):
    """Returns the exit status, and the lines that failed."""
    program("arm-none-eabi-gcc", "gcc-arm-none-eabi libnewlib-arm-none-eabi")
    result = subprocess.run([sys.executable, CHECK, *arguments], capture_output=True, text=True)
    assert len(re.findall("^(?:ok|FAIL) ", result.stdout, re.MULTILINE)) >= 5, result.stderr
    return result.returncode, re.findall("^FAIL (.*)", result.stdout, re.MULTILINE)


def check_files(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / f"{name}.c").write_text(text)
    (folder / "scopenav.c").write_text("".join(f'#include "{name}.c"\n' for name in files))
    return check(folder)


def table(name, size):
    return f"const char {name}_table[{size}] = {{1}};"


def frame(name, size, callee=None):
    declaration, call = (f"int {callee}(int);", f"{callee}(i)") if callee else ("", "0")
    body = f"volatile char s[{size}]; s[i] = 1; s[0] = {call}; return s[i];"
    return f"{declaration} __attribute__((noinline)) int {name}(int i) {{ {body} }}"


def test_the_core_is_within_its_limits():
    assert check() == (0, [])


def test_code_at_the_limits_passes(tmp_path):
    files = {"a": table("a", 28 * 1024), "guidance/guide": table("guide", 14 * 1024)}
    assert check_files(tmp_path, files) == (0, [])


def test_calls_in_turn_and_the_read_callback_add_no_stack(tmp_path):
    caller = """struct config { int (*read)(void); };
        int a(int), b(int);
        int both(struct config *c) { return a(1) + b(2) + c->read(); }"""
    files = {"a": frame("a", 700), "b": frame("b", 700), "both": caller}
    assert check_files(tmp_path, files) == (0, [])


@pytest.mark.parametrize(
    ("files", "complaint"),
    [
        ({"a": table("a", 28 * 1024), "b": table("b", 1)}, "router code +28,673 bytes"),
        (
            {f"guidance/{name}": table(name, 4779) for name in ("guide", "follow", "nmea")},
            "guidance code +14,337 bytes",
        ),
        ({"a": "int zeroed;"}, "static RAM +4 bytes"),
        ({"a": "int count(void) { static int n = 1; return n++; }"}, "static RAM +4 bytes"),
        ({"a": frame("a", 700, "b"), "b": frame("b", 700)}, r"stack +1,4\d\d bytes.*: a > b"),
        ({"a": frame("a", 4, "b"), "b": frame("b", 4, "a")}, "stack +unbounded: recursion"),
        ({"a": frame("a", 4, "a")}, "stack +unbounded: recursion in a > a"),
        ({"a": frame("a", "i")}, "stack +unbounded: a has a frame of variable size"),
        ({"a": "int a(int (*f)(void)) { return f() + 1; }"}, "stack +unbounded: a calls through"),
        ({"a": "int a(int x, int y) { return x / y; }"}, "library calls __aeabi_idiv;"),
        ({"a": "#include <stdlib.h>\nvoid *a(void) { return malloc(4); }"}, "library calls malloc"),
    ],
)
def test_the_check_fails(tmp_path, files, complaint):
    status, failures = check_files(tmp_path, files)
    assert status == 1
    assert len(failures) == 1
    assert re.match(complaint, failures[0])
