"""Which towns a street or a place belongs to: by boundaries, by addresses, or else by distance."""

import functools
from collections import Counter
from collections.abc import Collection, Sequence
from typing import NamedTuple

import numpy as np
import shapely

from ....base.arrays import Integers
from ....base.folding import fold
from ....gazetteer import Boundary, Gazetteer, Names, PlaceDetails
from ....network import MICRODEGREES, Places
from .nearest_towns import nearest_towns

_MUNICIPAL_LEVELS = (7, 8)
_FIRST_LOCAL_LEVEL = 6
# A region that bears a city's name is that city only up to this size, in square degrees.
_LARGEST_CITY = 0.3
_LEAST_TOWN_REACH_M = 4000
# How far from its centre people give a part of a town as their address, by its size.
_DISTRICT_REACHES_M = {3: 2000, 2: 1000, 1: 1000}


class Home(NamedTuple):
    """The towns of a spot."""

    shown: Names
    is_sure: bool
    """Whether a boundary has decided, and not distance."""
    holders: tuple[Names, ...]
    """Any others by which it may be sought, the smallest first."""


class _Area(NamedTuple):
    boundary: Boundary
    town: Names
    """Of the place in it whose name it bears, if there is one."""


class Towns:
    def __init__(self, places: Places, gazetteer: Gazetteer) -> None:
        self._places = places
        self._names = {
            town: (places.names[town], *gazetteer.places.get(town, PlaceDetails()).other_names)
            for town in np.flatnonzero(places.kind == 0).tolist()
        }
        self._by_name: dict[str, list[int]] = {}
        for town, names in self._names.items():
            for name in dict.fromkeys(map(fold, names)):
                self._by_name.setdefault(name, []).append(town)
        self._district_reach_m = np.zeros(len(places.kind), np.int64)
        for place, details in gazetteer.places.items():
            if place in self._names and not places.reach_m[place]:
                self._district_reach_m[place] = _DISTRICT_REACHES_M.get(details.town_size, 0)
        by_size = sorted(gazetteer.boundaries, key=lambda boundary: boundary.shape.area)
        shapely.prepare([boundary.shape for boundary in by_size])
        self._areas = [
            area
            for area in (_Area(boundary, self._namesake(boundary)) for boundary in by_size)
            if area.town or area.boundary.level >= _FIRST_LOCAL_LEVEL
        ]
        self._numbers: dict[Home, int] = {}
        self._nearest: list[tuple[int, int]] = []
        self.homes: list[Home] = []
        self._of_address = functools.cache(self._town_called)

    @property
    def has_boundaries(self) -> bool:
        return bool(self._areas)

    def _holds(self, boundary: Boundary, town: int) -> bool:
        spot = self._places.lon[town] / MICRODEGREES, self._places.lat[town] / MICRODEGREES
        return bool(shapely.intersects_xy(boundary.shape, *spot))

    def _namesake(self, boundary: Boundary) -> Names:
        """A municipality may have a title before the name, as in "Stadt Feldkirch"."""
        if boundary.level < _MUNICIPAL_LEVELS[0] and boundary.shape.area > _LARGEST_CITY:
            return ()
        for name in boundary.names:
            words = fold(name).split()
            for skipped in range(min(len(words), 3) if boundary.level in _MUNICIPAL_LEVELS else 1):
                for town in self._by_name.get(" ".join(words[skipped:]), ()):
                    if self._places.reach_m[town] and self._holds(boundary, town):
                        return self._names[town]
        return ()

    def _zones(self, lat: Integers, lon: Integers) -> tuple[Integers, list[tuple[int, ...]]]:
        """Returns each spot's zone, and for each zone the areas that hold it."""
        zone, zones = np.zeros(len(lat), np.int32), list[tuple[int, ...]]([()])
        order = np.argsort(lat)
        y, x = lat[order] / MICRODEGREES, lon[order] / MICRODEGREES
        for number, (boundary, _) in enumerate(self._areas):
            west, south, east, north = boundary.shape.bounds
            band = np.arange(y.searchsorted(south), y.searchsorted(north, "right"))
            band = band[(west <= x[band]) & (x[band] <= east)]
            inside = order[band[shapely.intersects_xy(boundary.shape, x[band], y[band])]]
            before, split = np.unique(zone[inside], return_inverse=True)
            zone[inside] = len(zones) + split
            zones += [(*zones[each], number) for each in before.tolist()]
        return zone, zones

    def nearest(self, lat: Integers, lon: Integers) -> Integers:
        """Returns for each spot its nearest town and its nearest district, as `homes_of` takes."""
        reaches = self._places.reach_m, self._district_reach_m
        town, district = (nearest_towns(lat, lon, self._places, each) + 1 for each in reaches)
        pairs, pair = np.unique(town << 32 | district, return_inverse=True)
        first = len(self._nearest)
        self._nearest += [((key >> 32) - 1, (key & 0xFFFFFFFF) - 1) for key in pairs.tolist()]
        return first + pair.astype(np.int32)

    def homes_of(self, lat: Integers, lon: Integers, nearest: Integers) -> Integers:
        """Returns indices into `homes`. The positions matter only if there are boundaries."""
        zone, zones = self._zones(lat, lon) if self._areas else (np.zeros(1, np.int32), [()])
        pairs, pair = np.unique(zone.astype(np.int64) << 32 | nearest, return_inverse=True)
        numbers = []
        for key in pairs.tolist():
            areas = [self._areas[area] for area in zones[key >> 32]]
            home = self._home(areas, *self._nearest[key & 0xFFFFFFFF])
            numbers.append(self._numbers.setdefault(home, len(self.homes)))
            if numbers[-1] == len(self.homes):
                self.homes.append(home)
        return np.array(numbers, np.int32)[pair]

    def _home(self, areas: list[_Area], nearest: int, district: int) -> Home:
        holders = tuple(names for area in areas for names in (area.town, area.boundary.names))
        deciding = [area for area in areas if area.town]
        deciding += [area for area in areas if area.boundary.level in _MUNICIPAL_LEVELS]
        if deciding:
            boundary, town = deciding[0]
            # People also name the village, in a municipality of several.
            near = (
                each for each in (nearest, district) if each >= 0 and self._holds(boundary, each)
            )
            holders += tuple(self._names[each] for each in near)
            return Home(town or boundary.names, True, tuple(filter(None, holders)))
        holders += (self._names[district],) if district >= 0 else ()
        # A lesser boundary is a part of a town, but it outweighs a village that lies outside it.
        parts = [area.boundary for area in areas if area.boundary.level > _MUNICIPAL_LEVELS[-1]]
        is_near = nearest >= 0 and (
            not parts
            or self._places.reach_m[nearest] >= _LEAST_TOWN_REACH_M
            or self._holds(parts[-1], nearest)
        )
        outer = parts[-1].names if parts else areas[0].boundary.names if areas else ("",)
        return Home(self._names[nearest] if is_near else outer, False, tuple(filter(None, holders)))

    def _town_called(self, name: str) -> Names:
        """An address has the local name, which may not be the one that is shown."""
        known = {self._names[town] for town in self._by_name.get(fold(name), ())}
        return known.pop() if len(known) == 1 else (name,)

    def of_entry(self, homes: Sequence[int], addressed: Collection[str]) -> Names:
        """Returns the town to show, which may be empty, and then every other name to search.

        Takes the homes of an entry's parts, the greatest first, and the town of each address.
        """
        parts = [self.homes[home] for home in homes]
        said = [self._of_address(name) for name, _ in Counter(addressed).most_common()]
        own = [part.shown for part in parts if part.is_sure or not said]
        towns = [*own, *said] if parts[0].is_sure else [*said, *own]
        towns += [names for part in parts for names in part.holders]
        firsts = (names[0] for names in towns)
        return tuple(dict.fromkeys((*firsts, *(name for names in towns for name in names[1:]))))
