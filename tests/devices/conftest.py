import functools
import importlib.util

import pytest
from fake_board import FakeBoard, compile_application

from scopenav.builder.pipeline import Options, make_image
from scopenav.builder.synthetic import road_network
from scopenav.devices.boards.board import find_board
from scopenav.devices.boards.emulator import emulate
from scopenav.devices.boards.firmware import compile_elf, from_elf
from scopenav.devices.link import Device
from support.needs import missing, program


@pytest.fixture(scope="session")
def small_maps(tmp_path_factory):
    """Three different maps of a few kilobytes."""
    folder = tmp_path_factory.mktemp("small")
    paths = [folder / f"{seed}.snav" for seed in (1, 2, 3)]
    for seed, path in enumerate(paths, 1):
        path.write_bytes(make_image(road_network(300 + 200 * seed, seed), Options(cell_size=200)))
    return paths


@pytest.fixture(scope="session")
def application(tmp_path_factory):
    """The firmware application, compiled for a FakeBoard."""
    return compile_application(tmp_path_factory.mktemp("application"))


@pytest.fixture(scope="session")
def arm_compiler():
    program("arm-none-eabi-gcc", "gcc-arm-none-eabi libnewlib-arm-none-eabi")


@pytest.fixture(scope="session")
def emulated():
    """Returns a board by its name, if its emulator is installed."""

    def find(name):
        board = find_board(name)
        if board.emulator == "qemu":
            program("qemu-system-arm", "qemu-system-arm")
        elif not importlib.util.find_spec("rp2040py"):
            missing("rp2040py", "pip install '.[pico]'")
        return board

    return find


@pytest.fixture(scope="session")
def start_board(arm_compiler, emulated):
    """Emulates a board, whose firmware is compiled once, and without a warning."""

    @functools.cache
    def firmware(name):
        return from_elf(compile_elf(find_board(name), flags=["-Werror"]))

    return lambda name, storage, **options: emulate(
        emulated(name), storage, firmware=firmware(name), **options
    )


@pytest.fixture
def fake(application, demo):
    """A device on a FakeBoard that holds the demo map."""
    with Device(FakeBoard(application, 2**18)) as device:
        device.flash(demo)
        yield device


@pytest.fixture
def plug_in(application, monkeypatch):
    """Puts a board with this map on the port named "fake"."""

    def plug(image, **options):
        board = FakeBoard(application, 1 << 19, **options)
        if image:
            Device(board).flash(image)
        monkeypatch.setattr("scopenav.devices.link.device.open_port", {"fake": board}.__getitem__)
        return board

    return plug
