"""Plain bidirectional Dijkstra between the ends of a query: the yardstick for work and stretch."""

from typing import NamedTuple

import numpy as np

from ..builder.inner_loops import checked, ffi, lib, pointer
from ..builder.preprocess._searches import Arcs
from ..image.contents import Table
from ..network import Network

_TO_HEAD, _TO_TAIL = 1, 2  # the bits of an anchor's `ways`


class PlainSearch(NamedTuple):
    cost: int | None
    scanned: int
    max_queue: int


class PlainDijkstra:
    def __init__(self, network: Network) -> None:
        assert network.vertex_ids is not None
        count, tail, head = network.vertex_count, network.tail, network.head
        self._graphs = [Arcs(count, *ends, network.weight) for ends in ((tail, head), (head, tail))]
        self._by_id = np.argsort(network.vertex_ids)
        self._ids = network.vertex_ids[self._by_id]

    def search(self, anchors: Table) -> PlainSearch:
        """Takes the core's anchors, so that both searches have the very same ends."""
        distance = np.full((2, len(self._ids)), lib.PLAIN_UNREACHED, np.int64)
        for anchor in anchors:
            side = int(anchor["side"])
            for vertex_id, cost in _exits(anchor):
                vertex = self._by_id[self._ids.searchsorted(vertex_id)]
                distance[side, vertex] = min(distance[side, vertex], cost)
        rows = [pointer(row) for row in distance]
        sides = [(graph.struct, row) for graph, row in zip(self._graphs, rows, strict=True)]
        result = ffi.new("plain_result *", {"cost": _cost_within_one_road(anchors)})
        checked(lib.plain_dijkstra(ffi.new("plain_side[]", sides), result))
        has_route = result.cost != lib.PLAIN_UNREACHED
        return PlainSearch(result.cost if has_route else None, result.scanned, result.max_queue)


def _exits(anchor: np.void) -> list[tuple[int, int]]:
    """The ids of the vertices that an anchor's side reaches first, and at what cost."""
    weight, offset = int(anchor["weight"]), int(anchor["offset"])
    tail, head = (int(anchor["tail"]), offset), (int(anchor["head"]), weight - offset)
    if not weight:
        return [tail]
    ends = (tail, head) if anchor["side"] else (head, tail)
    return [
        end for end, way in zip(ends, (_TO_HEAD, _TO_TAIL), strict=True) if anchor["ways"] & way
    ]


def _cost_within_one_road(anchors: Table) -> int:
    inside = anchors[anchors["weight"] > 0]
    costs: list[int] = [lib.PLAIN_UNREACHED]
    for start in inside[inside["side"] == 0]:
        for target in inside[(inside["side"] == 1) & (inside["road"] == start["road"])]:
            ahead = int(target["offset"]) - int(start["offset"])
            if not ahead or start["ways"] & (_TO_HEAD if ahead > 0 else _TO_TAIL):
                costs.append(abs(ahead))
    return min(costs)
