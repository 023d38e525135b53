import dataclasses

import numpy as np
import pytest

from scopenav.builder.preprocess.cells import partition
from scopenav.builder.synthetic import road_network
from scopenav.network import UNBOUNDED
from support.random_networks import grid, network_of, tangle


def cut_vertices(network, cells):
    ends = np.concatenate([network.tail, network.head])
    vertices = np.unique([ends, np.tile(cells.edge_cell, 2)], axis=1)[0]
    return np.flatnonzero(np.bincount(vertices) > 1)


def test_cells_hold_whole_links_and_keep_to_their_size():
    for seed in range(600):
        network, cell_size = tangle(seed), [1, 2, 3, 5, 9, 20, 10**30][seed % 7]
        cells = partition(network, cell_size=cell_size, jobs=1)
        assert cells.edge_cell.dtype == np.int32
        assert set(cells.edge_cell) == set(range(cells.count))
        links = [frozenset(ends) for ends in zip(network.tail, network.head, strict=True)]
        placed = set(zip(links, cells.edge_cell, strict=True))
        assert len(placed) == len(set(links))
        for cell, size in enumerate(np.bincount(cells.edge_cell)):
            assert size <= cell_size or sum(c == cell for _, c in placed) == 1


def test_no_edges_make_no_cells():
    assert partition(network_of([], []), cell_size=1, jobs=2).count == 0


def test_the_cut_finds_the_bridge():
    town = grid(12)
    west, east = town.tail % 12 < 5, town.head % 12 >= 5
    crosses = (west == east) & (town.tail // 12 != 3)
    edges = np.column_stack([town.tail, town.head, town.weight, town.level])[~crosses]
    network = network_of(edges, np.column_stack([town.lat, town.lon]))
    assert len(cut_vertices(network, partition(network, cell_size=400, jobs=1))) == 1


def test_a_longer_cut_is_taken_to_avoid_unbounded_roads():
    def level_of(u, v):  # a bar across the middle, in the way of every straight cut
        return UNBOUNDED if 3 <= u // 20 <= 16 and u % 20 in range(8, 12) else 0

    network = grid(20, level_of)
    cut = cut_vertices(network, partition(network, cell_size=1100, jobs=1))
    assert 0 < len(cut) <= 26
    assert not np.isin(cut, network.tail[network.level == UNBOUNDED]).any()


@pytest.mark.parametrize("coordinates", ["equal", "shuffled", "across longitude 180"])
def test_awkward_coordinates_cost_little(coordinates):
    plain = grid(40)
    order = np.random.default_rng(1).permutation(plain.vertex_count).astype(np.int32)
    lat, lon = {
        "equal": (plain.lat * 0, plain.lon * 0),
        "shuffled": (plain.lat[order], plain.lon[order]),
        "across longitude 180": (plain.lat, (plain.lon - 13_500) % 360_000_000 - 180_000_000),
    }[coordinates]
    back = np.argsort(order)
    awkward = dataclasses.replace(
        plain, lat=lat[back], lon=lon[back], tail=order[plain.tail], head=order[plain.head]
    )
    cuts = [len(cut_vertices(n, partition(n, cell_size=500, jobs=1))) for n in (plain, awkward)]
    assert cuts[1] <= 1.3 * cuts[0]


def test_cells_are_well_filled_and_neighbours_in_number_are_near():
    network = road_network(60_000)
    cells = partition(network, cell_size=1000, jobs=2)
    sizes = np.bincount(cells.edge_cell)
    assert sizes.max() <= 1000 and sizes.mean() > 700
    ends = network.lat[network.tail], network.lon[network.tail]
    middles = np.column_stack([np.bincount(cells.edge_cell, axis) / sizes for axis in ends])
    to_next = np.linalg.norm(np.diff(middles, axis=0), axis=1)
    assert to_next.mean() < 0.4 * np.linalg.norm(middles[:, None] - middles, axis=2).mean()
