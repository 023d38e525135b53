"""A proved bound, beside the hardest pair that a search by whole queries finds."""

import random
from collections.abc import Iterator
from itertools import product
from pathlib import Path

from scopenav._core import lib
from scopenav.checks.verify import sample_ends
from scopenav.image.contents import Contents
from scopenav.image.file import Image
from scopenav.image.info import describe
from scopenav.routing.engine import Engine
from scopenav.routing.request import End, make_request

_RAM = 2**18
_HARDEST = 24
_ROUNDS = 2
_SAMPLED = 3000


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


def figures(name: str, path: Path, most_kib: int) -> Iterator[tuple[str, float, float | None]]:
    """Takes an image that was built with --ram."""
    image = Image.load(path)
    bound, hardest = describe(image)["ram_bound"], most_ram(image, _SAMPLED)
    yield f"{name}, proved RAM, KiB", bound / 1024, most_kib
    yield f"{name}, RAM of the hardest pair found, KiB", hardest / 1024, bound / 1024
    yield f"{name}, proved over found", bound / hardest, 1.5
