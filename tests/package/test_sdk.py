"""Each output of `scopenav sdk`, from an installed wheel, is compiled and its example is run."""

import functools
import importlib.util
import json
import re
import runpy
import shutil
import subprocess
import sys
import tarfile
import zlib
from typing import NamedTuple

import pytest
from building import ROOT, STAND_INS, WARNINGS, call, made_once, zig

import scopenav
from scopenav.builder.demo_map import START, TARGET
from scopenav.image.file import Image
from scopenav.inputs.tracks import Skipped, parse_nmea
from scopenav.simulator.navigator import Navigator
from scopenav.simulator.screen import Screen
from support.built import run
from support.cards import tool
from support.drives import drive, nmea
from support.needs import missing, program

C_FLAGS = "-std=c99", "-pedantic", *WARNINGS
DESTINATION = [round(degrees * 1e6) for degrees in TARGET]
UP_PIN = 13


class Trip(NamedTuple):
    seconds: list
    """What the receiver says in each."""
    progress: list
    """The desktop's answer to each fix."""


@pytest.fixture(scope="module")
def trip(demo):
    """The last stretch of the way to the examples' destination."""
    roads = scopenav.open(demo, ram=32768)
    route = roads.route(START, TARGET)
    way = zip(route.points, route.distances, strict=True)
    line = [point for point, done in way if route.distance_m - done < 1500]
    seconds = list(nmea(drive(line, 20)))
    follower = roads.follow(TARGET)
    fixes = parse_nmea(map(str.encode, "".join(seconds).splitlines(True)), Skipped())
    progress = [follower.update(fix.position, fix.heading) for fix in fixes]
    assert len({now.next.type for now in progress}) >= 2 and progress[-1].state == "arrived"
    return Trip(seconds, progress)


@pytest.fixture
def bench(demo, trip, tmp_path):
    """A folder with the card and the receiver's track, where the stand-ins look for them."""
    (tmp_path / "card").mkdir()
    shutil.copy(demo, tmp_path / "card/map.snav")
    (tmp_path / "track.nmea").write_bytes("".join(trip.seconds).encode())
    return tmp_path


@pytest.fixture
def sdk(installed, tmp_path):
    def write(toolchain, *options):
        installed("sdk", "--for", toolchain, "-o", tmp_path / "scopenav", *options)
        return tmp_path / "scopenav"

    return write


def check_prompts(printed, trip):
    lines = printed.splitlines()
    assert lines[0] == "Waiting for a fix"
    for line, now in zip(lines[1:], trip.progress, strict=True):
        if now.state == "arrived":
            assert line == "You have arrived"
            continue
        metres, action, name = re.fullmatch(r"In (\d+) m, ([^:]+)(?:: (.+))?", line).groups("")
        assert (int(metres), name) == (int(now.distance_to_next_m), now.next.name)
        words = set(now.next.type.split("_")) - {"depart"}
        assert words <= set(action.split()), (line, now.next.type)


def check_repeated(printed, line, trip):
    """Every 5 seconds."""
    assert set(printed.splitlines()) == {line}
    assert printed.count(line) == pytest.approx(len(trip.seconds) / 5, abs=2)


def last_frame(demo, seconds, keys=(), screen=None):
    navigator = Navigator([Image.load(demo)], screen or Screen(), ram=32768)
    navigator.go(TARGET)
    for second in seconds:
        navigator.receive(second.encode())
        navigator.run(1000)
    for key in keys:
        navigator.press(key)
        navigator.run()
    return bytes(navigator.pixels)


def cmake(source, build, **environment):
    command = program("cmake", "cmake")
    flags = f"-DCMAKE_C_FLAGS=-pedantic {' '.join(WARNINGS)}"
    call(command, "-S", source, "-B", build, flags, **environment)
    call(command, "--build", build, **environment)
    return build


def python_tool(module, *arguments, home):
    """These would keep their settings in the user's home."""
    if not importlib.util.find_spec(module):
        missing(module, "pip install '.[sdk-test]'")
    return call(sys.executable, *arguments, PLATFORMIO_CORE_DIR=home, IDF_TOOLS_PATH=home)


