"""Counts the instructions of the navigator's frames on a Cortex-M0.

    python -m benchmarks.frames IMAGE --pairs CSV [--routes 8] [--ram 16K] [--scale 2]

It drives routes with a fix a second, on the enlarged micro:bit of m0.py, and draws a frame of
240 x 240 at every 20th. A count runs from that fix to the last strip: following, reading the route,
roads, names and glyphs, and painting. Each frame must equal the simulator's.
"""

import argparse
import contextlib
import socket
import statistics
import struct
import zlib
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import BinaryIO, NamedTuple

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
_FIX_MS = 100
_FRAME_MS = 20 * _FIX_MS
_LINES = 2048
_TICKS_PER_SECOND = 16_000_000


class Frame(NamedTuple):
    instructions: int
    bytes_read: int


class _Twins:
    """The navigator on the board, and the simulator's, which must draw the same."""

    def __init__(self, twin: Navigator, port: socket.socket, replies: BinaryIO) -> None:
        self._twin, self._port, self._replies = twin, port, replies

    def _ask(self, position: Position, heading: int, scale: float) -> tuple[int, ...]:
        lat, lon = make_request(position, position).start
        words = heading, lat, lon, self._twin.now_ms, round(10 * scale)
        self._port.sendall(struct.pack("<I2i2I", *words))
        return struct.unpack("<3I", self._replies.read(12))

    def go(self, target: Position, scale: float) -> None:
        self._twin.zoom(scale)
        self._twin.go(target)
        self._ask(target, _GO, scale)

    def fix(
        self, at: Position, heading: int | None, later_ms: int, scale: float = 0
    ) -> Frame | None:
        """Returns the frame that the fix has caused, if any."""
        twin = self._twin
        drawn = twin.status.frames
        if scale:
            twin.zoom(scale)
        twin.fix(at, heading)
        twin.run(later_ms)
        ticks, read, crc = self._ask(at, _NO_HEADING if heading is None else heading, scale)
        if twin.status.frames == drawn:
            return None
        if crc != zlib.crc32(twin.pixels):
            raise AssertionError(f"the frame at {at} is not the simulator's")
        return Frame(round(ticks / _TICKS_PER_SECOND / INSTRUCTION_S), read)


@contextlib.contextmanager
def _twins(loaded: Image, ram: int) -> Iterator[_Twins]:
    twin = Navigator([loaded], Screen(), ram=ram, lines=_LINES, frame_ms=_FRAME_MS)
    sizes = {"CORE_BYTES": ram, "OWN_BYTES": twin.own_ram, "FRAME_MS": _FRAME_MS}
    flags = [
        *(f"-D{name}={value}" for name, value in sizes.items()),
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
        yield _Twins(twin, port, replies)


def count_frames(
    image: StrPath, pairs: Iterable[tuple[Position, Position]], ram: int, scale: float = 2
) -> list[Frame]:
    """Leaves out each route's first frame, which comes with the search."""
    loaded, frames = Image.load(image), []
    with _twins(loaded, ram) as twins:
        for start, target in pairs:
            twins.go(target, scale)
            for number, fix in enumerate(drive(Map(loaded, ram).route(start, target))):
                heading = None if fix.heading is None else round(fix.heading) % 360
                frame = twins.fix(fix.position, heading, _FIX_MS if number else _FRAME_MS)
                if frame and number:
                    frames.append(frame)
    return frames


def count_views(
    image: StrPath, views: Sequence[tuple[float, Position, int]], ram: int
) -> list[Frame]:
    """Counts a frame without a route for each scale, position and heading."""
    with _twins(Image.load(image), ram) as twins:
        frames = [
            twins.fix(at, heading, _FRAME_MS, scale) for scale, at, heading in (views[-1], *views)
        ]
    # The first has opened the map.
    return [frame for frame in frames[1:] if frame]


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
