"""Compares the lengths and durations of our car routes with OSRM's.

    python benchmarks/osrm_lengths.py porto.snav porto.osrm.csv

The CSV has the columns from_lat, from_lon, to_lat, to_lon, osrm_m and osrm_s.
"""

import argparse
import csv
import math
import statistics
from pathlib import Path
from typing import NamedTuple

import scopenav

CLOSE = 0.15


class Pair(NamedTuple):
    start: tuple[float, float]
    target: tuple[float, float]
    osrm_m: float
    our_m: float | None
    time_ratio: float | None
    """Our duration over OSRM's."""

    @property
    def ratio(self) -> float:
        return math.inf if self.our_m is None else self.our_m / self.osrm_m


class Summary(NamedTuple):
    routed_share: float
    median_ratio: float
    close_share: float
    """Of all pairs, routed or not."""
    median_time_ratio: float


def route_pairs(image: Path, table: Path) -> list[Pair]:
    region = scopenav.open(image)
    pairs = []
    with table.open(newline="") as stream:
        for row in csv.DictReader(stream):
            start = float(row["from_lat"]), float(row["from_lon"])
            target = float(row["to_lat"]), float(row["to_lon"])
            try:
                route = region.route(start, target, instructions=False)
                length, time_ratio = route.distance_m, route.duration_s / float(row["osrm_s"])
            except scopenav.RouteError:
                length = time_ratio = None
            pairs.append(Pair(start, target, float(row["osrm_m"]), length, time_ratio))
    return pairs


def summarise(pairs: list[Pair]) -> Summary:
    ratios = [pair.ratio for pair in pairs if pair.our_m is not None]
    close = sum(abs(ratio - 1) <= CLOSE for ratio in ratios)
    time = statistics.median(pair.time_ratio for pair in pairs if pair.time_ratio is not None)
    return Summary(len(ratios) / len(pairs), statistics.median(ratios), close / len(pairs), time)


def main() -> None:
    parser = argparse.ArgumentParser(description="Compare car route lengths with OSRM's.")
    parser.add_argument("image", type=Path)
    parser.add_argument("table", type=Path)
    arguments = parser.parse_args()
    pairs = route_pairs(arguments.image, arguments.table)
    routed, median, close, time = summarise(pairs)
    print(f"routed {routed:.1%}, median ratio {median:.3f}, within {CLOSE:.0%}: {close:.1%}")
    print(f"median ratio of durations {time:.3f}")
    for pair in sorted(pairs, key=lambda pair: -max(pair.ratio, 1 / (pair.ratio or 1e-9)))[:10]:
        ends = "--from {},{} --to {},{}".format(*pair.start, *pair.target)
        print(f"{pair.ratio:5.2f} of {pair.osrm_m:7,.0f} m  {ends}")


if __name__ == "__main__":
    main()
