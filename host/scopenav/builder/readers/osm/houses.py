"""The house numbers of OpenStreetMap: on nodes and buildings, along lines, and in relations."""

import re
from collections.abc import Iterator
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from ....base.arrays import GrowingArray, Integers, offsets
from ...geometry import step_lengths
from .extract import Wanted
from .opl import NOWHERE, UNITS_PER_DEGREE, Block, TagSets, parse_members, parse_tags
from .way_store import Outlines, in_microdegrees, located, member_ways, middles

# In Czechia and Slovakia, a house may have only one of the halves of its number.
_NUMBER_KEYS = ("addr:housenumber", "addr:streetnumber", "addr:conscriptionnumber")
_ADDRESS_KEYS = ("addr:street", "addr:place", "addr:city")
_INTERPOLATION = "addr:interpolation"
_STREET_RELATIONS = ("associatedStreet", "street")
_ELEMENTS = "nwr"
_MOST_INTERPOLATED = 1000
_STEPS = {"odd": 2, "even": 2, "all": 1}
_ENDS_IN_NUMBER = re.compile(r"((?:[0-9]+[-/])?)([0-9]{1,6})\s*[^\W\d]?")
_ENDS_IN_LETTER = re.compile(r"([0-9]+)\s*([^\W\d]?)")


class Address(NamedTuple):
    """All of it but the number."""

    street: str = ""
    place: str = ""
    town: str = ""
    street_way: int | None = None
    """Where only a relation tells the street, and that has no name, the id of one of its ways."""

    def completed_by(self, other: "Address") -> "Address":
        has_own = self.street or self.street_way is not None
        street = self if has_own else other
        return street._replace(place=self.place or other.place, town=self.town or other.town)


class SourceHouses(NamedTuple):
    """Each where it stands, in microdegrees."""

    address: Integers
    addresses: list[Address]
    number: Integers
    numbers: list[str]
    lat: Integers
    lon: Integers


class _Line(NamedTuple):
    rule: str
    address: Address
    nodes: list[int]
    lat: Integers
    lon: Integers


def _address(tags: dict[str, str]) -> Address:
    street, place, town = (tags.get(key, "") for key in _ADDRESS_KEYS)
    return Address(street, place, town)


def _numbers_between(first: str, last: str, rule: str) -> Iterator[tuple[str, float]]:
    """Yields each, with the share of the way at which it lies."""
    is_alphabetic = rule == "alphabetic"
    low, high = map(
        (_ENDS_IN_LETTER if is_alphabetic else _ENDS_IN_NUMBER).fullmatch, (first, last)
    )
    step = (
        1 if is_alphabetic else int(rule) if re.fullmatch("[0-9]{1,3}", rule) else _STEPS.get(rule)
    )
    if not (low and high and step and low[1] == high[1]):
        return
    if is_alphabetic:
        before_a = "@" if (low[2] + high[2]).isupper() else "`"
        start, stop = (ord(end[2] or before_a) for end in (low, high))
    else:
        start, stop = int(low[2]), int(high[2])
    if abs(stop - start) > step * _MOST_INTERPOLATED:
        return
    width = min(len(low[2]), len(high[2]))
    for value in range(min(start, stop) + step, max(start, stop), step):
        if not is_alphabetic or chr(value).isalpha():
            ending = chr(value) if is_alphabetic else str(value).zfill(width)
            yield low[1] + ending, (value - start) / (stop - start)


