"""Tells which side traffic keeps to. An extract seldom has the boundary whose tag would say."""

import numpy as np
from numpy.typing import NDArray

from ...base.arrays import Integers, Mask, ranges
from ...network import RoadFlag
from ..geometry import EARTH_RADIUS_M
from .lines import Lines

_NO_CARRIAGEWAY = RoadFlag.RAMP | RoadFlag.ROUNDABOUT | RoadFlag.MINOR | RoadFlag.FERRY
_MEDIAN_M = 3, 40
_SPACING_M = 20
_MOST_SAMPLES_A_STEP = 25
_MOST_STEPS = 20_000
_ANTIPARALLEL = -0.95  # a cosine

_Points = NDArray[np.complex128]
"""Metres to the east, and to the north."""


def keeps_left(lines: Lines) -> bool:
    """Each roundabout and each divided road has a vote. Without any, traffic keeps right."""
    minis = int(lines.signs.mini_sense.sum(dtype=np.int64))
    return _votes_of_roundabouts(lines) + _votes_of_divided_roads(lines) + minis > 0


def _steps(lines: Lines, is_wanted: Mask) -> tuple[Integers, _Points, _Points]:
    """Returns the line, the start and the extent of each step of the lines with these styles."""
    chosen = np.flatnonzero(is_wanted[lines.style])
    counts = np.maximum(np.diff(lines.first_point)[chosen] - 1, 0)
    point = ranges(lines.first_point[chosen], counts)
    (lat, next_lat), (lon, next_lon) = (
        np.radians(axis[lines.node[np.stack((point, point + 1))]]) * EARTH_RADIUS_M
        for axis in (lines.lat, lines.lon)
    )
    squeeze = np.cos(lat / EARTH_RADIUS_M)
    extent = (next_lon - lon) * squeeze + 1j * (next_lat - lat)
    is_known = np.abs(extent) > 0
    # One cosine for each degree of latitude, or the plane would be sheared far from Greenwich.
    start = lon * np.cos(np.radians(np.round(np.degrees(lat / EARTH_RADIUS_M)))) + 1j * lat
    return chosen.repeat(counts)[is_known], start[is_known], extent[is_known]


def _tally(voter: Integers, lean: NDArray[np.float64]) -> int:
    return int(np.sign(np.bincount(voter, np.sign(lean))).sum())


def _votes_of_roundabouts(lines: Lines) -> int:
    """Traffic that keeps left circles clockwise."""
    is_ring = [bool(s.flags & RoadFlag.ROUNDABOUT and s.forward) for s in lines.styles]
    line, _, extent = _steps(lines, np.array(is_ring, np.bool_))
    bends = line[1:] == line[:-1]
    return _tally(line[1:][bends], (extent[:-1] * extent[1:].conj()).imag[bends])


def _votes_of_divided_roads(lines: Lines) -> int:
    """Traffic that keeps left has the other carriageway on its right."""
    is_one_way = [
        bool(s.forward and s.forward != s.backward and not s.flags & _NO_CARRIAGEWAY)
        for s in lines.styles
    ]
    line, start, extent = _steps(lines, np.array(is_one_way, np.bool_))
    name = lines.name[line]
    chosen = np.argsort(name, kind="stable")[-_MOST_STEPS:]
    counts = np.clip(np.abs(extent[chosen]) // _SPACING_M, 1, _MOST_SAMPLES_A_STEP).astype(np.int64)
    step = chosen.repeat(counts)
    share = (ranges(np.zeros_like(counts), counts) + 0.5) / counts.repeat(counts)
    place, ahead = start[step] + share * extent[step], extent[step] / np.abs(extent[step])
    name = name[step]
    one, other = _oncoming(name, place, ahead)
    to_the_right = -((place[other] - place[one]) * ahead[one].conj()).imag
    is_pair = (np.abs(to_the_right) >= _MEDIAN_M[0]) & (np.abs(to_the_right) <= _MEDIAN_M[1])
    is_pair &= (ahead[one] * ahead[other].conj()).real < _ANTIPARALLEL
    return _tally(name[one][is_pair], to_the_right[is_pair])


def _oncoming(name: Integers, place: _Points, ahead: _Points) -> tuple[Integers, Integers]:
    """Pairs points with one nearby, on a road of the same name, that heads about the other way.

    Two points that a median parts share a square in at least one of four staggered grids.
    """
    # The quarters are skewed, so that no road along an axis lies on the line between two.
    quarter = np.floor(np.angle(ahead) / (np.pi / 2) + 0.3).astype(np.int64) % 4
    ones, others = [], []
    for stagger in 0, 0.5, 0.5j, 0.5 + 0.5j:
        square = place / (2 * _MEDIAN_M[1]) + stagger
        east, north = (
            np.floor(axis).astype(np.int64) % 2**16 for axis in (square.real, square.imag)
        )
        key = (name.astype(np.int64) << 32 | east << 16 | north) << 2 | quarter
        order = np.argsort(key, kind="stable")
        other = order[key[order].searchsorted(key ^ 2).clip(max=len(key) - 1)]
        ones.append(np.flatnonzero(key[other] == key ^ 2))
        others.append(other[ones[-1]])
    return np.concatenate(ones), np.concatenate(others)
