"""Signs and the manoeuvre after next, between hosts and firmware of any age."""

import struct

import pytest
from fake_board import FakeBoard

from scopenav.devices.link import Device, protocol
from scopenav.devices.link.protocol import Command
from support.built import drawn_map
from support.drawn import Drawing
from support.drives import drive

EXIT = Drawing(
    """
    a-----------------b-----------c
                        r--s
                           t======u
    """,
    {
        "abc": "highway=motorway, oneway=yes, ref=A1",
        "brs": "highway=motorway_link, oneway=yes, destination=Lisboa",
        "st": "",
        "sca": "highway=living_street",
        "tu": "route=shuttle_train, motorcar=yes",
    },
    nodes={"b": "highway=motorway_junction, ref=12"},
    column_m=15,
)
ENDS = EXIT.at("a"), EXIT.at("u")


@pytest.fixture
def routers(application, tmp_path):
    desktop = drawn_map(EXIT, tmp_path)
    with Device(FakeBoard(application, 2**18)) as device:
        device.flash(tmp_path / "drawn.snav")
        yield desktop, device


def follow(router):
    follower = router.follow(ENDS[1])
    return [follower.update(m.position) for m in drive([EXIT.at(mark) for mark in "abrstu"])]


def test_a_board_tells_what_the_desktop_does(routers):
    desktop, device = routers
    steps = device.route(*ENDS).instructions
    assert steps == desktop.route(*ENDS).instructions
    assert {"Take exit 12 on the right towards Lisboa", "Board the train"} <= {
        step.text for step in steps
    }
    told = follow(device)
    assert told == follow(desktop)
    assert told[0].next.destination == "Lisboa" and told[0].then.type == "right"


def test_the_added_fields_may_be_absent(routers, monkeypatch):
    """As they are from older firmware, and for an older host."""
    desktop, device = routers
    call = device._session.call

    def as_released(command, payload=b""):
        reply = call(
            command, payload[: struct.calcsize("<H")] if command == Command.POINTS else payload
        )
        added = (protocol.SIGN.size + protocol.THEN.size) * (command == Command.FIX)
        return reply._replace(payload=reply.payload[: len(reply.payload) - added])

    monkeypatch.setattr(device._session, "call", as_released)
    steps = device.route(*ENDS).instructions
    assert [s.type for s in steps] == [s.type for s in desktop.route(*ENDS).instructions]
    assert not any(step.destination for step in steps)
    told = follow(device)
    assert told[-1].state == "arrived" and not any(now.then for now in told)
