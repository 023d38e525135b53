"""Scope assignment, checked against the paper's definitions by code that it does not share."""

from dataclasses import replace

import numpy as np
import pytest

from scopenav.base.errors import InputError
from scopenav.builder.preprocess.scope import distribution
from scopenav.builder.preprocess.scope.graph import LevelGraph
from scopenav.builder.preprocess.scope.survey import Survey, as_samples
from scopenav.network import Report
from support.scope_checks import arcs_of, assign, is_proper, is_well_distributed, strong_components
from support.scope_graphs import (
    INF,
    SCOPE,
    both_ways,
    cost,
    grid,
    network_of,
    random_network,
    s_dijkstra,
)


@pytest.fixture
def small_areas(monkeypatch):
    monkeypatch.setattr(distribution, "TOP_AREA", 16)
    monkeypatch.setattr(distribution, "LEAST_AREA", 10)


@pytest.mark.parametrize("classes", [True, False])
def test_random_graphs_become_proper_and_well_distributed(small_areas, classes):
    improper = lumpy = 0
    for seed in range(200):
        given = replace(random_network(seed), profile="car" if seed % 2 else "")
        improper += not is_proper(given)
        lumpy += not is_well_distributed(given)
        network = assign(given if classes else replace(given, level=None))
        assert is_proper(network), seed
        assert is_well_distributed(network), seed
        assert (network.level <= given.level)[given.locked].all(), seed
    assert improper > 100 and lumpy > 15


def test_every_pair_in_one_component_has_a_route():
    for seed in range(60):
        network = assign(random_network(seed))
        component = strong_components(arcs_of(network))
        there = {v: s_dijkstra(network, v)[0].keys() for v in component}
        back = {v: s_dijkstra(network, v, backward=True)[0].keys() for v in component}
        for s in component:
            assert all(there[s] & back[t] for t in component if component[t] == component[s]), seed


def test_a_gap_in_a_motorway_is_closed():
    # Two carriageways, each with a mistagged stretch in the middle, and a ramp at either end.
    east = [(v, v + 1, 50, 0 if v == 4 else INF) for v in range(9)]
    west = [(v + 1, v, 50, 0 if v == 14 else INF) for v in range(10, 19)]
    given = network_of([*east, *west, (9, 19, 5, INF), (10, 0, 5, INF)])
    assert cost(given, 0, 9) is None
    report = Report()
    network = assign(given, report=report)
    assert (network.level == INF).all()
    assert cost(network, 0, 9) == 450
    assert sum(report.repaired.values()) == 2


def test_a_far_scrap_is_demoted_and_a_near_one_joined():
    highway = [(v, v + 1, 100, INF) for v in range(5)]
    near = [(0, 6, 10, 0), (6, 7, 100, INF)]
    far = [(5, 8, 1000, 0), (8, 9, 10, INF)]
    network = assign(network_of(both_ways(highway + near + far), SCOPE[:1]))
    assert network.level.tolist() == [INF] * 14 + [0] * 4


def test_what_lies_behind_a_locked_road_is_demoted():
    roads = [(0, 1, 9, INF), (1, 2, 9, INF), (2, 3, 1, 0), (3, 4, 9, INF)]
    network = assign(network_of(both_ways(roads), locked=[0, 0, 0, 0, 1, 1, 0, 0]))
    assert network.level.tolist() == [INF] * 4 + [0] * 4
    assert cost(network, 0, 4) == cost(network, 4, 0) == 28


def test_a_road_that_leaves_the_map_does_not_trap_the_search():
    roads = both_ways([(0, 1, 9, 0), (1, 2, 9, 0), (2, 3, 9, 0), (3, 4, 9, 0)])
    network = assign(network_of([*roads, (1, 5, 9, INF), (6, 3, 9, INF)], SCOPE[:1]))
    assert [cost(network, *pair) for pair in [(0, 4), (4, 0), (6, 5)]] == [36, 36, 36]


