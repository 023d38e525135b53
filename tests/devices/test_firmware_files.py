"""Firmware files: the ready ones, and those that the commands build and run."""

import contextlib
import os
import runpy
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest
from comparing import PATIENCE_S, assert_routes_as_desktop

from scopenav import DeviceError, InputError
from scopenav.cli import main
from scopenav.devices.boards import ready
from scopenav.devices.boards.board import SOURCES, find_board
from scopenav.devices.boards.emulator import emulate
from scopenav.devices.boards.firmware import Firmware
from scopenav.devices.boards.formats import firmware_for, read_firmware
from scopenav.devices.boards.storage import first_content
from scopenav.devices.link import Device


def run(*arguments):
    return main([str(argument) for argument in arguments])


def assert_runs(board, firmware, image, storage):
    with (
        emulate(board, storage, firmware=read_firmware(board, firmware)) as emulator,
        Device(emulator.url, timeout=PATIENCE_S) as device,
    ):
        assert_routes_as_desktop(device, image)


def test_the_ready_files_are_not_stale():
    stamps = runpy.run_path(ready.FOLDER / "rebuild.py")["stamps"]()
    assert ready.STAMPS.read_text() == stamps, "run: make firmware-images"


@pytest.mark.parametrize("name", ready.FIRMWARE)
def test_the_ready_files_route_on_the_demo_map(emulated, demo, tmp_path, name):
    assert_runs(emulated(name), ready.FIRMWARE[name], demo, tmp_path / "flash")


def test_the_picos_second_stage_has_the_checksum_that_the_rom_wants(arm_compiler, tmp_path):
    source, built = SOURCES / "device/boards/pico/boot2.S", tmp_path / "boot2.o"
    subprocess.run(["arm-none-eabi-gcc", "-mcpu=cortex-m0", "-c", source, "-o", built], check=True)
    subprocess.run(["arm-none-eabi-objcopy", "-Obinary", built], check=True)
    loader, crc = built.read_bytes(), 0xFFFFFFFF
    for bit in f"{int.from_bytes(loader[:252]):02016b}":
        crc = (crc << 1 ^ (0x04C11DB7 if crc >> 31 != int(bit) else 0)) & 0xFFFFFFFF
    assert loader[252:] == crc.to_bytes(4, "little"), f"boot2.S must end in 0x{crc:08X}"


def test_a_uf2_gives_whole_sectors_in_numbered_blocks():
    content = ready.FIRMWARE["pico"].read_bytes()
    count = len(content) // 512
    assert count % 16 == 0
    for number in range(count):
        words = memoryview(content[512 * number :][:512]).cast("I").tolist()
        address = words.pop(3)
        assert words[:7] == [0x0A324655, 0x9E5D5157, 0x2000, 256, number, count, 0xE48BFF56]
        assert (address % 4096, words[-1]) == (number % 16 * 256, 0x0AB16F30)


@pytest.mark.parametrize(
    ("name", "suffix"),
    [("microbit", ".hex"), ("pico", ".uf2"), ("lm3s6965", ".elf"), ("ast1030", ".bin")],
)
def test_an_embedded_map_routes(arm_compiler, emulated, small_maps, tmp_path, name, suffix):
    board, output, image = emulated(name), tmp_path / f"firmware{suffix}", small_maps[0]
    assert run("firmware", "--board", name, "--image", image, "-o", output) == 0
    assert_runs(board, output, image, tmp_path / "storage")
    if name == "ast1030":
        # The boot header must cover all the code.
        content = output.read_bytes()
        code = content[: board.storage_offset].rstrip(b"\xff")
        assert len(code) <= int.from_bytes(content[0x408:0x40C], "little") < len(code) + 8


def test_a_port_is_one_folder(arm_compiler, emulated, small_maps, tmp_path):
    folder = shutil.copytree(emulated("microbit").folder, tmp_path / "my board")
    output = tmp_path / "mine.bin"
    assert run("firmware", "--board", folder, "--image", small_maps[0], "-o", output) == 0
    assert_runs(find_board(str(folder)), output, small_maps[0], tmp_path / "flash")


@pytest.mark.parametrize(
    ("edit", "message"),
    [
        (("cpu =", "cup ="), "unknown key 'cup'"),
        (("serial_irq = 2", ""), "missing serial_irq"),
        (("= 1024", '= "1K"'), "'block_bytes' must be of type int"),
        (("= 1024", "="), "line 6"),
    ],
)
def test_a_mistake_in_a_port_is_named(tmp_path, edit, message):
    text = (find_board("microbit").folder / "board.toml").read_text()
    (tmp_path / "board.toml").write_text(text.replace(*edit))
    with pytest.raises(InputError, match=message):
        find_board(str(tmp_path))


