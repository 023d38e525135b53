"""Promotes the roads that shortest paths need far from their ends."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numpy as np
from numpy.typing import NDArray

from ...native import lib, pointer
from .graph import Indices, LevelGraph, check_memory, indices

MAX_THREADS = 4


def share(level: int, top: int) -> float:
    """The share of all edges up to which promotion fills `level` and those above."""
    return float(0.135 ** ((level / top) ** 1))


def seed_top_level(graph: LevelGraph, jobs: int) -> None:
    """Gives the most used roads the top level, if few have it."""
    wanted = int(0.03 * graph.edge_count) - int(np.count_nonzero(graph.level == graph.top))
    if wanted <= 0:
        return
    vertices = indices(graph.ends_of(graph.ceiling == graph.top))
    scorer = partial(lib.scope_score_use, graph.native, graph.top)
    score = _survey(graph, scorer, vertices, 8192, 3, 6, 0, jobs)
    best = _best_edges(graph, graph.top, score, wanted)
    graph.level[best[score[best] > score[best[-1:]].sum()]] = graph.top


def promote_shortcuts(graph: LevelGraph, level: int, part: float, seed: int, jobs: int) -> None:
    """Spends `part` of the level's remaining share on the roads that save the most detour."""
    on_level = graph.level >= level
    budget = int(
        part * (share(level, graph.top) * graph.edge_count - int(np.count_nonzero(on_level)))
    )
    if budget <= 0:
        return
    below = graph.top - level
    near = max(8, int(256 / 3**below))
    scales = 3 if below else 6
    scorer = partial(lib.scope_score_savings, graph.native, level, near)
    sources = indices(graph.ends_of(on_level))
    cover = 2 if below else 3
    score = _survey(graph, scorer, sources, 4 * near, scales, cover, seed, jobs)
    best = _best_edges(graph, level, score, 2 * budget)
    lib.scope_promote_trails(graph.native, level, pointer(score), pointer(best), len(best), budget)


def _survey(
    graph: LevelGraph,
    scorer: Callable[..., int],
    vertices: Indices,
    least_size: int,
    scales: int,
    cover: float,
    seed: int,
    jobs: int,
) -> NDArray[np.float32]:
    """Scores edges by trees of doubling sizes; those of each size cover the graph `cover` times."""
    sizes_of_scale = least_size << np.arange(scales)
    counts = np.ceil(cover * max(graph.vertex_count, 30000) / sizes_of_scale).astype(int)
    counts = np.minimum(counts, len(vertices))
    phase = (seed * 0.618034 + np.arange(1, scales + 1) * 0.414214) % 1
    places = np.concatenate(
        [(np.arange(n) + p) / max(n, 1) for n, p in zip(counts, phase, strict=True)]
    )
    order = np.argsort(places, kind="stable")
    sources = vertices[(places[order] * len(vertices)).astype(np.int64)]
    sizes = np.repeat(sizes_of_scale, counts)[order].astype(np.int32)

    def score_batch(batch: Indices, batch_sizes: Indices) -> NDArray[np.uint64]:
        score = np.zeros(graph.edge_count, np.uint64)
        check_memory(scorer(pointer(batch), pointer(batch_sizes), len(batch), pointer(score)))
        return score

    threads = max(1, min(jobs, MAX_THREADS))
    with ThreadPoolExecutor(threads) as pool:
        scores = pool.map(
            score_batch, np.array_split(sources, threads), np.array_split(sizes, threads)
        )
        total = next(scores)
        for score in scores:
            total += score
    directed = total.astype(np.float32)
    return np.where(graph.twin < 0, directed, (directed + directed[graph.twin]) / 2)


def _best_edges(graph: LevelGraph, level: int, score: NDArray[np.float32], count: int) -> Indices:
    edges = indices((score > 0) & (graph.level < level) & (graph.ceiling >= level))
    if len(edges) > count:
        edges = edges[score[edges] >= np.partition(score[edges], -count)[-count]]
    return edges[np.argsort(-score[edges], kind="stable")]
