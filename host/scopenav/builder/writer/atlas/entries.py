"""The entries of the search index: streets, then places, then streets that the graph lacks."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from ....base.arrays import Integers, Mask, marked, offsets
from ....base.folding import street_of
from ....gazetteer import Gazetteer, Mentions, Names, PlaceDetails
from ....network import Network, Places
from ...nearness import NamedLines, nearest_on_namesakes
from ..name_section import NameTable
from .box_tree import Boxes
from .owned_roads import OwnedRoads
from .streets import Streets, find_streets
from .towns import Towns

STREET, TOWN = 1, 2
PLACE_SHIFT = 4

_FURTHEST_MENTION_M = 5500
# Where a map tells no more, a town's size follows from how far it reaches.
_SIZES_BY_REACH = ((8000, 5), (4500, 4), (2500, 3), (1, 1), (0, 2))


@dataclass(frozen=True)
class Entries:
    name: Integers
    kind: Integers
    boxes: Boxes
    towns: Integers
    """An index into `town_lists`."""
    town_lists: list[Names]
    town_size: Integers
    other_names: dict[int, Names]
    of_houses: Integers
    """For each of the gazetteer's houses, its entry or -1."""
    streets: Streets


def index_names(network: Network) -> list[str]:
    """Returns the texts that the entries and their kinds need the image's numbers of."""
    roads, places, gazetteer = network.roads, network.places or Places.none(), network.gazetteer
    names = [*places.names, *gazetteer.closed_streets.street]
    if roads is None or not (names or roads.name[roads.edge_road].any()):
        return []
    names += {boundary.names[0] for boundary in gazetteer.boundaries}
    names += {*gazetteer.houses.town, *(details.town for details in gazetteer.places.values())}
    # A screen shows house numbers too, so their letters must be among those that get glyphs.
    names += {letter for letter in "".join(set(gazetteer.houses.number)) if not letter.isascii()}
    return ["street", *places.kinds, *names]


def make_entries(owned: OwnedRoads, names: NameTable) -> Entries:
    places, gazetteer = owned.network.places or Places.none(), owned.network.gazetteer
    towns, closed = Towns(places, gazetteer), gazetteer.closed_streets
    streets = find_streets(owned, towns)
    first_place = len(streets.name)
    lat, lon = np.append(places.lat, closed.lat), np.append(places.lon, closed.lon)
    spots = np.stack((lon, lat), axis=1).astype(np.int64)
    spots = (spots + (1 << PLACE_SHIFT >> 1)) >> PLACE_SHIFT << PLACE_SHIFT
    name = np.append(streets.name, names.numbers([*places.names, *closed.street]))
    kinds = [STREET], places.kind + TOWN, [len(places.kinds) + TOWN]
    kind = np.concatenate(kinds).repeat([first_place, *[1] * len(places.kind), len(closed.street)])
    is_settlement = marked(len(lat), np.flatnonzero(places.reach_m))
    home = np.append(streets.homes, towns.homes_of(lat, lon, towns.nearest(lat, lon)))
    first_home = np.append(streets.first_home, len(streets.homes) + np.arange(1, len(lat) + 1))

    takers = np.flatnonzero(
        (kind[first_place:] == TOWN) | (np.arange(len(lat)) >= len(places.kind))
    )
    spot_lines = NamedLines.of_spots(takers + first_place, lat[takers], lon[takers])
    of_houses, of_renamed = (
        _entries_of(mentions, owned, streets, spot_lines, name, names)
        for mentions in (gazetteer.houses.at, gazetteer.renamed)
    )
    others, addressed = defaultdict[int, Names](tuple), defaultdict[int, list[str]](list)
    for entry, more in zip(of_renamed.tolist(), gazetteer.other_names, strict=True):
        others[entry] = tuple(dict.fromkeys(others[entry] + more))
    for entry, town in zip(of_houses.tolist(), gazetteer.houses.town, strict=True):
        if town:
            addressed[entry].append(town)
    for place, details in gazetteer.places.items():
        others[first_place + place] += details.other_names
        if details.town:
            addressed[first_place + place].append(details.town)

    is_settlement = np.append(np.zeros(first_place, np.bool_), is_settlement)
    listed, town_lists = _town_lists(towns, home, first_home, addressed, is_settlement)
    town_size = np.zeros(len(name), np.int64)
    town_size[first_place : first_place + len(places.kind)] = _town_sizes(places, gazetteer)
    boxes = np.concatenate((streets.boxes, np.tile(spots, 2)))
    other_names = {entry: more for entry, more in others.items() if entry >= 0 and more}
    return Entries(
        name, kind, boxes, listed, town_lists, town_size, other_names, of_houses, streets
    )


def _town_sizes(places: Places, gazetteer: Gazetteer) -> Integers:
    sizes = np.zeros(len(places.kind), np.int64)
    for town in np.flatnonzero(places.kind == 0).tolist():
        by_reach = next(size for reach, size in _SIZES_BY_REACH if places.reach_m[town] >= reach)
        sizes[town] = gazetteer.places.get(town, PlaceDetails()).town_size or by_reach
    return sizes


def _town_lists(
    towns: Towns,
    home: Integers,
    first_home: Integers,
    addressed: dict[int, list[str]],
    is_settlement: Mask,
) -> tuple[Integers, list[Names]]:
    """Returns each entry's index into the lists of its towns. A settlement shows none."""
    lists: dict[Names, int] = {}
    plain = [lists.setdefault(towns.of_entry([x], ()), len(lists)) for x in range(len(towns.homes))]
    listed = np.array(plain, np.int32)[home[first_home[:-1]]]
    is_special = (np.diff(first_home) > 1) | is_settlement
    is_special[[entry for entry in addressed if entry >= 0]] = True
    for entry in np.flatnonzero(is_special).tolist():
        homes = home[first_home[entry] : first_home[entry + 1]].tolist()
        names = towns.of_entry(homes, addressed.get(entry, ()))
        names = ("", *filter(None, names)) if is_settlement[entry] else names
        listed[entry] = lists.setdefault(names, len(lists))
    return listed, list(lists)


def _entries_of(
    mentions: Mentions,
    owned: OwnedRoads,
    streets: Streets,
    spots: NamedLines,
    name: Integers,
    names: NameTable,
) -> Integers:
    """Returns for each mention the nearest entry that has its street's name, or -1. The names of
    the `spots` are their entries."""
    if not mentions.street:
        return np.zeros(0, np.int64)
    keys: dict[str, int] = {}
    of_label = {x: keys.setdefault(street_of(x), len(keys)) for x in dict.fromkeys(mentions.street)}
    used, own = np.unique(name, return_inverse=True)
    key = np.array([keys.get(street_of(names.text(x)), -1) for x in used.tolist()], np.int32)[own]
    is_sought = key[streets.street_of_roads] >= 0
    roads = owned.named_lines(streets.roads[is_sought], streets.street_of_roads[is_sought])
    spots = spots.only(np.flatnonzero(key[spots.name] >= 0))
    entry = np.append(roads.name, spots.name)
    first = offsets(np.append(np.diff(roads.first), np.diff(spots.first)))
    lines = NamedLines(key[entry], first, *map(np.append, roads[2:], spots[2:]))
    sought = np.array([of_label[label] for label in mentions.street], np.int32)
    found = nearest_on_namesakes(lines, sought, mentions.lat, mentions.lon, _FURTHEST_MENTION_M)
    return np.append(entry, -1)[found.line]
