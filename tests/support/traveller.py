"""A traveller who has only the instructions, and otherwise takes the obvious way on.

It shares nothing with the core's guidance. It sees the roads of the image as a person would: their
directions, names and kinds, and the signs that ban a turn. Of an instruction it knows what a
navigator shows: the type, the exit, the name, the arrow's bearing, the place and the distance.
"""

import math
from collections import defaultdict
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from scopenav import RouteError
from scopenav.image.contents import Contents
from scopenav.network import RoadFlag
from support.drawn import METRES_PER_DEGREE, metres

SIGHT_M = 25
STEP_M = 2.5
CROSSING_M = 20
"""A U-turn may lead across a divided road that is so wide."""
NAME_WORTH = 45
"""The degrees by which one turns aside to keep to a street's name."""
_JOIN = 64
"""The flag of a road that links the two vertices of a crossing. Version 0.2 has no name for it."""

TURNS = {
    "straight": 0,
    "merge": 0,
    "keep_left": -20,
    "keep_right": 20,
    "ramp_left": -35,
    "ramp_right": 35,
    "slight_left": -40,
    "slight_right": 40,
    "left": -90,
    "right": 90,
    "sharp_left": -150,
    "sharp_right": 150,
    "u_turn": 180,
}


class Way(NamedTuple):
    """A road in one direction."""

    head: int
    line: tuple[tuple[float, float], ...]
    length: float
    leaving: float
    entering: float
    name: str
    flags: int


def turn(before, after):
    return (after - before + 180) % 360 - 180


def _flat(line):
    """Northward and eastward, in metres from the first point."""
    (lat, lon), across = line[0], math.cos(math.radians(line[0][0]))
    return [complex(y - lat, (x - lon) * across) * METRES_PER_DEGREE for y, x in line]


def _bearing(line, left=SIGHT_M):
    """To the point that is so far along a line."""
    points = _flat(line)
    end = points[-1]
    for a, b in pairwise(points):
        if abs(b - a) > left:
            end = a + (b - a) * left / abs(b - a)
            break
        left -= abs(b - a)
    return math.degrees(math.atan2(end.imag, end.real))


class Streets:
    """The ways out of each vertex, read when they are first asked for."""

    def __init__(self, router, roundabouts=None):
        """With RawRoundabouts, one also sees the exits that the image lacks."""
        self._router, self.roundabouts = router, roundabouts
        contents = Contents(router._image)
        self.ids, self._rows = contents.vertices["id"].tolist(), contents.roads
        self._starts = [*np.flatnonzero(self._rows["is_first"]).tolist(), len(self._rows)]
        self._roads, self._ways = defaultdict(list), {}
        ends = self._rows[self._starts[:-1]][["tail", "head", "ways"]].tolist()
        for road, (tail, head, ways) in enumerate(ends):
            if ways & 1:
                self._roads[self.ids[tail]].append((road, 1, self.ids[head]))
            if ways & 2:
                self._roads[self.ids[head]].append((road, -1, self.ids[tail]))

    def out_of(self, vertex):
        if vertex not in self._ways:
            self._ways[vertex] = [self._way(*road) for road in self._roads[vertex]]
        return self._ways[vertex]

    def after(self, way):
        """Nobody turns round unless they are told to, or must."""
        ways = self.out_of(way.head)
        # A join has the same line as any other road of no length at its junction.
        back = way.line[::-1], way.flags & _JOIN
        return [other for other in ways if (other.line, other.flags & _JOIN) != back] or ways

    def _way(self, road, direction, head):
        rows = self._rows[self._starts[road] : self._starts[road + 1]]
        line = tuple((lat / 1e6, lon / 1e6) for lat, lon in rows[["lat", "lon"]].tolist())
        line = line[::direction]
        length = sum(abs(_flat(piece)[1]) for piece in pairwise(line))
        name, flags = self._router._name(int(rows["name"][0])), int(rows["flags"][0])
        name = " / ".join(part.strip() for part in name.split(";"))
        return Way(head, line, length, _bearing(line), _bearing(line[::-1]) + 180, name, flags)


