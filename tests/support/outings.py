"""Generated courses with all that real recordings have, and riders who set off anywhere."""

import math
import random
from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np

from scopenav import RouteError
from scopenav._core import ffi, lib
from scopenav.routing.route import Route
from support.drawn import METRES_PER_DEGREE, metres
from support.drives import Moment, drive, moved, with_noise
from support.round_trips import length_of, round_trip

SHAPES = "loop", "laps", "figure of eight", "out and back", "one way"
LEAST_SHARE = 0.9
_APPROACH_M = 450
_LEAST_LENGTH_M = 1800
_ARRIVAL_M = 90
"""An arrival may be told 80 m early, plus noise. That is over a tenth of a ride of under 900 m."""
_LOOP_GAP_M = 200


class Outing(NamedTuple):
    shape: str
    line: list
    """The truth."""
    moments: list[Moment]
    """As they were recorded."""
    speed: float
    features: set[str]
    lap_m: float

    @property
    def approach_m(self):
        """One who sets off so near to the end of a round trip has all of it ahead."""
        return 0 if self.shape == "one way" else min(_APPROACH_M, 0.4 * self.lap_m)

    def leads_to_the_start(self, ahead_m):
        """A one-way track that ends near its start is a loop, so its last stretch ends no ride."""
        is_loop = self.shape == "one way" and metres(self.line[0], self.line[-1]) < _LOOP_GAP_M
        return is_loop and ahead_m < max(500, 5 / 16 * self.lap_m)


class Ride(NamedTuple):
    ahead_m: float
    ridden_m: float | None
    """Up to the arrival; None without one."""
    reroutes: int

    @property
    def is_early(self):
        least_m = min(LEAST_SHARE * self.ahead_m, self.ahead_m - _ARRIVAL_M)
        return self.ridden_m is not None and self.ridden_m < least_m


