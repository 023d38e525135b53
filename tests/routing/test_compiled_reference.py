"""The reference in C, which `verify` uses, against the one in plain Python."""

import random
from itertools import pairwise

import pytest

from scopenav.checks.compiled_reference import CompiledReference
from scopenav.checks.reference import Edge, Reference
from support.random_networks import sprawl, tangle, town, with_ids


def stroll(network, start, draw):
    ids, walk = network.vertex_ids, [start]
    while len(walk) < 5 and len(heads := network.head[ids[network.tail] == walk[-1]]):
        walk.append(int(ids[draw.choice(heads)]))
    return walk


@pytest.mark.parametrize("make", [tangle, town, sprawl])
def test_both_give_the_same_costs_for_routes_and_for_walks(make):
    routes = lost = 0
    for seed in range(25):
        network, draw = with_ids(make(seed), seed), random.Random(seed)
        plain, compiled = Reference.of(network), CompiledReference(network)
        for _ in range(12):
            start, target = draw.choices(network.vertex_ids.tolist(), k=2)
            cost = plain.query([start], [target]).cost
            assert compiled.query([start], [target]).cost == cost
            routes += cost is not None

            walk = stroll(network, start, draw)
            one, other = (r.query([start], walk[-1:]).walk_cost(walk) for r in (plain, compiled))
            assert one == other
            lost += one == float("inf")
    assert routes > 100 and lost < 250


def test_both_give_the_same_cost_from_inside_a_road():
    for seed in range(60):
        network, draw = with_ids(town(seed), seed), random.Random(seed)
        ids, edge = network.vertex_ids.tolist(), draw.randrange(network.edge_count)
        weight, level = int(network.weight[edge]), int(network.level[edge])
        whole = Edge(ids[network.tail[edge]], ids[network.head[edge]], weight, level)
        if weight < 2:
            continue
        ends = pairwise([whole.tail, "inside", whole.head])
        parts = [Edge(*pair, own, level) for pair, own in zip(ends, (1, weight - 1), strict=True)]
        other, costs = draw.choice(ids), []
        for reference in Reference.of(network), CompiledReference(network):
            with reference.subdivided([whole], parts):
                there = reference.query(["inside"], [other]).cost
                costs.append((there, reference.query([other], ["inside"]).cost))
        assert costs[0] == costs[1], seed
