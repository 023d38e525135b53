"""The towns of OpenStreetMap, and the places that a profile lists."""

import bisect
from collections.abc import Collection, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
import osmium

from ...base.arrays import Integers
from ...network import MICRODEGREES, Network, Places, Report
from ...profiles.conditions import Condition, Term
from .geometry import microdegrees

# How far from its centre a town lends its name, in metres. The parts of a town lend none.
_REACHES = {"city": 8000, "town": 4500, "village": 2500, "hamlet": 700} | dict.fromkeys(
    ("borough", "suburb", "quarter", "neighbourhood"), 0
)
_TOWN = Condition((Term("place", "=", frozenset(_REACHES)), Term("name", "=", frozenset("*"))))
_NAME_KEYS = ("name", "brand", "operator")
_MARGIN_DEGREES = 0.02  # a place further than this outside the box of the roads is left out
_SAME_TOWN_DEGREES, _SAME_PLACE_DEGREES = 0.03, 0.0005

Spot = tuple[float, float]


class _Place(NamedTuple):
    version: int
    kinds: tuple[int, ...]
    name: str
    reach_m: int
    spot: Spot | None


class PlaceReader:
    """Gathers places from any number of files. An area stands for the middle of its box."""

    def __init__(self, kinds: Sequence[tuple[str, Sequence[Condition]]]) -> None:
        self._kinds = [("town", [_TOWN]), *kinds]
        self._found: dict[tuple[str, int], _Place] = {}
        self._outlines: dict[int, list[int]] = {}
        self._deleted: Collection[str] = ()

    def read(self, file: osmium.io.File, locating: list[Any], deleted: Collection[str]) -> None:
        """`locating` are handlers that give ways the positions of their nodes."""
        self._deleted, self._outlines = deleted, {}
        needed = [each.needed for _, conditions in self._kinds for each in conditions]
        marked = osmium.filter.KeyFilter(*{term.key for term in needed if term})
        with osmium.io.Reader(file, osmium.osm.NODE | osmium.osm.RELATION) as reader:
            osmium.apply(reader, marked, self)
        with osmium.io.Reader(file, osmium.osm.WAY) as reader:
            osmium.apply(reader, marked, *locating, self)
        if self._outlines:
            self._locate_relations(file, locating)

    def node(self, node: osmium.osm.Node) -> None:
        if place := self._place(node):
            spot = (node.lat, node.lon) if node.location.valid() else None
            self._keep(("n", node.id), place._replace(spot=spot))

    def way(self, way: osmium.osm.Way) -> None:
        if place := self._place(way):
            self._keep(("w", way.id), place._replace(spot=_middle(_spots(way))))

    def relation(self, relation: osmium.osm.Relation) -> None:
        if relation.tags.get("type") == "multipolygon" and (place := self._place(relation)):
            self._keep(("r", relation.id), place)
            ways = [each.ref for each in relation.members if each.type == "w" and each.ref > 0]
            if ways:
                self._outlines[relation.id] = ways

    def _place(self, element: osmium.osm.OSMObject[Any]) -> _Place | None:
        try:
            tags = {key: value.strip() for key, value in element.tags}
        except UnicodeDecodeError:
            return None
        kinds = tuple(
            kind
            for kind, (_, conditions) in enumerate(self._kinds)
            if any(condition.holds(tags) for condition in conditions)
        )
        if not kinds or f"{element.type_str()}{element.id}" in self._deleted:
            return None
        name = next(filter(None, map(tags.get, _NAME_KEYS)), "")
        reach = _REACHES[tags["place"]] if kinds[0] == 0 else 0
        return _Place(element.version, kinds, name, reach, None)

    def _keep(self, key: tuple[str, int], place: _Place) -> None:
        other = self._found.get(key, place)
        if (place.version, place.spot is not None) >= (other.version, other.spot is not None):
            self._found[key] = place

    def _locate_relations(self, file: osmium.io.File, locating: list[Any]) -> None:
        wanted = osmium.filter.IdFilter({way for ways in self._outlines.values() for way in ways})
        outlines = _Outlines()
        with osmium.io.Reader(file, osmium.osm.WAY) as reader:
            osmium.apply(reader, wanted, *locating, outlines)
        for relation, ways in self._outlines.items():
            if spot := _middle([spot for way in ways for spot in outlines.spots.get(way, ())]):
                self._found["r", relation] = self._found["r", relation]._replace(spot=spot)

    def places(self, network: Network, report: Report) -> Places:
        """Returns those near the network."""
        found = self._found.values()
        report.skip("places whose position is missing", sum(p.spot is None for p in found))
        south, north = _widened(network.lat)
        west, east = _widened(network.lon)
        rows = [
            (*place.spot, kind, place.reach_m * (kind == 0), place.name)
            for place in _distinct(self._found)
            if place.spot and south <= place.spot[0] <= north and west <= place.spot[1] <= east
            for kind in place.kinds
        ]
        lat, lon, kind, reach = np.array([row[:4] for row in rows], np.float64).reshape(-1, 4).T
        report.keep("towns", int((kind == 0).sum()))
        report.keep("other places to find", int((kind != 0).sum()))
        return Places(
            kinds=tuple(name for name, _ in self._kinds),
            kind=kind.astype(np.uint8),
            names=[row[4] for row in rows],
            lat=microdegrees(lat),
            lon=microdegrees(lon),
            reach_m=reach.astype(np.uint16),
        )


class _Outlines:
    def __init__(self) -> None:
        self.spots: dict[int, list[Spot]] = {}

    def way(self, way: osmium.osm.Way) -> None:
        self.spots[way.id] = _spots(way)


def _spots(way: osmium.osm.Way) -> list[Spot]:
    return [(node.lat, node.lon) for node in way.nodes if node.location.valid()]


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
