"""Joins and splits a map's lines into roads, each from one junction to the next.

A step leads from a point of a line to the next. Step s gives two darts: 2s runs along the line and
2s + 1 against it. In the same way road r gives two arcs, 2r and 2r + 1.
"""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from ...base.arrays import Integers, Mask, marked, offsets, renumbering
from ...base.errors import InputError
from ...profiles.rules import Style, Travel
from .geometry import Box, Floats, microdegrees, step_lengths
from .pushing import short_links

CLOSED = -1
"""In place of a travel, for a direction that cannot be travelled."""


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
        return _reversed(self.arc_tail)

    def arcs_from(self, lines: Lines, nodes: Integers) -> tuple[Integers, Integers, Mask]:
        """For each step away from some nodes: its node, its arc, and if it is against its line."""
        points = np.flatnonzero(marked(len(lines.lat), nodes)[lines.node])
        arc = np.concatenate((self.arc_from_point[points], self.arc_from_point[points - 1] ^ 1))
        exists = arc >= 0
        is_against = np.arange(len(arc)) >= len(points)
        return np.tile(lines.node[points], 2)[exists], arc[exists], is_against[exists]


def trace_roads(lines: Lines, source: str, box: Box | None, longest_push: float = 0) -> RoadMap:
    point = _usable_steps(lines, source, box)
    line = np.repeat(np.arange(len(lines.style), dtype=np.int32), np.diff(lines.first_point))[point]
    step_length = step_lengths(lines.lat[lines.node], lines.lon[lines.node])[point]
    is_pushed = np.array([style.is_pushed for style in lines.styles])[lines.style][line]
    if is_pushed.any():
        kept = _without_long_pushes(lines, point, step_length, is_pushed, longest_push)
        if not kept.any():
            raise InputError(f"{source}: has no roads to ride on, only ways to push along")
        point, line, step_length = point[kept], line[kept], step_length[kept]
    origin = np.stack((lines.node[point], lines.node[point + 1]), axis=1).ravel().astype(np.int32)

    travels = sorted({t for style in lines.styles for t in (style.forward, style.backward) if t})
    index = {None: CLOSED} | {travel: number for number, travel in enumerate(travels)}
    by_style = np.array([(index[s.forward], index[s.backward]) for s in lines.styles], np.int32)
    dart_travel = by_style[lines.style[line]].ravel()
    flags = np.array([style.flags for style in lines.styles], np.uint8)[lines.style]
    road_class = np.array([style.road_class for style in lines.styles], np.uint8)[lines.style]

    # At a barrier each dart gets a node of its own, so that nothing leads across.
    cut = np.flatnonzero(marked(len(lines.lat), lines.blocked_nodes)[origin])
    lat, lon = (np.concatenate((axis, axis[origin[cut]])) for axis in (lines.lat, lines.lon))
    origin[cut] = len(lines.lat) + np.arange(len(cut))

    label = ((lines.name.astype(np.int64) << 8 | flags) << 8 | road_class)[line]
    following = _continuations(origin, dart_travel, label, marked(len(lat), lines.pinned_nodes))
    darts, first_dart = _chains(following, origin)
    road_count, dart_counts = len(first_dart) - 1, np.diff(first_dart)
    # The dart by which each arc leaves its tail.
    leaving = np.stack((darts[first_dart[:-1]], darts[first_dart[1:] - 1] ^ 1), axis=1).ravel()
    is_vertex = marked(len(lat), origin[leaving])
    bends = np.delete(origin[darts], first_dart[:-1])

    step_arc = np.empty(len(point), np.int32)
    step_arc[darts >> 1] = 2 * np.repeat(np.arange(road_count), dart_counts) + (darts & 1)
    arc_from_point = np.full(len(lines.node), -1, np.int32)
    arc_from_point[point] = step_arc
    road_line = line[leaving[::2] >> 1]
    gated_darts = _gated_darts(lines.gated_nodes, len(lat), origin, dart_travel, travels)
    return RoadMap(
        lat=microdegrees(lat[is_vertex]),
        lon=microdegrees(lon[is_vertex]),
        vertex_node=np.flatnonzero(is_vertex).astype(np.int32),
        arc_tail=renumbering(is_vertex)[origin[leaving]],
        arc_travel=dart_travel[leaving],
        travels=travels,
        length=np.add.reduceat(step_length[darts >> 1], first_dart[:-1]),
        flags=flags[road_line],
        road_class=road_class[road_line],
        name=lines.name[road_line],
        gated=marked(road_count, step_arc[gated_darts >> 1] >> 1),
        first_point=offsets(dart_counts - 1),
        point_lat=microdegrees(lat[bends]),
        point_lon=microdegrees(lon[bends]),
        arc_from_point=arc_from_point,
    )


