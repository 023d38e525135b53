"""Styles: what kind of road an edge is, and how its length and weight turn into time."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ...base.arrays import Integers, batches, distinct
from ...network import Metric, Network, Roads
from ..costs.weighing import DECISECONDS_PER_METRE_AT_1_KMH
from ..grid import METRES_PER_MICRODEGREE
from .rows import Field, Rows, pack

NOMINAL_SPEED = 50.0
"""In km/h, for the durations on a graph that has only weights."""

_ONE = 2**16
_WAIT_IN_WEIGHT = 128
_PENALTY_STEP = 1.04  # few distinct penalties keep the table short

Floats = NDArray[np.float64]


@dataclass(frozen=True)
class Styles:
    of_edge: NDArray[np.int32] | None
    """None if all edges have style 0."""
    count: int
    section: bytes
    """STYL, in which each style's pace has the mean of its waits in it."""
    kinds: bytes = b""
    """KIND, which a core that knows it reads instead."""


def make_styles(network: Network, shapes: bool) -> Styles:
    roads = network.roads
    if roads is None:
        return Styles(None, 1, pack(Rows(1, [Field(0, 8), *_ratios(np.full(1, NOMINAL_SPEED), 0)])))
    road = roads.edge_road
    is_timed = network.metric is Metric.TIME
    wait = np.zeros(len(road), np.uint16) if roads.wait is None else roads.wait[road]
    # A time has its wait in it. With shapes, that is whatever the length leaves unexplained, so
    # the many roads that differ only in their waits share a style. On hills a weight is no time.
    has_hills = network.heights is not None and len(network.heights.extra_pace) > 0
    infers_waits = shapes and is_timed and bool(wait.any()) and not has_hills
    measures_weights = not shapes and network.metric is not Metric.GIVEN
    flags, road_class = roads.flags[road], roads.classes()[road]
    surcharge = np.zeros(len(road), np.uint8) if roads.surcharge is None else roads.surcharge[road]
    # A surcharge must not pass for a wait, so a road that has one states its own.
    is_join = roads.is_join()[road]
    infers = (surcharge == 0) & ~is_join & infers_waits
    from_weight = infers | (~is_join & measures_weights)
    penalty = _with_surcharge(network, roads, surcharge) if measures_weights else roads.edge_penalty
    key = (flags.astype(np.int64) << 4 | road_class) << 1 | infers
    for column in roads.edge_speed, penalty * from_weight, wait * ~infers:
        count, codes = _numbered(column)
        key *= count
        key += codes
    count, of_edge = _numbered(key)
    del key, column, codes
    sample = np.full(count, len(road), np.int32)
    np.minimum.at(sample, of_edge, np.arange(len(road), dtype=np.int32))

    speed = roads.edge_speed[sample].astype(np.float64)
    metres = speed / DECISECONDS_PER_METRE_AT_1_KMH if is_timed else 1
    per_weight = from_weight[sample] * metres / penalty[sample].astype(np.float64)
    moving = _moving_share(network, roads, wait, surcharge, of_edge)
    mean = _ratios(speed * moving, 0 if shapes else per_weight * (moving if is_timed else 1))
    if infers_waits:
        per_weight *= moving < 1
    kinds = [
        Field(flags[sample] | np.uint8(_WAIT_IN_WEIGHT * (is_timed and not shapes)), 8),
        Field(road_class[sample], 8),
        Field(wait[sample] * ~infers[sample], 16),
        *_ratios(speed, per_weight),
    ]
    return Styles(
        of_edge,
        len(sample),
        pack(Rows(len(sample), [Field(flags[sample], 8), *mean])),
        pack(Rows(len(sample), kinds)),
    )


def _numbered(column: NDArray[np.number]) -> tuple[int, NDArray[np.int32]]:
    """Counts the distinct values and gives each its rank, in less memory than np.unique would."""
    values, codes = distinct(column), np.empty(len(column), np.int32)
    for part in batches(len(column)):
        codes[part] = values.searchsorted(column[part])
    return len(values), codes


def _with_surcharge(network: Network, roads: Roads, surcharge: Integers) -> NDArray[np.float32]:
    """Without shapes, an edge's length comes from its weight, so its penalty must take in all."""
    factor = network.weight / np.maximum(network.weight - surcharge, 1)
    steps = np.rint(np.log(factor) / np.log(_PENALTY_STEP))
    return np.asarray(roads.edge_penalty * _PENALTY_STEP**steps, np.float32)


def _moving_share(
    network: Network, roads: Roads, wait: Integers, surcharge: Integers, style: Integers
) -> Floats:
    """Returns for each style the share of its edges' time that is not spent waiting."""
    time = np.maximum(network.weight - surcharge, 1) / roads.edge_penalty
    if network.metric is Metric.TIME:
        time = np.maximum(time - wait, 1)
    else:
        time *= DECISECONDS_PER_METRE_AT_1_KMH / roads.edge_speed
    moving = np.bincount(style, time).astype(np.float64)
    share: Floats = moving / (moving + np.bincount(style, wait))
    return share


def _ratios(speed: Floats, metres_per_weight: Floats | int) -> list[Field]:
    pace = METRES_PER_MICRODEGREE * DECISECONDS_PER_METRE_AT_1_KMH / speed
    ratios = pace, metres_per_weight / METRES_PER_MICRODEGREE
    return [Field(np.minimum(np.round(ratio * _ONE), 2**32 - 1), 32) for ratio in ratios]
