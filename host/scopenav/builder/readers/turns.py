"""Compiles turn restrictions into the graph by copying vertices.

Every restriction comes down to banned sequences of arcs. A walk that has just made the start of
such a sequence stands on a copy of its vertex, which lacks the exits that would complete one. The
copies are the states of a string-matching automaton, so overlapping restrictions need no care.
"""

import heapq
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...base.arrays import Integers, offsets
from ...network import UNBOUNDED, RoadFlag
from .lines import CLOSED, RoadMap

# How far past a ban a junction must be to turn round at. Any nearer, it is part of the same
# crossing, or on a main road lies in its queues and turning lanes.
_CLEARANCE_M = 50
_MAIN_ROAD_CLEARANCE_M = 250
_NO_TURNING = RoadFlag.MOTORWAY | RoadFlag.RAMP | RoadFlag.ROUNDABOUT

Walk = tuple[int, ...]


class Restriction(NamedTuple):
    arcs: Walk
    is_only: bool
    """Whether the walk is the only way on from its first arc. Otherwise it is banned."""


class TurnGraph(NamedTuple):
    """A directed graph in which every walk is legal."""

    original: Integers
    """For each vertex, the vertex of the road map that it is, or is a copy of."""
    tail: Integers
    head: Integers
    arc: Integers


class _Junctions:
    """Answers questions about the surroundings of single arcs."""

    def __init__(self, roads: RoadMap) -> None:
        self._roads = roads
        self.head = roads.arc_head
        self._by_tail = np.argsort(roads.arc_tail, kind="stable")
        self._first = offsets(np.bincount(roads.arc_tail))

    def _arcs_after(self, arc: int) -> list[int]:
        vertex = self.head[arc]
        arcs: list[int] = self._by_tail[self._first[vertex] : self._first[vertex + 1]].tolist()
        return arcs

    def exits(self, arc: int) -> list[int]:
        return [after for after in self._arcs_after(arc) if self._roads.arc_travel[after] != CLOSED]

    def length(self, arc: int) -> float:
        return float(self._roads.length[arc >> 1])

    def has_room_to_turn(self, arc: int, past_ban_m: float) -> bool:
        """Whether a driver can turn round at the end of an arc: at a dead end or true junction."""
        if self.exits(arc) == [arc ^ 1]:
            return True
        roads = self._roads
        is_main_road = roads.travels[roads.arc_travel[arc]].level == UNBOUNDED
        if past_ban_m < (_MAIN_ROAD_CLEARANCE_M if is_main_road else _CLEARANCE_M):
            return False
        # The mouth of a driveway is no place to turn on a street.
        ignored = 0 if roads.flags[arc >> 1] & RoadFlag.MINOR else RoadFlag.MINOR
        flags = [roads.flags[after >> 1] for after in self._arcs_after(arc)]
        arms = sum(not flag & ignored for flag in flags)
        return arms >= 3 and not any(flag & _NO_TURNING for flag in flags)


class _Automaton:
    """Its states are the walks that begin a banned one. The empty walk is any plain vertex."""

    def __init__(self, junctions: _Junctions, bans: set[Walk]) -> None:
        self._junctions = junctions
        self._bans = bans
        # A ban on turning round on the spot matters only near a copy, so it gets none of its own.
        turns = [ban for ban in bans if ban[1:] != (ban[0] ^ 1,)]
        self.states = {ban[:length] for ban in turns for length in range(1, len(ban))}

    def exits(self, state: Walk) -> list[int]:
        legal = [
            arc
            for arc in self._junctions.exits(state[-1])
            if not any((*state[start:], arc) in self._bans for start in range(len(state)))
        ]
        # To turn round on a copy could only serve to dodge another ban.
        return [arc for arc in legal if arc != state[-1] ^ 1] or legal

    def after(self, state: Walk, arc: int) -> Walk:
        walks = ((*state[start:], arc) for start in range(len(state) + 1))
        return next((walk for walk in walks if walk in self.states), ())

    def forbid_dodges(self, u_turns_anywhere: bool) -> None:
        """Follows each exit of each copy, with more copies, until a driver could turn round.

        Elsewhere U-turns need no ban: one that returns to a plain vertex is never shortest.
        """
        queue = sorted((0.0, state) for state in self.states)
        while queue:
            driven, state = heapq.heappop(queue)
            for arc in self.exits(state):
                if (arc,) in self.states or arc ^ 1 not in self._junctions.exits(arc):
                    continue
                distance = driven + self._junctions.length(arc)
                can_turn = u_turns_anywhere or self._junctions.has_room_to_turn(arc, distance)
                if not can_turn or (arc, arc ^ 1) in self._bans:
                    self.states.add((arc,))
                    heapq.heappush(queue, (distance, (arc,)))


def _banned_walks(junctions: _Junctions, restrictions: Sequence[Restriction]) -> set[Walk]:
    bans = {arcs for arcs, is_only in restrictions if not is_only}
    # Two only_ restrictions from one road leave the choice between them.
    ways_on = defaultdict[Walk, set[int]](set)
    for arcs, is_only in restrictions:
        if is_only:
            for length in range(1, len(arcs)):
                ways_on[arcs[:length]].add(arcs[length])
    for walk, allowed in ways_on.items():
        bans.update((*walk, arc) for arc in junctions.exits(walk[-1]) if arc not in allowed)
    return bans


def compile_turns(
    roads: RoadMap, restrictions: Sequence[Restriction], u_turns_anywhere: bool
) -> TurnGraph:
    arcs = np.flatnonzero(roads.arc_travel != CLOSED)
    vertices = np.arange(len(roads.lat))
    if not restrictions:
        return TurnGraph(vertices, roads.arc_tail[arcs], roads.arc_head[arcs], arcs)

    junctions = _Junctions(roads)
    automaton = _Automaton(junctions, _banned_walks(junctions, restrictions))
    automaton.forbid_dodges(u_turns_anywhere)

    head = junctions.head.copy()
    copy_of_state, copies = _merge_equal_states(automaton, junctions)
    for state, copy in copy_of_state.items():
        if len(state) == 1:
            head[state[0]] = len(vertices) + copy
    added = [
        (len(vertices) + copy, len(vertices) + copy_of_state[then] if then else head[arc], arc)
        for copy, state in enumerate(copies)
        for arc in automaton.exits(state)
        for then in [automaton.after(state, arc)]
    ]
    added_tail, added_head, added_arc = np.array(added, np.int64).reshape(-1, 3).T
    return TurnGraph(
        original=np.concatenate((vertices, junctions.head[[state[-1] for state in copies]])),
        tail=np.concatenate((roads.arc_tail[arcs], added_tail)),
        head=np.concatenate((head[arcs], added_head)),
        arc=np.concatenate((arcs, added_arc)),
    )


def _merge_equal_states(
    automaton: _Automaton, junctions: _Junctions
) -> tuple[dict[Walk, int], list[Walk]]:
    """Gives one copy to states with the same future. Returns each state's, and a state of each."""
    copy_of_future: dict[object, int] = {}
    copy_of_state: dict[Walk, int] = {}
    copies: list[Walk] = []
    for state in sorted(automaton.states):
        moves = tuple((arc, automaton.after(state, arc)) for arc in automaton.exits(state))
        copy = copy_of_future.setdefault((int(junctions.head[state[-1]]), moves), len(copies))
        if copy == len(copies):
            copies.append(state)
        copy_of_state[state] = copy
    return copy_of_state, copies
