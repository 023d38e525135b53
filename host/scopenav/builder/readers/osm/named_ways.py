"""Every named street and square of OpenStreetMap, whether or not the profile may enter it."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ....base.arrays import (
    GrowingArray,
    Integers,
    Mask,
    batches,
    group_batches,
    marked,
    offsets,
    ranges,
)
from ....base.folding import street_of
from ....gazetteer import Mentions, Names
from ....network import Network
from ...nearness import NamedLines, streets_of
from .extract import Wanted
from .naming import Naming
from .opl import NOWHERE, Block, TagSets, parse_tags
from .way_store import Outlines, WayStore, in_microdegrees, located, member_ways
from .words import Words, road_name

_NO_STREETS = {"proposed", "planned", "construction", "abandoned", "razed", "disused", "no"} | {
    *("platform", "bus_stop", "corridor", "elevator", "rest_area", "services", "street_lamp")
}
_KEYS = {"highway", "place"}
_NO_WAY = 0  # in place of the id of a square that is a node or a relation
_MENTION_SHIFT = 11  # ways with the same names are mentioned once in 2^11 microdegrees
_SCRAMBLE = np.uint64(0x9E3779B97F4A7C15)

Inside = Callable[[Integers, Integers], Mask]


class Street(NamedTuple):
    label: str
    """As the network names its roads."""
    names: Names
    """Without its road number, unless that is all it has."""
    is_named: bool


class NamedWays(NamedTuple):
    ids: Integers
    lines: NamedLines
    """Their names index `streets`."""
    streets: list[Street]

    def middles(self, ways: Integers) -> tuple[Integers, Integers]:
        """Returns a point of each way, half way along its list of points."""
        first, last = self.lines.first[ways], self.lines.first[ways + 1] - 1
        low, high = (first + last) // 2, (first + last + 1) // 2
        lat, lon = (axis.astype(np.int64) for axis in self.lines[2:])
        is_short = np.abs(lon[low] - lon[high]) < 10**8  # and not across longitude 180
        return (lat[low] + lat[high]) // 2, np.where(
            is_short, (lon[low] + lon[high]) // 2, lon[low]
        )

    def mentions(self, ways: Integers) -> Mentions:
        labels = [self.streets[street].label for street in self.lines.name[ways].tolist()]
        return Mentions(labels, *(axis.astype(np.int32) for axis in self.middles(ways)))

    def with_other_names(self) -> tuple[Mentions, list[Names]]:
        has_others = np.array([len(street.names) > 1 for street in self.streets], np.bool_)
        ways = np.flatnonzero(has_others[self.lines.name])
        tiles = [axis >> _MENTION_SHIFT for axis in self.middles(ways)]
        ways = ways[np.unique([self.lines.name[ways], *tiles], axis=1, return_index=True)[1]]
        others = [self.streets[street].names[1:] for street in self.lines.name[ways].tolist()]
        return self.mentions(ways), others

    def closed_streets(self, network: Network, inside: Inside) -> Mentions:
        """Returns a spot on each street of which the network has no part."""
        words = Words()
        keys = [words.number(street_of(street.label)) for street in self.streets]
        lines = self.lines._replace(name=np.array(keys, np.int32)[self.lines.name])
        is_open = _touch_namesakes(lines, network, words)
        is_named = np.array([street.is_named for street in self.streets], np.bool_)
        is_closed = ~is_open & is_named[self.lines.name]
        is_closed[is_closed] = inside(*self.middles(np.flatnonzero(is_closed)))
        ways = np.flatnonzero(marked(len(words.texts()), lines.name[is_closed])[lines.name])
        street = streets_of(lines.only(ways))
        kept = is_closed[ways] & ~np.isin(street, street[is_open[ways]])
        ways, street = ways[kept], street[kept]
        return self.mentions(ways[most_central(street, *self.middles(ways))])


def most_central(group: Integers, lat: Integers, lon: Integers) -> Integers:
    """Returns for each group the index of the spot that is nearest to the mean of its spots."""
    _, group, counts = np.unique(group, return_inverse=True, return_counts=True)
    north, east = (np.abs(x - (np.bincount(group, x) / counts)[group]) for x in (lat, lon))
    return np.lexsort((lon, lat, north + east, group))[offsets(counts)[:-1]]


def _point_keys(name: Integers, lat: Integers, lon: Integers) -> Integers:
    position = (lat.astype(np.int64) << 32) + lon
    return position.view(np.uint64) ^ name.astype(np.uint64) * _SCRAMBLE


def _keys_of_named_roads(network: Network, words: Words) -> Integers:
    """Returns the sorted keys of their points. It goes in batches, since memory is scarce here."""
    roads = network.roads
    assert roads is not None
    names = np.array([words.number(street_of(text)) for text in roads.names], np.int32)
    edge = np.zeros(len(roads.name), np.int32)
    edge[roads.edge_road] = np.arange(len(roads.edge_road), dtype=np.int32)
    keys = GrowingArray(np.uint64)
    for part, _ in group_batches(roads.first_point):
        named = part.start + np.flatnonzero(roads.name[part])
        name, first = names[roads.name[named]], roads.first_point[named]
        for end in network.tail[edge[named]], network.head[edge[named]]:
            keys.extend(_point_keys(name, network.lat[end], network.lon[end]))
        counts = roads.first_point[named + 1] - first
        bends = ranges(first, counts)
        keys.extend(
            _point_keys(name.repeat(counts), roads.point_lat[bends], roads.point_lon[bends])
        )
    known = keys.take()
    known.sort()
    return known


def _touch_namesakes(lines: NamedLines, network: Network, words: Words) -> Mask:
    """Whether each line has a point on one of the network's roads of its own name."""
    touches = np.zeros(len(lines.name), np.bool_)
    known = _keys_of_named_roads(network, words)
    if not len(known):
        return touches

    def try_points(line: Integers, point: Integers) -> None:
        own = _point_keys(lines.name[line], lines.lat[point], lines.lon[point])
        touches[line[known[known[:-1].searchsorted(own)] == own]] = True

    # The first point settles it for nearly all.
    for part in batches(len(touches)):
        try_points(np.arange(part.start, part.stop), lines.first[part])
    rest = np.flatnonzero(~touches)
    counts = np.diff(lines.first)[rest]
    try_points(rest.repeat(counts), ranges(lines.first[rest], counts))
    return touches


