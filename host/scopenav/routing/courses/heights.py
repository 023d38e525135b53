"""A track's own heights, which stand in where the map has none."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from .sphere import Floats, distances_along, steps_of, turning_points

_SMOOTHING_M = 40
_SPIKE_M = 20
_TOLERANCE_M = 3
"""Smaller ups and downs are a receiver's noise, which would add up to a climb."""
_WELL_ABOVE_THE_SEA_M = 50


def smooth_heights(points: Floats, heights_m: Floats) -> Floats:
    """What is unknown stays so. Apps write 0, or one height for all, when they have none."""
    heights_m = heights_m.copy()
    if (heights_m > _WELL_ABOVE_THE_SEA_M).any():
        known = np.flatnonzero(~np.isnan(heights_m) & (heights_m != 0))
        is_high = np.interp(np.arange(len(points)), known, heights_m[known]) > _WELL_ABOVE_THE_SEA_M
        is_dense = np.append(steps_of(points), 0) < 2 * _WELL_ABOVE_THE_SEA_M
        heights_m[(heights_m == 0) & is_high & is_dense] = np.nan
    known = np.flatnonzero(~np.isnan(heights_m))
    if not len(known) or not np.ptp(heights_m[known]):
        return np.full(len(points), np.nan)
    along, own = distances_along(points)[known], heights_m[known]
    usual = np.median(sliding_window_view(np.pad(own, 2, "reflect"), 5), axis=1)
    own = np.where(abs(own - usual) > _SPIKE_M + 2 * np.gradient(along), usual, own)
    # As far to each side, so that a slope keeps its height at the track's ends.
    reach = np.minimum(np.minimum(along - along[0], along[-1] - along), _SMOOTHING_M)
    first, end = (
        np.searchsorted(along, along - reach),
        np.searchsorted(along, along + reach, "right"),
    )

    def mean(values: Floats) -> Floats:
        sums = np.concatenate(([0], np.cumsum(values)))
        means: Floats = (sums[end] - sums[first]) / (end - first)
        return means

    # The second term gives back most of what the first takes from a summit.
    heights_m[known] = mean(own) + mean(own - mean(own))
    return heights_m


def simplify_profile(profile: Floats) -> Floats:
    """Takes and returns rows of a distance and a height, in metres."""
    profile = profile[~np.isnan(profile[:, 1])]
    profile = profile[np.diff(np.maximum.accumulate(profile[:, 0]), prepend=-np.inf) > 0]
    return profile[turning_points(profile, _TOLERANCE_M)] if len(profile) else profile
