"""The coast, waters, woods and railways of OpenStreetMap, as a profile lists them."""

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from ....base.arrays import GrowingArray, Mask, offsets
from ....land import LandKind, LandLayer
from ....network import Network, Report
from ....profiles.conditions import Condition, Tags
from ...geometry import Box
from ...land.source import (
    CANAL,
    RAILWAY,
    RIVER,
    STREAM,
    LineClass,
    SourceArea,
    SourceLand,
    SourceLine,
    SourceName,
    Way,
)
from .extract import Wanted
from .opl import NOWHERE, UNITS_PER_DEGREE, Block, TagSets, parse_members, parse_tags

# Where several fit, the first area and the first line win.
_AREAS = {
    "water": LandKind.WATER,
    "wood": LandKind.WOOD,
    "park": LandKind.PARK,
    "built_up": LandKind.BUILT_UP,
    "sea_name": LandKind.WATER_NAME,
}
_LINES = {"river": RIVER, "canal": CANAL, "stream": STREAM, "railway": RAILWAY}
_NAMED = LandKind.WATER, LandKind.WATER_NAME, RIVER, CANAL


class _Meaning(NamedTuple):
    is_coast: bool = False
    area: LandKind | None = None
    line: LineClass | None = None
    name: str = ""

    @property
    def is_land(self) -> bool:
        return bool(self.is_coast or self.area or self.line)


class _Relation(NamedTuple):
    version: int
    outer: list[int]
    inner: list[int]
    meaning: _Meaning


