"""The repair of detours and of large searches, and the stretch that a build reports."""

import random
from dataclasses import replace

import numpy as np
import pytest

from benchmarks import stretch as benchmark
from scopenav.builder.pipeline import Options, make_image
from scopenav.builder.preprocess.scope import detours, measure_stretch, mend_starts, narrow_scope
from scopenav.builder.preprocess.scope.graph import LevelGraph
from scopenav.builder.preprocess.scope.stretch import is_silly, sample_pairs
from scopenav.builder.preprocess.scope.survey import Survey, as_samples
from scopenav.network import Report, ScopeLevel
from support.scope_checks import assign, is_proper
from support.scope_graphs import INF, both_ways, cost, grid, network_of, random_network

WIDE = (ScopeLevel(0, 0), ScopeLevel(500, 150), ScopeLevel(1000, 300))


def country(seed, side=21):
    """A grid with holes, some long roads, and a proper top level that is shaped like a comb."""
    rng = random.Random(seed)
    roads = []
    for v in range(side * side):
        row, column = divmod(v, side)
        weight = rng.choice([80, 150, 250, 400, 2500])
        if column + 1 < side and (row == 0 or rng.random() < 0.45):
            roads.append((v, v + 1, weight, INF if row == 0 else 1))
        if row + 1 < side:
            roads.append((v, v + side, rng.randint(80, 400), INF if column % 4 == 0 else 1))
    return network_of(both_ways(roads), WIDE)


def all_routes(network):
    graph, count = LevelGraph(network, len(network.scope)), network.vertex_count
    ranks = np.tile(np.arange(count, dtype=np.int32), (count, 1))
    found = Survey(graph, network.scope).compare_routes(as_samples(ranks[0], count), ranks)
    return found[..., 2], found[..., 1]


def burden(network, vertex, backward=False):
    graph = LevelGraph(network, len(network.scope))
    start = as_samples([graph.vertex_of[vertex]], 0, backward)
    return Survey(graph, network.scope).search_sizes(start).burden[0]


@pytest.mark.parametrize("seed", range(3))
def test_the_sweep_alone_leaves_no_silly_route(monkeypatch, seed):
    monkeypatch.setattr(detours, "SAMPLED", [])
    given = country(seed)
    given = replace(given, level=np.where(given.level == 1, 2, given.level).astype(np.uint8))
    assert given.vertex_count > detours.TINY_GRAPH and is_silly(*all_routes(given)).sum() > 1000
    network = narrow_scope(given, 1, jobs=1, report=Report())
    assert not is_silly(*all_routes(network)).any()
    assert np.mean(network.level == INF) < 0.8


def test_a_gap_is_found_whose_routes_all_end_on_long_roads(monkeypatch):
    monkeypatch.setattr(detours, "SAMPLED", [])
    horseshoe = [(v, v + 1, 20, INF) for v in range(400)]
    lane_and_arms = [(0, 400, 100, 2), (0, 401, 9000, INF), (400, 402, 9000, INF)]
    # Only a route from one arm to the other has come far enough to find the lane closed.
    scope = (*WIDE[:2], ScopeLevel(3000, 300))
    given = network_of(both_ways(horseshoe + lane_and_arms), scope)
    assert cost(given, 401, 402) == 26000
    assert cost(narrow_scope(given, 1, jobs=1, report=Report()), 401, 402) == 18100


def test_the_sweep_grows_smaller_trees_where_they_cost_too_much(monkeypatch):
    monkeypatch.setattr(detours, "NEGLIGIBLE_WORK", 0)
    work = []
    for mean in 1000, 8:
        repair = detours.Detours(LevelGraph(country(0), len(WIDE)), WIDE, jobs=1)
        repair.gap_trees.mean = repair.suspect_trees.mean = mean
        repair.mend_around(repair.through)
        work.append(repair.survey.work)
    assert work[1] < work[0] * 0.8


