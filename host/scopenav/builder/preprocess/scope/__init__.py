"""From a network to a scoped network, whose scope is proper and well distributed."""

from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from ....base.errors import InputError
from ....base.terminal import counting
from ....network import UNBOUNDED, Network, Report, Scope, ScopeLevel
from .crossings import show_greater_roads
from .crowding import relieve_crowded, relieve_starts
from .detours import Detours
from .distribution import distribute
from .graph import LevelGraph
from .promotion import Shortcuts, promote_backbone
from .proper import demote_dead_ends, lower_ceilings, make_proper, through_edges
from .stretch import measure_stretch
from .survey import as_samples
from .values import choose_scope, guess_scope

__all__ = ["assign_scope", "measure_stretch", "mend_starts", "narrow_scope"]

DEFAULT_BOUNDED_LEVELS = 4

_FOR_SEARCHES = "edges promoted to shrink the largest searches"
_FOR_ROUTES = "edges promoted to spare routes a detour"


def assign_scope(
    network: Network, *, scope: Scope | None, keep_levels: bool, jobs: int, report: Report
) -> Network:
    """Returns the network with `level` and `scope` set. The result does not depend on `jobs`.

    A given `scope` overrides the network's own. `keep_levels` leaves the input's levels as they
    are, if it has any.
    """
    scope = scope or network.scope
    if scope:
        network = _fit_levels(network, scope)
    if keep_levels and network.level is not None:
        return replace(
            network, scope=scope or choose_scope(LevelGraph(network, _bounded_levels(network)))
        )
    top = len(scope) if scope else max(_bounded_levels(network), DEFAULT_BOUNDED_LEVELS)
    graph = LevelGraph(network, top)
    if network.level is None:
        graph.level[:] = np.minimum(graph.ceiling, min(1, top - 1))  # 0 is for dead ends
    changes = _Changes(graph)
    if network.level is None or network.profile is not None:
        demote_dead_ends(graph)
        changes.note(lowered="edges in short dead ends given level 0")
    if graph.edge_count:
        _repair(graph, scope or guess_scope(graph), changes, jobs)
    show_greater_roads(graph)
    changes.note(raised=_FOR_SEARCHES)
    scope = scope or choose_scope(graph)
    relieve_crowded(graph, scope, jobs)
    show_greater_roads(graph)
    changes.note(raised=_FOR_SEARCHES)
    Detours(graph, scope, jobs).mend_all()
    changes.note(raised=_FOR_ROUTES)
    if network.level is None:
        report.repair("edges given a level by their use in shortest paths", graph.edge_count)
    else:
        changes.add_to(report)
    return replace(network, level=graph.network_levels(), scope=scope)


def mend_starts(
    network: Network, vertices: ArrayLike, backward: ArrayLike, *, jobs: int, report: Report
) -> Network:
    """Promotes roads so that the searches from some vertices shrink, and mends the detours that
    this opens. Takes a proper scope and keeps it so.

    The hardest start should come first. No level changes if none of the searches can be helped.
    """
    graph, scope = _reopen(network)
    changes, before = _Changes(graph), graph.level.copy()
    roots = graph.vertex_of[np.asarray(vertices, np.int64)]
    relieve_starts(graph, scope, as_samples(roots, 0, backward), jobs)
    show_greater_roads(graph)
    changes.note(raised=_FOR_SEARCHES)
    Detours(graph, scope, jobs).mend_around(graph.level != before)
    changes.note(raised=_FOR_ROUTES)
    changes.add_to(report)
    return replace(network, level=graph.network_levels())


def narrow_scope(network: Network, factor: float, *, jobs: int, report: Report) -> Network:
    """Multiplies each value of a proper scope by `factor`, and mends the detours that opens."""
    graph, wide = _reopen(network)
    scope = tuple(ScopeLevel(int(nu * factor), kappa) for nu, kappa in wide)
    changes = _Changes(graph)
    Detours(graph, scope, jobs).mend_all()
    changes.note(raised=_FOR_ROUTES)
    changes.add_to(report)
    return replace(network, level=graph.network_levels(), scope=scope)


def _reopen(network: Network) -> tuple[LevelGraph, Scope]:
    assert network.scope
    graph = LevelGraph(network, len(network.scope))
    lower_ceilings(graph)
    return graph, network.scope


def _bounded_levels(network: Network) -> int:
    if network.level is None:
        return 0
    return int(network.level.max(where=network.level != UNBOUNDED, initial=0)) + 1


def _fit_levels(network: Network, scope: Scope) -> Network:
    """Merges a profile's levels that `scope` lacks into its highest. A file's own are an error."""
    needed = _bounded_levels(network)
    if network.level is None or needed <= len(scope):
        return network
    if network.profile is None:
        raise InputError(
            f"the input has edges of level {needed - 1}, but the scope ends at level "
            f"{len(scope) - 1}: give --scope {needed} NU:KAPPA pairs, one for each level from 0"
        )
    merged = np.minimum(network.level, len(scope) - 1)
    return replace(network, level=np.where(network.level == UNBOUNDED, network.level, merged))


class _Changes:
    """Counts each edge whose level has changed once, under the last step that moved it that way."""

    def __init__(self, graph: LevelGraph) -> None:
        self.level = graph.level
        self.given, self.noted = graph.level.copy(), graph.level.copy()
        self.cause = np.zeros_like(graph.level)
        self.phrases: dict[str, int] = {}

    def note(self, *, raised: str = "", lowered: str = "") -> None:
        for phrase, beyond in ((raised, np.greater), (lowered, np.less)):
            if phrase:
                moved = beyond(self.level, self.noted) & beyond(self.level, self.given)
                self.cause[moved] = self.phrases.setdefault(phrase, len(self.phrases))
        self.noted[:] = self.level

    def add_to(self, report: Report) -> None:
        counts = np.bincount(self.cause[self.level != self.given], minlength=len(self.phrases))
        for phrase, cause in self.phrases.items():
            report.repair(phrase, counts[cause])


def _repair(graph: LevelGraph, scope: Scope, changes: _Changes, jobs: int) -> None:
    """Settles the levels from the top down, since no step changes a level above its own."""
    component = lower_ceilings(graph)
    changes.note(lowered="edges demoted that lead off the map or lie behind private roads")
    through = through_edges(graph)
    promote_backbone(graph, through, jobs)
    changes.note(raised="edges promoted that long routes need")
    for level in counting("Levels", range(graph.top, 0, -1)):
        make_proper(graph, component, level)
        changes.note(
            raised="edges promoted to join the pieces of a level",
            lowered="edges demoted as scraps of their level",
        )
        shortcuts = Shortcuts(graph, through, level, scope[level - 1], jobs)
        cutting_round = max(shortcuts.rounds_left - 1, 2)
        while shortcuts.rounds_left:
            # Not last: the roads to the cuts end there, until shortcuts carry them on.
            if shortcuts.rounds_left == cutting_round:
                distribute(graph, component, level, jobs)
                changes.note(raised="edges promoted to cross large areas of minor roads")
            shortcuts.promote()
            changes.note(raised="edges promoted that long routes need")
        del shortcuts
