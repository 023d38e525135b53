"""Joins and splits a map's lines into roads, each from one junction to the next.

A step leads from point p of a line to the next. It gives two darts: 2p runs along the line and
2p + 1 against it. In the same way road r gives two arcs, 2r and 2r + 1.
"""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from ...base.arrays import Integers, Mask, group_batches, marked, renumbering
from ...base.cores import side_by_side
from ...base.errors import InputError
from ...base.terminal import step
from ...profiles.rules import Style, Travel
from ..geometry import Box, Floats, microdegrees, step_lengths
from ..inner_loops import checked, ffi, lib, pointer
from .exits import Exits
from .pushing import short_links

CLOSED = -1
"""In place of a travel, for a direction that cannot be travelled."""

_MAX_POINTS = 2**30 - 1  # so that a dart fits in 31 bits


def _no_nodes() -> Integers:
    return np.zeros(0, np.int64)


def _no_marks() -> Mask:
    return np.zeros(0, np.bool_)


@dataclass(frozen=True)
class Waits:
    """Nodes that take time to pass, in ascending order."""

    node: Integers = field(default_factory=_no_nodes)
    seconds: NDArray[np.float32] = field(default_factory=lambda: np.zeros(0, np.float32))
    facing: Integers = field(default_factory=_no_nodes)
    """1 if only traffic along the node's line waits, -1 if only that against it, otherwise 0."""
    is_approach: Mask = field(default_factory=_no_marks)
    """Whether only one direction waits, even if it is not known which."""
    spares_greatest: Mask = field(default_factory=_no_marks)
    """Whether, on a junction, the greatest road does not wait."""


@dataclass(frozen=True)
class Signposts:
    """Exit numbers and destinations are indices into the names, or -1. Nodes ascend."""

    line: Integers = field(default_factory=_no_nodes)
    is_backward: Mask = field(default_factory=_no_marks)
    line_exit: Integers = field(default_factory=_no_nodes)
    line_destination: Integers = field(default_factory=_no_nodes)
    node: Integers = field(default_factory=_no_nodes)
    """Each speaks for the ramps that leave it."""
    node_exit: Integers = field(default_factory=_no_nodes)
    node_destination: Integers = field(default_factory=_no_nodes)
    mini_node: Integers = field(default_factory=_no_nodes)
    mini_sense: Integers = field(default_factory=_no_nodes)
    """Of each mini-roundabout: 1 for clockwise, -1 for anticlockwise, 0 if the map does not say."""


@dataclass(frozen=True)
class Lines:
    """The usable ways of a map. They meet where they share a node."""

    first_point: Integers
    node: Integers
    """For each point, an index into `lat` and `lon`. These are NaN where a node is missing."""
    lat: Floats
    lon: Floats
    style: Integers
    """For each line, an index into `styles`, as `name` is into `names`."""
    styles: list[Style]
    name: Integers
    names: list[str]
    blocked_nodes: Integers = field(default_factory=_no_nodes)
    gated_nodes: Integers = field(default_factory=_no_nodes)
    """Barriers that let no through traffic pass."""
    pinned_nodes: Integers = field(default_factory=_no_nodes)
    """Nodes that must become vertices."""
    waits: Waits = field(default_factory=Waits)
    signs: Signposts = field(default_factory=Signposts)
    exits: Exits = field(default_factory=Exits)
    avoided_nodes: Integers = field(default_factory=_no_nodes)
    """Toll booths and fords, if they are to be avoided. They become vertices too."""


@dataclass(frozen=True)
class RoadMap:
    """Roads between vertices, before turn restrictions and weights."""

    lat: NDArray[np.int32]
    lon: NDArray[np.int32]
    vertex_node: Integers
    """The node of the lines at each vertex. Beyond theirs for the sides of a barrier."""
    arc_tail: Integers
    arc_travel: Integers
    """An index into `travels`, or CLOSED."""
    travels: list[Travel]
    length: Floats
    """For each road, like `flags`, `road_class`, `name` and `gated`."""
    flags: NDArray[np.uint8]
    road_class: NDArray[np.uint8]
    name: Integers
    gated: Mask
    first_point: NDArray[np.int64]
    point_lat: NDArray[np.int32]
    point_lon: NDArray[np.int32]
    arc_from_point: Integers
    """For each point of the lines, the arc that runs along the step after it, or -1."""

    @property
    def arc_head(self) -> Integers:
        return self.arc_tail.reshape(-1, 2)[:, ::-1].ravel()

    def arcs_from(self, lines: Lines, nodes: Integers) -> tuple[Integers, Integers, Mask]:
        """For each step away from some nodes: its node, its arc, and if it is against its line."""
        points = np.flatnonzero(marked(len(lines.lat), nodes)[lines.node])
        arc = np.concatenate((self.arc_from_point[points], self.arc_from_point[points - 1] ^ 1))
        exists = arc >= 0
        is_against = np.arange(len(arc)) >= len(points)
        return np.tile(lines.node[points], 2)[exists], arc[exists], is_against[exists]


