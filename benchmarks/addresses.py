"""Finds a map's own addresses as a local would type them.

The oracle is read with pyosmium and plain geometry, and shares nothing with the builder.
"""

import argparse
import math
import random
import re
from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

import numpy as np
import osmium
from numpy.typing import NDArray

import scopenav
from scopenav.inputs.positions import Position

from .bench import KIB, Bench, Figure, Figures

METRES_A_DEGREE = 111_195
TOWNS = {"newport-wales": True, "queens-village": True, "prague": False, "liechtenstein": False}
"""With whether the number comes before the street there."""

_SHORT_FORMS = {
    r"\bRoad\b": "Rd",
    r"\bStreet\b": "St",
    r"\bAvenue\b": "Ave",
    r"\bBoulevard\b": "Blvd",
    r"\bClose\b": "Cl",
    r"\bCrescent\b": "Cres",
    r"\bDrive\b": "Dr",
    r"\bLane\b": "Ln",
    r"\bPlace\b": "Pl",
    r"\bTerrace\b": "Terr.",
    r"\bParkway\b": "Pkwy",
    r"\bCourt\b": "Ct",
    r"\bSaint\b": "St",
    r"(?i)(str)a(ss|ß)e\b": r"\1.",
    r"(?i)\bnáměstí\b": "nám.",
    "ä": "ae",
    "ö": "oe",
    "ü": "ue",
}


class Address(NamedTuple):
    street: str
    number: str
    town: str
    facing: Position
    """The nearest point of its street."""


def metres(one: Position, other: Position) -> float:
    east = (one[1] - other[1]) * math.cos(math.radians(one[0]))
    return METRES_A_DEGREE * math.hypot(one[0] - other[0], east)


def _nearest(pieces: NDArray[np.float64], spot: Position) -> Position:
    scale = np.array((1, math.cos(math.radians(spot[0]))))
    start, step = (pieces[:, 0] - spot) * scale, (pieces[:, 1] - pieces[:, 0]) * scale
    share = (-(start * step).sum(1) / np.maximum((step * step).sum(1), 1e-20)).clip(0, 1)
    points = start + share[:, None] * step
    lat, lon = points[np.square(points).sum(1).argmin()] / scale + spot
    return float(lat), float(lon)


def read_addresses(path: Path) -> list[Address]:
    """Returns those whose street, ignoring case, lies within 100 m."""
    streets, houses = defaultdict(list), []
    wanted = osmium.filter.KeyFilter("highway", "addr:housenumber")
    kinds = osmium.osm.NODE | osmium.osm.WAY
    for item in osmium.FileProcessor(path, kinds).with_locations().with_filter(wanted):
        nodes = [item] if item.is_node() else item.nodes
        points = [(node.lat, node.lon) for node in nodes if node.location.valid()]
        tags = item.tags
        if "highway" in tags and "name" in tags:
            streets[tags["name"].lower()] += pairwise(points)
        if points and "addr:housenumber" in tags and "addr:street" in tags:
            address = tags["addr:street"], tags["addr:housenumber"], tags.get("addr:city", "")
            houses.append((address, tuple(np.mean(list(set(points)), axis=0))))
    pieces = {name: np.array(each) for name, each in streets.items() if each}
    faced = (
        (Address(*address, _nearest(pieces[address[0].lower()], spot)), spot)
        for address, spot in houses
        if address[0].lower() in pieces
    )
    return [address for address, spot in faced if metres(address.facing, spot) <= 100]


def count_houses(path: Path) -> int:
    wanted = osmium.filter.KeyFilter("addr:housenumber")
    return sum(1 for _ in osmium.FileProcessor(path).with_filter(wanted))


def typed_addresses(
    addresses: list[Address], number_first: bool, count: int
) -> Iterator[tuple[str, Position, list[Position]]]:
    """Yields a text, a position 1 km away, and where each house of that address faces."""
    alike = defaultdict(list)
    for address in addresses:
        for number in {address.number, *re.split(r"\s*[/;,]\s*", address.number)}:
            alike[address.street.lower(), number.lower()].append(address.facing)
    chance = random.Random(1)
    for index, (street, number, _, (lat, lon)) in enumerate(chance.sample(addresses, count)):
        if not number_first and index % 4 > 1:
            number = number.rpartition("/")[2]  # in Prague, the half that is on the street's signs
        right = alike[street.lower(), number.lower().strip()]
        for long, short in _SHORT_FORMS.items() if index % 2 else ():
            street = re.sub(long, short, street)
        bearing, step = chance.uniform(0, math.tau), 1000 / METRES_A_DEGREE
        east = step * math.sin(bearing) / math.cos(math.radians(lat))
        text = f"{number} {street}" if number_first else f"{street} {number}"
        yield text, (lat + step * math.cos(bearing), lon + east), right


class Score(NamedTuple):
    found: float
    """The share of addresses whose first result is within 25 m."""
    most_bytes: int
    """That a search for ten results has read, from a cold cache in 16 KiB."""
    misses: list[str]


def score_addresses(image: Path, addresses: list[Address], number_first: bool, count: int) -> Score:
    misses, reads = [], []
    for text, near, right in typed_addresses(addresses, number_first, count):
        opened = scopenav.open(image, ram="16K")
        before = opened._engine.storage.reads
        found = opened.find(text, near=near)
        reads.append(opened._engine.storage.reads - before)
        if not found or min(metres(found[0].position, each) for each in right) > 25:
            misses.append(text)
    return Score(1 - len(misses) / count, max(reads) * opened.info()["page_size"], misses)


def missed_pairs(image: Path, addresses: list[Address]) -> tuple[list[str], int]:
    """Returns the texts "Street, Town" whose first result is not that street, and how many
    pairs there are."""
    opened = scopenav.open(image)
    pairs = {(each.street, each.town): each.facing for each in addresses if each.town}
    missed = []
    for (street, town), facing in pairs.items():
        found = opened.find(f"{street}, {town}", near=facing, limit=1, best_first=True)
        if not found or street.lower() not in found[0].name.lower():
            missed.append(f"{street}, {town}")
    return missed, len(pairs)


def goals(bench: Bench) -> Figures:
    for town, number_first in TOWNS.items():
        source = bench.map(f"{town}.osm.pbf")
        image, addresses = bench.image(source), read_addresses(source)
        score = score_addresses(image, addresses, number_first, 1000)
        missed, pairs = missed_pairs(image, addresses)
        added = image.stat().st_size - bench.image(source, addresses=False).stat().st_size
        most_read = 96 if town == "newport-wales" else None
        yield Figure(f"{town}, addresses found, %", 100 * score.found, least=97)
        yield Figure(f"{town}, streets found by town, %", 100 - 100 * len(missed) / pairs, least=97)
        yield Figure(f"{town}, bytes a house number", added / count_houses(source), 4)
        yield Figure(f"{town}, most read for an address, KiB", score.most_bytes / KIB, most_read)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("map", type=Path, help=f"one of {', '.join(TOWNS)}")
    parser.add_argument("image", type=Path)
    given = parser.parse_args()
    addresses = read_addresses(given.map)
    score = score_addresses(given.image, addresses, TOWNS[given.map.name.partition(".")[0]], 1000)
    missed, count = missed_pairs(given.image, addresses)
    print(f"{score.found:.1%} of addresses, reading at most {score.most_bytes:,} bytes")
    print(f"{count - len(missed)} of {count} pairs of street and town")
    print("Missed:", *score.misses, *missed, sep="\n  ")


if __name__ == "__main__":
    main()
