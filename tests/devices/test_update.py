"""The firmware's update code over a strict fake flash, driven by the real host."""

import itertools
import struct
import zlib

import pytest
import xxhash
from comparing import assert_routes_as_desktop
from fake_board import BLOCK_BYTES, FakeBoard, Tear

import scopenav
from scopenav import DeviceError, RouteError
from scopenav.builder.pipeline import Options, make_image
from scopenav.builder.synthetic import road_network
from scopenav.devices.link import Device, protocol, session
from scopenav.devices.link.protocol import Command, Identity, Status
from support.built import run
from support.drawn import Drawing

ROOMY = 128 * BLOCK_BYTES


def blocks(image):
    return -(-image.stat().st_size // BLOCK_BYTES)


def board_with(application, images, map_blocks=ROOMY // BLOCK_BYTES):
    board = FakeBoard(application, (2 + map_blocks) * BLOCK_BYTES)
    for image in images:
        Device(board).flash(image)
    return board


def active_map(board, images):
    """Returns the image that the board says it has, once it has shown that it routes on it."""
    device = Device(board)
    if not device.identity.map_bytes:
        with pytest.raises(DeviceError, match="has no map"):
            device.route(0, 1)
        return None
    (image,) = (path for path in images if zlib.crc32(path.read_bytes()) == device.identity.map_crc)
    assert_routes_as_desktop(device, image)
    return image


def cut_everywhere(board, images, new, tear, **options):
    """Cuts an upload at each write and erase in turn. Returns the maps that the board woke with."""
    before, survivors = board.save(), []
    for change in itertools.count(1):
        board.restore(before)
        board.cut_power_at(change, tear)
        try:
            Device(board).flash(new, **options)
            break
        except DeviceError:
            assert board.state.is_dead
        board.power_on()
        survivors.append(active_map(board, images))
        Device(board).flash(new, **options)
        assert active_map(board, images) == new
    assert len(survivors) == board.state.changes > 3 * blocks(new)
    assert board.state.violations == 0
    return [image for image, _ in itertools.groupby(survivors)]


@pytest.mark.parametrize("tear", Tear)
@pytest.mark.parametrize("earlier_maps", [0, 1, 2])
def test_a_cut_at_any_write_or_erase_leaves_the_old_map_or_the_new(
    application, small_maps, earlier_maps, tear
):
    earlier, new = small_maps[:earlier_maps], small_maps[earlier_maps]
    old = earlier[-1] if earlier else None
    # With not a block to spare, the new map overwrites the one before the old.
    board = board_with(application, earlier, blocks(new) + (blocks(old) if old else 0))
    survivors = cut_everywhere(board, small_maps, new, tear)
    assert survivors == ([old, new] if tear == Tear.ALL_DONE else [old])


@pytest.mark.parametrize("tear", Tear)
def test_a_cut_after_erasing_leaves_a_board_that_says_it_has_no_map(application, small_maps, tear):
    old, new = small_maps[:2]
    board = board_with(application, [old], blocks(old) + blocks(new) - 1)
    survivors = cut_everywhere(board, small_maps, new, tear, erase=True)
    assert survivors == ([old, None, new] if tear == Tear.ALL_DONE else [old, None])


def test_the_fake_flash_rejects_unerased_and_misaligned_writes(application):
    board, data = FakeBoard(application, ROOMY), bytes(512)
    assert application.board_storage_program(512, data) == 0
    assert application.board_storage_program(512, data) == -1
    assert application.board_storage_program(1028, data) == -1
    assert application.board_storage_erase(512) == -1
    assert board.state.violations == 3


def test_a_broken_upload_resumes(application, small_maps):
    old, new = small_maps[:2]
    board = board_with(application, [old])
    board.cut_power_at(3 * 2 + 2)  # each block is one erase and two writes
    with pytest.raises(DeviceError, match="connection was lost"):
        Device(board).flash(new)
    board.power_on()
    done = Device(board).flash(new)
    assert done == (new.stat().st_size - 2 * BLOCK_BYTES, 2 * BLOCK_BYTES, False)


def test_the_active_map_is_sent_again_only_if_it_has_decayed(application, small_maps):
    image = small_maps[0]
    board = board_with(application, [image])
    board.state.changes = 0
    assert Device(board).flash(image).was_active
    assert board.state.changes == 0
    board.flash[3 * BLOCK_BYTES] = board.flash.raw[3 * BLOCK_BYTES] ^ 1
    assert Device(board).flash(image).sent_bytes == image.stat().st_size
    assert active_map(board, small_maps) == image


def test_erase_keeps_the_old_map_where_both_fit(application, small_maps):
    board = board_with(application, small_maps[:1])
    board.cut_power_at(5)
    with pytest.raises(DeviceError):
        Device(board).flash(small_maps[1], erase=True)
    board.power_on()
    assert active_map(board, small_maps) == small_maps[0]


def assert_refused(board, image, error, message, **options):
    before = board.save()
    with pytest.raises(error, match=message):
        Device(board).flash(image, **options)
    assert board.save() == before


def test_what_does_not_fit_is_refused_before_anything_is_erased(application, small_maps, tmp_path):
    (old, middling, _), large = small_maps, tmp_path / "large.snav"
    large.write_bytes(make_image(road_network(2000), Options()))
    board = board_with(application, [old], blocks(middling))
    assert_refused(board, middling, DeviceError, "fit beside the one in use; --erase")
    assert_refused(board, large, DeviceError, "holds at most", erase=True)


def test_a_map_that_could_not_be_used_is_refused_before_anything_is_erased(
    application, small_maps, tmp_path
):
    board, image = FakeBoard(application, ROOMY, ram_bytes=8192), tmp_path / "map.snav"
    image.write_bytes(make_image(road_network(300), Options(page_size=4096)))
    assert_refused(board, image, DeviceError, "smaller --page-size", erase=True)
    content = bytearray(small_maps[0].read_bytes())
    content[-9] ^= 1
    image.write_bytes(content)
    assert_refused(board, image, RouteError, "damaged page", erase=True)


def begin(content, size=None, crc=None):
    crc = zlib.crc32(content) if crc is None else crc
    return Command.BEGIN, protocol.BEGIN.pack(size or len(content), crc, 1, content[:32])


def test_the_device_itself_refuses_other_formats_before_anything_is_erased(application, small_maps):
    board = board_with(application, small_maps[:1], blocks(small_maps[1]))
    session, before, content = Device(board)._session, board.save(), small_maps[1].read_bytes()
    newer = content[:4] + struct.pack("<I", 2) + content[8:28]
    newer += struct.pack("<I", xxhash.xxh32_intdigest(newer))
    assert session.call(*begin(newer, len(content))).status == Status.NEWER_FORMAT
    assert session.call(*begin(b"<html>" + content[6:])).status == Status.NOT_AN_IMAGE
    assert session.call(*begin(content, len(content) - 1)).status == Status.CORRUPT_IMAGE
    assert board.save() == before


def test_a_card_with_a_foreign_file_system_needs_erase(application, small_maps):
    board = FakeBoard(application, ROOMY)
    board.flash[510:512] = b"\x55\xaa"
    assert_refused(board, small_maps[0], DeviceError, "file system; --erase destroys it")
    Device(board).flash(small_maps[0], erase=True)
    Device(board).flash(small_maps[1])
    assert active_map(board, small_maps) == small_maps[1]


def test_flash_warns_of_a_board_with_less_ram_than_the_proved_bound(plug_in, tmp_path, capsys):
    town = Drawing("a-b-c\nd-e-f", dict.fromkeys(("abc", "def", "ad", "be", "cf"), ""))
    image = tmp_path / "town.snav"
    scopenav.build(town.write(tmp_path / "town.osm"), image, ram="32K", jobs=1)
    bound = scopenav.open(image).info()["ram_bound"]
    board = plug_in(None, ram_bytes=bound)
    assert Device(board).flash(image).warning is None
    board.ram_bytes -= 1
    board.power_on()
    status, output, errors = run(capsys, "flash", image, "--port", "fake")
    assert (status, "already active" in output) == (0, True)
    assert f"route in {bound:,} bytes of RAM, but fake has {bound - 1:,}" in errors


def test_flash_warns_of_firmware_that_knows_no_new_bound(plug_in, tmp_path, monkeypatch):
    source = Drawing("a-b-c", {"abc": ""}).write(tmp_path / "town.osm")
    scopenav.build(source, tmp_path / "fitted.snav", ram="32K", jobs=1)
    scopenav.build(source, tmp_path / "plain.snav", jobs=1)
    # Version 0.2 ends its reply after the card's flags.
    monkeypatch.setattr(session, "Identity", lambda *fields: Identity(*fields[:-1]))
    board = plug_in(None)
    assert "update the firmware" in Device(board).flash(tmp_path / "fitted.snav").warning
    assert Device(board).flash(tmp_path / "plain.snav").warning is None


def test_missing_storage_is_named(application, small_maps):
    board = FakeBoard(application, 0)
    assert_refused(board, small_maps[0], DeviceError, "finds no storage")
    with pytest.raises(DeviceError, match="finds no storage"):
        Device(board).route(0, 1)


def write_block(session, offset, block):
    for at in range(0, len(block), 256):
        assert session.call(Command.LOAD, struct.pack("<I", at) + block[at : at + 256]).status == 0
    return session.call(Command.WRITE, protocol.WRITE.pack(offset, zlib.crc32(block))).status


def test_only_a_whole_and_verified_upload_can_be_activated(application, small_maps):
    board = board_with(application, small_maps[:1])
    session, good = Device(board)._session, small_maps[1].read_bytes()
    damaged = good[:-9] + bytes([good[-9] ^ 1]) + good[-8:]
    cases = (good, 0, Status.MISMATCH), (damaged, None, Status.CORRUPT_IMAGE), (good, None, 0)
    for content, crc, verdict in cases:
        assert session.call(*begin(content, crc=crc)).status == Status.OK
        for offset in range(0, len(content), BLOCK_BYTES):
            assert write_block(session, offset, content[offset : offset + BLOCK_BYTES]) == 0
        assert session.call(Command.ACTIVATE).status == Status.BAD_CALL
        assert session.call(Command.VERIFY, protocol.VERIFY_UPLOAD).status == verdict
        if verdict == Status.OK:
            assert write_block(session, 0, bytes(BLOCK_BYTES)) == Status.OK
        assert session.call(Command.ACTIVATE).status == Status.BAD_CALL
    for outside in (1, blocks(small_maps[1]) * BLOCK_BYTES, 2**32 - BLOCK_BYTES):
        assert write_block(session, outside, bytes(BLOCK_BYTES)) == Status.BAD_CALL
    assert session.call(Command.WRITE, protocol.WRITE.pack(0, 1)).status == Status.MISMATCH
    assert active_map(board, small_maps) == small_maps[0]


@pytest.mark.parametrize("worn_block", ["map", "record"])
def test_flash_that_does_not_keep_a_byte_leaves_the_old_map(application, small_maps, worn_block):
    board = board_with(application, small_maps[:1])
    map_offset = len(board.flash) - blocks(small_maps[1]) * BLOCK_BYTES
    board.state.stuck_offset = map_offset if worn_block == "map" else BLOCK_BYTES
    with pytest.raises(DeviceError, match="the storage failed"):
        Device(board).flash(small_maps[1])
    assert active_map(board, small_maps) == small_maps[0]


def test_a_failed_read_at_any_point_leaves_a_working_map(application, small_maps):
    board = board_with(application, small_maps[:2])
    before = board.save()
    for read in itertools.count(1):
        board.restore(before)
        board.state.reads, board.state.failing_read = 0, read
        try:
            Device(board).flash(small_maps[2])
        except DeviceError:
            expected = small_maps[1:]
        else:
            expected = small_maps[2:]
        was_reached, board.state.failing_read = board.state.reads >= read, 0
        assert active_map(board, small_maps) in expected
        if not was_reached:
            break
    assert read > 2 * blocks(small_maps[2])
    assert board.state.violations == 0
