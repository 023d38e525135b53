"""The core on RISC-V and Xtensa, and the extension modules' C for Windows and 64-bit Arm."""

import random
import runpy
import struct
import subprocess
import sysconfig
from pathlib import Path

import pytest
from building import ROOT, STAND_INS, WARNINGS, call

from scopenav._core import ffi, lib
from scopenav.base.stats import Stats
from scopenav.builder import demo_map
from scopenav.image.contents import Contents
from scopenav.image.file import Image
from scopenav.routing.answers import POINT
from scopenav.routing.engine import Engine
from scopenav.routing.request import make_request
from support.needs import program

STRICT = "-std=c99", "-pedantic", *WARNINGS
BARE = *STRICT, "-Wshadow", "-Os", "-ffreestanding", f"-I{STAND_INS / 'bare'}", f"-I{ROOT / 'csrc'}"
CORE = ROOT / "csrc/scopenav.c"
NAVIGATOR = ROOT / "device/navigator/scopenav_navigator.c"
SUMMARY = struct.Struct("<iII12I16x")


def queries(image):
    rng = random.Random(1)
    vertices = Contents(image).vertices
    for ram in [6 << 10, 12 << 10, 32 << 10, 128 << 10] * 15:
        ends = [
            (v["lat"] / 1e6 + rng.uniform(-3e-4, 3e-4), v["lon"] / 1e6)
            for v in rng.choices(vertices, k=2)
        ]
        yield ram, make_request(*ends, lib.SNAV_INSTRUCTIONS, rng.choice([None, 200]))
    yield 32 << 10, make_request((0, 0), demo_map.TARGET)


def test_rv32imc_gives_the_desktops_routes_and_statistics(demo, tmp_path):
    compiler = program("riscv64-unknown-elf-gcc", "gcc-riscv64-unknown-elf")
    qemu = program("qemu-riscv32", "qemu-user")
    # Nothing sets the global pointer that relaxing would use.
    options = "-march=rv32imc", "-mabi=ilp32", "-nostdlib", "-Wl,--no-relax", *BARE
    sources = ROOT / "tests/package/riscv_routes.c", CORE
    call(compiler, *options, *sources, "-lgcc", "-o", tmp_path / "routes")
    call(compiler, *options, "-fsyntax-only", NAVIGATOR)
    # No floats, atomics or bit manipulation, as on an ESP32-C3.
    cpu = "rv32,a=false,f=false,d=false,zba=false,zbb=false,zbc=false,zbs=false"
    statuses = []
    for path in demo, ROOT / "tests/format_1/region.snav":
        image = Image.load(path)
        asked = list(queries(image))
        given = struct.pack("<I", len(image.content)) + image.content
        for ram, request in asked:
            given += struct.pack("<I", ram) + ffi.buffer(ffi.new("snav_request *", request))[:]
        command = [qemu, "-cpu", cpu, tmp_path / "routes"]
        output, at = subprocess.check_output(command, input=given, timeout=300), 0
        for ram, request in asked:
            status, cost, count, *stats = SUMMARY.unpack_from(output, at)
            points = output[at + SUMMARY.size :][: count * POINT.size]
            at += SUMMARY.size + len(points)
            leg = Engine(image, ram).leg(request)
            assert (status, cost, Stats(*stats)) == (leg.status, leg.cost, leg.stats)
            assert points == leg.points
            statuses.append(status)
        assert at == len(output)
    assert statuses.count(lib.SNAV_OK) > 60
    assert {lib.SNAV_OUT_OF_MEMORY, lib.SNAV_NO_ROAD_NEARBY} <= set(statuses)


def test_the_core_and_the_navigator_compile_for_xtensa(tmp_path):
    compiler = program("xtensa-lx106-elf-gcc", "gcc-xtensa-lx106")
    call(compiler, *BARE, "-mlongcalls", "-c", CORE, NAVIGATOR, cwd=tmp_path)


HOSTS = {
    "windows": ("x86_64-w64-mingw32-gcc", "gcc-mingw-w64-x86-64-win32"),
    "aarch64": ("aarch64-linux-gnu-gcc", "gcc-aarch64-linux-gnu libc6-dev-arm64-cross"),
}


@pytest.mark.parametrize("host", HOSTS)
def test_the_extension_modules_compile(host, tmp_path):
    """All that pip would compile, with what cffi generates. -pedantic keeps GCC's extensions out,
    and MSVC has no arrays of variable length."""
    compiler = program(*HOSTS[host])
    options = "-c", "-std=c11", *WARNINGS, "-Wvla", "-Wpointer-arith", f"-I{ROOT / 'csrc'}"
    python = ["-isystem", sysconfig.get_path("include")]
    if host == "windows":
        python += ["-include", STAND_INS / "windows/pyconfig.h"]
    else:  # Debian keeps the header in a folder for each processor; both of these are LP64
        python += ["-include", settings_header()]
    modules = runpy.run_path(str(ROOT / "cffi_build.py"))
    for name in "core", "builder":
        generated = tmp_path / f"module_{name}.c"
        modules[name].emit_c_code(str(generated))
        call(compiler, *options, *python, generated, cwd=tmp_path)
        linked = [ROOT / path for path in modules[name]._assigned_source[3]["sources"]]
        call(compiler, *options, "-pedantic", *linked, cwd=tmp_path)
    # cffi's own code is not pedantic, so what it includes is checked apart.
    included = [CORE, *sorted(ROOT.glob("csrc/desktop/*.c"))]
    unit = "#define _POSIX_C_SOURCE 200809L\n"  # as Python.h, which comes first in a module
    unit += "".join(f'#include "{path}"\n' for path in included)
    call(compiler, *options, "-pedantic", "-fsyntax-only", "-xc", "-", given=unit)


def settings_header():
    folder = sysconfig.get_path("include")
    processor = sysconfig.get_config_var("MULTIARCH")
    apart = Path(f"/usr/include/{processor}/{folder.rpartition('/')[2]}/pyconfig.h")
    return (
        apart if folder.startswith("/usr/include/") and apart.exists() else f"{folder}/pyconfig.h"
    )
