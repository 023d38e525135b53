"""Counts a roundabout's exits as a traveller sees them, whether the profile may take them or not.

Places are complex numbers: metres to the east, and to the north.
"""

import cmath
import enum
import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from ..geometry import Position, offset

Step = tuple[int, int]
"""From one node to the next."""

_MOST_AT_A_NODE = 15
# The halves of one street part by less than this for each metre that they run.
_MOST_SPREAD = 0.5


class Standing(enum.Enum):
    """What an arm is to a traveller."""

    STREET = enum.auto()
    LANE = enum.auto()  # counts only on the ring's outer side
    UNSEEN = enum.auto()


class Arm(NamedTuple):
    step: Step
    """Away from the ring."""
    mouth: complex
    """From the ring to its first node."""
    course: complex
    """From the ring to where it passes out of sight."""
    standing: Standing
    one_way: int
    """1 if vehicles only leave the ring by it, -1 if they only enter, otherwise 0."""
    is_exit: bool
    """Whether this kind of traveller could leave by it, were it not closed."""


@dataclass
class ExitCounts:
    passed: dict[Step, int] = field(default_factory=dict)
    """For a step along a ring, the exits that one comes to at its end."""
    against: set[Step] = field(default_factory=set)
    """The steps against a ring's traffic."""
    ranks: dict[Step, tuple[int, int]] = field(default_factory=dict)
    """For an arm, with the traffic and against it: 1 for the last exit at its node, 2 for the one
    before, and so on; or 0 if it has no number."""
    mini_arms: list[tuple[int, int, bool]] = field(default_factory=list)
    """A mini-roundabout's node, the bearing of an arm, and whether that counts."""

    def add_rings(
        self,
        steps: Iterable[Step],
        positions: Mapping[int, Position],
        arms: Mapping[int, list[Arm]],
    ) -> None:
        """`steps` are those of all rings, in the direction of their traffic."""
        for ring in _rings(steps):
            origin = positions[ring[0][0]]
            places = {node: offset(origin, positions[node]) for step in ring for node in step}
            self._add_ring(ring, places, arms)

    def add_mini(self, node: int, arms: Sequence[Arm]) -> None:
        for arm in arms:
            bearing = round(90 - math.degrees(cmath.phase(arm.course))) % 360
            counts = arm.is_exit and arm.standing is not Standing.UNSEEN
            self.mini_arms.append((node, bearing, counts))

    def renumbered(self, new: Mapping[int, int]) -> "ExitCounts":
        """Keeps what concerns the nodes that have a new number."""

        def kept(steps: Iterable[Step]) -> Iterator[tuple[Step, Step]]:
            return (((a, b), (new[a], new[b])) for a, b in steps if a in new and b in new)

        return ExitCounts(
            {step: self.passed[old] for old, step in kept(self.passed)},
            {step for _, step in kept(self.against)},
            {step: self.ranks[old] for old, step in kept(self.ranks)},
            [
                (new[node], bearing, counts)
                for node, bearing, counts in self.mini_arms
                if node in new
            ],
        )

    def nodes(self) -> set[int]:
        ends = {node for step in (*self.passed, *self.ranks) for node in step}
        return ends | {node for node, _, _ in self.mini_arms}

    def _add_ring(
        self, steps: list[Step], places: Mapping[int, complex], arms: Mapping[int, list[Arm]]
    ) -> None:
        before = {end: start for start, end in steps}
        after = dict(steps)
        nodes = list(dict.fromkeys(node for step in steps for node in step))
        centre = sum(places[node] for node in nodes) / len(nodes)
        area = sum(((places[a] - centre).conjugate() * (places[b] - centre)).imag for a, b in steps)
        sense = math.copysign(1, area)

        # A way that is drawn over the ring is no arm.
        along = {*steps, *((end, start) for start, end in steps)}
        in_order, seen, backward = [], [], {}
        for node in nodes:
            here = places[node]
            back = places[before[node]] - here if node in before else here - places[after[node]]
            backward[node] = back
            ahead = places[after[node]] - here if node in after else -back
            # Looking back, and sweeping over the ring's outer side, gives the order of passing.
            own = (arm for arm in arms.get(node, ()) if arm.step not in along)
            sweeps = [(_sweep(back, arm.mouth, sense), arm) for arm in own]
            for sweep, arm in sorted(sweeps, key=lambda pair: pair[0]):
                is_inside = sweep > _sweep(back, ahead, sense)
                in_order.append(arm)
                if arm.standing is Standing.STREET or (
                    arm.standing is Standing.LANE and not is_inside
                ):
                    seen.append(arm)

        streets = _streets(seen, places)
        with_traffic, against = (
            _count(in_order[::way], [street[::way] for street in streets]) for way in (1, -1)
        )
        branches = defaultdict[int, list[float]](list)
        for start, end in steps:
            branches[start].append(_sweep(backward[start], places[end] - places[start], sense))
        for start, end in steps:
            # Some maps tag the first part of an exit as part of the ring.
            sweep = _sweep(backward[start], places[end] - places[start], sense)
            forks = sum(branch < sweep for branch in branches[start])
            self.passed[start, end] = with_traffic[0][end] + forks
            self.passed[end, start] = against[0][start]
            self.against.add((end, start))
        for arm in in_order:
            self.ranks[arm.step] = with_traffic[1][arm.step], against[1][arm.step]


def _rings(steps: Iterable[Step]) -> Iterator[list[Step]]:
    """Yields the steps of each ring in order. An extract may cut a ring, and a map may fork one."""
    onward = defaultdict[int, list[int]](list)
    for start, end in sorted(set(steps)):
        onward[start].append(end)
    entered = {end for ends in onward.values() for end in ends}
    for first in sorted(onward, key=entered.__contains__):
        ring, pending = [], [first]
        while pending:
            start = pending.pop()
            for end in onward.pop(start, ()):
                ring.append((start, end))
                pending.append(end)
        if ring:
            yield ring


def _sweep(start: complex, to: complex, sense: float) -> float:
    return sense * cmath.phase(to * start.conjugate()) % math.tau


def _streets(arms: list[Arm], places: Mapping[int, complex]) -> list[tuple[Arm, ...]]:
    """Returns the exits. A street that parts round an island is one, of up to two arms."""
    streets: list[tuple[Arm, ...]] = []
    halves = set()
    for leaving, entering in zip(arms, arms[1:] + arms[:1], strict=True):
        if (leaving.one_way, entering.one_way) == (1, -1):
            gap = places[entering.step[0]] - places[leaving.step[0]]
            spread = abs(gap + entering.course - leaving.course) - abs(gap)
            if spread < _MOST_SPREAD * min(abs(leaving.course), abs(entering.course)):
                streets.append((leaving, entering))
                halves |= {leaving, entering}
    streets += [(arm,) for arm in arms if arm not in halves]
    exits = (tuple(arm for arm in street if arm.is_exit) for street in streets)
    return [street for street in exits if street]


def _count(
    arms: list[Arm], streets: list[tuple[Arm, ...]]
) -> tuple[defaultdict[int, int], dict[Step, int]]:
    """Returns the exits at each node and the rank of each arm, for one who passes them in order.

    A street counts at the first of its halves by which one could leave.
    """
    firsts, numbered = {street[0] for street in streets}, {a for s in streets for a in s}
    at_node, ranks = defaultdict[int, int](int), {}
    for arm in reversed(arms):
        node = arm.step[0]
        ranks[arm.step] = min(at_node[node] + 1, _MOST_AT_A_NODE) if arm in numbered else 0
        at_node[node] += arm in firsts
    return at_node, ranks
