"""Whether trips end when they should: simulated drives with a receiver's faults, and real taxis.

PYTHONPATH=tests python -m benchmarks.arrivals IMAGE PAIRS_CSV [TAXI_CSV]
"""

import random
import sys
from collections import Counter
from pathlib import Path

import scopenav
from scopenav.inputs.pairs import read_pairs
from support.arrivals import faulty_drive, read_taxi_trips, taxi_outcome

_DRIVES = 1000
_SEED = 11  # not one that the limits were tuned on


def _report(outcomes: Counter[str], what: str) -> None:
    print(f"Of {outcomes.total():,} {what}:")
    for outcome, count in outcomes.most_common():
        print(f"{count:6,} {outcome}")


def main() -> None:
    region, chance = scopenav.open(sys.argv[1], ram="32K"), random.Random(_SEED)
    ends = [end for pair in read_pairs(Path(sys.argv[2])) for end in (pair.start, pair.target)]
    drives = Counter(faulty_drive(region, ends, chance) for _ in range(_DRIVES))
    _report(drives, "drives with wild fixes, gaps and jumps")
    for source in sys.argv[3:]:
        trips = read_taxi_trips(Path(source))
        _report(Counter(taxi_outcome(region, trip) for trip in trips), "taxi trips")


if __name__ == "__main__":
    main()
