"""Routes across a map the size of a country, on emulated boards."""

import random
import tempfile
from collections.abc import Sequence
from pathlib import Path
from statistics import median

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

import scopenav
from scopenav.devices.boards.board import find_board
from scopenav.devices.boards.emulator import emulate
from scopenav.image.contents import Contents
from scopenav.image.file import Image
from scopenav.inputs.positions import Position

from .bench import KIB, Figure, Figures
from .m0 import count_instructions

RAM = 32 * KIB
PAIRS = 100
_PATIENCE_S = 600


def _routes_alike(image: Path, ends: Sequence[Position], ram: int) -> tuple[scopenav.Route, bool]:
    """Returns the desktop's route, and whether an lm3s6965 gives the same, with its statistics."""
    wanted = scopenav.open(image, ram=ram).route(*ends)
    with (
        tempfile.TemporaryDirectory() as scratch,
        emulate(find_board("lm3s6965"), Path(scratch, "card"), image=image.read_bytes()) as board,
        scopenav.Device(board.url, ram=ram, timeout=_PATIENCE_S) as device,
    ):
        return wanted, device.route(*ends).to_json() == wanted.to_json()


def crossing(name: str, image: Path, ram: int) -> Figures:
    """From the south-west corner of the largest component to its north-east."""
    contents = Contents(Image.load(image))
    network = contents.network
    edges = csr_array((network.weight, (network.tail, network.head)), (network.vertex_count,) * 2)
    _, component = connected_components(edges, connection="strong")
    main = contents.vertices[component == np.bincount(component).argmax()]
    main = main[main["cell"] < 0]  # private yards have no boundary
    diagonal = main["lat"].astype(int) + main["lon"]
    corners = [
        (v["lat"] / 1e6, v["lon"] / 1e6) for v in main[[diagonal.argmin(), diagonal.argmax()]]
    ]
    route, is_alike = _routes_alike(image, corners, ram)
    yield Figure(f"{name}, corner to corner, km", route.distance_m / 1000)
    yield Figure(f"{name}, corner to corner, RAM, KiB", route.stats.least_ram / KIB, ram / KIB)
    yield Figure(f"{name}, corner to corner, lm3s6965 unlike the desktop", int(not is_alike), 0)


def search_beside_porto(
    name: str, image: Path, city: Path, city_pairs: Sequence[tuple[Position, Position]]
) -> Figures:
    vertices = Contents(Image.load(image)).vertices
    drawn = [
        (v["lat"] / 1e6, v["lon"] / 1e6) for v in random.Random(1).choices(vertices, k=2 * PAIRS)
    ]
    pairs = list(zip(drawn[::2], drawn[1::2], strict=True))
    ours = median(count_instructions(image, pairs, RAM, unrolled=False))
    theirs = median(count_instructions(city, city_pairs[:PAIRS], RAM, unrolled=False))
    yield Figure(f"{name}, 32 KiB, median search, million instructions", ours / 1e6)
    yield Figure(f"{name}, median search, times porto's", ours / theirs, 3)
