"""Chooses scope values and handicaps for a network that comes without them."""

import numpy as np

from ....base.limits import MAX_SCOPE_VALUE
from ....network import Scope, ScopeLevel
from .graph import LevelGraph
from .survey import Survey, as_samples

MEDIAN_SEARCH = 350
LARGE_SEARCH = 2000
LARGE_QUEUE = 150
SAMPLES = 400


def guess_scope(graph: LevelGraph) -> Scope:
    """Returns a scope that is near enough to guide promotion, before searches can be measured."""
    return _scope_of(8 * _typical_weight(graph), graph.top)


def choose_scope(graph: LevelGraph) -> Scope:
    """Returns the widest scope whose sampled searches stay small."""
    typical = _typical_weight(graph)
    count = min(SAMPLES, graph.vertex_count)
    sources = np.linspace(0, graph.vertex_count - 1, count).astype(np.int32)
    chosen = _scope_of(typical / 16, graph.top)
    for step in range(-11, 18) if count and graph.top > 1 else ():
        wider = _scope_of(typical * 2 ** (step / 3), graph.top)
        unsaturated, queue, _ = Survey(graph, wider).search_sizes(as_samples(sources))
        if (
            np.median(unsaturated) > MEDIAN_SEARCH
            or np.percentile(unsaturated, 99) > LARGE_SEARCH
            or np.percentile(queue, 99) > LARGE_QUEUE
        ):
            break
        chosen = wider
    return chosen


def _typical_weight(graph: LevelGraph) -> float:
    return float(np.median(graph.weight)) if graph.edge_count else 1.0


def _scope_of(widest: float, bounded_levels: int) -> Scope:
    """Each level reaches a third as far as the next, and the lowest has the paper's nu of 0."""
    levels = [ScopeLevel(0, 1)]
    for level in range(1, bounded_levels):
        nu = min(int(widest), MAX_SCOPE_VALUE) // 3 ** (bounded_levels - 1 - level)
        nu = max(nu, levels[-1].nu + 1)
        # Level 1 holds most roads, so its searches may cross only one higher road.
        kappa = nu // 2 + 1 if level == 1 else nu // 4
        levels.append(ScopeLevel(nu, max(kappa, levels[-1].kappa + 1)))
    return tuple(levels)
