"""Graphs that bring their own ids and weights: merging them, and cutting them to a box."""

from collections.abc import Callable, Iterator
from pathlib import Path
from typing import IO, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ....base.arrays import Integers, renumbering
from ....base.errors import InputError
from ....base.terminal import progress_bar
from ....network import MICRODEGREES, Network, Report
from ...geometry import Box

# Two listings of a vertex may differ by rounding, up to this many microdegrees.
POSITION_TOLERANCE = 10

_BLOCK_CHARACTERS = 1 << 20


class Graph(NamedTuple):
    """The content of one file. Its ids are sorted."""

    path: Path
    ids: NDArray[np.int64]
    lat: NDArray[np.int32]
    lon: NDArray[np.int32]
    tail: NDArray[np.int32]
    head: NDArray[np.int32]
    weight: NDArray[np.int32]
    level: NDArray[np.uint8] | None
    credit: str = ""


def line_blocks(path: Path, stream: IO[str], show_progress: bool) -> Iterator[list[str]]:
    """Yields the rest of a file in blocks that are large enough for numpy and small in memory."""
    with progress_bar(0, f"Reading {path.name}", unit="B", show=show_progress) as bar:
        while lines := stream.readlines(_BLOCK_CHARACTERS):
            yield lines
            bar.update(_BLOCK_CHARACTERS)


def number_vertices(*listed: Integers) -> tuple[NDArray[np.int64], list[NDArray[np.int32]]]:
    """Returns the distinct ids, sorted, and for each list where its ids stand among them."""
    lowest, highest = min(ids.min() for ids in listed), max(ids.max() for ids in listed)
    if highest - lowest < 2 * sum(map(len, listed)):
        is_used = np.zeros(highest - lowest + 1, np.bool_)
        for ids in listed:
            is_used[ids - lowest] = True
        index = renumbering(is_used)
        return np.flatnonzero(is_used) + lowest, [index[ids - lowest] for ids in listed]
    distinct = np.concatenate(listed, dtype=np.int64)
    distinct.sort()
    distinct = distinct[np.diff(distinct, prepend=-1) != 0]
    indices = []
    for ids in listed:
        # Searching in order keeps a large table in the cache.
        order = np.argsort(ids)
        indices.append(np.empty(len(ids), np.int32))
        indices[-1][order] = np.searchsorted(distinct, ids[order])
    return distinct, indices


def agreed_positions(
    vertex_count: int,
    listings: list[tuple[Integers, Integers, Integers]],
    conflict: Callable[[int, int, str], InputError],
) -> tuple[NDArray[np.int32], NDArray[np.int32]]:
    """Places vertices from lists of (vertex, lat, lon).

    `conflict` gets the list and the row that disagree with another, and words for the two places.
    """
    lat, lon = np.empty(vertex_count, np.int32), np.empty(vertex_count, np.int32)
    for vertex, listed_lat, listed_lon in reversed(listings):
        lat[vertex[::-1]], lon[vertex[::-1]] = listed_lat[::-1], listed_lon[::-1]
    for number, (vertex, listed_lat, listed_lon) in enumerate(listings):
        differs = np.abs(lat[vertex] - listed_lat) > POSITION_TOLERANCE
        differs |= np.abs(lon[vertex] - listed_lon) % (360 * MICRODEGREES) > POSITION_TOLERANCE
        if differs.any():
            row = int(differs.argmax())
            here, there = (
                f"{north / MICRODEGREES:.6f},{east / MICRODEGREES:.6f}"
                for north, east in (
                    (listed_lat[row], listed_lon[row]),
                    (lat[vertex[row]], lon[vertex[row]]),
                )
            )
            raise conflict(number, row, f"is at {here} here, but at {there} elsewhere")
    return lat, lon


def merge_graphs(graphs: list[Graph], source: str, box: Box | None, report: Report) -> Network:
    graph = graphs[0] if len(graphs) == 1 else _union(graphs, report)
    if box:
        lat, lon = graph.lat / MICRODEGREES, graph.lon / MICRODEGREES
        inside = box.contains(lat, lon)
        kept = inside[graph.tail] & inside[graph.head]
        if not kept.any():
            raise box.holds_no_roads(source, lat, lon)
        report.skip("edges outside the box", int((~kept).sum()))
        index = renumbering(inside)
        graph = graph._replace(
            ids=graph.ids[inside],
            lat=graph.lat[inside],
            lon=graph.lon[inside],
            tail=index[graph.tail[kept]],
            head=index[graph.head[kept]],
            weight=graph.weight[kept],
            level=None if graph.level is None else graph.level[kept],
        )
    return Network(
        lat=graph.lat,
        lon=graph.lon,
        tail=graph.tail,
        head=graph.head,
        weight=graph.weight,
        level=graph.level,
        scope=None,
        vertex_ids=graph.ids,
        credit=graph.credit,
    )


def _union(graphs: list[Graph], report: Report) -> Graph:
    """Joins graphs at equal ids. An edge that an earlier file also has counts once."""
    levels = [graph.level for graph in graphs if graph.level is not None]
    if 0 < len(levels) < len(graphs):
        lacking = next(graph.path for graph in graphs if graph.level is None)
        raise InputError(f"{lacking}: has no levels, but another input has; give all or none")
    ids, indices = number_vertices(*(graph.ids for graph in graphs))
    indexed = list(zip(graphs, indices, strict=True))
    lat, lon = agreed_positions(
        len(ids),
        [(index, graph.lat, graph.lon) for graph, index in indexed],
        lambda file, row, places: InputError(
            f"{graphs[file].path}: vertex {graphs[file].ids[row]} {places}; "
            "merged graphs must number their vertices alike"
        ),
    )
    tail = np.concatenate([index[graph.tail] for graph, index in indexed])
    head = np.concatenate([index[graph.head] for graph, index in indexed])
    weight = np.concatenate([graph.weight for graph in graphs])
    level = np.concatenate(levels) if levels else None

    keys = [tail, head, weight] if level is None else [tail, head, weight, level]
    order = np.lexsort(keys)
    is_first = np.zeros(len(order), np.bool_)
    is_first[0] = True
    for key in keys:
        is_first[1:] |= key[order[1:]] != key[order[:-1]]
    file = np.repeat(np.arange(len(graphs), dtype=np.int32), [len(g.tail) for g in graphs])[order]
    kept = np.sort(order[file == file[is_first][renumbering(is_first)]])
    report.skip("edges that an input repeats", len(order) - len(kept))
    return Graph(
        graphs[0].path,
        ids,
        lat,
        lon,
        tail[kept],
        head[kept],
        weight[kept],
        None if level is None else level[kept],
        "; ".join(dict.fromkeys(graph.credit for graph in graphs if graph.credit)),
    )
