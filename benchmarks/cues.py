"""When the navigator's cues come, on simulated rides and drives.

PYTHONPATH=tests python -m benchmarks.cues CAR-IMAGE BIKE-IMAGE [TRIPS] [ERROR-M]
"""

import random
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from scopenav import RouteError
from scopenav.image.file import Image
from scopenav.routing.map import Map
from support import riders
from support.drives import moved

from .bench import Bench, Figure, Figures

TRIPS = 100
SEED = 3
"""The timing was tuned with 1 and 2."""
NOW_S = 2, 8
LEAST_SOON_S = 10
ROAD_FOR_SOON_S = 30


def trips(path: Path, manner: Any, count: int, error_m: float, seed: int = SEED) -> Iterator[Any]:
    """Of 1 to 8 km, between random spots round the map's middle."""
    image, chance = Image.load(path), random.Random(seed)
    roads = Map(image, 1 << 20)
    middle = roads._middle()
    while count:
        start = moved(middle, chance.uniform(-5000, 5000), chance.uniform(-5000, 5000))
        end = moved(start, chance.uniform(-3000, 3000), chance.uniform(-3000, 3000))
        try:
            ends = roads.route(start, end, instructions=False).points
            route = roads.route(ends[0], ends[-1])
        except RouteError:
            continue
        if 1000 < route.distance_m < 8000:
            count -= 1
            seconds = riders.seconds_along(route, manner, chance)
            yield riders.listen(image, route, seconds, chance, error_m)


def figures_of(heard: list[Any]) -> Figures:
    yield Figure("trips", len(heard))
    rerouted = sum(one.reroutes > 0 for one in heard)
    yield Figure("trips with a reroute, which cannot be judged", rerouted, most=0)
    heard = [one for one in heard if not one.reroutes]
    every = [manoeuvre for one in heard for manoeuvre in one.manoeuvres]
    turns = [one for one in every if one.type != "arrive"]
    roomy = [one for one in turns if one.road_s >= NOW_S[1]]
    timed = [one.now_s[0] for one in roomy if one.now_s and not one.has_wait]
    far = [one for one in every if one.road_s >= ROAD_FOR_SOON_S]
    soon = [one.soon_s[0] for one in every if one.soon_s]
    yield Figure("manoeuvres with 8 s of road", len(roomy), least=len(heard))
    wrong = {
        "without a 'now'": sum(not one.now_s for one in roomy),
        "with 'now' under 2 s ahead": sum(lead < NOW_S[0] for lead in timed),
        "with 'now' over 8 s ahead and no light between": sum(lead > NOW_S[1] for lead in timed),
    }
    for what, count in wrong.items():
        yield Figure(f"of those, {what}", count, most=0)
    yield Figure("median seconds from 'now'", float(np.median(timed)))
    yield Figure("manoeuvres with 30 s of road", len(far))
    yield Figure("of those, without a 'soon'", sum(not one.soon_s for one in far), most=0)
    yield Figure("least seconds from 'soon'", min(soon), least=LEAST_SOON_S)
    yield Figure("median seconds from 'soon'", float(np.median(soon)))
    twice = sum(len(one.soon_s) > 1 for one in every) + sum(len(one.strays) for one in heard)
    yield Figure("cues that are repeated or false", twice, most=0)
    yield Figure("cues at a standstill", sum(len(one.at_rest) for one in heard), most=0)
    yield Figure("trips without one arrival", sum(one.arrivals != 1 for one in heard), most=0)


def timing(bench: Bench, error_m: float) -> Figures:
    ground = bench.map("elevation")
    car, bike = (
        bench.image(),
        bench.image("liechtenstein.osm.pbf", profile="bike", elevation=ground),
    )
    yield from figures_of(_both(car, bike, TRIPS, error_m))


def _both(car: Path, bike: Path, count: int, error_m: float) -> list[Any]:
    return [*trips(car, riders.CAR, count, error_m), *trips(bike, riders.BIKE, count, error_m)]


def main(car: str, bike: str, count: str = str(TRIPS), error_m: str = "3") -> None:
    for figure in figures_of(_both(Path(car), Path(bike), int(count), float(error_m))):
        print(f"{figure.value:8.1f}  {figure.what}{'' if figure.holds else '  MISSED'}")


if __name__ == "__main__":
    main(*sys.argv[1:])
