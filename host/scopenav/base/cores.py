"""How many threads are worth starting, and a way to share work among them."""

import os
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TypeVar

_Item = TypeVar("_Item")
_Result = TypeVar("_Result")
_threads = ContextVar("threads", default=1)


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@contextmanager
def using_threads(count: int) -> Iterator[None]:
    """Lets each `side_by_side` inside use so many, however deep in the calls it lies."""
    token = _threads.set(count)
    try:
        yield
    finally:
        _threads.reset(token)


def side_by_side(work: Callable[[_Item], _Result], items: Iterable[_Item]) -> list[_Result]:
    """Like `map`, for work in numpy or C. Each call must be short, so that Ctrl-C need not wait."""
    listed = list(items)
    if (threads := min(_threads.get(), len(listed))) <= 1:
        return list(map(work, listed))
    with ThreadPoolExecutor(threads) as pool:
        return list(pool.map(work, listed))
