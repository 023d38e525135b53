"""Pauses in a recording, during which the fixes wander about one spot.

A pause is a place that holds far more of the track than it needs to come there and to leave. That
asks for no times, and a slow climb is none, since the track is as slow before it and after.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .cleaning import cluster
from .sphere import Floats, Integers, distances_along, lengths, spots_at, steps_of

_RADII_M = 30, 15
"""The smaller finds the short pauses of one who is slow."""
_LEAST_POINTS = 6
_CROWDING, _SURE_CROWDING = 2, 10
"""How many times the points that it takes to cross the circle."""
_TANGLE, _LEAST_TANGLED = 1.6, 24
_FEW_REVERSALS, _MANY_REVERSALS = 0.03, 0.3
_MOST_SPREAD_M = 70
_LONGEST_WAIT, _USUAL_SPREAD = 80, 2
_DRAWN_ON_ROAD_M = 0.5
_SPACING_M = 2
_TRAVEL_M = 40
_LEAST_SPUR_M, _SPUR_SAMPLES = 45, 12


class _Pause(NamedTuple):
    first: int
    end: int
    centre: Floats


class _Passage(NamedTuple):
    """What it takes the track to cross a circle, on its way to a place and from it."""

    steps: float
    length_m: float
    reversals: float


def without_pauses(
    points: Floats, heights: Floats, noise_m: float, distances: Callable[[Floats], Floats]
) -> tuple[Floats, Floats, bool]:
    """Puts the way to its centre and on in the place of each, and tells whether there was any.

    `distances` are those from the nearest road.
    """
    is_made = np.zeros(len(points), bool)
    for radius_m in _RADII_M:
        pauses = _find(points, radius_m, noise_m)
        points, heights, is_kept = points.copy(), heights.copy(), np.ones(len(points), bool)
        for pause in pauses:
            first, end, _ = pause
            if is_made[first:end].mean() > 0.5 or _is_planned(points[first:end], distances):
                continue
            line = _stand_in(points, pause)
            points[first : first + len(line)], is_made[first:end] = line, True
            is_kept[first + len(line) : end], heights[first + 1 : end] = False, np.nan
        points, heights, is_made = points[is_kept], heights[is_kept], is_made[is_kept]
    return points, heights, bool(is_made.any())


def _is_planned(points: Floats, distances: Callable[[Floats], Floats]) -> bool:
    """A planner crowds its points at a roundabout, but they lie on the road, and in order."""
    if _reversals(points) > _MANY_REVERSALS:
        return False
    return bool(np.median(distances(points[:: len(points) // 20 + 1])) <= _DRAWN_ON_ROAD_M)


def _reversals(points: Floats, stride: int = 1) -> float:
    """The share of the steps, each over `stride` points, that go back on the one before."""
    steps = points[stride:] - points[:-stride]
    goes_back = (steps[stride:] * steps[:-stride]).sum(1) < 0
    return float(goes_back.sum() / max(len(goes_back), 1))


def _jitters_more(points: Floats, passage: _Passage) -> bool:
    # Noise can make a moving track zigzag, but seldom so that two steps together go back.
    reversals = min(_reversals(points), _reversals(points, 2))
    if passage.reversals < _FEW_REVERSALS:
        return reversals > _MANY_REVERSALS
    is_wilder = steps_of(points).sum() / len(points) > 2 * passage.length_m / passage.steps
    return reversals > _MANY_REVERSALS and bool(is_wilder)


def _find(points: Floats, radius_m: float, noise_m: float) -> list[_Pause]:
    if len(points) < 2 * _LEAST_POINTS:
        return []
    _, firsts = cluster(points, radius_m)
    counts = np.diff(firsts)
    beside = np.pad(counts, 2)
    is_crowded = (counts >= _LEAST_POINTS) & (counts > 1.3 * np.minimum(beside[:-4], beside[4:]))
    is_taken, pauses = np.zeros(len(points), bool), []
    for run in sorted(np.flatnonzero(is_crowded).tolist(), key=lambda run: -counts[run]):
        first, end = firsts[run : run + 2].tolist()
        pause = (
            None
            if is_taken[first:end].mean() > 0.5
            else _try(points, first, end, radius_m, noise_m)
        )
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


def _inside(points: Floats, run: tuple[int, int], centre: Floats, radius_m: float) -> range:
    """From the run's first point within the radius to its last."""
    near = run[0] + np.flatnonzero(lengths(points[slice(*run)] - centre) <= radius_m)
    return range(near[0], near[-1] + 1) if len(near) else range(0)


