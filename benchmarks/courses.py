"""How well tracks become courses: generated round trips, and real taxi trips.

PYTHONPATH=tests python -m benchmarks.courses IMAGE [TAXI_CSV]
"""

import argparse
import random
import statistics
import time
from pathlib import Path

import scopenav
from support.round_trips import SHAPES, round_trip, try_round_trip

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
