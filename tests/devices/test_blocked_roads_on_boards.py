"""A board routes round blocked roads as the desktop does."""

import struct

import pytest
from comparing import PATIENCE_S, sample_pairs

import scopenav
from scopenav.devices.link import Device
from scopenav.devices.link.protocol import Command, Status
from support.drives import drive


@pytest.fixture(scope="module")
def trip(demo):
    """The ends of a route, the route, and a position in the middle of it."""
    ends = sample_pairs(demo, 1)[0]
    route = scopenav.open(demo).route(*ends)
    a, b = route.points[len(route.points) // 2 :][:2]
    return ends, route, ((a[0] + b[0]) / 2, (a[1] + b[1]) / 2)


def blocked_on_the_way(follower, route):
    """Returns all that a traveller is told who finds the road blocked half way."""
    moments = list(drive(route.points[: len(route.points) // 2], 60))
    told = [follower.update(moment.position, moment.course) for moment in moments]
    told.append(follower.block_ahead())
    assert told[-1].rerouted
    return told, follower.blocked


def test_blocks_hold_for_one_route(fake, demo, trip):
    ends, plain, block = trip
    expected = scopenav.open(demo, ram=fake.ram).route(*ends, blocked=[block])
    assert expected.cost > plain.cost
    detour = fake.route(*ends, blocked=[block])
    assert (detour.cost, detour.instructions) == (expected.cost, expected.instructions)
    assert fake.route(*ends).cost == plain.cost


def test_a_follower_is_told_of_a_block(fake, demo, trip):
    (_, target), route, _ = trip
    desktop = scopenav.open(demo)
    expected = blocked_on_the_way(desktop.follow(target), route)
    assert blocked_on_the_way(fake.follow(target), route) == expected


def test_a_course_follower_is_told_of_a_block(fake, demo, trip):
    _, route, block = trip
    desktop = scopenav.open(demo)
    course = desktop.course(route.points)
    for blocked in [], [block]:
        expected = blocked_on_the_way(desktop.follow_course(course, blocked=blocked), route)
        assert blocked_on_the_way(fake.follow_course(course, blocked=blocked), route) == expected


@pytest.mark.parametrize(
    "payload",
    [
        bytes([Command.ROUTE, 5]) + bytes(84),
        bytes([Command.ROUTE, 1]) + bytes(51),
        bytes([Command.AROUND, 0]) + bytes(44),
        bytes([Command.ROUTE, 1])
        + struct.pack("<ii", 91_000_000, 0)
        + bytes(32)
        + b"\3"
        + bytes(11),
    ],
    ids=["five blocks", "too short", "another command", "off the earth"],
)
def test_a_faulty_request_is_refused(fake, payload):
    assert fake._session.call(Command.AROUND, payload).status == Status.BAD_CALL


def test_nothing_is_ahead_of_a_board_that_follows_nothing(fake):
    assert fake._session.call(Command.BLOCK_AHEAD, b"").status == Status.BAD_CALL


def test_the_smallest_board_finds_a_detour(start_board, demo, trip, tmp_path):
    ends, _, block = trip
    with (
        start_board("microbit", tmp_path / "storage", image=demo.read_bytes()) as emulator,
        Device(emulator.url, timeout=PATIENCE_S) as device,
    ):
        expected = scopenav.open(demo).route(*ends, blocked=[block])
        assert device.route(*ends, blocked=[block]).points == expected.points
        assert device.ram >= 14 * 1024
