"""Which arms of a junction run straight on into each other, and so where its turns are paid.

Such arms form a *stroke*. An arm in no stroke is a *stem*: it is entered and left only by turning,
so it bears the turn itself. Where two strokes cross, each gets a vertex of its own, and the turn is
paid on a *join* between the two.
"""

import itertools
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...base.arrays import Integers, Mask, batches, marked
from ...base.cores import side_by_side
from ...network import RoadClass, RoadFlag, Roads
from ..grouping import grouped
from .arms import Arms

TURN = 45
"""The least change of direction, in degrees, that is a turn."""
WHOLE_TURN = 2

_MOST_ARMS = 8
_ROUGHLY_NORTH = 30
_ROUGHLY_AHEAD = 60
_DEAD_END_DEPTH = 8
_STEM, _FIRST, _SECOND = range(3)
_NO_PAIR = 360


class TurnPlan(NamedTuple):
    """For each arm."""

    halves: NDArray[np.uint8]
    """The half turns that it bears."""
    is_apart: Mask
    """Whether it moves to a second vertex of its junction."""


def plan_turns(roads: Roads, arms: Arms, may_split: bool) -> TurnPlan:
    plan = TurnPlan(np.zeros(len(arms.junction), np.uint8), np.zeros(len(arms.junction), np.bool_))
    first, by_junction = grouped(arms.junction, arms.junction_count)
    degree = np.diff(first)
    must_stay_whole = _must_stay_whole(roads, arms) | (not may_split)
    is_driveway = _dead_ends(arms) & (roads.flags & RoadFlag.MINOR != 0).repeat(2)

    def plan_some(part: slice) -> None:
        for count in range(3, min(degree[part].max(), _MOST_ARMS) + 1):
            junctions = part.start + np.flatnonzero(degree[part] == count)
            own = by_junction[first[junctions, None] + np.arange(count)]
            plan.halves[own], plan.is_apart[own] = _plan(
                roads, arms, own, must_stay_whole[junctions], is_driveway[own]
            )

    side_by_side(plan_some, batches(len(degree)))
    if roads.vertex_circling is not None:
        is_mini = marked(arms.junction_count, arms.junction_of_vertex[roads.vertex_circling != 0])
        plan.halves[is_mini[arms.junction]] = 1
    return plan


def _plan(
    roads: Roads, arms: Arms, own: Integers, must_stay_whole: Mask, is_driveway: Mask
) -> tuple[Integers, Mask]:
    """`own` has a row of arms for each junction."""
    stroke = _strokes(arms, own)
    is_first, is_second = stroke == _FIRST, stroke == _SECOND
    halves = np.where(stroke == _STEM, WHOLE_TURN, 0)

    # Hardly a route goes straight on into a driveway, so its stroke may as well be stems.
    crosses = is_second.any(axis=1)
    for side in is_second, is_first:
        are_stems = crosses & (is_driveway & side).any(axis=1)
        are_stems &= (~is_driveway & side).sum(axis=1) < 2
        halves[side & are_stems[:, None]] = WHOLE_TURN
        crosses &= ~are_stems
    splits = crosses & ~must_stay_whole & ~_might_mislead(roads, arms, own, stroke)

    # With no way straight on, any two arms make one turn. So do a roundabout's entry and exit.
    halves[~is_first.any(axis=1)] = 1
    is_ring = roads.flags[own >> 1] & RoadFlag.ROUNDABOUT != 0
    on_ring = is_ring.any(axis=1)
    halves[on_ring] = ~is_ring[on_ring]
    # Stems stay with the greater road, which most who take them come from.
    rank = roads.classes()[own >> 1]
    first, second = (np.where(side, rank, len(RoadClass)).min(1) for side in (is_first, is_second))
    is_apart = np.where((first > second)[:, None], is_first, is_second)
    return halves, is_apart & (splits & ~on_ring)[:, None]