def trace_roads(lines: Lines, source: str, box: Box | None, longest_push: float = 0) -> RoadMap:
    has_step = _without_long_pushes(lines, _usable_steps(lines, source, box), longest_push)
    if not has_step.any():
        raise InputError(f"{source}: has no roads to ride on, only ways to push along")

    travels = sorted({t for style in lines.styles for t in (style.forward, style.backward) if t})
    index = {None: CLOSED} | {travel: number for number, travel in enumerate(travels)}
    by_style = np.array([(index[s.forward], index[s.backward]) for s in lines.styles], np.int32)
    travel = by_style[lines.style]
    flags = np.array([style.flags for style in lines.styles], np.uint8)[lines.style]
    road_class = np.array([style.road_class for style in lines.styles], np.uint8)[lines.style]

    label = (lines.name.astype(np.int64) << 8 | flags) << 8 | road_class
    darts, first_dart, arc_from_point = _chains(lines, has_step, label, travel)
    del has_step, label
    # The dart by which each arc leaves its tail.
    leaving = np.stack((darts[first_dart[:-1]], darts[first_dart[1:] - 1] ^ 1), axis=1).ravel()
    length, point_lat, point_lon = _shapes(lines, darts, first_dart)
    del darts
    arc_tail, vertex_node, place = _vertices(lines, leaving)
    arc_line = _line_of(lines, leaving)
    road_line = arc_line[::2]
    gated_darts = _gated_darts(lines, arc_from_point >= 0, travel, travels)
    return RoadMap(
        lat=microdegrees(lines.lat[place]),
        lon=microdegrees(lines.lon[place]),
        vertex_node=vertex_node,
        arc_tail=arc_tail,
        arc_travel=travel[arc_line, leaving & 1],
        travels=travels,
        length=length,
        flags=flags[road_line],
        road_class=road_class[road_line],
        name=lines.name[road_line],
        gated=marked(len(length), arc_from_point[gated_darts >> 1] >> 1),
        first_point=first_dart - np.arange(len(first_dart), dtype=np.int64),
        point_lat=point_lat,
        point_lon=point_lon,
        arc_from_point=arc_from_point,
    )


def _origin(lines: Lines, darts: Integers) -> Integers:
    return np.asarray(lines.node[(darts + 1) >> 1])


def _line_of(lines: Lines, darts: Integers) -> Integers:
    return np.asarray(lines.first_point.searchsorted(darts >> 1, "right") - 1, np.int32)


def _usable_steps(lines: Lines, source: str, box: Box | None) -> Mask:
    """Marks the points that a step starts from. No step bridges a missing node."""
    if len(lines.node) > _MAX_POINTS:
        raise InputError(
            f"{source}: has {len(lines.node):,} points on its roads, but the limit is "
            f"{_MAX_POINTS:,}; use a smaller map"
        )
    usable: Mask = ~np.isnan(lines.lat)[lines.node]
    usable[:-1] &= usable[1:]
    usable[lines.first_point[1:] - 1] = False
    if not usable.any():
        raise InputError(f"{source}: has no roads, only ways whose nodes are missing")
    if box:
        inside = box.contains(lines.lat, lines.lon)[lines.node]
        usable[:-1] &= inside[:-1] | inside[1:]
        if not usable.any():
            raise box.holds_no_roads(source, lines.lat, lines.lon)
    return usable


def _without_long_pushes(lines: Lines, has_step: Mask, longest: float) -> Mask:
    is_pushed = np.array([style.is_pushed for style in lines.styles])[lines.style]
    if not is_pushed.any():
        return has_step
    kept: Mask = has_step & ~is_pushed.repeat(np.diff(lines.first_point))
    is_ridden = marked(len(lines.lat), lines.node[kept], lines.node[1:][kept[:-1]])
    is_blocked = marked(len(lines.lat), lines.blocked_nodes)[lines.node]
    point = np.flatnonzero((has_step & ~kept & ~is_blocked)[:-1] & ~is_blocked[1:])
    ends = np.stack((lines.node[point], lines.node[point + 1]), axis=1)
    length = step_lengths(lines.lat[ends.ravel()], lines.lon[ends.ravel()])[::2]
    kept[point] = short_links(ends[:, 0], ends[:, 1], length, is_ridden, longest)
    return kept


