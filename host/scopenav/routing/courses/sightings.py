"""From a track's points to *sightings*: the spots that the match has to explain, and their trust.

Nothing here uses a track's times, since planners invent them and editors drop them.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from .roads import Roads
from .sphere import Floats, Integers, distances_along, lengths, steps_of, subdivide

LoadRoads = Callable[[Floats, Floats], Roads]
"""Takes spots, and the metres round each that are wanted."""
FindWay = Callable[[Floats, Floats], Floats | None]
"""Gives the line of the map's route between two spots."""

SHORT_STEP_M = 60
"""Within such a step, a road has no room to go anywhere unseen."""
FAR_STEP_M = 3000
"""A longer step is left to the router."""
LONGEST_ROAD_UNDER_M = 50_000

# How many times longer than a step the way by road may be: in a track that shows every bend, where
# a step was drawn so; in any other, where a short step may cut off a hairpin; and for a long step.
DRAWN_DETOUR = 1.5
HAIRPIN_DETOUR = 3.0
SPARSE_DETOUR = 8.0

_NOISE_SAMPLE = 300
_NOISE_RADIUS_M = 30
_PLANNED_NOISE_M = 2.0
_LEAST_NOISE_M = 2.5
_LEAST_CLUSTER_M = 6
_STRIDE_POINTS = 10
_SMOOTHING_M = 4
_LEAST_LEAP_M = 40
_LONGEST_WILD_RUN = 5
_SPACING_M = 20
_ROAD_UNDER_M = 10
_TRACING_SHARE = 0.75
_LEAST_MARGIN_M = 120


@dataclass(frozen=True)
class Sightings:
    spots: Floats
    points: Floats
    """The track's own, and any that were added between them."""
    first_point: Integers
    """For each sighting, the first of `points` that it stands for, and at the end their count."""
    noise_m: float
    """The standard deviation of a sighting across its road."""
    is_planned: bool
    """Whether it lies on the roads as no receiver's track does."""
    is_tracing: bool
    """Whether it shows its roads' bends, and not only places to pass."""
    detours: Floats
    """For each step, the most that the way by road may be longer."""
    wild_points: int
    roads: Roads