def test_a_shortcut_between_highways_is_promoted():
    # A highway bent into a horseshoe, with a lane across its tips and houses all along.
    highway = [(v, v + 1, 10, INF) for v in range(600)]
    houses = [(v // 10, 601 + v, 3, 0) for v in range(6000)]
    lane = [(0, 7000, 10, 0), (7000, 600, 10, 0)]
    given = network_of(both_ways(highway + houses + lane))
    assert cost(given, 50, 550) == 5000
    assert cost(assign(given), 50, 550) == 1020


@pytest.mark.parametrize("level", [None, 0])
def test_a_plain_grid_gets_a_hierarchy_whatever_the_jobs(level):
    given = network_of(grid(60), scope=None)
    given = replace(given, level=None) if level is None else given
    assert not is_well_distributed(network_of(grid(60)))
    network = assign(given)
    assert is_proper(network) and is_well_distributed(network)
    assert 0.05 < np.mean(network.level == INF) < 0.35
    assert (network.level[::2] == network.level[1::2]).all()
    again = assign(given, jobs=3)
    assert (again.level == network.level).all() and again.scope == network.scope


def test_chosen_values_rise_with_the_level_and_follow_the_weights():
    given = replace(network_of(grid(60), scope=None), level=None)
    scope = assign(given).scope
    nus, kappas = zip(*scope, strict=True)
    assert len(scope) == 4 and nus[0] == 0
    assert list(nus) == sorted(set(nus)) and list(kappas) == sorted(set(kappas))
    heavier = assign(replace(given, weight=given.weight * 1000)).scope
    assert 500 < heavier[-1].nu / scope[-1].nu < 2000


def test_short_dead_ends_of_a_profile_drop_to_level_0_at_no_cost():
    ring = [(v, (v + 1) % 6, 10, INF) for v in range(6)]
    through = [(0, 6, 4, 2), (6, 3, 4, 2)]
    tree = [(6, 7, 30, 2), (7, 8, 30, 1), (7, 9, 30, 2)]
    given = network_of(both_ways(ring + through + tree))
    assert (assign(given).level == given.level).all()
    network = assign(replace(given, profile="car"))
    assert network.level.tolist() == [INF] * 12 + [2] * 4 + [0] * 6
    assert all(cost(network, s, t) <= cost(given, s, t) for s in range(10) for t in range(10))


def test_the_report_counts_each_changed_edge_once():
    for seed in range(30):
        given, report = replace(random_network(seed), profile="car"), Report()
        level = assign(given, report=report).level
        promoted = sum(count for what, count in report.repaired.items() if "promoted" in what)
        assert promoted == np.count_nonzero(level > given.level), seed
        assert sum(report.repaired.values()) == np.count_nonzero(level != given.level), seed


def test_kept_levels_stay_as_they_are():
    given, report = random_network(5), Report()
    for scope in (given.scope, None):
        network = assign(replace(given, scope=scope), keep_levels=True, report=report)
        assert (network.level == given.level).all() and len(network.scope) == len(given.scope)
    assert not report.repaired and not is_proper(given)


def test_a_scope_with_too_few_levels():
    given = network_of(both_ways([(0, 1, 1, 0), (1, 2, 1, 2), (2, 3, 1, INF)]))
    with pytest.raises(InputError, match=r"edges of level 2, but the scope ends at level 1"):
        assign(given, SCOPE[:2])
    merged = assign(replace(given, profile="car"), SCOPE[:2], keep_levels=True)
    assert merged.level.tolist() == [0, 0, 1, 1, INF, INF] and merged.scope == SCOPE[:2]


@pytest.mark.parametrize("edges", [[], [(0, 0, 1, INF)], [(0, 1, 2**30 - 1, INF)]])
def test_the_smallest_networks(edges):
    given = network_of(edges, scope=None)
    for network in (assign(given), assign(replace(given, level=None))):
        assert len(network.level) == len(edges) and network.scope


def test_the_measuring_search_follows_the_definition():
    stretched = 0
    for seed in range(100):
        network = random_network(seed)
        plain = replace(network, level=np.full_like(network.level, INF))
        graph = LevelGraph(network, len(network.scope))
        survey, given_number = Survey(graph, network.scope), np.argsort(graph.vertex_of)
        rng, backward = np.random.default_rng(seed), bool(seed % 2)
        sources = rng.integers(network.vertex_count, size=3)
        ranks = rng.integers(network.vertex_count, size=(3, 4), dtype=np.int32)
        samples = as_samples(graph.vertex_of[sources], ranks.max(axis=1) + 1, backward)
        sizes = survey.search_sizes(samples).unsaturated.tolist()
        nu = np.array([level.nu for level in network.scope])
        compared = survey.compare_routes(samples, ranks).tolist()
        for s, size, routes in zip(sources.tolist(), sizes, compared, strict=True):
            sigmas = s_dijkstra(network, s, backward)[1].values()
            assert size == sum((sigma <= nu).any() for sigma in sigmas), seed
            for leaf, shortest, found, _ in routes:
                ends = (s, int(given_number[leaf]))[:: -1 if backward else 1]
                assert shortest == cost(plain, *ends), seed
                assert (None if found < 0 else found) == cost(network, *ends), seed
                stretched += found > shortest
    assert stretched > 10
