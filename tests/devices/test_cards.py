"""Maps as files on a card: on the emulated lm3s6965, and in the application alone."""

import re

import pytest
from comparing import PATIENCE_S, answer, assert_routes_as_desktop, sample_pairs
from fake_board import FakeBoard, compile_application

from scopenav import DeviceError, InputError, RouteError
from scopenav.devices.boards.board import find_board
from scopenav.devices.boards.storage import first_content
from scopenav.devices.link import Device, protocol
from scopenav.devices.link.protocol import Command, Status
from support.built import run, run_json
from support.cards import MIB, format_card


@pytest.fixture
def new_card(tmp_path):
    return lambda *arguments, **options: format_card(tmp_path / "card.img", *arguments, **options)


def connect(emulator):
    return Device(emulator.url, timeout=PATIENCE_S)


def in_use(device):
    return [file.name for file in device.maps() if file.is_in_use]


@pytest.mark.parametrize(
    ("kind", "options"),
    [
        ("fat16", {"mib": 16}),
        ("fat32", {"table": "mbr", "mib": 63}),
        ("exfat", {"table": "gpt", "cluster": 4096}),  # not a power of two, so it runs on a copy
        ("fat32", {"table": "mbr", "start": 5000 * MIB}),
    ],
)
def test_a_board_routes_from_a_card_that_a_computer_made(
    start_board, new_card, demo, small_maps, kind, options
):
    card = new_card(kind, **options)
    card.leave_what_macos_does("Harbour town, by car.snav")
    card.copy("Harbour town, by car.snav", demo.read_bytes(), pieces=50)
    card.copy("maps/Zürich.snav", small_maps[0].read_bytes())
    before = card.read(0, card.size), card.path.stat().st_mtime_ns
    with start_board("lm3s6965", card.path) as emulator, connect(emulator) as device:
        assert_routes_as_desktop(device, demo, 6, least_found=5)
        device.choose_map("zürich")
        assert_routes_as_desktop(device, small_maps[0])
        with pytest.raises(DeviceError, match="never writes"):
            device.flash(small_maps[1], erase=True)
        assert in_use(device) == ["maps/Zürich.snav"]
        look = {"command-line": f"x /16xw {find_board('lm3s6965').ram_address:#x}"}
        stack_end = re.findall(r" 0x(\w+)", emulator._command("human-monitor-command", **look))
        assert stack_end == ["00000000"] * 16
    assert (card.read(0, card.size), card.path.stat().st_mtime_ns) == before


def test_a_board_names_a_looping_or_pulled_card_and_recovers(
    start_board, new_card, small_maps, capsys
):
    card, image = new_card("fat16", mib=16), small_maps[0]
    for name in ("a.snav", "b.snav"):
        card.copy(name, image.read_bytes())
    card.link(card.clusters("a.snav")[-2], card.clusters("a.snav")[1])
    start, target = sample_pairs(image, 2)[1]
    with start_board("lm3s6965", card.path) as emulator:
        port = "--port", emulator.url
        status, (failure,) = run_json(capsys, "route", *port, "--from", "48,11", "--to", "48,11")
        assert (status, failure["status"]) == (2, "corrupt_image")
        assert "file system is damaged" in failure["message"]
        status, files = run_json(capsys, "maps", *port, "--choose", "b")
        assert (status, [file["in_use"] for file in files]) == (0, [False, True])
        with connect(emulator) as device:
            assert_routes_as_desktop(device, image)
            emulator._command("eject", device="sd0", force=True)
            assert answer(device, start, target)["status"] == "io_error"
            with pytest.raises(DeviceError, match="is its card or flash chip in place"):
                device.route(start, target)
            medium = {"device": "sd0", "filename": str(card.path), "format": "raw"}
            emulator._command("blockdev-change-medium", **medium)
            assert_routes_as_desktop(device, image)


def test_a_map_is_not_preloaded_over_a_file_system(start_board, new_card, small_maps):
    card = new_card("fat16", "mbr")
    with pytest.raises(InputError, match="file system, which the map would destroy"):
        start_board("lm3s6965", card.path, image=small_maps[0].read_bytes())


