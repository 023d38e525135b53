"""The arms of OpenStreetMap's roundabouts, with those that the profile has no use for."""

from collections import defaultdict
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ....base.arrays import Integers, batches, offsets
from ....network import RoadClass, RoadFlag
from ....profiles import Profile, appearance
from ....profiles.conditions import Tags
from ...geometry import Position, offset
from ...roads.exits import Arm, ExitCounts, Standing, Step
from .extract import Extract
from .opl import NOWHERE, UNITS_PER_DEGREE, parse_tags
from .ways import Ways, WayTagSets

_SIGHT_M = 25
_STREETS = {"motorway", "trunk", "primary", "secondary", "tertiary", "unclassified"}
_STREETS |= {"residential", "living_street", "road", "busway"}
_YARDS = ("driveway", "parking_aisle", "drive-through", "emergency_access", "parking")


class _Way(NamedTuple):
    standing: Standing
    one_way: int
    """For vehicles: 1 along its nodes, -1 against them, or 0."""
    is_exit: tuple[bool, bool]
    """Along its nodes, and against them."""


def count_exits(
    extract: Extract, ways: Ways, sets: WayTagSets, mini_ids: Integers, profile: Profile
) -> ExitCounts:
    """`ways` are all that the extract has. The result names nodes by their ids."""
    texts = sets.rules.texts()
    tagged = [number for number, text in enumerate(texts) if ",junction=" in text]
    ring_tags = [n for n in tagged if _is_ring(parse_tags(texts[n]))]
    is_ring = np.isin(ways.rules, ring_tags)
    points = _Points(extract, ways)
    steps: list[Step] = []
    for way in np.flatnonzero(is_ring).tolist():
        is_reversed = _one_way(parse_tags(texts[ways.rules[way]])) < 0
        steps += ((b, a) if is_reversed else (a, b) for a, b in points.steps(way))
    on_ring = {node for step in steps for node in step}
    minis = set(mini_ids.tolist()) - on_ring

    names = sets.names.texts()
    judged: dict[tuple[int, bool], _Way] = {}
    arms = defaultdict[int, list[Arm]](list)
    for way, point in points.at(on_ring | minis):
        key = int(ways.rules[way]), ",name" in names[ways.names[way]]
        if key not in judged:
            judged[key] = _judge(parse_tags(texts[key[0]]), key[1], profile)
        standing, one_way, is_exit = judged[key]
        for direction in () if is_ring[way] else (1, -1):
            if seen := points.arm(way, point, direction):
                arm = Arm(*seen, standing, one_way * direction, is_exit[direction < 0])
                arms[arm.step[0]].append(arm)

    counts = ExitCounts()
    counts.add_rings(steps, points.positions, arms)
    for node in sorted(minis):
        counts.add_mini(node, arms[node])
    return counts


def _is_ring(tags: Tags) -> bool:
    return tags.get("junction") in appearance.ROUNDABOUTS and "highway" in tags


def _one_way(tags: Tags) -> int:
    is_implied = tags.get("highway") in ("motorway", "motorway_link")
    value = tags.get("oneway", "yes" if is_implied else "no")
    return 1 if value in ("yes", "true", "1") else -1 if value in ("-1", "reverse") else 0


def _judge(tags: Tags, is_named: bool, profile: Profile) -> _Way:
    """Streets count for everyone, paths for those who would travel them, and yards for no one."""
    highway, style = tags.get("highway", "").removesuffix("_link"), profile.style(tags)
    if tags.get("area") == "yes":
        standing = Standing.UNSEEN
    elif highway in _STREETS:
        standing = Standing.STREET
    elif highway == "service":
        is_yard = tags.get("service") in _YARDS and not is_named
        standing = Standing.UNSEEN if is_yard else Standing.LANE
    elif style and not style.flags & RoadFlag.MINOR and style.road_class < RoadClass.FOOTWAY:
        standing = Standing.LANE
    else:
        standing = Standing.UNSEEN
    one_way = _one_way(tags)
    is_bound = "oneway" in profile.one_way_tags
    forward, backward = (
        not is_bound or one_way != against or bool(style and style[side])
        for side, against in enumerate((-1, 1))
    )
    return _Way(standing, one_way, (forward, backward))


class _Points:
    """The points of an extract's ways."""

    def __init__(self, extract: Extract, ways: Ways) -> None:
        self._ids = extract.point_ids.view()
        self._lat, self._lon = extract.point_lat.view(), extract.point_lon.view()
        self._first = offsets(extract.point_counts.view())
        self._place = ways.place
        self.positions: dict[int, Position] = {}
        """Of the nodes of `steps`."""

    def steps(self, way: int) -> list[Step]:
        points = self._of(way)
        nodes = self._ids[points.start : points.stop].tolist()
        for node, point in zip(nodes, points, strict=True):
            if self._lat[point] != NOWHERE:
                self.positions[node] = self._position(point)
        return [
            (start, end)
            for start, end in pairwise(nodes)
            if start != end and start in self.positions and end in self.positions
        ]

    def at(self, nodes: set[int]) -> list[tuple[int, int]]:
        """Returns each way that has one of the nodes, with its point there."""
        wanted = np.array(sorted(nodes), np.int64)
        found = [np.zeros(0, np.int64)]
        for part in batches(len(self._ids) * bool(nodes)):
            ids = self._ids[part]
            found.append(part.start + np.flatnonzero(wanted[wanted[:-1].searchsorted(ids)] == ids))
        points = np.concatenate(found)
        way_at = np.full(len(self._first) - 1, -1, np.int32)
        way_at[self._place] = np.arange(len(self._place))
        way = way_at[self._first.searchsorted(points, "right") - 1]
        return list(zip(way[way >= 0].tolist(), points[way >= 0].tolist(), strict=True))

    def arm(self, way: int, point: int, direction: int) -> tuple[Step, complex, complex] | None:
        """Returns the step, the mouth and the course of the arm by which a way leaves a point."""
        points, here, left_m = self._of(way), 0j, float(_SIGHT_M)
        ahead = point + direction
        if ahead not in points or self._lat[point] == NOWHERE:
            return None
        step = int(self._ids[point]), int(self._ids[ahead])
        mouth = 0j
        while ahead in points and left_m > 0 and self._lat[ahead] != NOWHERE:
            move = offset(self._position(point), self._position(ahead)) - here
            here += move * min(left_m / (abs(move) or 1), 1)
            mouth = mouth or here
            left_m, ahead = left_m - abs(move), ahead + direction
        return (step, mouth, here) if here and step[0] != step[1] else None

    def _of(self, way: int) -> range:
        return range(self._first[self._place[way]], self._first[self._place[way] + 1])

    def _position(self, point: int) -> Position:
        return int(self._lat[point]) / UNITS_PER_DEGREE, int(self._lon[point]) / UNITS_PER_DEGREE