def test_c_reads_a_fat_card(sdk, bench, trip):
    example = cmake(sdk("c"), bench / "build") / "next_turn"
    tool("mkfs.fat", "-C", bench / "card.img", "4096")
    tool("mcopy", "-i", bench / "card.img", bench / "card/map.snav", "::")
    track = "".join(trip.seconds)
    for source in "card.img", "card/map.snav":
        check_prompts(call(example, source, *DESTINATION, cwd=bench, given=track), trip)

    noise = "$GP" + "x" * 400 + "\r\n\xb5b\0\r\n"
    noisy = "".join(noise + second for second in trip.seconds)
    check_prompts(call(example, "card.img", *DESTINATION, cwd=bench, given=noisy), trip)
    for arguments, said in [
        (("track.nmea", "0", "0"), "The file is not a map"),
        (("card.img", "91000000", "0"), "not a position"),
        (("card.img", "0", "0"), "No road is near"),
    ]:
        done = subprocess.run(
            [example, *arguments], cwd=bench, input=track, capture_output=True, text=True
        )
        assert done.returncode and said in done.stdout + done.stderr


def test_the_c_readmes_lines_run_as_written_with_clang(sdk, installed):
    folder = sdk("c")
    program("cmake", "cmake")
    lines = re.findall(r"^    (.+)", (folder / "README.md").read_text("utf-8"), re.MULTILINE)
    assert lines[0].startswith("scopenav ")
    installed(*lines[0].split()[1:], cwd=folder)
    compiler = {"CC": program("clang", "clang"), "CFLAGS": " ".join(C_FLAGS)}
    printed = [call("sh", "-c", line, cwd=folder, **compiler) for line in lines[1:]][-1]
    assert re.search(r"^In \d+ m, turn (left|right)", printed, re.MULTILINE)
    assert printed.endswith("You have arrived\n")
    assert "Off the route" not in printed


def compile_library(library, folder):
    """As Arduino and PlatformIO do: every source under src/, with only that on the path."""
    sources = [path for path in (library / "src").rglob("*") if path.suffix in (".c", ".cpp")]
    call("cc", *C_FLAGS, "-c", f"-I{library / 'src'}", *sources, cwd=folder)


def compile_sketch(sketch, library, folder, core="ESP32"):
    options = "-std=gnu++11", *WARNINGS, f"-DARDUINO_ARCH_{core}"
    paths = f"-I{library / 'src'}", f"-I{STAND_INS / 'arduino'}"
    sources = *folder.glob("*.o"), STAND_INS / "arduino/board.cpp", "-xc++", sketch
    call(program("c++", "g++"), *options, *paths, *sources, "-o", folder / "sketch")
    return folder / "sketch"


def test_arduino(sdk, bench, trip, demo):
    library = sdk("arduino")
    lines = (library / "library.properties").read_text("utf-8").splitlines()
    fields = dict(line.split("=", 1) for line in lines)
    required = "name version author maintainer sentence paragraph category url architectures"
    assert all(fields[key] for key in required.split())
    assert re.fullmatch(r"\d+\.\d+\.\d+", fields["version"])
    assert (library / "src" / fields["includes"]).is_file()
    sketches = {path.stem: path for path in library.glob("examples/*/*.ino")}
    assert all(path.parent.name == name for name, path in sketches.items())

    compile_library(library, bench)
    for core in "ESP32", "RP2040", "SAMD":
        sketch = compile_sketch(sketches["NextTurn"], library, bench, core)
        check_prompts(call(sketch, cwd=bench), trip)
        assert (bench / "card.txt").read_text() == "20000000 256"
    check_prompts(call(sketch, cwd=bench, CARD_HERTZ=5_000_000), trip)
    assert (bench / "card.txt").read_text() == "4000000 256"
    (bench / "card/map.snav").rename(bench / "aside")
    check_repeated(call(sketch, cwd=bench, USB_OPENS_MS=3000), "The map cannot be read", trip)
    (bench / "aside").rename(bench / "card/map.snav")

    (bench / "track.nmea").write_bytes(b"a receiver at the wrong speed\n" * 2 * len(trip.seconds))
    check_repeated(call(sketch, cwd=bench, USB_OPENS_MS=3000), "Waiting for a fix", trip)

    sketch = compile_sketch(sketches["Navigator"], library, bench, "RP2040")
    (bench / "track.nmea").write_bytes("".join(trip.seconds[:8]).encode())
    frames = []
    for keys, environment in ([], {}), (["up"], {"PRESS": UP_PIN}):
        assert call(sketch, cwd=bench, **environment) == ""
        frames.append((bench / "screen.raw").read_bytes())
        assert zlib.crc32(frames[-1]) == zlib.crc32(last_frame(demo, trip.seconds[:8], keys))
    assert frames[0] != frames[1]


