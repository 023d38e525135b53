"""The goals for instructions, following and courses, from simulated travellers and real taxis."""

import math
import random
from collections import Counter
from itertools import product
from statistics import median

import scopenav
from support.arrivals import ARRIVES, faulty_drive, read_taxi_trips, taxi_outcome
from support.drives import drive, with_noise
from support.raw_roundabouts import RawRoundabouts
from support.round_trips import SHAPES, round_trip, try_round_trip
from support.traveller import try_routes

from .bench import Bench, Figure, Figures
from .following import first_reroute_m

# Not seeds that the rules were tuned on.
_GUIDANCE_SEED, _COURSE_SEED = 11, 13
_RAM = "32K"


def instructions(bench: Bench, town: str, profile: str) -> Figures:
    region = scopenav.open(bench.image(f"{town}.osm.pbf", profile=profile))
    roundabouts = RawRoundabouts(bench.map(f"{town}.osm.pbf"), by_bike=profile == "bike")
    completed, share, _ = try_routes(region, 1000, random.Random(_GUIDANCE_SEED), roundabouts)
    yield Figure(f"{town}, {profile}, % of routes completed", 100 * completed, least=99)
    yield Figure(f"{town}, {profile}, % of vertices with an instruction", 100 * share, 30)


def false_reroutes(bench: Bench) -> Figures:
    region, chance = scopenav.open(bench.image(), ram=_RAM), random.Random(_GUIDANCE_SEED)
    routes = [region.route(*pair) for pair in bench.pairs()[:200]]
    count = 0
    for drifting, has_heading, route in product((False, True), (False, True), routes):
        truth = drive(route.points, chance.uniform(8, 20), chance)
        follower = region.follow(route.points[-1], start=route.points[0])
        moments = with_noise(truth, chance, drifting, has_heading)
        count += first_reroute_m(follower, moments) < math.inf
    yield Figure(f"porto, false reroutes in {4 * len(routes)} noisy drives", count, 0)


def faulty_drives(bench: Bench) -> Figures:
    region, chance = scopenav.open(bench.image(), ram=_RAM), random.Random(_GUIDANCE_SEED)
    ends = [end for pair in bench.pairs() for end in pair]
    outcomes = Counter(faulty_drive(region, ends, chance) for _ in range(1000))
    yield Figure("porto, of 1,000 faulty drives, arrive", outcomes[ARRIVES], least=980)
    wrong = outcomes["arrive falsely"] + outcomes["drop a via point"]
    yield Figure("porto, arrive falsely or drop a via point", wrong, 0)


def taxi_arrivals(bench: Bench) -> Figures:
    trips = read_taxi_trips(bench.map("porto-taxi.csv.gz"))
    region = scopenav.open(bench.image(), ram=_RAM)
    outcomes = Counter(taxi_outcome(region, trip) for trip in trips)
    yield Figure(f"porto, of {len(trips)} taxis, arrive", outcomes[ARRIVES])
    yield Figure("porto, taxis that arrive falsely", outcomes["arrive falsely"], 0)


def round_trips(bench: Bench) -> Figures:
    region = scopenav.open(bench.image("liechtenstein.osm.pbf", profile="bike"), ram=_RAM)
    good = 0
    for number in range(200):
        chance = random.Random(f"{_COURSE_SEED} {number}")
        trip = round_trip(region, chance, SHAPES[number % len(SHAPES)])
        good += try_round_trip(region, trip, chance, 5).is_good
    yield Figure("liechtenstein, of 200 round trips, matched and followed", good, least=196)


def taxi_courses(bench: Bench) -> Figures:
    trips = read_taxi_trips(bench.map("porto-taxi.csv.gz"))
    region, shares = scopenav.open(bench.image(), ram=_RAM), []
    for trip in trips:
        try:
            shares.append(region.course(trip).matched_share)
        except scopenav.ScopenavError:
            shares.append(0)
    yield Figure("porto, % of the median taxi's course on roads", 100 * median(shares), least=95)
