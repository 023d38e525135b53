"""The least RAM that answers queries, over a sample and over the hardest pairs found from it."""

import random
from itertools import product

import numpy as np

from scopenav._core import lib
from scopenav.checks.verify import sample_ends
from scopenav.image.contents import Contents
from scopenav.image.file import Image
from scopenav.routing.engine import Engine
from scopenav.routing.request import End, make_request

_RAM = 2**18 - 1  # the most at which the core's tables still have their smallest size
_HARDEST = 24
_ROUNDS = 3


def least_ram(engine: Engine, start: End, target: End) -> int:
    leg = engine.leg(make_request(start, target, lib.SNAV_INSTRUCTIONS))
    return _RAM + 1 if leg.status == lib.SNAV_OUT_OF_MEMORY else leg.stats.least_ram


def most_ram(image: Image, count: int) -> int:
    """Samples pairs, near and far, then crosses the hardest starts and targets with others."""
    engine, rng = Engine(image, _RAM), random.Random(1)
    pairs = list(sample_ends(Contents(image), count))
    needs = {pair: least_ram(engine, *pair) for pair in pairs}
    for _ in range(_ROUNDS):
        hardest = sorted(needs, key=needs.__getitem__, reverse=True)
        starts, targets = (
            list(dict.fromkeys(ends))[:_HARDEST] for ends in zip(*hardest, strict=True)
        )
        others = [start for start, _ in rng.sample(pairs, _HARDEST)]
        for pair in product(starts + others, targets + others):
            if pair not in needs:
                needs[pair] = least_ram(engine, *pair)
    return max(needs.values())


def ram_for_share(image: Image, count: int, share: float) -> int:
    """Over pairs of vertices drawn uniformly, so mostly far apart."""
    engine, rng = Engine(image, _RAM), random.Random(1)
    ids = Contents(image).vertices["id"].tolist()
    needs = [least_ram(engine, rng.choice(ids), rng.choice(ids)) for _ in range(count)]
    return int(np.quantile(needs, share, method="higher"))