def test_the_arduino_class_keeps_a_journal_and_sounds_cues(sdk, bench, trip):
    library = sdk("arduino")
    compile_library(library, bench)
    sketch = compile_sketch(ROOT / "tests/package/power_cut.cpp", library, bench)
    half = len(trip.seconds) // 2
    (bench / "track.nmea").write_bytes("".join(trip.seconds[:half]).encode())
    assert "arrived" not in call(sketch, cwd=bench, GO=1)
    # With no destination but the journal's
    (bench / "track.nmea").write_bytes("".join(trip.seconds[half:]).encode())
    assert {"arrived", "beep"} == set(call(sketch, cwd=bench).split())


CHECK_FOR_PLATFORMIO = """
import sys
from pathlib import Path
from platformio.package.manifest.parser import ManifestParserFactory
from platformio.package.manifest.schema import ManifestSchema
from platformio.package.pack import PackagePacker
from platformio.project.config import ProjectConfig

# It would download SPDX's list of licences, the one part of the check that needs the network.
ManifestSchema.load_spdx_licenses = staticmethod(lambda: {"licenses": [{"licenseId": "MIT"}]})
for folder in sys.argv[2:]:
    manifest = ManifestSchema().load_manifest(ManifestParserFactory.new_from_dir(folder).as_dict())
    for example in manifest["examples"]:
        assert all(Path(folder, example["base"], name).is_file() for name in example["files"])
    print(manifest["name"], *sorted(example["name"] for example in manifest["examples"]))
    for settings in Path(folder).glob("examples/*/platformio.ini"):
        config = ProjectConfig(str(settings))
        assert config.validate(silent=True) and not config.warnings
PackagePacker(sys.argv[2]).pack(sys.argv[1])
"""


def test_platformio(sdk, installed, bench, trip, demo):
    library, archive = sdk("platformio"), bench / "packed.tar.gz"
    installed("sdk", "--for", "arduino", "-o", bench / "arduino")
    arguments = "-c", CHECK_FOR_PLATFORMIO, archive, library, bench / "arduino"
    checked = python_tool("platformio", *arguments, home=bench)
    assert checked.splitlines() == ["scopenav Navigator NextTurn"] * 2
    with tarfile.open(archive) as packed:
        packed.extraction_filter = getattr(tarfile, "data_filter", None)
        packed.extractall(library := bench / "unpacked")
    headers = json.loads((library / "library.json").read_text("utf-8"))["headers"]
    assert sorted(headers) == sorted(path.name for path in library.glob("src/*.h"))

    compile_library(library, bench)
    sketch = compile_sketch(library / "examples/NextTurn/src/main.cpp", library, bench)
    check_prompts(call(sketch, cwd=bench), trip)
    sketch = compile_sketch(library / "examples/Navigator/src/main.cpp", library, bench)
    (bench / "track.nmea").write_bytes("".join(trip.seconds[:3]).encode())
    call(sketch, cwd=bench)
    assert (bench / "card.txt").read_text() == "20000000 256"
    expected = last_frame(demo, trip.seconds[:3])
    assert zlib.crc32((bench / "screen.raw").read_bytes()) == zlib.crc32(expected)


CHECK_FOR_ESP_IDF = """
import sys
from idf_component_tools.manager import ManifestManager, UploadMode

manager = ManifestManager(sys.argv[1], "scopenav", upload_mode=UploadMode.component)
print(manager.validation_errors, manager.load().name)
"""


