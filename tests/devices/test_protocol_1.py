"""A host written against protocol 1, from its description alone. Later firmware must serve it."""

import ctypes
import json
import re
import struct
import zlib
from pathlib import Path

import pytest
from fake_board import FakeBoard, compile_application

from support.cards import format_card
from support.drives import moved

FORMAT_1 = Path(__file__).parents[1] / "format_1"
ADDITIONS = FORMAT_1.with_name("format_1_additions")
ADDITIONS_2 = FORMAT_1.with_name("format_1_additions_2")


class FirstHost:
    def __init__(self, board):
        self.board, self.sequence = board, 0

    def ask(self, command, payload=b"", allowed=(0,)):
        self.sequence += 1
        body = struct.pack("<BbHH", command, 1, self.sequence, len(payload)) + payload
        body += struct.pack("<I", zlib.crc32(body))
        escaped = re.sub(rb"[\xc0\xc1\xdb$]", lambda m: bytes([0xDB, m[0][0] ^ 0x20]), body)
        self.board.write(b"\xc0" + escaped + b"\xc1")
        frame = self.board.read(4096)
        reply = re.sub(rb"\xdb(.)", lambda m: bytes([m[1][0] ^ 0x20]), frame[1:-1], flags=re.S)
        kind, self.status, sequence, size = struct.unpack_from("<BbHH", reply)
        assert (frame[0], frame[-1], kind, sequence) == (0xC0, 0xC1, command + 0x80, self.sequence)
        assert reply[6 + size :] == struct.pack("<I", zlib.crc32(reply[: 6 + size]))
        assert self.status in allowed
        return reply[6 : 6 + size]

    def upload(self, image):
        identity = self.ask(0x01)
        [largest], [block] = (
            struct.unpack_from(f, identity, at) for f, at in [("<H", 2), ("<I", 28)]
        )
        self.ask(0x10, struct.pack("<IIB", len(image), zlib.crc32(image), 0) + image[:32])
        for offset in range(0, len(image), block):
            content = image[offset : offset + block]
            for at in range(0, len(content), largest - 4):
                self.ask(0x12, struct.pack("<I", at) + content[at : at + largest - 4])
            self.ask(0x13, struct.pack("<II", offset, zlib.crc32(content)))
            assert self.ask(0x11, struct.pack("<IB", offset, 1)) == struct.pack(
                "<I", zlib.crc32(content)
            )
        self.ask(0x14, b"\0")
        self.ask(0x15)

    def points(self):
        """Yields each one's distance, vertex and name."""
        more = True
        while more:
            packed = self.ask(0x21, struct.pack("<H", 128), allowed=(0, 2))
            more = self.status == 0
            while packed:
                flags, _, _, distance, _ = struct.unpack_from("<BiiII", packed)
                vertex, rest = packed[17 : 17 + 8 * (flags & 1)], packed[17 + 8 * (flags & 1) :]
                name, packed = (rest[:4], rest[8:]) if flags & 2 else (b"", rest)
                yield distance / 10, int.from_bytes(vertex, "little"), name


def test_upload_route_and_follow(application):
    host = FirstHost(FakeBoard(application, 1 << 17))
    image = (FORMAT_1 / "region.snav").read_bytes()
    host.upload(image)
    assert host.ask(0x02, struct.pack("<IH", 1001, 128)) == image[1001:1129]
    routes = json.loads((FORMAT_1 / "region.json").read_text())["routes"]

    start, target, cost, distance_m = routes[2]
    request = struct.pack("<QQ4iIHHI", start, target, 0, 0, 0, 0, 1 | 2 | 8, 0, 0, 16384)
    assert host.ask(0x20, request)[:4] == struct.pack("<I", cost)
    distances, vertices, names = zip(*host.points(), strict=True)
    assert (vertices[0], vertices[-1]) == (start, target)
    assert abs(distances[-1] - distance_m) < 0.02 * distance_m
    assert any(host.ask(0x22, name).decode() for name in names if name)
    assert 0 < struct.unpack_from("<QQI", host.ask(0x23))[2] <= 16384
    host.ask(0x24)

    start, target, _, distance_m = routes[3]
    start, target = ([round(degrees * 1e6) for degrees in end] for end in (start, target))
    host.ask(0x30, struct.pack("<QQ4iIHHI", 0, 0, 0, 0, *target, 32, 0, 0, 0))
    progress = struct.unpack_from("<I2i3IHB", host.ask(0x31, struct.pack("<2iH", *start, 0xFFFF)))
    assert (progress[0], progress[-2:]) == (1, (0, 0))
    assert abs(progress[4] / 10 - distance_m) < 0.02 * distance_m
    assert struct.unpack_from("<I2i3IHB", host.ask(0x32)) == progress


def added_request(start, target, flags):
    ends = [round(degrees * 1e6) for end in (start, target) for degrees in end]
    return struct.pack("<QQ4iIHHI", 0, 0, *ends, flags, 0, 0, 0)


def added_fields(host, wanted):
    """Yields the sign and the climb of each point, where it has them."""
    more = True
    while more:
        packed = host.ask(0x21, struct.pack("<HB", 128, wanted), allowed=(0, 2))
        more = host.status == 0
        while packed:
            flags = packed[0]
            at = 17 + 8 * (flags & 1) + 4 * (flags & 2)
            sign = struct.unpack_from("<BHI", packed, at) if flags & 4 else None
            at += 7 * bool(sign)
            climb = struct.unpack_from("<iII", packed, at) if flags & 8 else None
            packed = packed[at + 12 * bool(climb) :]
            yield sign, climb