def sight(points: Floats, load_roads: LoadRoads, find_way: FindWay) -> Sightings:
    sample = points[:: len(points) // _NOISE_SAMPLE + 1]
    noise = _noise(load_roads(sample, np.full(len(sample), _NOISE_RADIUS_M)), sample)
    is_planned = noise < _PLANNED_NOISE_M
    radius = max(_LEAST_CLUSTER_M, 2.5 * noise)

    spots, firsts = _cluster(points, radius)
    is_wild = np.repeat(_find_wild(spots, is_planned), np.diff(firsts))
    points = points[~is_wild] if is_planned else _smooth(points[~is_wild])
    spots, firsts = _cluster(points, radius)

    roads = load_roads(*_corridor(spots))
    steps = steps_of(spots)
    is_traced = (steps <= SHORT_STEP_M) | _has_road_under(spots, roads)
    is_tracing = bool(is_traced.mean() >= _TRACING_SHARE)
    usual = float(np.median(steps))
    longest_usual = max(SHORT_STEP_M, 4 * usual) if is_tracing else math.inf
    noise = max(_LEAST_NOISE_M, _noise(roads, spots[:: len(spots) // _NOISE_SAMPLE + 1]))

    # What lies within a long step is added to the track, where it is known.
    added: dict[int, Floats] = {}
    for step in np.flatnonzero(steps > (SHORT_STEP_M if is_planned else FAR_STEP_M)).tolist():
        start, end = spots[step : step + 2]
        if is_traced[step] and (is_tracing or steps[step] > FAR_STEP_M):
            added[step] = subdivide(start[None], end[None], _SPACING_M)[0]
        elif steps[step] > FAR_STEP_M and (way := find_way(start, end)) is not None:
            detour = DRAWN_DETOUR if steps[step] > longest_usual else SPARSE_DETOUR
            if len(way) > 1 and distances_along(way)[-1] <= detour * steps[step]:
                added[step] = subdivide(way[:-1], way[1:], 2 * _SPACING_M)[0]
    if added:
        before = np.repeat([step + 1 for step in added], [len(line) for line in added.values()])
        new = np.concatenate(list(added.values()))
        spots, points = np.insert(spots, before, new, 0), np.insert(points, firsts[before], new, 0)
        firsts = np.concatenate(([0], np.cumsum(np.insert(np.diff(firsts), before, 1))))
        if steps.max() > FAR_STEP_M:
            roads = load_roads(*_corridor(spots))
    steps = steps_of(spots)
    detours = np.where(steps > longest_usual, DRAWN_DETOUR, SPARSE_DETOUR)
    detours[steps <= SHORT_STEP_M] = DRAWN_DETOUR if usual <= SHORT_STEP_M else HAIRPIN_DETOUR
    wild = int(is_wild.sum())
    return Sightings(spots, points, firsts, noise, is_planned, is_tracing, detours, wild, roads)


def _noise(roads: Roads, spots: Floats) -> float:
    away = roads.least_distances(spots, _NOISE_RADIUS_M)
    away = away[np.isfinite(away)]
    # Half of a normal distribution lies within 0.674 deviations.
    return min(float(np.median(away)) / 0.674, 12) if len(away) else _LEAST_NOISE_M


def _smooth(points: Floats) -> Floats:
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


def _cluster(points: Floats, radius_m: float) -> tuple[Floats, Integers]:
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


def _find_wild(spots: Floats, is_planned: bool) -> NDArray[np.bool_]:
    """Finds the few sightings in a row that a track leaps to and straight back from."""
    steps = steps_of(spots)
    usual = float(np.quantile(steps, 0.75))
    # A planner may well draw a straight line to a summit and back.
    leap = max(500, 50 * usual) if is_planned else max(_LEAST_LEAP_M, 3 * usual)
    is_wild = np.zeros(len(spots), bool)
    leaps = np.flatnonzero(steps > leap).tolist()
    for number, out in enumerate(leaps):
        for back in leaps[number + 1 : number + 1 + _LONGEST_WILD_RUN]:
            apart = math.dist(spots[out], spots[back + 1])
            is_brief = back - out <= _LONGEST_WILD_RUN and not is_wild[out]
            if is_brief and apart < min(steps[out], steps[back], leap * (back - out + 1)):
                is_wild[out + 1 : back + 1] = True
                break
    # A receiver that has just been switched on may give the place where it last was.
    for first in leaps[:2]:
        if not is_planned and first < 2 < len(spots) - 2 and steps[first] > max(500, 10 * leap):
            is_wild[: first + 1] = True
    return is_wild


def _corridor(spots: Floats) -> tuple[Floats, Floats]:
    """Returns circles that hold any road that the match may take."""
    steps = steps_of(spots)
    is_long = (steps > SHORT_STEP_M) & (steps <= FAR_STEP_M)
    is_far = (steps > FAR_STEP_M) & (steps <= LONGEST_ROAD_UNDER_M)
    _, spaced = np.unique(distances_along(spots) // SHORT_STEP_M, return_index=True)
    along_far = subdivide(spots[:-1][is_far], spots[1:][is_far], _LEAST_MARGIN_M)[0]
    centres = np.concatenate((spots[spaced], along_far, (spots[:-1] + spots[1:])[is_long] / 2))
    margins = np.concatenate((np.zeros(len(spaced) + len(along_far)), 1.5 * steps[is_long]))
    return centres, margins + SHORT_STEP_M + _LEAST_MARGIN_M


def _has_road_under(spots: Floats, roads: Roads) -> NDArray[np.bool_]:
    """For each step that is not short, whether all of its straight line is on roads."""
    steps = steps_of(spots)
    has_road = steps <= LONGEST_ROAD_UNDER_M
    tried = np.flatnonzero(has_road & (steps > SHORT_STEP_M))
    marks, step = subdivide(spots[tried], spots[tried + 1], _SPACING_M)
    has_road[tried[step[np.isinf(roads.least_distances(marks, _ROAD_UNDER_M))]]] = False
    return has_road