def test_a_narrowed_scope_is_mended_whatever_the_jobs(monkeypatch):
    monkeypatch.setattr("scopenav.builder.preprocess.scope.survey.EDGES_WORTH_A_THREAD", 1)
    given, report = assign(country(8)), Report()
    network = narrow_scope(given, 0.5, jobs=1, report=report)
    assert network.scope == ((0, 0), (250, 150), (500, 300)) and is_proper(network)
    assert is_silly(*all_routes(replace(given, scope=network.scope))).any()
    assert not is_silly(*all_routes(network)).any()
    assert sum(report.repaired.values()) == np.count_nonzero(network.level > given.level)
    assert (narrow_scope(given, 0.5, jobs=3, report=Report()).level == network.level).all()


def test_a_start_far_from_the_top_level_gets_a_road():
    edges = [(a, b, w, INF if max(a, b) < 16 else 2) for a, b, w, _ in grid(16)]
    given = network_of(edges)
    network = mend_starts(given, [255], [True], jobs=1, report=Report())
    assert is_proper(network) and burden(network, 255, True) < burden(given, 255, True) / 2


@pytest.mark.parametrize("private", [False, True])
def test_a_long_road_that_causes_a_flood_is_promoted_unless_private(private):
    highway = both_ways((v, v + 1, 10, INF) for v in range(200))
    lane = both_ways([(0, 201, 5, 0), (201, 202, 900, 0), (202, 200, 1500, 0)])
    locked = [private and edge in lane for edge in highway + lane]
    given = network_of(highway + lane, (ScopeLevel(15, 5),), locked)
    network = mend_starts(given, [201], [False], jobs=1, report=Report())
    assert burden(given, 201) > 50 and is_proper(network)
    assert (network.level == given.level).all() if private else burden(network, 201) < 10


def test_mending_starts_keeps_a_scope_proper_and_private_roads_low():
    changed = 0
    for seed in range(100):
        given = assign(random_network(seed))
        starts = np.arange(given.vertex_count)
        network = mend_starts(given, starts, starts % 2 == 1, jobs=1, report=Report())
        assert is_proper(network) and (network.level >= given.level).all(), seed
        assert (network.level == given.level)[given.locked].all(), seed
        changed += (network.level != given.level).any()
    assert changed > 10


def test_the_reported_and_the_core_s_stretch_agree_with_all_pairs(tmp_path, monkeypatch):
    network = country(1)
    network = replace(network, lat=network.lat * 100, lon=network.lon * 100)
    reported = measure_stretch(network, jobs=1)
    places = list(zip((network.lat / 1e6).tolist(), (network.lon / 1e6).tolist(), strict=True))
    pair = places.index(reported.worst_start), places.index(reported.worst_target)
    assert cost(network, *pair) == reported.worst_cost
    assert reported.worst == pytest.approx(reported.worst_cost / reported.worst_shortest - 1)

    costs, shortest = (by_rank[:, 16:] for by_rank in all_routes(network))
    chance = 1 / np.arange(16.5, network.vertex_count)
    true_mean = np.average((costs / shortest - 1).mean(axis=0), weights=chance)
    assert true_mean > 0.005 and reported.silly > 0
    sampled = sample_pairs(LevelGraph(network, len(WIDE)), WIDE, jobs=1, effort=30)
    assert sampled.mean_stretch() == pytest.approx(true_mean, rel=0.1)
    monkeypatch.setattr(benchmark, "TARGETS_A_START", 4)
    (tmp_path / "map.snav").write_bytes(make_image(network, Options(keep_levels=True)))
    measured = benchmark.measure(tmp_path / "map.snav", 4000)
    assert measured.mean == pytest.approx(true_mean, rel=0.25) and measured.silly > 0


def test_a_map_without_pairs_has_no_stretch():
    assert measure_stretch(network_of([(0, 1, 5, INF)]), jobs=1) is None
