"""Small seeded multigraphs with every oddity that preprocessing has to take."""

import random

import numpy as np

from scopenav.network import UNBOUNDED, Network, ScopeLevel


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
