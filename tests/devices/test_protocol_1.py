"""A host written against protocol 1, from its description alone. Later firmware must serve it."""

import json
import re
import struct
import zlib
from pathlib import Path

from fake_board import FakeBoard

FORMAT_1 = Path(__file__).parents[1] / "format_1"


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
