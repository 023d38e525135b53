"""What a measurement found, in sentences."""

import math
from pathlib import PurePath
from typing import Any, NamedTuple

from ...base.sizes import format_size
from ...measure.queries import OFF_THE_MAP
from ...measure.sweep import HEADROOM, REREADS

Measurement = dict[str, Any]
"""As `measure` returns it."""

_CONFIDENCE = 0.95


class Finding(NamedTuple):
    text: str
    is_warning: bool = False


def heading(result: Measurement) -> str:
    source, board = result["source"], result["board"]
    return f"{board} on {source}" if board else PurePath(source).name


def scope_of(result: Measurement) -> str:
    origin = "given" if result["seed"] is None else f"sampled near and far, seed {result['seed']}"
    pairs = len(result["queries"])
    counts = ", ".join(f"{count:,} {status}" for status, count in result["statuses"].items())
    return f"{pairs:,} pair{'s' * (pairs != 1)}, {origin}: {counts}."


def findings(result: Measurement) -> list[Finding]:
    found = []
    if not result["exact"]:
        found.append(Finding(_s_reach(result), True))
    if left_out := sum(result["statuses"].get(status, 0) for status in OFF_THE_MAP):
        found.append(Finding(f"Left out, since they do not lie on the map: {left_out:,}.", True))
    if "least_ram" in result["all"]:
        found.append(Finding(_most_demanding(result)))
    if result["unfit"]:
        found.append(Finding(describe_unfit(result), True))
    return [*found, _advice(result), *_proof(result)]


def _proof(result: Measurement) -> list[Finding]:
    if result["ram_bound"] is None:
        return []
    text = f"Proved: every query fits in {result['ram_bound']:,} bytes"
    if result["queue_bound"] is not None:
        text += (
            f", and a side queues at most {result['queue_bound']:,} labels. Every pair of vertices "
            f"is proved to fit in {result['ram_bound_for_vertices']:,}; the rest is what starts "
            "inside roads were found to need, and a margin"
        )
    return [Finding(f"{text}.")]


def describe_unfit(result: Measurement) -> str:
    share = f"{result['unfit']:,} of {result['all']['pairs']:,}"
    return f"Pairs that do not fit in {format_size(result['ram'])}: {share}."


def _s_reach(result: Measurement) -> str:
    caveat = "The image uses S-reach, so its routes are not guaranteed exact"
    if result["inexact_routes"] is None:
        return f"{caveat}; give the IMAGE too, to count those that are not."
    return (
        f"{caveat}: {result['inexact_routes']:,} of {result['all']['pairs']:,} differ from the "
        "definition, in their cost or by a forbidden edge."
    )


def _most_demanding(result: Measurement) -> str:
    worst = max(result["queries"], key=lambda query: query.get("least_ram", 0))
    ends = [
        f"--{flag}-vertex {end}" if isinstance(end, int) else f"--{flag} {end[0]:.6f},{end[1]:.6f}"
        for flag, end in (("from", worst["from"]), ("to", worst["to"]))
    ]
    among = " of those answered" * ("out_of_memory" in result["statuses"])
    return f"The most demanding pair{among} needs {worst['least_ram']:,} bytes: {' '.join(ends)}"


def _advice(result: Measurement) -> Finding:
    pairs, spare = result["all"]["pairs"], f"{HEADROOM - 1:.0%}"
    if result["recommended_ram"] is None:
        most = format_size(result["sweep"][-1]["ram"])
        return Finding(f"No budget up to {most} answers every pair with {spare} to spare.", True)
    advice = (
        f"Recommended: {format_size(result['recommended_ram'])}. That is at least {spare} more "
        f"than any of the pairs needs, and leaves a cache that keeps their reads within {REREADS} "
        "times those in ample RAM. It comes from a sample, so another pair may need more"
    )
    if result["seed"] is None:
        return Finding(f"{advice}.")
    # If a larger share needed more, so many draws would hardly all have missed it.
    share = math.ceil(1000 * (1 - (1 - _CONFIDENCE) ** (1 / pairs))) / 1000
    return Finding(
        f"{advice}: with {_CONFIDENCE:.0%} confidence, at most {share:.1%} of pairs drawn this "
        "way need more than the most demanding one."
    )
