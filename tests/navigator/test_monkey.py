"""Random keys, fixes, names, screens, failing reads and forged maps, under ASan and UBSan.

NAVIGATOR_SEEDS sets a longer run."""

import os
import random
import subprocess

from forging import ROOT, build_monkey, forged
from towns import town

import scopenav


def test_nothing_upsets_the_navigator(demo, town_image, tmp_path):
    monkey = build_monkey(tmp_path)
    towns = town_image("mixed"), town_image("ascii", (-33.9, 179.998), search=False)
    maps = [demo, *(town.source for town in towns), *sorted(ROOT.glob("tests/format_1/*.snav"))]
    chance = random.Random(1)
    for number, tag in enumerate(["GLYF", "FORM", "NAME", "FIND", "ROAD"]):
        maps.append(tmp_path / f"{number}.snav")
        maps[-1].write_bytes(forged(town_image("mixed"), tag, chance))
    maps.append(tmp_path / "loop.course")
    scopenav.open(towns[0].source).course([town().at(mark) for mark in "ghebadg"]).save(maps[-1])
    seeds = os.environ.get("NAVIGATOR_SEEDS", "25")
    result = subprocess.run([monkey, "1", seeds, *maps], capture_output=True, text=True)
    assert result.returncode == 0, result.stderr[-3000:]
    frames, guided = map(int, result.stdout.split())
    assert frames > 30 * int(seeds) and guided > 2 * int(seeds)
