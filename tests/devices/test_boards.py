"""The real firmware on each emulated board."""

import socket
from pathlib import Path

import pytest
from comparing import PATIENCE_S, assert_routes_as_desktop, sample_pairs

from benchmarks.m0 import count_instructions
from scopenav import DeviceError, InputError
from scopenav.devices.boards.board import board_names
from scopenav.devices.boards.emulator import emulate
from scopenav.devices.boards.firmware import compile_elf, from_elf
from scopenav.devices.link import Device, frames
from scopenav.devices.link.protocol import REPLY, VERSION, Command


def connect(emulator, ram=None):
    return Device(emulator.url, ram=ram, timeout=PATIENCE_S)


@pytest.mark.parametrize(
    ("board", "region", "count", "ram"),
    [
        ("lm3s6965", "porto", 100, None),
        ("ast1030", "porto", 100, "48K"),
        ("pico", "monaco", 20, None),
        ("microbit", "monaco", 20, None),
    ],
)
def test_routes_on_a_real_map_equal_the_desktops(
    start_board, real_image, tmp_path, board, region, count, ram
):
    image = real_image(region)
    with (
        start_board(board, tmp_path / "storage", image=image.read_bytes()) as emulator,
        connect(emulator, ram) as device,
    ):
        assert_routes_as_desktop(device, image, count, least_found=0.9 * count)


@pytest.mark.parametrize("board", board_names())
def test_each_board_takes_maps_over_its_port_and_keeps_them(
    start_board, small_maps, tmp_path, board
):
    storage = tmp_path / "new, with a comma"
    with start_board(board, storage) as emulator, connect(emulator) as device:
        assert device.identity.board == board
        with pytest.raises(DeviceError, match="has no map; upload one"):
            device.route(0, 1)
        for image in (small_maps[2], small_maps[1], small_maps[0]):  # the last overwrites the first
            device.flash(image)
            assert_routes_as_desktop(device, image)
        assert min(device.timing()) > 0
        with pytest.raises(InputError, match="another emulator"), start_board(board, storage):
            pass
    with start_board(board, storage) as emulator, connect(emulator) as device:
        assert device.flash(small_maps[0]).was_active
        assert_routes_as_desktop(device, small_maps[0])


@pytest.mark.parametrize(
    ("size", "version"), [(1 << 20, 1), (1 << 31, 2), (1 << 33, 2)], ids=["v1", "SDSC", "SDHC"]
)
def test_each_kind_of_card(start_board, small_maps, tmp_path, size, version):
    card = tmp_path / "card"
    with card.open("wb") as stream:
        stream.truncate(size)
    options = ["-global", f"sd-card.spec_version={version}"]
    with (
        start_board("lm3s6965", card, qemu_options=options) as emulator,
        connect(emulator) as device,
    ):
        end = device.identity.capacity + 2 * 4096
        assert end == min(size, 4095 << 20)
        for image in small_maps[:2]:
            device.flash(image)
            assert_routes_as_desktop(device, image)
    content = small_maps[1].read_bytes()
    with card.open("rb") as stream:
        stream.seek((end - len(content)) // 4096 * 4096)
        assert stream.read(len(content)) == content


def test_an_emulator_killed_in_mid_upload_keeps_its_map_and_resumes(
    start_board, small_maps, demo, tmp_path, monkeypatch
):
    card, old = tmp_path / "card", small_maps[0]
    with (
        start_board("lm3s6965", card, image=old.read_bytes()) as emulator,
        connect(emulator) as device,
    ):
        write, writes = device._session._write, set()

        def kill_during_the_third_write(request):
            write(request)
            if request[1] == Command.WRITE:
                writes.add(request)
            if len(writes) == 3:
                emulator.kill()

        monkeypatch.setattr(device._session, "_write", kill_during_the_third_write)
        with pytest.raises(DeviceError, match="connection was lost"):
            device.flash(demo)
    with start_board("lm3s6965", card) as emulator, connect(emulator) as device:
        assert_routes_as_desktop(device, old)
        assert device.flash(demo).skipped_bytes in (2 * 4096, 3 * 4096)
        assert_routes_as_desktop(device, demo)


@pytest.mark.parametrize("board", board_names())
def test_a_board_outlives_garbage_and_a_host_that_hangs_up(
    start_board, small_maps, tmp_path, board
):
    image = small_maps[0]
    with start_board(board, tmp_path / "storage", image=image.read_bytes()) as emulator:
        port = int(emulator.url.rpartition(":")[2])
        with socket.create_connection(("127.0.0.1", port)) as host:
            host.sendall(bytes(range(256)) * 8 + b"$GPGGA,,,,*00\r\n\xc0half a fra")
        with connect(emulator) as device:
            assert_routes_as_desktop(device, image)


@pytest.mark.parametrize("name", ["lm3s6965", "ast1030"])
def test_a_board_that_starts_slowly_hears_its_very_first_request(
    arm_compiler, emulated, tmp_path, name
):
    board = emulated(name)
    delay = [str(Path(__file__).with_name("slow_start.c")), "-Wl,--wrap=board_init"]
    firmware = from_elf(compile_elf(board, flags=delay))
    with emulate(board, tmp_path / "storage", firmware=firmware) as emulator:
        port = int(emulator.url.rpartition(":")[2])
        with socket.create_connection(("127.0.0.1", port), PATIENCE_S) as host:
            host.sendall(frames.encode(frames.Frame(Command.IDENTIFY, VERSION, 7, b"")))
            decoder = frames.Decoder()
            while not (replies := decoder.feed(received := host.recv(1))):
                assert received
    assert (replies[0].command, replies[0].sequence) == (Command.IDENTIFY | REPLY, 7)


def test_the_instruction_count_finds_a_loop_of_known_length(arm_compiler, emulated, small_maps):
    emulated("microbit")
    pairs, loops = sample_pairs(small_maps[0], 3), 1_000_000
    loop = [str(Path(__file__).with_name("known_loop.S")), "-Wl,--wrap=snav_route"]
    plain = count_instructions(small_maps[0], pairs * 2, 32768)
    longer = count_instructions(small_maps[0], pairs, 32768, flags=[*loop, f"-DLOOPS={loops}"])
    # Each reading of the timer can lose a sixteenth of an instruction.
    assert plain[:3] == pytest.approx(plain[3:], abs=10)
    assert longer == pytest.approx([each + 2 * loops + 5 for each in plain[:3]], abs=10)


def test_an_emulator_that_fails_to_start_says_why(start_board, tmp_path):
    with pytest.raises(DeviceError, match=r"emulator of microbit stopped: .*-nonsense"):
        start_board("microbit", tmp_path / "flash", qemu_options=["-nonsense"])
    with start_board("microbit", tmp_path / "flash") as emulator, connect(emulator) as device:
        assert device.identity.map_bytes == 0
