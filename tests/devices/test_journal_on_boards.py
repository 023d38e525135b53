"""The journal's place in a board's storage, and reading it over the serial port."""

import ctypes
import json
import struct
import zlib

import pytest
from comparing import assert_routes_as_desktop
from fake_board import BLOCK_BYTES, FakeBoard, compile_application

from scopenav import DeviceError
from scopenav.devices.link import Device
from scopenav.devices.link.journal import read_journal
from scopenav.devices.link.protocol import READ, Command, Status
from scopenav.devices.link.session import Session
from scopenav.journal.flash import Flash
from scopenav.journal.rides import read_rides
from support.built import run
from support.journals import NOON, record_ride, wander

FLASH_BYTES, JOURNAL_BYTES = 1 << 18, 8 * BLOCK_BYTES
JOURNAL_AT = FLASH_BYTES - JOURNAL_BYTES


@pytest.fixture(scope="module")
def with_journal(tmp_path_factory):
    return compile_application(tmp_path_factory.mktemp("journal"), journal_bytes=JOURNAL_BYTES)


def overwrite(board, offset, content):
    ctypes.memmove(ctypes.addressof(board.flash) + offset, bytes(content), len(content))


@pytest.fixture
def ridden(with_journal):
    """A board whose journal has wrapped round."""
    flash = Flash(b"\xff" * JOURNAL_BYTES, BLOCK_BYTES)
    journal = flash.open_journal()
    for number in range(12):
        record_ride(journal, wander(400, seed=number, time_s=NOON + 1000 * number))
    board = FakeBoard(with_journal, FLASH_BYTES)
    overwrite(board, JOURNAL_AT, flash.content)
    board.power_on()
    return board, flash


def test_rides_come_over_a_noisy_line(ridden, monkeypatch, tmp_path, capsys):
    board, flash = ridden
    (tmp_path / "journal").write_bytes(flash.content)
    monkeypatch.setattr("scopenav.cli.rides.open_port", {"fake": board}.__getitem__)
    board.noise = 1e-3
    from_board = run(capsys, "rides", "--port", "fake", "--json", "--gpx", tmp_path / "board")
    from_file = run(capsys, "rides", tmp_path / "journal", "--json", "--gpx", tmp_path / "file")
    assert from_board == from_file and board.harmed
    assert json.loads(from_board[1].splitlines()[-1])["duration_s"] == 399
    assert (tmp_path / "board").read_bytes() == (tmp_path / "file").read_bytes()


def test_a_copy_has_no_gap_though_the_navigator_writes_meanwhile(ridden):
    board, flash = ridden
    journal, write = flash.open_journal(), board.write
    seconds = wander(10_000, time_s=NOON + 20_000)

    def ride_on_and_write(sent):
        record_ride(journal, [next(seconds) for _ in range(10)], end=False)
        overwrite(board, JOURNAL_AT, flash.content)
        write(sent)

    board.write = ride_on_and_write
    times = [p.time_s for p in read_rides(read_journal(Session(board, 5)))[-1].points]
    assert times == list(range(NOON + 20_000, times[-1] + 1)) and len(times) > 50


def test_uploads_leave_it_alone(ridden, small_maps):
    board, flash = ridden
    with Device(board) as device:
        assert device.identity.capacity == JOURNAL_AT - 2 * BLOCK_BYTES
        for image in small_maps:
            device.flash(image)
            assert_routes_as_desktop(device, image)
    assert board.flash.raw[JOURNAL_AT:] == flash.content and not board.state.violations


@pytest.mark.parametrize("is_high", [True, False], ids=["at the high end", "filling the flash"])
def test_a_map_that_earlier_firmware_left_in_its_place_serves(
    with_journal, small_maps, demo, is_high
):
    image = demo.read_bytes()
    blocks = -(-len(image) // BLOCK_BYTES) * BLOCK_BYTES
    size = 2 * blocks if is_high else 2 * BLOCK_BYTES + blocks
    board = FakeBoard(with_journal, size)
    record = struct.pack("<4s4I", b"SNR1", 2, size - blocks, len(image), zlib.crc32(image))
    overwrite(board, 0, record + struct.pack("<I", zlib.crc32(record)))
    overwrite(board, size - blocks, image)
    board.power_on()
    before = board.flash.raw
    with Device(board) as device:
        assert device.identity.room <= device.identity.capacity
        assert_routes_as_desktop(device, demo)
        with pytest.raises(DeviceError, match="a map from earlier firmware lies in its place"):
            read_journal(Session(board, 5))
        assert board.flash.raw == before
        device.flash(small_maps[0], erase=not is_high)
        assert read_rides(read_journal(Session(board, 5))) == []


def test_flashing_the_same_map_again_frees_its_place(with_journal, application, small_maps):
    earlier = FakeBoard(application, FLASH_BYTES)
    with Device(earlier) as device:
        device.flash(small_maps[0])
        device.flash(small_maps[1])
    board = FakeBoard(with_journal, FLASH_BYTES)
    board.restore(earlier.save())
    with Device(board) as device:
        assert not device.flash(small_maps[1]).was_active
        assert read_rides(read_journal(Session(board, 5))) == []
        assert device.flash(small_maps[1]).was_active


def test_a_read_stays_within_it(ridden):
    session = Session(ridden[0], 5)
    for offset, size in (JOURNAL_BYTES - 3, 4), (2**32 - 1, 2), (0, 261):
        assert session.call(Command.RECALL, READ.pack(offset, size)).status == Status.BAD_CALL


def test_a_board_without_one_says_so(application):
    with pytest.raises(DeviceError, match="keeps no journal, or its firmware is too old"):
        read_journal(Session(FakeBoard(application, FLASH_BYTES), 5))
