"""The boundaries of OpenStreetMap's towns, and of what holds them or lies in them."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
import shapely

from ....gazetteer import Boundary, Names
from ....network import MICRODEGREES, Report
from .extract import Wanted
from .naming import Naming
from .opl import Block, parse_tags
from .way_store import Outlines, member_ways

_LEVELS = {str(level): level for level in range(4, 12)}
_LEVELS_OF_PLACES = dict.fromkeys(("city", "town", "village", "hamlet"), 8) | dict.fromkeys(
    ("borough", "suburb", "quarter", "neighbourhood"), 10
)
_KEYS = {"boundary", "place"}


class _Area(NamedTuple):
    version: int
    names: Names
    level: int
    outer: list[int]
    inner: list[int]


class BoundaryReader:
    def __init__(self, naming: Naming) -> None:
        self._naming = naming
        self._areas: dict[tuple[str, int], _Area] = {}
        self._outlines = Outlines()
        self.wanted = Wanted(_KEYS, (), {("boundary", "administrative"), ("type", "multipolygon")})

    def _level(self, tags: Mapping[str, str]) -> int:
        """Returns 0 for what is no boundary of use."""
        if not self._naming.shown(tags):
            return 0
        is_administrative = tags.get("boundary") == "administrative"
        if is_administrative and "admin_level" in tags:
            return _LEVELS.get(tags["admin_level"], 0)
        return _LEVELS_OF_PLACES.get(tags.get("place", ""), 10 * is_administrative)

    def _keep(self, key: tuple[str, int], area: _Area) -> None:
        if area.version >= self._areas.get(key, area).version:
            self._areas[key] = area

    def add_nodes(self, nodes: Block) -> None:
        """A boundary's points come with its ways."""

    def add_relations(self, relations: Block) -> list[int]:
        relations = relations.only(relations.have_any(_KEYS))
        heads, wanted = relations.objects[["id", "version"]].tolist(), []
        texts = map(parse_tags, relations.texts("tags")), relations.texts("members")
        for (key, version), tags, members in zip(heads, *texts, strict=True):
            if level := self._level(tags):
                outer = member_ways(members, "outer", "exclave", "")
                inner = member_ways(members, "inner", "enclave")
                self._keep(
                    ("r", key), _Area(version, self._naming.names(tags), level, outer, inner)
                )
                wanted += outer + inner
        return wanted

    def add_ways(self, ways: Block) -> None:
        ways = ways.only(ways.have_any(_KEYS))
        heads, levels = ways.objects[["id", "version"]].tolist(), []
        for (key, version), tags in zip(heads, map(parse_tags, ways.texts("tags")), strict=True):
            levels.append(level := self._level(tags))
            if level:
                self._keep(("w", key), _Area(version, self._naming.names(tags), level, [key], []))
        self._outlines.add(ways.only(np.array(levels, np.bool_)))

    def add_outlines(self, ways: Block) -> None:
        self._outlines.add(ways)

    def _enclosed(self, ids: list[int]) -> Any:
        """What closed rings hold. A ring within another makes a hole, whatever its role."""
        lines = [points[:, ::-1] / MICRODEGREES for points in self._outlines.of(ids)]
        if any(np.abs(np.diff(line[:, 0])).max(initial=0) > 180 for line in lines):
            return shapely.Polygon()  # on a plane, it would hold the rest of the world
        joined = shapely.MultiLineString([line for line in lines if len(line) > 1])
        return shapely.make_valid(shapely.build_area(shapely.node(joined)))

    def _shape(self, area: _Area) -> Any:
        try:
            shape = self._enclosed(area.outer)
            return shape.difference(self._enclosed(area.inner)) if area.inner else shape
        except shapely.errors.GEOSException:
            return shapely.Polygon()  # lines that cross too narrowly to be told apart

    def boundaries(self, report: Report) -> list[Boundary]:
        """Returns those that the files hold whole, or at least a whole ring of."""
        found = []
        for (element, _), area in sorted(self._areas.items()):
            shape = self._shape(area)
            if shape.area:
                found.append(Boundary(area.names, area.level, shape))
            elif element == "r":
                report.skip("boundaries that the map does not hold whole")
        report.keep("boundaries", len(found))
        return found
