"""Simulated drives: a fix a second along a line, with a receiver's errors.

Each axis has a Gaussian error with a deviation of 10 m. It is either new for each fix, or drifts
with a correlation time of 30 s, as the errors of real receivers do.
"""

import functools
import math
import operator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from scopenav import RouteError
from support.drawn import METRES_PER_DEGREE, metres

POSITION_ERROR_M = 10
DRIFT_S = 30
COURSE_ERROR = 5


class Moment(NamedTuple):
    position: tuple[float, float]
    course: float | None
    driven_m: float


def moved(position, north_m, east_m):
    lat, lon = position
    lon += east_m / METRES_PER_DEGREE / math.cos(math.radians(lat))
    return lat + north_m / METRES_PER_DEGREE, (lon + 180) % 360 - 180


def drive(line, speed=12, stops=None):
    """Yields the truth for each second. With `stops`, a Random, it waits at lights now and then."""
    driven = passed = 0
    for a, b in pairwise(line):
        length = metres(a, b)
        north = (b[0] - a[0]) * METRES_PER_DEGREE
        east = ((b[1] - a[1] + 180) % 360 - 180) * METRES_PER_DEGREE * math.cos(math.radians(a[0]))
        while driven < passed + length:
            share = (driven - passed) / length
            here = moved(a, north * share, east * share)
            yield Moment(here, math.degrees(math.atan2(east, north)) % 360, driven)
            if stops and stops.random() < 1 / 150:
                yield from [Moment(here, None, driven)] * stops.randint(10, 60)
            driven += speed
        passed += length
    yield from [Moment(line[-1], None, passed)] * 3


def with_noise(moments, random, drifting=False, course=False, deviation=POSITION_ERROR_M):
    """Yields each moment as a receiver reports it."""
    kept = math.exp(-1 / DRIFT_S) if drifting else 0
    error = [random.gauss(0, deviation) for _ in "ne"]
    for moment in moments:
        error = [kept * e + random.gauss(0, deviation * math.sqrt(1 - kept**2)) for e in error]
        known = course and moment.course is not None
        heading = random.gauss(moment.course, COURSE_ERROR) % 360 if known else None
        yield Moment(moved(moment.position, *error), heading, moment.driven_m)


def sentence(body):
    return f"${body}*{functools.reduce(operator.xor, body.encode()):02X}\r\n"


def nmea(moments):
    """Yields an RMC and a GGA sentence for each moment, together."""
    for second, ((lat, lon), course, _) in enumerate(moments):
        time = f"{10 + second // 3600}{second // 60 % 60:02}{second % 60:02}.00"
        place = f"{_minutes(lat, 2)},{'NS'[lat < 0]},{_minutes(lon, 3)},{'EW'[lon < 0]}"
        motion = "0.0," if course is None else f"23.3,{course:.1f}"
        yield sentence(f"GNRMC,{time},A,{place},{motion},010625,,,A") + sentence(
            f"GNGGA,{time},{place},1,09,0.9,80.1,M,50.0,M,,"
        )


def _minutes(degrees, width):
    whole, minutes = divmod(round(abs(degrees) * 60e5), 6_000_000)
    return f"{whole:0{width}}{minutes / 1e5:08.5f}"


def wrong_turn(router, route, random):
    """Returns the route's line up to a random junction, and a line that leaves it there."""
    points = route.points
    while True:
        vertex = random.choice(route.vertices[2:-2])
        (place,) = router.route(vertex, vertex, instructions=False).points
        elsewhere = moved(place, random.uniform(-600, 600), random.uniform(-600, 600))
        try:
            astray = router.route(vertex, elsewhere, instructions=False)
        except RouteError:
            continue
        if astray.distance_m > 400 and not set(astray.points[1:]) & set(points):
            return points[: points.index(place) + 1], astray.points


def distance_to_line(position, line):
    scale = METRES_PER_DEGREE, METRES_PER_DEGREE * math.cos(math.radians(position[0]))
    points = (np.array(line) - position) * scale
    starts, pieces = points[:-1], np.diff(points, axis=0)
    along = np.clip(-(starts * pieces).sum(1) / np.maximum((pieces**2).sum(1), 1e-9), 0, 1)
    return np.hypot(*(starts + along[:, None] * pieces).T).min()
