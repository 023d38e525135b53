"""Weighs each edge by its road's length, speed, waits and penalty."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...base.arrays import Mask, batches
from ...base.errors import InputError
from ...base.limits import MAX_WEIGHT
from ...network import MICRODEGREES, Metric
from ...profiles import Profile
from ...profiles.avoiding import LAST_RESORT
from ..geometry import Floats
from ..roads.graph import TurnGraph
from ..roads.lines import RoadMap
from .delays import road_slowdowns
from .links import link_penalties

DECISECONDS_PER_METRE_AT_1_KMH = 36
_HEAVIEST_AVOIDED = 2**26


class Costs(NamedTuple):
    """For each edge."""

    weight: NDArray[np.int32]
    speed: NDArray[np.float32]
    penalty: NDArray[np.float32]
    level: NDArray[np.uint8]
    locked: Mask


def weigh(
    roads: RoadMap, graph: TurnGraph, wait: NDArray[np.uint16], profile: Profile, source: str
) -> Costs:
    travels = [*roads.travels, *map(profile.for_destination, roads.travels)]
    speeds, penalties, levels, locks = map(np.array, zip(*travels, strict=True))
    slowdown = road_slowdowns(roads, profile.delays)
    count = len(graph.arc)
    weight, penalty, speed = np.empty(count), np.empty(count), np.empty(count, np.float32)
    level, locked = np.empty(count, np.uint8), np.empty(count, np.bool_)
    for part in batches(count):
        road = graph.arc[part] >> 1
        travel = roads.arc_travel[graph.arc[part]] + len(roads.travels) * roads.gated[road]
        level[part], locked[part] = levels[travel], locks[travel]
        speed[part] = exact_speed = _slowed(speeds[travel], slowdown[road])
        plain, factor = roads.length[road], penalties[travel]
        if profile.metric is Metric.TIME:
            plain = plain * DECISECONDS_PER_METRE_AT_1_KMH / exact_speed + wait[road]
        # An avoided ferry that takes days must still fit in a weight.
        heavy = np.flatnonzero(factor >= LAST_RESORT)
        factor[heavy] = np.clip(_HEAVIEST_AVOIDED // (plain[heavy] + 1), 1, factor[heavy])
        weight[part], penalty[part] = plain * factor, factor
    factor = link_penalties(roads, graph, weight, profile.u_turns_anywhere)
    weight *= factor
    penalty *= factor
    if weight.max() > MAX_WEIGHT:
        vertex = graph.original[graph.tail[weight.argmax()]]
        raise InputError(
            f"{source}: the road from {roads.lat[vertex] / MICRODEGREES:.6f},"
            f"{roads.lon[vertex] / MICRODEGREES:.6f} has a weight of {weight.max():,.0f}, but the "
            f"limit is {MAX_WEIGHT:,}; raise its speed or lower its penalty"
        )
    whole = np.maximum(np.rint(weight, out=weight).astype(np.int32), 1)
    return Costs(whole, speed, penalty.astype(np.float32), level, locked)


def _slowed(speed: Floats, slowdown: NDArray[np.float32]) -> Floats:
    """Whole numbers keep the image's table of speeds short."""
    slowed = np.minimum(speed, np.maximum(np.rint(speed / slowdown), 1))
    return np.where(slowdown > 1, slowed, speed)
