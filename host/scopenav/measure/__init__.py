"""What queries on a map take: RAM, queues, reads and stretch (docs/choosing-ram.md)."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import asdict
from typing import Any, TypeVar

from ..base.cores import available_cores
from ..base.errors import InputError
from ..base.terminal import progress_bar
from ..image.contents import Contents
from ..image.info import describe
from ..network import Metric
from ..proof import bound
from ..routing.request import DEFAULT_SNAP_RADIUS_M, End
from .queries import OFF_THE_MAP, Query, Yardsticks, run_query
from .sample import sample_ids, sample_image
from .storage import STORAGES
from .subject import Subject
from .summary import bands, partition, spreads, summarise
from .sweep import Budget, recommend, run_budget, sweep

DEFAULT_SAMPLES = 300
DEFAULT_DEVICE_SAMPLES = 20  # each pair crosses the serial line a dozen times
DEFAULT_SEED = 1

_Item = TypeVar("_Item")


def measure(
    subject: Subject,
    pairs: Sequence[tuple[End, End]] | None = None,
    *,
    samples: int | None = None,
    seed: int = DEFAULT_SEED,
    ram: int | None = None,
    snap_radius_m: int = DEFAULT_SNAP_RADIUS_M,
    prove: bool = False,
    progress: bool = False,
) -> dict[str, Any]:
    """Returns what `scopenav measure --json` prints. Without `pairs`, it draws a sample."""
    contents = Contents(subject.image) if subject.image else None
    info = describe(subject.image) if subject.image else None
    credit = info["credit"] if info else subject.router(subject.most_ram)._credit()
    proof = (
        bound.prove(contents, jobs=available_cores(), progress=progress)
        if prove and contents
        else None
    )
    is_sampled = pairs is None
    if pairs is None:
        pairs = _sample(subject, contents, samples, seed)
    everything = [
        run_query(subject, *pair, snap_radius_m) for pair in _shown(pairs, "Least RAM", progress)
    ]
    queries = [query for query in everything if query.status not in OFF_THE_MAP]
    if not queries:
        raise _off_the_map(subject, everything[0], snap_radius_m)
    searched = [query for query in queries if query.figures]

    inexact = None
    if contents:
        yardsticks = Yardsticks(contents)
        for query in _shown(searched, "Plain Dijkstra", progress):
            yardsticks.add_plain_dijkstra(query)
        if not subject.exact:
            checked = _shown(searched, "Reference search", progress)
            inexact = sum(map(yardsticks.departs_from_definition, checked))

    budgets, chosen, recommended = _run_budgets(subject, queries, ram, progress)
    for query, figures in zip(queries, chosen.figures, strict=True):
        query.figures |= figures
    unrouted = [query for query in searched if query.status != "ok"]
    return {
        "source": subject.source,
        "board": subject.device.identity.board if subject.device else None,
        "credit": credit,
        "seed": seed if is_sampled else None,
        "statuses": dict(Counter(query.status for query in everything)),
        "exact": subject.exact,
        "inexact_routes": inexact,
        "ram": chosen.ram,
        "unfit": len(queries) - chosen.answered,
        "recommended_ram": recommended,
        "ram_bound": proof.ram_bound if proof else info and info["ram_bound"],
        "queue_bound": proof and proof.queue_bound,
        "ram_bound_for_vertices": proof and proof.ram_for_vertices,
        "all": summarise(queries),
        "bands": bands(queries),
        "no_route": summarise(unrouted),
        "sweep": [
            {"ram": budget.ram, "answered": budget.answered, **spreads(budget.figures)}
            for budget in budgets
        ],
        "partition": partition(contents, info) if contents and info else None,
        "assumptions": {key: asdict(storage) for key, storage in STORAGES.items()},
        "queries": [query.to_json() for query in everything],
    }


def _sample(
    subject: Subject, contents: Contents | None, count: int | None, seed: int
) -> list[tuple[End, End]]:
    count = count or (DEFAULT_DEVICE_SAMPLES if subject.device else DEFAULT_SAMPLES)
    if contents is None:
        return sample_ids(subject.has_vertex, count, seed, subject.source)
    # A graph that came with its own weights may have coordinates that mean little.
    by_position = describe(contents.image)["metric"] != Metric.GIVEN
    return sample_image(contents, count, seed, by_position)


def _run_budgets(
    subject: Subject, queries: Sequence[Query], ram: int | None, progress: bool
) -> tuple[list[Budget], Budget, int | None]:
    """Returns the sweep, the budget of it that the other figures are for, and the one to advise."""
    roomiest = run_budget(subject, queries, subject.most_ram)
    budgets = {}
    with progress_bar(0, "RAM budgets", unit=" budgets", show=progress) as bar:
        for budget in sweep(subject, queries, roomiest):
            budgets[budget.ram] = budget
            bar.update()
    recommended = recommend(queries, budgets.values(), roomiest)
    if ram is None:
        ram = recommended if recommended and not subject.device else subject.most_ram
    if ram not in budgets:
        budgets[ram] = run_budget(subject, queries, ram)
    return [budgets[size] for size in sorted(budgets)], budgets[ram], recommended


def _off_the_map(subject: Subject, query: Query, snap_radius_m: int) -> InputError:
    status = subject.answer(query.request, subject.most_ram).status
    router = subject.router(subject.most_ram)
    cause = router._blame(status, (query.start, query.target), snap_radius_m)
    return InputError(
        f"{subject.source}: none of the pairs lies on this map; in the first, {cause}"
    )


def _shown(items: Sequence[_Item], label: str, progress: bool) -> Iterator[_Item]:
    with progress_bar(len(items), label, unit="pair", show=progress) as bar:
        for item in items:
            yield item
            bar.update()
