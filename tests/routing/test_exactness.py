"""The core's routes against the definition, on seeded graphs built with every kind of option."""

import random
from dataclasses import replace
from itertools import product

import numpy as np
import pytest

from scopenav._core import lib
from scopenav.checks.crosscheck import disagreement
from scopenav.checks.reference import Reference
from scopenav.checks.verify import sample_ends, verify
from scopenav.image.contents import Contents
from scopenav.network import UNBOUNDED
from scopenav.routing.engine import Engine
from scopenav.routing.request import make_request
from support.built import image_of
from support.random_networks import network_of, sprawl, tangle, town, with_bends, with_ids


def check(network, seed, routes):
    rng = random.Random(seed)
    image = image_of(
        network,
        keep_levels=True,
        cell_size=rng.choice([2, 4, 8, 16, 30, 60, 1000]),
        page_size=rng.choice([None, 128, 128, 128, 512, 4096]),
        hierarchy=seed % 3 > 0,
    )
    # The reference reads the network itself, so this checks the image's graph as well.
    reference = Reference.of(network)
    roomy = Engine(image, 2**18)
    for start, target in sample_ends(Contents(image), routes, seed):
        request = make_request(start, target, snap_radius_m=65535)
        least = roomy.leg(request).stats.least_ram
        engine = rng.choice([roomy, Engine(image, least)])
        assert disagreement(engine, reference, request) is None, (seed, start, target)


@pytest.mark.parametrize("batch", range(10))
def test_tangles(batch):
    for seed in range(150 * batch, 150 * (batch + 1)):
        check(with_ids(tangle(seed), seed), seed, 8)


@pytest.mark.parametrize("batch", range(10))
def test_towns(batch):
    for seed in range(100 * batch, 100 * (batch + 1)):
        check(with_ids(town(seed), seed), seed, 12)


@pytest.mark.parametrize("batch", range(2))
def test_towns_whose_roads_wind(batch):
    for seed in range(100 * batch, 100 * (batch + 1)):
        check(with_bends(with_ids(town(seed), seed), seed), seed, 24)


@pytest.mark.parametrize("batch", range(4))
def test_large_towns_whose_routes_climb_or_are_pruned_by_reach(batch):
    for seed in range(12 * batch, 12 * (batch + 1)):
        check(with_ids(town(seed, 30), seed), seed, 40)


def check_all_pairs(network, seed):
    count = network.vertex_count
    network = replace(network, vertex_ids=np.arange(count))
    reference = Reference.of(network)
    distances = np.full((2, count, count), np.inf)
    for backward, source in product((False, True), range(count)):
        reached = reference.search([source], backward).distance
        distances[int(backward), source, list(reached)] = list(reached.values())
    expected = (distances[0][:, None] + distances[1][None]).min(axis=2)
    cell_size = random.Random(seed).choice([4, 10, 20, 40])
    image = image_of(network, keep_levels=True, cell_size=cell_size, hierarchy=seed % 4 > 0)
    engine = Engine(image, 2**15)
    for pair in product(range(count), repeat=2):
        leg = engine.leg(make_request(*pair))
        found = {lib.SNAV_OK: leg.cost, lib.SNAV_NO_ROUTE: np.inf}[leg.status]
        assert found == expected[pair], (seed, pair)


@pytest.mark.parametrize("batch", range(4))
def test_every_pair_where_labels_overtake_one_another(batch):
    for seed in range(25 * batch, 25 * (batch + 1)):
        check_all_pairs(sprawl(seed), seed)


def test_a_hub_with_more_roads_than_a_mark_can_number():
    rng = random.Random(1)
    edges = [(0, v, rng.randint(1, 9), UNBOUNDED * (v % 2)) for v in range(1, 121)]
    edges += [(v, 0, weight, level) for _, v, weight, level in edges]
    edges += [(v, v + 1, 2, 0) for v in range(1, 120)]
    network = network_of(edges, [(v, -v) for v in range(121)], [(3, 1)])
    image = image_of(replace(network, vertex_ids=np.arange(121)), keep_levels=True)
    assert image.page_size > 256
    assert len(list(verify(image, routes=300))) == 3


@pytest.mark.parametrize("seed", range(20))
def test_a_position_costs_the_same_whatever_the_pages_and_cells(seed):
    network = town(seed)
    images = [
        image_of(network, keep_levels=True, cell_size=cells, page_size=page)
        for cells, page in [(4, 128), (20, 256), (1000, 1024)]
    ]
    engines, found = [Engine(image, 2**16) for image in images], 0
    for start, target in sample_ends(Contents(images[0]), 40, seed):
        if not isinstance(start, int):
            legs = [engine.leg(make_request(start, target)) for engine in engines]
            assert len({(leg.status, leg.cost) for leg in legs}) == 1
            found += legs[0].status == lib.SNAV_OK
    assert found >= 5


def test_s_reach_saves_work_and_never_loses_a_route():
    scans, differing, routes = {False: 0, True: 0}, 0, 0
    for seed in range(60):
        images = {on: image_of(town(seed, 14), keep_levels=True, s_reach=on) for on in scans}
        engines = {on: Engine(image, 2**16) for on, image in images.items()}
        for start, target in sample_ends(Contents(images[False]), 40, seed):
            if not isinstance(start, int):  # ids follow the pages, which S-reach fills sooner
                legs = {
                    on: engine.leg(make_request(start, target)) for on, engine in engines.items()
                }
                assert legs[True].status == legs[False].status
                routes += 1
                differing += legs[True].cost != legs[False].cost
                for on, leg in legs.items():
                    scans[on] += leg.stats.scanned_cellular * (leg.cost > 0)
    assert differing <= 0.03 * routes
    assert scans[True] < scans[False]
