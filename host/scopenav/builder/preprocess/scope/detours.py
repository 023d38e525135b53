"""Seeks out the routes that a scope makes too long, and promotes what they lack.

A route is lost where its shortest path has a gap: it leaves a level and comes back to it, too far
from both ends. One tree finds the gaps between its root and all of its leaves. Roots and leaves
bear their own handicap, so each also stands for the dead ends and lower roads that lead to it.

Sampled trees find the gaps that many routes suffer. A silly route may have only a handful of
starts, so a sweep then checks every place where a route can leave a level.
"""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ....base.arrays import distinct
from ....base.terminal import counting, step
from ....network import Scope
from .graph import Indices, LevelGraph, Mask, indices
from .promotion import LARGEST_TREE, Plan
from .proper import through_edges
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
"""Each takes every 16th vertex and sees the last one's mends, so few gaps are bridged twice."""
REGION = 2**18
"""A sweep finishes so many vertices before the next, which keeps them in the processor's cache."""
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
        self.through = through_edges(graph)
        self.vertices = indices(graph.ends_of(self.through))
        self.survey = Survey(graph, scope, self.through, jobs)
        self.suspect_radius = np.zeros(graph.vertex_count, np.int32)
        """For each target: how far off the starts of its worst routes may lie, or 0."""
        self.is_due, self.is_cleared = np.zeros((2, graph.vertex_count), np.bool_)
        """Whether a sweep has yet to look there; whether a suspect's tree is up to date."""
        self.gap_trees, self.suspect_trees = _TreeLimit(4096, 400), _TreeLimit(8192, 1200)
        self.batches = 0

    def mend_all(self) -> None:
        for tolerance in SAMPLED if len(self.vertices) > TINY_GRAPH else ():
            for size, cover in counting("Routes that are too long", PLAN.items()):
                self._cover(size, cover, tolerance)
            if tolerance is SAMPLED[-1] or self._mean_stretch() <= MEAN_GOAL:
                break
        self.mend_around(self.through)

    def mend_around(self, changed: Mask) -> None:
        """A promoted road closes lower ones to the searches that pass it, which may open gaps."""
        if len(self.vertices) <= TINY_GRAPH:
            every_pair = as_samples(self.vertices, len(self.vertices))
            while changed.any() and len(self.survey.mend_detours(every_pair, SAMPLED[0])):
                pass
            return
        ends = self.graph.ends_of(changed)
        for region in range(0, self.graph.vertex_count, REGION):
            self._look_again_near(region + indices(ends[region : region + REGION]))
        self._sweep_until_quiet()
        # A change may also have closed a suspect's routes from further off than a sweep looks.
        for batch in _batches(self.suspect_radius):
            self._mend_suspects(batch)
        self._sweep_until_quiet()

    def _mean_stretch(self) -> float:
        del self.survey  # two at once would set the peak of the build's memory
        pairs = sample_pairs(self.graph, self.scope, self.jobs)
        self.survey = Survey(self.graph, self.scope, self.through, self.jobs)
        return pairs.mean_stretch()

    def _cover(self, size: int, cover: int, tolerance: Tolerance) -> None:
        """The trees of one batch hardly overlap, so a gap is seldom bridged twice over."""
        count = max(math.ceil(len(self.vertices) / size), 2)
        steps = np.arange(count)
        for _ in range(cover):
            self.batches += 1
            places = (steps + self.batches * _GOLDEN % 1) * len(self.vertices) / count
            roots = self.vertices[places.astype(np.int64)]
            self.survey.mend_detours(as_samples(roots, size, (steps + self.batches) % 2), tolerance)

    def _sweep_until_quiet(self) -> None:
        for _ in counting("Sweeps for silly routes", range(MOST_SWEEPS)):
            if not self.is_due.any():
                return
            with step("Junctions", int(self.is_due.sum())) as advance:
                for batch in _batches(self.is_due):
                    self.is_due[batch] = False
                    self._mend_suspects(self._new_suspects(self.survey.gap_roots(batch)))
                    advance(len(batch))

    def _new_suspects(self, roots: Indices) -> Indices:
        work = self.survey.work
        found = self.survey.find_suspects(as_samples(roots, self.gap_trees.size), SUSPECT)
        self.gap_trees.note(len(roots), self.survey.work - work)
        targets, radius = found.T
        is_new = ~self.is_cleared[targets] | (radius > self.suspect_radius[targets])
        np.maximum.at(self.suspect_radius, targets, radius)
        return distinct(targets[is_new])

    def _mend_suspects(self, targets: Indices) -> None:
        work = self.survey.work
        trees = as_samples(targets, self.suspect_trees.size, True, self.suspect_radius[targets])
        promoted = self.survey.mend_detours(trees, MENDED)
        self.suspect_trees.note(len(targets), self.survey.work - work)
        self.is_cleared[targets] = True
        self._look_again_near(promoted)

    def _look_again_near(self, changes: Indices) -> None:
        near = self.survey.near(changes, int(NEAR_A_CHANGE * self.scope[-1].nu))
        self.is_due[near], self.is_cleared[near] = True, False


def _batches(wanted: NDArray[Any]) -> Iterator[Indices]:
    """Yields the vertices whose value is not 0 when their turn comes."""
    for first in range(0, len(wanted), REGION):
        for turn in range(BATCHES):
            start = first + turn * 7 % BATCHES  # far from the last batch's vertices
            if len(places := indices(wanted[start : first + REGION : BATCHES] != 0)):
                yield start + BATCHES * places
