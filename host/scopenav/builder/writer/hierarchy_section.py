"""The hierarchy's section: a record of shortcuts for each boundary vertex, and their paths."""

import numpy as np
from numpy.typing import NDArray

from ...base.arrays import Integers, offsets, ranges
from ...base.limits import MAX_COST
from ..preprocess.boundary import BoundaryGraph
from ..preprocess.hierarchy import Hierarchy
from .graph_pages import GraphPages
from .rows import Field, Nested, Rows, number, pack, reduce_groups, width_of, widths_of

_HEAD_BITS = 16
_DOWN, _BOTH, _UP = range(3)
_TIER_BITS = 3  # each tier of nodes is eight times as large as the one above


def write_hierarchy(hierarchy: Hierarchy, boundary: BoundaryGraph, pages: GraphPages) -> bytes:
    count = len(boundary.vertices)
    handle = pages.handle[boundary.vertices]
    # Nodes of like rank lie together, in the map's order, so that a search reads few pages.
    order = np.lexsort((handle, widths_of(count - hierarchy.rank) // _TIER_BITS))
    record = np.empty(count, np.int64)
    record[order] = np.arange(count)

    climbs = hierarchy.rank[hierarchy.tail] < hierarchy.rank[hierarchy.head]
    lower = record[np.where(climbs, hierarchy.tail, hierarchy.head)]
    higher = record[np.where(climbs, hierarchy.head, hierarchy.tail)]
    weight = np.minimum(hierarchy.weight, MAX_COST + 1)  # the core names any such cost an overflow
    kind = _kinds(lower, higher, weight, climbs)
    listed = np.lexsort((higher, kind, lower))
    listed = listed[(kind[listed] != _BOTH) | climbs[listed]]
    counts = np.bincount(3 * lower[listed] + kind[listed], minlength=3 * count).reshape(-1, 3)
    first = offsets(counts.sum(axis=1))
    weight_bits = widths_of(reduce_groups(np.maximum, weight[listed], first, 1))
    paths = _paths(hierarchy, boundary, pages, np.lexsort((higher, kind, climbs, lower)))
    first_path = paths.starts[offsets(np.bincount(lower, minlength=count))[:-1]]

    # The widths of addresses move the records, so they are found by trial.
    heads = [*(number(column, 2) for column in counts.T), Field(weight_bits - 1, 5)]
    head_bits = np.diff(Rows(count, heads).starts)
    node_bits = path_bits = 0
    while True:
        sizes = head_bits + path_bits + np.diff(first) * (node_bits + weight_bits)
        directory_bits = _HEAD_BITS + count * node_bits
        node = offsets(-(-sizes // 8)) + -(-directory_bits // 8)
        needed = width_of(node[-1]), width_of(8 * node[-1] + paths.starts[-1])
        if needed == (node_bits, path_bits):
            break
        node_bits, path_bits = needed

    widths = weight_bits.repeat(np.diff(first))
    shortcuts = [Field(node[higher[listed]], node_bits), Field(weight[listed], widths)]
    records: list[Field | Nested] = [
        *heads,
        Field(8 * node[-1] + first_path, path_bits),
        Nested(Rows(len(listed), shortcuts), first),
        Field(0, -sizes % 8),
    ]
    return pack(
        Rows(1, [Field(node_bits, 8), Field(path_bits, 8)]),
        Rows(count, [Field(node[record[np.argsort(handle)]], node_bits)]),
        Rows(1, [Field(0, -directory_bits % 8)]),
        Rows(count, records),
        paths,
    )


def _kinds(
    lower: Integers, higher: Integers, weight: Integers, climbs: NDArray[np.bool_]
) -> Integers:
    """Two opposite shortcuts of one weight are listed once."""
    kind = np.where(climbs, _UP, _DOWN)
    order = np.lexsort((higher, lower))
    one, other = order[:-1], order[1:]
    alike = np.all([column[one] == column[other] for column in (lower, higher, weight)], axis=0)
    kind[one[alike]] = kind[other[alike]] = _BOTH
    return kind


def _paths(
    hierarchy: Hierarchy, boundary: BoundaryGraph, pages: GraphPages, order: Integers
) -> Rows:
    """Each step is the rank of a boundary edge among those that leave its tail."""
    outward = np.lexsort((pages.handle[boundary.head], boundary.tail))
    first_out, end = (boundary.tail.searchsorted(boundary.tail, side) for side in ("left", "right"))
    choice = np.empty(len(outward), np.int32)
    choice[outward] = np.arange(len(outward)) - first_out
    choice_bits = widths_of(end - first_out - 1).astype(np.int8)
    lengths = np.diff(hierarchy.first_step)[order]
    steps = hierarchy.steps[ranges(hierarchy.first_step[order], lengths)]
    path = Nested(Rows(len(steps), [Field(choice[steps], choice_bits[steps])]), offsets(lengths))
    return Rows(len(order), [number(path.sizes, 3), path])
