"""What every measurement of a goal takes and gives."""

import os
import shutil
from collections.abc import Iterator
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

import scopenav
from scopenav.inputs.pairs import read_pairs
from scopenav.inputs.positions import Position

from .peers import Osrm, Routino

KIB = 1024


class Figure(NamedTuple):
    what: str
    value: float
    most: float | None = None
    least: float | None = None

    @property
    def has_goal(self) -> bool:
        return self.most is not None or self.least is not None

    @property
    def holds(self) -> bool:
        """A value that is not a number meets no goal."""
        is_low_enough = self.most is None or self.value <= self.most
        return is_low_enough and (self.least is None or self.value >= self.least)


Figures = Iterator[Figure]


class Missing(Exception):
    """A map, a peer or a tool that a measurement needs, and how to get it."""


class Bench:
    """Finds maps and tools, or raises Missing. Builds each image once."""

    def __init__(self, scratch: Path) -> None:
        self.scratch = scratch

    def map(self, name: str) -> Path:
        """Returns a file or a folder among the maps that docs/contributing.md lists."""
        return _in_folder(name, "SCOPENAV_MAPS")

    def mosaic(self, name: str) -> Path:
        return _in_folder(f"{name}.osm.pbf", "SCOPENAV_MOSAICS", "SCOPENAV_MAPS")

    def pairs(self, town: str = "porto") -> list[tuple[Position, Position]]:
        return [(pair.start, pair.target) for pair in read_pairs(self.map(f"{town}.osrm.csv"))]

    def image(self, source: str | Path = "porto.osm.pbf", **options: Any) -> Path:
        """Takes the name of a map, or any path, and the keywords of `scopenav.build`."""
        path = source if isinstance(source, Path) else self.map(source)
        if not (image := self.image_path(path, **options)).exists():
            scopenav.build(path, image, **options)
        return image

    def image_path(self, source: Path, **options: Any) -> Path:
        settings = (f"{key}={Path(str(value)).name}" for key, value in sorted(options.items()))
        folder = Path(os.environ.get("SCOPENAV_IMAGES", self.scratch))
        folder.mkdir(parents=True, exist_ok=True)
        return folder / f"{'-'.join([source.name, *settings])}.snav"

    def need_program(self, name: str, debian_packages: str) -> None:
        if not shutil.which(name):
            raise Missing(f"{name}; apt-get install {debian_packages}")

    def need_emulation(self) -> None:
        self.need_program("arm-none-eabi-gcc", "gcc-arm-none-eabi libnewlib-arm-none-eabi")
        self.need_program("qemu-system-arm", "qemu-system-arm")

    @cached_property
    def routino(self) -> Routino:
        """With porto built."""
        routino = self.new_routino("porto")
        routino.build()
        return routino

    def new_routino(self, name: str) -> Routino:
        """For a map that is not yet built."""
        if not Routino.is_installed():
            raise Missing("Routino; apt-get install routino libroutino-dev")
        return Routino(self.map(f"{name}.osm.pbf"), self.scratch / f"routino-{name}")

    def new_osrm(self) -> Osrm:
        """For porto, which is not yet built."""
        if not Osrm.is_installed():
            raise Missing("OSRM; under Python 3.12 or later, pip install osrm-bindings")
        return Osrm(self.map("porto.osm.pbf"), self.scratch / "osrm")


def _in_folder(name: str, *variables: str) -> Path:
    folder = next(filter(None, map(os.environ.get, variables)), None)
    if folder is None or not Path(folder, name).exists():
        raise Missing(f"{name}; set {variables[0]} to its folder")
    return Path(folder, name).resolve()
