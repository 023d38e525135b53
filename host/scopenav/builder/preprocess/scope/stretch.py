"""How far routes lie above the plain shortest paths, by a sample whose work is linear.

Starts are drawn evenly from the largest strongly connected component, and targets by their Dijkstra
rank, log-uniformly up to FARTHEST_RANK. Near targets are cheap, so they are drawn more often and
count for less.
"""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ....base.terminal import counting
from ....network import MICRODEGREES, Network, Scope, Stretch
from .graph import LevelGraph, Mask, indices
from .survey import Survey, as_samples

LEAST_RANK = 16
SILLY_SHARE = 0.2
SILLY_EXCESS = 600
"""A route is silly if it exceeds the shortest path both by that share and by this weight."""

BAND_RATIO = 4
MOST_STARTS = 100
LEAST_STARTS = 6
PAIRS_A_BAND = 4000
COVER = 3
"""How often the trees of one band of ranks cover the component, within the limits above."""
LEAST_WORK = 30_000
"""A small map is covered more often, up to this many vertices."""
FARTHEST_RANK = 2**17
"""Longer routes are dear to sample, and the least stretched."""


@dataclass(frozen=True)
class Pairs:
    start: NDArray[np.int64]
    target: NDArray[np.int64]
    shortest: NDArray[np.int64]
    cost: NDArray[np.int64]
    """-1 where there is no route."""
    weight: NDArray[np.float64]
    """How much the pair counts."""

    def mean_stretch(self) -> float:
        """Of the pairs that have a route, or 0."""
        routed = self.cost > 0
        stretch = self.cost[routed] / self.shortest[routed] - 1
        return float(np.average(stretch, weights=self.weight[routed])) if routed.any() else 0.0


def is_silly(cost: NDArray[Any], shortest: NDArray[Any]) -> Mask:
    silly: Mask = cost - shortest > np.maximum(SILLY_SHARE * shortest, SILLY_EXCESS)
    return silly


def measure_stretch(network: Network, *, jobs: int) -> Stretch | None:
    """Takes a scoped network. Returns None if no sampled pair has a route."""
    assert network.scope
    graph = LevelGraph(network, len(network.scope))
    return summarise(graph, sample_pairs(graph, network.scope, jobs))


def sample_pairs(
    graph: LevelGraph, scope: Scope, jobs: int, effort: float = 1, seed: int = 0
) -> Pairs:
    """Leaves out the pairs whose shortest path crosses a road of level 0: that detour is meant."""
    component = graph.components(np.ones(graph.edge_count, np.bool_))
    inside = component == np.bincount(component, minlength=1).argmax()
    roots = indices(inside)
    usable = inside[graph.tail] & inside[graph.head]
    rng = np.random.default_rng(seed)
    rows, weights = [np.empty((0, 5), np.int64)], [np.empty(0)]
    least = LEAST_RANK if len(roots) > 2 * LEAST_RANK else 1
    most = min(len(roots), FARTHEST_RANK)
    bands = math.ceil(math.log(max(most / least, 1), BAND_RATIO))
    survey = Survey(graph, scope, usable, jobs)
    for band in counting("Sampled routes", range(bands)):
        low, high = (least * (most / least) ** (at / bands) for at in (band, band + 1))
        count = min(max(int(max(COVER * most, LEAST_WORK) / high), LEAST_STARTS), MOST_STARTS)
        each = min(PAIRS_A_BAND // count, math.ceil(high - low))
        starts = rng.choice(roots, math.ceil(count * effort))
        ranks = (low * (high / low) ** rng.random((len(starts), each))).astype(np.int32)
        samples = as_samples(starts, ranks.max(axis=1) + 1)
        found = survey.compare_routes(samples, ranks)
        rows.append(np.column_stack([np.repeat(starts, each), found.reshape(-1, 4)]))
        weights.append(np.full(ranks.size, 1 / ranks.size))
    table = np.concatenate(rows)
    kept = table[:, 4] == 0
    start, target, shortest, cost = table[kept, :4].T
    return Pairs(start, target, shortest, cost, np.concatenate(weights)[kept])


def summarise(graph: LevelGraph, pairs: Pairs) -> Stretch | None:
    routed = np.flatnonzero(pairs.cost > 0)
    if not len(routed):
        return None
    order = routed[np.argsort(pairs.cost[routed] / pairs.shortest[routed], kind="stable")]
    excess, weight = (pairs.cost - pairs.shortest)[order], pairs.weight[order]
    stretch, worst = excess / pairs.shortest[order], order[-1]

    def position(vertex: int) -> tuple[float, float]:
        return int(graph.lat[vertex]) / MICRODEGREES, int(graph.lon[vertex]) / MICRODEGREES

    return Stretch(
        pairs=len(order),
        mean=pairs.mean_stretch(),
        p999=float(stretch[np.searchsorted(np.cumsum(weight), 0.999 * weight.sum())]),
        worst=float(stretch[-1]),
        silly=int(np.count_nonzero(is_silly(pairs.cost, pairs.shortest))),
        worst_start=position(pairs.start[worst]),
        worst_target=position(pairs.target[worst]),
        worst_cost=int(pairs.cost[worst]),
        worst_shortest=int(pairs.shortest[worst]),
    )
