"""Measures what views of a map and searches of three letters read, each with a cold cache.

    python -m benchmarks.atlas_reads IMAGE [--ram 16K]

Views are of 240 x 240 pixels, at random junctions and at the map's densest spots. A search includes
the names of its results.
"""

import argparse
import math
import random
import statistics
from collections import Counter
from collections.abc import Callable, Iterator, Sequence

import numpy as np

import scopenav
from scopenav._core import lib
from scopenav.base.files import StrPath
from scopenav.base.folding import words
from scopenav.checks.atlas_contents import read_overview
from scopenav.image.contents import Contents
from scopenav.image.file import Image
from scopenav.inputs.positions import Position
from scopenav.routing.atlas import Box

SIDE = 240

_METRES_A_DEGREE = 111_195
_DENSE_SPOTS = 20
_WHOLE_MAP_SCALE = 20_000


def view_box(centre: Position, metres: float) -> Box:
    north = metres / 2 / _METRES_A_DEGREE
    east = min(north / math.cos(math.radians(centre[0])), 179)
    west, east = ((centre[1] + offset + 180) % 360 - 180 for offset in (-east, east))
    return max(centre[0] - north, -90), west, min(centre[0] + north, 90), east


class Reads:
    def __init__(self, image: StrPath, ram: int | str = "16K", spots: int = 100) -> None:
        self._map = scopenav.open(image, ram=ram)
        self._contents = Contents(Image.load(image))
        vertices = self._contents.vertices
        points = np.stack((vertices["lat"], vertices["lon"]), axis=1) / 1e6
        chosen = random.Random(1).choices(range(len(points)), k=spots)
        for degrees in 0.004, 0.015, 0.06:
            tiles = (points // degrees).astype(np.int64) @ (2**32, 1)
            _, first, counts = np.unique(tiles, return_index=True, return_counts=True)
            chosen += first[np.argsort(-counts)[:_DENSE_SPOTS]].tolist()
        self.spots: list[Position] = [(lat, lon) for lat, lon in points[chosen].tolist()]
        levels = read_overview(self._contents.container.section("OVER"), self._contents.parameters)
        changes = [level.pixel_dm / 10 for level in reversed(levels)]
        self.scales = [2, *changes, _WHOLE_MAP_SCALE]
        """Metres a pixel. The detail drops just beyond each, so these views read the most."""

    def _cold(self, action: Callable[..., object], *arguments: object, **options: object) -> int:
        engine = self._map._engine
        lib.snav_check_pages(engine.core, 0, 0)
        before: int = engine.storage.reads
        action(*arguments, **options)
        return int(engine.storage.reads - before) * self._contents.image.page_size

    def views(self, scale: float, turned: bool = False) -> list[int]:
        """A view that is `turned` by 45 degrees needs a box of twice the area."""
        metres = SIDE * scale * (math.sqrt(2) if turned else 1)
        sweep = self._map._pieces
        return [self._cold(lambda s=s: list(sweep(view_box(s, metres), scale))) for s in self.spots]

    def searches(self, count: int = 300) -> list[int]:
        """The commonest starts of words, each at many spots, and others at random."""
        name = self._contents.opened.name
        names = (str(name(n + 1)) for n in range(self._contents.parameters.name_count))
        starts = Counter(word[:3] for text in names for word in words(text) if len(word) > 2)
        chance = random.Random(1)
        texts = [text for text, _ in starts.most_common(count // 10)] * 5
        texts += chance.choices(sorted(starts), k=count - len(texts))
        return [self._cold(self._map.find, t, near=chance.choice(self.spots)) for t in texts]

    def rows(self) -> Iterator[tuple[str, Sequence[int]]]:
        for scale in self.scales:
            yield f"view at {scale:,g} m a pixel", self.views(scale)
            yield "  turned", self.views(scale, turned=True)
        yield "search of three letters", self.searches()


def figures(
    name: str, image: StrPath, search_goal: float | None = None
) -> Iterator[tuple[str, float, float | None]]:
    """Yields the most that was read in 16 KiB, each with its goal."""
    reads = Reads(image)
    near, *far = (max(reads.views(scale, turned=True)) / 1024 for scale in reads.scales)
    yield f"{name}, most read by a view at 2 m a pixel, KiB", near, 32
    yield f"{name}, most read by a view at any scale, KiB", max(far), 128
    yield f"{name}, most read by a search, KiB", max(reads.searches()) / 1024, search_goal


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("image")
    parser.add_argument("--ram", default="16K")
    parser.add_argument("--spots", type=int, default=100)
    arguments = parser.parse_args()
    print(f"{'KiB read':<28}{'median':>8}{'most':>8}")
    for label, sizes in Reads(arguments.image, arguments.ram, arguments.spots).rows():
        print(f"{label:<28}{statistics.median(sizes) / 1024:8.1f}{max(sizes) / 1024:8.1f}")


if __name__ == "__main__":
    main()