class Traveller:
    def __init__(self, streets, start, instructions):
        # A second word at the very same place, for the same way on, only confirms the first.
        steps = list(instructions[:1])
        for step in instructions[1:]:
            last = steps[-1]
            if not last.distance_m and step.bearing == last.bearing and step.type in TURNS:
                steps[-1] = replace(last, name=step.name, distance_m=step.distance_m)
            else:
                steps.append(step)
        self._streets, self._start, self._steps = streets, start, steps
        self._end = None
        self.walk = []

    def travel(self):
        """Returns whether it came to each instruction's place in turn, with no detour."""
        for step, following in pairwise(self._steps):
            place = following.lat, following.lon
            # A route may pass its destination's place before it arrives there.
            self._end = place if following is self._steps[-1] else None
            driven, plan = 0, self._obey(step)
            self._arrow, self._told, self._obeyed_at = step.bearing, step.name, len(self.walk)
            while driven < 1.02 * step.distance_m + 5:
                if not (ways := plan or (self.walk and self._obvious(place))):
                    return False
                way, *plan = ways
                self.walk.append(way)
                driven += way.length
                # The destination is in plain sight from two steps away.
                within = 2 * STEP_M if following is self._steps[-1] else 0
                if metres(way.line[-1], place) <= within and driven + within > step.distance_m / 2:
                    break
            else:
                return False
        return True

    def _facing(self):
        """A step gives no sense of direction, but one remembers the arrow, or the way before."""
        for passed, way in enumerate(reversed(self.walk)):
            if way.length >= STEP_M:
                return way.entering
            if len(self.walk) - passed - 1 == self._obeyed_at:
                return self._arrow
        return self._arrow

    def _ways_on(self, way, depth=3):
        """Vertices a step apart look like one junction, so a way on may be several in the graph."""
        for after in self._streets.after(way):
            if after.length >= STEP_M or not depth or after.line[-1] == self._end:
                yield [after]
            else:
                yield from ([after, *rest] for rest in self._ways_on(after, depth - 1))

    def _obvious(self, next_place):
        came, facing = self.walk[-1], self._facing()
        # The place of the next instruction is in plain sight from one step away.
        for way in self._streets.after(came):
            if 0 < way.length < STEP_M and way.line[-1] == next_place:
                return [way]
        is_fresh = sum(way.length for way in self.walk[self._obeyed_at :]) < CROSSING_M
        name = (is_fresh and self._told) or came.name

        def doubt(plan):
            way = plan[-1]
            odd = way.flags & ~came.flags
            on_ring = came.flags & way.flags & RoadFlag.ROUNDABOUT
            return (
                abs(turn(facing, way.leaving))
                + sum(abs(turn(facing, step.leaving)) for step in plan[:-1] if step.length) / 2
                - NAME_WORTH * bool(way.name and way.name == name)
                + 90 * bool(odd & RoadFlag.MINOR)
                + 30 * bool(odd & RoadFlag.RAMP)
                - 180 * bool(on_ring)
            )

        return min(self._ways_on(came), key=doubt, default=[])

    def _obey(self, step):
        """Returns the ways that carry out an instruction."""
        here = self.walk[-1].head if self.walk else self._start
        if step.type == "roundabout":
            rings = [way for way in self._streets.out_of(here) if way.flags & RoadFlag.ROUNDABOUT]
            if rings:
                plans = [plan for ring in rings for plan in self._round([ring], step.exit, 0, 0)]
                return min(
                    plans or [[ring] for ring in rings],
                    key=lambda plan: (
                        self._misfit(plan[-1:], step)
                        + abs(turn(self._facing(), plan[0].leaving)) / 4
                    ),
                )
        if self.walk and step.type != "u_turn":
            plans = list(self._ways_on(self.walk[-1]))
        else:
            room = CROSSING_M if self.walk else STEP_M
            plans = [p for way in self._streets.out_of(here) for p in self._through([way], room)]
        if step.type.startswith("keep"):
            sides = [(turn(self._facing(), plan[-1].leaving), plan) for plan in plans]
            ahead = sorted((side, plan) for side, plan in sides if abs(side) < 70)
            if len(ahead) > 1:
                plans.remove(ahead[-1 if step.type == "keep_left" else 0][1])
        return min(plans, key=lambda plan: self._misfit(plan, step), default=[])

    def _through(self, plan, room):
        yield plan
        if plan[-1].length < room and len(plan) < 7:
            for way in self._streets.after(plan[-1]):
                yield from self._through([*plan, way], room - plan[-1].length)

    def _misfit(self, plan, step):
        way = plan[-1]
        misfit = abs(turn(step.bearing, way.leaving)) + 3 * (len(plan) - 1)
        misfit += 360 * (not way.length)
        misfit += 30 * bool(way.name and way.name != step.name and way.length > CROSSING_M)
        misfit += 60 * (step.type.startswith("ramp") and not way.flags & RoadFlag.RAMP)
        if step.type in TURNS:
            said = self._facing() + TURNS[step.type]
            misfit += abs(turn(said, way.leaving)) / 4
        return misfit

    def _round(self, plan, number, exits, driveways):
        """Yields the ways to an exit's number. Driveways count only to one who is sent into one."""
        if not number or len(plan) > 60:
            return
        ways = self._streets.after(plan[-1])
        leaving = [way for way in ways if not way.flags & RoadFlag.ROUNDABOUT]
        minor = sum(bool(way.flags & RoadFlag.MINOR) for way in leaving)
        for way in leaving:
            seen = self._streets.roundabouts
            counts = seen and seen.numbers(*plan[0].line[:2], way.line[0])
            if number in (counts or [exits + driveways * bool(way.flags & RoadFlag.MINOR) + 1]):
                yield [*plan, way]
        for way in ways:
            if way.flags & RoadFlag.ROUNDABOUT and way not in plan:
                passed = exits + len(leaving) - minor, driveways + minor
                yield from self._round([*plan, way], number, *passed)


def try_routes(router, count, chance, roundabouts=None):
    """Returns the share of routes that are completed, that of vertices with an instruction, and
    for each failure its route and walk."""
    streets, failures = Streets(router, roundabouts), []
    tried = steps = vertices = 0
    while tried < count:
        try:
            route = router.route(*chance.sample(streets.ids, 2))
        except RouteError:
            continue
        if len(route.instructions) < 2:
            continue
        traveller = Traveller(streets, route.vertices[0], route.instructions)
        if not traveller.travel():
            failures.append((route, traveller.walk))
        tried += 1
        steps, vertices = steps + len(route.instructions), vertices + len(route.vertices)
    return 1 - len(failures) / count, steps / vertices, failures
