"""The default scope on real maps: sound, with little stretch and small searches."""

import numpy as np
import pytest

from benchmarks import stretch as benchmark
from scopenav.builder.preprocess.scope.graph import LevelGraph
from scopenav.builder.preprocess.scope.search import search_sizes
from scopenav.builder.readers import read_network
from scopenav.network import UNBOUNDED, Report
from support.scope_checks import assign, is_proper, is_well_distributed


def read(maps, name, profile="car"):
    return read_network([maps / f"{name}.osm.pbf"], profile=profile, report=Report())


def assert_small_searches(graph, scope):
    sources = np.linspace(0, graph.vertex_count - 1, 2000).astype(np.int32)
    unsaturated, queue = search_sizes(graph, scope, sources)
    assert unsaturated.max() <= 4000 and queue.max() <= 200
    return unsaturated


def test_a_city_becomes_proper_and_well_distributed(maps):
    given = read(maps, "milan")
    assert not is_proper(given) and not is_well_distributed(given)
    network = assign(given, jobs=2)
    assert is_proper(network) and is_well_distributed(network)
    assert given.locked.any() and (network.level <= given.level)[given.locked].all()


@pytest.mark.parametrize("name", ["porto", "milan", "imperial-ca", "liechtenstein"])
def test_cars_lose_little_and_search_little(maps, name):
    network = assign(read(maps, name), jobs=2)
    graph = LevelGraph(network, len(network.scope))
    stretch = benchmark.stretch(
        graph, network.scope, benchmark.sample_pairs(network, 150)["random"]
    )
    assert stretch.min() >= 0 and stretch.mean() <= 1.5 and np.percentile(stretch, 99) <= 15
    assert np.median(assert_small_searches(graph, network.scope)) <= 400
    assert np.mean(network.level == UNBOUNDED) <= 0.3


@pytest.mark.parametrize("profile", ["bike", "foot"])
def test_bikes_and_walkers_search_little(maps, profile):
    network = assign(read(maps, "liechtenstein", profile), jobs=2)
    assert_small_searches(LevelGraph(network, len(network.scope)), network.scope)
