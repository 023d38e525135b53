"""Pauses in a recording, during which the fixes wander about one spot.

A pause is a place that holds far more points than the track needs to come there and to leave. That
asks for no times, and a slow climb is none, since the track is as slow before it and after.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from .cleaning import cluster
from .sphere import Floats, lengths, steps_of

_RADII_M = 30, 15
"""The smaller finds the short pauses of one who is slow."""
_LEAST_POINTS = 6
_CROWDING = 2.5
_SLOW = 0.5
_MOST_SPREAD_M = 70
_DRAWN_ON_ROAD_M = 0.5


class _Pause(NamedTuple):
    first: int
    end: int
    centre: Floats


def without_pauses(
    points: Floats, heights: Floats, distances: Callable[[Floats], Floats]
) -> tuple[Floats, Floats]:
    """Puts one point in the place of each. `distances` are those from the nearest road."""
    for radius_m in _RADII_M:
        # A planner crowds its points at a roundabout, but they lie on the road.
        pauses = [
            pause
            for pause in _find(points, radius_m)
            for own in [points[pause.first : pause.end]]
            if _roughness_m(own) > _DRAWN_ON_ROAD_M
            or np.median(distances(own[:: len(own) // 20 + 1])) > _DRAWN_ON_ROAD_M
        ]
        points, is_kept = points.copy(), np.ones(len(points), bool)
        for pause in pauses:
            points[pause.first] = _stand_in(points, pause)
            is_kept[pause.first + 1 : pause.end] = False
        points, heights = points[is_kept], heights[is_kept]
    return points, heights


def _roughness_m(points: Floats) -> float:
    """How far the points typically step back. Those of a drawn line never do."""
    steps = np.diff(points, axis=0)
    backward = -(steps[1:] * steps[:-1]).sum(1) / np.maximum(lengths(steps[:-1]), 1e-3)
    return float(np.quantile(backward, 0.75))


def _find(points: Floats, radius_m: float) -> list[_Pause]:
    if len(points) < 2 * _LEAST_POINTS:
        return []
    _, firsts = cluster(points, radius_m)
    counts = np.diff(firsts)
    beside = np.pad(counts, 2)
    is_crowded = (counts >= _LEAST_POINTS) & (counts > 1.3 * np.minimum(beside[:-4], beside[4:]))
    is_taken, pauses = np.zeros(len(points), bool), []
    for run in sorted(np.flatnonzero(is_crowded).tolist(), key=lambda run: -counts[run]):
        first, end = firsts[run : run + 2].tolist()
        pause = None if is_taken[first:end].mean() > 0.5 else _try(points, first, end, radius_m)
        if pause and not is_taken[pause.first : pause.end].any():
            is_taken[pause.first : pause.end] = True
            pauses.append(pause)
    return pauses


def _stay(points: Floats, at: int, centre: Floats, radius_m: float) -> tuple[int, int]:
    """Returns the run of points round the one at `at` that keep within the radius."""
    counts = []
    for side in points[:at][::-1], points[at:]:
        size = 64
        while not (is_out := lengths(side[:size] - centre) > radius_m).any() and size < len(side):
            size *= 4
        counts.append(int(is_out.argmax()) if is_out.any() else len(side))
    return at - counts[0], at + counts[1]


def _try(points: Floats, first: int, end: int, radius_m: float) -> _Pause | None:
    centre = np.median(points[first:end], axis=0)
    at = first + int(lengths(points[first:end] - centre).argmin())
    first, end = _stay(points, at, centre, 3 * radius_m)
    inside = first + np.flatnonzero(lengths(points[first:end] - centre) <= radius_m)
    if len(inside) < _LEAST_POINTS:
        return None
    # Coming in from three radii to one is as far as crossing the circle.
    passages = [inside[0] - first] * (first > 0) + [end - 1 - inside[-1]] * (end < len(points))
    if not passages or len(inside) < _CROWDING * np.mean(passages) + _LEAST_POINTS:
        return None
    own = points[inside[0] : inside[-1] + 1]
    # A track that passes one junction again and again crowds it too, but never slows down.
    if _stride_m(own, max(1, round(np.mean(passages) / 2))) > _SLOW * radius_m:
        return None
    centre = np.median(own, axis=0)
    away = lengths(own - centre)
    # Twice the median holds all but a few of a round normal distribution.
    spread_m = min(2 * float(np.median(away)) + 5, _MOST_SPREAD_M)
    first, end = _stay(points, int(inside[0] + away.argmin()), centre, 1.5 * spread_m + 5)
    inside = first + np.flatnonzero(lengths(points[first:end] - centre) <= spread_m)
    if len(inside) < _LEAST_POINTS:
        return None
    first, end = int(inside[0]), int(inside[-1]) + 1
    wanders = steps_of(points[first:end]).sum() > 3 * spread_m
    return _Pause(first, end, centre) if wanders else None


def _stride_m(points: Floats, count: int) -> float:
    """How far the mean of so many points typically lies from that of the next so many."""
    sums = np.concatenate((np.zeros((1, 3)), np.cumsum(points - points[0], axis=0)))
    strides = sums[2 * count :] - 2 * sums[count:-count] + sums[: -2 * count]
    return float(np.median(lengths(strides))) / count


def _stand_in(points: Floats, pause: _Pause) -> Floats:
    """Where the track goes straight on, the spot at which it rested does not matter."""
    if not pause.first or pause.end == len(points):
        return pause.centre
    before, after = points[pause.first - 1], points[pause.end]
    come, go = pause.centre - before, after - pause.centre
    is_straight = come @ go > 0.5 * lengths(come) * lengths(go)
    return (before + after) / 2 if is_straight else pause.centre
