"""The goals for turns: their number and cost, their legality, and a roundabout's exits."""

import json
import random

import numpy as np

import scopenav
from scopenav.builder.readers import read_network
from scopenav.network import Report
from scopenav.profiles import load_profile
from support.raw_roundabouts import RawRoundabouts
from support.released import Release02, has_history
from support.replay import RawMap
from support.turn_oracle import TurnOracle

from .bench import Bench, Figure, Figures, Missing

_SEED = 17  # not one that the rules were tuned on

_DESCRIBE_ROUTES = """
import json, sys, scopenav
region = scopenav.open(sys.argv[1])
routes = [region.route(*map(tuple, pair)) for pair in json.loads(sys.argv[2])]
print(json.dumps([(r.cost, r.distance_m, [s.type for s in r.instructions]) for r in routes]))
"""
_TRAVEL = f"""
import random, sys, scopenav
from support.traveller import try_routes
print(try_routes(scopenav.open(sys.argv[1]), 1000, random.Random({_SEED}))[0])
"""


def beside_exact_search(bench: Bench, town: str, profile: str) -> Figures:
    source = bench.map(f"{town}.osm.pbf")
    network = read_network([source], profile=profile, report=Report(), places=False, land=False)
    oracle = TurnOracle(network, 10 * sum(load_profile(profile).turn))
    region = scopenav.open(bench.image(source, profile=profile))
    excess, extra_turns = oracle.compare(region, 150, 4, random.Random(_SEED))
    case = f"{town}, {profile}, {len(excess)} routes"
    yield Figure(f"{case}, % above the exact search", 100 * float(excess.mean()), 0.25)
    yield Figure(f"{case}, % with four more turns", 100 * float(np.mean(extra_turns >= 4)), 10)


def _release(bench: Bench) -> Release02:
    if not has_history():
        raise Missing("the repository's history; git fetch --unshallow")
    return Release02(bench.scratch)


def beside_release(bench: Bench, town: str) -> Figures:
    """Compares the bike routes of version 0.2, on an image of its own."""
    release, source = _release(bench), bench.map(f"{town}.osm.pbf")
    old = bench.scratch / f"{town}-bike-0.2.snav"
    release.run("-m", "scopenav", "build", source, "--profile", "bike", "-o", old)
    before = json.loads(release.run("-c", _DESCRIBE_ROUTES, old, json.dumps(bench.pairs(town))))
    region = scopenav.open(bench.image(source, profile="bike"))
    now = [region.route(*pair) for pair in bench.pairs(town)]
    turns_before = sum(_is_turn(kind) for _, _, kinds in before for kind in kinds)
    turns = sum(_is_turn(step.type) for route in now for step in route.instructions)
    yield Figure(f"{town}, bike, instructions to turn a route", turns / len(now))
    yield Figure(f"{town}, bike, % fewer than 0.2's", 100 - 100 * turns / turns_before, least=20)
    longer = sum(route.distance_m for route in now) / sum(metres for _, metres, _ in before)
    yield Figure(f"{town}, bike, % longer than 0.2's", 100 * longer - 100, 3)


def _is_turn(kind: str) -> bool:
    return kind.endswith(("left", "right", "u_turn"))


def with_released_core(bench: Bench, town: str, profile: str) -> Figures:
    release, image = _release(bench), bench.image(f"{town}.osm.pbf", profile=profile)
    region, pairs = scopenav.open(image), bench.pairs(town)
    theirs = json.loads(release.run("-c", _DESCRIBE_ROUTES, image, json.dumps(pairs)))
    differ = sum(region.route(*p).cost != old[0] for p, old in zip(pairs, theirs, strict=True))
    yield Figure(f"{town}, {profile}, costs that differ with 0.2's core", differ, 0)
    completed = float(release.run("-c", _TRAVEL, image))
    yield Figure(f"{town}, {profile}, % completed with 0.2's core", 100 * completed, least=98)


def audit(bench: Bench, town: str) -> Figures:
    source, chance = bench.map(f"{town}.osm.pbf"), random.Random(_SEED)
    for profile in "car", "bike":
        region = scopenav.open(bench.image(source, profile=profile))
        right, count = RawRoundabouts(source, profile == "bike").audit(region, 1000, chance)
        what = f"{town}, {profile}, % of {count:,} roundabouts with the source's count"
        yield Figure(what, 100 * right / count, least=98)
    faults = RawMap(source).audit(scopenav.open(bench.image(source, profile="car")), 1000, chance)
    for fault in "banned turn", "U-turn between junctions":
        count = sum(kind == fault for kind, _ in faults)
        yield Figure(f"{town}, in 1,000 routes by car: {fault}", count, 0)
