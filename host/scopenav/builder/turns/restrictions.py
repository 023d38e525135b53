"""Compiles turn restrictions, and the manoeuvres that are unwise, into the graph.

Each comes down to banned sequences of arcs, which copies of vertices keep out of the graph.
"""

import functools
from collections import defaultdict
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from ...base.arrays import marked
from ..components import components
from ..roads.graph import TurnGraph
from ..roads.junctions import Junctions, Walk
from ..roads.lines import CLOSED, RoadMap
from .automaton import Automaton
from .unwise import circles_round_bans, u_turns_at_tips


class Restriction(NamedTuple):
    arcs: Walk
    is_only: bool
    """Whether the walk is the only way on from its first arc. Otherwise it is banned."""
    is_u_turn_sign: bool = False


def compile_turns(
    roads: RoadMap, restrictions: Sequence[Restriction], u_turns_anywhere: bool
) -> TurnGraph:
    junctions = Junctions(roads)
    bans = banned_walks(junctions, restrictions)
    lawful = Automaton(junctions, bans, u_turns_anywhere)
    unwise = set() if u_turns_anywhere else u_turns_at_tips(junctions) | circles_round_bans(lawful)
    if not unwise - bans:
        return _graph(lawful)[0]

    wise = Automaton(junctions, bans | unwise, u_turns_anywhere, within=lawful)
    for state, arc in _moves_with_no_way_round(lawful, wise):
        wise.allow(state, arc)
    return _graph(wise)[0]


def banned_walks(junctions: Junctions, restrictions: Sequence[Restriction]) -> set[Walk]:
    bans = {arcs for arcs, is_only, _ in restrictions if not is_only}
    # Two only_ restrictions from one road leave the choice between them.
    ways_on = defaultdict[Walk, set[int]](set)
    for arcs, is_only, _ in restrictions:
        if is_only:
            for length in range(1, len(arcs)):
                ways_on[arcs[:length]].add(arcs[length])
    for walk, allowed in ways_on.items():
        bans.update((*walk, arc) for arc in junctions.exits(walk[-1]) if arc not in allowed)
    return bans


def _graph(automaton: Automaton) -> tuple[TurnGraph, Callable[[Walk], int]]:
    """Returns the graph, and a function that gives the vertex on which a walk ends."""
    junctions, roads = automaton.junctions, automaton.junctions.roads
    copy_of_state, copies = _merge_equal_states(automaton)
    plain_count = len(roads.lat)

    def vertex_at(walk: Walk) -> int:
        state = automaton.state_at(walk)
        return plain_count + copy_of_state[state] if state else junctions.head(walk[-1])

    head = roads.arc_head.copy()
    for state in copy_of_state:
        if len(state) == 1:
            head[state[0]] = vertex_at(state)
    added = [
        (plain_count + copy, vertex_at((*state, arc)), arc)
        for copy, state in enumerate(copies)
        for arc in automaton.exits(state)
    ]
    added_tail, added_head, added_arc = np.array(added, np.int32).reshape(-1, 3).T
    copied = np.array([junctions.head(state[-1]) for state in copies], np.int32)
    arcs = np.flatnonzero(roads.arc_travel != CLOSED).astype(np.int32)
    graph = TurnGraph(
        original=np.concatenate((np.arange(plain_count, dtype=np.int32), copied)),
        tail=np.concatenate((roads.arc_tail[arcs], added_tail)),
        head=np.concatenate((head[arcs], added_head)),
        arc=np.concatenate((arcs, added_arc)),
    )
    return graph, vertex_at


def _merge_equal_states(automaton: Automaton) -> tuple[dict[Walk, int], list[Walk]]:
    """Gives one copy to states with the same future. Returns each state's, and a state of each."""
    copy_of_future: dict[object, int] = {}
    copy_of_state: dict[Walk, int] = {}
    copies: list[Walk] = []
    for state in sorted(automaton.states):
        moves = tuple((arc, automaton.state_at((*state, arc))) for arc in automaton.exits(state))
        copy = copy_of_future.setdefault((automaton.junctions.head(state[-1]), moves), len(copies))
        if copy == len(copies):
            copies.append(state)
        copy_of_state[state] = copy
    return copy_of_state, copies


def _moves_with_no_way_round(lawful: Automaton, wise: Automaton) -> list[tuple[Walk, int]]:
    """Returns the legal moves that `wise` lacks, and that no longer walk can stand in for.

    With these given back, any legal route can be mended move by move, so no pair loses its route.
    """
    lost = [
        (state, arc)
        for state in sorted(wise.states)
        for arc in lawful.ways_on(state)
        if arc not in wise.exits(state)
    ]
    graph, vertex_at = _graph(wise)
    is_lost = marked(len(wise.junctions.roads.arc_tail), np.array([a for _, a in lost], np.int64))
    tails = defaultdict[tuple[int, int], list[int]](list)
    for edge in np.flatnonzero(is_lost[graph.arc]).tolist():
        tails[int(graph.arc[edge]), int(graph.head[edge])].append(int(graph.tail[edge]))
    reaches = _reachability(graph)
    return [
        (state, arc)
        for state, arc in lost
        if not any(
            reaches(vertex_at(state), tail)
            # The walk round must leave the driver as free as the move itself would.
            for head in (vertex_at((*state, arc)), vertex_at((arc,)))
            for tail in tails[arc, head]
        )
    ]


def _reachability(graph: TurnGraph) -> Callable[[int, int], bool]:
    piece = components(len(graph.original), graph.tail, graph.head, strong=True)
    tail, head = piece[graph.tail], piece[graph.head]
    leads_to = defaultdict[int, set[int]](set)
    for one, other in zip(tail[tail != head].tolist(), head[tail != head].tolist(), strict=True):
        leads_to[one].add(other)

    @functools.cache
    def pieces_after(start: int) -> set[int]:
        seen, pending = {start}, [start]
        while pending:
            new = leads_to[pending.pop()] - seen
            seen |= new
            pending += new
        return seen

    return lambda start, goal: bool(
        piece[start] == piece[goal] or int(piece[goal]) in pieces_after(int(piece[start]))
    )
