"""Counts a roundabout's exits in raw OpenStreetMap data. It shares no code with the builder."""

import cmath
import contextlib
import math
from collections import defaultdict
from itertools import pairwise, product
from typing import NamedTuple

import osmium

from scopenav import RouteError
from support.drawn import METRES_PER_DEGREE

ROUNDING_M = 1.4

STREETS = {"motorway", "trunk", "primary", "secondary", "tertiary", "unclassified", "residential"}
STREETS |= {"living_street", "road", "busway"}
PATHS = {"cycleway", "path", "track", "pedestrian"}
YARDS = {"driveway", "parking_aisle", "parking", "drive-through", "emergency_access"}


def is_seen(tags, by_bike):
    kind = tags["highway"].removesuffix("_link")
    if tags.get("area") == "yes":
        return False
    if kind == "service":
        return "name" in tags or tags.get("service") not in YARDS
    is_for_bikes = kind in PATHS
    bike = tags.get("bicycle", tags.get("vehicle", tags.get("access")))
    return kind in STREETS or (by_bike and is_for_bikes and bike != "no")


def leaves(tags, forward, by_bike):
    one_way = tags.get("oneway", "yes" if tags["highway"].startswith("motorway") else "no")
    if by_bike and tags.get("cycleway", "").startswith("opposite"):
        return True
    if by_bike:
        one_way = tags.get("oneway:bicycle", one_way)
    return one_way not in (("-1",) if forward else ("yes", "true", "1"))


class Arm(NamedTuple):
    way: complex
    counts: bool
    is_certain: bool
    is_possible: bool


