"""The towns of OpenStreetMap, and the places that a profile lists."""

import bisect
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ....base.arrays import Integers, offsets
from ....gazetteer import TOWN_SIZES, PlaceDetails
from ....network import MICRODEGREES, Network, Places, Report
from ....profiles.conditions import Condition, Term
from ...geometry import microdegrees
from .extract import Wanted
from .naming import Naming
from .opl import NOWHERE, UNITS_PER_DEGREE, Block, TagSets, parse_members, parse_tags

# How far from its centre a town lends its name, in metres. The parts of a town lend none.
_REACHES = {"city": 8000, "town": 4500, "village": 2500, "hamlet": 700} | dict.fromkeys(
    ("borough", "suburb", "quarter", "neighbourhood"), 0
)
_TOWN = Condition((Term("place", "=", frozenset(_REACHES)), Term("name", "=", frozenset("*"))))
_STAND_INS = ("brand", "operator")  # for a name
_MARGIN_DEGREES = 0.02  # a place further than this outside the box of the roads is left out
_SAME_TOWN_DEGREES, _SAME_PLACE_DEGREES = 0.03, 0.0005

Spot = tuple[float, float]


class _Place(NamedTuple):
    version: int
    kinds: tuple[int, ...]
    name: str
    reach_m: int
    details: PlaceDetails
    spot: Spot | None


class PlaceReader:
    """Gathers places from any number of files. An area stands for the middle of its box."""

    def __init__(self, kinds: Sequence[tuple[str, Sequence[Condition]]], naming: Naming) -> None:
        self._naming = naming
        self._kinds = [("town", [_TOWN]), *kinds]
        self._found: dict[tuple[str, int], _Place] = {}
        self._outlines: dict[int, list[int]] = {}
        self._outline_spots: dict[int, list[Spot]] = {}
        needed = [each.needed for _, conditions in self._kinds for each in conditions]
        self._keys = {term.key for term in needed if term}
        self._needed, self._marks = [term for term in needed if term], TagSets(self._keys)
        self._is_marked: list[bool] = []
        self.wanted = Wanted(self._keys, self._keys, {("type", "multipolygon")})

    def _candidates(self, block: Block) -> Block:
        """Passes over most objects, such as trees, without a look at all their tags."""
        block = block.only(block.have_any(self._keys))
        marks = self._marks.number_each(block)
        for tags in map(parse_tags, self._marks.texts()[len(self._is_marked) :]):
            self._is_marked.append(any(term.holds(tags) for term in self._needed))
        return block.only(np.array(self._is_marked, np.bool_)[marks])

    def add_nodes(self, nodes: Block) -> None:
        nodes = self._candidates(nodes)
        for index, key, place in self._places_in(nodes):
            spots = _spots(*(nodes.objects[axis][index : index + 1] for axis in ("lat", "lon")))
            self._keep(("n", key), place._replace(spot=spots[0] if spots else None))

    def add_ways(self, ways: Block) -> None:
        ways = self._candidates(ways)
        points = _points_of_each(ways)
        for index, key, place in self._places_in(ways):
            spots = _spots(ways.lat[points[index]], ways.lon[points[index]])
            self._keep(("w", key), place._replace(spot=_middle(spots)))

    def add_relations(self, relations: Block) -> list[int]:
        relations = self._candidates(relations)
        tags, members = relations.texts("tags"), relations.texts("members")
        wanted = []
        for index, key, place in self._places_in(relations):
            if "type=multipolygon" in tags[index].split(","):
                self._keep(("r", key), place)
                ways = [way for kind, way, _ in parse_members(members[index]) if kind == "w"]
                self._outlines.setdefault(key, []).extend(ways)
                wanted += ways
        return wanted

    def add_outlines(self, ways: Block) -> None:
        for key, points in zip(ways.objects["id"].tolist(), _points_of_each(ways), strict=True):
            spots = _spots(ways.lat[points], ways.lon[points])
            self._outline_spots.setdefault(key, []).extend(spots)

    def _places_in(self, block: Block) -> Iterator[tuple[int, int, _Place]]:
        """Yields each one's index in the block, its id, and all of it but its spot."""
        heads = block.objects[["id", "version"]].tolist()
        for index, tags in enumerate(map(parse_tags, block.texts("tags"))):
            kinds = tuple(
                kind
                for kind, (_, conditions) in enumerate(self._kinds)
                if any(condition.holds(tags) for condition in conditions)
            )
            if kinds:
                key, version = heads[index]
                name, *others = self._naming.names(tags, "brand")
                name = name or next(filter(None, (*map(tags.get, _STAND_INS), *others)), "")
                size = tags["place"] if kinds[0] == 0 else ""
                details = PlaceDetails(
                    tuple(other for other in others if other != name),
                    tags.get("addr:city", ""),
                    TOWN_SIZES.get(size, 0),
                )
                yield index, key, _Place(version, kinds, name, _REACHES.get(size, 0), details, None)

    def _keep(self, key: tuple[str, int], place: _Place) -> None:
        other = self._found.get(key, place)
        if (place.version, place.spot is not None) >= (other.version, other.spot is not None):
            self._found[key] = place

    def _locate_relations(self) -> None:
        for relation, ways in self._outlines.items():
            if spot := _middle([spot for way in ways for spot in self._outline_spots.get(way, ())]):
                self._found["r", relation] = self._found["r", relation]._replace(spot=spot)

    def places(self, network: Network, report: Report) -> tuple[Places, dict[int, PlaceDetails]]:
        """Returns those near the network, and the details of those that have any."""
        self._locate_relations()
        found = self._found.values()
        report.skip("places whose position is missing", sum(p.spot is None for p in found))
        south, north = _widened(network.lat)
        west, east = _widened(network.lon)
        rows = [
            (*place.spot, kind, place.reach_m * (kind == 0), place.name, place.details)
            for place in _distinct(self._found)
            if place.spot and south <= place.spot[0] <= north and west <= place.spot[1] <= east
            for kind in place.kinds
        ]
        lat, lon, kind, reach = np.array([row[:4] for row in rows], np.float64).reshape(-1, 4).T
        report.keep("towns", int((kind == 0).sum()))
        report.keep("other places to find", int((kind != 0).sum()))
        details = {index: row[5] for index, row in enumerate(rows) if any(row[5])}
        places = Places(
            kinds=tuple(name for name, _ in self._kinds),
            kind=kind.astype(np.uint8),
            names=[row[4] for row in rows],
            lat=microdegrees(lat),
            lon=microdegrees(lon),
            reach_m=reach.astype(np.uint16),
        )
        return places, details


