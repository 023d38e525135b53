"""Lines on the earth. A *spot* is a position in metres from its centre, which has no seam."""

from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

RADIUS_M = 6_371_008.8
METRES_PER_DEGREE = RADIUS_M * np.pi / 180

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]


def spots_of(lat: NDArray[Any], lon: NDArray[Any]) -> Floats:
    lat, lon = np.radians(lat), np.radians(lon)
    spots: Floats = RADIUS_M * np.column_stack(
        (np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat))
    )
    return spots


def degrees_of(spots: Floats) -> tuple[Floats, Floats]:
    x, y, z = spots.T
    return np.degrees(np.arctan2(z, np.hypot(x, y))), np.degrees(np.arctan2(y, x))


def lengths(vectors: Floats) -> Floats:
    return np.asarray(np.sqrt(np.einsum("...i,...i", vectors, vectors)), np.float64)


def steps_of(line: Floats) -> Floats:
    """The metres from each spot to the next, over the ground."""
    chords = np.minimum(lengths(np.diff(line, axis=0)) / (2 * RADIUS_M), 1)
    return 2 * RADIUS_M * np.arcsin(chords)


def spots_at(line: Floats, along: Floats, metres: Floats) -> Floats:
    """`along` are the distances of the line's own spots. It may have any columns."""
    return np.column_stack([np.interp(metres, along, column) for column in line.T])


def distances_along(line: Floats) -> Floats:
    return np.concatenate(([0], np.cumsum(steps_of(line))))


def project(spots: Floats, starts: Floats, ends: Floats) -> tuple[Floats, Floats]:
    """Returns how far each spot is from its piece, and at which share of it."""
    pieces, aside = ends - starts, spots - starts
    share = np.clip((aside * pieces).sum(-1) / np.maximum((pieces * pieces).sum(-1), 1e-9), 0, 1)
    return lengths(aside - share[..., None] * pieces), share


def subdivide(starts: Floats, ends: Floats, spacing_m: float) -> tuple[Floats, Integers]:
    """Returns the middles of the equal parts of each piece, and the piece that each is of."""
    counts = (lengths(ends - starts) // spacing_m).astype(np.int64) + 1
    piece = np.repeat(np.arange(len(counts)), counts)
    share = (np.arange(len(piece)) - (np.cumsum(counts) - counts)[piece] + 0.5) / counts[piece]
    spots = starts[piece] + share[:, None] * (ends - starts)[piece]
    return spots * (RADIUS_M / np.maximum(lengths(spots), 1))[:, None], piece


def turning_points(line: Floats, tolerance_m: float) -> Integers:
    """Returns the places of those that a simpler line needs, by Douglas and Peucker's method."""
    kept = np.zeros(len(line), bool)
    # Parts of a bounded size keep the worst case from being quadratic.
    cuts = [*range(0, len(line) - 1, 1000), len(line) - 1]
    kept[cuts] = True
    spans = list(pairwise(cuts))
    while spans:
        first, last = spans.pop()
        if last - first > 1:
            away, _ = project(line[first + 1 : last], line[first], line[last])
            if away.max() > tolerance_m:
                farthest = first + 1 + int(away.argmax())
                kept[farthest] = True
                spans += [(first, farthest), (farthest, last)]
    return np.flatnonzero(kept)


def bearing(start: Floats, end: Floats) -> float:
    """In degrees clockwise from north."""
    east = np.array([-start[1], start[0], 0])
    north = np.cross(start, east) / RADIUS_M
    return float(np.degrees(np.arctan2((end - start) @ east, (end - start) @ north)) % 360)