def test_bad_arguments_get_one_message_and_change_nothing(small_maps, tmp_path, capsys):
    image, text = small_maps[0], tmp_path / "notes.hex"
    text.write_text("notes")
    hex_file, before = ready.FIRMWARE["microbit"], image.read_bytes()
    run_microbit = ("emulate", "--board", "microbit", "--firmware")
    cases = {
        "choose from ast1030, lm3s6965": ("firmware", "--board", "uno", "-o", text),
        "must end in .elf": ("firmware", "--board", "pico", "-o", tmp_path / "firmware.exe"),
        "has no UF2": ("firmware", "--board", "microbit", "-o", tmp_path / "firmware.uf2"),
        "not a scopenav image": (
            "firmware",
            "--board",
            "microbit",
            "--image",
            text,
            "-o",
            tmp_path / "f.hex",
        ),
        "is not a scopenav image": ("flash", text, "--port", "loop://"),
        "belongs after --image": (*run_microbit, hex_file, "--storage", image),
        "it has 5 bytes": (*run_microbit, hex_file, "--storage", text),
        "must be a plain file": (*run_microbit, hex_file, "--storage", tmp_path),
        "no end record": (*run_microbit, text, "--storage", text),
        "not firmware for lm3s6965": (
            *("emulate", "--board", "lm3s6965", "--firmware", hex_file, "--storage", text),
        ),
    }
    for message, arguments in cases.items():
        assert run(*arguments) == 2
        (line,) = capsys.readouterr().err.splitlines()
        assert message in line
    assert (text.read_text(), image.read_bytes()) == ("notes", before)
    assert list(tmp_path.iterdir()) == [text]


def test_a_map_too_large_to_preload_is_refused(tmp_path):
    with pytest.raises(InputError, match="has 300,000 bytes, but microbit has room for 200,704"):
        emulate(
            find_board("microbit"), tmp_path / "f", firmware=Firmware(b"", b""), image=bytes(300000)
        )


def test_a_missing_tool_gets_the_line_that_installs_it(tmp_path, monkeypatch, capsys):
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.setattr(sys, "platform", "linux")
    assert run("firmware", "--board", "pico", "-o", tmp_path / "firmware.elf") == 2
    assert "apt-get install gcc-arm-none-eabi libnewlib-arm-none-eabi" in capsys.readouterr().err
    given = ("--firmware", ready.FIRMWARE["microbit"])
    assert run("emulate", "--board", "microbit", *given, "--storage", tmp_path / "flash") == 2
    assert "apt-get install qemu-system-arm" in capsys.readouterr().err


def is_running(pid):
    with contextlib.suppress(OSError):
        return Path(f"/proc/{pid}/stat").read_text().rpartition(") ")[2][0] != "Z"
    return False


@pytest.mark.skipif(sys.platform != "linux", reason="finds the child process through /proc")
@pytest.mark.parametrize(
    ("name", "stop"),
    [
        ("microbit", signal.SIGINT),
        ("microbit", signal.SIGTERM),
        ("microbit", signal.SIGKILL),
        ("pico", signal.SIGKILL),
    ],
)
def test_emulate_prints_its_port_and_leaves_no_process(
    emulated, small_maps, tmp_path, capsys, name, stop
):
    board, storage, image = emulated(name), tmp_path / "flash", small_maps[0]
    command = [sys.executable, "-m", "scopenav", "emulate", "--board", name, "--storage", storage]
    command += ["--firmware", ready.FIRMWARE[name]]
    environment = os.environ | {"TMPDIR": str(tmp_path)}
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, env=environment) as process:
        try:
            url = process.stdout.readline().strip()
            assert url.startswith("socket://127.0.0.1:")
            (child,) = Path(f"/proc/{process.pid}/task/{process.pid}/children").read_text().split()
            assert run("flash", image, "--port", url) == 0
            assert f"verified and active on {name}" in capsys.readouterr().out
        finally:
            process.send_signal(stop)
    deadline = time.monotonic() + PATIENCE_S
    while is_running(child):
        assert time.monotonic() < deadline
        time.sleep(0.02)
    assert process.returncode == (-stop if stop == signal.SIGKILL else 0)
    if stop != signal.SIGKILL or board.emulator != "qemu":
        assert image.read_bytes() in storage.read_bytes()


@pytest.mark.parametrize("name", ready.FIRMWARE)
def test_a_map_is_joined_to_ready_firmware_without_a_compiler(
    small_maps, tmp_path, monkeypatch, name
):
    board, output = find_board(name), tmp_path / ready.FIRMWARE[name].name
    monkeypatch.setenv("PATH", str(tmp_path))
    code = read_firmware(board, ready.FIRMWARE[name]).code
    assert run("firmware", "--board", name, "--image", small_maps[0], "-o", output) == 0
    joined = read_firmware(board, output)
    assert joined.code == code
    assert joined.maps.startswith(first_content(board, small_maps[0].read_bytes()))
    assert run("firmware", "--board", name, "-o", output) == 0
    assert read_firmware(board, output) == (code, b"")


def test_a_map_that_would_reach_into_the_journal_is_refused(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    board, room = find_board("pico-lcd"), 1784 << 10
    assert len(firmware_for(board, bytes(room)).flat(board)) == 0x1E0000
    with pytest.raises(InputError, match=f"has room for {room:,}"):
        firmware_for(board, bytes(room + 1))


def test_changed_sources_are_compiled_and_unchanged_ones_are_not(tmp_path, monkeypatch):
    def compile_elf(*_):
        raise DeviceError("it compiles")

    board = find_board("pico")
    monkeypatch.setattr("scopenav.devices.boards.formats.compile_elf", compile_elf)
    monkeypatch.setattr(ready, "STAMPS", tmp_path / "stamps")
    ready.STAMPS.write_text(f"{ready.firmware_stamp(board)}  pico.uf2\n")
    assert firmware_for(board).code == read_firmware(board, ready.FIRMWARE["pico"]).code
    with pytest.raises(DeviceError, match="it compiles"):
        firmware_for(find_board(str(shutil.copytree(board.folder, tmp_path / "pico"))))
    ready.STAMPS.write_text("of other sources\n")
    with pytest.raises(DeviceError, match="it compiles"):
        firmware_for(board)
