"""Forged maps for monkey.c."""

import subprocess
from pathlib import Path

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