def _reversed(values: Integers) -> Integers:
    """Gives each dart or arc the value of its opposite."""
    return values.reshape(-1, 2)[:, ::-1].ravel()


def _usable_steps(lines: Lines, source: str, box: Box | None) -> Integers:
    """Returns the points that a step starts from. No step bridges a missing node."""
    known = ~np.isnan(lines.lat)[lines.node]
    usable = known[:-1] & known[1:] & ~marked(len(known) + 1, lines.first_point)[1:-1]
    if not usable.any():
        raise InputError(f"{source}: has no roads, only ways whose nodes are missing")
    if box:
        inside = box.contains(lines.lat, lines.lon)[lines.node]
        usable &= inside[:-1] | inside[1:]
        if not usable.any():
            raise box.holds_no_roads(source, lines.lat, lines.lon)
    return np.flatnonzero(usable)


def _without_long_pushes(
    lines: Lines, point: Integers, length: Floats, is_pushed: Mask, longest: float
) -> Mask:
    tail, head = lines.node[point], lines.node[point + 1]
    kept = ~is_pushed
    is_ridden = marked(len(lines.lat), tail[kept], head[kept])
    is_blocked = marked(len(lines.lat), lines.blocked_nodes)
    steps = np.flatnonzero(is_pushed & ~is_blocked[tail] & ~is_blocked[head])
    kept[steps] = short_links(tail[steps], head[steps], length[steps], is_ridden, longest)
    return kept


def _continuations(origin: Integers, travel: Integers, label: Integers, pinned: Mask) -> Integers:
    """Returns for each dart the one that carries the same road on, or -1 at a vertex."""
    dart = np.arange(len(origin), dtype=np.int32)
    some_dart = np.empty(len(pinned), np.int32)
    some_dart[origin] = dart
    is_plain = (np.bincount(origin, minlength=len(pinned)) == 2) & ~pinned
    one = dart[is_plain[origin] & (some_dart[origin] != dart)]
    other = some_dart[origin[one]]
    alike = (
        (label[one >> 1] == label[other >> 1])
        & (travel[one ^ 1] == travel[other])
        & (travel[other ^ 1] == travel[one])
    )
    one, other = one[alike], other[alike]
    following = np.full(len(origin), -1, np.int32)
    following[one ^ 1], following[other ^ 1] = other, one
    return following


def _chains(following: Integers, origin: Integers) -> tuple[Integers, Integers]:
    """Returns the darts of one direction of every road, in order, and where each road starts."""
    dart = np.arange(len(following), dtype=np.int32)
    # Pointer jumping: each round doubles how far every dart sees along its road.
    last = np.where(following < 0, dart, following)
    remaining = (following >= 0).astype(np.int32)
    active = np.flatnonzero(following[last] >= 0)
    while len(active):
        ahead = last[active]
        remaining[active] += remaining[ahead]
        last[active] = ahead = last[ahead]
        unfinished = following[ahead] >= 0
        if unfinished.all():
            return _chains(_open_rings(following, origin, active), origin)
        active = active[unfinished]
    chosen = dart[last < _reversed(last)]
    is_last = marked(len(dart), last[chosen])
    road = renumbering(is_last)[last[chosen]]
    first_dart = offsets(np.bincount(road))
    darts = np.empty_like(chosen)
    darts[first_dart[road + 1] - 1 - remaining[chosen]] = chosen
    return darts, first_dart


def _open_rings(following: Integers, origin: Integers, ring_darts: Integers) -> Integers:
    """Gives a vertex to each ring that meets no other road, at its lowest node."""
    lowest, ahead = origin.copy(), following.copy()
    for _ in range(len(ring_darts).bit_length()):
        lowest[ring_darts] = np.minimum(lowest[ring_darts], lowest[ahead[ring_darts]])
        ahead[ring_darts] = ahead[ahead[ring_darts]]
    opened = following.copy()
    opened[ring_darts[lowest[ring_darts] == origin[ring_darts]] ^ 1] = -1
    return opened


def _gated_darts(
    gates: Integers, node_count: int, origin: Integers, travel: Integers, travels: list[Travel]
) -> Integers:
    """Returns the darts that gates guard. A gate drawn on a junction is the lesser road's."""
    darts = np.flatnonzero(marked(node_count, gates)[origin])
    levels = np.array([travel.level for travel in travels])
    level = levels[np.maximum(travel[darts], travel[darts ^ 1])]
    lowest = np.full(node_count, levels.max())
    np.minimum.at(lowest, origin[darts], level)
    guarded: Integers = darts[level == lowest[origin[darts]]]
    return guarded