class NamedWayReader:
    def __init__(self, naming: Naming) -> None:
        self._naming = naming
        self._kinds, self._names = TagSets(_KEYS), TagSets({"ref", *naming.keys})
        self._store, self._outlines = WayStore(), Outlines()
        self._squares: dict[int, tuple[int, list[int]]] = {}
        self.wanted = Wanted(_KEYS, {"place"}, {("type", "multipolygon")})

    def _streets_in(self, block: Block, keys: set[str]) -> Block:
        block = block.only(block.have_any(keys))
        kind = self._kinds.number_each(block)
        is_street = [
            tags.get("place") == "square" or tags.get("highway", "no") not in _NO_STREETS
            for tags in map(parse_tags, self._kinds.texts())
        ]
        return block.only(np.array(is_street, np.bool_)[kind] & block.have_any(self._naming.keys))

    def add_nodes(self, nodes: Block) -> None:
        nodes = self._streets_in(nodes, {"place"})
        nodes = nodes.only(nodes.objects["lat"] != NOWHERE)
        lat, lon = (in_microdegrees(nodes.objects[axis]) for axis in ("lat", "lon"))
        for index, names in enumerate(self._names.number_each(nodes).tolist()):
            self._store.add_line(_NO_WAY, names, lat[[index, index]], lon[[index, index]])

    def add_relations(self, relations: Block) -> list[int]:
        relations = self._streets_in(relations, _KEYS)
        outlines = [member_ways(text, "outer", "") for text in relations.texts("members")]
        squares = zip(self._names.number_each(relations).tolist(), outlines, strict=True)
        self._squares.update(zip(relations.objects["id"].tolist(), squares, strict=True))
        return [way for outline in outlines for way in outline]

    def add_ways(self, ways: Block) -> None:
        ways = located(self._streets_in(ways, _KEYS))
        ways = ways.only(ways.objects["point_count"] > 1)
        self._store.add(ways, self._names.number_each(ways))

    def add_outlines(self, ways: Block) -> None:
        self._outlines.add(ways)

    def _street(self, text: str) -> Street:
        tags = parse_tags(text)
        shown, *others = self._naming.names(tags)
        label = road_name(tags, self._naming) or next(iter(others), "")
        names = tuple(dict.fromkeys((shown or label, *others)))
        return Street(label, names, is_named=bool(shown or (label and "ref" not in tags)))

    def ways(self) -> NamedWays:
        store = self._store
        for _, (names, outline) in sorted(self._squares.items()):
            for points in self._outlines.of(outline):
                if len(points) > 1:
                    store.add_line(_NO_WAY, names, *points.T)
        first = offsets(store.counts.take())
        lines = NamedLines(store.labels.take(), first, store.lat.take(), store.lon.take())
        return NamedWays(store.ids.take(), lines, list(map(self._street, self._names.texts())))
