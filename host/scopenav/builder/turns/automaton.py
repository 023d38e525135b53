"""The copies of junctions that banned sequences of arcs call for.

A walk that has just made the start of such a sequence stands on a copy of its vertex, which lacks
the exits that would complete one. The copies are the states of a string-matching automaton, so
overlapping bans need no care.
"""

import heapq

from ...network import UNBOUNDED, RoadFlag
from ..roads.junctions import Junctions, Walk

# How far past a ban a junction must be to turn round at. Any nearer, it is part of the same
# crossing, or on a main road lies in its queues and turning lanes.
_CLEARANCE_M = 50
_MAIN_ROAD_CLEARANCE_M = 250
_NO_TURNING = RoadFlag.MOTORWAY | RoadFlag.RAMP | RoadFlag.ROUNDABOUT


class Automaton:
    """Its states are the walks that begin a banned one. The empty walk is any plain vertex."""

    def __init__(
        self,
        junctions: Junctions,
        bans: set[Walk],
        u_turns_anywhere: bool,
        within: "Automaton | None" = None,
    ) -> None:
        """It allows no walk that `within` does not."""
        self._within = within
        self.junctions = junctions
        self.bans = bans
        # A ban on turning round on the spot matters only near a copy, so it gets none of its own.
        turns = [ban for ban in bans if ban[1:] != (ban[0] ^ 1,)]
        self.states = {ban[:length] for ban in turns for length in range(1, len(ban))}
        self._exits: dict[Walk, list[int]] = {}
        self._forbid_dodges(u_turns_anywhere)
        if within:
            self.states |= within.states

    def exits(self, state: Walk) -> list[int]:
        if state not in self._exits:
            arcs = self._within.ways_on(state) if self._within else self.junctions.exits(state[-1])
            legal = [
                arc
                for arc in arcs
                if not any((*state[start:], arc) in self.bans for start in range(len(state)))
            ]
            # To turn round on a copy could only serve to dodge another ban.
            self._exits[state] = [arc for arc in legal if arc != state[-1] ^ 1] or legal
        return self._exits[state]

    def allow(self, state: Walk, arc: int) -> None:
        self._exits[state] = sorted((*self.exits(state), arc))

    def state_at(self, walk: Walk) -> Walk:
        """Returns the state in which a walk ends."""
        return next((walk[at:] for at in range(len(walk)) if walk[at:] in self.states), ())

    def ways_on(self, walk: Walk) -> list[int]:
        """Returns the arcs that may follow any walk, whether it ends on a copy or not."""
        state = self.state_at(walk)
        return self.exits(state) if state else self.junctions.exits(walk[-1])

    def _forbid_dodges(self, u_turns_anywhere: bool) -> None:
        """Follows each exit of each copy, with more copies, until a driver could turn round.

        Elsewhere U-turns need no ban: one that returns to a plain vertex is never shortest.
        """
        queue = sorted((0.0, state) for state in self.states)
        while queue:
            driven, state = heapq.heappop(queue)
            for arc in self.exits(state):
                if (arc,) in self.states or not self.junctions.is_open(arc ^ 1):
                    continue
                distance = driven + self.junctions.length(arc)
                can_turn = u_turns_anywhere or _has_room_to_turn(self.junctions, arc, distance)
                if not can_turn or (arc, arc ^ 1) in self.bans:
                    self.states.add((arc,))
                    heapq.heappush(queue, (distance, (arc,)))


def _has_room_to_turn(junctions: Junctions, arc: int, past_ban_m: float) -> bool:
    """Whether a driver can turn round at the end of an arc: at a dead end or true junction."""
    if junctions.exits(arc) == [arc ^ 1]:
        return True
    is_main_road = junctions.travel(arc).level == UNBOUNDED
    if past_ban_m < (_MAIN_ROAD_CLEARANCE_M if is_main_road else _CLEARANCE_M):
        return False
    arms = junctions.arms(arc)
    if any(junctions.has(arm, _NO_TURNING) for arm in arms):
        return False
    # The mouth of a driveway is no place to turn on a street.
    if not junctions.has(arc, RoadFlag.MINOR):
        arms = [arm for arm in arms if not junctions.has(arm, RoadFlag.MINOR)]
    return len(arms) >= 3
