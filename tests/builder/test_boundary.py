import random

import numpy as np
import pytest
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from scopenav.base.limits import MAX_COST, MAX_WEIGHT
from scopenav.builder.preprocess import reach
from scopenav.builder.preprocess.boundary import build_boundary_graph
from scopenav.builder.preprocess.cells import Cells, partition
from scopenav.builder.preprocess.scope import assign_scope
from scopenav.builder.readers import read_network
from scopenav.builder.synthetic import road_network
from scopenav.network import UNBOUNDED, Report
from support.random_networks import distances, grid, network_of, tangle


def small_cases(count):
    for seed in range(count):
        network = tangle(seed)
        cells = partition(network, cell_size=[1, 2, 3, 5, 9, 20][seed % 6], jobs=1)
        yield network, cells, build_boundary_graph(network, cells, jobs=1)


def own_distances(graph):
    tail, head = graph.vertices.searchsorted([graph.tail, graph.head])
    return distances(len(graph.vertices), tail, head, graph.weight)


def reach_by_definition(table):
    values = []
    for v in range(len(table)):
        before, after = table[:, v, None], table[v]
        through = np.isfinite(table) & (before + after == table)
        values.append(int(np.minimum(before, after)[through].max()))
    return np.array(values, np.int64)


def check_steps(network, cells, graph):
    boundary = set(graph.vertices.tolist())
    assert len(graph.first_step) == len(graph.tail) + 1
    for e, steps in enumerate(np.split(graph.steps, graph.first_step[1:])[:-1]):
        assert [*network.tail[steps], graph.head[e]] == [graph.tail[e], *network.head[steps]]
        assert network.weight[steps].sum() == graph.weight[e]
        assert set(network.level[steps]) == {UNBOUNDED}
        assert len(set(cells.edge_cell[steps])) == 1
        assert boundary.isdisjoint(network.tail[steps[1:]])


def test_boundary_vertices_are_shared_and_touch_an_unbounded_edge():
    for network, cells, graph in small_cases(300):
        touching = [(network.tail == v) | (network.head == v) for v in range(network.vertex_count)]
        assert graph.vertices.tolist() == [
            v
            for v, edges in enumerate(touching)
            if len(set(cells.edge_cell[edges])) > 1 and UNBOUNDED in network.level[edges]
        ]


def test_distances_equal_those_on_unbounded_roads():
    for network, _, graph in small_cases(1000):
        roads = network.level == UNBOUNDED
        table = distances(
            network.vertex_count, network.tail[roads], network.head[roads], network.weight[roads]
        )
        assert np.array_equal(own_distances(graph), table[np.ix_(graph.vertices, graph.vertices)])
        assert not graph.overflowed


def test_edges_are_sorted_paths_in_one_cell_and_none_is_needless():
    for network, cells, graph in small_cases(400):
        check_steps(network, cells, graph)
        ends = list(zip(*graph.vertices.searchsorted([graph.tail, graph.head]), strict=True))
        assert ends == sorted(set(ends))
        table = own_distances(graph)
        for (u, v), weight in zip(ends, graph.weight, strict=True):
            assert u != v
            assert np.all(np.delete(table[u] + table[:, v], [u, v]) > weight)


def test_reach_is_exact_on_small_graphs():
    for _, _, graph in small_cases(500):
        assert np.array_equal(graph.reach, reach_by_definition(own_distances(graph)))


@pytest.mark.parametrize("work", [30, 100, 300])
def test_partial_trees_never_underestimate_reach(monkeypatch, work):
    monkeypatch.setattr(reach, "_EXACT_WORK", 0)
    monkeypatch.setattr(reach, "_ROUND_WORK_PER_VERTEX", work)
    rng = random.Random(work)
    bounded = unknown = 0
    for seed in range(120):
        weights = rng.choice([[1], [1, 2], [1, 2, 3, 40], range(1, 100)])
        network = tangle(seed, 120) if seed % 2 else grid(10)
        tail, head = network.tail.astype(np.int64), network.head.astype(np.int64)
        weight = np.array([rng.choice(weights) for _ in tail], np.int64)
        bounds = reach.bound_reach(network.vertex_count, tail, head, weight, jobs=1)
        exact = reach_by_definition(distances(network.vertex_count, tail, head, weight))
        assert np.all(bounds >= exact)
        bounded += np.count_nonzero((exact > 0) & (bounds != reach.UNKNOWN))
        unknown += np.count_nonzero(bounds == reach.UNKNOWN)
    assert bounded > 100 and unknown > 100


@pytest.mark.parametrize("last", [1, 2])
def test_only_a_path_above_the_greatest_cost_is_dropped(last):
    weights = [1, MAX_WEIGHT, MAX_WEIGHT, last, 1]
    network = network_of([(v, v + 1, w, UNBOUNDED) for v, w in enumerate(weights)], [(0, 0)] * 6)
    graph = build_boundary_graph(network, Cells(3, np.int32([0, 1, 1, 1, 2])), jobs=1)
    assert graph.weight.tolist() == ([MAX_COST] if last == 1 else [])
    assert graph.overflowed == (last == 2)


def test_nothing_depends_on_jobs(monkeypatch):
    monkeypatch.setattr(reach, "_EXACT_WORK", 0)
    network = road_network(60_000)
    results = []
    for jobs in 1, 3:
        cells = partition(network, cell_size=30, jobs=jobs)
        graph = build_boundary_graph(network, cells, jobs=jobs)
        results.append(vars(cells) | vars(graph))
    assert len(graph.vertices) > 600
    np.testing.assert_equal(*results)


def test_porto_s_boundary_graph_is_small_and_keeps_distances(maps):
    network = read_network([maps / "porto.osm.pbf"], report=Report())
    network = assign_scope(network, scope=None, keep_levels=False, jobs=2, report=Report())
    cells = partition(network, cell_size=3000, jobs=2)
    graph = build_boundary_graph(network, cells, jobs=2)
    assert len(graph.tail) < 0.05 * network.edge_count
    check_steps(network, cells, graph)

    roads = np.flatnonzero(network.level == UNBOUNDED)
    roads = roads[np.argsort(network.weight[roads])]
    ends, lightest = np.unique([network.tail[roads], network.head[roads]], True, axis=1)
    matrix = csr_array((network.weight[roads[lightest]], ends), (network.vertex_count,) * 2)
    table = dijkstra(matrix, indices=graph.vertices[::3])[:, graph.vertices]
    own = own_distances(graph)
    assert np.array_equal(own[::3], table)
    assert np.array_equal(graph.reach, reach_by_definition(own))
