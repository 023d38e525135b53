"""Trips that try to make a follower arrive falsely, and the verdict on each."""

import csv
import gzip
import math
from itertools import groupby, pairwise

from scopenav import RouteError
from support.drawn import metres
from support.drives import distance_to_line, drive, moved, with_noise

ARRIVES = "arrive"
NEAR_M = 150
"""A stop that is announced from further away, and has not been passed, is announced falsely."""
LONGEST_WILD_RUN = 5


def faulty_drive(router, places, chance):
    """Drives between random places, half of the time by a via point, with one fix at the end."""
    while True:
        start, *stops = chance.sample(places, chance.choice((2, 3)))
        try:
            legs = [router.route(*ends, instructions=False) for ends in pairwise([start, *stops])]
        except RouteError:
            continue
        if min(leg.distance_m for leg in legs) > 2 * NEAR_M:
            break
    speed, truth, last_of_leg = chance.uniform(8, 30), [], []
    for leg in legs:
        truth += list(drive(leg.points, speed, chance))[:-2]
        last_of_leg.append(len(truth) - 1)
    stops = [leg.points[-1] for leg in legs]
    fixes = list(with_noise(truth, chance, chance.random() < 0.5, chance.random() < 0.5))
    for _ in range(chance.randint(2, 8)):
        _spoil(fixes, truth, stops, last_of_leg, chance)

    follower = router.follow(stops[-1], via=stops[:-1])
    reached = 0
    for second, fix in enumerate(fixes):
        if fix is None:
            continue
        try:
            now = follower.update(fix.position, fix.course)
        except RouteError:
            continue
        while reached < len(stops) - now.vias_left - (now.state != "arrived"):
            is_near = metres(truth[second].position, stops[reached]) <= NEAR_M
            if not is_near and second < last_of_leg[reached]:
                return "arrive falsely" if stops[reached] == stops[-1] else "drop a via point"
            reached += 1
        if now.state == "arrived":
            return ARRIVES
    return "miss a via point" if reached < len(stops) - 1 else "miss the end"


def _spoil(fixes, truth, stops, last_of_leg, chance):
    """Adds one fault. It spares the fixes at each stop, without which nobody could know of it."""
    kind = chance.choice(("wild", "wild", "wild", "gap", "jump"))
    length = chance.randint(1, LONGEST_WILD_RUN) if kind == "wild" else chance.randint(6, 120)
    first = chance.randrange(1, len(fixes))
    span = range(first, min(first + length, len(fixes)))
    if any(span.start - 2 <= last < span.stop + 8 for last in last_of_leg):
        return
    here, stop = truth[first].position, chance.choice(stops)
    away = _offset(chance, 100, 20_000)
    later = truth[chance.randrange(len(truth))].position
    beyond = (2 * stop[0] - here[0], 2 * stop[1] - here[1])
    wild = chance.choice([(0, 0), stop, stop, beyond, later, moved(here, *away), None])
    if kind == "wild":
        if wild and metres(wild, here) < NEAR_M:
            return
        # Runs that touch would make one that is not short.
        around = range(max(first - 1, 0), span.stop + 1)
        if any(fixes[i] and metres(fixes[i].position, truth[i].position) > 80 for i in around):
            return
    for second in span:
        if kind == "gap" or fixes[second] is None:
            fixes[second] = None
            continue
        if kind == "jump":
            position = moved(fixes[second].position, *away)
        else:
            position = wild or moved(here, *_offset(chance, 100, 20_000))
            position = moved(position, *_offset(chance, 0.01, 20)) if any(position) else position
        # No follower could doubt a track that is shifted onto a stop for so long.
        is_fair = kind == "wild" or all(metres(position, place) > 500 for place in stops)
        fixes[second] = fixes[second]._replace(position=position) if is_fair else None


def _offset(chance, least_m, most_m):
    length = least_m * (most_m / least_m) ** chance.random()
    angle = chance.uniform(0, math.tau)
    return length * math.cos(angle), length * math.sin(angle)


def read_taxi_trips(path):
    with gzip.open(path, "rt") as text:
        trips = groupby(csv.DictReader(text), lambda row: row["trip"])
        return [[(float(row["lat"]), float(row["lon"])) for row in rows] for _, rows in trips]


def taxi_outcome(router, trip):
    """Follows a real trip to its own last fix. Says why, if that does not arrive."""
    end = trip[-1]
    follower, now = router.follow(end), None
    for count, fix in enumerate(trip, 1):
        try:
            now = follower.update(fix)
        except RouteError:
            now = None
        if now and now.state == "arrived":
            has_passed = count > 1 and distance_to_line(end, trip[:count]) <= NEAR_M / 3
            return ARRIVES if metres(fix, end) <= NEAR_M or has_passed else "arrive falsely"
    if now is None:
        return "end with no route"
    if metres(router.route(end, end).points[0], end) > 40:
        return "end over 40 m from any road"
    steps = [metres(*pair) for pair in pairwise(trip[-7:])]
    if max(steps) > 15 * 40:
        return "end just after a jump, of over 40 m/s"
    if now.state == "on_route":
        return "end near the target, but over 30 m from it by road"
    return "end off the route, before a new one is due"
