"""Cells: a partition of the edges, by recursive max-flow vertex cuts that avoid `inf` roads."""

import math
from concurrent.futures import FIRST_COMPLETED, ThreadPoolExecutor, wait
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...base.terminal import step
from ...network import MICRODEGREES, Network
from ..inner_loops import checked, ffi, lib, pointer
from ._searches import unbounded_edges

_LINKS_PER_TASK = 8192  # a piece this small is not worth sharing among threads


@dataclass(frozen=True)
class Cells:
    """Cells are numbered in the order of the recursion, so near numbers are near in space."""

    count: int
    edge_cell: NDArray[np.int32]


def partition(network: Network, *, cell_size: int, jobs: int) -> Cells:
    """Divides the edges into cells of at most `cell_size` each.

    All the edges between two vertices form a link, which is never divided, even if it alone is
    larger than that.
    """
    memory = np.empty(network.edge_count * ffi.sizeof("cells_link"), np.uint8)
    links = ffi.from_buffer("cells_link[]", memory)
    edge_link = np.empty(network.edge_count, np.int32)
    link_count = checked(
        lib.cells_make_links(
            network.vertex_count,
            pointer(np.ascontiguousarray(network.lat)),
            pointer(_seamless(network.lon)),
            network.edge_count,
            pointer(np.ascontiguousarray(network.tail)),
            pointer(np.ascontiguousarray(network.head)),
            pointer(unbounded_edges(network)),
            links,
            pointer(edge_link),
        )
    )
    _divide(links, link_count, min(cell_size, network.edge_count), jobs)
    link_cell = np.empty(link_count, np.int32)
    count = lib.cells_number(links, link_count, pointer(link_cell))
    return Cells(count, link_cell[edge_link])


def _seamless(lon: NDArray[np.int32]) -> NDArray[np.int32]:
    """Counts longitudes from 0 to 360 where that keeps a map across longitude 180 in one piece."""
    if len(lon) and np.ptp(lon) > 180 * MICRODEGREES:
        eastward = lon % np.int32(360 * MICRODEGREES)
        if np.ptp(eastward) < np.ptp(lon):
            return eastward
    return np.ascontiguousarray(lon)


def _divide(links: Any, link_count: int, cell_size: int, jobs: int) -> None:
    def split(first: int, count: int) -> list[tuple[int, int]]:
        """Returns the parts that are left to split."""
        cut = lib.cells_bisect if count > _LINKS_PER_TASK else lib.cells_divide
        front = checked(cut(links + first, count, cell_size))
        parts = [(first, front), (first + front, count - front)] if front else []
        advance(work(count) - sum(work(size) for _, size in parts))
        return parts

    def work(count: int) -> int:
        """Each halving passes over all the links."""
        return int(count * math.log2(1 + count / max(cell_size, 1)))

    pieces = [(0, link_count)]
    with step("Vertex cuts", work(link_count)) as advance, ThreadPoolExecutor(jobs) as pool:
        if link_count <= _LINKS_PER_TASK:
            split(0, link_count)
            return
        running = {pool.submit(split, *pieces.pop())}
        while running:
            done, running = wait(running, return_when=FIRST_COMPLETED)
            pieces += [part for task in done for part in task.result()]
            while pieces and len(running) < 2 * jobs:
                running.add(pool.submit(split, *pieces.pop()))
