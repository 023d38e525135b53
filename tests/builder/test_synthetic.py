import hashlib

import numpy as np
import pytest
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from scopenav.builder.synthetic import demo_region, road_network
from scopenav.network import UNBOUNDED, RoadFlag


@pytest.fixture(scope="module")
def demo():
    return demo_region()


def digest(*records):
    hashed = hashlib.sha256()
    for record in records:
        for value in vars(record).values():
            if isinstance(value, np.ndarray):
                hashed.update(value.astype(value.dtype.newbyteorder("<")).tobytes())
            elif isinstance(value, list):
                hashed.update("\n".join(value).encode())
    return hashed.hexdigest()[:16]


def check_road_like(network):
    ends = network.tail, network.head
    graph = csr_array((network.weight, ends), shape=(network.vertex_count,) * 2)
    assert connected_components(graph, connection="strong")[0] == 1
    assert set(network.level) == {0, 1, 2, 3, UNBOUNDED}
    assert 0.05 < np.mean(network.level == UNBOUNDED) < 0.2
    assert network.weight.min() >= 1
    assert 2 < network.edge_count / network.vertex_count < 3
    assert ((graph > 0) != (graph.T > 0)).nnz > 0, "no one-way road"
    assert np.mean(np.bincount(network.tail) == 1) > 0.05, "too few dead ends"
    for array in network.lat, network.lon, *ends, network.weight:
        assert array.dtype == np.int32 and array.flags.c_contiguous


def test_a_generated_network_is_like_roads():
    check_road_like(road_network(100_000))


@pytest.mark.parametrize("edges", [300, 5000, 60_000])
def test_a_generated_network_has_the_size_asked_for_and_follows_its_seed(edges):
    first, again, other = (road_network(edges, seed) for seed in (1, 1, 2))
    assert first.edge_count == pytest.approx(edges, rel=0.05)
    assert digest(first) == digest(again) != digest(other)


def test_the_demo_has_every_kind_of_road(demo):
    check_road_like(demo)
    assert 4500 < demo.edge_count < 5700
    assert set(demo.roads.flags) == {0, *RoadFlag} - {RoadFlag.TUNNEL, RoadFlag.JOIN}
    assert demo.roads.names[0] == ""
    assert demo.roads.first_point[-1] == len(demo.roads.point_lat) > demo.vertex_count


def test_the_demo_s_weights_are_the_times_along_its_shapes(demo):
    roads = demo.roads
    for e, road in enumerate(roads.edge_road):
        bends = slice(*roads.first_point[road : road + 2])
        start, end = (demo.tail[e], demo.head[e])[:: -1 if roads.edge_backward[e] else 1]
        lat = np.array([demo.lat[start], *roads.point_lat[bends], demo.lat[end]]) / 1e6
        lon = np.array([demo.lon[start], *roads.point_lon[bends], demo.lon[end]]) / 1e6
        metres = 111_195 * np.hypot(np.diff(lat), np.diff(lon) * np.cos(np.radians(lat[0]))).sum()
        assert demo.weight[e] == pytest.approx(metres * 36 / roads.edge_speed[e], 0.003, 1.2)


def test_the_demo_is_the_same_everywhere(demo):
    """The ready-made firmware holds this map, so a change here means rebuilding it."""
    assert digest(demo, demo.roads) == "9730b40c38a7d68d"
