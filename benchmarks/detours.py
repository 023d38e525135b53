"""Compares the way round a blocked road with the shortest path that does without that road."""

import argparse
import math
import random
from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

import numpy as np
import shapely
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components, dijkstra

import scopenav
from scopenav.image.contents import Contents
from scopenav.image.file import Image
from scopenav.inputs.positions import Position

from .bench import KIB, Bench, Figure, Figures

RAM = 32 * KIB
LEAST_PIECE = 40  # microdegrees; the middle of a shorter one may be as near to another road
PRECISION = 2  # microdegrees, within which the core takes two roads to be as near

Point = tuple[int, int]
Piece = frozenset[Point]


class Trial(NamedTuple):
    start: int
    target: int
    block: Position
    shortest: float
    """Infinite if there is no way round."""
    status: str
    cost: float
    scanned: int

    @property
    def is_good(self) -> bool:
        return self.cost <= max(1.1 * self.shortest, self.shortest + 600)


class Graph:
    """The image's edges, and which of them run along each piece of road."""

    def __init__(self, image: Path) -> None:
        contents = Contents(Image.load(image))
        self.ids = contents.vertices["id"]
        rows = contents.roads
        points = list(zip(rows["lat"].tolist(), rows["lon"].tolist(), strict=True))
        first = np.flatnonzero(rows["is_first"])
        self._records_on = defaultdict[Piece, list[int]](list)
        for record, (begin, end) in enumerate(pairwise([*first.tolist(), len(rows)])):
            for piece in pairwise(points[begin:end]):
                self._records_on[frozenset(piece)].append(record)
        self._lines = shapely.STRtree(
            shapely.linestrings([list(piece) for piece in self._records_on if len(piece) == 2])
        )
        records = rows[first]
        ahead, back = (np.flatnonzero(records["ways"] & way) for way in (1, 2))
        record = np.concatenate((ahead, back))
        tail = np.concatenate((records["tail"][ahead], records["head"][back]))
        head = np.concatenate((records["head"][ahead], records["tail"][back]))
        order = np.argsort(tail, kind="stable")
        self._record, self._head = record[order], head[order].astype(np.int32)
        self._first = tail[order].searchsorted(np.arange(len(self.ids) + 1)).astype(np.int32)
        self._weight = records["weight"][self._record].astype(np.float64)
        self._is_private = records["level"][self._record] == 0

    def matrix(self, without: Piece | None = None) -> csr_array:
        weight = self._weight.copy()
        if without:
            weight[np.isin(self._record, self._records_on[without])] = math.inf
        return csr_array((weight, self._head, self._first), shape=(len(self.ids),) * 2)

    def is_crossed_in_the_middle(self, piece: Piece) -> bool:
        """As by a bridge. A position there names neither road."""
        middle = shapely.LineString(list(piece)).centroid
        return len(self._lines.query(middle, "dwithin", PRECISION)) > 1

    def largest_component(self) -> list[int]:
        matrix = self.matrix().copy()
        matrix.sum_duplicates()  # scipy never returns from parallel edges
        labels = connected_components(matrix, connection="strong")[1]
        return list(np.flatnonzero(labels == np.bincount(labels).argmax()).tolist())

    def shortest(self, start: int, target: int, without: Piece) -> float | None:
        """None if it passes through a private road, which no route may."""
        costs, before = dijkstra(self.matrix(without), indices=start, return_predecessors=True)
        kinds, vertex = "", target
        while (tail := before[vertex]) >= 0:
            edges = slice(self._first[tail], self._first[tail + 1])
            kinds += "x" if self._is_private[edges][self._head[edges] == vertex].all() else "-"
            vertex = tail
        return None if "x" in kinds.strip("x") else float(costs[target])


def _pieces(route: scopenav.Route) -> list[Piece]:
    points = [(round(lat * 1e6), round(lon * 1e6)) for lat, lon in route.points]
    return [frozenset(piece) for piece in pairwise(points)]


def trials(image: Path, count: int, within_m: float, seed: int = 1) -> Iterator[Trial]:
    """Half of the targets are drawn evenly, and half by their rank from the start, as for stretch.

    The block lies at an even draw of the route's first `within_m`.
    """
    graph, chance = Graph(image), random.Random(seed)
    component = graph.largest_component()
    roads = scopenav.open(image, ram=RAM)
    while count:
        start, target = chance.sample(component, 2)
        if count % 2:
            ranked = np.argsort(dijkstra(graph.matrix(), indices=start), kind="stable")
            least = min(16, len(component) - 1)
            target = int(ranked[int(least * ((len(component) - 1) / least) ** chance.random())])
        ends = int(graph.ids[start]), int(graph.ids[target])
        route = roads.route(*ends, instructions=False)
        along = chance.uniform(0, min(within_m, route.distance_m))
        pieces = _pieces(route)
        piece = pieces[min(np.searchsorted(route.distances[1:], along), len(pieces) - 1)]
        if len(piece) < 2 or math.dist(*piece) < LEAST_PIECE:
            continue
        if graph.is_crossed_in_the_middle(piece):
            continue
        shortest = graph.shortest(start, target, piece)
        if shortest is None:
            continue
        lat, lon = np.mean(list(piece), axis=0) / 1e6
        count -= 1
        try:
            detour = roads.route(*ends, instructions=False, blocked=[(lat, lon)])
        except scopenav.RouteError as error:
            yield Trial(*ends, (lat, lon), shortest, error.status, math.inf, 0)
            continue
        status = "through_block" if piece in _pieces(detour) else "ok"
        scanned = detour.stats.scanned_cellular + detour.stats.scanned_boundary
        yield Trial(*ends, (lat, lon), shortest, status, detour.cost, scanned)


def figures(image: Path, count: int) -> Figures:
    for place, within_m, goal in ("in the first kilometre", 1000, 95), ("anywhere", math.inf, None):
        tried = list(trials(image, count, within_m))
        possible = [trial for trial in tried if trial.shortest < math.inf]
        good = 100 * sum(trial.is_good for trial in possible) / len(possible)
        lost = 100 * sum(trial.status != "ok" for trial in possible) / len(possible)
        wrong = sum(trial.status not in ("ok", "no_detour") for trial in tried)
        yield Figure(f"% of detours within 10% or 600 units, block {place}", good, least=goal)
        yield Figure(f"% for which none was found although there is one, block {place}", lost)
        yield Figure(f"routes through the block, or other failures, block {place}", wrong, most=0)


def detours(bench: Bench, town: str, profile: str) -> Figures:
    return figures(bench.image(f"{town}.osm.pbf", profile=profile), 300)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("image", type=Path)
    parser.add_argument("--count", type=int, default=300)
    arguments = parser.parse_args()
    found = list(figures(arguments.image, arguments.count))
    for figure in found:
        print(f"{figure.value:7.1f}  {figure.what}")
    return int(not all(figure.holds for figure in found))


if __name__ == "__main__":
    raise SystemExit(main())
