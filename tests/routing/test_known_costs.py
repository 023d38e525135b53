"""Graphs on which a faulty reading of the paper gives another cost."""

import json
from dataclasses import replace

import numpy as np
import pytest

from scopenav import RouteError
from scopenav.checks.reference import Reference
from scopenav.network import UNBOUNDED as INF
from support.built import map_of
from support.random_networks import network_of


def costs(edges, scope, start, target):
    """The reference's cost, and the core's at several cell sizes."""
    count = 1 + max(max(edge[:2]) for edge in edges)
    network = network_of(edges, [(0, 100 * v) for v in range(count)], scope)
    network = replace(network, vertex_ids=np.arange(count))
    found = {Reference.of(network).cost(start, target)}
    for cell_size in 1, 2, 3, 4, 6, 100:
        try:
            found.add(
                map_of(network, keep_levels=True, cell_size=cell_size).route(start, target).cost
            )
        except RouteError as error:
            assert error.status == "no_route"
            found.add(None)
    return found


# In each graph below, the target's last road is `inf` and long, so that the backward search is
# saturated, and the road before it is open only if the forward search has the budget for it.
SCOPE = [(3, 1)]


def test_a_shorter_walk_replaces_sigma():
    spends_little_but_is_longer = [(0, 1, 9, 0)]
    spends_much = [(0, 2, 2, INF), (2, 1, 2, INF)]
    onward = [(1, 3, 1, 0), (3, 4, 50, INF)]
    assert costs(spends_little_but_is_longer + onward, SCOPE, 0, 4) == {60}
    assert costs(spends_little_but_is_longer + spends_much + onward, SCOPE, 0, 4) == {None}


@pytest.mark.parametrize("order", [1, -1])
def test_a_tie_keeps_the_least_sigma(order):
    tied = [(0, 2, 2, INF), (2, 1, 2, INF), (0, 5, 1 if order > 0 else 3, 0)]
    tied += [(5, 1, 3 if order > 0 else 1, 0)]
    assert costs([*tied, (1, 3, 1, 0), (3, 4, 50, INF)], SCOPE, 0, 4) == {55}


def test_passing_a_higher_road_costs_the_handicap():
    street = [(0, 1, 1, 0), (1, 2, 1, 0), (2, 3, 50, INF)]
    assert costs(street, [(3, 4)], 0, 3) == {52}
    assert costs([*street, (1, 4, 1, INF)], [(3, 4)], 0, 3) == {None}


def test_a_one_way_loop_is_a_handicap_in_the_reversed_graph_too():
    street = [(0, 1, 50, INF), (1, 2, 1, 0), (2, 3, 1, 0)]
    assert costs(street, [(3, 4)], 0, 3) == {52}
    assert costs([*street, (2, 2, 1, INF)], [(3, 4)], 0, 3) == {None}


def test_a_saturated_label_from_another_cell_beats_an_unsaturated_one():
    street = [(0, 1, 10, 0), (1, 2, 10, 0), (2, 3, 1, 0), (3, 4, 50, INF)]
    bypass = [(0, 5, 5, INF), (5, 6, 5, INF), (6, 7, 2, INF), (7, 2, 2, INF)]
    assert costs(street, SCOPE, 0, 4) == {71}
    assert costs(street + bypass, SCOPE, 0, 4) == {None}


def test_the_cases_kept_beside_the_maps(maps):
    cases = json.loads((maps.parent / "cases" / "scope.json").read_text())["cases"]
    assert cases
    for case in cases:
        edges = [
            (*ends, weight, INF if level == "inf" else level)
            for a, b, weight, level in case["two_way_edges"]
            for ends in [(a, b), (b, a)]
        ]
        assert costs(edges, case["scope"], case["from"], case["to"]) == {case["cost"]}, case["name"]
