"""Random keys, fixes, names, screens, failing reads and forged maps, under ASan and UBSan.

NAVIGATOR_SEEDS sets a longer run."""

import os
import random
import subprocess
from pathlib import Path

from towns import town

import scopenav
from scopenav.image.container import Container, assemble
from support.needs import program

ROOT = Path(__file__).parents[2]


def forged(image, tag, chance):
    container = Container.of(image.content)
    sections = {name: container.section(name) for name in container.sections}
    content = bytearray(sections[tag])
    for _ in range(6):
        content[int(len(content.rstrip(b"\0")) * chance.random() ** 2)] = chance.randrange(256)
    return assemble(sections | {tag: bytes(content)}, image.page_size, image.flags)


def test_nothing_upsets_the_navigator(demo, town_image, tmp_path):
    clang = program("clang", "clang libclang-rt-dev"), f"-I{ROOT / 'csrc'}", "-g"
    subprocess.run([*clang, "-c", ROOT / "csrc/scopenav.c", "-o", tmp_path / "core.o"], check=True)
    checks = "-O1", "-fsanitize=address,undefined", "-fno-sanitize-recover=all"
    navigator = ROOT / "device/navigator"
    sources = navigator / "scopenav_navigator.c", Path(__file__).with_name("monkey.c")
    subprocess.run(
        [*clang, *checks, f"-I{navigator}", *sources, "core.o", "-o", "monkey"],
        cwd=tmp_path,
        check=True,
    )
    towns = town_image("greek"), town_image("ascii", (-33.9, 179.998), search=False)
    maps = [demo, *(town.source for town in towns), *sorted(ROOT.glob("tests/format_1/*.snav"))]
    chance = random.Random(1)
    for number, tag in enumerate(["GLYF", "GLYF", "NAME", "FIND", "ROAD"]):
        maps.append(tmp_path / f"{number}.snav")
        maps[-1].write_bytes(forged(town_image("greek"), tag, chance))
    maps.append(tmp_path / "loop.course")
    scopenav.open(towns[0].source).course([town().at(mark) for mark in "ghebadg"]).save(maps[-1])
    seeds = os.environ.get("NAVIGATOR_SEEDS", "25")
    result = subprocess.run(
        [tmp_path / "monkey", "1", seeds, *maps], capture_output=True, text=True
    )
    assert result.returncode == 0, result.stderr[-3000:]
    frames, guided = map(int, result.stdout.split())
    assert frames > 30 * int(seeds) and guided > 2 * int(seeds)