def test_signs_and_the_manoeuvre_after_next(application):
    host = FirstHost(FakeBoard(application, 1 << 17))
    host.upload((ADDITIONS / "town.snav").read_bytes())
    start, target = json.loads((ADDITIONS / "town.json").read_bytes())["journey"]

    def spelled(*names):
        return [host.ask(0x22, struct.pack("<I", name)).decode() for name in names]

    host.ask(0x20, added_request(start, target, 8))
    signs = [sign for sign, _ in added_fields(host, 1) if sign]
    assert [spelled(*sign[1:]) for sign in signs] == [["12", "Київ"]]

    def after_the_point(position, heading):
        host.ask(0x30, added_request(position, target, 32))
        reply = host.ask(0x31, struct.pack("<2iH", *(round(x * 1e6) for x in position), heading))
        return struct.unpack_from("<BHIBHBI", reply, 27 + 17 + 8 * (reply[27] & 1) + 8)

    assert spelled(*after_the_point(start, 90)[1:3]) == ["12", "Київ"]
    then, then_dm = after_the_point(moved(target, 30, -60), 180)[3:5]
    assert (then, round(then_dm / 100)) == (2, 6)  # the arrival, 60 m after the roundabout


def test_climbs_and_a_course(application):
    host = FirstHost(FakeBoard(application, 1 << 17))
    host.upload((ADDITIONS / "hilly.snav").read_bytes())
    kept = json.loads((ADDITIONS / "hilly.json").read_bytes())
    start, target, *_, ascent_m, descent_m = next(
        route for route in kept["routes"] if isinstance(route[0], list) and route[-1] > 20
    )
    host.ask(0x20, added_request(start, target, 0))
    *_, (_, (_, ascent_dm, descent_dm)) = added_fields(host, 2)
    assert (ascent_dm / 10, descent_dm / 10) == pytest.approx((ascent_m, descent_m), rel=0.02)

    course, first = (ADDITIONS / "hilly.course").read_bytes(), kept["course"]["line"][0]
    host.ask(0x33, struct.pack("<I", 0))
    host.ask(0x34, course[:128])
    fix = struct.pack("<2iH", *(round(degrees * 1e6) for degrees in first), 0xFFFF)
    reply = host.ask(0x31, fix, allowed=(0, -14))
    while host.status:
        [offset] = struct.unpack_from("<I", reply)
        host.ask(0x34, course[offset : offset + 128])
        reply = host.ask(0x32, allowed=(0, -14))
    distance_dm = struct.unpack_from("<I2i3I", reply)[4]
    assert distance_dm / 10 == pytest.approx(kept["course"]["totals"][0], rel=0.02)


def test_maps_as_files(tmp_path):
    card, image = format_card(tmp_path / "card.img", "fat12"), ADDITIONS / "town.snav"
    card.copy("a.snav", (ADDITIONS / "graph.snav").read_bytes())
    card.copy("b.snav", image.read_bytes())
    board = FakeBoard(compile_application(tmp_path, card_is_extra=1), 1 << 17)
    board.insert_extra_card(card.path.read_bytes())
    host = FirstHost(board)
    assert host.ask(0x01)[56] & 1
    host.ask(0x41, b"\6b.snav")
    listed = host.ask(0x40, struct.pack("<H", 1), allowed=(2,))
    assert listed == struct.pack("<IBB", image.stat().st_size, 1, 6) + b"b.snav"


def test_blocked_roads(application):
    host = FirstHost(FakeBoard(application, 1 << 17))
    host.upload((ADDITIONS_2 / "valley.snav").read_bytes())
    marks = json.loads((ADDITIONS_2 / "valley.json").read_bytes())["marks"]
    start, between, target = (marks[mark] for mark in "g1h")

    def packed(position):
        return struct.pack("<2i", *(round(degrees * 1e6) for degrees in position))

    host.ask(0x25, b"\x20\1" + packed(between) + added_request(start, target, 0))
    assert list(host.points())[-1][0] == pytest.approx(1200, rel=0.02)

    host.ask(0x30, added_request(start, marks["i"], 32))
    host.ask(0x31, packed(start) + struct.pack("<H", 90))
    lat, lon = (value / 1e6 for value in struct.unpack("<2i", host.ask(0x35)))
    assert lat == pytest.approx(between[0], abs=1e-4) and start[1] <= lon <= target[1]
    left_dm = struct.unpack_from("<I2i3I", host.ask(0x32))[4]
    assert left_dm / 10 == pytest.approx(1680, rel=0.02)


def test_the_journal(tmp_path):
    journal = (ADDITIONS_2 / "valley.journal").read_bytes()
    sizes = {"journal_bytes": len(journal), "block_bytes": 4096}
    board = FakeBoard(compile_application(tmp_path, **sizes), 1 << 17)
    ctypes.memmove(ctypes.addressof(board.flash) + (1 << 17) - len(journal), journal, len(journal))
    board.power_on()
    host = FirstHost(board)
    assert struct.unpack_from("<2I", host.ask(0x50)) == (len(journal), 4096)
    assert host.ask(0x51, struct.pack("<IH", 3, 128)) == journal[3:131]
