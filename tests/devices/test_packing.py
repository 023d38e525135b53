"""Code that does not fit below the maps is packed, so that a stored map never has to move."""

import ctypes
import dataclasses
import random

import pytest
from comparing import PATIENCE_S, assert_routes_as_desktop
from compiling import FIRMWARE, desktop_library

from scopenav import InputError
from scopenav.devices.boards import ready
from scopenav.devices.boards.board import ERASED, find_board
from scopenav.devices.boards.emulator import emulate
from scopenav.devices.boards.firmware import compile_elf, from_elf
from scopenav.devices.boards.formats import read_firmware
from scopenav.devices.boards.packing import pack
from scopenav.devices.link import Device
from support.released import RELEASE_0_2, unpack_release

SCRATCH_BYTES = 10 << 10


def test_the_firmware_unpacks_what_liblzma_packs(tmp_path):
    library = desktop_library(tmp_path / "unpack.so", [FIRMWARE / "cortex_m/unpack.c"])
    draw = random.Random(1)
    code = read_firmware(find_board("pico-lcd"), ready.FIRMWARE["pico-lcd"]).code
    words = [draw.randbytes(draw.randrange(1, 9)) for _ in range(40)]
    repeats = b"".join(draw.choices(words, k=9000))[:32000]
    for content in (
        code,
        repeats,
        bytes(4),
        bytes(70_000),
        draw.randbytes(5000),
        b"\0\xf0\0\xf8" * 9,
    ):
        unpacked = ctypes.create_string_buffer(len(content) + 1)
        scratch = ctypes.create_string_buffer(SCRATCH_BYTES + 1024)
        library.unpack_code(pack(content), unpacked, len(content), scratch)
        assert unpacked.raw == content + b"\0" and not any(scratch.raw[SCRATCH_BYTES:])


def test_a_board_routes_with_part_of_its_core_packed(arm_compiler, emulated, small_maps, tmp_path):
    board = emulated("ast1030")
    blocks = len(from_elf(compile_elf(board)).code) // board.block_bytes
    tight = dataclasses.replace(board, storage_offset=(blocks - 1) * board.block_bytes)
    firmware = from_elf(compile_elf(tight, small_maps[0].read_bytes()))
    assert tight.storage_offset - 1024 < len(firmware.code) <= tight.storage_offset
    with (
        emulate(tight, tmp_path / "flash", firmware=firmware) as emulator,
        Device(emulator.url, timeout=PATIENCE_S) as device,
    ):
        assert_routes_as_desktop(device, small_maps[0])


def test_a_port_without_room_is_told_what_to_change(arm_compiler):
    with pytest.raises(InputError, match=r"board.toml: .* 32,768 bytes below 'storage_offset'"):
        compile_elf(dataclasses.replace(find_board("microbit"), storage_offset=0x8000))


@pytest.mark.parametrize(("name", "offset"), [("pico", 0x10000), ("pico-lcd", 0x20000)])
def test_the_picos_maps_lie_where_version_0_2_put_them(name, offset):
    board = find_board(name)
    assert board.storage_offset == offset
    assert board.storage_bytes - 2 * board.block_bytes >= 1536 << 10


def test_a_microbit_has_no_map_where_its_code_has_grown_over_one(emulated, small_maps, tmp_path):
    board, file = emulated("microbit"), "firmware_images/microbit.hex"
    released = read_firmware(board, unpack_release(tmp_path, file, commit=RELEASE_0_2) / file)
    assert released.maps
    (tmp_path / "flash").write_bytes(released.flat(board).ljust(board.flash_bytes, ERASED))
    with (
        emulate(board, tmp_path / "flash") as emulator,
        Device(emulator.url, timeout=PATIENCE_S) as device,
    ):
        assert device.identity.map_bytes == 0
        device.flash(small_maps[0])
        assert_routes_as_desktop(device, small_maps[0])


@pytest.mark.parametrize(("name", "released_ram"), [("microbit", 14_352), ("pico", 265_400)])
def test_a_board_takes_every_budget_that_version_0_2_took(emulated, tmp_path, name, released_ram):
    with (
        emulate(emulated(name), tmp_path / "flash") as emulator,
        Device(emulator.url, timeout=PATIENCE_S) as device,
    ):
        assert device.identity.ram_bytes >= released_ram
