"""Routes across a map the size of a country, on emulated boards."""

import random
import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path
from statistics import median

import scopenav
from scopenav.devices.boards.board import find_board
from scopenav.devices.boards.emulator import emulate
from scopenav.image.contents import Contents
from scopenav.image.file import Image
from scopenav.inputs.positions import Position

from .m0 import count_instructions

RAM = 32 * 1024
PAIRS = 100
_PATIENCE_S = 600


def _routes_alike(image: Path, ends: Sequence[Position]) -> tuple[scopenav.Route, bool]:
    """Returns the desktop's route, and whether an lm3s6965 gives the same, with its statistics."""
    wanted = scopenav.open(image, ram=RAM).route(*ends)
    with (
        tempfile.TemporaryDirectory() as scratch,
        emulate(find_board("lm3s6965"), Path(scratch, "card"), image=image.read_bytes()) as board,
        scopenav.Device(board.url, ram=RAM, timeout=_PATIENCE_S) as device,
    ):
        return wanted, device.route(*ends).to_json() == wanted.to_json()


def figures(
    name: str, image: Path, city: Path, city_pairs: Sequence[tuple[Position, Position]]
) -> Iterator[tuple[str, float, float | None]]:
    vertices = Contents(Image.load(image)).vertices
    main = vertices[vertices["cell"] < 0]  # islands and private yards have no boundary
    diagonal = main["lat"].astype(int) + main["lon"]
    corners = [
        (v["lat"] / 1e6, v["lon"] / 1e6) for v in main[[diagonal.argmin(), diagonal.argmax()]]
    ]
    route, is_alike = _routes_alike(image, corners)
    yield f"{name}, corner to corner, km", route.distance_m / 1000, None
    yield f"{name}, corner to corner, RAM, KiB", route.stats.least_ram / 1024, RAM / 1024
    yield f"{name}, corner to corner, lm3s6965 unlike the desktop", int(not is_alike), 0

    drawn = [
        (v["lat"] / 1e6, v["lon"] / 1e6) for v in random.Random(1).choices(vertices, k=2 * PAIRS)
    ]
    pairs = list(zip(drawn[::2], drawn[1::2], strict=True))
    ours = median(count_instructions(image, pairs, RAM, unrolled=False))
    theirs = median(count_instructions(city, city_pairs[:PAIRS], RAM, unrolled=False))
    yield f"{name}, 32 KiB, median search, million instructions", ours / 1e6, None
    yield f"{name}, median search, times porto's", ours / theirs, 3
