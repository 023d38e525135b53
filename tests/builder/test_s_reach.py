"""S-reach against a brute force that lists every walk and applies the definitions to it."""

import itertools
from collections import defaultdict

import numpy as np
import pytest

from scopenav.base.limits import MAX_SCOPE_VALUE, MAX_WEIGHT
from scopenav.builder.preprocess import s_reach
from scopenav.builder.preprocess.s_reach import compute_s_reach
from scopenav.builder.synthetic import road_network
from scopenav.network import UNBOUNDED
from support.random_networks import network_of, tangle


def shortest_walks(edges, scope, source):
    """Returns each vertex's shortest admissible walks, and the unsaturated vertices.

    A walk is a tuple of (vertex, distance, level of the edge into it), paired with its sums.
    """
    walks, unsaturated = {}, set()
    waiting = defaultdict(list, {(0, source): [(((source, 0, UNBOUNDED),), [0] * len(scope))]})
    while waiting:
        distance, u = min(waiting)
        arrivals = waiting.pop((distance, u))
        if u in walks:
            continue
        walks[u] = {walk for walk, _ in arrivals}
        allowed = {i for i, (nu, _) in enumerate(scope) if any(s[i] <= nu for _, s in arrivals)}
        if allowed:
            unsaturated.add(u)
        for tail, v, weight, level in edges:
            if tail == u and level in allowed | {UNBOUNDED}:
                turn = max((e[3] for e in edges if e[0] == v), default=0)
                added = [weight if level > i else k * (turn > i) for i, (_, k) in enumerate(scope)]
                waiting[distance + weight, v] += [
                    ((*walk, (v, distance + weight, level)), list(map(int.__add__, sums, added)))
                    for walk, sums in arrivals
                ]
    return walks, unsaturated


def s_reach_by_definition(searches):
    values = [0] * len(searches)
    for walks, unsaturated in searches:
        for walk in (walk for end in walks.keys() - unsaturated for walk in walks[end]):
            for v, distance, level in walk:
                if v in unsaturated or level != UNBOUNDED:
                    values[v] = max(values[v], distance)
    return values


def anti_by_definition(forward, backward):
    values = [0] * len(forward)
    for (out, free_out), (back, free_back) in itertools.product(forward, backward):
        costs = {m: min(out[m])[-1][1] + min(back[m])[-1][1] for m in out.keys() & back.keys()}
        for m in (m for m, cost in costs.items() if cost == min(costs.values())):
            for first, second in itertools.product(out[m], back[m]):
                if all(v in free_out or v in free_back for v, _, _ in first + second):
                    for v, distance, _ in first + second:
                        values[v] = max(values[v], min(distance, costs[m] - distance))
    return values


def brute_force(network):
    def searches(tail, head):
        edges = np.column_stack([tail, head, network.weight, network.level]).tolist()
        return [shortest_walks(edges, network.scope, v) for v in range(network.vertex_count)]

    forward, backward = searches(network.tail, network.head), searches(network.head, network.tail)
    return [*map(s_reach_by_definition, (forward, backward)), anti_by_definition(forward, backward)]


def as_lists(result):
    return [result.forward.tolist(), result.backward.tolist(), result.anti.tolist()]


def test_values_equal_brute_force():
    nonzero = np.zeros(3, int)
    for seed in range(1000):
        network = tangle(seed, 16)
        expected = brute_force(network)
        assert as_lists(compute_s_reach(network, jobs=1)) == expected, seed
        nonzero += np.count_nonzero(expected, axis=1)
    assert nonzero.min() > 1000


def test_the_saturated_head_of_a_bounded_edge_counts_and_a_dead_end_does_not():
    edges = [(0, 1, 5, 0), (1, 2, 7, UNBOUNDED), (0, 3, 2, 0)]
    result = compute_s_reach(network_of(edges, [(0, 0)] * 4), jobs=1)
    assert result.forward.tolist() == [0, 5, 0, 0]


def test_values_too_great_to_store_are_cut_off():
    edges = [(v, v + 1, MAX_WEIGHT, 0 if v < 10 else UNBOUNDED) for v in range(11)]
    network = network_of(edges, [(0, 0)] * 12, [(MAX_SCOPE_VALUE // 4, MAX_SCOPE_VALUE)])
    expected = np.minimum(brute_force(network), 2**32 - 1)
    assert np.all(expected[[0, 2]].max(axis=1) == 2**32 - 1)
    assert as_lists(compute_s_reach(network, jobs=1)) == expected.tolist()


def test_the_bound_for_large_networks_is_never_too_low(monkeypatch):
    networks = [road_network(1000), *(tangle(seed, 60) for seed in range(600))]
    exact = [compute_s_reach(network, jobs=1) for network in networks]
    monkeypatch.setattr(s_reach, "EXACT_ANTI_VERTICES", 0)
    bounds = [compute_s_reach(network, jobs=1) for network in networks]
    for truth, bound in zip(exact, bounds, strict=True):
        assert as_lists(truth)[:2] == as_lists(bound)[:2]
        assert np.all(bound.anti >= truth.anti)
    assert bounds[0].anti.sum() < 2 * exact[0].anti.sum()


@pytest.mark.parametrize("edges", [1000, 4000])
def test_the_result_does_not_depend_on_jobs(edges):
    network = road_network(edges)
    assert as_lists(compute_s_reach(network, jobs=1)) == as_lists(compute_s_reach(network, jobs=3))
