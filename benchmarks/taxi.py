"""Compares the durations of our car routes with those of real taxi trips.

    python -m benchmarks.taxi porto.snav porto-taxi.csv.gz

The CSV has the columns trip, second, lat and lon. A taxi stands for a while at each end, so a trip
runs from the last fix near its start to the first near its end. It counts if it is about as long as
our route between the two, and so probably took the same way.
"""

import argparse
import csv
import gzip
import itertools
import statistics
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np

import scopenav
from scopenav.builder.geometry import step_lengths

NEAR_END_M = 50
SAME_LENGTH = 0.1


class Fix(NamedTuple):
    second: float
    lat: float
    lon: float


def read_trips(table: Path) -> Iterator[list[Fix]]:
    with gzip.open(table, "rt", newline="") as stream:
        for _, rows in itertools.groupby(csv.DictReader(stream), lambda row: row["trip"]):
            yield [Fix(*(float(row[key]) for key in Fix._fields)) for row in rows]


def metres_along(*fixes: Fix) -> float:
    _, lat, lon = np.array(fixes).T
    return float(step_lengths(lat, lon).sum())


def under_way(trip: list[Fix]) -> list[Fix]:
    def standing(fixes: list[Fix]) -> int:
        near = itertools.takewhile(lambda fix: metres_along(fixes[0], fix) <= NEAR_END_M, fixes)
        return sum(1 for _ in near)

    return trip[standing(trip) - 1 : len(trip) - standing(trip[::-1]) + 1]


def time_ratios(image: Path, table: Path) -> list[float]:
    """Returns our duration over the real one, for each trip that counts."""
    region = scopenav.open(image)
    ratios = []
    for trip in map(under_way, read_trips(table)):
        if len(trip) < 2:
            continue
        try:
            route = region.route(trip[0][1:], trip[-1][1:], instructions=False)
        except scopenav.RouteError:
            continue
        if abs(metres_along(*trip) - route.distance_m) <= SAME_LENGTH * route.distance_m:
            ratios.append(route.duration_s / (trip[-1].second - trip[0].second))
    return ratios


def main() -> None:
    parser = argparse.ArgumentParser(description="Compare car route durations with taxi trips.")
    parser.add_argument("image", type=Path)
    parser.add_argument("table", type=Path)
    arguments = parser.parse_args()
    ratios = time_ratios(arguments.image, arguments.table)
    low, median, high = statistics.quantiles(ratios)
    print(f"{len(ratios)} trips, our time over theirs: median {median:.3f}, ", end="")
    print(f"quartiles {low:.2f} and {high:.2f}")


if __name__ == "__main__":
    main()
