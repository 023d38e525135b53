"""What a receiver adds to a track: noise, wild points, and stray ones at its ends."""

import math
from collections.abc import Callable
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from .sphere import Floats, Integers, lengths, steps_of

HasRoadUnder = Callable[[Floats, Floats], NDArray[np.bool_]]
"""Tells for each start and end whether all of the straight line between them is on roads."""

_STRIDE_POINTS = 10
_SMOOTHING_M = 4
_LEAST_LEAP_M = 40
_LONGEST_WILD_RUN = 5
_LONGEST_STRAY_RUN = 3
_LEAST_STRAY_M = 150
_LEAST_DRAWN_LEAP_M = 500
"""A planner may well draw a shorter straight line, as to a summit."""
_ON_THE_TRACK_M = 100


def smooth(points: Floats) -> Floats:
    """A moving mean over a few metres of travel, which leaves the ends and any gap as they are."""
    if len(points) <= _STRIDE_POINTS:
        return points
    strides = lengths(points[_STRIDE_POINTS:] - points[:-_STRIDE_POINTS])
    step_m = max(float(np.quantile(strides, 0.75)) / _STRIDE_POINTS, 0.5)
    place = np.arange(len(points))
    edges = np.concatenate(
        ([0], np.flatnonzero(steps_of(points) > _LEAST_LEAP_M) + 1, [len(points)])
    )
    run = np.searchsorted(edges, place, "right")
    room = np.minimum(place - edges[run - 1], edges[run] - 1 - place)
    reach = np.minimum(room, round(_SMOOTHING_M / step_m))
    sums = np.concatenate((np.zeros((1, 3)), np.cumsum(points - points[0], axis=0)))
    means: Floats = (sums[place + reach + 1] - sums[place - reach]) / (2 * reach + 1)[:, None]
    return points[:1] + means


def cluster(points: Floats, radius_m: float) -> tuple[Floats, Integers]:
    """Takes the mean of each run of points that stay together, which evens out noise and stops.

    The ends stay as they are.
    """
    firsts = [0]
    x = y = z = math.inf
    count = 0
    for number, (point, following) in enumerate(pairwise(points[1:].tolist()), 1):
        away = math.dist(point, (x, y, z))
        # One point just outside is only noise, unless the next is outside too.
        if away > 2 * radius_m or (away > radius_m and math.dist(following, (x, y, z)) > radius_m):
            firsts.append(number)
            (x, y, z), count = point, 0
        count += 1
        x, y, z = x + (point[0] - x) / count, y + (point[1] - y) / count, z + (point[2] - z) / count
    bounds = np.array([*firsts, len(points) - 1, len(points)])
    spots = np.add.reduceat(points, bounds[:-1]) / np.diff(bounds)[:, None]
    _sharpen_tips(spots, points, bounds, radius_m)
    return spots, bounds


def _sharpen_tips(spots: Floats, points: Floats, firsts: Integers, radius_m: float) -> None:
    """Where a track turns back, a mean falls short of the tip."""
    out, back = spots[2:-2] - spots[:-4], spots[2:-2] - spots[4:]
    is_tip = ((out * back).sum(1) > 0.5 * lengths(out) * lengths(back)) & (
        np.minimum(lengths(out), lengths(back)) > 1.5 * radius_m
    )
    for tip in np.flatnonzero(is_tip).tolist():
        own = points[firsts[tip + 2] : firsts[tip + 3]]
        spots[tip + 2] = own[np.argmax(own @ (out[tip] + back[tip]))]


def find_wild(spots: Floats, is_planned: bool, has_road_under: HasRoadUnder) -> NDArray[np.bool_]:
    """Finds the few spots in a row that a track leaps to and straight back from, or ends with."""
    steps = steps_of(spots)
    usual = float(np.quantile(steps, 0.75))
    leap = max(_LEAST_DRAWN_LEAP_M, 50 * usual) if is_planned else max(_LEAST_LEAP_M, 3 * usual)
    is_wild = np.zeros(len(spots), bool)
    leaps = np.flatnonzero(steps > leap).tolist()
    for number, out in enumerate(leaps):
        for back in leaps[number + 1 : number + 1 + _LONGEST_WILD_RUN]:
            apart = math.dist(spots[out], spots[back + 1])
            is_brief = back - out <= _LONGEST_WILD_RUN and not is_wild[out]
            if is_brief and apart < min(steps[out], steps[back], leap * (back - out + 1)):
                is_wild[out + 1 : back + 1] = True
                break
    for side in 1, -1:
        tame = np.flatnonzero(~is_wild)[::side]
        is_wild[tame[: _count_strays(spots[tame], is_planned, has_road_under)]] = True
    return is_wild


def _count_strays(spots: Floats, is_planned: bool, has_road_under: HasRoadUnder) -> int:
    """At the start. A receiver may give the place where it last was, or next is switched on."""
    steps = steps_of(spots)
    inner = steps[_LONGEST_STRAY_RUN:-_LONGEST_STRAY_RUN]
    if len(inner) < _LONGEST_STRAY_RUN:
        return 0
    usual, longest = float(np.quantile(inner, 0.75)), float(inner.max())

    def is_on_track(spot: Floats) -> bool:
        return bool(lengths(spots[_LONGEST_STRAY_RUN:] - spot).min() < _ON_THE_TRACK_M)

    for count in range(_LONGEST_STRAY_RUN, 0, -1):
        leap, (stray, first) = steps[count - 1], spots[count - 1 : count + 1]
        if leap < max(_LEAST_STRAY_M, 5 * usual):
            continue
        is_unlike_the_rest = leap > 10 * longest
        if not is_planned:
            is_stray = is_unlike_the_rest or leap > max(_LEAST_DRAWN_LEAP_M, 30 * usual)
        elif has_road_under(stray[None], first[None])[0]:
            # A planner gives a straight road only its ends, but would do so both ways.
            if is_on_track(stray):
                is_stray = leap > 2 * longest and is_on_track((stray + first) / 2)
            else:
                is_even = longest < 2 * usual
                is_stray = is_even and is_unlike_the_rest and leap > _LEAST_DRAWN_LEAP_M
        elif leap > _LEAST_DRAWN_LEAP_M:
            is_stray = is_unlike_the_rest or (leap > 2 * longest and is_on_track(stray))
        else:
            is_stray = is_unlike_the_rest and is_on_track(stray)
        if is_stray:
            return count
    return 0


def without_stray_segments(points: Floats, breaks: list[int]) -> slice:
    """Leaves out a first or last segment of one point that lies away from the rest."""
    inner = [at for at in breaks if 0 < at < len(points)]
    first, end = 0, len(points)
    if inner and len(points) > 4 * _LONGEST_STRAY_RUN:
        steps = steps_of(points)
        leap = max(_LEAST_STRAY_M, 3 * float(np.quantile(steps, 0.75)))
        if inner[0] == 1 and steps[0] > leap:
            first = 1
        if inner[-1] == end - 1 and steps[-1] > leap:
            end -= 1
    return slice(first, end)
