"""The land of the demo map: its coast and islands, a river, lakes, woods and a railway."""

from itertools import pairwise

import numpy as np

from ...land import LandKind
from ...network import MICRODEGREES
from ..geometry import Box
from ..land.source import (
    RAILWAY,
    RIVER,
    STREAM,
    SourceArea,
    SourceLand,
    SourceLine,
    SourceName,
    Way,
)
from .harbour_town import RIVER_COURSE, TOWNS, line, wander
from .sheet import Point, curve
from .world import positions

# With the sea on their right, and a little way out from where the roads may go.
_MAINLAND = (
    "-60,2000 380,780 1650,40 3760,240 4380,780 4600,1400 4800,1760 5200,1740 5640,1850 5930,2110 "
    "6480,2100 7090,2440 7690,2530 8520,2880 8980,4320 7900,5560 5000,6130 1640,5930 430,4680"
)
_ISLANDS = [
    "6670,1150 6900,580 7490,250 8150,490 8480,1660 7700,2030 7020,1690",
    "5350,620 5520,480 5720,560 5600,730",
    "5900,330 6010,270 6080,370 5970,420",
]
_LAKES = {  # each with its islands
    "Moor Water": [
        "5520,4120 5680,3900 5950,3880 6170,4120 6050,4340 5720,4350",
        "5930,4180 6000,4130 6040,4200 5970,4240",
    ],
    "Gull Pond": ["7620,1430 7700,1370 7790,1430 7715,1495"],
}
_WOODS = [
    "2500,4520 3000,4620 3850,4700 3800,5000 2800,5100 2350,4950",
    "5400,4750 6500,4950 6450,5150 5700,5300 5300,5100",
    "700,2050 950,1500 1350,1450 1250,2000 950,2400",
    "1550,3650 2050,3600 2200,4000 1700,3950",
    "7450,650 7850,720 7950,1020 7400,1000",
    "2620,2050 2760,1560 3080,1400 3330,1750 3260,2120 2920,2200",
]
_PARKS = ["3950,3050 4100,2900 4250,3150 4150,3250", "6100,2450 6450,2420 6600,2650 6250,2650"]
_STREAMS = ["2100,3750 2600,3900 3060,3940", "6100,4080 6400,3750 6550,3200 6750,2200"]
_RAILWAY = "900,4300 1900,4700 3100,4200 4300,3650 5400,3050 5500,2350 5350,2000"
_NAMES = {"Gull Sound": "6050,1550", "Harbour Bay": "5100,1150"}


def _way(points: list[Point]) -> Way:
    lat, lon = positions(*np.array(points).T)
    return np.stack((lon, lat), 1) / MICRODEGREES


def _ring(corners: list[Point], roughness: float) -> Way:
    """A smooth ring through the corners, which wavers by so many metres."""
    points = curve([corners[-1], *corners, *corners[:2]])
    start = points.index(corners[0])
    points = points[start : points.index(corners[0], start + 1)]
    rough = [wander(wander(point, roughness, 730), roughness / 2, 290) for point in points]
    return _way([*rough, rough[0]])


def _river() -> tuple[Way, Way]:
    """Returns its middle line and its banks. It widens towards the sea."""
    middle = curve([*RIVER_COURSE, Point(4800, 1560)])
    banks = [
        [
            point.plus(point.towards(after).left(), side * (6 + 30 * place / len(middle)))
            for place, (point, after) in enumerate(pairwise(middle))
        ]
        for side in (-1, 1)
    ]
    return _way(middle), _way([*banks[0], *banks[1][::-1], banks[0][0]])


def _town(centre: Point, radius: float) -> Way:
    headings = [Point(1, 0)]
    while len(headings) < 8:
        headings.append(headings[-1].turned(1))
    return _ring([centre.plus(heading, radius) for heading in headings], 25)


def demo_land() -> SourceLand:
    middle, banks = _river()
    areas = [SourceArea(LandKind.WATER, "", [banks], [])]
    for name, outlines in _LAKES.items():
        rings = [_ring(line(outline), 12) for outline in outlines]
        areas.append(SourceArea(LandKind.WATER, name, rings, rings[1:]))
    for kind, outlines in (LandKind.WOOD, _WOODS), (LandKind.PARK, _PARKS):
        areas += [SourceArea(kind, "", [_ring(line(outline), 25)], []) for outline in outlines]
    areas += [
        SourceArea(LandKind.BUILT_UP, "", [_town(centre, radius)], [])
        for radius, centres in TOWNS.items()
        for centre in line(centres)
    ]
    lines = [SourceLine(RIVER, "River Wend", middle)]
    lines += [SourceLine(STREAM, "", _way(curve(line(stream)))) for stream in _STREAMS]
    lines.append(SourceLine(RAILWAY, "", _way(curve(line(_RAILWAY)))))
    (west, south), (east, north) = _way([Point(-40_000, -40_000), Point(48_000, 46_000)]).tolist()
    places = _way([line(place)[0] for place in _NAMES.values()]).tolist()
    names = [SourceName(name, x, y, False) for name, (x, y) in zip(_NAMES, places, strict=True)]
    return SourceLand(
        [Box(south, west, north, east)],
        [_ring(line(coast), 14) for coast in (_MAINLAND, *_ISLANDS)],
        areas,
        lines,
        names,
    )
