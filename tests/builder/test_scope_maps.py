"""The default scope on real maps: sound, with little stretch and small searches."""

import numpy as np
import pytest

from scopenav.builder.preprocess.scope import measure_stretch
from scopenav.builder.preprocess.scope.graph import LevelGraph
from scopenav.builder.preprocess.scope.survey import Survey, as_samples
from scopenav.builder.readers import read_network
from scopenav.network import UNBOUNDED, Report
from support.scope_checks import assign, is_proper, is_well_distributed


def read(maps, name, profile="car"):
    return read_network([maps / f"{name}.osm.pbf"], profile=profile, report=Report())


def test_a_city_becomes_proper_and_well_distributed(maps):
    given = read(maps, "milan")
    assert not is_proper(given) and not is_well_distributed(given)
    network = assign(given, jobs=2)
    assert is_proper(network) and is_well_distributed(network)
    assert given.locked.any() and (network.level <= given.level)[given.locked].all()


@pytest.mark.parametrize(
    ("name", "profile"),
    [("imperial-ca", "car"), *(("liechtenstein", profile) for profile in ("car", "bike", "foot"))],
)
def test_routes_are_short_and_searches_small(maps, name, profile):
    network = assign(read(maps, name, profile), jobs=2)
    stretch = measure_stretch(network, jobs=2)
    assert stretch.mean <= 0.001 and stretch.p999 <= 0.1 and stretch.silly == 0
    graph = LevelGraph(network, len(network.scope))
    starts = as_samples(np.linspace(0, graph.vertex_count - 1, 2000))
    sizes = Survey(graph, network.scope).search_sizes(starts)
    assert sizes.unsaturated.max() <= (1200 if profile == "car" else 2200)
    assert sizes.queue.max() <= 100
    assert profile != "car" or np.mean(network.level == UNBOUNDED) <= 0.3