class HouseReader:
    def __init__(self) -> None:
        self._numbers, self._addresses = TagSets(_NUMBER_KEYS), TagSets(_ADDRESS_KEYS)
        self._keys = GrowingArray(np.int64)
        self._rows = [GrowingArray(np.int32) for _ in ("address", "number", "lat", "lon")]
        self._buildings: dict[int, tuple[int, int, list[int]]] = {}
        self._outlines = Outlines()
        self._lines: dict[int, _Line] = {}
        self._associated: dict[int, Address] = {}
        types = {("type", kind) for kind in ("multipolygon", *_STREET_RELATIONS)}
        self.wanted = Wanted({*_NUMBER_KEYS, _INTERPOLATION}, _NUMBER_KEYS, types)

    def _add(self, element: str, block: Block, lat: Integers, lon: Integers) -> None:
        self._keys.extend(_key(element, block.objects["id"]))
        sets = self._addresses.number_each(block), self._numbers.number_each(block)
        for column, values in zip(self._rows, (*sets, lat, lon), strict=True):
            column.extend(values)

    def add_nodes(self, nodes: Block) -> None:
        nodes = nodes.only(nodes.have_any(_NUMBER_KEYS) & (nodes.objects["lat"] != NOWHERE))
        self._add("n", nodes, *(in_microdegrees(nodes.objects[axis]) for axis in ("lat", "lon")))

    def add_relations(self, relations: Block) -> list[int]:
        for text, members in zip(relations.texts("tags"), relations.texts("members"), strict=True):
            if any(f"type={kind}" in text.split(",") for kind in _STREET_RELATIONS):
                self._associate(parse_tags(text), members)
        relations = relations.only(relations.have_any(_NUMBER_KEYS))
        outlines = [member_ways(text, "outer", "") for text in relations.texts("members")]
        sets = (each.number_each(relations).tolist() for each in (self._addresses, self._numbers))
        rows = zip(*sets, outlines, strict=True)
        self._buildings.update(zip(relations.objects["id"].tolist(), rows, strict=True))
        return [way for outline in outlines for way in outline]

    def _associate(self, tags: dict[str, str], members: str) -> None:
        address = _address(tags)
        if not address.street:
            way = next(iter(member_ways(members, "street")), None)
            address = address._replace(street=tags.get("name", ""), street_way=way)
        for element, key, role in parse_members(members):
            if role != "street":
                self._associated[_key(element, key)] = address

    def add_ways(self, ways: Block) -> None:
        ways = located(ways.only(ways.have_any(self.wanted.way_keys)))
        buildings = ways.only(ways.have_any(_NUMBER_KEYS))
        if len(buildings.objects):
            first = offsets(buildings.objects["point_count"])
            points = in_microdegrees(buildings.lat), in_microdegrees(buildings.lon)
            self._add("w", buildings, *middles(first, *points))
        lines = ways.only(ways.have_any([_INTERPOLATION]))
        spans = pairwise(offsets(lines.objects["point_count"]).tolist())
        tag_sets = map(parse_tags, lines.texts("tags"))
        for key, tags, span in zip(lines.objects["id"].tolist(), tag_sets, spans, strict=True):
            node, lat, lon = (column[slice(*span)] for column in lines[2:])
            self._lines[key] = _Line(tags[_INTERPOLATION], _address(tags), node.tolist(), lat, lon)

    def add_outlines(self, ways: Block) -> None:
        self._outlines.add(ways)

    def houses(self) -> SourceHouses:
        """Those that are only interpolated come last."""
        for key, (*sets, outline) in sorted(self._buildings.items()):
            if parts := self._outlines.of(outline):
                points = np.vstack(parts)
                self._keys.extend([_key("r", key)])
                y, x = middles(np.array([0, len(points)]), points[:, 0], points[:, 1])
                for column, value in zip(self._rows, (*sets, int(y[0]), int(x[0])), strict=True):
                    column.extend(np.array([value]))
        # Of the copies in overlapping files, the last counts.
        keys, last = np.unique(self._keys.take()[::-1], return_index=True)
        address, number, lat, lon = (row.take()[::-1][last] for row in self._rows)
        addresses = [_address(parse_tags(text)) for text in self._addresses.texts()]
        numbers = [
            next(filter(None, map(parse_tags(text).get, _NUMBER_KEYS)), "")
            for text in self._numbers.texts()
        ]
        houses = SourceHouses(address, addresses, number, numbers, lat, lon)
        mentioned = [_key("n", node) for line in self._lines.values() for node in line.nodes]
        listed = np.flatnonzero(np.isin(keys, [*self._associated, *mentioned]))
        place = dict(zip(keys[listed].tolist(), listed.tolist(), strict=True))
        for key, other in self._associated.items():
            if key in place:
                _complete(houses, place[key], other)
        rows = [row for key in sorted(self._lines) for row in self._along(key, houses, place)]
        added = np.array(rows, np.int32).reshape(-1, 4).T
        address, number, lat, lon = np.hstack(([houses.address, number, lat, lon], added))
        return SourceHouses(address, addresses, number, numbers, lat, lon)

    def _along(
        self, key: int, houses: SourceHouses, place: dict[int, int]
    ) -> Iterator[tuple[int, int, int, int]]:
        """Yields the houses between those on a line. The line and they complete each other."""
        line = self._lines[key]
        keys = (_key("n", node) for node in line.nodes)
        known = [(point, place[each]) for point, each in enumerate(keys) if each in place]
        shared = line.address.completed_by(self._associated.get(_key("w", key), Address()))
        for _, house in known:
            shared = shared.completed_by(houses.addresses[houses.address[house]])
        for _, house in known:
            _complete(houses, house, shared)
        lat, lon = line.lat / UNITS_PER_DEGREE, np.unwrap(line.lon / UNITS_PER_DEGREE, period=360)
        along = np.append(0, step_lengths(lat, lon).cumsum())
        for (start, low), (stop, high) in pairwise(known):
            ends = (houses.numbers[houses.number[house]] for house in (low, high))
            for number, share in _numbers_between(next(ends), next(ends), line.rule):
                at = along[start] + share * (along[stop] - along[start])
                y, x = np.interp(at, along, lat), (np.interp(at, along, lon) + 180) % 360 - 180
                houses.numbers.append(number)
                yield houses.address[low], len(houses.numbers) - 1, round(y * 1e6), round(x * 1e6)


def _key(element: str, key: Any) -> Any:
    """Tells apart nodes, ways and relations of one id, or of an array of them."""
    return key * len(_ELEMENTS) + _ELEMENTS.index(element)


def _complete(houses: SourceHouses, house: int, other: Address) -> None:
    own = houses.addresses[houses.address[house]]
    if own.completed_by(other) != own:
        houses.address[house] = len(houses.addresses)
        houses.addresses.append(own.completed_by(other))