def test_esp_idf(sdk, bench, trip):
    component = sdk("esp-idf")
    checked = python_tool("idf_component_tools", "-c", CHECK_FOR_ESP_IDF, component, home=bench)
    assert checked == "[] scopenav\n"
    project = component / "examples/next_turn"
    example = cmake(project, bench / "build", IDF_PATH=STAND_INS / "esp-idf") / "next_turn"
    check_prompts(call(example, cwd=bench), trip)
    (bench / "card/map.snav").unlink()
    check_repeated(call(example, cwd=bench), "The map cannot be read", trip)


@functools.cache
def micropython_sources():
    builder = runpy.run_path(str(ROOT / "device/micropython/build.py"))
    if remedy := builder["what_is_missing"]("armv6m"):
        missing("the tools for MicroPython", remedy)
    if not builder["MICROPYTHON"].is_dir():
        missing("MicroPython's sources", "run: make micropython")
    return builder["MICROPYTHON"]


@pytest.fixture(scope="module")
def firmware(installed, tmp_path_factory):
    """MicroPython for a Cortex-M0, built by its own makefiles with the user C module."""

    def make(folder):
        installed("sdk", "--for", "micropython", "--arch", "armv6m", "-o", folder / "sdk")
        port = shutil.copytree(ROOT / "tests/embedding/port", folder / "port")
        makefile = port / "Makefile"  # PY_O has the user modules too
        makefile.write_text(makefile.read_text().replace("$(PY_CORE_O)", "$(PY_O)"))
        settings = f"MICROPYTHON={sources}", "BUILD=build", f"USER_C_MODULES={folder / 'sdk'}"
        call(
            program("make", "make"),
            "-s",
            "build/armv6m.elf",
            *settings,
            cwd=port,
            CFLAGS="-Wall -Werror",
        )

    sources = micropython_sources()
    return made_once(tmp_path_factory, "micropython", make)


def on_board(firmware, bench, script):
    (bench / "main.py").write_text(script, "utf-8")
    machine = "microbit -global nrf51-soc.sram-size=524288 -global nrf51-soc.flash-size=1048576"
    options = f"-M {machine} -display none -monitor none -serial none -nic none -semihosting"
    qemu = program("qemu-system-arm", "qemu-system-arm")
    return call(qemu, *options.split(), "-kernel", firmware / "port/build/armv6m.elf", cwd=bench)


@pytest.mark.parametrize("module", ["native/armv6m/scopenav.mpy", "lib/scopenav.py"])
def test_micropython(firmware, bench, trip, module):
    for path in *STAND_INS.glob("micropython/*.py"), *firmware.glob("sdk/examples/*.py"):
        shutil.copy(path, bench)
    shutil.copy(firmware / "sdk" / module, bench)
    printed = on_board(firmware, bench, "try:\n import next_turn\nexcept EOFError:\n pass\n")
    assert printed.splitlines() == [
        f"In {int(now.distance_to_next_m)} m: {now.next.type} {now.next.name}"
        if now.state == "on_route"
        else now.state
        for now in trip.progress
    ]


NAVIGATE = """
import gc, scopenav_navigator as module
from scopenav_navigator import Navigator

pixels = bytearray(128 * 64 // 8)
def show(top, rows, strip):
    pixels[top * 16 : (top + rows) * 16] = strip

def settle(navigator, now_ms):
    while navigator.work(now_ms, show):
        pass

navigator = Navigator(open("card/map.snav", "rb"), 128, 64, module.ONE_BIT_ROWS)
navigator.go(*{destination})
for second, sentences in enumerate({seconds!r}):
    navigator.receive(None)
    navigator.receive(sentences)
    gc.collect()
    settle(navigator, 1000 + 1000 * second)
print(list(pixels))
navigator.press(module.UP)
settle(navigator, 1000 + 1000 * second)
print(list(pixels))

class Failing:
    def seek(self, offset):
        raise self.error
    readinto = seek

def outcome(action, *arguments):
    try:
        action(*arguments)
    except BaseException as error:
        return type(error).__name__
    return "fine"

file = Failing()
navigator = Navigator(file, 128, 64, module.ONE_BIT_ROWS)
for file.error in KeyboardInterrupt(), OSError(5):
    print(outcome(settle, navigator, 0))
print(outcome(Navigator, "map.snav", 128, 64), outcome(Navigator, file, 8, 8))
print(outcome(navigator.go, 91000000, 0), outcome(navigator.press, 8), outcome(navigator.go))
"""