class LandReader:
    """Gathers land from any number of files, of which one may fill the gaps of another."""

    def __init__(
        self,
        kinds: Mapping[str, Sequence[Condition]],
        name_keys: Collection[str],
        name_of: Callable[[Tags], str],
    ) -> None:
        self._kinds, self._name_of = kinds, name_of
        self._way_keys = self._needed_keys(*_AREAS, *_LINES, "coast")
        self._node_keys = self._needed_keys("sea_name")
        self.wanted = Wanted(self._way_keys, self._node_keys, {("type", "multipolygon")})
        keys = {key for each in kinds.values() for condition in each for key in condition.keys}
        self._tag_sets = TagSets(keys | {"place", *name_keys})
        self._meanings: list[_Meaning] = []
        self._relations: dict[int, _Relation] = {}
        self._names: dict[int, SourceName] = {}
        self._ids, self._versions = GrowingArray(np.int64), GrowingArray(np.int64)
        self._tags, self._counts = GrowingArray(np.int32), GrowingArray(np.int32)
        self._nodes = GrowingArray(np.int64)
        self._lon, self._lat = GrowingArray(np.int32), GrowingArray(np.int32)

    def _needed_keys(self, *kinds: str) -> set[str]:
        return {each.needed.key for kind in kinds for each in self._kinds[kind] if each.needed}

    def _meaning(self, tags: Tags) -> _Meaning:
        def holds(kind: str) -> bool:
            return any(condition.holds(tags) for condition in self._kinds[kind])

        area = next((kind for key, kind in _AREAS.items() if holds(key)), None)
        line = next((kind for key, kind in _LINES.items() if holds(key)), None)
        if (area or line) and holds("hidden"):
            area = line = None
        name = self._name_of(tags) if area in _NAMED or line in _NAMED else ""
        if area == LandKind.WATER_NAME and not name:
            area = None
        # The coast must stay whole, even where it runs under a building.
        return _Meaning(holds("coast"), area, line, name)

    def _number_each(self, block: Block) -> np.typing.NDArray[np.int32]:
        numbers = self._tag_sets.number_each(block)
        if len(numbers) and numbers.max() >= len(self._meanings):
            fresh = self._tag_sets.texts()[len(self._meanings) :]
            self._meanings += [self._meaning(parse_tags(text)) for text in fresh]
        return numbers

    def _are_land(self, numbers: np.typing.NDArray[np.int32]) -> Mask:
        distinct, place = np.unique(numbers, return_inverse=True)
        return np.array([self._meanings[n].is_land for n in distinct.tolist()], np.bool_)[place]

    def add_nodes(self, nodes: Block) -> None:
        nodes = nodes.only(nodes.have_any(self._node_keys))
        nodes = nodes.only(self._are_land(self._number_each(nodes)))
        places = nodes.objects[["id", "lon", "lat"]].tolist()
        for (key, lon, lat), tags in zip(places, map(parse_tags, nodes.texts("tags")), strict=True):
            meaning = self._meaning(tags)
            if meaning.area == LandKind.WATER_NAME and lat != NOWHERE:
                place = lon / UNITS_PER_DEGREE, lat / UNITS_PER_DEGREE
                self._names[key] = SourceName(meaning.name, *place, "place" in tags)

    def add_relations(self, relations: Block) -> list[int]:
        texts = relations.texts("tags")
        # In old maps, a multipolygon has no tags of its own but takes those of its outline.
        is_bare = np.array([text == "type=multipolygon" for text in texts], np.bool_)
        relations = relations.only(is_bare | relations.have_any(self._way_keys))
        heads = relations.objects[["id", "version"]].tolist()
        wanted: list[int] = []
        for (key, version), text, listed in zip(
            heads, relations.texts("tags"), relations.texts("members"), strict=True
        ):
            tags = parse_tags(text)
            meaning = self._meaning(tags)
            if tags.get("type") != "multipolygon" or not (meaning.area or len(tags) == 1):
                continue
            ways = {way: role for kind, way, role in parse_members(listed) if kind == "w"}
            inner = [way for way, role in ways.items() if role == "inner"]
            outer = [way for way, role in ways.items() if role != "inner"]
            new = _Relation(version, outer, inner, meaning)
            self._relations[key] = max(self._relations.get(key, new), new, key=_completeness)
            wanted += ways
        return wanted

    def add_ways(self, ways: Block) -> None:
        ways = ways.only(ways.have_any(self._way_keys))
        self.add_outlines(ways.only(self._are_land(self._number_each(ways))))

    def add_outlines(self, ways: Block) -> None:
        self._ids.extend(ways.objects["id"])
        self._versions.extend(ways.objects["version"])
        self._tags.extend(self._number_each(ways))
        self._counts.extend(ways.objects["point_count"])
        self._nodes.extend(ways.node)
        self._lon.extend(ways.lon)
        self._lat.extend(ways.lat)

    def _ways(self) -> Iterator[tuple[int, Way, _Meaning]]:
        """Yields the newest copy of each, or of those the longest."""
        nodes, lon, lat = self._nodes.take(), self._lon.take(), self._lat.take()
        points = np.stack((lon, lat), 1) / UNITS_PER_DEGREE
        is_missing = lat == NOWHERE
        points[is_missing] = np.nan
        known = np.flatnonzero(~is_missing & np.isin(nodes, nodes[is_missing]))
        if len(known):
            known = known[np.argsort(nodes[known], kind="stable")]
            found = known[nodes[known].searchsorted(nodes[is_missing]).clip(max=len(known) - 1)]
            is_same = nodes[found] == nodes[is_missing]
            points[np.flatnonzero(is_missing)[is_same]] = points[found[is_same]]
        ids, counts, tags = self._ids.take(), self._counts.take(), self._tags.take()
        order = np.lexsort((counts, self._versions.take(), ids))
        first = offsets(counts).tolist()
        for way in order[np.diff(ids[order], append=2**62) != 0].tolist():
            yield int(ids[way]), points[first[way] : first[way + 1]], self._meanings[tags[way]]

    def layers(
        self, network: Network, boxes: Sequence[Box | None], bbox: Box | None, report: Report
    ) -> tuple[LandLayer, ...]:
        """Returns the land near the network. `boxes` are those of the files' headers."""
        source = self._source(boxes)
        if source.is_empty:
            return ()
        from ...land.layers import make_layers  # which loads shapely

        return make_layers(source, network, bbox, report)

    def _source(self, boxes: Sequence[Box | None]) -> SourceLand:
        ways = {key: (way, meaning) for key, way, meaning in self._ways()}
        land = SourceLand(list(boxes), names=[self._names[key] for key in sorted(self._names)])
        outlines = set()
        for _, (_, outer, inner, meaning) in sorted(self._relations.items()):
            lacks_ways = not all(key in ways for key in (*outer, *inner))
            outer, inner = ([key for key in keys if key in ways] for keys in (outer, inner))
            if outer and not meaning.area:
                meaning = ways[outer[0]][1]
            if meaning.area and (outer or (inner and not lacks_ways)):
                holes = [ways[key][0] for key in inner]
                members = [ways[key][0] for key in outer] + holes
                land.areas.append(
                    SourceArea(meaning.area, meaning.name, members, holes, lacks_ways)
                )
                # An outline that repeats its relation's tags must not fill the holes.
                outlines |= {key for key in outer if ways[key][1].area == meaning.area}
        for key, (way, meaning) in ways.items():
            if meaning.is_coast:
                land.coast.append(way)
            if meaning.area and key not in outlines:
                name = meaning.name if meaning.area in _NAMED else ""
                land.areas.append(SourceArea(meaning.area, name, [way], []))
            if meaning.line:
                name = meaning.name if meaning.line in _NAMED else ""
                land.lines.append(SourceLine(meaning.line, name, way))
        return land


def _completeness(relation: _Relation) -> tuple[int, int]:
    return relation.version, len(relation.outer) + len(relation.inner)
