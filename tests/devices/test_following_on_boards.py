"""A board follows a track as the desktop does, from the host's fixes or from NMEA sentences."""

import random

import pytest
from comparing import PATIENCE_S, answer, sample_pairs

import scopenav
from scopenav._core import lib
from scopenav.devices.link import Device
from scopenav.devices.link.protocol import FIX, Command, Status
from scopenav.inputs.tracks import Skipped, parse_nmea
from scopenav.routing.request import make_request
from support.built import run_json
from support.drives import drive, nmea, with_noise, wrong_turn


@pytest.fixture(scope="module")
def journey(demo):
    """A target, and a noisy drive that goes astray on its way there."""
    desktop, chance = scopenav.open(demo), random.Random(1)
    route = desktop.route(*sample_pairs(demo, 1)[0])
    before, astray = wrong_turn(desktop, route, chance)
    target = route.points[-1]
    line = before + astray[1:] + desktop.route(astray[-1], target).points[1:]
    return target, list(with_noise(drive(line, 25), chance, course=True))


def follow(router, journey):
    target, moments = journey
    follower = router.follow(target)
    steps = [follower.update(moment.position, moment.course) for moment in moments]
    assert any(step.rerouted for step in steps) and steps[-1].state == "arrived"
    return steps


def assert_takes_sentences(device, image, journey):
    target, moments = journey
    desktop, session = scopenav.open(image, ram=device.ram), device._session
    request = make_request(target, target, lib.SNAV_FROM_FIX)
    assert desktop._begin(request) == device._begin(request) == Status.OK
    assert session.call(Command.PROGRESS).status == Status.NO_FIX
    epochs = [epoch.encode() for epoch in nmea(moments)]
    for epoch, fix in zip(epochs, parse_nmea(epochs, Skipped()), strict=True):
        session._write(b"$GPGGA,damaged*00\r\n" + epoch)
        position = round(fix.position[0] * 1e6), round(fix.position[1] * 1e6)
        expected = desktop._feed(position, fix.heading)
        assert device._progress(session.call(Command.PROGRESS)) == expected
    assert expected.reroutes and expected.state == lib.SNAV_ARRIVED


def test_an_emulated_board_follows_as_the_desktop(start_board, demo, journey, tmp_path):
    with (
        start_board("microbit", tmp_path / "storage", image=demo.read_bytes()) as emulator,
        Device(emulator.url, timeout=PATIENCE_S) as device,
    ):
        desktop = scopenav.open(demo, ram=device.ram)
        assert follow(device, journey) == follow(desktop, journey)
        assert_takes_sentences(device, demo, journey)


def test_the_command_follows_on_a_board(start_board, demo, journey, tmp_path, capsys):
    target, moments = journey
    (tmp_path / "log").write_text("".join(nmea(moments[:40])))
    options = "--to", "{},{}".format(*target), "--track", tmp_path / "log", "--ram", "32K"
    with start_board("lm3s6965", tmp_path / "storage", image=demo.read_bytes()) as emulator:
        status, rows = run_json(capsys, "follow", "--port", emulator.url, *options)
    assert (status, len(rows)) == (0, 40)
    assert rows == run_json(capsys, "follow", demo, *options)[1]


def test_each_fix_counts_once_on_a_noisy_line(fake, demo, journey):
    fake._session._port.noise = 0.002
    fake._session.shortest_wait = 0.001
    assert follow(fake, journey) == follow(scopenav.open(demo, ram=fake.ram), journey)
    assert fake._session._port.harmed > 10


def test_sentences_do_not_disturb_a_plain_route(fake, demo, journey):
    target, moments = journey
    fake.follow(target).update(moments[0].position)
    board, log = fake._session._port, "".join(nmea(moments[::20])).encode()
    write = board.write
    board.write = lambda sent: write(log + sent)
    pair = sample_pairs(demo, 2)[1]
    assert answer(fake, *pair) == answer(scopenav.open(demo, ram=fake.ram), *pair)
    assert fake._session.call(Command.FIX, FIX.pack(0, 0, 0)).status == Status.BAD_CALL


def test_a_follower_outlasts_a_failure_and_a_new_map(fake, demo, journey):
    target, moments = journey
    follower = fake.follow(target)
    with pytest.raises(scopenav.RouteError, match="no road within"):
        follower.update((-40, -100))
    first = follower.update(moments[0].position)
    fake.flash(demo)
    assert follower.update(moments[0].position) == first