def test_the_navigator_in_micropython(firmware, bench, trip, demo):
    seconds, screen = trip.seconds[:4], Screen(128, 64, one_bit=True)
    script = NAVIGATE.format(destination=DESTINATION, seconds=seconds)
    assert on_board(firmware, bench, script).splitlines() == [
        *(str(list(last_frame(demo, seconds, keys, screen))) for keys in ([], ["up"])),
        "KeyboardInterrupt",
        "fine",
        "AttributeError ValueError",
        "ValueError ValueError fine",
    ]


POWER_CUT = """
import gc, scopenav_navigator as module

class Flash:
    "As strict as the Pico's."
    def __init__(self, blocks):
        self.bytes = bytearray(4096 * blocks)
    def readblocks(self, block, buffer, offset):
        start = 4096 * block + offset
        for at in range(len(buffer)):
            buffer[at] = self.bytes[start + at]
    def writeblocks(self, block, data, offset):
        assert offset % 256 == 0 and len(data) % 256 == 0
        for at in range(len(data)):
            self.bytes[4096 * block + offset + at] &= data[at]
    def ioctl(self, operation, block):
        if operation == 6:
            for at in range(4096):
                self.bytes[4096 * block + at] = 255
        return [len(self.bytes) // 4096, 4096, 0][operation - 4]

def opened():
    return module.Navigator(open("card/map.snav", "rb"), 128, 64, module.ONE_BIT_ROWS)

def ride(seconds, destination=None):
    navigator, cues = opened(), []
    navigator.keep_journal(flash)
    if destination:
        navigator.go(*destination)
    for second, sentences in enumerate(seconds):
        navigator.receive(sentences)
        gc.collect()
        while navigator.work(1000 + 1000 * second, lambda *strip: None):
            pass
        cues.append(navigator.next_cue())
    print(module.CUE_ARRIVED in cues)
    return navigator

flash = Flash(4)
ride({first!r}, {destination})
late = ride({second!r})
print(module.cue_pitch(module.CUE_ARRIVED, 0) > 100, module.cue_pitch(module.CUE_ARRIVED, 60000))
broken = Flash(4)
broken.readblocks = lambda *arguments: -5
for navigator, device in (late, flash), (opened(), Flash(3)), (opened(), broken):
    try:
        navigator.keep_journal(device)
    except Exception as error:
        print(type(error).__name__)
"""


def test_micropython_keeps_a_trip_through_a_power_cut(firmware, bench, trip):
    parts = {"first": trip.seconds[-20:-12], "second": trip.seconds[-12:]}
    printed = on_board(firmware, bench, POWER_CUT.format(destination=DESTINATION, **parts))
    assert " ".join(printed.split()) == "False True True None RuntimeError ValueError OSError"


def test_a_recent_clang_compiles_micropythons_bindings(firmware, tmp_path):
    folders = micropython_sources(), firmware / "port", firmware / "port/build"
    # MicroPython's own headers are not held to -Wextra.
    options = "-c", "-std=c99", *WARNINGS, *(f"-isystem{folder}" for folder in folders)
    sources = sorted(firmware.glob("sdk/scopenav/*_module.c"))
    assert len(sources) == 2
    for source in sources:
        zig("cc", "-O0", *options, source, "-o", "part.o", cwd=tmp_path)


