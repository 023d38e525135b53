"""Measures how far the core's routes lie above the plain shortest paths.

    python -m benchmarks.stretch porto.osm.pbf --profile car bike foot

Starts are drawn evenly from the largest strongly connected component, and targets by their rank in
Dijkstra's order, log-uniformly from 16 to the whole component. A pair is left out if its shortest
path has a road of level 0 between higher ones, since that detour is meant. The shortest paths are
SciPy's, on the graph that is read back from the image.
"""

import argparse
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components, dijkstra

import scopenav
from scopenav._core import ffi, lib
from scopenav.builder.preprocess.scope.stretch import LEAST_RANK, is_silly
from scopenav.image.contents import Contents
from scopenav.image.file import Image
from scopenav.image.opened import ROOMY_RAM
from scopenav.network import Network
from scopenav.routing.engine import Engine
from scopenav.routing.request import make_request

TARGETS_A_START = 40


class Figures(NamedTuple):
    """A stretch of 0.01 is 1%. It is infinite for a pair with no route."""

    mean: float
    p999: float
    worst: float
    silly: int
    left_out: int
    median_scans: float
    """In cells, by both sides."""


class _Pair(NamedTuple):
    start: int
    target: int
    shortest: int
    crosses_level_0: bool


def _draw_pairs(network: Network, count: int, seed: int) -> Iterator[_Pair]:
    assert network.level is not None
    best_first = np.lexsort((~network.level, network.weight))
    ends = network.tail[best_first].astype(np.int64) << 32 | network.head[best_first]
    keys, firsts = np.unique(ends, return_index=True)
    edges = best_first[firsts]
    matrix = csr_array(
        (network.weight[edges].astype(np.float64), (network.tail[edges], network.head[edges])),
        shape=(network.vertex_count,) * 2,
    )
    lowest = set(keys[network.level[edges] == 0].tolist())
    _, component = connected_components(matrix, connection="strong")
    members = np.flatnonzero(component == np.bincount(component).argmax())
    ranks = np.log([min(LEAST_RANK, len(members) - 1), len(members)])
    rng = np.random.default_rng(seed)
    for drawn in range(0, count, TARGETS_A_START):
        start = int(rng.choice(members))
        distance, previous = dijkstra(matrix, indices=start, return_predecessors=True)
        in_order = members[np.argsort(distance[members])]
        chosen = np.exp(rng.uniform(*ranks, min(TARGETS_A_START, count - drawn))).astype(int)
        for target in in_order[chosen].tolist():
            yield _Pair(start, target, int(distance[target]), _crosses(previous, target, lowest))


def _crosses(previous: NDArray[np.int32], vertex: int, lowest: set[int]) -> bool:
    steps = ""
    while (before := int(previous[vertex])) >= 0:
        steps += "0" if before << 32 | vertex in lowest else "+"
        vertex = before
    return "0" in steps.strip("0")


def measure(image_path: Path, pairs: int = 20_000, seed: int = 1) -> Figures:
    image = Image.load(image_path)
    contents, engine = Contents(image), Engine(image, ROOMY_RAM)
    ids = contents.vertices["id"].tolist()
    rows, cost = [], ffi.new("uint32_t *")
    for pair in _draw_pairs(contents.network, pairs, seed):
        if not pair.crosses_level_0:
            status = engine.search(make_request(ids[pair.start], ids[pair.target]))
            is_routed = status == lib.SNAV_OK and lib.snav_cost(engine.core, cost) == lib.SNAV_OK
            found = cost[0] if is_routed else np.inf
            rows.append((found, pair.shortest, engine.stats().scanned_cellular))
    costs, shortest, scans = np.array(rows, np.float64).T
    stretch = costs / shortest - 1
    return Figures(
        mean=float(stretch.mean()),
        p999=float(np.quantile(stretch, 0.999, method="higher")),
        worst=float(stretch.max()),
        silly=int(np.count_nonzero(is_silly(costs, shortest))),
        left_out=pairs - len(rows),
        median_scans=float(np.median(scans)),
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("maps", type=Path, nargs="+", help="maps to build, or .snav images")
    parser.add_argument("--profile", nargs="+", default=[None])
    parser.add_argument("--metric", choices=["time", "distance"])
    parser.add_argument("--pairs", type=int, default=20_000)
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        for source in options.maps:
            for profile in options.profile:
                image = source if source.suffix == ".snav" else Path(scratch, "measured.snav")
                if image != source:
                    scopenav.build(source, image, profile=profile, metric=options.metric)
                found = measure(image, options.pairs, options.seed)
                print(
                    f"{source.name}{f', {profile}' if profile else ''}: mean {found.mean:.3%}, "
                    f"99.9% {found.p999:.1%}, worst {found.worst:.1%}, {found.silly} silly, "
                    f"{found.left_out} left out; median scans in cells {found.median_scans:.0f}; "
                    f"{image.stat().st_size:,} bytes",
                    flush=True,
                )


if __name__ == "__main__":
    main()