def _try(points: Floats, first: int, end: int, radius_m: float, noise_m: float) -> _Pause | None:
    centre = np.median(points[first:end], axis=0)
    at = first + int(lengths(points[first:end] - centre).argmin())
    # Coming in from three radii to one is as far as crossing the circle.
    first, end = _stay(points, at, centre, 3 * radius_m)
    inside = _inside(points, (first, end), centre, radius_m)
    sides = [points[first - 1 : inside.start]] * (first > 0)
    sides += [points[inside.stop : end + 1]] * (end < len(points))
    if len(inside) < _LEAST_POINTS or not sides:
        return None
    traits = [(len(side) - 1, steps_of(side).sum(), _reversals(side)) for side in sides]
    passage = _Passage(*np.mean(traits, axis=0).tolist())
    own = points[inside.start : inside.stop]
    resting = _resting(own, passage, radius_m)
    away = lengths(resting - centre)
    # Otherwise the track has only passed here, on its way to another pause and back.
    if (away < radius_m).sum() < max(len(resting) / 2, _LEAST_POINTS):
        return None
    resting = resting[away < 1.5 * radius_m]
    centre = np.median(resting, axis=0)
    median_m = float(np.median(lengths(resting - centre)))
    # A wait at the lights, with the track's usual noise, is evened out like the rest of it.
    is_short = len(own) - passage.steps < min(_LONGEST_WAIT, _SURE_CROWDING * passage.steps)
    if is_short and median_m < _USUAL_SPREAD * noise_m:
        return None
    # Twice the median holds all but a few of a round normal distribution.
    spread_m = min(2 * median_m + 5, _MOST_SPREAD_M)
    at = inside.start + int(lengths(own - centre).argmin())
    narrow, wide = (
        _inside(points, _stay(points, at, centre, times * spread_m + 5), centre, spread_m)
        for times in (1.5, 3)
    )
    if len(narrow) < _LEAST_POINTS:
        return None

    def wanders(first: int, end: int) -> bool:
        """Whether an excursion is more of the pause, and no real way there and back."""
        out = points[first:end]
        if len(out) and _is_spur(out, centre):
            return False
        if not len(out) or _jitters_more(out, passage):
            return True
        crossings = lengths(out - centre).max() / radius_m
        is_tangled = steps_of(out).sum() > _TANGLE * crossings * passage.length_m
        return bool(is_tangled or len(out) > _CROWDING * crossings * passage.steps)

    first = wide.start if wanders(wide.start, narrow.start) else narrow.start
    end = wide.stop if wanders(narrow.stop, wide.stop) else narrow.stop
    own = points[first:end]
    travels = first + _travelling(own, passage, radius_m, lengths(own - centre) > spread_m)
    run = max([first, *travels[travels < at]]), min([end, *travels[travels > at]])
    inside = _inside(points, run, centre, spread_m)
    own = points[inside.start : inside.stop]
    if not inside or steps_of(own).sum() <= 3 * spread_m:
        return None
    if _is_spur(own, (own[0] + own[-1]) / 2 if is_short else centre):
        return None
    return _Pause(inside.start, inside.stop, centre)


def _is_spur(points: Floats, foot: Floats) -> bool:
    """Whether they lead far out and straight back, however slowly, as on foot to a viewpoint."""
    away = lengths(points - foot)
    sample = points[:: len(points) // _SPUR_SAMPLES + 1]
    is_far = np.quantile(away, 0.85) > _LEAST_SPUR_M
    return bool(is_far and steps_of(sample).sum() < _TANGLE * 2 * np.ptp(away))


def _travelling(
    points: Floats, passage: _Passage, radius_m: float, is_outside: NDArray[np.bool_]
) -> Integers:
    """Returns the middles of the stretches outside that go as straight and fast as the track."""
    share = _TRAVEL_M / (2 * radius_m)
    count = round(passage.steps * share)
    if not 3 <= count < len(points):
        return np.zeros(0, np.int64)
    along = distances_along(points)
    strides = lengths(points[count:] - points[:-count])
    # A long pause drifts that far by chance, unless its usual stride is much shorter.
    is_far = strides > max(0.85 * _TRAVEL_M, 4 * float(np.median(strides)))
    is_direct = along[count:] - along[:-count] < 1.25 * share * passage.length_m
    middles = np.flatnonzero(is_far & is_direct) + count // 2
    return middles[is_outside[middles]]


def _resting(points: Floats, passage: _Passage, radius_m: float) -> Floats:
    """Returns those at which the track is at rest, or none if they make no pause.

    A spur, or a junction that is passed again and again, is crowded too, but never slows down.
    """
    is_long = steps_of(points).sum() > _TANGLE * max(passage.length_m, 2 * radius_m)
    is_tangled = is_long and len(points) >= _LEAST_TANGLED and _jitters_more(points, passage)
    count = max(1, round(passage.steps / 4))
    if len(points) < (2 * count + 1 if is_tangled else _CROWDING * passage.steps + _LEAST_POINTS):
        return points[:0]
    # From the mean of so many points to that of the next, a moving track goes half the radius.
    sums = np.concatenate((np.zeros((1, 3)), np.cumsum(points - points[0], axis=0)))
    strides = lengths(sums[2 * count :] - 2 * sums[count:-count] + sums[: -2 * count]) / count
    still = points[count : len(points) - count + 1][strides[: len(points) - count] < radius_m / 4]
    if len(still) >= max(passage.steps, _LEAST_POINTS):
        return still
    is_sure = len(points) > _SURE_CROWDING * max(passage.steps, 2)
    return points if is_sure or is_tangled else points[:0]


def _stand_in(points: Floats, pause: _Pause) -> Floats:
    """Its points are dense, or smoothing would round off a turning point."""
    before, after = points[: pause.first][-1:], points[pause.end :][:1]
    line = np.vstack((before, pause.centre, after))
    if len(line) == 3:
        come, go = np.diff(line, axis=0)
        # Where the track goes straight on, the spot at which it rested does not matter.
        if come @ go > 0.5 * lengths(come) * lengths(go):
            line = line[::2]
    along = distances_along(line)
    count = min(pause.end - pause.first, round(along[-1] / _SPACING_M) + 2)
    return spots_at(line, along, np.linspace(0, along[-1], count))