@pytest.mark.parametrize(
    ("own", "frozen"),
    [
        (None, ["_boot.py", "scopenav.py"]),
        (
            'include("$(PORT_DIR)/boards")\nmodule("wifi.py")',
            ["_boot.py", "wifi.py", "scopenav.py"],
        ),
        ('module("wifi.py")', ["wifi.py", "scopenav.py"]),
        ('module("lost.py")', None),
        ('include("lost/manifest.py")', None),
    ],
)
def test_the_manifest_keeps_the_boards_own(tmp_path, capsys, monkeypatch, own, frozen):
    """Read by MicroPython's own tool."""
    tool = runpy.run_path(str(micropython_sources() / "tools/manifestfile.py"))
    monkeypatch.chdir(tmp_path)
    assert run(capsys, "sdk", "--for", "micropython", "-o", "sdk")[0] == 0
    port, board = tmp_path / "rp2", tmp_path / "rp2/boards/PICO_W"
    board.mkdir(parents=True)
    (port / "boards/manifest.py").write_text('module("_boot.py")')
    (port / "boards/_boot.py").touch()
    (board / "wifi.py").touch()
    if own:
        (board / "manifest.py").write_text(own)
    folders = {"PORT_DIR": str(port), "BOARD_DIR": str(board), "MPY_LIB_DIR": None}
    manifest = tool["ManifestFile"](tool["MODE_FREEZE"], folders)
    if frozen is None:
        with pytest.raises(tool["ManifestFileError"], match="lost"):
            manifest.execute("sdk/manifest.py")
    else:
        manifest.execute("sdk/manifest.py")
        assert [file.target_path for file in manifest.files()] == frozen


def test_micropythons_cmake_finds_every_source(sdk, tmp_path):
    module = sdk("micropython") / "scopenav"
    (tmp_path / "CMakeLists.txt").write_text(
        "cmake_minimum_required(VERSION 3.13)\nproject(port NONE)\n"
        f'include("{micropython_sources()}/py/usermod.cmake")\n'
        'file(WRITE found "${MICROPY_SOURCE_USERMOD}")\n'
    )
    given = f"-DUSER_C_MODULES={module / 'micropython.cmake'}"
    call(program("cmake", "cmake"), "-B", "build", given, cwd=tmp_path)
    assert set((tmp_path / "found").read_text().split(";")) == set(map(str, module.glob("*.c")))


@pytest.mark.parametrize("toolchain", ["c", "arduino", "platformio", "esp-idf", "micropython"])
def test_an_output_is_whole_and_suits_windows(toolchain, tmp_path, capsys):
    folder = tmp_path / "a b/é"
    assert run(capsys, "sdk", "--for", toolchain, "-o", folder)[0] == 0
    files = [path for path in folder.rglob("*") if path.is_file()]
    assert len({str(path).lower() for path in files}) == len(files)
    assert {"LICENSE", "README.md", "scopenav.c", "scopenav_navigator.c"} <= {p.name for p in files}
    assert {"scopenav_journal.c", "scopenav_journal.h"} <= {p.name for p in files}
    assert "exFAT" in (folder / "README.md").read_text("utf-8")
    assert not any("@VERSION@" in path.read_text("utf-8") for path in files)


def test_nothing_of_the_users_is_lost(tmp_path, capsys):
    command = "sdk", "--for", "arduino", "-o", tmp_path
    sketch, header = tmp_path / "examples/NextTurn/NextTurn.ino", tmp_path / "src/scopenav.h"
    (tmp_path / "notes.txt").write_text("mine")
    assert [run(capsys, *command)[0] for _ in range(2)] == [0, 0]
    sketch.write_text("mine")
    header.unlink()
    status, _, errors = run(capsys, *command)
    assert status == 2 and str(sketch) in errors and "--force" in errors
    assert sketch.read_text() == "mine" and not header.exists()
    assert run(capsys, *command, "--force")[0] == 0
    assert header.exists() and "setup()" in sketch.read_text()
    assert (tmp_path / "notes.txt").read_text() == "mine"
    for arguments, cause in [
        (("c", "-o", tmp_path / "notes.txt/sdk"), "it is not a folder"),
        (("c", "-o", tmp_path / ("x" * 300)), "cannot write"),
        (("c", "-o", tmp_path, "--arch", "x64"), "only with --for micropython"),
        (("zephyr", "-o", tmp_path), "esp-idf"),
    ]:
        status, _, errors = run(capsys, "sdk", "--for", *arguments)
        assert status == 2 and cause in errors and errors.count("\n") == 1
