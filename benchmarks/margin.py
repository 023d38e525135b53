"""Checks the margin of a proved bound at every position and heading of many roads.

    python -m benchmarks.margin IMAGE [--roads 1000]

With --roads 0 it takes all of them. Exits with 1 if a start needs more than the bound allows.
"""

import argparse
import sys
from pathlib import Path

import numpy as np

from scopenav.base.cores import available_cores
from scopenav.image.contents import Contents
from scopenav.image.file import Image
from scopenav.proof.bound import Proof, Survey

_ROADS_AT_ONCE = 200
_EVERY_PLACE = 2**31


def exhaust(survey: Survey, roads: int) -> int:
    """Takes a survey that has been proved. Returns the RAM for every start, with no margin."""
    for side, ranking in enumerate(survey.hardest_roads):
        chosen = np.sort(ranking[: roads or None])
        for first in range(0, len(chosen), _ROADS_AT_ONCE):
            survey.try_along(chosen[first : first + _ROADS_AT_ONCE], side, _EVERY_PLACE)
    return survey.ram(margin=False)


def check(image: Path, roads: int, jobs: int | None = None) -> tuple[Proof, int]:
    """Returns the proof, and what `exhaust` finds."""
    survey = Survey(Contents(Image.load(image)), jobs or available_cores())
    return survey.prove(), exhaust(survey, roads)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("image", type=Path)
    parser.add_argument("--roads", type=int, default=1000)
    parser.add_argument("--jobs", type=int)
    arguments = parser.parse_args()
    proof, need = check(arguments.image, arguments.roads, arguments.jobs)
    print(f"vertices {proof.ram_for_vertices:,}, bound {proof.ram_bound:,}, those roads {need:,}")
    return int(need > proof.ram_bound)


if __name__ == "__main__":
    sys.exit(main())
