"""Compares the lengths of our car routes with OSRM's.

    python benchmarks/osrm_lengths.py porto.snav porto.osrm.csv

The CSV has the columns from_lat, from_lon, to_lat, to_lon and osrm_m.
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

    @property
    def ratio(self) -> float:
        return math.inf if self.our_m is None else self.our_m / self.osrm_m


class Summary(NamedTuple):
    routed_share: float
    median_ratio: float
    close_share: float
    """Of all pairs, routed or not."""


def route_pairs(image: Path, table: Path) -> list[Pair]:
    region = scopenav.open(image)
    pairs = []
    with table.open(newline="") as stream:
        for row in csv.DictReader(stream):
            start = float(row["from_lat"]), float(row["from_lon"])
            target = float(row["to_lat"]), float(row["to_lon"])
            try:
                length = region.route(start, target, instructions=False).distance_m
            except scopenav.RouteError:
                length = None
            pairs.append(Pair(start, target, float(row["osrm_m"]), length))
    return pairs


def summarise(pairs: list[Pair]) -> Summary:
    ratios = [pair.ratio for pair in pairs if pair.our_m is not None]
    close = sum(abs(ratio - 1) <= CLOSE for ratio in ratios)
    return Summary(len(ratios) / len(pairs), statistics.median(ratios), close / len(pairs))


def main() -> None:
    parser = argparse.ArgumentParser(description="Compare car route lengths with OSRM's.")
    parser.add_argument("image", type=Path)
    parser.add_argument("table", type=Path)
    arguments = parser.parse_args()
    pairs = route_pairs(arguments.image, arguments.table)
    routed, median, close = summarise(pairs)
    print(f"routed {routed:.1%}, median ratio {median:.3f}, within {CLOSE:.0%}: {close:.1%}")
    for pair in sorted(pairs, key=lambda pair: -max(pair.ratio, 1 / (pair.ratio or 1e-9)))[:10]:
        ends = "--from {},{} --to {},{}".format(*pair.start, *pair.target)
        print(f"{pair.ratio:5.2f} of {pair.osrm_m:7,.0f} m  {ends}")


if __name__ == "__main__":
    main()
