"""Where bridges and tunnels meet the ground, and where a side road only climbs to them.

A deck is a road on a bridge or in a tunnel. Steps that join one say nothing of its height, since
they may rise by any amount. Nor does a ramp that branches off: the main line keeps its grade.
"""

from itertools import combinations
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...base.arrays import Integers, Mask
from ...network import RoadClass

_PATHS = (RoadClass.FOOTWAY, RoadClass.PATH, RoadClass.CYCLEWAY)
_CARRIERS = (RoadClass.FERRY, RoadClass.TRAIN)


class Arms(NamedTuple):
    """The starts of all roads, then their ends."""

    junction: Integers
    road_class: NDArray[np.uint8]
    is_off_ground: Mask
    direction: NDArray[np.complex64]
    """Away from the junction, and of length 1. Only arms off the ground need one."""


def meet_ground(arms: Arms, junction_count: int) -> tuple[Mask, Mask]:
    """Returns which junctions lie on the ground, and which arms have no say in their height."""

    def count(chosen: Mask) -> NDArray[np.int64]:
        return np.bincount(arms.junction[chosen], minlength=junction_count)

    is_steps = arms.road_class == RoadClass.STEPS
    is_deck = arms.is_off_ground & ~is_steps & ~np.isin(arms.road_class, _CARRIERS)
    is_on_ground = ~arms.is_off_ground & ~is_steps
    decks, on_ground = count(is_deck), count(is_on_ground)
    # Decks that fan out from one abutment point the same way. One that runs through does not.
    pointing = np.zeros(junction_count, np.complex64)
    np.add.at(pointing, arms.junction[is_deck], arms.direction[is_deck])
    runs_through = np.abs(pointing) < decks - 1
    # One path that ends at the side of a deck is a lift, a landing, or a ramp without its tag.
    is_path = is_on_ground & np.isin(arms.road_class, _PATHS)
    has_lone_path = (on_ground == 1) & (count(is_path) == 1)
    is_aloft = (decks > 0) & (on_ground == 0) | runs_through & has_lone_path
    is_grounded = (count(~arms.is_off_ground) > 0) & ~is_aloft

    is_side = (is_aloft & (decks > 1))[arms.junction]
    is_side[is_deck & (decks == 2)[arms.junction]] = False
    forks = np.flatnonzero(is_side & is_deck)
    forks = forks[np.argsort(arms.junction[forks], kind="stable")]
    for fork in np.split(forks, np.flatnonzero(np.diff(arms.junction[forks])) + 1):
        is_side[_main_line(arms, fork.tolist())] = False
    # A passage from the side of one deck to that of another leads to no ground, and ties the two.
    is_side &= ~np.tile((is_side & is_deck).reshape(2, -1).all(0), 2)
    return is_grounded, is_side


def _main_line(arms: Arms, fork: list[int]) -> list[int]:
    """Of three or more decks, the straightest two; of two such pairs, that of the greater roads."""

    def badness(pair: tuple[int, int]) -> float:
        bend = abs(arms.direction[pair[0]] + arms.direction[pair[1]])
        return float(bend + 0.1 * max(arms.road_class[list(pair)]))

    # No real junction has more arms, and the pairs of a broken one would take long.
    return list(min(combinations(fork[:8], 2), key=badness, default=()))
