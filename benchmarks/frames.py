"""Counts the instructions of the navigator's frames on a Cortex-M0.

    python -m benchmarks.frames IMAGE --pairs CSV [--routes 8] [--ram 16K] [--scale 2]

It drives routes with a fix a second, on the enlarged micro:bit of m0.py, and draws a frame of
240 x 240 at every 20th. A count runs from that fix to the last strip: following, reading the route,
roads, names and glyphs, and painting. Each frame must equal the simulator's.
"""

import argparse
import socket
import statistics
import struct
import zlib
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from scopenav.base.files import StrPath
from scopenav.base.sizes import parse_size
from scopenav.devices.boards.board import SOURCES
from scopenav.image.file import Image
from scopenav.inputs.pairs import read_pairs
from scopenav.inputs.positions import Position
from scopenav.routing.map import Map
from scopenav.routing.request import make_request
from scopenav.simulator.driving import drive
from scopenav.simulator.navigator import Navigator
from scopenav.simulator.screen import Screen

from .m0 import INSTRUCTION_S, counting_microbit

DOWNTOWN = [((41.1667, -8.6428), (41.1294, -8.6089)), ((41.1250, -8.6026), (41.1558, -8.6467))]
"""Trips through Porto's centre, between the places where a view reads most."""

_GO, _NO_HEADING = 0xFFFF, 360
_FIXES_A_FRAME = 20
_FIX_MS = 100
_LINES = 2048
_TICKS_PER_SECOND = 16_000_000


class Frame(NamedTuple):
    instructions: int
    bytes_read: int


def count_frames(
    image: StrPath, pairs: Iterable[tuple[Position, Position]], ram: int, scale: float = 2
) -> list[Frame]:
    """Leaves out each route's first frame, which comes with the search."""
    loaded, frames = Image.load(image), []
    twin = Navigator([loaded], Screen(), ram=ram, lines=_LINES, frame_ms=_FIXES_A_FRAME * _FIX_MS)
    twin.zoom(scale)
    sizes = {"CORE_BYTES": ram, "OWN_BYTES": twin.own_ram, "FRAME_MS": _FIXES_A_FRAME * _FIX_MS}
    flags = [
        *(f"-D{name}={value}" for name, value in sizes.items()),
        f"-DPIXEL_DM={round(10 * scale)}",
        f"-I{SOURCES / 'device/navigator'}",
        str(SOURCES / "device/navigator/scopenav_navigator.c"),
        str(Path(__file__).with_suffix(".c")),
        "-Wl,--wrap=app_start",
    ]
    with (
        counting_microbit(loaded.content, ram + twin.own_ram, flags) as emulator,
        socket.create_connection(("127.0.0.1", int(emulator.url.rpartition(":")[2])), 120) as port,
        port.makefile("rb") as replies,
    ):

        def ask(position: Position, heading: int) -> tuple[int, ...]:
            lat, lon = make_request(position, position).start
            port.sendall(struct.pack("<I2iI", heading, lat, lon, twin.now_ms))
            return struct.unpack("<3I", replies.read(12))

        for start, target in pairs:
            twin.go(target)
            ask(target, _GO)
            for number, fix in enumerate(drive(Map(loaded, ram).route(start, target))):
                heading = None if fix.heading is None else round(fix.heading) % 360
                drawn = twin.status.frames
                twin.fix(fix.position, heading)
                twin.run(_FIX_MS if number else _FIX_MS * _FIXES_A_FRAME)
                ticks, read, crc = ask(fix.position, _NO_HEADING if heading is None else heading)
                if twin.status.frames > drawn:
                    if crc != zlib.crc32(twin.pixels):
                        raise AssertionError(f"the frame at {fix.position} is not the simulator's")
                    count = round(ticks / _TICKS_PER_SECOND / INSTRUCTION_S)
                    frames += [Frame(count, read)] * bool(number)
    return frames


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("image")
    parser.add_argument("--pairs", required=True)
    parser.add_argument("--routes", default=8, type=int)
    parser.add_argument("--ram", default="16K", type=parse_size)
    parser.add_argument("--scale", default=2, type=float)
    arguments = parser.parse_args()
    pairs = [(pair.start, pair.target) for pair in read_pairs(arguments.pairs)]
    frames = count_frames(
        arguments.image, pairs[: arguments.routes], arguments.ram, arguments.scale
    )
    for name, values in zip(Frame._fields, zip(*frames, strict=True), strict=True):
        middle = statistics.median(values)
        print(f"{len(frames)} frames, {name}: median {middle:,.0f}, most {max(values):,}")


if __name__ == "__main__":
    main()
