"""The arms of OpenStreetMap's roundabouts, with those that the profile has no use for."""

import math
from collections import defaultdict
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ....base.arrays import Integers, Mask, among, batches, distinct, marked, offsets, ranges
from ....network import RoadClass, RoadFlag
from ....profiles import Profile, appearance
from ....profiles.conditions import Tags
from ...components import components
from ...geometry import EARTH_RADIUS_M
from ...grid import short_way
from ...grouping import grouped
from ...roads.exits import Arm, ExitCounter, Exits, Standing
from .extract import Extract
from .opl import NOWHERE, UNITS_PER_DEGREE, parse_tags
from .ways import Ways, WayTagSets

_SIGHT_M = 25
_RINGS_AT_ONCE = 1000
_METRES_PER_UNIT = math.radians(EARTH_RADIUS_M) / UNITS_PER_DEGREE
_STREETS = {"motorway", "trunk", "primary", "secondary", "tertiary", "unclassified"}
_STREETS |= {"residential", "living_street", "road", "busway"}
_YARDS = ("driveway", "parking_aisle", "drive-through", "emergency_access", "parking")

_Places = NDArray[np.complex128]


class _Way(NamedTuple):
    standing: Standing
    one_way: int
    """For vehicles: 1 along its nodes, -1 against them, or 0."""
    is_exit: tuple[bool, bool]
    """Along its nodes, and against them."""


def count_exits(
    extract: Extract, ways: Ways, sets: WayTagSets, mini_ids: Integers, profile: Profile
) -> Exits:
    """`ways` are all that the extract has. The result names nodes by their ids."""
    texts, points = sets.rules.texts(), _Points(extract, ways)
    direction = np.zeros(len(texts), np.int8)
    for number, text in enumerate(texts):
        if ",junction=" in text and _is_ring(tags := parse_tags(text)):
            direction[number] = _one_way(tags) or 1
    ring_direction = direction[ways.rules]
    steps = points.steps(np.flatnonzero(ring_direction), ring_direction)
    nodes, first, step_ends = np.unique(points.ids[steps], return_index=True, return_inverse=True)
    step_ends = step_ends.reshape(-1, 2)
    ring = components(len(nodes), *step_ends.T, strong=False)
    at_node = steps.ravel()[first]
    places = points.offsets(at_node[np.unique(ring, return_index=True)[1]][ring], at_node)
    minis = mini_ids[~among(mini_ids, nodes)]
    arms = _Arms(
        points, distinct(np.append(nodes, minis)), ring_direction != 0, ways, sets, profile
    )

    # As objects, a country's rings would take more memory than all else.
    batch = ring // _RINGS_AT_ONCE
    batch_count = int(batch.max(initial=-1)) + 1
    parts = []
    for own, own_steps in zip(
        _groups(batch, batch_count), _groups(batch[step_ends[:, 0]], batch_count), strict=True
    ):
        counter = ExitCounter()
        counter.add_rings(
            zip(*nodes[step_ends[own_steps]].T.tolist(), strict=True),
            dict(zip(nodes[own].tolist(), places[own].tolist(), strict=True)),
            arms.at(nodes[own]),
        )
        parts.append(counter.exits())
    counter = ExitCounter()
    for node, own_arms in sorted(arms.at(minis).items()):
        counter.add_mini(node, own_arms)
    return Exits.joined([*parts, counter.exits()])


