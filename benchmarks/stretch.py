"""Measures stretch against search size, to choose scope levels and values.

    python benchmarks/stretch.py porto.osm.pbf --profile bike --scale 0.5 1 2

Pairs lie in one strongly connected component. Random pairs are uniform over vertices. The target
of a near pair is the source's nth nearest vertex, with n log-uniform from 16 to 4,096.
"""

import argparse
import os
import time
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components, dijkstra

from scopenav.builder.preprocess.scope import assign_scope
from scopenav.builder.preprocess.scope.graph import LevelGraph
from scopenav.builder.preprocess.scope.search import route_costs, search_sizes
from scopenav.builder.readers import read_network
from scopenav.network import Network, Report, Scope, ScopeLevel

TARGETS_PER_SOURCE = 10
NEAR_RANKS = (16, 4096)


@dataclass(frozen=True)
class Pairs:
    sources: NDArray[np.intp]
    targets: NDArray[np.intp]
    shortest: NDArray[np.float64]


def sample_pairs(network: Network, source_count: int, seed: int = 1) -> dict[str, Pairs]:
    lightest_first = np.argsort(network.weight, kind="stable")
    ends = np.stack([network.tail, network.head])[:, lightest_first]
    _, firsts = np.unique(ends[0].astype(np.int64) << 32 | ends[1], return_index=True)
    weights = network.weight[lightest_first[firsts]].astype(np.float64)
    matrix = csr_array((weights, tuple(ends[:, firsts])), shape=(network.vertex_count,) * 2)
    _, component = connected_components(matrix, connection="strong")
    rng = np.random.default_rng(seed)
    sources = rng.choice(np.flatnonzero(np.bincount(component)[component] > 1), source_count)
    rows: dict[str, list[Pairs]] = {"random": [], "near": []}
    for source in sources:
        distance = dijkstra(matrix, indices=source)
        others = np.flatnonzero((component == component[source]) & (distance > 0))
        ranks = np.exp(rng.uniform(*np.log(NEAR_RANKS), TARGETS_PER_SOURCE)).astype(int)
        ranks %= len(others)
        near = others[np.argpartition(distance[others], ranks)[ranks]]
        for kind, targets in (("random", rng.choice(others, len(near))), ("near", near)):
            rows[kind].append(Pairs(np.full(len(targets), source), targets, distance[targets]))
    return {
        kind: Pairs(*map(np.concatenate, zip(*(vars(row).values() for row in found), strict=True)))
        for kind, found in rows.items()
    }


def stretch(graph: LevelGraph, scope: Scope, pairs: Pairs) -> NDArray[np.float64]:
    """In percent, and infinite for a pair with no route."""
    ends = graph.vertex_of[pairs.sources], graph.vertex_of[pairs.targets]
    costs = route_costs(graph, scope, *ends)
    return np.where(costs < 0, np.inf, 100 * (costs / pairs.shortest - 1))


def spread(sizes: NDArray[np.int32]) -> str:
    return f"median {np.median(sizes):.0f}, p99 {np.percentile(sizes, 99):.0f}, max {sizes.max()}"


def main() -> None:

    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("map", type=Path)
    parser.add_argument("--profile")
    parser.add_argument("--metric", choices=["time", "distance"])
    parser.add_argument("--pairs", type=int, default=3000, help="of each kind")
    parser.add_argument("--searches", type=int, default=10000, help="sources for search sizes")
    parser.add_argument("--scale", type=float, nargs="+", default=[1], help="factors for each nu")
    options = parser.parse_args()

    network = read_network(
        [options.map], profile=options.profile, metric=options.metric, report=Report()
    )
    report, start = Report(), time.process_time()
    jobs = os.cpu_count() or 1
    network = assign_scope(network, scope=None, keep_levels=False, jobs=jobs, report=report)
    print(f"{network.edge_count} edges, scoped in {time.process_time() - start:.2f} s of CPU")
    for what, count in report.repaired.items():
        print(f"  {count} {what}")
    assert network.scope
    graph = LevelGraph(network, len(network.scope))
    print("edges by level:", *(f"{n:.1%}" for n in np.bincount(graph.level) / graph.edge_count))

    samples = sample_pairs(network, options.pairs // TARGETS_PER_SOURCE)
    sources = np.random.default_rng(1).permutation(graph.vertex_count)[: options.searches]
    for factor in options.scale:
        scope = tuple(ScopeLevel(round(nu * factor), kappa) for nu, kappa in network.scope)
        print("--scope", ",".join(f"{nu}:{kappa}" for nu, kappa in scope))
        unsaturated, queue = search_sizes(graph, scope, np.sort(sources).astype(np.int32))
        print(f"  unsaturated vertices: {spread(unsaturated)}\n  their queue: {spread(queue)}")
        for kind, pairs in samples.items():
            found = stretch(graph, scope, pairs)
            print(
                f"  stretch of {kind} pairs: mean {found.mean():.2f}%, "
                f"p99 {np.percentile(found, 99):.1f}%, max {found.max():.0f}%"
            )


if __name__ == "__main__":
    main()