class RawRoundabouts:
    def __init__(self, path, by_bike=False):
        self._next, self._arms, self._place = {}, defaultdict(list), {}
        self._branches, self._against, ways = defaultdict(list), defaultdict(list), []
        roads = osmium.filter.KeyFilter("highway")
        for way in osmium.FileProcessor(path).with_locations().with_filter(roads):
            if way.is_way():
                nodes = [
                    (node.ref, node.lat, node.lon) for node in way.nodes if node.location.valid()
                ]
                ways.append((nodes, dict(way.tags)))
        self._squeeze = math.cos(math.radians(next(nodes for nodes, _ in ways if nodes)[0][1]))
        for nodes, tags in ways:
            if tags.get("junction") in ("roundabout", "circular"):
                for (a, *here), (b, *there) in pairwise(
                    nodes[:: -1 if tags.get("oneway") == "-1" else 1]
                ):
                    self._branches[a] += {b} - set(self._branches[a])
                    self._against[b] += [a] * leaves(tags | {"highway": "motorway"}, False, by_bike)
                    self._place[a], self._place[b] = self._flat(here), self._flat(there)
        for node, ends in self._branches.items():
            self._next[node] = min(ends, key=lambda end: self._way_round(end, node))
        for nodes, tags in ways:
            if tags.get("junction") not in ("roundabout", "circular"):
                for forward in True, False:
                    for (a, *_), (b, *there) in pairwise(nodes[:: 1 if forward else -1]):
                        if a in self._place and a != self._next.get(b) and b != self._next.get(a):
                            self._arms[a].append(self._arm(a, there, tags, forward, by_bike))
        self._grid = defaultdict(list)
        for node, place in self._place.items():
            for east in (-ROUNDING_M, ROUNDING_M):
                for north in (-ROUNDING_M, ROUNDING_M):
                    self._grid[(place.real + east) // 10, (place.imag + north) // 10].append(node)

    def _arm(self, node, towards, tags, forward, by_bike):
        way, kind = self._flat(towards) - self._place[node], tags["highway"].removesuffix("_link")
        is_exit, is_outward = leaves(tags, forward, by_bike), self._is_outward(node, way)
        return Arm(
            way,
            counts=is_exit and is_seen(tags, by_bike) and (kind in STREETS or is_outward),
            is_certain=leaves(tags, forward, False) and kind in STREETS and is_outward,
            is_possible=(is_exit and kind in (*STREETS, "service")) or kind in PATHS,
        )

    def _way_round(self, start, goal):
        """Returns the metres along a ring from one node to another."""
        metres, pending = {start: 0}, [start]
        for node in pending:
            for end in self._branches.get(node, ()):
                if end not in metres:
                    metres[end] = metres[node] + abs(self._place[end] - self._place[node])
                    pending.append(end)
        return metres.get(goal, math.inf)

    def _is_outward(self, node, way):
        """Whether a step that way leaves the polygon of a ring."""
        probe, inside, at = self._place[node] + way / (abs(way) or 1) / 2, False, node
        for _ in range(500):
            if (end := self._next.get(at)) is None:
                return True
            a, b = self._place[at] - probe, self._place[end] - probe
            if (a.imag > 0) != (b.imag > 0):
                inside ^= a.real - a.imag * (b - a).real / (b - a).imag > 0
            if (at := end) == node:
                return not inside
        return True

    def _nodes_at(self, position):
        """Returns the nodes of rings that an image may have rounded to a position."""
        place = self._flat(position)
        near = set(self._grid.get((place.real // 10, place.imag // 10), ()))
        near = [node for node in near if abs(self._place[node] - place) <= ROUNDING_M]
        return sorted(
            near, key=lambda node: (node not in self._arms, abs(self._place[node] - place))
        )

    def number(self, entry, second, exit, towards):
        """Returns the number of the exit that leads from one position towards another.

        That is 0 if nobody counts it, and None if the ring does not lead there.
        """
        if not (paths := self._paths(entry, second, exit)):
            return None
        path = paths[0]
        last, arms = path[-1], self._arms[path[-1]]
        back, way = (
            self._place[path[-2]] - self._place[last],
            self._flat(towards) - self._place[last],
        )
        own = min(arms, key=lambda arm: _between(arm.way, way))
        sooner = [
            a for a in arms if self._order(last, a.way, back) < self._order(last, own.way, back)
        ]
        passed = [arm for node in path[1:-1] for arm in self._arms.get(node, ())] + sooner
        return self._forks(path) + sum(arm.counts for arm in passed) + 1 if own.counts else 0

    def numbers(self, entry, second, exit):
        """Returns all that a traveller might give an exit, since some arms are in doubt."""
        numbers = set()
        for path in self._paths(entry, second, exit):
            passed = [arm for node in path[1:-1] for arm in self._arms.get(node, ())]
            most = self._forks(path) + sum(a.is_possible for a in passed + self._arms[path[-1]])
            # One who gives a lane a number has also counted the lanes before it.
            by_lane = not any(arm.is_certain for arm in self._arms[path[-1]])
            least = sum(arm.is_certain or (by_lane and arm.counts) for arm in passed) + 1
            numbers.update(range(least, most + 1))
        return numbers

    def _links(self, node, towards):
        """Returns the ring's steps in the direction of a position. A few rings are two-way."""
        way = self._flat(towards) - self._place[node]

        def swerve(links):
            steps = (self._place[end] - self._place[node] for end in links.get(node, ()))
            return min((_between(step, way) for step in steps), default=math.inf)

        return min(self._branches, self._against, key=swerve)

    def _paths(self, entry, second, exit):
        ends = product(self._nodes_at(entry), self._nodes_at(exit))
        paths = (self._path(self._links(first, second), first, last) for first, last in ends)
        return list(filter(None, paths))

    def _path(self, links, first, last):
        before, pending = {}, [first]
        for node in pending:
            for end in links.get(node, ()):
                if end not in before:
                    before[end] = node
                    pending.append(end)
        if last not in before or last not in self._arms:
            return []
        path = [last, before[last]]
        while path[-1] != first:
            path.append(before[path[-1]])
        return path[::-1]

    def _forks(self, path):
        """A branch that is tagged as part of the ring is an exit all the same."""
        return sum(len(self._branches[a]) > 1 and self._next[a] == b for a, b in pairwise(path))

    def audit(self, region, routes, chance):
        """Returns how many roundabouts of random routes have the right number, and of how many."""
        vertices, verdicts = range(region.info()["vertices"]), []
        for _ in range(routes):
            with contextlib.suppress(RouteError):
                route = region.route(*chance.sample(vertices, 2))
                verdicts += [(step.exit or 0) == true for step, true in self.counts_along(route)]
        return sum(verdicts), len(verdicts)

    def counts_along(self, route):
        """Yields the instruction for each roundabout that a route leaves, and the true number."""
        points = list(route.points)
        at = 0
        for step in route.instructions:
            at = points.index((step.lat, step.lon), at)
            if step.type != "roundabout" or not (nodes := self._nodes_at(points[at])):
                continue
            node = nodes[0]
            end, links = at, self._links(node, points[at + 1])
            while end + 1 < len(points) and (node := self._reached(links, node, points[end + 1])):
                end += 1
            if end + 1 < len(points) and end > at:
                yield step, self.number(*points[at : at + 2], *points[end : end + 2])

    def _order(self, node, way, back):
        """Arms on the outer side are passed first."""
        return not self._is_outward(node, way), _between(way, back)

    def _reached(self, links, node, position):
        """Returns the node at a position, if the ring soon leads there from another."""
        place = self._flat(position)
        ahead = [node]
        for _ in range(30):
            ahead = [end for at in ahead for end in links.get(at, ())][:8]
            if near := [end for end in ahead if abs(self._place[end] - place) <= ROUNDING_M]:
                return near[0]
        return None

    def _flat(self, position):
        return complex(position[1] * self._squeeze, position[0]) * METRES_PER_DEGREE


def _between(one, other):
    return abs(cmath.phase(one * other.conjugate()))
