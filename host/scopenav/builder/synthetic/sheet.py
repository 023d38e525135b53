"""A sheet on which roads are drawn, in metres, and its conversion to a network.

The same drawing must give the same bytes everywhere. So this and its callers keep to Python's own
floats and to the operations that IEEE 754 rounds exactly: no sines, powers or complex numbers.
"""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ...network import Metric, Network, RoadClass, RoadFlag, Roads
from .world import SCOPE, deciseconds, positions

STEP = 30.0
"""No two neighbouring nodes are much further apart, so a road in the way always shows a node."""
_TILE = 100


class Point(NamedTuple):
    x: float
    y: float

    def plus(self, other: "Point", times: float = 1) -> "Point":
        return Point(self.x + other.x * times, self.y + other.y * times)

    def along(self, heading: "Point") -> float:
        return self.x * heading.x + self.y * heading.y

    def left(self) -> "Point":
        return Point(-self.y, self.x)

    def distance(self, other: "Point") -> float:
        between = other.plus(self, -1)
        return math.sqrt(between.along(between))

    def towards(self, other: "Point") -> "Point":
        return ZERO.plus(other.plus(self, -1), 1 / self.distance(other))

    def turned(self, slope: float) -> "Point":
        """This heading, turned left by the angle that has this tangent."""
        return ZERO.towards(self.plus(self.left(), slope))


ZERO = Point(0, 0)


class Kind(NamedTuple):
    level: int
    speed: int
    flags: int = 0
    one_way: bool = False
    road_class: RoadClass = RoadClass.STREET


@dataclass(eq=False)
class Node:
    point: Point
    heading: Point
    open: bool
    """Whether a later road may join here."""
    strokes: list["Stroke"] = field(default_factory=list)


@dataclass(eq=False)
class Stroke:
    """A road as it is drawn, through any number of junctions."""

    nodes: list[Node]
    kind: Kind
    name: str


def curve(corners: list[Point]) -> list[Point]:
    """Returns a smooth line through the corners, in steps of about STEP."""
    padded = [corners[0], *corners, corners[-1]]
    points = [corners[0]]
    for before, start, end, after in zip(*(padded[i:] for i in range(4)), strict=False):
        length = start.distance(end)
        leaving = start.plus(before.towards(end), length / 3)
        arriving = end.plus(start.towards(after), -length / 3)
        steps = math.ceil(length / STEP)
        for step in range(1, steps):
            t, controls = step / steps, [start, leaving, arriving, end]
            while len(controls) > 1:  # de Casteljau
                controls = [a.plus(b.plus(a, -1), t) for a, b in pairwise(controls)]
            points.append(controls[0])
        points.append(end)
    return points


class Sheet:
    def __init__(self) -> None:
        self.strokes: list[Stroke] = []
        self._tiles: dict[tuple[float, float], list[Node]] = defaultdict(list)
        self._nodes: dict[Point, Node] = {}

    def near(self, point: Point, radius: float) -> Iterator[Node]:
        """Yields the nodes within the radius, and some beyond."""
        columns, rows = (
            range(int((axis - radius) // _TILE), int((axis + radius) // _TILE) + 1)
            for axis in point
        )
        for column in columns:
            for row in rows:
                yield from self._tiles.get((column, row), ())

    def draw(self, points: list[Point], kind: Kind, name: str = "") -> Stroke:
        """Adds a road. It meets another only where both have the very same point."""
        stroke = Stroke([], kind, name)
        headings = [a.towards(b) for a, b in pairwise(points)]
        for point, heading in zip(points, [*headings, headings[-1]], strict=True):
            if point not in self._nodes:
                node = self._nodes[point] = Node(point, heading, kind.flags == 0)
                self._tiles[point.x // _TILE, point.y // _TILE].append(node)
            stroke.nodes.append(self._nodes[point])
            stroke.nodes[-1].strokes.append(stroke)
        self.strokes.append(stroke)
        return stroke

    def roundabout(self, centre: Point, radius: float, kind: Kind) -> None:
        """Replaces the junction at a point by an anticlockwise ring."""
        junction = self._nodes[centre]
        arms = []
        for stroke in junction.strokes:
            self.strokes.remove(stroke)
            for node in stroke.nodes:
                if node is not junction:
                    node.strokes.remove(stroke)
            points = [node.point for node in stroke.nodes]
            at = points.index(centre)
            for way, arm in (-1, points[:at][::-1]), (1, points[at + 1 :]):
                if arm := [point for point in arm if point.distance(centre) > radius + 8]:
                    arms.append(centre.towards(arm[0]))
                    arm.insert(0, centre.plus(arms[-1], radius))
                    self.draw(arm[::way], stroke.kind, stroke.name)
        arms.sort(key=lambda arm: 1 - arm.x if arm.y >= 0 else 3 + arm.x)
        ring = []
        for heading, following in pairwise([*arms, arms[0]]):
            ring.append(centre.plus(heading, radius))
            while heading.along(following) < 0.8:
                heading = heading.turned(0.5)
                ring.append(centre.plus(heading, radius))
        self.draw([*ring, ring[0]], kind._replace(flags=RoadFlag.ROUNDABOUT, one_way=True))
        for node in self.near(centre, radius + STEP):
            node.open &= node.point.distance(centre) > radius + STEP

    def network(self) -> Network:
        roads: list[tuple[Stroke, list[Point]]] = []
        for stroke in self.strokes:
            inner = [i for i, node in enumerate(stroke.nodes) if len(node.strokes) > 1]
            for first, last in pairwise(sorted({0, *inner, len(stroke.nodes) - 1})):
                roads.append((stroke, [node.point for node in stroke.nodes[first : last + 1]]))
        ends = dict.fromkeys(points[end] for _, points in roads for end in (0, -1))
        vertex = {point: number for number, point in enumerate(ends)}
        names = ["", *sorted({stroke.name for stroke in self.strokes} - {""})]
        name_index = {name: index for index, name in enumerate(names)}

        level, speed, flags, one_way, classes = np.array(
            [stroke.kind for stroke, _ in roads], np.uint8
        ).T
        start, end = np.array([[vertex[p[0]], vertex[p[-1]]] for _, p in roads], np.int32).T
        metres = np.array([math.fsum(a.distance(b) for a, b in pairwise(p)) for _, p in roads])
        road = np.concatenate([np.arange(len(roads)), np.flatnonzero(one_way == 0)])
        backward = np.arange(len(road)) >= len(roads)
        return Network(
            *positions(*np.array(list(vertex), np.float64).T),
            tail=np.where(backward, end[road], start[road]),
            head=np.where(backward, start[road], end[road]),
            weight=deciseconds(metres, speed)[road],
            level=level[road],
            scope=SCOPE,
            metric=Metric.TIME,
            roads=Roads(
                np.cumsum([0] + [len(points) - 2 for _, points in roads], dtype=np.int64),
                *positions(*np.array([bend for _, points in roads for bend in points[1:-1]]).T),
                flags=flags.copy(),
                name=np.array([name_index[stroke.name] for stroke, _ in roads], np.int32),
                names=names,
                edge_road=road.astype(np.int32),
                edge_backward=backward,
                edge_speed=speed[road].astype(np.float32),
                edge_penalty=np.ones(len(road), np.float32),
                road_class=classes.copy(),
            ),
            profile="car",
        )
