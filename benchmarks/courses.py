"""How well tracks become courses: generated round trips, and real taxi trips; and at what cost.

PYTHONPATH=tests python -m benchmarks.courses IMAGE [TAXI_CSV]
"""

import argparse
import contextlib
import math
import random
import statistics
import subprocess
import sys
import time
from pathlib import Path

import scopenav
from scopenav.inputs.positions import Position
from support.drives import drive, moved, with_noise
from support.round_trips import SHAPES, round_trip, try_round_trip
from support.track_files import gpx

from .bench import Bench, Figure, Figures
from .taxi import read_trips

_SEED = 13  # not one that the costs were tuned on


def _round_trips(region: scopenav.Map, count: int, speed: float, seed: int) -> None:
    outcomes = []
    for number in range(count):
        chance = random.Random(f"{seed} {number}")
        shape = SHAPES[number % len(SHAPES)]
        outcomes.append(try_round_trip(region, round_trip(region, chance, shape), chance, speed))
        if not outcomes[-1].is_good:
            print(f"Trip {number}, {shape}: {outcomes[-1]}", flush=True)
    errors = [abs(outcome.error) for outcome in outcomes]
    print(
        f"{sum(outcome.is_good for outcome in outcomes)} of {count} round trips, of median "
        f"{statistics.median(outcome.true_m for outcome in outcomes):,.0f} m, are within 2% and "
        f"followed to their end with no reroute. Error of the length: median "
        f"{statistics.median(errors):.2%}, worst {max(errors):.2%}"
    )


def _taxis(region: scopenav.Map, table: Path) -> None:
    shares, size, metres, refused = [], 0, 0.0, 0
    start = time.process_time()
    for trip in read_trips(table):
        try:
            course = region.course([(fix.lat, fix.lon) for fix in trip])
        except scopenav.ScopenavError:
            refused += 1
            continue
        shares.append(course.matched_share)
        size += course.to_json()["bytes"]
        metres += course.distance_m
    print(
        f"Of {len(shares)} taxi trips ({refused} more were refused), the share on roads has median "
        f"{statistics.median(shares):.1%} and mean {statistics.mean(shares):.1%}; "
        f"{sum(share >= 0.95 for share in shares)} have 95% or more. A kilometre takes "
        f"{1000 * size / metres:,.0f} bytes and "
        f"{1e6 * (time.process_time() - start) / metres:.0f} ms"
    )


def _places(region: scopenav.Map, step_m: float, length_m: float) -> list[Position]:
    """Wanders over the map, until the route through the places has that length."""
    chance, (south, west, north, east) = random.Random(_SEED), region.bounds()
    places, heading = [((south + north) / 2, (west + east) / 2)], 0.0
    while length_m > 0:
        heading += chance.uniform(-1, 1)
        ahead = moved(places[-1], step_m * math.cos(heading), step_m * math.sin(heading))
        if place := region.locate(ahead, 100):
            with contextlib.suppress(scopenav.RouteError):
                length_m -= region.route(places[-1], place.position).distance_m
                places.append(place.position)
    return places


def effort(bench: Bench) -> Figures:
    yield from effort_on(bench.image("milan.osm.pbf", profile="bike"), bench.scratch)


def effort_on(image: Path, scratch: Path) -> Figures:
    region = scopenav.open(image)
    places = _places(region, 8000, 1_000_000)
    region.course(places)  # which loads the libraries
    start = time.process_time()
    route = region.route(places[0], places[-1], via=places[1:-1])
    route.to_json()
    between = time.process_time()
    region.course(places)
    times = (time.process_time() - between) / (between - start)
    yield Figure("places 8 km apart, CPU time of their course over their route's", times, 10)

    moments = with_noise(drive(route.points, 6), random.Random(_SEED), True, deviation=4)
    track = scratch / "long.gpx"
    track.write_bytes(gpx([moment.position for moment in moments]))
    # A child's own figure would start from this process's memory.
    script = (
        "import re, sys, scopenav; scopenav.open(sys.argv[1]).course(sys.argv[2]); "
        "print(re.search(r'VmHWM:\\s*(\\d+)', open('/proc/self/status').read())[1])"
    )
    peak_kib = int(subprocess.check_output([sys.executable, "-c", script, image, track]))
    yield Figure("a recording of 1,000 km, peak MB to make its course", peak_kib * 1024 / 1e6, 250)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("image")
    parser.add_argument("taxi", nargs="?", type=Path, help="match these instead")
    parser.add_argument("--trips", type=int, default=200)
    parser.add_argument("--speed", type=float, default=5, help="in metres a second")
    parser.add_argument("--seed", type=int, default=_SEED)
    arguments = parser.parse_args()
    region = scopenav.open(arguments.image, ram="32K")
    if arguments.taxi:
        _taxis(region, arguments.taxi)
    else:
        _round_trips(region, arguments.trips, arguments.speed, arguments.seed)


if __name__ == "__main__":
    main()
