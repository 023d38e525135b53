"""Seeks out the routes that a scope makes too long, and promotes what they lack.

A route is lost where its shortest path has a gap: it leaves a level and comes back to it, too far
from both ends. One tree finds the gaps between its root and all of its leaves. Roots and leaves
bear their own handicap, so each also stands for the dead ends and lower roads that lead to it.

Sampled trees find the gaps that many routes suffer. A silly route may have only a handful of
starts, so a sweep then checks every place where a route can leave a level.
"""

import math

import numpy as np

from ....base.terminal import counting
from ....network import Scope
from .graph import Indices, LevelGraph, Mask, indices
from .promotion import LARGEST_TREE, Plan
from .proper import dead_ends
from .stretch import SILLY_EXCESS, sample_pairs
from .survey import Survey, Tolerance, as_samples

PLAN: Plan = {LARGEST_TREE: 3, 32768: 6, 8192: 10, 2048: 14, 512: 16, 128: 12}
SAMPLED = [Tolerance(0.05, 300, 0.1), Tolerance(0.03, 200, 0.06), Tolerance(0.02, 100, 0.04)]
"""For each pass of sampled trees. One follows another while the mean stretch is over its goal."""
MEAN_GOAL = 0.0005

SUSPECT = Tolerance(0.18, 0.9 * SILLY_EXCESS, math.inf)
MENDED = Tolerance(0.16, 0.85 * SILLY_EXCESS, math.inf)
"""Under a silly route, since a suspect also stands for the targets behind it."""
BATCHES = 16
LARGEST_BATCH = 4000
NEGLIGIBLE_WORK = 1_200_000
"""In vertices of a batch's trees."""
NEAR_A_CHANGE = 1.2
"""A sweep checks the places this near to a promoted road, in units of the top value."""
MOST_SWEEPS = 12

TINY_GRAPH = 300
"""Up to this many vertices, it is quicker to check every pair."""

_GOLDEN = (math.sqrt(5) - 1) / 2


class _TreeLimit:
    """Halves the size of the largest tree while the mean is too great, as it is where edges differ
    vastly in length. A wide gap has enough starts for the sampled trees to find it."""

    def __init__(self, size: int, mean: int) -> None:
        self.size, self.mean = size, mean

    def note(self, trees: int, work: int) -> None:
        if work > max(trees * self.mean, NEGLIGIBLE_WORK):
            self.size = max(self.size // 2, self.mean // 2)


class Detours:
    """A proper scope stays proper."""

    def __init__(self, graph: LevelGraph, scope: Scope, jobs: int) -> None:
        self.graph, self.scope, self.jobs = graph, scope, jobs
        self.through = (graph.ceiling > 0) & ~(dead_ends(graph) & (graph.level == 0))
        self.vertices = indices(graph.ends_of(self.through))
        self.survey = Survey(graph, scope, self.through, jobs)
        self.suspect_radius = np.zeros(graph.vertex_count, np.int32)
        """For each target: how far off the starts of its worst routes may lie, or 0."""
        self.gap_trees, self.suspect_trees = _TreeLimit(4096, 400), _TreeLimit(8192, 1200)
        self.batches = 0

    def mend_all(self) -> None:
        for tolerance in SAMPLED if len(self.vertices) > TINY_GRAPH else ():
            for size, cover in counting("Detours", PLAN.items()):
                self._cover(size, cover, tolerance)
            if tolerance is SAMPLED[-1] or self._mean_stretch() <= MEAN_GOAL:
                break
        self.mend_around(self.through)

    def mend_around(self, changed: Mask) -> None:
        """A promoted road closes lower ones to the searches that pass it, which may open gaps."""
        if len(self.vertices) <= TINY_GRAPH:
            every_pair = as_samples(self.vertices, len(self.vertices))
            while changed.any() and self.survey.mend_detours(every_pair, SAMPLED[0]):
                pass
            return
        self._sweep_until_quiet(changed)
        # A change may also have closed a suspect's routes from further off than a sweep looks.
        self._sweep_until_quiet(self._mend_suspects(indices(self.suspect_radius > 0)))

    def _mean_stretch(self) -> float:
        del self.survey  # two at once would set the peak of the build's memory
        mean = sample_pairs(self.graph, self.scope, self.jobs).mean_stretch()
        self.survey = Survey(self.graph, self.scope, self.through, self.jobs)
        return mean

    def _cover(self, size: int, cover: int, tolerance: Tolerance) -> None:
        """The trees of one batch hardly overlap, so a gap is seldom bridged twice over."""
        count = max(math.ceil(len(self.vertices) / size), 2)
        steps = np.arange(count)
        for _ in range(cover):
            self.batches += 1
            places = (steps + self.batches * _GOLDEN % 1) * len(self.vertices) / count
            roots = self.vertices[places.astype(np.int64)]
            self.survey.mend_detours(as_samples(roots, size, (steps + self.batches) % 2), tolerance)

    def _sweep_until_quiet(self, changed: Mask) -> None:
        graph = self.graph
        for _ in counting("Sweeps for silly routes", range(MOST_SWEEPS)):
            if not changed.any():
                return
            changes = indices(graph.ends_of(changed))
            near = self.survey.near(changes, int(NEAR_A_CHANGE * self.scope[-1].nu))
            leaves_level = self.through & (graph.level < graph.highest_out[graph.tail])
            roots = np.unique(graph.tail[leaves_level & near[graph.tail]])
            targets, radius = np.concatenate(list(map(self._find_suspects, _batches(roots)))).T
            np.maximum.at(self.suspect_radius, targets, radius)
            changed = self._mend_suspects(np.unique(targets))

    def _find_suspects(self, roots: Indices) -> Indices:
        work = self.survey.work
        found = self.survey.find_suspects(as_samples(roots, self.gap_trees.size), SUSPECT)
        self.gap_trees.note(len(roots), self.survey.work - work)
        return found

    def _mend_suspects(self, targets: Indices) -> Mask:
        """Returns the edges that changed."""
        before = self.graph.level.copy()
        for part in _batches(targets):
            work, size = self.survey.work, self.suspect_trees.size
            trees = as_samples(part, size, True, self.suspect_radius[part])
            self.survey.mend_detours(trees, MENDED)
            self.suspect_trees.note(len(part), self.survey.work - work)
        return np.not_equal(self.graph.level, before)


def _batches(vertices: Indices) -> list[Indices]:
    """At least one. Each is spread over the whole map, and on a large map there are more."""
    count = max(min(BATCHES, len(vertices)), len(vertices) // LARGEST_BATCH, 1)
    return [vertices[first::count] for first in range(count)]