def _points_of_each(ways: Block) -> list[slice]:
    return [slice(*ends) for ends in pairwise(offsets(ways.objects["point_count"]).tolist())]


def _spots(lat: Integers, lon: Integers) -> list[Spot]:
    points = zip(lat.tolist(), lon.tolist(), strict=True)
    return [(y / UNITS_PER_DEGREE, x / UNITS_PER_DEGREE) for y, x in points if y != NOWHERE]


def _middle(spots: Sequence[Spot]) -> Spot | None:
    if not spots:
        return None
    lat, start = [spot[0] for spot in spots], spots[0][1]
    east = [(spot[1] - start + 180) % 360 - 180 for spot in spots]
    return (min(lat) + max(lat)) / 2, (start + (min(east) + max(east)) / 2 + 180) % 360 - 180


def _widened(values: Integers) -> tuple[float, float]:
    low, high = int(values.min()) / MICRODEGREES, int(values.max()) / MICRODEGREES
    return low - _MARGIN_DEGREES, high + _MARGIN_DEGREES


def _distinct(found: dict[tuple[str, int], _Place]) -> Iterator[_Place]:
    """A place is often mapped twice, as a node and as an area. The node is the better spot."""
    nodes: dict[tuple[str, tuple[int, ...]], list[Spot]] = {}
    for (element, _), place in sorted(found.items()):
        if place.spot is None:
            continue
        lat, lon = place.spot
        near = _SAME_TOWN_DEGREES if place.kinds[0] == 0 else _SAME_PLACE_DEGREES
        # Sorted, and so searched by latitude: a chain has thousands of shops of one name.
        alike = nodes.setdefault((place.name, place.kinds), [])
        if element == "n":
            bisect.insort(alike, place.spot)
            yield place
            continue
        band = alike[bisect.bisect(alike, (lat - near,)) : bisect.bisect(alike, (lat + near,))]
        if not any(abs(other - lon) < near for _, other in band):
            yield place
