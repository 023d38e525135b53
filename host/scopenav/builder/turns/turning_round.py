"""Finds the vertices at which a car must not turn round, although their own roads do not show it.

The core counts a junction's streets itself, and sees its motorways, ramps and roundabouts
(csrc/query/arms.c). It cannot see a sign, an arm that leads only to a copy of the junction, or a
roundabout a few metres on.
"""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from ...base.arrays import Integers, Mask, marked
from ...network import Metric, RoadFlag, Turning
from ...profiles import Profile
from ..roads.junctions import Junctions
from ..roads.lines import CLOSED, RoadMap
from .restrictions import Restriction, banned_walks

_NO_TURNING = RoadFlag.MOTORWAY | RoadFlag.RAMP | RoadFlag.ROUNDABOUT
_MOUTH_M = 30
_ISLAND_M = 100


def turning_rules(
    roads: RoadMap,
    original: Integers,
    restrictions: Sequence[Restriction],
    profile: Profile,
    keeps_left: bool,
) -> Turning:
    """`original` has the vertex of `roads` for each vertex of the graph."""
    if profile.u_turns_anywhere:
        return Turning(0, True, keeps_left, roads.lat[:0], roads.lon[:0])
    count = len(roads.lat)
    flags = roads.flags.repeat(2)
    has_fast_arm = marked(count, roads.arc_tail[flags & _NO_TURNING != 0])
    is_copied = np.bincount(original, minlength=count) > 1
    is_barred = np.where(has_fast_arm, is_copied, _signed(roads, restrictions) | _mouths(roads))
    # Only a road that runs both ways can be turned round on.
    is_two_way = (roads.arc_travel != CLOSED).reshape(-1, 2).all(axis=1).repeat(2)
    is_barred &= marked(count, roads.arc_tail[is_two_way])
    # Not only junctions, since a car that finds no room turns wherever it may.
    is_barred &= np.bincount(roads.arc_tail, minlength=count) >= 2
    penalty = round(10 * profile.u_turn_penalty) if profile.metric is Metric.TIME else 0
    return Turning(penalty, False, keeps_left, roads.lat[is_barred], roads.lon[is_barred])


def _signed(roads: RoadMap, restrictions: Sequence[Restriction]) -> Mask:
    arcs = [each.arcs[0] for each in restrictions if each.is_u_turn_sign]
    # An only_ restriction that bans anything else leads to a copy, which has no way back.
    bans = banned_walks(Junctions(roads), restrictions)
    bans_from = Counter(ban[0] for ban in bans)
    arcs += [ban[0] for ban in bans if ban[1:] == (ban[0] ^ 1,) and bans_from[ban[0]] == 1]
    return marked(len(roads.lat), roads.arc_head[np.array(arcs, np.int64)])


def _mouths(roads: RoadMap) -> Mask:
    """The vertices just before a roundabout, and those where a road parts round its island."""
    count = len(roads.lat)
    on_ring = marked(count, roads.arc_tail[roads.flags.repeat(2) & RoadFlag.ROUNDABOUT != 0])
    is_one_way = (roads.arc_travel == CLOSED).reshape(-1, 2).any(axis=1).repeat(2)
    length = np.where(on_ring[roads.arc_head], roads.length.repeat(2), np.inf)
    halves = np.bincount(roads.arc_tail[is_one_way & (length <= _ISLAND_M)], minlength=count)
    return np.asarray(_just_before(roads, on_ring) | (halves >= 2))


def _just_before(roads: RoadMap, on_ring: Mask) -> Mask:
    """The vertices from which one road, in however many pieces, soon reaches a roundabout."""
    leads_on = np.bincount(roads.arc_tail, minlength=len(on_ring)) == 2
    short = np.flatnonzero((roads.length <= _MOUTH_M).repeat(2))
    tail, head, length = roads.arc_tail[short], roads.arc_head[short], roads.length[short >> 1]
    metres = np.where(on_ring, 0.0, np.inf)
    newly = on_ring[head]
    while newly.any():
        further = metres[head[newly]] + length[newly]
        nearer = (further <= _MOUTH_M) & (further < metres[tail[newly]])
        reached = tail[newly][nearer]
        np.minimum.at(metres, reached, further[nearer])
        newly = (marked(len(on_ring), reached) & leads_on)[head]
    return np.asarray(metres <= _MOUTH_M)
