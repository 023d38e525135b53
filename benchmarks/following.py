"""Follows simulated drives, right and wrong, with the tests' model of a receiver's noise.

PYTHONPATH=tests python -m benchmarks.following IMAGE PAIRS_CSV
"""

import math
import random
import sys
from collections.abc import Iterable, Sequence
from itertools import chain, pairwise, product, repeat
from statistics import NormalDist, mean, median

import numpy as np

import scopenav
from scopenav.inputs.pairs import read_pairs
from support.drawn import METRES_PER_DEGREE, metres
from support.drives import (
    COURSE_ERROR,
    DRIFT_S,
    POSITION_ERROR_M,
    Moment,
    distance_to_line,
    drive,
    with_noise,
    wrong_turn,
)

_DRIVES = 200
_SEED = 11  # not one that the limits were tuned on
_IDEAL_FALSE_ALARMS = 1 / 4000  # for each junction; the drives pass some 25,000 vertices


def first_reroute_m(follower: scopenav.Follower, moments: Iterable[Moment]) -> float:
    rerouting = (m for m in moments if follower.update(m.position, m.course).rerouted)
    return next((moment.driven_m for moment in rerouting), math.inf)


def ideal_chance(
    wrong: Sequence[Moment], right: Sequence[Moment], drifting: bool, course: bool
) -> float:
    """The chance that the best possible test tells the wrong drive from the right one.

    It is the likelihood-ratio test of Neyman and Pearson, which knows both drives and the noise.
    """
    pairs = list(zip(wrong, chain(right, repeat(right[-1])), strict=False))
    scale = METRES_PER_DEGREE * np.array([1, math.cos(math.radians(wrong[0].position[0]))])
    apart = np.array([np.subtract(a.position, b.position) for a, b in pairs]) * scale
    kept = math.exp(-1 / DRIFT_S) if drifting else 0
    evidence = ((apart[1:] - kept * apart[:-1]) ** 2).sum() / (POSITION_ERROR_M**2 * (1 - kept**2))
    for a, b in pairs:
        if course and a.course is not None and b.course is not None:
            evidence += (((a.course - b.course + 180) % 360 - 180) / COURSE_ERROR) ** 2
    return NormalDist().cdf(math.sqrt(evidence) + NormalDist().inv_cdf(_IDEAL_FALSE_ALARMS))


def main() -> None:
    region, chance = scopenav.open(sys.argv[1], ram="32K"), random.Random(_SEED)
    routes = [region.route(p.start, p.target) for p in read_pairs(sys.argv[2])[:_DRIVES]]
    share = sum(len(r.instructions) for r in routes) / sum(len(r.vertices) for r in routes)
    print(f"{share:.0%} of vertices carry an instruction")
    for drifting, course in product((False, True), repeat=2):
        false_reroutes, turns, ideal = 0, [], []
        for route in routes:
            target = route.points[-1]
            truth = drive(route.points, chance.uniform(8, 20), chance)
            follower = region.follow(target, start=route.points[0])
            moments = with_noise(truth, chance, drifting, course)
            false_reroutes += first_reroute_m(follower, moments) < math.inf

            before, astray = wrong_turn(region, route, chance)
            onward, before = route.points[len(before) :], before[-25:]
            turn_m = sum(metres(*piece) for piece in pairwise(before))
            speed = chance.uniform(8, 16)
            truth = list(drive(before + astray[1:], speed))
            early = [moment for moment in truth if moment.driven_m <= turn_m + 100]
            ideal.append(ideal_chance(early, list(drive(before + onward, speed)), drifting, course))
            follower = region.follow(target, start=before[0])
            noticed_m = first_reroute_m(follower, with_noise(truth, chance, drifting, course))
            turns.append((distance_to_line(early[-1].position, route.points), noticed_m - turn_m))
        print(f"drifting {drifting}, course {course}: {false_reroutes} false reroutes")
        print(f"  wrong turns are noticed after a median of {median(m for _, m in turns):.0f} m")
        for least in 0, 30, 50, 80:
            prompt = [noticed_m <= 100 for apart_m, noticed_m in turns if apart_m >= least]
            print(f"  {len(prompt)} are {least} m off by 100 m: {mean(prompt):.0%} noticed by then")
        print(f"  an ideal detector would notice {mean(ideal):.0%} of all by then")


if __name__ == "__main__":
    main()
