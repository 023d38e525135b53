"""What is paid at a junction: a turn, or passing a toll booth or a ford that is to be avoided.

Its seconds become part of a road's wait. The rest is the road's surcharge, which is in the weight
but in no duration.
"""

from dataclasses import replace

import numpy as np

from ...base.arrays import Integers, Mask, batches, marked
from ...base.limits import MAX_WEIGHT
from ...network import Metric, Network, Report, RoadFlag, Roads
from ...profiles import Profile
from ...profiles.avoiding import LAST_RESORT
from ..turns.arms import Arms
from ..turns.joins import split_junctions
from ..turns.strokes import WHOLE_TURN, plan_turns

# An avoided point weighs as much as an avoided road of this many tenths of a second, or metres.
_AVOIDED_POINT = 600 * LAST_RESORT
_LONGEST_WAIT_DS = 2**15 - 1


def add_turn_costs(network: Network, profile: Profile, report: Report) -> Network:
    """A graph with its own weights keeps them. By distance, turns add only to durations."""
    roads = network.roads
    if roads is None or not (any(profile.turn) or len(roads.avoided_vertices)):
        return network
    is_timed = network.metric is Metric.TIME
    seconds, penalty = profile.turn.seconds, profile.turn.penalty * is_timed
    arms = Arms.of(network, roads)
    halves, is_apart = plan_turns(roads, arms, is_timed and any(profile.turn))
    is_avoided = marked(arms.junction_count, arms.junction_of_vertex[roads.avoided_vertices])
    is_apart, bears_avoided = _with_avoided_points(roads, arms, is_avoided, is_apart)

    network, split_vertices = split_junctions(network, roads, arms, is_apart)
    is_point = is_avoided[arms.junction_of_vertex[split_vertices]]
    del arms
    report.keep("crossings split in two, for the cost of turns", int((~is_point).sum()))
    turns = np.concatenate((halves[::2] + halves[1::2], WHOLE_TURN * ~is_point)) / WHOLE_TURN
    points = np.concatenate((bears_avoided[::2] | bears_avoided[1::2], is_point))
    wait = np.rint(10 * seconds * turns).astype(np.int32)
    surcharge = (np.rint(10 * penalty * turns) + _AVOIDED_POINT * points).astype(np.int32)
    return _charged(network, wait, surcharge, points)


def _with_avoided_points(
    roads: Roads, arms: Arms, is_avoided: Mask, is_apart: Mask
) -> tuple[Mask, Mask]:
    """A point on a road becomes a join, so that a route may start or end on either side of it.

    On a junction, the arms bear the point instead. So they do on a roundabout, where a core of
    version 0.2 would take the join for the exit. Returns the arms that move, and those that bear.
    """
    at_point = is_avoided[arms.junction]
    degree = np.bincount(arms.junction[at_point], minlength=arms.junction_count)[arms.junction]
    is_apart = is_apart & ~at_point
    is_ring = (roads.flags & RoadFlag.ROUNDABOUT != 0).repeat(2)
    on_ring = marked(arms.junction_count, arms.junction[is_ring])[arms.junction]
    pairs = np.flatnonzero((degree == 2) & ~on_ring)
    is_apart[pairs[np.unique(arms.junction[pairs], return_index=True)[1]]] = True
    return is_apart, (degree > 2) | (at_point & on_ring)


def _charged(network: Network, wait: Integers, surcharge: Integers, is_avoided: Mask) -> Network:
    roads = network.roads
    assert isinstance(roads, Roads) and roads.wait is not None and network.level is not None
    assert network.scope
    is_join, weight = roads.is_join(), np.empty(network.edge_count, np.int32)
    for part in batches(network.edge_count):
        road = roads.edge_road[part]
        charged = np.where(is_join[road], 0.0, network.weight[part]) + surcharge[road]
        if network.metric is Metric.TIME:
            charged = charged + wait[road] * roads.edge_penalty[part]
        weight[part] = np.clip(np.rint(charged), 1, MAX_WEIGHT)
    # As for an avoided road, a low level keeps through traffic away.
    low = np.minimum(network.level, min(1, len(network.scope) - 1))
    return replace(
        network,
        weight=weight,
        level=np.where(is_avoided[roads.edge_road], low, network.level),
        roads=replace(
            roads,
            wait=np.minimum(roads.wait + wait, _LONGEST_WAIT_DS).astype(np.uint16),
            surcharge=surcharge,
        ),
    )