@pytest.fixture
def board_with(application, monkeypatch):
    """Puts a board with this card on the port named "fake"."""

    def insert(card):
        board = FakeBoard(application, card.path.stat().st_size)
        board.flash.raw = card.path.read_bytes()
        board.power_on()
        monkeypatch.setattr("scopenav.devices.link.device.open_port", {"fake": board}.__getitem__)
        return board

    return insert


@pytest.fixture
def card(new_card, small_maps):
    card = new_card("fat12", "mbr")
    for name, image in zip(("b/Car.snav", "Bike.snav", "a/car.snav"), small_maps, strict=True):
        card.copy(name, image.read_bytes())
    return card


def test_the_first_map_by_name_serves_until_another_is_chosen(board_with, card, small_maps):
    board = board_with(card)
    device = Device(board)
    assert device.maps() == [
        ("a/car.snav", small_maps[2].stat().st_size, True),
        ("b/Car.snav", small_maps[0].stat().st_size, False),
        ("Bike.snav", small_maps[1].stat().st_size, False),
    ]
    assert_routes_as_desktop(device, small_maps[2])
    for name, image in (("BIKE", 1), ("b\\car.snav", 0), ("Bike.snav", 1)):
        device.choose_map(name)
        assert_routes_as_desktop(Device(board), small_maps[image])
    for name, message in (("car", "could be a/car.snav or b/Car.snav"), ("x", "no map 'x', only")):
        with pytest.raises(InputError, match=message):
            device.choose_map(name)
    with pytest.raises(DeviceError, match="cannot use its own map"):
        device.choose_map(None)
    assert device._session.call(Command.CHOOSE, b"\6x.snav").status == Status.NO_MAP
    assert device._session.call(Command.CHOOSE, b"\7x.snav").status == Status.BAD_CALL
    assert in_use(device) == ["Bike.snav"]
    board.power_on()
    assert in_use(device) == ["a/car.snav"]
    assert board.state.changes == 0


def test_listing_and_identifying_leave_a_query_alone(board_with, card, small_maps):
    device = Device(board_with(card))
    start, target = sample_pairs(small_maps[2], 2)[1]
    request = protocol.ROUTE.pack(start, target, 0, 0, 0, 0, 3, 0, 0, 0)
    assert device._session.call(Command.ROUTE, request).status == Status.OK
    device.maps()
    assert device._session.call(Command.POINTS, b"\1\0").status == Status.OK
    device.choose_map("bike")
    assert device._session.call(Command.POINTS, b"\1\0").status == Status.BAD_CALL


def test_a_long_list_takes_several_replies(board_with, new_card):
    card, names = new_card("exfat"), [f"{n:02} {'ü' * (n * 2)}.snav" for n in range(28)]
    for name in names:
        card.copy(name, b"")
    assert [file.name for file in Device(board_with(card)).maps()] == names


@pytest.mark.parametrize(
    ("keep", "message"),
    [(0, "not a scopenav image"), (20, "not a scopenav image"), (-1, "cut off or damaged")],
)
def test_a_file_that_is_no_whole_map_is_named(board_with, card, small_maps, keep, message):
    card.copy("0.snav", small_maps[0].read_bytes()[:keep])
    device = Device(board_with(card))
    with pytest.raises(RouteError, match="damaged"):
        device.route(0, 1)
    device.choose_map("bike")
    with pytest.raises(DeviceError, match=f"cannot use 0.snav: it is {message}"):
        device.choose_map("0")
    assert_routes_as_desktop(device, small_maps[1])


