"""The core's routes against the definition, on seeded graphs built with every kind of option."""

import math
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
from scopenav.network import UNBOUNDED, Roads
from scopenav.routing.engine import Engine
from scopenav.routing.request import make_request
from support.built import image_of
from support.random_networks import network_of, tangle


def town(seed, most_side=9):
    """A ragged grid whose weights follow its coordinates, so that goal direction is strong."""
    rng = random.Random(seed)
    width, height = rng.randint(2, most_side), rng.randint(2, most_side)
    unit = rng.choice([1, 1, 3, 40_000])  # the last makes a label's budget take several words
    scope = [(0, 1), (rng.randint(1, 6), 2), (rng.randint(7, 25), 3), (30, 5)][: rng.randint(1, 4)]
    spacing, slowest, gaps = rng.randint(2, 5), rng.choice([2, 3, 8]), rng.choice([0, 0.1, 0.3])
    edges = []
    for u in range(width * height):
        row, column = divmod(u, width)
        for v, line, exists in (
            (u + 1, row, column + 1 < width),
            (u + width, column, row + 1 < height),
        ):
            if not exists or rng.random() < gaps:
                continue
            main = line % spacing == 0 or rng.random() < 0.1
            level = UNBOUNDED if main else rng.randrange(len(scope))
            weight = rng.randint(2, slowest) * unit
            for ends in rng.choice([[(u, v), (v, u)]] * 8 + [[(u, v)], [(v, u)]]):
                edges.append((*ends, weight, level))
    west = rng.choice([0, -70_000_000, 179_998_000])
    positions = [
        (v // width * 1000, (west + v % width * 1000 + 180_000_000) % 360_000_000 - 180_000_000)
        for v in range(width * height)
    ]
    return network_of(edges, positions, [(nu * unit, kappa * unit) for nu, kappa in scope])


def sprawl(seed):
    """Scattered junctions with slow small roads, on which a label stays unsaturated for long, so
    that cells open late and saturated labels overtake it."""
    rng = random.Random(seed)
    count = rng.randint(25, 60)
    places = [
        (rng.randrange(rng.choice([10, 60]) * 100), rng.randrange(9000)) for _ in range(count)
    ]
    scope = [(rng.choice([0, 3]), 1), (rng.randint(4, 25), rng.randint(1, 6))]
    main_share, slowness = rng.choice([0.4, 0.6, 0.8]), rng.choice([1, 3, 8])
    links = set()
    for u in range(count):
        nearest = sorted(range(count), key=lambda v: math.dist(places[u], places[v]))
        links |= {(min(u, v), max(u, v)) for v in rng.sample(nearest[1:6], 2)}
    edges = []
    for u, v in sorted(links):
        level = UNBOUNDED if rng.random() < main_share else rng.choice([0, 1, 1])
        pace = 1 if level == UNBOUNDED else rng.choice([1, slowness])
        weight = math.ceil(math.dist(places[u], places[v]) / 200 * pace) + 1
        for ends in rng.choice([[(u, v), (v, u)]] * 6 + [[(u, v)], [(v, u)]]):
            edges.append((*ends, weight, level))
    return network_of(edges, places, scope)


def with_bends(network, seed):
    """Makes each road swing far out, so that a part of it can weigh much less than its length."""
    rng = np.random.default_rng(seed)
    ends = np.sort([network.tail, network.head], axis=0)
    (first, _), edge_road = np.unique(ends, axis=1, return_inverse=True)
    count, ones = len(first), np.ones(network.edge_count, np.float32)
    north, east = rng.integers(-4000, 4000, (2, count), np.int32)
    roads = Roads(
        first_point=np.arange(count + 1),
        point_lat=network.lat[first] + north,
        point_lon=(network.lon[first] + east + 180_000_000) % 360_000_000 - 180_000_000,
        flags=np.zeros(count, np.uint8),
        name=np.zeros(count, np.int32),
        names=[""],
        edge_road=edge_road.astype(np.int32),
        edge_backward=network.tail > network.head,
        edge_speed=50 * ones,
        edge_penalty=ones,
    )
    return replace(network, roads=roads)


def with_ids(network, seed):
    ids = random.Random(seed).sample(range(2 ** (10 if seed % 2 else 62)), network.vertex_count)
    return replace(network, vertex_ids=np.array(ids))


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
    engines = [Engine(image, 2**16) for image in images]
    for start, target in sample_ends(Contents(images[0]), 40, seed):
        if not isinstance(start, int):
            legs = [engine.leg(make_request(start, target)) for engine in engines]
            assert len({(leg.status, leg.cost) for leg in legs}) == 1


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
