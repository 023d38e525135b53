"""Shrinks the largest searches, since the worst start sets the RAM that a map needs."""

import numpy as np

from ....base.terminal import counting
from ....network import Scope
from .graph import Indices, LevelGraph, indices
from .proper import join_vertices
from .survey import Survey, as_samples

LEAST_LIMIT = 1400
TIMES_THE_MEDIAN = 3
"""A search is crowded if its burden is over both. So a wide scope is allowed its wide searches."""
MOST_LIMIT = 8192
"""A scope that needs more is not meant for a small device, and is slow to search."""
PROBES = 256
ROUNDS = 3
VERTICES_A_START = 48
LEAST_STARTS = 600
KEPT_SHARE = 0.8
"""A named start is passed over once earlier ones have shrunk its burden to this."""


def relieve_crowded(graph: LevelGraph, scope: Scope, jobs: int) -> None:
    """Samples the starts. Those near each other search alike, so few crowded ones are missed."""
    if graph.vertex_count <= LEAST_LIMIT:
        return
    count = min(max(graph.vertex_count // VERTICES_A_START, LEAST_STARTS), graph.vertex_count)
    public = graph.ceiling > 0  # no promotion helps a search on private roads
    probes = as_samples(np.linspace(0, graph.vertex_count - 1, PROBES))
    median = np.median(Survey(graph, scope, public, jobs).search_sizes(probes).burden)
    limit = max(LEAST_LIMIT, int(TIMES_THE_MEDIAN * median))
    for turn in counting("Crowded searches", range(ROUNDS if limit <= MOST_LIMIT else 0)):
        roots = (np.arange(count) + turn / ROUNDS) * graph.vertex_count / count
        starts = as_samples(roots, 0, (np.arange(count) + turn) % 2)
        survey = Survey(graph, scope, public, jobs)
        burden = survey.search_sizes(starts).burden
        hard = starts[np.argsort(-burden, kind="stable")[: np.count_nonzero(burden > limit)]]
        _relieve(graph, survey, hard, np.full(len(hard), limit, np.int32))


def relieve_starts(graph: LevelGraph, scope: Scope, starts: Indices, jobs: int) -> None:
    survey = Survey(graph, scope, jobs=jobs)
    limits = (survey.search_sizes(starts).burden * KEPT_SHARE).astype(np.int32)
    _relieve(graph, survey, starts, limits)


def _relieve(graph: LevelGraph, survey: Survey, starts: Indices, limits: Indices) -> None:
    before = graph.level.copy()
    survey.relieve_starts(starts, limits)
    promoted = graph.level != before
    joined = graph.ends_of(before == graph.top)
    join_vertices(graph, graph.top, joined, indices(graph.ends_of(promoted)))
    adrift = promoted & ~(joined[graph.tail] & joined[graph.head])
    graph.level[adrift] = before[adrift]
