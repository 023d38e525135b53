"""The demo map: a harbour town on a river, its villages, a motorway and a ferry to an island.

The main roads are laid out here, in metres east and north. The side roads grow by themselves.
"""

import dataclasses
import functools
from itertools import pairwise

import numpy as np

from ...network import UNBOUNDED, Network, Places, RoadClass, RoadFlag
from .sheet import Kind, Point, Sheet, curve
from .streets import Streets
from .world import positions

_MOTORWAY = Kind(UNBOUNDED, 110, RoadFlag.MOTORWAY, one_way=True, road_class=RoadClass.MOTORWAY)
_RAMP = Kind(UNBOUNDED, 60, RoadFlag.RAMP, one_way=True, road_class=RoadClass.MOTORWAY)
_FERRY = Kind(UNBOUNDED, 18, RoadFlag.FERRY, road_class=RoadClass.FERRY)
_PRIMARY = Kind(UNBOUNDED, 70, road_class=RoadClass.PRIMARY)
_SECONDARY = Kind(UNBOUNDED, 50, road_class=RoadClass.SECONDARY)
_TERTIARY = Kind(3, 50, road_class=RoadClass.TERTIARY)


def line(text: str) -> list[Point]:
    return [Point(*map(float, pair.split(","))) for pair in text.split()]


_MOTORWAY_COURSE = "500,3300 1300,3900 2400,4250 3800,4450 5200,4500 6600,4750 7700,4700 8500,4300"
_EXITS = [("2380,4370", "2420,4130"), ("5195,4620", "5205,4380")]
"""Where the ramps meet the road that crosses: north and south of the motorway."""

_MAIN_ROADS = [
    ("West Road", _PRIMARY, "500,3300 850,2750 1500,2450 2300,2500 3000,2380 3650,2450"),
    ("High Street", _SECONDARY, "3650,2450 4200,2480 4850,2600 5350,2560 5850,2700"),
    ("East Road", _PRIMARY, "5850,2700 6500,2950 7100,3300 7800,3450 8300,3850 8500,4300"),
    ("North Road", _PRIMARY, "4850,2600 4950,3050 5050,3500 5180,4000 5205,4380 5195,4620"),
    ("Hill Road", _SECONDARY, "5195,4620 5170,4900 4950,5350 4900,5750"),
    ("Ring Road", _PRIMARY, "3650,2450 3800,2950 4350,3400 5050,3500 5650,3250 5850,2700"),
    ("Harbour Street", _SECONDARY, "4850,2600 4950,2200 5200,1850"),
    ("Quayside", _SECONDARY, "5850,2700 5800,2300 5550,2000 5200,1850"),
    ("South Road", _SECONDARY, "3650,2450 3680,1950 3500,1450 3000,1000 2400,800 1800,450"),
    ("Valley Road", _SECONDARY, "1500,2450 1750,3000 2250,3500 2420,4130 2380,4370"),
    ("Forest Road", _SECONDARY, "2380,4370 2330,4650 2000,5100 1900,5550"),
    ("Bridge Street", _TERTIARY, "3680,1950 4200,1900 4550,2100 4950,2200"),
    ("Mill Road", _TERTIARY, "1500,2450 1400,1850 1750,1300 2400,800"),
    ("Church Road", _TERTIARY, "2400,800 2550,1350 2350,1950 2300,2500"),
    ("River Road", _TERTIARY, "2250,3500 2750,3300 3300,3050 3800,2950"),
    ("Marsh Road", _TERTIARY, "4350,3400 4050,3900 4000,4800 4250,5400"),
    ("Heath Road", _TERTIARY, "1750,3000 1400,3450 1200,4250 1450,4800 2000,5100"),
    ("Ridge Road", _TERTIARY, "2000,5100 2750,5250 3500,5100 4250,5400 4950,5350"),
    ("Moor Road", _TERTIARY, "4950,5350 5800,5450 6650,5250 6950,4750 6900,4100 7100,3300"),
    ("Farm Road", _TERTIARY, "5650,3250 6150,3800 6900,4100 7600,4100 8300,3850"),
    ("Common Road", _TERTIARY, "850,2750 500,2200 700,1500 1200,1250 1750,1300"),
    ("Beach Road", _TERTIARY, "4200,1900 4350,1450 4100,900 3600,550 3000,480 2400,800"),
    ("Coast Road", _TERTIARY, "5800,2300 6400,2300 7000,2650 7600,2750 8250,3100 8300,3850"),
    ("Island Ferry", _FERRY, "5200,1850 5450,1450 6100,1150 6750,1150"),
    ("Island Road", _SECONDARY, "6750,1150 7150,1120 7600,1200 8100,1150"),
    ("Cliff Road", _TERTIARY, "7150,1120 7200,1520 7700,1780 8200,1600 8100,1150"),
    ("Dune Road", _TERTIARY, "7150,1120 7100,720 7500,480 7950,680 8100,1150"),
]
_ROUNDABOUTS = "500,3300 8500,4300 3650,2450 5050,3500 5850,2700 1500,2450 2400,800"

