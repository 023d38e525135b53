"""The firmware's framing and the host's, each against the other."""

import ctypes
import random
import re

import pytest
from compiling import LINK, STORAGE, desktop_library

from scopenav.devices.boards.board import SOURCES
from scopenav.devices.link import frames, protocol
from scopenav.devices.link.frames import Decoder, Frame, encode

WHOLE, DAMAGED, LINE = 1, 2, 3
CAPACITY = 100
SENTENCE = b"$GPGLL,4916.45,N,12311.12,W,225444,A*31"
AWKWARD = Frame(0x24, -64, 0xC0DB, b"\xc0\xc1\xdb$\r\n\xdb\xe0\x00")


class Parser(ctypes.Structure):
    _fields_ = (
        ("buffer", ctypes.c_void_p),
        ("capacity", ctypes.c_uint32),
        ("size", ctypes.c_uint32),
        ("state", ctypes.c_uint8),
    )


@pytest.fixture(scope="module")
def library(tmp_path_factory):
    output = tmp_path_factory.mktemp("frames") / "frame.so"
    return desktop_library(output, [LINK / "frame.c", STORAGE / "crc32.c"])


def firmware_events(library, stream):
    buffer = ctypes.create_string_buffer(b"." * (CAPACITY + 8))
    parser = Parser(ctypes.addressof(buffer), CAPACITY)
    events = []
    for byte in stream:
        event = library.frame_parse(ctypes.byref(parser), byte)
        body = buffer.raw[: parser.size]
        if event == WHOLE:
            code = int.from_bytes(body[1:2], signed=True)
            events.append(Frame(body[0], code, int.from_bytes(body[2:4], "little"), body[6:-4]))
        elif event == LINE:
            assert buffer.value == body
            events.append(body)
        elif event == DAMAGED:
            events.append(None)
    assert buffer.raw[CAPACITY:-1] == b"." * 8
    return events


def test_both_sides_write_and_read_the_same_bytes(library):
    sent = bytearray()
    write = ctypes.CFUNCTYPE(None, ctypes.c_uint8)(sent.append)
    library.frame_send(b"\x24\xc0\xdb\xc0\x09\x00" + AWKWARD.payload, write)
    assert sent == encode(AWKWARD)
    assert b"$" not in sent
    assert Decoder().feed(sent) == firmware_events(library, sent) == [AWKWARD]


def test_any_one_lost_repeated_or_changed_byte_costs_only_its_own_frame(library):
    good, following = encode(AWKWARD), Frame(1, 1, 2, b"next")
    for at in range(len(good)):
        changed = [bytes([byte]) for byte in range(256) if byte != good[at]]
        for replacement in (b"", good[at : at + 1] * 2, *changed):
            stream = good[:at] + replacement + good[at + 1 :] + encode(following)
            for events in (Decoder().feed(stream), firmware_events(library, stream)):
                found = [event for event in events if isinstance(event, Frame)]
                assert found in ([following], [AWKWARD, following])
                assert len(found) == 1 or (at in (0, len(good) - 1) and len(replacement) == 2)


def test_lines_and_frames_share_the_stream(library):
    frame = encode(AWKWARD)
    stream = SENTENCE + b"\r\n" + frame + frame[:-5] + SENTENCE + b"\n" + SENTENCE[:9] + frame
    assert firmware_events(library, stream) == [SENTENCE, AWKWARD, SENTENCE, AWKWARD]
    assert Decoder().feed(stream) == [AWKWARD, AWKWARD]


def test_what_is_too_long_is_dropped(library):
    fits, too_long = (Frame(1, 1, 1, b"x" * size) for size in (CAPACITY - 10, CAPACITY - 9))
    lines = b"$" + b"x" * (CAPACITY - 1) + b"\n$" + b"y" * (CAPACITY - 2) + b"\n"
    events = firmware_events(library, encode(too_long) + encode(fits) + lines)
    assert events == [None, fits, b"$" + b"y" * (CAPACITY - 2)]


def test_the_host_never_asks_for_more_bytes_than_will_come():
    generator = random.Random(1)
    for size in range(60):
        frame = Frame(1, 0, 0xC0C0, bytes(generator.choices(b"\xc0\xdb$ab", k=size)))
        decoder, rest, found = Decoder(), encode(frame), []
        while rest:
            due = decoder.bytes_due()
            assert due <= len(rest)
            found += decoder.feed(rest[:due])
            rest = rest[due:]
        assert found == [frame]


def test_the_manual_the_firmware_and_the_host_agree_on_the_numbers():
    header = (LINK / "protocol.h").read_text() + (SOURCES / "csrc/scopenav.h").read_text()
    in_c = {name: int(value, 0) for name, value in re.findall(r"(\w+) = (-?\w+)", header)}
    manual = (SOURCES / "docs/protocol.md").read_text()
    commands = {name: value for name, value in in_c.items() if name.startswith("COMMAND_")}
    assert commands == {f"COMMAND_{command.name}": command for command in protocol.Command}
    for command in protocol.Command:
        assert f"`{command:02X}` {command.name}" in manual
    for status in protocol.Status:
        assert in_c.get(f"STATUS_{status.name}", in_c.get(f"SNAV_{status.name}")) == status
        assert f"| {status.value} | `{status.name}`" in manual
    example = frames.encode(Frame(protocol.Command.CANCEL, protocol.VERSION, 7, b""))
    assert example.hex(" ").upper() in manual
