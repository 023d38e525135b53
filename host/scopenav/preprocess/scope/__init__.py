"""From a network to a scoped network, whose scope is proper and well distributed."""

from dataclasses import replace

import numpy as np

from ...errors import InputError
from ...network import UNBOUNDED, Network, Report, Scope
from .distribution import distribute
from .graph import LevelGraph
from .promotion import promote_shortcuts, seed_top_level
from .proper import lower_ceilings, make_proper
from .values import choose_scope

__all__ = ["assign_scope"]

INFERRED_LEVELS = 4


def assign_scope(
    network: Network, *, scope: Scope | None, keep_levels: bool, jobs: int, report: Report
) -> Network:
    """Returns the network with `level` and `scope` set. The result does not depend on `jobs`.

    A given `scope` overrides the network's own. `keep_levels` leaves the input's levels as they
    are, if it has any.
    """
    scope = scope or network.scope
    network, bounded_levels = _fit_levels(network, scope)
    keep_levels = keep_levels and network.level is not None
    if keep_levels and scope:
        return replace(network, scope=scope)
    graph = LevelGraph(network, bounded_levels)
    if network.level is None:
        _improve(graph, jobs, Report())
        report.repair("edges given a scope level by their use in shortest paths", graph.edge_count)
    elif not keep_levels:
        _improve(graph, jobs, report)
    return replace(network, level=graph.network_levels(), scope=scope or choose_scope(graph))


def _fit_levels(network: Network, scope: Scope | None) -> tuple[Network, int]:
    """Returns the network with levels that `scope` covers, and the number of bounded ones."""
    if network.level is None:
        return network, len(scope) if scope else INFERRED_LEVELS
    bounded = network.level != UNBOUNDED
    needed = int(network.level.max(where=bounded, initial=0)) + 1
    if not scope:
        return network, needed
    if needed > len(scope):
        if not network.profile:
            raise InputError(
                f"the input has edges of level {needed - 1}, but the scope ends at level "
                f"{len(scope) - 1}: give --scope {needed} NU:KAPPA pairs, one for each level from 0"
            )
        merged = np.where(bounded, np.minimum(network.level, len(scope) - 1), network.level)
        network = replace(network, level=merged)
    return network, len(scope)


def _improve(graph: LevelGraph, jobs: int, report: Report) -> None:
    """Settles the levels from the top down, since no step changes a level above its own."""
    if not graph.edge_count:
        return
    given = graph.level.copy()
    component = lower_ceilings(graph)
    for level in range(graph.top, 0, -1):
        if level == graph.top:
            seed_top_level(graph, jobs)
        make_proper(graph, component, level)
        rounds = 5 if level == graph.top else 2
        for done in range(rounds):
            if done == rounds - 1:
                distribute(graph, component, level)
            promote_shortcuts(graph, level, 1 / (rounds - done), done, jobs)
    report.repair("edges promoted", int(np.count_nonzero(graph.level > given)))
    report.repair("edges demoted", int(np.count_nonzero(graph.level < given)))
