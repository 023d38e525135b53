"""Promotes the roads that shortest paths need far from their ends, found by sampling trees.

Every survey covers the graph a fixed number of times, so its work is linear.
"""

import math
from collections.abc import Callable
from functools import partial

import numpy as np
from numpy.typing import NDArray

from ....base.arrays import batches
from ....network import ScopeLevel
from ...inner_loops import checked, ffi, lib, pointer
from ..sharing import share
from .graph import Indices, LevelGraph, Mask, indices
from .survey import as_samples, thread_count

BACKBONE_SHARE = 0.085
"""The share of all edges that get the top level for being the most used."""
TOP_SHARE = 0.16
"""The share up to which shortcuts then fill that level."""
LEAST_SHORTCUTS = 0.02
"""The share that a level may spend on shortcuts even if it is full."""

LARGEST_TREE = 2**19
Plan = dict[int, int]
"""For each size of tree, in vertices, how many times such trees cover the graph."""
BACKBONE_PLAN: Plan = {4096: 6, 8192: 6, LARGEST_TREE: 10}
TOP_PLAN: Plan = {1024: 3, 2048: 3, 4096: 3, 8192: 3, LARGEST_TREE: 2}
BOUNDED_COVER = 2
TOP_ROUNDS = 3

SMALL_GRAPH = 40_000
"""Graphs of fewer vertices are covered up to four times as often, since that is cheap."""
MEMORY_OF_SCORES = 0.3
"""What a round keeps of the last one's scores, to even out the sampling."""

Scores = NDArray[np.float32]


def promote_backbone(graph: LevelGraph, through: Mask, jobs: int) -> None:
    """Gives the top level to the most used roads, which need not be connected."""
    score = _survey(graph, through, graph.top, lib.scope_score_use, BACKBONE_PLAN, 0, jobs)
    # Ties go or stay together, so both directions of a road do.
    cutoff = np.quantile(score, 1 - BACKBONE_SHARE, method="higher")
    graph.level[(score > cutoff) & (graph.ceiling == graph.top)] = graph.top


class Shortcuts:
    """Promotes, in rounds, the roads that save the most stretch for their number of edges.

    A proper level stays proper. What else is promoted between rounds comes out of their budget.
    """

    def __init__(
        self, graph: LevelGraph, through: Mask, level: int, below: ScopeLevel, jobs: int
    ) -> None:
        self.graph, self.through, self.level, self.jobs = graph, through, level, jobs
        if level == graph.top:
            self.rounds_left, self.plan = TOP_ROUNDS, TOP_PLAN
        else:
            least = max(min(TOP_PLAN) // 3 ** (graph.top - level), 32)
            self.rounds_left = 2
            self.plan = dict.fromkeys((least, 2 * least, 4 * least), BOUNDED_COVER)
        self.goal = max(
            TOP_SHARE ** (level / graph.top) * graph.edge_count,
            _edges_on(graph, level) + LEAST_SHORTCUTS * graph.edge_count,
        )
        # Half the value, since a real search finds some of the lower roads closed to it.
        self.scorer = partial(lib.scope_score_savings, below.nu // 2, below.kappa)
        self.score: Scores = np.zeros(graph.edge_count, np.float32)

    def promote(self) -> None:
        graph, level = self.graph, self.level
        # Budgets shrink, since each round opens new gaps and the last one's stay.
        budget = int((self.goal - _edges_on(graph, level)) * 2 / (self.rounds_left + 1))
        self.rounds_left -= 1
        if budget > 0:
            self.score *= MEMORY_OF_SCORES
            self.score += _survey(
                graph, self.through, level, self.scorer, self.plan, self.rounds_left, self.jobs
            )
            best = _best_edges(graph, level, self.score, 2 * budget)
            lib.scope_promote_trails(
                graph.native, level, pointer(self.score), pointer(best), len(best), budget
            )


def _edges_on(graph: LevelGraph, level: int) -> int:
    return int(np.count_nonzero(graph.level >= level))


def _survey(
    graph: LevelGraph,
    through: Mask,
    level: int,
    scorer: Callable[..., int],
    plan: Plan,
    seed: int,
    jobs: int,
) -> Scores:
    """Scores the edges. The two directions of a road share their mean."""

    def score_run(thread: int, part: slice) -> None:
        batch = ffi.from_buffer("scope_sample[]", samples[part])
        checked(
            scorer(graph.native, pointer(usable), level, batch, len(batch), pointer(scores[thread]))
        )

    lib.scope_note_highest(graph.native)
    usable = through & (graph.ceiling >= level)
    samples = _samples(indices(graph.ends_of(usable)), plan, seed)
    scores = [np.zeros(graph.edge_count, np.uint64) for _ in range(thread_count(graph, jobs))]
    share(score_run, samples[:, 1], len(scores))
    total = scores.pop()
    while scores:
        total += scores.pop()
    mean = np.empty(graph.edge_count, np.float32)
    for part in batches(graph.edge_count):
        own, twin = total[part], graph.twin[part]
        mean[part] = (own + np.where(twin < 0, own, total[twin])) / 2
    return mean


def _samples(roots: Indices, plan: Plan, seed: int) -> Indices:
    """Returns rows of `scope_sample`, spread evenly along the vertex order and sorted by it."""
    rows = []
    covered = np.clip(SMALL_GRAPH, len(roots), 4 * len(roots))
    for scale, (size, cover) in enumerate(plan.items(), 1):
        count = min(math.ceil(cover * max(covered / size, 1)), 2 * len(roots))
        # Irrational steps, so that no two scales or rounds pick the same roots.
        phase = (seed * math.sqrt(2) + scale * math.sqrt(3)) % 1
        turn = np.arange(count)
        root = roots[((turn + phase) * len(roots) / max(count, 1)).astype(np.int64)]
        rows.append(as_samples(root, size, (turn + seed) % 2))
    samples = np.concatenate(rows)
    return samples[np.argsort(samples[:, 0], kind="stable")]


def _best_edges(graph: LevelGraph, level: int, score: Scores, count: int) -> Indices:
    """Lists at least the `count` best that could be promoted, best first."""
    edges = indices((score > 0) & (graph.level < level) & (graph.ceiling >= level))
    if len(edges) > count:
        edges = edges[score[edges] >= np.partition(score[edges], -count)[-count]]
    return edges[np.argsort(-score[edges], kind="stable")]
