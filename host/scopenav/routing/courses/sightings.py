"""From a track's points to *sightings*: the spots that the match has to explain, and their trust.

Nothing here uses a track's times, since planners invent them and editors drop them.
"""

import math
from dataclasses import dataclass

import numpy as np

from .cleaning import cluster, find_wild, smooth
from .heights import smooth_heights
from .parts import Routed
from .pauses import without_pauses
from .source import RoadSource
from .sphere import Floats, Integers, distances_along, project, steps_of, subdivide

SHORT_STEP_M = 60
"""Within such a step, a road has no room to go anywhere unseen."""
FAR_STEP_M = {True: 3000, False: 1000}
"""A longer step is left to the router; by whether the track shows its roads' bends."""

# How many times longer than a step the way by road may be: in a track that shows every bend, where
# a step was drawn so; in any other, where a short step may cut off a hairpin; and for a long step.
DRAWN_DETOUR = 1.5
HAIRPIN_DETOUR = 3.0
SPARSE_DETOUR = 8.0

_NOISE_SAMPLE = 300
_NOISE_RADIUS_M = 30
_NOISE_LAG_M = 150
_PLANNED_NOISE_M = 2.0
_LEAST_NOISE_M = 2.5
_CLEAN_NOISE_M = 4.5
_MOST_NOISE_M = 12
_JITTER_STEP_M, _ROUNDING_M = 8, 0.2
_LEAST_CLUSTER_M, _MOST_CLUSTER_M = 6, 20
_SPACING_M = 20
_TRACING_SHARE = 0.75
_SNAP_RADIUS_M = 500


@dataclass(frozen=True)
class Sightings:
    spots: Floats
    points: Floats
    """The track's own, and any that were added between them."""
    heights_m: Floats
    """For each of `points`. Not a number where unknown."""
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
    routes: dict[int, Routed]
    """For the steps that are left to the router."""
    wild_points: int


def sight(points: Floats, heights: Floats, source: RoadSource) -> Sightings:
    most_noise, jitters = _roughness(points)
    noise = min(_noise(source, _spread_evenly(points)), most_noise)
    is_planned = noise < _PLANNED_NOISE_M and not jitters
    radius = min(max(_LEAST_CLUSTER_M, 2.5 * noise), _MOST_CLUSTER_M)

    spots, firsts = cluster(points, radius)
    is_wild = np.repeat(find_wild(spots, is_planned, source.has_road_under), np.diff(firsts))
    points, heights, has_paused = without_pauses(
        points[~is_wild],
        heights[~is_wild],
        noise,
        lambda own: source.distances(own, _NOISE_RADIUS_M),
    )
    is_planned = is_planned and not has_paused
    points = points if is_planned else smooth(points)
    heights = smooth_heights(points, heights)
    spots, firsts = cluster(points, radius)

    steps = steps_of(spots)
    is_traced = steps <= SHORT_STEP_M
    long = np.flatnonzero(~is_traced)
    is_traced[long] = source.has_road_under(spots[long], spots[long + 1])
    is_tracing = bool(is_traced.mean() >= _TRACING_SHARE)
    usual = float(np.median(steps))
    longest_usual = max(SHORT_STEP_M, 4 * usual) if is_tracing else math.inf
    noise = max(_LEAST_NOISE_M, min(_noise(source, spots), most_noise))

    # A long step that keeps to a straight road gets points along it.
    far = FAR_STEP_M[is_tracing]
    filled = np.flatnonzero(
        is_traced & (steps > (SHORT_STEP_M if is_planned and is_tracing else far))
    )
    new, step = subdivide(spots[filled], spots[filled + 1], _SPACING_M)
    before = filled[step] + 1
    spots, points = np.insert(spots, before, new, 0), np.insert(points, firsts[before], new, 0)
    heights = np.insert(heights, firsts[before], np.nan)
    firsts = np.concatenate(([0], np.cumsum(np.insert(np.diff(firsts), before, 1))))

    steps = steps_of(spots)
    detours = np.where(steps > longest_usual, DRAWN_DETOUR, SPARSE_DETOUR)
    detours[steps <= SHORT_STEP_M] = DRAWN_DETOUR if usual <= SHORT_STEP_M else HAIRPIN_DETOUR
    radii = np.minimum(steps / 4, _SNAP_RADIUS_M)
    routes = {
        step: route
        for step in np.flatnonzero(steps > far).tolist()
        if (route := source.route(spots[step], spots[step + 1], radii[step]))
        and route.length_m <= detours[step] * steps[step]
    }
    traits = noise, is_planned, is_tracing
    return Sightings(spots, points, heights, firsts, *traits, detours, routes, int(is_wild.sum()))


def sight_places(places: Floats, source: RoadSource, snap_radius_m: float) -> Sightings:
    """Places to pass, each of which is meant, however far it lies from the others."""
    count = len(places)
    routes = {
        step: route
        for step in range(count - 1)
        if (route := source.route(places[step], places[step + 1], snap_radius_m))
    }
    unknown, detours = np.full(count, np.nan), np.full(count - 1, SPARSE_DETOUR)
    traits = _LEAST_NOISE_M, True, False
    return Sightings(places, places, unknown, np.arange(count + 1), *traits, detours, routes, 0)


def _spread_evenly(points: Floats) -> Floats:
    """Returns a few points of each stretch, so that a pause counts no more than any other."""
    _, firsts = cluster(points, _NOISE_RADIUS_M)
    shares = np.linspace(0, 1, 8, endpoint=False)
    chosen = firsts[:-1, None] + np.diff(firsts)[:, None] * shares
    return points[np.unique(chosen.astype(np.int64))]


def _roughness(points: Floats) -> tuple[float, bool]:
    """Returns the most noise that the line can have, and whether it jitters as none that is drawn.

    One that is smooth from point to point lies where it means to, on a road or not.
    """
    steps = steps_of(points)
    is_dense = (np.maximum(steps[:-1], steps[1:]) <= SHORT_STEP_M) & (steps[1:] > 0)
    if is_dense.sum() < len(points) / 4:
        return _MOST_NOISE_M, False
    aside, _ = project(points[1:-1][is_dense], points[:-2][is_dense], points[2:][is_dense])
    aside_m, step_m = float(np.median(aside)), float(np.median(steps[1:][is_dense]))
    jitters = step_m < _JITTER_STEP_M and aside_m > max(step_m / 8, _ROUNDING_M)
    return min(max(_CLEAN_NOISE_M, 8 * aside_m), _MOST_NOISE_M), jitters


def _noise(source: RoadSource, line: Floats) -> float:
    """Judges by the distances from the roads. Noise makes them vary, and a path beside one not."""
    along = distances_along(line)
    sample = np.arange(0, len(line), len(line) // _NOISE_SAMPLE + 1)
    later = np.minimum(np.searchsorted(along, along[sample] + _NOISE_LAG_M), len(line) - 1)
    both, place = np.unique(np.concatenate((sample, later)), return_inverse=True)
    away, away_later = source.distances(line[both], _NOISE_RADIUS_M)[place].reshape(2, -1)
    is_near = np.isfinite(away)
    if not is_near.any():
        return _LEAST_NOISE_M
    # Half of a normal distribution lies within 0.674 deviations.
    noise = float(np.median(away[is_near])) / 0.674
    stays_near = is_near & np.isfinite(away_later)
    # Otherwise they are only the points at which the track crosses a road, or leaves it.
    if stays_near.mean() < 0.25:
        return min(noise, _CLEAN_NOISE_M)
    change = float(np.median(abs(away[stays_near] - away_later[stays_near])))
    return min(noise, max(_CLEAN_NOISE_M, 3 * change))
