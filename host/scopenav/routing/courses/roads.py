"""The roads near a track, as a graph to match it to. The rest of the map is never decoded.

Roads that lie on each other are one road here, and vertices on one spot one node. That undoes the
copies that turn restrictions and turn costs make, so a track may turn as it likes. An *arc* is
twice a road's number, plus 1 if it runs from the road's end to its start.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from ..._core import ffi, lib
from ...image.contents import Table, listed
from ...image.opened import OpenedImage
from ...network import MICRODEGREES, RoadFlag
from .sphere import (
    METRES_PER_DEGREE,
    Floats,
    Integers,
    degrees_of,
    distances_along,
    lengths,
    project,
    spots_of,
    subdivide,
)

_INDEX_SPACING_M = 24
_SPOTS_PER_QUERY = 1000
_MOST_NEAR_ROADS = 12
_HOP_COLUMNS = "tail", "head", "record", "ways"


class Hop(NamedTuple):
    """An edge of the image that an arc stands for, with the fields of desktop_hop first."""

    tail: int
    record: int
    is_reversed: bool
    start: int
    end: int
    is_open: bool


class Arc(NamedTuple):
    """An arc with all that a course needs of it, so that it outlasts its `Roads`."""

    shape: tuple[int, ...]
    """Each point's latitude and longitude in one number."""
    length_m: float
    name: int
    flags: int
    hops: list[Hop]
    hops_back: list[Hop]
    joins_before: Sequence[Hop]
    """The edges of no length between the vertices of the node at its start."""
    joins_after: Sequence[Hop]

    @property
    def is_open(self) -> bool:
        return any(hop.is_open for hop in self.hops)

    def opposite(self) -> "Arc":
        same = self.length_m, self.name, self.flags
        return Arc(
            self.shape[::-1], *same, self.hops_back, self.hops, self.joins_after, self.joins_before
        )

    def spots(self) -> Floats:
        places = np.array(self.shape, np.int64)
        return spots_of((places >> 32) / MICRODEGREES, places.astype(np.int32) / MICRODEGREES)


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


def list_roads(image: OpenedImage, source: str, pages: Integers) -> Table:
    arguments = image.core, ffi.from_buffer("uint32_t[]", pages.astype(np.uint32)), len(pages)
    return listed(source, "desktop_road_point", lib.desktop_list_page_roads, *arguments, 0)


class Pieces:
    """The straight pieces of roads, found by position."""

    def __init__(self, starts: Floats, ends: Floats) -> None:
        self._starts, self._ends = starts, ends
        marks, self._piece_of_mark = subdivide(starts, ends, _INDEX_SPACING_M)
        self._index = KDTree(marks, balanced_tree=False, compact_nodes=False)

    @classmethod
    def near(cls, points: Table, wanted: Floats, radius_m: float) -> "Pieces":
        """Takes those of the roads that may come within the radius of a wanted spot."""
        spots = spots_of(points["lat"] / MICRODEGREES, points["lon"] / MICRODEGREES)
        ends = np.flatnonzero(points["is_first"] == 0)
        away, _ = KDTree(wanted).query(spots[ends])
        ends = ends[away <= radius_m + lengths(spots[ends] - spots[ends - 1])]
        return cls(spots[ends - 1], spots[ends])

    def pairs(self, spots: Floats, radii_m: Floats) -> tuple[Integers, Integers, Floats, Floats]:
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
            spot, _, away, _ = self.pairs(part, np.full(len(part), radius_m))
            np.minimum.at(least, first + spot, away)
        return least