def _chains(
    lines: Lines, has_step: Mask, label: Integers, travel: Integers
) -> tuple[Integers, Integers, Integers]:
    """Returns the darts of one direction of every road, where each starts, and `arc_from_point`."""
    line = np.arange(len(label), dtype=np.int32).repeat(np.diff(lines.first_point))
    line[~has_step] = -1
    is_end = marked(len(lines.lat), lines.pinned_nodes, lines.blocked_nodes, lines.avoided_nodes)
    arrays = lines.node.astype(np.int32, copy=False), line, label, travel, is_end
    native = ffi.new("chains_map *", (len(line), len(lines.lat), *map(pointer, arrays)))
    steps = np.count_nonzero(has_step)
    darts, first_dart, arc_from_point = (
        np.empty(size, np.int32) for size in (steps, steps + 1, len(line))
    )
    count = checked(lib.chains_trace(native, *map(pointer, (darts, first_dart, arc_from_point))))
    return darts, first_dart[: count + 1], arc_from_point


def _shapes(
    lines: Lines, darts: Integers, first_dart: Integers
) -> tuple[Floats, NDArray[np.int32], NDArray[np.int32]]:
    """Returns the length of each road, and the bends of all in turn."""
    length = np.empty(len(first_dart) - 1)
    point_lat, point_lon = (np.empty(len(darts) - len(length), np.int32) for _ in range(2))

    def trace(batch: tuple[slice, slice]) -> None:
        roads, steps = batch
        own, first = darts[steps], first_dart[roads.start : roads.stop + 1] - steps.start
        ends = _origin(lines, own[first[1:] - 1] ^ 1)
        nodes = np.insert(_origin(lines, own), first[1:], ends)
        lat, lon = lines.lat[nodes], lines.lon[nodes]
        first = first + np.arange(len(first))
        is_bend = ~marked(len(nodes), first[:-1], first[1:] - 1)
        bends = slice(steps.start - roads.start, steps.stop - roads.stop)
        point_lat[bends], point_lon[bends] = (microdegrees(a[is_bend]) for a in (lat, lon))
        lengths = np.delete(step_lengths(lat, lon), first[1:-1] - 1)
        length[roads] = np.add.reduceat(lengths, first_dart[roads] - steps.start)
        advance(len(ends))

    with step("Tracing roads", len(length)) as advance:
        side_by_side(trace, group_batches(first_dart))
    return length, point_lat, point_lon


def _vertices(lines: Lines, leaving: Integers) -> tuple[Integers, Integers, Integers]:
    """Returns `arc_tail`, `vertex_node`, and the node of the lines at which each vertex lies."""
    node, node_count = _origin(lines, leaving), len(lines.lat)
    # At a barrier each dart gets a node of its own, so that nothing leads across.
    cut = np.flatnonzero(marked(node_count, lines.blocked_nodes)[node])
    cut = cut[np.argsort(leaving[cut])]
    barriers = node[cut]
    node[cut] = node_count + np.arange(len(cut))
    is_vertex = marked(node_count + len(cut), node)
    vertex_node = np.flatnonzero(is_vertex).astype(np.int32)
    place = np.concatenate((vertex_node[: len(vertex_node) - len(cut)], barriers))
    return renumbering(is_vertex)[node], vertex_node, place


def _gated_darts(lines: Lines, has_step: Mask, travel: Integers, travels: list[Travel]) -> Integers:
    """Returns the darts that gates guard. A gate drawn on a junction is the lesser road's."""
    points = np.flatnonzero(marked(len(lines.lat), lines.gated_nodes)[lines.node])
    darts = np.concatenate((2 * points[has_step[points]], 2 * points[has_step[points - 1]] - 1))
    levels = np.array([travel.level for travel in travels])
    level = levels[travel[_line_of(lines, darts)].max(axis=1)]
    gates, gate = np.unique(_origin(lines, darts), return_inverse=True)
    lowest = np.full(len(gates), levels.max())
    np.minimum.at(lowest, gate, level)
    guarded: Integers = darts[level == lowest[gate]]
    return guarded
