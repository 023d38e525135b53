"""What has been taken out of OpenStreetMap files, kept in a few bytes for each object."""

import re
from collections.abc import Callable, Collection
from datetime import date
from typing import NamedTuple

import numpy as np

from ....base.arrays import GrowingArray
from ....profiles.dates import YEAR
from ...geometry import Box
from .opl import Block, TagSets, parse_members, parse_tags

Tag = tuple[str, str]

_DATED_CONDITION = re.compile(rf":conditional=[^,]*{YEAR}")


class Element(NamedTuple):
    version: int
    tags: str
    """As OPL spells them; see `parse_tags`."""
    members: str = ""
    """Of a relation; see `parse_members`."""


class Wanted(NamedTuple):
    """What to take out of a file."""

    way_keys: Collection[str]
    """A way with any of these is wanted, like a node with any of `node_keys`."""
    node_keys: Collection[str]
    relation_tags: Collection[Tag]


class Extract:
    """An object that several files hold is listed once for each, unless it is a relation."""

    def __init__(
        self,
        wanted: Wanted,
        has_outline: Callable[[str], bool],
        node_tag_sets: TagSets,
        way_tag_sets: Collection[TagSets],
    ) -> None:
        """`has_outline` tells by a relation's tags if its ways are wanted, whatever their own."""
        self.wanted, self._has_outline = wanted, has_outline
        self.way_ids, self.way_versions = GrowingArray(np.int64), GrowingArray(np.uint32)
        self.way_tags = {sets: GrowingArray(np.int32) for sets in way_tag_sets}
        self.point_counts = GrowingArray(np.int32)
        self.point_ids = GrowingArray(np.int64)
        """The nodes of all ways in turn."""
        self.point_lat, self.point_lon = GrowingArray(np.int32), GrowingArray(np.int32)
        self.node_ids, self.node_versions = GrowingArray(np.int64), GrowingArray(np.uint32)
        """Of the nodes that have tags."""
        self.node_tags, self.node_tag_sets = GrowingArray(np.int32), node_tag_sets
        self.relations: dict[int, Element] = {}
        self.deleted_count = 0
        self.boxes: list[Box | None] = []
        """What each file's header says that it covers."""
        self.dates: list[date] = []
        """Of the files, where that matters and is known."""

    @property
    def way_count(self) -> int:
        return len(self.way_ids)

    def add_nodes(self, nodes: Block) -> None:
        nodes = nodes.only(nodes.have_any(self.wanted.node_keys))
        self.node_ids.extend(nodes.objects["id"])
        self.node_versions.extend(nodes.objects["version"])
        self.node_tags.extend(self.node_tag_sets.number_each(nodes))

    def add_relations(self, relations: Block) -> list[int]:
        """Keeps the newest copy of each, or of those the longest."""
        outlines = []
        heads = relations.objects[["id", "version"]].tolist()
        texts = relations.texts("tags"), relations.texts("members")
        for (key, version), tags, members in zip(heads, *texts, strict=True):
            if any(tag in self.wanted.relation_tags for tag in parse_tags(tags).items()):
                new = Element(version, tags, members)
                self.relations[key] = max(self.relations.get(key, new), new, key=_completeness)
                if self._has_outline(tags):
                    outlines += [way for kind, way, _ in parse_members(members) if kind == "w"]
        return outlines

    def add_ways(self, ways: Block) -> None:
        self._add(ways.only(ways.have_any(self.wanted.way_keys)))

    def add_outlines(self, ways: Block) -> None:
        self._add(ways.only(~ways.have_any(self.wanted.way_keys)))

    def _add(self, ways: Block) -> None:
        counts = ways.objects["point_count"]
        self.way_ids.extend(ways.objects["id"][counts > 0])
        self.way_versions.extend(ways.objects["version"][counts > 0])
        self.point_counts.extend(counts[counts > 0])
        for sets, numbers in self.way_tags.items():
            numbers.extend(sets.number_each(ways)[counts > 0])
        self.point_ids.extend(ways.node)
        self.point_lat.extend(ways.lat)
        self.point_lon.extend(ways.lon)

    def has_dated_conditions(self) -> bool:
        texts = [text for sets in (self.node_tag_sets, *self.way_tags) for text in sets.texts()]
        texts += (relation.tags for relation in self.relations.values())
        return any(_DATED_CONDITION.search(text) for text in texts)

    def has_several_versions(self, first_way: int) -> bool:
        """Whether any way from this one on has, as in a history file."""
        ids, versions = self.way_ids.view()[first_way:], self.way_versions.view()[first_way:]
        ids, versions = ids[versions > 0], versions[versions > 0]
        order = np.argsort(ids, kind="stable")
        return bool(((np.diff(ids[order]) == 0) & (np.diff(versions[order]) != 0)).any())


def _completeness(element: Element) -> tuple[int, int]:
    return element.version, len(element.members)
