"""From the figures of single pairs to their spread, by distance band."""

import math
from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from ..base.arrays import distinct
from ..image.contents import Contents
from .queries import Query

_BAND_EDGES_M = [factor * 10**power for power in range(2, 8) for factor in (1, 3)]
_MOST_BANDS = 6


def percentile(values: Sequence[float], percent: int) -> float:
    """By nearest rank, so it is one of the values."""
    return sorted(values)[math.ceil(len(values) * percent / 100) - 1]


def spread(values: Sequence[float]) -> dict[str, float]:
    return {
        "median": percentile(values, 50),
        "p99": percentile(values, 99),
        "max": max(values),
        "mean": round(sum(values) / len(values), 6),
    }


def spreads(rows: Sequence[Mapping[str, float]]) -> dict[str, dict[str, float]]:
    """Each figure's spread over the rows that have it."""
    names = dict.fromkeys(name for row in rows for name in row)
    return {name: spread([row[name] for row in rows if name in row]) for name in names}


def summarise(queries: Sequence[Query]) -> dict[str, Any]:
    return {"pairs": len(queries), **spreads([query.figures for query in queries])}


def bands(queries: Sequence[Query]) -> list[dict[str, Any]]:
    """Groups the routes by length. The bands are round, and follow the map's size."""
    routes = [(query.distance_m, query) for query in queries if query.distance_m is not None]
    if not routes:
        return []
    short, long = (percentile([length for length, _ in routes], share) for share in (10, 95))
    edges = [edge for edge in _BAND_EDGES_M if short < edge <= long][1 - _MOST_BANDS :]
    result = []
    for low, high in pairwise([0, *edges, math.inf]):
        if members := [query for length, query in routes if low <= length < high]:
            limits = {"from_m": low, "to_m": None if high == math.inf else high}
            result.append(limits | summarise(members))
    return result


def partition(contents: Contents, info: Mapping[str, Any]) -> dict[str, Any]:
    """The counts of `info`, and how many boundary vertices lie next to each cell."""
    network, cell = contents.network, contents.vertices["cell"].astype(np.int64)
    inner = np.concatenate((network.tail, network.head))
    outer = np.concatenate((network.head, network.tail))
    crossing = (cell[inner] >= 0) & (cell[outer] < 0)
    neighbours = distinct(cell[inner[crossing]] << 32 | outer[crossing])
    sizes = np.bincount(neighbours >> 32, minlength=max(info["cells"], 1)).tolist()
    counts = ("bytes", "vertices", "edges", "cells", "boundary_vertices", "boundary_edges")
    return {**{name: info[name] for name in counts}, "cell_boundary": spread(sizes)}
