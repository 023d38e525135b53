"""A board follows a course as the desktop does, and asks the host for the blocks that it needs."""

import random

import pytest
from comparing import PATIENCE_S, answer, sample_pairs

import scopenav
from scopenav.devices.link import Device
from scopenav.devices.link.protocol import Command, Status
from support.drives import drive, nmea, with_noise, wrong_turn
from support.round_trips import round_trip


@pytest.fixture(scope="module")
def tour(demo):
    """A course, and a noisy ride that leaves it on the way and comes back."""
    desktop, chance = scopenav.open(demo), random.Random(1)
    route = desktop.route(*sample_pairs(demo, 1)[0])
    before, astray = wrong_turn(desktop, route, chance)
    line = before + astray[1:] + astray[-2::-1] + route.points[len(before) :]
    moments = list(with_noise(drive(line, 25), chance, course=True, deviation=5))
    return desktop.course(route.points), moments


def ride(router, tour):
    course, moments = tour
    follower = router.follow_course(course)
    steps = [follower.update(moment.position, moment.course) for moment in moments]
    assert any(step.rerouted for step in steps) and steps[-1].state == "arrived"
    return steps


def test_an_emulated_board_follows_a_course_as_the_desktop(start_board, demo, tour, tmp_path):
    with (
        start_board("microbit", tmp_path / "storage", image=demo.read_bytes()) as emulator,
        Device(emulator.url, timeout=PATIENCE_S) as device,
    ):
        assert ride(device, tour) == ride(scopenav.open(demo, ram=device.ram), tour)


def test_on_a_noisy_line_most_fixes_need_no_block(fake, demo, tour):
    session, commands = fake._session, []
    session._port.noise, session.shortest_wait = 0.002, 0.001
    call = session.call
    session.call = lambda command, *rest: commands.append(command) or call(command, *rest)
    assert ride(fake, tour) == ride(scopenav.open(demo), tour)
    assert session._port.harmed > 10
    assert 3 < commands.count(Command.BLOCK) < commands.count(Command.FIX)


def test_it_takes_a_receivers_sentences(fake, demo, tour):
    course, moments = tour
    follower = fake.follow_course(course)
    follower.update(moments[0].position)
    for epoch in nmea(moments):
        fake._session._write(epoch.encode())
        reply = fake._session.call(Command.PROGRESS)
        progress = fake._progress(follower._ride._serve(reply, Command.PROGRESS, b""))
    assert progress.reroutes and progress.distance_left_dm == 0


def test_it_is_joined_again_after_a_route_or_a_new_map(fake, demo, tour):
    course, moments = tour
    follower = fake.follow_course(course)
    first = follower.update(moments[0].position)
    pair = sample_pairs(demo, 2)[1]
    assert answer(fake, *pair) == answer(scopenav.open(demo, ram=fake.ram), *pair)
    assert fake._session.call(Command.BLOCK, bytes(128)).status == Status.BAD_CALL
    assert follower.update(moments[0].position) == first
    fake.flash(demo)
    assert follower.update(moments[0].position) == first


def test_another_query_near_a_loops_end_does_not_start_it_again(fake, demo):
    desktop = scopenav.open(demo)
    line = round_trip(desktop, random.Random(1), "loop", 700)
    follower = fake.follow_course(desktop.course(line))
    moments = list(drive(line, 25))
    for number, moment in enumerate(moments):
        if number == len(moments) - 16:
            fake.route(line[0], line[5])
        progress = follower.update(moment.position)
    assert progress.state == "arrived"