class Roads:
    def __init__(self, points: Table) -> None:
        spots = spots_of(points["lat"] / MICRODEGREES, points["lon"] / MICRODEGREES)
        along = distances_along(spots)
        firsts = np.flatnonzero(points["is_first"])
        lasts = np.append(firsts, len(points))[1:] - 1
        places = (points["lat"].astype(np.int64) << 32 | points["lon"].view(np.uint32)).tolist()
        self._rows = rows = points[firsts]

        self._shapes: list[tuple[int, ...]] = []
        """By road."""
        self.onward: list[list[int]] = []
        """By arc."""
        self._arc_of: dict[tuple[int, ...], int] = {}
        self._joins: dict[int, list[Hop]] = {}
        leaving: dict[int, list[int]] = {}
        arcs, own = [], []
        for row, (first, last) in enumerate(zip(firsts.tolist(), lasts.tolist(), strict=True)):
            shape = tuple(places[first : last + 1])
            arc = self._arc_of.get(shape, -1)
            if shape[0] == shape[-1] and len(set(shape)) == 1:
                self._joins.setdefault(shape[0], []).extend(self._hops_of(row))
            elif arc < 0:
                arc = len(self.onward)
                self._arc_of[shape[::-1]], self._arc_of[shape] = arc + 1, arc
                self._shapes.append(shape)
                own.append(row)
                self.onward += leaving.setdefault(shape[-1], []), leaving.setdefault(shape[0], [])
                leaving[shape[0]].append(arc)
                leaving[shape[-1]].append(arc + 1)
            arcs.append(arc)
        self._own = np.array(own, np.int64)
        """For each road, its first row."""
        self._arcs = np.array(arcs, np.int64)
        """For each row, the arc that runs from its tail to its head, or -1."""
        self._rows_by_road = np.argsort(self._arcs >> 1, kind="stable")
        self._first_of_road = np.searchsorted(
            self._arcs[self._rows_by_road] >> 1, np.arange(len(own) + 1)
        ).tolist()

        starts, ends = firsts[self._own], lasts[self._own]
        self.length_m: list[float] = (along[ends] - along[starts]).tolist()
        """By road, like the next."""
        self.is_hidden = rows["flags"][self._own] & (RoadFlag.TUNNEL | RoadFlag.FERRY) > 0
        """Whether a track may well show nothing of its bends."""
        self.end: list[list[float]] = spots[np.column_stack((ends, starts)).ravel()].tolist()
        """By arc, like the next two."""
        self.is_open = np.zeros(len(self.onward), bool)
        self.weight = np.full(len(self.onward), np.inf)
        for way in 0, 1:
            self.is_open[self._arcs[(self._arcs >= 0) & (rows["ways"] >> way & 1 > 0)] ^ way] = True
            is_road = self._arcs >= 0
            np.minimum.at(self.weight, self._arcs[is_road] ^ way, rows["weight"][is_road])

        self._road = np.repeat(np.arange(len(own)), ends - starts)
        skipped = starts - (np.cumsum(ends - starts) - (ends - starts))
        pieces = np.arange(len(self._road)) + skipped[self._road]
        self._before = along[pieces] - along[starts[self._road]]
        self._length = along[pieces + 1] - along[pieces]
        self._pieces = Pieces(spots[pieces], spots[pieces + 1])

    def _hops_of(self, row: int) -> tuple[Hop, Hop]:
        own = self._rows[row]
        tail, head, record, ways = (int(own[column]) for column in _HOP_COLUMNS)
        return (
            Hop(tail, record, False, tail, head, bool(ways & 1)),
            Hop(tail, record, True, head, tail, bool(ways & 2)),
        )

    def arc(self, number: int) -> Arc:
        road = number >> 1
        hops: tuple[list[Hop], list[Hop]] = [], []
        for row in self._rows_by_road[self._first_of_road[road] : self._first_of_road[road + 1]]:
            for way, hop in enumerate(self._hops_of(row)):
                hops[(self._arcs[row] ^ way) & 1].append(hop)
        shape, own = self._shapes[road], self._rows[self._own[road]]
        joins = self._joins.get(shape[0], ()), self._joins.get(shape[-1], ())
        arc = Arc(shape, self.length_m[road], int(own["name"]), int(own["flags"]), *hops, *joins)
        return arc.opposite() if number & 1 else arc

    def number_of(self, arc: Arc) -> int | None:
        return self._arc_of.get(arc.shape)

    def near(self, spots: Floats, radii_m: Floats) -> Iterator[list[Near]]:
        """Yields the places near each spot, nearest first. A winding road may have several."""
        for first in range(0, len(spots), _SPOTS_PER_QUERY):
            part = slice(first, first + _SPOTS_PER_QUERY)
            spot, piece, away, share = self._pieces.pairs(spots[part], radii_m[part])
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


def hops_along(arcs: Sequence[Arc]) -> list[Hop]:
    """Where the image allows the way, these are the edges that a route would take."""
    hops: list[Hop] = []
    for arc in arcs:
        ways: dict[int, list[Hop]] = {hops[-1].end: []} if hops else {}
        for is_lawful in True, False:
            _spread(ways, [join for join in arc.joins_before if join.is_open or not is_lawful])
        hop = max(
            arc.hops,
            key=lambda hop: (hop.is_open, hop.start in ways, -len(ways.get(hop.start, ()))),
        )
        hops += *ways.get(hop.start, ()), hop
    return hops


def _spread(ways: dict[int, list[Hop]], joins: list[Hop]) -> None:
    """Adds the shortest way to each vertex of a node that the joins lead to."""
    reached = list(ways)
    for vertex in reached:
        for join in joins:
            if join.start == vertex and join.end not in ways:
                ways[join.end] = [*ways[vertex], join]
                reached.append(join.end)
