"""Seeks out the routes that a scope makes too long, and promotes what they lack.

A route is lost where its shortest path has a gap: it leaves a level and comes back to it, too far
from both ends. One tree finds the gaps between its root and all of its leaves. Roots and leaves
bear their own handicap, so each also stands for the dead ends and lower roads that lead to it.
"""

import math

import numpy as np

from ....network import Scope
from .graph import Indices, LevelGraph, Mask, indices
from .promotion import LARGEST_TREE
from .proper import dead_ends
from .survey import Survey, Tolerance, as_samples

STRICT = Tolerance(least_share=0.05, excess=300, most_share=0.1)
"""Far under a silly route, so that a root which is merely near the worst start finds its gap."""
LENIENT = Tolerance(least_share=0.12, excess=400, most_share=math.inf)
"""Mends so little that it soon opens no more gaps."""

# Each row: the size of the trees, how far below the top their roots' level lies, and how often
# they cover the roots.
PASSES = [
    (STRICT, [(LARGEST_TREE, 0, 4), (32768, 0, 8), (8192, 0, 12), (2048, 0, 16), (512, 1, 16)]),
    (STRICT, [(4096, 0, 16), (1024, 0, 32), (256, 1, 24), (64, 2, 24)]),
    (LENIENT, [(2048, 0, 24), (512, 0, 64), (128, 1, 32)]),
]
RECHECKS = {4096: 32, 1024: 4, 256: 1}
"""For each size of tree, how many ends of changed roads share one."""
MOST_RECHECKS = 8
TINY_GRAPH = 300
"""Up to this many vertices, it is quicker to check every pair."""

_GOLDEN = (math.sqrt(5) - 1) / 2


class Detours:
    """A proper scope stays proper."""

    def __init__(self, graph: LevelGraph, scope: Scope, jobs: int) -> None:
        self.graph = graph
        through = (graph.ceiling > 0) & ~(dead_ends(graph) & (graph.level == 0))
        self.vertices = indices(graph.ends_of(through))
        self.survey = Survey(graph, scope, through, jobs)
        self.turn = 0

    def mend_all(self) -> None:
        if len(self.vertices) <= TINY_GRAPH:
            every_pair = as_samples(self.vertices, len(self.vertices))
            while self.survey.mend_detours(every_pair, STRICT):
                pass
            return
        for tolerance, plan in PASSES:
            before = self.graph.level.copy()
            for size, depth, cover in plan:
                roots = indices(self.graph.highest_out >= max(self.graph.top - depth, 1))
                self._cover(roots, size, cover, tolerance)
        self.mend_around(self.graph.level != before)

    def mend_around(self, changed: Mask) -> None:
        """A promoted road closes lower ones to the searches that pass it, which may open gaps."""
        for _ in range(MOST_RECHECKS):
            roots = indices(self.graph.ends_of(changed))
            if not len(roots):
                return
            before = self.graph.level.copy()
            for size, step in RECHECKS.items():
                for backward in False, True:
                    self.survey.mend_detours(as_samples(roots[::step], size, backward), LENIENT)
            changed = self.graph.level != before

    def _cover(self, roots: Indices, size: int, cover: int, tolerance: Tolerance) -> None:
        """The trees of one batch hardly overlap, so a gap is seldom bridged twice over."""
        count = min(max(math.ceil(len(self.vertices) / size), 2), len(roots))
        steps = np.arange(count)
        for _ in range(min(cover, 2 * len(roots) // count) if count else 0):
            self.turn += 1
            chosen = ((steps + self.turn * _GOLDEN % 1) * len(roots) / count).astype(np.int64)
            samples = as_samples(roots[chosen], size, (steps + self.turn) % 2)
            self.survey.mend_detours(samples, tolerance)
