"""Round trips on a map, recorded with noise, made into courses, and ridden again."""

import math
from itertools import pairwise
from typing import NamedTuple

from scopenav import RouteError
from support.drawn import metres
from support.drives import drive, moved, with_noise

NOISE_M = 5
TOLERANCE = 0.02
SHAPES = "loop", "figure of eight", "out and back"


class Outcome(NamedTuple):
    true_m: float
    error: float
    """Of the course's length, as a share of the true one."""
    reroutes: int
    ended_m: float | None
    """How far before the true end it arrived; None if it never did."""

    @property
    def is_good(self):
        has_ended = self.ended_m is not None and self.ended_m <= 100
        return abs(self.error) <= TOLERANCE and not self.reroutes and has_ended


def length_of(line):
    return sum(metres(a, b) for a, b in pairwise(line))


def round_trip(region, chance, shape, reach_m=1500):
    """Returns a line that ends where it starts. It turns round wherever a via point makes it."""
    south, west, north, east = region.bounds()
    while True:
        place = region.locate((chance.uniform(south, north), chance.uniform(west, east)), 100)
        if not place:
            continue
        home, facing = place.position, chance.uniform(0, math.tau)
        turns = {"loop": (0, 0.8, 1.6), "figure of eight": (0, 1, 1 + math.pi, math.pi)}
        stops = [
            moved(home, reach * math.cos(facing + turn), reach * math.sin(facing + turn))
            for turn in turns.get(shape, (0,))
            for reach in [chance.uniform(0.4, 1) * reach_m]
        ]
        try:
            line = region.route(home, home, via=stops, snap_radius_m=300, instructions=False).points
            if shape == "out and back":
                line = region.route(home, stops[0], instructions=False).points
                line += line[-2::-1]
        except RouteError:
            continue
        if length_of(line) >= reach_m:
            return line


def recorded(line, chance, speed=5, **options):
    """A fix a second, with waits at lights."""
    return list(with_noise(drive(line, speed, chance), chance, deviation=NOISE_M, **options))


def try_round_trip(region, line, chance, speed=5):
    """The ride has noise of its own. Each is new for every fix, or drifts, by chance."""
    track = recorded(line, chance, speed, drifting=chance.random() < 0.5)
    course = region.course([moment.position for moment in track])
    follower, true_m, reroutes = region.follow_course(course), length_of(line), 0
    error = course.distance_m / true_m - 1
    ride = recorded(
        line, chance, speed, drifting=chance.random() < 0.5, course=chance.random() < 0.5
    )
    for moment in ride:
        progress = follower.update(moment.position, moment.course)
        reroutes += progress.rerouted
        if progress.state == "arrived":
            return Outcome(true_m, error, reroutes, true_m - moment.driven_m)
    return Outcome(true_m, error, reroutes, None)
