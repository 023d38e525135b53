"""Rides along a route with a navigator, and notes when each cue came.

The rider speeds up and brakes gradually, slows for turns, and waits at lights. The manoeuvres are
those of the route's instructions, and their times are the rider's true ones.
"""

import math
from typing import NamedTuple

import numpy as np

from scopenav.simulator.navigator import Navigator
from scopenav.simulator.screen import Screen
from support.drives import Moment, with_noise

SIDES = "left", "right", "ahead"
_NEVER_MS = 65_535
_STEPS_A_SECOND = 10


class Manner(NamedTuple):
    turning_m_s: float
    acceleration: float


BIKE, CAR = Manner(3.5, 0.8), Manner(5, 1.5)


class Second(NamedTuple):
    moment: Moment
    speed_m_s: float


class Manoeuvre(NamedTuple):
    type: str
    road_s: float
    """Of moving since the one before."""
    has_wait: bool
    """Whether the rider stood still in the last 15 seconds before it."""
    soon_s: list[float]
    """How long before it each of these cues came."""
    now_s: list[float]


class Heard(NamedTuple):
    manoeuvres: list[Manoeuvre]
    strays: list[str]
    """Cues that fit no manoeuvre."""
    at_rest: list[str]
    arrivals: int
    reroutes: int


def seconds_along(route, manner, chance):
    """Returns the truth for each second."""
    along, points = np.array(route.distances), np.array(route.points)
    times = np.array([point.duration_ds / 10 for point in route._raw_points()])
    limits = np.clip(np.diff(along) / np.maximum(np.diff(times), 0.1), 1.6, 36)
    turns = [
        at for at, step in _places(route) if step.type in ("left", "right", "u_turn", "roundabout")
    ]
    # Half of the lights stand just before a turn.
    lights = [at - chance.uniform(5, 40) for at in turns if chance.random() < 0.1]
    lights += [chance.uniform(0, along[-1]) for _ in lights]
    slow = sorted(
        [(at, manner.turning_m_s) for at in turns] + [(at, 0) for at in lights if at > 30]
    )
    driven, speed, seconds = 0.0, 0.0, []
    while driven < along[-1]:
        piece = min(np.searchsorted(along, driven, "right"), len(limits)) - 1
        north, east = points[piece + 1] - points[piece]
        heading = math.degrees(math.atan2(east * math.cos(math.radians(points[0, 0])), north)) % 360
        here = tuple(float(np.interp(driven, along, axis)) for axis in points.T)
        seconds.append(Second(Moment(here, heading if speed > 1.5 else None, driven), speed))
        for _ in range(_STEPS_A_SECOND):
            braking = (
                math.sqrt(v * v + 2 * manner.acceleration * max(at - driven, 0))
                for at, v in slow[:3]
            )
            change = manner.acceleration / _STEPS_A_SECOND
            speed = min([speed + change, max(limits[piece], speed - change), *braking])
            driven += speed / _STEPS_A_SECOND
            if slow and driven >= slow[0][0] - 0.05 and not slow.pop(0)[1]:
                here = tuple(float(np.interp(driven, along, axis)) for axis in points.T)
                seconds += [Second(Moment(here, None, driven), 0)] * chance.randint(10, 60)
                speed = 0
                break
    return seconds + [Second(Moment(tuple(points[-1]), None, along[-1]), 0)] * 5


def _places(route):
    at = 0
    for step in route.instructions:
        yield at, step
        at += step.distance_m


def listen(image, route, seconds, chance, error_m=3):
    """The fixes drift by `error_m` along each axis, and their speeds are a little wrong."""
    navigator = Navigator([image], Screen(128, 64), frame_ms=_NEVER_MS)
    navigator.go(route.points[-1])
    truth = [second.moment for second in seconds]
    noisy = list(with_noise(truth, chance, drifting=True, course=True, deviation=error_m))
    cues = []
    for time, (fix, second) in enumerate(zip(truth[:1] + noisy[1:], seconds, strict=True)):
        speed = abs(chance.gauss(second.speed_m_s, 0.15))
        navigator.fix(fix.position, fix.course, speed_m_s=speed)
        navigator.run(1000)
        cues += [(time, cue) for cue in navigator.cues[len(cues) :]]
    return _judge(route, seconds, cues, navigator.status.progress.reroutes)


def _may_have(kind, cue):
    side = kind.rpartition("_")[2]
    if kind in ("roundabout", "u_turn"):
        return True
    return cue == (side if side in SIDES else "ahead") and kind != "arrive"


def _judge(route, seconds, cues, reroutes):
    driven = [second.moment.driven_m + 1e-6 * time for time, second in enumerate(seconds)]
    steps = list(_places(route))
    times = [float(np.interp(at, driven, range(len(driven)))) for at, _ in steps]
    manoeuvres = [
        Manoeuvre(
            step.type,
            time - before - sum(not s.speed_m_s for s in seconds[int(before) + 1 : int(time) + 1]),
            any(not s.speed_m_s for s in seconds[max(int(time) - 15, 1) : int(time) + 1]),
            [],
            [],
        )
        for (_, step), time, before in zip(steps[1:], times[1:], times, strict=False)
    ]
    strays, latest = [], -1
    for time, cue in cues:
        ahead = [
            (i, one, at - time)
            for i, (one, at) in enumerate(zip(manoeuvres, times[1:], strict=True))
        ]
        if cue == "soon":
            fits = [(i, one.soon_s, s) for i, one, s in ahead if s > 0 and i > latest]
        else:
            fits = [
                (i, one.now_s, s)
                for i, one, s in ahead
                if s > -5 and i > latest and _may_have(one.type, cue)
            ]
        if fits and cue in ("soon", *SIDES):
            fits[0][1].append(fits[0][2])
            latest = latest if cue == "soon" else fits[0][0]
        elif cue != "arrived":
            strays.append(cue)
    at_rest = [cue for time, cue in cues if not seconds[time].speed_m_s and cue != "arrived"]
    arrivals = sum(cue == "arrived" for _, cue in cues)
    return Heard(manoeuvres, strays, at_rest, arrivals, reroutes)