@pytest.mark.parametrize("state", ["with maps", "empty", "damaged", "once raw"])
def test_no_request_writes_to_a_formatted_card(board_with, new_card, small_maps, state):
    card, image = new_card("fat16", "mbr"), small_maps[0].read_bytes()
    if state == "with maps":
        card.copy("a.snav", image)
    if state == "damaged":
        card.write(0, bytes(512))
    board = board_with(card)
    if state == "once raw":  # the second record lies before the partition, where it is left
        content = first_content(find_board("microbit"), image)
        board.flash[1024 : len(content)] = content[:1024] + content[2048:]
    device = Device(board)
    with pytest.raises(DeviceError, match="never writes to, even with --erase; copy the map"):
        device.flash(small_maps[1], erase=True)
    begin = protocol.BEGIN.pack(len(image), 0, True, image[:32])
    assert device._session.call(Command.BEGIN, begin).status == Status.WOULD_ERASE_FILES
    for command in (Command.LOAD, Command.WRITE, Command.ACTIVATE):
        assert device._session.call(command, bytes(8)).status == Status.BAD_CALL
    assert board.state.changes == 0
    if state in ("empty", "once raw"):
        with pytest.raises(DeviceError, match=r"has no map; copy a \.snav file onto its card"):
            device.route(0, 1)


def test_a_card_that_fails_one_read_is_not_taken_for_a_raw_one(board_with, card, small_maps):
    board, image = board_with(card), small_maps[0].read_bytes()
    device, begin = Device(board), protocol.BEGIN.pack(len(image), 0, True, image[:32])
    for read in range(1, 20):
        board.state.failing_read = board.state.reads + read
        assert device._session.call(Command.BEGIN, begin).status < 0
        board.state.failing_read = 0
        assert_routes_as_desktop(device, small_maps[2], 1)
    assert board.state.changes == 0


def test_a_journey_outlasts_a_card_that_loses_contact(board_with, new_card, demo):
    card = new_card("fat12")
    card.copy("demo.snav", demo.read_bytes())
    board = board_with(card)
    device = Device(board, ram="12K")
    (start, target), _, (astray, _) = sample_pairs(demo, 3)
    device.follow(target).update(start)
    fix = protocol.FIX.pack(*(round(degrees * 1e6) for degrees in astray), protocol.NO_HEADING)

    def last_of_many_fixes():
        return [device._session.call(Command.FIX, fix) for _ in range(20)][-1]

    flash_bytes, board.state.flash_bytes = board.state.flash_bytes, 0
    assert last_of_many_fixes().status == Status.IO_ERROR
    board.state.flash_bytes = flash_bytes
    left_dm = protocol.PROGRESS.unpack_from(last_of_many_fixes().payload)[4]
    assert left_dm / 10 == pytest.approx(device.route(astray, target).distance_m, rel=0.02)


def test_the_command_lists_maps_and_explains_their_lack(board_with, card, new_card, capsys):
    board_with(card)
    status, output, _ = run(capsys, "maps", "--port", "fake", "--choose", "bike")
    assert status == 0
    assert re.fullmatch(r"  .+ a/car.snav\n  .+ b/Car.snav\n\* .+ KiB  Bike.snav\n", output)
    board = board_with(new_card("fat12"))
    for sector, status, message in (
        (board.flash[:512], 1, "the card has no .snav files"),
        (bytes(512), 1, "the card has no file system"),
        (bytes(510) + b"\x55\xaa", 2, "format it as FAT32 or exFAT"),
    ):
        board.flash[:512] = sector
        outcome = run(capsys, "maps", "--port", "fake")
        assert outcome[:2] == (status, "")
        assert message in outcome[2]


def test_a_board_with_both_flash_and_a_card(tmp_path, card, small_maps, demo):
    board = FakeBoard(compile_application(tmp_path, card_is_extra=1), 1 << 19)
    Device(board).flash(small_maps[0])
    board.insert_extra_card(card.path.read_bytes())
    board.power_on()
    device = Device(board)
    assert_routes_as_desktop(device, small_maps[2])
    device.choose_map(None)
    assert_routes_as_desktop(device, small_maps[0])
    device.choose_map("bike")
    device.flash(demo)
    assert in_use(device) == []
    assert_routes_as_desktop(device, demo)
    device.choose_map("bike")
    board.insert_extra_card(b"")
    assert answer(device, *sample_pairs(small_maps[1], 1)[0])["status"] == "io_error"
    assert_routes_as_desktop(device, demo)
