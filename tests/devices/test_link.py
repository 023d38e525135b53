"""The host's link against the firmware application, over good, noisy and dead lines."""

import os
import random
import socket
import struct

import pytest
import serial
from comparing import answer, assert_routes_as_desktop, sample_pairs
from fake_board import RAM_BYTES, FakeBoard

import scopenav
from scopenav import DeviceError, InputError
from scopenav.builder.demo_map import START, TARGET
from scopenav.devices.boards.board import find_board
from scopenav.devices.boards.storage import first_content
from scopenav.devices.link import Device, protocol
from scopenav.devices.link.frames import Decoder, Frame, encode
from scopenav.devices.link.protocol import REPLY, Command, Status
from support.terrain import hilly_demo

CANCELLED = -10


@pytest.fixture
def board(application, demo):
    board = FakeBoard(application, 1 << 19)
    content = first_content(find_board("microbit"), demo.read_bytes())
    board.flash[: len(content)] = content
    board.written.raw = b"\1" * len(board.written)
    board.power_on()
    return board


def route_request(image, ram=0):
    start, target = sample_pairs(image, 2)[1]
    return protocol.ROUTE.pack(start, target, 0, 0, 0, 0, 3, 0, 0, ram)


@pytest.mark.parametrize("ram", [None, "20K", 12345, 6000, 100, 0])
def test_a_device_answers_as_a_map_does_in_any_ram(board, demo, ram):
    device = Device(board, ram=ram)
    assert_routes_as_desktop(device, demo, 20, least_found=18 if device.ram > 20000 else 0)


def test_every_option_and_failure_of_a_route_crosses_the_link(board, demo):
    device, desktop = Device(board), scopenav.open(demo, ram=RAM_BYTES)
    (start, target), (via, other), _ = sample_pairs(demo, 3)
    cases = [
        ((start, target), {"via": [via, other]}, "ok"),
        ((start, target), {"heading": 200, "instructions": False}, "ok"),
        ((start, (-33.9, -151.2)), {}, "no_road_nearby"),
        (((start[0] + 1, start[1]), target), {"snap_radius_m": 1}, "no_road_nearby"),
        ((2**40 + via, other), {}, "no_such_vertex"),
    ]
    for ends, options, status in cases:
        expected = answer(desktop, *ends, **options)
        assert expected["status"] == status
        assert answer(device, *ends, **options) == expected


def test_heights_and_the_climb_that_is_left_cross_the_link(board, tmp_path):
    image = hilly_demo(tmp_path)
    with Device(board) as device:
        device.flash(image)
        routers = device, scopenav.open(image, ram=RAM_BYTES)
        found, expected = (router.route(START, TARGET) for router in routers)
        assert (found.to_json(), found.heights) == (expected.to_json(), expected.heights)
        followers = [router.follow(TARGET) for router in routers]
        for fix in expected.points[:20]:
            now, then = (follower.update(fix) for follower in followers)
            assert now == then
        assert 0 < now.ascent_left_m < expected.ascent_m


def test_timing_adds_up_the_legs_of_the_last_route(board, demo):
    (start, via), (_, target) = sample_pairs(demo, 2)
    device, searches = Device(board), []
    for ends, between in ((start, via), []), ((via, target), []), ((start, target), [via]):
        device.route(*ends, via=between)
        searches.append(device.timing().search_s)
    assert searches[2] == pytest.approx(searches[0] + searches[1])
    assert min(*searches, device.timing().unroll_s) > 0


def test_more_ram_than_the_board_has_is_refused(board, demo):
    with pytest.raises(InputError, match="has 32,768 bytes of RAM for the engine, not 49,152"):
        Device(board, ram="48K")
    reply = Device(board)._session.call(Command.ROUTE, route_request(demo, RAM_BYTES + 1))
    assert reply.status == Status.BAD_CALL


@pytest.mark.parametrize("noise", [0.001, 0.01])
def test_uploads_and_routes_survive_lost_repeated_and_flipped_bytes(
    board, small_maps, noise, monkeypatch
):
    monkeypatch.setattr("scopenav.devices.link.channel._SHORTEST_WAIT_S", 0.001)
    board.noise, board.steps_per_read = noise, 3
    device = Device(board)
    for image in small_maps:
        assert device.flash(image).sent_bytes > 0
        assert_routes_as_desktop(device, image, 4)
    assert board.harmed > 10000 * noise
    assert board.state.violations == 0


def exchange(board, request):
    board.write(request)
    return Decoder().feed(board.read(10**6))


def test_a_repeated_request_takes_effect_once(board, demo):
    exchange(board, encode(Frame(Command.ROUTE, 1, 1, route_request(demo))))
    first, again = exchange(board, encode(Frame(Command.POINTS, 1, 2, b"\0\0")) * 2)
    (second,) = exchange(board, encode(Frame(Command.POINTS, 1, 3, b"\0\0")))
    assert first == again
    assert first.payload != second.payload


