"""Shares searches of very different sizes among threads, in calls short enough for Ctrl-C."""

from collections import deque
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from itertools import pairwise
from typing import TypeVar

import numpy as np

from ...base.arrays import Integers, offsets
from ...base.terminal import step

_VERTICES_PER_RUN = 1_000_000
_LEAST_RUNS_A_THREAD = 8
_UNKNOWN_SIZE = 4000

_Result = TypeVar("_Result")


def share(work: Callable[[int, slice], _Result], sizes: Integers, threads: int) -> list[_Result]:
    """Calls `work(thread, run)` for runs of the searches, and returns its results in their order.

    `sizes` are the vertices that each search may scan, or 0 where that is not known. Each thread
    starts on its own part of them, so that it keeps to one part of the map, then helps the rest.
    """
    before = offsets(np.where(sizes > 0, sizes, _UNKNOWN_SIZE))
    total = int(before[-1])
    size = total // (_LEAST_RUNS_A_THREAD * threads) + 1 if threads > 1 else total + 1
    cuts = before.searchsorted(np.arange(0, total, min(size, _VERTICES_PER_RUN))).tolist()
    runs = [slice(*ends) for ends in pairwise(sorted({0, *cuts, len(sizes)}))]
    threads = max(min(threads, len(runs)), 1)
    bounds = [len(runs) * thread // threads for thread in range(threads + 1)]
    waiting = [deque(runs[first:end]) for first, end in pairwise(bounds)]
    results: dict[int, _Result] = {}

    def next_run(thread: int) -> slice | None:
        while any(waiting):
            with suppress(IndexError):  # another thread has taken the last one
                own = waiting[thread]
                return own.popleft() if own else max(waiting, key=len).pop()
        return None

    def call_off() -> None:
        """So that one thread's failure need not wait for the rest of the work."""
        for own in waiting:
            own.clear()

    def take_part(thread: int) -> None:
        try:
            while run := next_run(thread):
                results[run.start] = work(thread, run)
                advance(run.stop - run.start)
        finally:
            call_off()

    with (
        step("Searching", len(sizes), is_long=total > 4 * threads * _VERTICES_PER_RUN) as advance,
        ThreadPoolExecutor(threads) as pool,
    ):
        try:
            others = pool.map(take_part, range(1, threads))
            take_part(0)
            list(others)
        finally:
            call_off()
    return [results[run.start] for run in runs]
