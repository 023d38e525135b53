"""Styles: what kind of road an edge is, and how its length and weight turn into time."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ...network import Metric, Network, Roads
from ..costs.weighing import DECISECONDS_PER_METRE_AT_1_KMH
from ..grid import METRES_PER_MICRODEGREE
from .rows import Field, Rows, pack

NOMINAL_SPEED = 50.0
"""In km/h, for the durations on a graph that has only weights."""

_ONE = 2**16
_WAIT_IN_WEIGHT = 128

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
    from_weight = infers_waits or (not shapes and network.metric is not Metric.GIVEN)
    flags, road_class = roads.flags[road], roads.classes()[road]
    columns: list[NDArray[np.number]] = [roads.edge_speed]
    columns += [roads.edge_penalty] if from_weight else []
    columns += [] if infers_waits else [wait]
    key = flags.astype(np.int64) << 4 | road_class
    for column in columns:
        values, codes = np.unique(column, return_inverse=True)
        key = key * len(values) + codes
    _, sample, of_edge = np.unique(key, return_index=True, return_inverse=True)

    speed = roads.edge_speed[sample].astype(np.float64)
    metres = speed / DECISECONDS_PER_METRE_AT_1_KMH if is_timed else 1
    per_weight = from_weight * metres / roads.edge_penalty[sample].astype(np.float64)
    moving = _moving_share(network, roads, wait, of_edge)
    mean = _ratios(speed * moving, 0 if shapes else per_weight * (moving if is_timed else 1))
    if infers_waits:
        per_weight *= moving < 1
    kinds = [
        Field(flags[sample] | np.uint8(_WAIT_IN_WEIGHT * (is_timed and not shapes)), 8),
        Field(road_class[sample], 8),
        Field(0 if infers_waits else wait[sample], 16),
        *_ratios(speed, per_weight),
    ]
    return Styles(
        of_edge.astype(np.int32),
        len(sample),
        pack(Rows(len(sample), [Field(flags[sample], 8), *mean])),
        pack(Rows(len(sample), kinds)),
    )


def _moving_share(
    network: Network, roads: Roads, wait: NDArray[np.uint16], style: NDArray[np.int64]
) -> Floats:
    """Returns for each style the share of its edges' time that is not spent waiting."""
    time = network.weight / roads.edge_penalty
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
