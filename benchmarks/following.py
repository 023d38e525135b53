"""Follows simulated drives, right and wrong, with the tests' model of a receiver's noise.

PYTHONPATH=tests python -m benchmarks.following IMAGE PAIRS_CSV
"""

import math
import random
import sys
from collections.abc import Iterable
from itertools import pairwise, product
from statistics import mean, median

import scopenav
from drawn import metres
from drives import Moment, distance_to_line, drive, with_noise, wrong_turn
from scopenav.readers.pairs import read_pairs

_DRIVES = 200
_SEED = 11  # not one that the limits were tuned on


def first_reroute_m(follower: scopenav.Follower, moments: Iterable[Moment]) -> float:
    rerouting = (m for m in moments if follower.update(m.position, m.course).rerouted)
    return next((moment.driven_m for moment in rerouting), math.inf)


def main() -> None:
    region, chance = scopenav.open(sys.argv[1], ram="32K"), random.Random(_SEED)
    routes = [region.route(p.start, p.target) for p in read_pairs(sys.argv[2])[:_DRIVES]]
    share = sum(len(r.instructions) for r in routes) / sum(len(r.vertices) for r in routes)
    print(f"{share:.0%} of vertices carry an instruction")
    for drifting, course in product((False, True), repeat=2):
        false_reroutes, turns = 0, []
        for route in routes:
            target = route.points[-1]
            truth = drive(route.points, chance.uniform(8, 20), chance)
            follower = region.follow(target, start=route.points[0])
            moments = with_noise(truth, chance, drifting, course)
            false_reroutes += first_reroute_m(follower, moments) < math.inf

            before, astray = wrong_turn(region, route, chance)
            before = before[-25:]
            turn_m = sum(metres(*piece) for piece in pairwise(before))
            truth = list(drive(before + astray[1:], chance.uniform(8, 16)))
            after_100_m = [moment for moment in truth if moment.driven_m <= turn_m + 100][-1]
            follower = region.follow(target, start=before[0])
            noticed_m = first_reroute_m(follower, with_noise(truth, chance, drifting, course))
            turns.append((distance_to_line(after_100_m.position, route.points), noticed_m - turn_m))
        print(f"drifting {drifting}, course {course}: {false_reroutes} false reroutes")
        print(f"  wrong turns are noticed after a median of {median(m for _, m in turns):.0f} m")
        for least in 0, 30, 50, 80:
            prompt = [noticed_m <= 100 for apart_m, noticed_m in turns if apart_m >= least]
            print(f"  {len(prompt)} are {least} m off by 100 m: {mean(prompt):.0%} noticed by then")


if __name__ == "__main__":
    main()
