"""Shares searches of very different sizes among threads, in calls short enough for Ctrl-C."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from itertools import pairwise
from threading import Event

import numpy as np

from ...base.arrays import Integers, offsets
from ...base.terminal import step

_VERTICES_PER_RUN = 1_000_000
_UNKNOWN_SIZE = 4000


def share(work: Callable[[int, slice], object], sizes: Integers, threads: int) -> None:
    """Gives each thread its own stretch of the searches, in order, and calls `work(thread, run)`.

    `sizes` are the vertices that each search may scan, or 0 where that is not known.
    """
    before = offsets(np.where(sizes > 0, sizes, _UNKNOWN_SIZE))
    cuts = before.searchsorted(np.arange(0, before[-1], _VERTICES_PER_RUN))
    bounds = np.linspace(0, len(sizes), threads + 1).astype(int).tolist()
    abandoned = Event()

    def take_part(thread: int) -> None:
        first, end = bounds[thread : thread + 2]
        for start, stop in pairwise(sorted({first, end, *cuts.clip(first, end).tolist()})):
            if not abandoned.is_set():
                work(thread, slice(start, stop))
                advance(stop - start)

    with (
        step("Searching", len(sizes), is_long=len(cuts) > 4 * threads) as advance,
        ThreadPoolExecutor(threads) as pool,
    ):
        try:
            others = pool.map(take_part, range(1, threads))
            take_part(0)
            list(others)
        finally:
            abandoned.set()
