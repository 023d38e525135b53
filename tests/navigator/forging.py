"""Forged maps for monkey.c. Run alone, it fuzzes the glyphs for so many minutes of CPU:

PYTHONPATH=tests python tests/navigator/forging.py 20
"""

import os
import random
import subprocess
import sys
import tempfile
from pathlib import Path

import towns

import scopenav
from scopenav.image.container import Container, assemble
from support.needs import program

ROOT = Path(__file__).parents[2]
MAPS_A_ROUND = 24


def forged(image, tag, chance):
    container = Container.of(image.content)
    sections = {name: container.section(name) for name in container.sections}
    content = bytearray(sections[tag])
    for _ in range(6):
        content[int(len(content.rstrip(b"\0")) * chance.random() ** 2)] = chance.randrange(256)
    return assemble(sections | {tag: bytes(content)}, image.page_size, image.flags)


def build_monkey(folder):
    clang = program("clang", "clang libclang-rt-dev"), f"-I{ROOT / 'csrc'}", "-g"
    subprocess.run([*clang, "-c", ROOT / "csrc/scopenav.c", "-o", folder / "core.o"], check=True)
    checks = "-O1", "-fsanitize=address,undefined", "-fno-sanitize-recover=all"
    navigator = ROOT / "device/navigator"
    sources = navigator / "scopenav_navigator.c", Path(__file__).with_name("monkey.c")
    subprocess.run(
        [*clang, *checks, f"-I{navigator}", *sources, "core.o", "-o", "monkey"],
        cwd=folder,
        check=True,
    )
    return folder / "monkey"


def fuzz_glyphs(folder, minutes):
    monkey, chance = build_monkey(folder), random.Random(1)
    scripts = "latin", "greek", "cyrillic"
    images = [towns.build(towns.town(script), folder / f"{script}.snav") for script in scripts]
    loop = [towns.town().at(mark) for mark in "ghebadg"]
    scopenav.open(images[0].source).course(loop).save(folder / "loop.course")
    paths = [folder / f"{number}.snav" for number in range(MAPS_A_ROUND)]
    seeds = frames = 0
    while (seconds := os.times().children_user + os.times().children_system) < 60 * minutes:
        for path in paths:
            path.write_bytes(forged(chance.choice(images), "GLYF", chance))
        command = [monkey, str(seeds + 1), str(seeds := seeds + MAPS_A_ROUND), *paths]
        result = subprocess.run([*command, folder / "loop.course"], capture_output=True, text=True)
        assert result.returncode == 0, result.stderr[-3000:]
        frames += int(result.stdout.split()[0])
        print(f"{seeds:,} forged maps and {frames:,} frames in {seconds:.0f} s of CPU", flush=True)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        fuzz_glyphs(Path(scratch), float(sys.argv[1]))
