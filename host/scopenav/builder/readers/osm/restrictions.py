"""Turns OpenStreetMap's restriction relations into walks along arcs."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from ....base.arrays import Integers
from ....network import Report
from ....profiles import Profile
from ...roads.junctions import Walk
from ...roads.lines import CLOSED, Lines, RoadMap
from ...turns.restrictions import Restriction
from .extract import Element
from .opl import parse_members, parse_tags

_BROKEN = "turn restrictions that are broken"
_IDLE = "turn restrictions on ways that are missing or closed"
_MOST_VIA_WAYS = 32


class _Unusable(Exception):
    """Its argument is the line of the report that counts the relation."""


class _Relation(NamedTuple):
    """Its members are indices of lines and nodes."""

    kind: str
    from_lines: list[int]
    via_node: int | None
    via_lines: list[int]
    to_lines: list[int]


class Relations:
    """The turn restrictions that bind one profile."""

    def __init__(
        self,
        elements: Mapping[int, Element],
        profile: Profile,
        way_ids: Integers,
        node_ids: Integers,
        report: Report,
    ) -> None:
        self._relations: list[_Relation] = []
        for _, element in sorted(elements.items()):
            tags = parse_tags(element.tags)
            if kind := profile.restriction(tags):
                try:
                    self._relations.append(_relation(kind, element.members, way_ids, node_ids))
                except _Unusable as reason:
                    report.skip(str(reason))
            elif any(f"{key}:conditional" in tags for key in profile.restriction_tags):
                report.skip("turn restrictions whose conditions do not apply")
            elif tags.get("type") == "restriction" and not any("restriction" in k for k in tags):
                report.skip(_BROKEN)

    def via_nodes(self, first_point: Integers, node: Integers) -> Integers:
        """Returns the nodes at which the members of a restriction meet."""
        lines = np.array([line for each in self._relations for line in each.via_lines], np.int64)
        single = [each.via_node for each in self._relations if each.via_node is not None]
        ends = (node[first_point[lines]], node[first_point[lines + 1] - 1])
        return np.concatenate((np.array(single, np.int64), *ends))

    def restrictions(self, lines: Lines, roads: RoadMap, report: Report) -> list[Restriction]:
        tracer = _Tracer(lines, roads)
        restrictions = []
        for relation in self._relations:
            try:
                is_only, is_u_turn = relation.kind.startswith("only_"), relation.kind == "no_u_turn"
                restrictions += [Restriction(w, is_only, is_u_turn) for w in tracer.walks(relation)]
                report.keep("turn restrictions")
            except _Unusable as reason:
                report.skip(str(reason))
        return restrictions


def _relation(kind: str, members: str, way_ids: Integers, node_ids: Integers) -> _Relation:
    parsed = parse_members(members)
    from_ways, via_nodes, via_ways, to_ways = (
        list(dict.fromkeys(ref for letter, ref, role in parsed if (letter, role) == wanted))
        for wanted in (("w", "from"), ("n", "via"), ("w", "via"), ("w", "to"))
    )
    if not (
        kind.startswith(("no_", "only_"))
        and (len(from_ways) == 1 or (from_ways and kind == "no_entry"))
        and (len(to_ways) == 1 or (to_ways and kind == "no_exit"))
        and len(via_nodes) + bool(via_ways) == 1
        and len(via_ways) <= _MOST_VIA_WAYS
    ):
        raise _Unusable(_BROKEN)
    from_lines, via_lines, to_lines = (_find(way_ids, w) for w in (from_ways, via_ways, to_ways))
    via = _find(node_ids, via_nodes)
    if not from_lines or not to_lines or len(via_lines) < len(via_ways):
        raise _Unusable(_IDLE)
    if len(via) < len(via_nodes):
        raise _Unusable(_BROKEN)
    return _Relation(kind, from_lines, via[0] if via else None, via_lines, to_lines)


def _find(sorted_ids: Integers, wanted: list[int]) -> list[int]:
    places = zip(sorted_ids.searchsorted(wanted).tolist(), wanted, strict=True)
    return [place for place, key in places if place < len(sorted_ids) and sorted_ids[place] == key]


class _Tracer:
    """Follows the members of a relation along the roads."""

    def __init__(self, lines: Lines, roads: RoadMap) -> None:
        self._lines = lines
        self._roads = roads

    def walks(self, relation: _Relation) -> list[Walk]:
        passages: list[tuple[int, Walk, int]]
        if relation.via_node is not None:
            passages = [(relation.via_node, (), relation.via_node)]
        else:
            ends = {self._nodes(line)[end] for line in relation.via_lines for end in (0, -1)}
            found = (self._passage(start, relation.via_lines) for start in sorted(ends))
            passages = [passage for passage in found if passage]
        meeting = [
            (first, start, via, end, last)
            for start, via, end in passages
            for first in relation.from_lines
            for last in relation.to_lines
            if start in self._nodes(first) and end in self._nodes(last)
        ]
        if not meeting:
            raise _Unusable(_BROKEN)
        walks: list[Walk] = []
        for first, start, via, end, last in meeting:
            entries = [arc ^ 1 for arc in self._leaving(first, start) if self._is_open(arc ^ 1)]
            exits = [arc for arc in self._leaving(last, end) if self._is_open(arc)]
            if first == last and not via:
                walks += [(arc, arc ^ 1) for arc in entries if arc ^ 1 in exits]
            elif len(entries) > 1 or len(exits) > 1:
                # A member runs through the via, so it does not say which side is meant.
                raise _Unusable(_BROKEN)
            elif entries and exits and all(map(self._is_open, via)):
                walks.append((entries[0], *via, exits[0]))
        if not walks:
            raise _Unusable(_IDLE)
        return walks

    def _is_open(self, arc: int) -> bool:
        return arc >= 0 and bool(self._roads.arc_travel[arc] != CLOSED)

    def _nodes(self, line: int) -> list[int]:
        start, stop = self._lines.first_point[line : line + 2]
        nodes: list[int] = self._lines.node[start:stop].tolist()
        return nodes

    def _steps(self, line: int) -> list[int]:
        """Returns the arc along each step of a line; a negative one where the step is missing."""
        start, stop = self._lines.first_point[line : line + 2]
        arcs: list[int] = self._roads.arc_from_point[start : stop - 1].tolist()
        return arcs

    def _leaving(self, line: int, node: int) -> list[int]:
        nodes, steps = self._nodes(line), self._steps(line)
        along = [arc for arc, tail in zip(steps, nodes[:-1], strict=True) if tail == node]
        return along + [arc ^ 1 for arc, head in zip(steps, nodes[1:], strict=True) if head == node]

    def _passage(self, start: int, via_lines: list[int]) -> tuple[int, Walk, int] | None:
        """Lays the via ways end to end from a node, in whatever order they are listed."""
        left, node = list(via_lines), start
        arcs: list[int] = []
        while left:
            line = next((n for n in left if node in (self._nodes(n)[0], self._nodes(n)[-1])), None)
            if line is None:
                return None
            left.remove(line)
            nodes, steps = self._nodes(line), self._steps(line)
            if nodes[0] != node:
                nodes, steps = nodes[::-1], [arc ^ 1 for arc in reversed(steps)]
            arcs += dict.fromkeys(steps)
            node = nodes[-1]
        return start, tuple(arcs), node
