"""Gathers what a search needs from OpenStreetMap, and brings houses to their streets."""

import functools
from dataclasses import replace

import numpy as np

from ....base.arrays import Integers, Mask, offsets, ranges
from ....base.folding import loose_words
from ....gazetteer import Gazetteer, Houses, Mentions, PlaceDetails
from ....network import MICRODEGREES, Network, Places, Report
from ....profiles import Profile
from ...geometry import Box
from ...nearness import NamedLines, nearest_on_namesakes, streets_of
from .boundaries import BoundaryReader
from .file import Gatherer
from .houses import HouseReader, SourceHouses
from .named_ways import NamedWayReader, NamedWays, most_central
from .naming import Naming
from .places import PlaceReader
from .words import Words

_MARGIN = 20_000  # microdegrees outside the box of the roads, beyond which nothing is kept
_FURTHEST_STREET_M = 1000
_FURTHEST_TOWN_M = 5000


class GazetteerReader:
    def __init__(self, profile: Profile, naming: Naming, with_addresses: bool) -> None:
        self._short_forms, self._with_addresses = dict(profile.short_forms), with_addresses
        self._places = PlaceReader(profile.places, naming)
        self._boundaries, self._ways = BoundaryReader(naming), NamedWayReader(naming)
        self._houses = HouseReader()
        self.gatherers: list[Gatherer] = [self._places, self._boundaries, self._ways, self._houses]

    def added_to(self, network: Network, box: Box | None, report: Report) -> Network:
        inside = functools.partial(_near_roads, network, box)
        places, details = self._places.places(network, report)
        ways, source = self._ways.ways(), self._houses.houses()
        closed = ways.closed_streets(network, inside)
        report.keep("streets and squares that can be found but not entered", len(closed.street))
        kept = inside(source.lat, source.lon)
        columns = {x: getattr(source, x)[kept] for x in ("address", "number", "lat", "lon")}
        houses, is_stray = _at_their_streets(source._replace(**columns), ways, places, details)
        if self._with_addresses:
            report.keep("house numbers", len(houses.number))
            report.skip("house numbers without a street", int(kept.sum()) - len(houses.number))
            strays = _stand_in_streets(houses.at, np.flatnonzero(is_stray))
            spots = map(np.append, closed[1:], strays[1:])
            closed = Mentions(closed.street + strays.street, *spots)
        else:
            houses = houses._replace(number=[])
        renamed, other_names = ways.with_other_names()
        boundaries = self._boundaries.boundaries(report)
        gazetteer = Gazetteer(
            details, closed, renamed, other_names, houses, boundaries, self._short_forms
        )
        return replace(network, places=places, gazetteer=gazetteer)


def _near_roads(network: Network, box: Box | None, lat: Integers, lon: Integers) -> Mask:
    assert network.roads is not None
    near = np.ones(len(lat), np.bool_)
    for axis, ends, bends in (
        (lat, network.lat, network.roads.point_lat),
        (lon, network.lon, network.roads.point_lon),
    ):
        low, high = bends.min(initial=ends.min()), bends.max(initial=ends.max())
        near &= (low - _MARGIN <= axis) & (axis <= high + _MARGIN)
    return near if box is None else near & box.contains(lat / MICRODEGREES, lon / MICRODEGREES)


def _at_their_streets(
    source: SourceHouses, ways: NamedWays, places: Places, details: dict[int, PlaceDetails]
) -> tuple[Houses, Mask]:
    """Also tells which houses go by a street or a town that the map lacks."""
    if not len(source.address):
        return Gazetteer().houses, np.zeros(0, np.bool_)
    words = Words()

    @functools.cache
    def key(name: str) -> int:
        """An address often spells its street in another case, or in other words."""
        return words.number("".join(loose_words(name)))

    linked = np.isin(ways.ids, [each.street_way or 0 for each in source.addresses])
    of_way = dict(zip(ways.ids[linked].tolist(), ways.lines.name[linked].tolist(), strict=True))
    said = [
        ways.streets[of_way[each.street_way]].names[0]
        if each.street_way and each.street_way in of_way
        else each.street or each.place
        for each in source.addresses
    ]
    kept = np.flatnonzero(np.array(list(map(bool, said)))[source.address])
    address, lat, lon = source.address[kept], source.lat[kept], source.lon[kept]
    name = np.array(list(map(key, said)), np.int32)[address]
    sought = len(words.texts())

    def sought_keys(names: tuple[str, ...]) -> list[int]:
        return sorted({number for number in map(key, names) if number < sought})

    way, lines = _under_each_name(ways.lines, [sought_keys(each.names) for each in ways.streets])
    faced = nearest_on_namesakes(lines, name, lat, lon, _FURTHEST_STREET_M)
    street = np.array(said, object)[address]
    labels = np.array([each.label for each in ways.streets], object)
    street[faced.line >= 0] = labels[ways.lines.name[way[faced.line[faced.line >= 0]]]]

    rest, towns = np.flatnonzero(faced.line < 0), np.flatnonzero(places.kind == 0)
    keys = [
        sought_keys((places.names[town], *details.get(town, PlaceDetails()).other_names))
        for town in towns.tolist()
    ]
    town, lines = _under_each_name(
        NamedLines.of_spots(np.arange(len(towns)), places.lat[towns], places.lon[towns]), keys
    )
    near = nearest_on_namesakes(lines, name[rest], lat[rest], lon[rest], _FURTHEST_TOWN_M).line
    street[rest[near >= 0]] = np.array(places.names, object)[towns[town[near[near >= 0]]]]
    is_stray = np.zeros(len(kept), np.bool_)
    is_stray[rest[near < 0]] = True
    numbers = [source.numbers[number] for number in source.number[kept].tolist()]
    cities = [source.addresses[each].town for each in address.tolist()]
    return Houses(Mentions(street.tolist(), faced.lat, faced.lon), numbers, cities), is_stray


def _under_each_name(lines: NamedLines, keys: list[list[int]]) -> tuple[Integers, NamedLines]:
    """Copies each line for each of the keys of its name. Also returns each copy's original."""
    first_key = offsets([len(each) for each in keys])
    listed = np.array([key for each in keys for key in each], np.int32)
    copies = np.diff(first_key)[lines.name]
    original = np.arange(len(copies)).repeat(copies)
    copied = lines.only(original)._replace(name=listed[ranges(first_key[lines.name], copies)])
    return original, copied


def _stand_in_streets(at: Mentions, strays: Integers) -> Mentions:
    """Houses of a street that the map lacks are found under a street at one of them."""
    words = Words()
    name = np.array([words.number(at.street[house]) for house in strays.tolist()], np.int32)
    lat, lon = at.lat[strays], at.lon[strays]
    chosen = strays[most_central(streets_of(NamedLines.of_spots(name, lat, lon)), lat, lon)]
    return Mentions([at.street[house] for house in chosen.tolist()], at.lat[chosen], at.lon[chosen])