def outing(region, chance, reach_m=550):
    shape, speed, features = chance.choice(SHAPES), chance.uniform(7, 14), set()
    line = []
    while not _LEAST_LENGTH_M < length_of(line) < 8 * reach_m:
        kind = {"laps": "loop", "one way": "loop"}.get(shape, shape)
        reach = reach_m * {"laps": 0.4, "out and back": 2, "figure of eight": 0.7}.get(shape, 1)
        line = round_trip(region, chance, kind, reach)
        lap_m = length_of(line)
        if shape == "one way":
            line = line[: len(line) * 3 // 4]
        elif shape == "laps":
            line = line + line[1:] * chance.randint(1, 2)
    if shape != "laps" and chance.random() < 0.5:
        features.add("off the roads")
        line = _off_the_roads(line, chance)
    moments = list(drive(line, speed))
    noise, is_drifting = chance.choice((0, 2, 5)), chance.random() < 0.5
    moments = list(with_noise(moments, chance, is_drifting, deviation=noise))
    for _ in range(chance.choice((0, 1, 2))):
        features.add("pause")
        at = chance.choice((0, len(moments) - 1, *chance.sample(range(len(moments)), 6)))
        stay = [moments[at]] * chance.randint(40, 200)
        moments[at:at] = with_noise(stay, chance, True, deviation=chance.uniform(3, 10))
    for at in 0, chance.randrange(len(moments)), len(moments) + 2:
        if chance.random() < 0.2:
            features.add("stray point")
            beside = moments[min(at, len(moments) - 1)]
            away = _aside(beside.position, chance, chance.uniform(800, 5000))
            moments.insert(at, beside._replace(position=away))
    return Outing(
        shape, line, moments, speed, features, lap_m if shape == "laps" else length_of(line)
    )


def _aside(position, chance, away_m):
    angle = chance.uniform(0, math.tau)
    return moved(position, away_m * math.cos(angle), away_m * math.sin(angle))


def _off_the_roads(line, chance):
    """Moves a stretch sideways, as onto a path that the map lacks."""
    line = [moment.position for moment in drive(line, 15)]
    count = chance.randint(20, 45)
    first = chance.randrange(10, len(line) - count - 10)
    away_m, angle = chance.uniform(25, 120), chance.uniform(0, math.tau)
    for step in range(count):
        shift = away_m * min(1, step / 7, (count - step) / 7)
        line[first + step] = moved(
            line[first + step], shift * math.cos(angle), shift * math.sin(angle)
        )
    return line


def _start_m(trip, chance):
    """Anywhere, but as often at the start, or just before it."""
    total = length_of(trip.line)
    before = [] if trip.shape == "one way" else [total - chance.uniform(0, trip.approach_m)]
    return chance.choice([0, *before, chance.uniform(0, total)])


def ride_the_recording(region, course, trip, chance):
    total, start_m = length_of(trip.line), _start_m(trip, chance)
    moments = [moment for moment in trip.moments if moment.driven_m >= start_m]
    ahead_m = total - start_m
    # One who is taken to be on an earlier lap, or on the way to the start, rides on.
    if trip.shape != "one way":
        moments += [each._replace(driven_m=total + each.driven_m) for each in trip.moments]
    ahead_m += total * (ahead_m <= trip.approach_m)
    follower, reroutes = region.follow_course(course), 0
    for moment in moments:
        progress = follower.update(moment.position)
        reroutes += progress.rerouted
        if progress.state == "arrived":
            return Ride(ahead_m, moment.driven_m - start_m, reroutes)
    return Ride(ahead_m, None, reroutes)


def ride_as_told(region, course, trip, chance):
    """Sets off on a road near the course, and takes each way back that is offered."""
    for _ in range(20):
        near = _point_at(trip.line, _start_m(trip, chance))
        place = region.locate(_aside(near, chance, chance.uniform(40, 400)), 100)
        if place:
            ahead_m = _ahead_of(trip, place.position)
            try:
                region.route(place.position, trip.line[0], instructions=False)
                break
            except RouteError:
                pass
    else:
        place, ahead_m = region.locate(trip.line[0]), length_of(trip.line)
    follower, info = region.follow_course(course), ffi.new("snav_course_info *")
    along = list(accumulate((metres(a, b) for a, b in pairwise(course.points)), initial=0))

    def course_from(done_m):
        rest = [point for point, at_m in zip(course.points, along, strict=True) if at_m > done_m]
        return [_point_at(course.points, done_m), *rest]

    here, ridden_m, reroutes, plan, is_led_back = place.position, 0, 0, iter(()), True
    for second in range(round(4 * (along[-1] + 3000) / trip.speed)):
        progress = follower.update(here)
        if progress.state == "arrived":
            return Ride(ahead_m, ridden_m, reroutes)
        lib.snav_course_describe(follower._ride.course, info)
        reroutes += progress.rerouted
        line = []
        if progress.rerouted:
            line = _way_back(region) + course_from(info.done_dm / 10)
        elif is_led_back and not info.is_returning and progress.state == "on_route":
            before_m = progress.distance_left_m - course.distance_m
            line = course_from(along[-1] - before_m) if info.is_approaching else []
            line += course_from(info.done_dm / 10)
        elif (
            progress.state == "off_route" and not ridden_m and not info.is_returning and second == 5
        ):
            line = course_from(info.done_dm / 10)  # it is too near for a route, so in plain sight
        if line:
            plan = drive([here, *line], trip.speed)
            is_led_back = progress.state != "on_route" or info.is_returning
        there = next(plan, Moment(here, None, 0)).position
        here, ridden_m = there, ridden_m + metres(here, there)
    return Ride(ahead_m, None, reroutes)


def _way_back(region):
    engine = region._engine
    return Route([engine.read_leg(lib.snav_rewind(engine.core))], {}, True).points


def _point_at(line, at_m):
    for a, b in pairwise(line):
        length = metres(a, b)
        if at_m < length:
            return tuple(np.array(a) + (np.array(b) - a) * max(at_m, 0) / length)
        at_m -= length
    return line[-1]


def _ahead_of(trip, position):
    """From the nearest place of the first lap. Of two that are as near, the later counts."""
    moments = list(drive(trip.line, 10))
    scale = METRES_PER_DEGREE, METRES_PER_DEGREE * math.cos(math.radians(position[0]))
    away = np.hypot(*((np.array([each.position for each in moments]) - position) * scale).T)
    left = moments[-1].driven_m - np.array([each.driven_m for each in moments])
    total = moments[-1].driven_m
    away[left < total - trip.lap_m - 1] = np.inf
    left[left <= total - trip.lap_m + trip.approach_m] = total * (trip.shape != "one way")
    return float(left[away <= away.min() + 30].min())


def try_outing(region, seed):
    chance = random.Random(seed)
    trip = outing(region, chance)
    course = region.course([moment.position for moment in trip.moments])
    rides = (ride(region, course, trip, chance) for ride in (ride_the_recording, ride_as_told))
    return trip, course, *rides
