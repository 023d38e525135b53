"""The roads near a track, as a graph to match it to. The rest of the map is never decoded.

Roads that lie on each other are one road here, and vertices on one spot one node. That undoes the
copies that turn restrictions make, so a track may turn as it likes. An *arc* is twice a road's
number, plus 1 if it runs from the road's end to its start.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from ..._core import ffi, lib
from ...image.contents import listed
from ...image.opened import OpenedImage
from ...network import MICRODEGREES, RoadFlag
from .sphere import (
    METRES_PER_DEGREE,
    Floats,
    Integers,
    degrees_of,
    distances_along,
    project,
    spots_of,
    subdivide,
)

_INDEX_SPACING_M = 24
_SPOTS_PER_QUERY = 1000
_MOST_NEAR_ROADS = 12


class Hop(NamedTuple):
    """An edge of the image that an arc stands for, with the fields of desktop_hop first."""

    tail: int
    record: int
    is_reversed: bool
    start: int
    end: int
    is_open: bool
    weight: int


class Near(NamedTuple):
    """The place on a road that is nearest to a spot."""

    away_m: float
    road: int
    along_m: float


def pages_near(image: OpenedImage, source: str, spots: Floats, margins_m: Floats) -> Integers:
    """Returns the graph's pages that have a road within the margin of any spot."""
    lat, lon = degrees_of(spots)
    north = margins_m / METRES_PER_DEGREE
    east = np.minimum(north / np.maximum(np.cos(np.radians(lat)), 1e-6), 90)
    sides = (
        np.maximum(lat - north, -90),
        (lon - east + 180) % 360 - 180,
        np.minimum(lat + north, 90),
        (lon + east + 180) % 360 - 180,
    )
    boxes = np.rint(np.column_stack(sides) * MICRODEGREES).astype(np.int32)
    arguments = image.core, ffi.from_buffer("snav_box[]", boxes), len(boxes)
    rows = listed(source, "desktop_page_number", lib.desktop_list_pages_in, *arguments)
    return np.unique(rows["number"]).astype(np.int64)


class Roads:
    def __init__(self, image: OpenedImage, source: str, pages: Integers) -> None:
        arguments = image.core, ffi.from_buffer("uint32_t[]", pages.astype(np.uint32)), len(pages)
        points = listed(source, "desktop_road_point", lib.desktop_list_page_roads, *arguments, 0)
        spots = spots_of(points["lat"] / MICRODEGREES, points["lon"] / MICRODEGREES)
        along = distances_along(spots)
        firsts = np.flatnonzero(points["is_first"])
        lasts = np.append(firsts, len(points))[1:] - 1
        places = (points["lat"].astype(np.int64) << 32 | points["lon"].view(np.uint32)).tolist()

        self.length_m: list[float] = []
        """By road, like the next two."""
        self.name: list[int] = []
        self.is_hidden: list[bool] = []
        """Whether a track may well show nothing of its bends."""
        self.hops: list[list[Hop]] = []
        """By arc, like the next two."""
        self.end: list[list[float]] = []
        self.onward: list[list[int]] = []
        known: dict[tuple[int, ...], int] = {}
        leaving: dict[int, list[int]] = {}
        is_piece = np.zeros(len(points), bool)
        road_of = np.zeros(len(points), np.int64)
        columns = ["tail", "head", "record", "ways", "weight", "name", "flags"]
        for first, last, row in zip(
            firsts.tolist(), lasts.tolist(), points[firsts][columns].tolist(), strict=True
        ):
            tail, head, record, ways, weight, name, flags = row
            shape = tuple(places[first : last + 1])
            if along[last] == along[first]:
                continue
            if shape not in known:
                arc = len(self.hops)
                known[shape[::-1]], known[shape] = arc + 1, arc
                is_piece[first:last], road_of[first:last] = True, arc >> 1
                self.length_m.append(float(along[last] - along[first]))
                self.name.append(name)
                self.is_hidden.append(bool(flags & (RoadFlag.TUNNEL | RoadFlag.FERRY)))
                self.hops += [], []
                self.end += spots[last].tolist(), spots[first].tolist()
                self.onward += leaving.setdefault(shape[-1], []), leaving.setdefault(shape[0], [])
                leaving[shape[0]].append(arc)
                leaving[shape[-1]].append(arc + 1)
            arc = known[shape]
            self.hops[arc].append(Hop(tail, record, False, tail, head, bool(ways & 1), weight))
            self.hops[arc ^ 1].append(Hop(tail, record, True, head, tail, bool(ways & 2), weight))
        self.is_open = [any(hop.is_open for hop in hops) for hops in self.hops]

        pieces = np.flatnonzero(is_piece)
        self._starts, self._ends, self._road = spots[pieces], spots[pieces + 1], road_of[pieces]
        self._before = along[pieces] - along[firsts[np.searchsorted(firsts, pieces, "right") - 1]]
        self._length = along[pieces + 1] - along[pieces]
        marks, self._piece_of_mark = subdivide(self._starts, self._ends, _INDEX_SPACING_M)
        self._index = KDTree(marks)

    def _pairs(self, spots: Floats, radii_m: Floats) -> tuple[Integers, Integers, Floats, Floats]:
        """Returns each spot and piece that are near each other, how near, and where."""
        found = self._index.query_ball_point(spots, radii_m + _INDEX_SPACING_M / 2)
        marks = np.array([mark for marks in found for mark in marks], np.int64)
        spot = np.repeat(np.arange(len(spots)), [len(marks) for marks in found])
        spot, piece = np.divmod(np.unique(spot << 32 | self._piece_of_mark[marks]), 1 << 32)
        away, share = project(spots[spot], self._starts[piece], self._ends[piece])
        near = away <= radii_m[spot]
        return spot[near], piece[near], away[near], share[near]

    def least_distances(self, spots: Floats, radius_m: float) -> Floats:
        """Infinite for a spot that has no road within the radius."""
        least = np.full(len(spots), np.inf)
        for first in range(0, len(spots), _SPOTS_PER_QUERY):
            part = spots[first : first + _SPOTS_PER_QUERY]
            spot, _, away, _ = self._pairs(part, np.full(len(part), radius_m))
            np.minimum.at(least, first + spot, away)
        return least

    def near(self, spots: Floats, radii_m: Floats) -> Iterator[list[Near]]:
        """Yields the places near each spot, nearest first. A winding road may have several."""
        for first in range(0, len(spots), _SPOTS_PER_QUERY):
            part = slice(first, first + _SPOTS_PER_QUERY)
            spot, piece, away, share = self._pairs(spots[part], radii_m[part])
            along = self._before[piece] + share * self._length[piece]
            order = np.lexsort((away, spot))
            columns = (column[order].tolist() for column in (spot, away, self._road[piece], along))
            lists: list[list[Near]] = [[] for _ in spots[part]]
            for number, away_m, road, along_m in zip(*columns, strict=True):
                places = lists[number]
                if len(places) < _MOST_NEAR_ROADS and not any(
                    other.road == road and abs(other.along_m - along_m) <= away_m + other.away_m
                    for other in places
                ):
                    places.append(Near(away_m, road, along_m))
            yield from lists

    def hops_along(self, arcs: list[int]) -> list[Hop]:
        """Where the image allows the way, these are the edges that a route would take."""
        hops: list[Hop] = []
        for arc in arcs:
            vertex = hops[-1].end if hops else None
            hops.append(max(self.hops[arc], key=lambda hop: (hop.is_open, hop.start == vertex)))
        return hops