def _strokes(arms: Arms, own: Integers) -> NDArray[np.int8]:
    """Returns the stroke of each arm. A third stroke goes with the second."""
    rows = np.arange(len(own))
    one, other = np.array(list(itertools.combinations(range(own.shape[1]), 2))).T
    turn = arms.turn(own[:, one], own[:, other])
    runs_on = (turn < TURN) & arms.connect(own[:, one], own[:, other])
    stroke = np.zeros(own.shape, np.int8)
    for number in _FIRST, _SECOND:
        is_free = runs_on & (stroke[:, one] == _STEM) & (stroke[:, other] == _STEM)
        best = np.where(is_free, turn, _NO_PAIR).argmin(axis=1)
        found = rows[is_free[rows, best]]
        stroke[found, one[best[found]]] = stroke[found, other[best[found]]] = number
    # An arm that leaves at a shallow angle, such as a ramp, goes with the stroke that it leaves.
    for pair, (a, b) in enumerate(zip(one, other, strict=True)):
        for arm, partner in (a, b), (b, a):
            joins = runs_on[:, pair] & (stroke[:, arm] == _STEM)
            stroke[joins, arm] = np.where(stroke[joins, partner], stroke[joins, partner], _SECOND)
    # Strokes that run on into each other are one.
    are_one = (runs_on & (stroke[:, one] != stroke[:, other])).any(axis=1)
    stroke[are_one] = np.minimum(stroke[are_one], _FIRST)
    return stroke


def _might_mislead(roads: Roads, arms: Arms, own: Integers, stroke: NDArray[np.int8]) -> Mask:
    """Tells where a core of version 0.2 would keep silent though the way straight on is in doubt.

    That core sees the arms of only one vertex, and takes the join for a street to the north. So it
    does announce a new name, and a driveway ahead unless the join seems to lead back.
    """
    name, is_minor = roads.name[own >> 1], roads.flags[own >> 1] & RoadFlag.MINOR != 0
    shows_name = (name != 0) & (roads.classes()[own >> 1] < RoadClass.TRACK)
    is_ramp = roads.flags[own >> 1] & RoadFlag.RAMP != 0
    leads_north = abs(arms.bearing[own]) < _ROUGHLY_NORTH
    misleads = np.zeros(len(own), np.bool_)
    for came in range(own.shape[1]):
        is_exit = arms.leads_out[own] & arms.leads_out[own[:, came, None] ^ 1]
        is_ahead = is_exit & (stroke == stroke[:, came, None]) & (stroke != _STEM)
        is_hidden = is_exit & (stroke != stroke[:, came, None])
        keeps_name = (name == name[:, came, None]) & (name != 0)
        is_unannounced = (is_ahead & ~keeps_name & ~shows_name).any(axis=1)
        misleads |= is_unannounced & (is_hidden & keeps_name).any(axis=1)
        takes_ramp = (is_ahead & is_ramp & ~shows_name).any(axis=1) & ~is_ramp[:, came]
        forks = is_hidden & (arms.turn(own[:, came, None], own) <= _ROUGHLY_AHEAD)
        misleads |= takes_ramp & forks.any(axis=1)
        shrinks = (is_ahead & is_minor).any(axis=1) & ~is_minor[:, came]
        misleads |= shrinks & leads_north[:, came] & (is_hidden & ~is_minor).any(axis=1)
    return misleads


def _must_stay_whole(roads: Roads, arms: Arms) -> Mask:
    """Tells for each junction whether guidance reads more there than its arms."""
    whole = np.zeros(arms.junction_count, np.bool_)
    if roads.vertex_circling is not None:
        whole[arms.junction_of_vertex[roads.vertex_circling != 0]] = True
    if roads.signs is not None:
        whole[arms.junction[roads.signs.arc]] = True
    whole[arms.junction[roads.flags.repeat(2) & RoadFlag.FERRY != 0]] = True
    return whole


def _dead_ends(arms: Arms) -> Mask:
    """Marks the arms that lead into a small tree of roads, and nowhere else."""
    is_dead_end = np.zeros(len(arms.junction), np.bool_)
    is_left = np.ones(len(arms.junction), np.bool_)
    degree = np.bincount(arms.junction, minlength=arms.junction_count).astype(np.int32)
    for _ in range(_DEAD_END_DEPTH):
        tips = np.flatnonzero(is_left & (degree[arms.junction] == 1))
        is_dead_end[tips ^ 1] = True
        is_left[tips] = is_left[tips ^ 1] = False
        np.subtract.at(degree, arms.junction[tips ^ 1], 1)
    return is_dead_end
