"""The same pairs in one RAM budget after another, and the budget to recommend."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import count

from .._core import lib
from .queries import Query
from .storage import STORAGES
from .subject import Subject

HEADROOM = 1.25
"""A recommended budget is at least this many times what any of the pairs needs."""
REREADS = 2
"""In it, the pairs read at most this many times what they read with the largest cache."""

_ENOUGH_CACHE = 1.02  # the sweep ends where more RAM saves next to no reads


@dataclass(frozen=True)
class Budget:
    ram: int
    figures: list[dict[str, float]]
    """For each query; empty if it does not fit."""

    @property
    def answered(self) -> int:
        return sum(map(bool, self.figures))

    @property
    def page_reads(self) -> float:
        return sum(figures.get("page_reads", 0) for figures in self.figures)


def run_budget(subject: Subject, queries: Sequence[Query], ram: int) -> Budget:
    def figures(query: Query) -> dict[str, float]:
        if not query.fits(ram):
            return {}
        leg = subject.answer(query.request, ram)
        if leg.status == lib.SNAV_OUT_OF_MEMORY:
            return {}
        own_time = subject.milliseconds()
        return {
            "page_reads": leg.stats.page_reads,
            "bytes_read": leg.stats.bytes_read,
            **{key: storage.milliseconds(leg.stats) for key, storage in STORAGES.items()},
            **({} if own_time is None else {"device_ms": own_time}),
        }

    return Budget(ram, [figures(query) for query in queries])


def _round_sizes() -> Iterator[int]:
    """2 KiB, 3 KiB, 4 KiB, 6 KiB, 8 KiB, 12 KiB and so on."""
    return (factor << shift for shift in count(10) for factor in (2, 3))


def sweep(subject: Subject, queries: Sequence[Query], roomiest: Budget) -> Iterator[Budget]:
    """Yields budgets from the first that answers a pair, until more RAM no longer helps."""
    needs = [query.figures["least_ram"] for query in queries if query.figures]
    for ram in _round_sizes():
        if ram >= subject.most_ram or not needs:
            break
        if ram >= min(needs):
            budget = run_budget(subject, queries, ram)
            yield budget
            is_ample = budget.page_reads <= _ENOUGH_CACHE * roomiest.page_reads
            if is_ample and ram >= HEADROOM * max(needs):
                break
    if subject.device:
        yield roomiest


def recommend(queries: Sequence[Query], budgets: Iterable[Budget], roomiest: Budget) -> int | None:
    """None if even the largest budget leaves too little to spare."""
    for budget in budgets:
        has_headroom = all(query.fits(int(budget.ram / HEADROOM)) for query in queries)
        has_cache = budget.page_reads <= REREADS * roomiest.page_reads
        if has_headroom and has_cache and budget.answered == len(queries):
            return budget.ram
    return None