TOWNS = {  # centres by radius; a string of small ones makes a village along its road
    1000: "4850,2600",
    560: "3750,2300 5700,2800",
    400: "1500,2450 7100,3300",
    300: "2400,820 3600,1650 5100,3700 6250,2850 1950,2480 4950,5330 7150,1120",
    210: "1700,2880 1430,2050 2700,890 2100,640 7480,3390 7020,3650 2000,5100 2200,4850 5300,5400",
    150: "6850,1140 7180,1400 2350,5200 750,1450 3550,540 6650,5250 8100,1150 4050,3900 1200,4250",
}
_NAMED_TOWNS = [  # each with its centre, and how far it lends its name
    ("Harbourton", "4850,2600", 4500),
    ("Westwick", "1500,2450", 2500),
    ("Eastcross", "7100,3300", 2500),
    ("Southmill", "2400,820", 2500),
    ("Ridgeway", "4950,5330", 2500),
    ("Heathend", "2000,5100", 2500),
    ("Gull Island", "7450,1150", 2500),
]
_PLACES = [
    ("fuel", "North Road Fuel", "5150,3930"),
    ("fuel", "Westwick Garage", "1950,2510"),
    ("water", "", "4880,2560"),
    ("water", "", "2430,850"),
    ("toilets", "", "5230,1890"),
    ("food", "The Anchor", "5540,2040"),
    ("food", "Cafe Island", "7180,1150"),
    ("food", "Ridge Inn", "4980,5310"),
    ("shop", "Market Stores", "4540,2570"),
    ("shop", "Eastcross Bakery", "7080,3340"),
    ("station", "Ferry Terminal", "5170,1870"),
    ("hospital", "Harbourton Hospital", "4380,3370"),
    ("bike_repair", "Quayside Cycles", "5770,2330"),
]
_SHORE = line(
    "100,2000 500,900 1700,200 3700,400 4250,850 4500,1450 4750,1900 5200,1780 5600,1930 5900,2200 "
    "6450,2200 7050,2550 7650,2650 8400,3000 8800,4300 7800,5400 5000,5950 1700,5750 600,4600"
)
_ISLAND = line("6700,1150 7000,650 7500,380 8050,600 8350,1600 7700,1900 7100,1600")
RIVER_COURSE = line(
    "2900,5900 3150,4800 3050,3950 3550,3450 4150,2950 4450,2500 4480,2100 4700,1750"
)


def demo_region() -> Network:
    """Returns the same network of about 5,000 edges on every platform. It has no land yet."""
    sheet = Sheet()
    _draw_motorway(sheet)
    for name, kind, corners in _MAIN_ROADS:
        course = line(corners)
        sheet.draw(curve(_winding(course) if kind is _TERTIARY else course), kind, name)
    for centre in line(_ROUNDABOUTS):
        sheet.roundabout(centre, 28, Kind(UNBOUNDED, 30, road_class=RoadClass.PRIMARY))
    # Tiles of water, since every step of every road asks.
    river = {
        ((point.x + east) // 25, (point.y + north) // 25)
        for point in curve(RIVER_COURSE)
        for east in range(-50, 51, 25)
        for north in range(-50, 51, 25)
    }

    def dry(point: Point) -> bool:
        on_land = _inside(point, _SHORE) or _inside(point, _ISLAND)
        return on_land and (point.x // 25, point.y // 25) not in river

    towns = [(centre, radius) for radius, centres in TOWNS.items() for centre in line(centres)]

    @functools.cache
    def urban_tile(column: float, row: float) -> float:
        point = wander(Point(column * 50 + 25, row * 50 + 25), 110, 560)
        return max((radius - point.distance(centre)) / max(radius, 700) for centre, radius in towns)

    def urban(point: Point) -> float:
        return urban_tile(point.x // 50, point.y // 50)

    Streets(sheet, urban, dry).grow()
    return dataclasses.replace(sheet.network(), places=_places())


def _places() -> Places:
    rows = [("town", *town) for town in _NAMED_TOWNS] + [(*place, 0) for place in _PLACES]
    kinds = tuple(dict.fromkeys(row[0] for row in rows))
    spots = np.array([line(row[2])[0] for row in rows])
    return Places(
        kinds,
        np.array([kinds.index(row[0]) for row in rows], np.uint8),
        [row[1] for row in rows],
        *positions(*spots.T),
        reach_m=np.array([row[3] for row in rows], np.uint16),
    )


def wander(point: Point, metres: float, wavelength: float) -> Point:
    """Moves a point by a smooth, irregular offset."""

    def wave(distance: float) -> float:
        return abs(distance / wavelength % 1 * 4 - 2) - 1

    x, y = point
    return point.plus(Point(wave(y + 0.37 * x), wave(x - 0.61 * y)), metres)


def _winding(corners: list[Point]) -> list[Point]:
    bent = corners[:1]
    for start, end in pairwise(corners):
        stretch = end.plus(start, -1)
        bent += [wander(start.plus(stretch, share), 36, 410) for share in (0.35, 0.65)] + [end]
    return bent


def _draw_motorway(sheet: Sheet) -> None:
    course = curve(line(_MOTORWAY_COURSE))
    for side, middle in enumerate([course[::-1], course]):
        shifted = [
            point.plus(before.towards(after).left(), -14)
            for before, point, after in zip(middle, middle[1:], middle[2:], strict=False)
        ]
        carriageway = [middle[0], *shifted, middle[-1]]
        sheet.draw(carriageway, _MOTORWAY, "M1")
        for terminals in _EXITS:
            (terminal,) = line(terminals[side])
            abreast = carriageway.index(min(carriageway, key=terminal.distance))
            for way in -1, 1:
                fork, parted = carriageway[abreast + 15 * way], carriageway[abreast + 9 * way]
                ramp = curve([terminal, parted.plus(parted.towards(terminal), 70), fork])
                sheet.draw(ramp[::way], _RAMP)


def _inside(point: Point, outline: list[Point]) -> bool:
    x, y = point
    crossings = sum(
        x < a.x + (y - a.y) * (b.x - a.x) / (b.y - a.y)
        for a, b in pairwise([*outline, outline[0]])
        if (a.y > y) != (b.y > y)
    )
    return crossings % 2 == 1