def _groups(group: Integers, count: int) -> list[Integers]:
    """Returns the members of each group."""
    first, order = grouped(group, count)
    return [order[start:end] for start, end in pairwise(first)]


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
        self.ids = extract.point_ids.view()
        self._lat, self._lon = extract.point_lat.view(), extract.point_lon.view()
        self._first = offsets(extract.point_counts.view())
        self._place = ways.place

    def of(self, way: Integers) -> tuple[Integers, Integers]:
        """Returns the first point of each, and the one after its last."""
        return self._first[self._place[way]], self._first[self._place[way] + 1]

    def are_known(self, point: Integers) -> Mask:
        return np.not_equal(self._lat[point], NOWHERE)

    def steps(self, chosen: Integers, direction: Integers) -> Integers:
        """Returns the two points of each step of some ways, along each way's direction."""
        first, end = self.of(chosen)
        start = ranges(first, end - first - 1)
        is_reversed = direction[chosen].repeat(end - first - 1) < 0
        steps = np.stack((start + is_reversed, start + ~is_reversed), axis=1)
        is_step = self.are_known(steps).all(axis=1) & (self.ids[start] != self.ids[start + 1])
        return np.asarray(steps[is_step])

    def at(self, nodes: Integers) -> tuple[Integers, Integers]:
        """Returns each way that has one of some sorted nodes, and its point there."""
        found = [np.zeros(0, np.int64)]
        # Few points are wanted, and a table of their ids' low bits rules out most of the rest.
        mask = (1 << (16 * len(nodes)).bit_length()) - 1
        may_be_wanted = marked(mask + 1, nodes & mask)
        for part in batches(len(self.ids) * bool(len(nodes))):
            point = part.start + np.flatnonzero(may_be_wanted[self.ids[part] & mask])
            ids = self.ids[point]
            found.append(point[nodes[nodes[:-1].searchsorted(ids)] == ids])
        points = np.concatenate(found)
        way_at = np.full(len(self._first) - 1, -1, np.int32)
        way_at[self._place] = np.arange(len(self._place))
        way = way_at[self._first.searchsorted(points, "right") - 1]
        return way[way >= 0], points[way >= 0]

    def offsets(self, origin: Integers, point: Integers) -> _Places:
        """Returns the metres to the east and to the north, for points near each other."""
        turn = 360 * UNITS_PER_DEGREE
        east = short_way(self._lon[point].astype(np.int64) - self._lon[origin], turn)
        # Rounding hides the last bits of the platform's cosine.
        cosine = np.round(np.cos(np.radians(self._lat[origin] / UNITS_PER_DEGREE)), 6)
        north = self._lat[point].astype(np.int64) - self._lat[origin]
        return np.asarray((east * cosine + 1j * north) * _METRES_PER_UNIT)

    def sights(self, way: Integers, point: Integers, step: Integers) -> tuple[_Places, _Places]:
        """Returns the mouth and the course of the arms by which ways leave points, or 0."""
        (first, end), ahead = self.of(way), point + step
        mouth, course = np.zeros((2, len(point)), np.complex128)
        left_m = np.full(len(point), float(_SIGHT_M))
        rows = np.flatnonzero(self.are_known(point))
        while len(rows := rows[(first[rows] <= ahead[rows]) & (ahead[rows] < end[rows])]):
            rows = rows[self.are_known(ahead[rows])]
            move = self.offsets(point[rows], ahead[rows]) - course[rows]
            metres = np.sqrt(move.real**2 + move.imag**2)
            course[rows] += move * np.minimum(left_m[rows] / np.where(metres, metres, 1), 1)
            mouth[rows] = np.where(mouth[rows], mouth[rows], course[rows])
            left_m[rows] -= metres
            ahead[rows] += step[rows]
            rows = rows[left_m[rows] > 0]
        return mouth, course


class _Arms:
    """The arms at some sorted nodes, in columns."""

    def __init__(
        self,
        points: _Points,
        nodes: Integers,
        is_ring: Mask,
        ways: Ways,
        sets: WayTagSets,
        profile: Profile,
    ) -> None:
        way, point = points.at(nodes)
        way, point = (column[~is_ring[way]].repeat(2) for column in (way, point))
        step = np.resize(np.array([1, -1], np.int8), len(way))
        mouth, course = points.sights(way, point, step)
        rows = np.flatnonzero(course)
        start, end = points.ids[point[rows]], points.ids[point[rows] + step[rows]]
        order = np.argsort(start, kind="stable")
        order = order[(start != end)[order]]
        rows, self._start = rows[order], start[order]

        is_named = np.array([",name" in text for text in sets.names.texts()], np.bool_)
        keys = 2 * ways.rules[way[rows]].astype(np.int64) + is_named[ways.names[way[rows]]]
        keys, kind = np.unique(keys, return_inverse=True)
        texts = sets.rules.texts()
        self._kinds = [
            _judge(parse_tags(texts[k >> 1]), k % 2 == 1, profile) for k in keys.tolist()
        ]
        self._columns = self._start, end[order], mouth[rows], course[rows], kind, step[rows]

    def at(self, nodes: Integers) -> dict[int, list[Arm]]:
        first, last = (self._start.searchsorted(nodes + after) for after in (0, 1))
        rows, arms = ranges(first, last - first), defaultdict[int, list[Arm]](list)
        columns = (column[rows].tolist() for column in self._columns)
        for start, end, mouth, course, kind, step in zip(*columns, strict=True):
            standing, one_way, is_exit = self._kinds[kind]
            arm = Arm((start, end), mouth, course, standing, one_way * step, is_exit[step < 0])
            arms[start].append(arm)
        return arms
