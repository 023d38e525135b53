"""Small seeded multigraphs with every oddity that preprocessing has to take."""

import math
import random
from dataclasses import replace

import numpy as np

from scopenav.network import UNBOUNDED, Network, Roads, ScopeLevel


def network_of(edges, positions, scope=((0, 1),)):
    """Takes edges as (tail, head, weight, level) and positions as (lat, lon) in microdegrees."""
    tail, head, weight, level = np.array(edges, np.int32).reshape(-1, 4).T.copy()
    lat, lon = np.array(positions, np.int32).reshape(-1, 2).T.copy()
    levels = tuple(ScopeLevel(*pair) for pair in scope)
    return Network(lat, lon, tail, head, weight, level.astype(np.uint8), levels)


def tangle(seed, most_vertices=24):
    """Has ties, loops, parallel edges, one-ways, lone vertices and useless coordinates."""
    rng = random.Random(seed)
    count = rng.randint(1, most_vertices)
    scope = [(0, 1), (rng.randint(1, 4), 2), (rng.randint(5, 12), 3)][: rng.randint(1, 3)]
    unbounded_share = rng.choice([0, 0.3, 0.5, 0.7, 1])
    heaviest = rng.choice([1, 3, 20])
    span = rng.choice([2, 4, count])
    edges = []
    for _ in range(rng.randint(0, 2 * count)):
        u = rng.randrange(count)
        v = (u + rng.randint(-span, span)) % count
        level = UNBOUNDED if rng.random() < unbounded_share else rng.randrange(len(scope))
        for ends in [(u, v), (v, u)][: rng.choice([1, 2, 2])]:
            edges.append((*ends, rng.randint(1, heaviest), level))
    spread = rng.choice([0, 1000, 90_000_000])
    positions = [
        (rng.randint(-spread, spread), 2 * rng.randint(-spread, spread)) for _ in range(count)
    ]
    return network_of(edges, positions, scope)


def grid(side, level_of=lambda u, v: UNBOUNDED, weight_of=lambda u, v: 1):
    """A square of two-way streets, 1,000 microdegrees apart, numbered row by row."""
    count = side * side
    pairs = [(v, v + 1) for v in range(count) if (v + 1) % side]
    pairs += [(v, v + side) for v in range(count - side)]
    edges = [(*e, weight_of(*e), level_of(u, v)) for u, v in pairs for e in [(u, v), (v, u)]]
    return network_of(edges, [(v // side * 1000, v % side * 1000) for v in range(count)])


def distances(vertex_count, tail, head, weight):
    """All pairs, by Floyd and Warshall."""
    table = np.full((vertex_count, vertex_count), np.inf)
    np.minimum.at(table, (tail, head), weight)
    np.fill_diagonal(table, 0)
    for via in range(vertex_count):
        np.minimum(table, table[:, via, None] + table[via], out=table)
    return table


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