def test_a_search_says_that_it_is_busy_and_can_be_cancelled(board, demo):
    board.steps_per_read = 1
    route = encode(Frame(Command.ROUTE, 1, 1, route_request(demo)))
    assert exchange(board, route) == []
    assert exchange(board, route) == [Frame(Command.ROUTE | REPLY, Status.BUSY, 1, b"")]
    board.steps_per_read = 10**6
    assert exchange(board, encode(Frame(Command.CANCEL, 1, 2, b""))) == [
        Frame(Command.CANCEL | REPLY, Status.OK, 2, b"")
    ]
    assert exchange(board, encode(Frame(Command.POINTS, 1, 3, b"\0\0")))[0].code == CANCELLED
    assert_routes_as_desktop(Device(board), demo)


def test_ctrl_c_cancels_the_search_on_the_device(board, demo, monkeypatch):
    def interrupt(_):
        raise KeyboardInterrupt

    device = Device(board)
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(board, "read", interrupt)
        device.route(*sample_pairs(demo, 1)[0])
    assert device._session.call(Command.POINTS, b"\0\0").status == CANCELLED


@pytest.mark.parametrize(
    ("command", "version", "status"),
    [
        (Command.IDENTIFY, 9, Status.OK),
        (Command.CANCEL, 2, Status.WRONG_VERSION),
        (0x7F, 1, Status.UNKNOWN_COMMAND),
        (Command.ROUTE, 1, Status.BAD_CALL),
    ],
)
def test_requests_from_another_version(board, command, version, status):
    assert exchange(board, encode(Frame(command, version, 1, b"")))[0].code == status


def test_lines_and_echoes_get_no_reply_and_damage_gets_one(board):
    assert exchange(board, b"$GPGGA,,,,*00\r\n" + encode(Frame(REPLY | 1, 0, 1, b""))) == []
    assert exchange(board, b"\xc0damaged\xc1") == [Frame(REPLY, 0, 0, b"")]


def test_no_run_of_senseless_requests_harms_the_active_map(board, demo, small_maps):
    generator, session = random.Random(1), Device(board)._session
    content = small_maps[0].read_bytes()
    session.call(Command.BEGIN, protocol.BEGIN.pack(len(content), 0, 0, content[:32]))
    for _ in range(5000):
        words = generator.choices([0, 0, 1, 3, 1024, 2**31, 2**32 - 1], k=generator.randrange(16))
        command = generator.choice(list(Command)[2:])
        assert session.call(command, struct.pack(f"<{len(words)}I", *words)).status != Status.BUSY
    assert board.state.violations == 0
    assert_routes_as_desktop(Device(board), demo)


def test_a_newer_protocol_is_named(board, monkeypatch):
    monkeypatch.setattr(protocol, "VERSION", 0)
    with pytest.raises(DeviceError, match=r"speaks protocol 1, .* update scopenav"):
        Device(board)


def test_a_silent_device_times_out():
    with socket.create_server(("127.0.0.1", 0)) as server:
        url = f"socket://127.0.0.1:{server.getsockname()[1]}"
        with pytest.raises(DeviceError, match=r"no answer within 0\.3 s; is the board powered"):
            Device(url, timeout=0.3)


@pytest.mark.parametrize("timeout", [None, 0, 3600])
def test_a_port_that_the_caller_opened_times_out_too(timeout):
    silent_end, terminal = os.openpty()
    port = serial.Serial(os.ttyname(terminal), timeout=timeout)
    with pytest.raises(DeviceError, match=r"no answer within 0\.2 s"):
        Device(port, timeout=0.2)
    assert port.write_timeout and not port.is_open
    os.close(silent_end)
    os.close(terminal)


def test_a_device_that_only_echoes_or_chatters_times_out(board, monkeypatch):
    monkeypatch.setattr(board, "read", lambda size: b"login: \xc1"[:size])
    for port in ("loop://", board):
        with pytest.raises(DeviceError, match=r"no scopenav firmware answered .* right port"):
            Device(port, timeout=0.3)


def test_a_device_that_hangs_times_out(board, demo, monkeypatch):
    device = Device(board)
    device._session.timeout = 0.2
    monkeypatch.setattr(board, "read", lambda _: b"")
    with pytest.raises(DeviceError, match="the device stopped answering"):
        device.route(0, 1)


def test_a_port_that_cannot_be_opened_gets_its_cause(tmp_path):
    (tmp_path / "file").touch()
    causes = {
        str(tmp_path / "missing"): "No such file",
        str(tmp_path / "file"): "not a serial port",
        "nonsense://": "protocol 'nonsense' not known",
        "socket://127.0.0.1": "needs a host and a port",
    }
    for url, cause in causes.items():
        with pytest.raises(DeviceError, match=f"cannot open the port: .*{cause}"):
            Device(url)
