"""Counts a roundabout's exits as a traveller sees them, whether the profile may take them or not.

Places are complex numbers: metres to the east, and to the north, of any point near their ring.
"""

import cmath
import enum
import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import chain
from operator import itemgetter
from typing import NamedTuple

import numpy as np

from ...base.arrays import Integers
from ...network import AGAINST_TRAFFIC

Step = tuple[int, int]
"""From one node to the next."""

_MOST_AT_A_NODE = 15
_MOST_PASSED = AGAINST_TRAFFIC - 1
# The halves of one street part by less than this for each metre that they run.
_MOST_SPREAD = 0.5


class Standing(enum.IntEnum):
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


class Exits(NamedTuple):
    """Tables whose rows name nodes."""

    passed: Integers = np.zeros((0, 3), np.int64)
    """The start and the end of a step along a ring, and the exits that one comes to at its end,
    plus AGAINST_TRAFFIC if it runs so."""
    ranks: Integers = np.zeros((0, 3), np.int64)
    """The same for the first step of an arm, with its note as `Roundabouts` gives it."""
    mini_arms: Integers = np.zeros((0, 3), np.int64)
    """A mini-roundabout's node, the bearing of an arm, and whether that counts."""

    @classmethod
    def joined(cls, parts: Iterable["Exits"]) -> "Exits":
        return cls(*map(np.concatenate, zip(cls(), *parts, strict=True)))

    def renumbered(self, node_ids: Integers) -> "Exits":
        """Keeps what concerns these nodes, which are from now on known by their places."""

        def placed(table: Integers, ends: int) -> Integers:
            place = node_ids[:-1].searchsorted(table[:, :ends])
            is_known = (node_ids[place] == table[:, :ends]).all(axis=1)
            return np.asarray(np.hstack((place, table[:, ends:]))[is_known].astype(np.int32))

        return Exits(placed(self.passed, 2), placed(self.ranks, 2), placed(self.mini_arms, 1))


@dataclass
class ExitCounter:
    _passed: dict[Step, int] = field(default_factory=dict)
    _ranks: dict[Step, int] = field(default_factory=dict)
    _mini_arms: list[tuple[int, int, bool]] = field(default_factory=list)

    def add_rings(
        self,
        steps: Iterable[Step],
        places: Mapping[int, complex],
        arms: Mapping[int, list[Arm]],
    ) -> None:
        """`steps` are those of whole rings, in the direction of their traffic."""
        for ring in _rings(steps):
            self._add_ring(ring, places, arms)

    def add_mini(self, node: int, arms: Sequence[Arm]) -> None:
        for arm in arms:
            bearing = round(90 - math.degrees(cmath.phase(arm.course))) % 360
            counts = arm.is_exit and arm.standing is not Standing.UNSEEN
            self._mini_arms.append((node, bearing, counts))

    def exits(self) -> Exits:
        def table(notes: dict[Step, int]) -> Integers:
            steps = np.fromiter(chain.from_iterable(notes), np.int64).reshape(-1, 2)
            return np.column_stack((steps, np.fromiter(notes.values(), np.int64)))

        minis = np.array(self._mini_arms, np.int64).reshape(-1, 3)
        return Exits(table(self._passed), table(self._ranks), minis)

    def _add_ring(
        self, steps: list[Step], places: Mapping[int, complex], arms: Mapping[int, list[Arm]]
    ) -> None:
        before = {end: start for start, end in steps}
        after = dict(steps)
        nodes = list(dict.fromkeys(chain.from_iterable(steps)))
        centre = sum(map(places.__getitem__, nodes)) / len(nodes)
        area = sum(((places[a] - centre).conjugate() * (places[b] - centre)).imag for a, b in steps)
        sense = math.copysign(1, area)

        def back_from(node: int) -> complex:
            here = places[node]
            return places[before[node]] - here if node in before else here - places[after[node]]

        on_ring, in_order, seen = set(steps), [], []
        for node in filter(arms.__contains__, nodes):
            back = back_from(node)
            ahead = places[after[node]] - places[node] if node in after else -back
            # A way that is drawn over the ring is no arm.
            own = (arm for arm in arms[node] if on_ring.isdisjoint((arm.step, arm.step[::-1])))
            # Looking back, and sweeping over the ring's outer side, gives the order of passing.
            sweeps = [(_sweep(back, arm.mouth, sense), arm) for arm in own]
            for sweep, arm in sorted(sweeps, key=itemgetter(0)):
                in_order.append(arm)
                if arm.standing is Standing.STREET or (
                    arm.standing is Standing.LANE and sweep <= _sweep(back, ahead, sense)
                ):
                    seen.append(arm)

        streets = _streets(seen, places)
        (with_traffic, ranks), (against, ranks_against) = (
            _count(in_order[::way], [street[::way] for street in streets]) for way in (1, -1)
        )
        # Some maps tag the first part of an exit as part of the ring.
        forks = defaultdict[int, dict[int, float]](dict)
        for start, end in steps if len(after) < len(steps) else ():
            forks[start][end] = _sweep(back_from(start), places[end] - places[start], sense)
        for start, end in steps:
            passed = with_traffic.get(end, 0)
            if forks:
                passed += sum(sweep < forks[start][end] for sweep in forks[start].values())
            is_two_way = (end, start) in on_ring
            self._passed[start, end] = min(passed, _MOST_PASSED) + AGAINST_TRAFFIC * is_two_way
            self._passed[end, start] = min(against.get(start, 0), _MOST_PASSED) + AGAINST_TRAFFIC
        for arm in in_order:
            self._ranks[arm.step] = ranks[arm.step] | ranks_against[arm.step] << 4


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
