"""Side roads that sprout from those already drawn, and grow until they meet another."""

import random
from collections import deque
from collections.abc import Callable
from typing import NamedTuple

from ...network import RoadClass, RoadFlag
from .sheet import STEP, ZERO, Kind, Node, Point, Sheet, Stroke

_TRACK = Kind(0, 15, RoadFlag.MINOR, road_class=RoadClass.TRACK)
_DRIVEWAY = Kind(1, 15, RoadFlag.MINOR, road_class=RoadClass.SERVICE)
_STREET = Kind(2, 30)
_AVENUE = Kind(3, 40, road_class=RoadClass.TERTIARY)
_LANE = Kind(2, 45)

_WORDS = """Acorn Alder Apple Ash Aspen Barley Barn Beech Bell Birch Bramble Brook Cedar Chapel
Cherry Chestnut Clover Copper Daisy Elm Fern Field Finch Forge Fox Garden Hazel Heather Heron Holly
Ivy Juniper Lark Laurel Lilac Lime Linden Maple Meadow Moss Oak Olive Orchard Otter Park Pear Pine
Plum Pond Poplar Poppy Reed Robin Rose Rowan Sage School Spring Spruce Stone Swan Thistle Tower Vine
Walnut Well Willow Wren Yew"""


class _Habit(NamedTuple):
    """How a kind of road grows. Lengths are in steps."""

    shortest: int
    longest: int
    sway: float
    clearance: float
    """In metres, from any road that runs alongside."""
    goes_on: float
    """The chance that it crosses a road that it meets."""


class Streets:
    """`urban` is 1 at the heart of a town and 0 or less outside. `dry` is where roads may go."""

    def __init__(
        self, sheet: Sheet, urban: Callable[[Point], float], dry: Callable[[Point], bool]
    ) -> None:
        self._sheet, self._urban, self._dry = sheet, urban, dry
        # Of Random's methods, only this one is promised to repeat in every version of Python.
        self._chance = random.Random(1).random
        self._words = sorted(_WORDS.split(), key=lambda _: self._chance())
        self._named: dict[tuple[str, ...], int] = {}

    def grow(self) -> None:
        self._sprout(self._avenue, spacing=11, generations=1)
        self._sprout(self._street, spacing=2, generations=7)
        self._sprout(self._lane, spacing=5, generations=3)
        self._sprout(self._driveway, spacing=4, generations=1)

    def _sprout(
        self, grow: Callable[[Node, Point], Stroke | None], spacing: int, generations: int
    ) -> None:
        parents = deque((stroke, 1) for stroke in self._sheet.strokes)
        while parents:
            parent, generation = parents.popleft()
            at = spacing // 2
            while at < len(parent.nodes):
                node = parent.nodes[at]
                for side in (1, -1) if node.open and len(node.strokes) == 1 else ():
                    child = grow(node, ZERO.plus(node.heading.left(), side))
                    if child and generation < generations:
                        parents.append((child, generation + 1))
                at += spacing + int(self._chance() * (spacing + 1) * 0.7)

    def _avenue(self, start: Node, heading: Point) -> Stroke | None:
        if self._urban(start.point) < 0.2:
            return None
        points, _ = self._trace(start, heading, _Habit(9, 40, 0.03, 170, 0.8), in_town=True)
        return self._draw(points, _AVENUE, ("Avenue", "Road"))

    def _street(self, start: Node, heading: Point) -> Stroke | None:
        urban = self._urban(start.point)
        if urban <= 0 or self._chance() > 0.55 + urban:
            return None
        habit = _Habit(2, 5 + int(self._chance() * 14), 0.13 * (1 - urban), 62 - 22 * urban, urban)
        points, joined = self._trace(start, heading, habit, in_town=True)
        if not joined:
            return self._draw(points, _STREET, ("Close", "Court", "Place", "Gardens"))
        one_way = urban > 0.6 and self._chance() < 0.4
        endings = ("Street", "Way", "Drive", "Row", "Terrace", "Crescent")
        return self._draw(points, _STREET._replace(one_way=one_way), endings)

    def _lane(self, start: Node, heading: Point) -> Stroke | None:
        if self._urban(start.point) > 0.1:
            return None
        heading = heading.turned(self._chance() - 0.5)
        points, joined = self._trace(start, heading, _Habit(10, 60, 0.13, 170, 0), in_town=False)
        if joined:
            return self._draw(points, _LANE, ("Lane",))
        if self._chance() < 0.3:
            self._draw(points[: 6 + int(self._chance() * 14)], _TRACK, ())
        return None

    def _driveway(self, start: Node, heading: Point) -> Stroke | None:
        if self._chance() > 0.22:
            return None
        in_town = self._urban(start.point) > 0
        habit = _Habit(1, 1 if in_town else 2 + int(self._chance() * 3), 0.3, 32, 0)
        points, joined = self._trace(start, heading, habit, in_town=False)
        return None if joined else self._draw(points, _DRIVEWAY, ())

    def _trace(
        self, start: Node, heading: Point, habit: _Habit, *, in_town: bool
    ) -> tuple[list[Point], bool]:
        """Returns a road's points, or none if it has no room, and whether it ends at another."""
        points, joined, bend = [start.point], False, 0.0
        while len(points) <= habit.longest:
            ahead = points[-1].plus(heading, STEP)
            met, blocked = self._look(points[-1], heading, habit.clearance)
            if met and met.point not in points:
                points.append(met.point)
                joined = True
                if self._chance() >= habit.goes_on:
                    break
            elif met or blocked or not self._dry(ahead) or (in_town and self._urban(ahead) < 0):
                break
            else:
                points.append(ahead)
                joined = False
                bend = 0.6 * bend + habit.sway * (2 * self._chance() - 1)
                heading = heading.turned(bend)
        return points if len(points) > habit.shortest else [], joined

    def _look(self, tip: Point, heading: Point, clearance: float) -> tuple[Node | None, bool]:
        """Returns the node that a road would join next, and whether it must stop instead."""
        met, least, blocked = None, 1e9, False
        (x, y), (east, north) = tip, heading
        for node in self._sheet.near(tip.plus(heading, STEP), clearance):
            dx, dy = node.point.x - x, node.point.y - y
            forward, aside = dx * east + dy * north, abs(dy * east - dx * north)
            if not 12 < forward < 1.9 * STEP or aside > clearance:
                continue
            alongside = abs(node.heading.along(heading)) > 0.75
            in_the_way = aside < 0.65 * STEP
            if in_the_way and not node.open:
                return None, True
            blocked |= alongside
            awkwardness = forward + 2 * aside - 25 * (len(node.strokes) > 1)
            if in_the_way and not alongside and awkwardness < least:
                met, least = node, awkwardness
        return met, blocked

    def _draw(self, points: list[Point], kind: Kind, endings: tuple[str, ...]) -> Stroke | None:
        if not points:
            return None
        name = ""
        if endings:
            turn = self._named[endings] = self._named.get(endings, -1) + 1
            lap, word = divmod(turn, len(self._words))
            name = f"{self._words[word]} {endings[(lap + word) % len(endings)]}"
        return self._sheet.draw(points, kind, name)
