"""Upper bounds on Gutman's reach, valid for all tied shortest paths.

The reach of v is the largest min(d(x, v), d(v, y)) over the shortest paths x..v..y. It is exact
while a search from every vertex is cheap. A larger graph is peeled in rounds, as Gutman does:
partial trees bound the vertices whose reach is below a horizon, those leave the graph, and the next
round looks further for the same work. A penalty on each neighbour stands for the paths that were
cut short there.
"""

import numpy as np
from numpy.typing import NDArray

from ..inner_loops import checked, lib, pointer
from ._searches import Arcs, in_runs

UNKNOWN = 0xFFFFFFFF

# Work is counted in vertices and arcs scanned, never in time, so that results repeat.
_EXACT_WORK = 120_000_000
_ROUND_WORK_PER_VERTEX = 3000
_ROUNDS = 3
_SAMPLE = 64
_SOURCES_PER_RUN = 512
_RUNS = 16  # at most, since each has its own array of bounds
_NO_HORIZON = 2**60


class _Round:
    """The vertices that have no bound yet, with their edges and penalties."""

    def __init__(
        self,
        reach: NDArray[np.int64],
        tail: NDArray[np.int64],
        head: NDArray[np.int64],
        weight: NDArray[np.int64],
    ) -> None:
        is_open = reach == UNKNOWN
        self.vertices = np.flatnonzero(is_open)
        self.count = len(self.vertices)
        number = is_open.cumsum() - 1
        inside = is_open[tail] & is_open[head]
        self.graph = Arcs(self.count, number[tail[inside]], number[head[inside]], weight[inside])
        self.exact_work = self.count * (self.count + len(self.graph.order))
        self.penalties = np.zeros((2, self.count), np.int64)
        if self.count < len(reach):
            for penalty, near, far in zip(self.penalties, (head, tail), (tail, head), strict=True):
                cut = is_open[near] & ~is_open[far]
                np.maximum.at(penalty, number[near[cut]], reach[far[cut]] + weight[cut])

    def grow_trees(
        self, sources: NDArray[np.int32], horizon: int, work_limit: int, bounds: NDArray[np.int64]
    ) -> bool:
        """Raises `bounds`, and returns whether that was finished within the limit."""
        before, after = map(pointer, self.penalties)
        trees = pointer(sources), len(sources), horizon, work_limit, pointer(bounds)
        work = checked(lib.boundary_raise_reach(self.graph.struct, before, after, *trees))
        return work <= work_limit

    def affordable_horizon(self, work: int) -> int:
        """Returns about the furthest horizon that this much work reaches, judged by a sample."""
        sample = np.arange(0, self.count, self.count // _SAMPLE + 1, dtype=np.int32)
        limit = work * len(sample) // self.count
        unused = np.zeros(self.count, np.int64)
        low, high = 0.0, 32.0
        for _ in range(8):
            middle = (low + high) / 2
            if self.grow_trees(sample, _horizon(middle), limit, unused):
                low = middle
            else:
                high = middle
        return _horizon(low)

    def bound(self, horizon: int, work_limit: int, jobs: int) -> NDArray[np.int64] | None:
        """Returns bounds that hold where they are below the horizon, or None if too dear."""
        run = max(_SOURCES_PER_RUN, self.count // _RUNS)
        # Mixed, so that every run gets its share of the dense regions.
        sources = np.argsort(np.arange(self.count) % _RUNS, kind="stable").astype(np.int32)

        def grow(part: slice) -> NDArray[np.int64] | None:
            bounds = np.zeros(self.count, np.int64)
            limit = work_limit // max(self.count, 1) * len(sources[part])
            return bounds if self.grow_trees(sources[part], horizon, limit, bounds) else None

        parts = in_runs("Reach", grow, self.count, jobs, run)
        finished = [bounds for bounds in parts if bounds is not None]
        return np.maximum.reduce(finished) if len(finished) == len(parts) else None


def _horizon(exponent: float) -> int:
    """About two to this power, in arithmetic that is exact on every platform."""
    return int((1 + exponent % 1) * (1 << int(exponent)))


def bound_reach(
    vertex_count: int,
    tail: NDArray[np.int64],
    head: NDArray[np.int64],
    weight: NDArray[np.int64],
    *,
    jobs: int,
) -> NDArray[np.uint32]:
    """Returns a bound for each vertex, or UNKNOWN, in time linear in the size of the graph."""
    reach = np.full(vertex_count, UNKNOWN, np.int64)
    work = max(_ROUND_WORK_PER_VERTEX * vertex_count, _EXACT_WORK // _ROUNDS)
    for _ in range(_ROUNDS):
        left = _Round(reach, tail, head, weight)
        if left.exact_work <= max(work, _EXACT_WORK):
            horizon, work_limit = _NO_HORIZON, left.exact_work
        else:
            horizon, work_limit = left.affordable_horizon(work), 4 * work  # a sample can mislead
        bounds = left.bound(horizon, work_limit, jobs)
        if bounds is None:
            work //= 4
            continue
        found = bounds < min(horizon, UNKNOWN)
        reach[left.vertices[found]] = bounds[found]
        if horizon == _NO_HORIZON or not found.any():
            break
    return reach.astype(np.uint32)
