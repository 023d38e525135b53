"""Measures each of the project's size, memory and speed goals. Exits 1 if one is missed.

python -m benchmarks [size] [realism] [memory] [speed] [m0] [atlas] [frames] [scaling]

SCOPENAV_MAPS names the folder of maps, which docs/contributing.md lists.
"""

import os
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from functools import cache, cached_property
from pathlib import Path
from statistics import median
from typing import NamedTuple

import scopenav
from scopenav.image.file import Image
from scopenav.inputs.pairs import read_pairs
from scopenav.inputs.positions import Position

from . import atlas_reads, memory, osrm_lengths, scaling, taxi
from .frames import DOWNTOWN, count_frames
from .m0 import count_instructions
from .peers import Osrm, Routino, seconds_to_run

KIB = 1024
_REPEATS = 3


class Figure(NamedTuple):
    what: str
    value: float
    goal: float | None = None
    """The most that it may be."""


class Bench:
    def __init__(self, maps: Path, scratch: Path) -> None:
        self.maps, self.scratch = maps, scratch
        self.porto = maps / "porto.osm.pbf"
        self.pairs = [(p.start, p.target) for p in read_pairs(maps / "porto.osrm.csv")]
        self.image = cache(self._build)

    def _build(self, source: str, bare: bool = False) -> Path:
        image = self.scratch / f"{source}-{bare}.snav"
        scopenav.build(self.maps / source, image, shapes=not bare, names=not bare)
        return image

    @cached_property
    def routino(self) -> Routino:
        if not Routino.is_installed():
            sys.exit("Routino is missing: apt-get install routino libroutino-dev")
        routino = Routino(self.porto, self.scratch / "routino")
        routino.build()
        return routino

    def size(self) -> Iterator[Figure]:
        theirs = self.routino.map_bytes()
        yield Figure("porto, Routino's map, bytes", theirs)
        yield Figure("porto, image, bytes", self.image(self.porto.name).stat().st_size, theirs // 5)
        bare = scopenav.open(self.image(self.porto.name, bare=True)).info()
        yield Figure("porto, no shapes or names, bytes an edge", bare["bytes"] / bare["edges"], 4)
        share = 100 * bare["boundary_edges"] / bare["edges"]
        yield Figure("porto, boundary graph, % of the edges", share, 5)

    def realism(self) -> Iterator[Figure]:
        ratios = taxi.time_ratios(self.image(self.porto.name), self.maps / "porto-taxi.csv.gz")
        yield Figure("porto, median time, % off the taxis'", 100 * abs(median(ratios) - 1), 15)
        for name in "porto", "milan", "imperial-ca", "liechtenstein":
            image, table = self.image(f"{name}.osm.pbf"), self.maps / f"{name}.osrm.csv"
            summary = osrm_lengths.summarise(osrm_lengths.route_pairs(image, table))
            apart = 100 * (1 - summary.close_share)
            yield Figure(f"{name}, % of lengths over 15% off OSRM's", apart, 10)
            off = 100 * abs(summary.median_time_ratio - 1)
            goal = 15 if name == "imperial-ca" else None
            yield Figure(f"{name}, median time, % off OSRM's", off, goal)

    def memory(self) -> Iterator[Figure]:
        for name in "porto", "milan", "imperial-ca", "liechtenstein":
            most = memory.most_ram(Image.load(self.image(f"{name}.osm.pbf")), 10_000)
            yield Figure(f"{name}, RAM for the hardest pair found, KiB", most / KIB, 32)
        for name in "ny", "world-highways":
            need = memory.ram_for_share(Image.load(self.image(f"{name}.gr.gz")), 3000, 0.99)
            yield Figure(f"{name}, RAM for 99% of pairs, KiB", need / KIB, 64)

    def speed(self) -> Iterator[Figure]:
        command = (
            sys.executable,
            "-m",
            "scopenav",
            "build",
            self.porto,
            "-o",
            self.scratch / "timed",
        )
        builds = [(seconds_to_run(*command), self.routino.build()) for _ in range(_REPEATS)]
        ours, theirs = (median(times) for times in zip(*builds, strict=True))
        yield Figure("porto, build, s", ours)
        yield Figure("porto, Routino's build, s", theirs)
        yield Figure("porto, build, times Routino's", ours / theirs, 3)

        peers: list[Routino | Osrm] = [self.routino]
        if Osrm.is_installed():
            peers.append(Osrm(self.porto, self.scratch / "osrm"))
            yield Figure("porto, OSRM's build, s", peers[-1].build())
            yield Figure("porto, OSRM's map, bytes", peers[-1].map_bytes())
        for peer in peers:
            peer.open()
        region = scopenav.open(self.image(self.porto.name), ram="1M")
        routers = {"scopenav": region.route} | {peer.name: peer.route for peer in peers}
        times = self._median_queries(routers)
        for name, seconds in times.items():
            yield Figure(f"porto, median query, {name}, ms", 1000 * seconds)
        yield Figure(
            "porto, median query, share of Routino's", times["scopenav"] / times["Routino"], 0.1
        )

    def _median_queries(
        self, routers: dict[str, Callable[[Position, Position], object]]
    ) -> dict[str, float]:
        """The routers take turns at all the pairs. A pair's time is its best over the turns."""
        times: dict[str, list[list[float]]] = {name: [[] for _ in self.pairs] for name in routers}
        for _ in range(_REPEATS):
            for name, route in routers.items():
                for pair, taken in zip(self.pairs, times[name], strict=True):
                    started = time.perf_counter()
                    found = route(*pair)
                    taken += [time.perf_counter() - started] if found else []
        answered = [i for i in range(len(self.pairs)) if all(rows[i] for rows in times.values())]
        return {name: median(min(rows[i]) for i in answered) for name, rows in times.items()}

    def m0(self) -> Iterator[Figure]:
        image = self.image(self.porto.name)
        counts = count_instructions(image, self.pairs, 32 * KIB)
        yield Figure("porto, 32 KiB, median M0 instructions, millions", median(counts) / 1e6, 10)
        region = scopenav.open(image, ram=32 * KIB)
        read = []
        for pair in self.pairs:
            reads = region._engine.storage.reads
            region.route(*pair)
            read.append((region._engine.storage.reads - reads) * region._image.page_size)
        yield Figure("porto, 32 KiB, median flash read, names too, KiB", median(read) / KIB, 200)

    def atlas(self) -> Iterator[Figure]:
        image, plain = self.image(self.porto.name), self.scratch / "no-search.snav"
        scopenav.build(self.porto, plain, search=False)
        added = 100 * (image.stat().st_size / plain.stat().st_size - 1)
        yield Figure("porto, search, overview and glyphs, % added", added, 20)
        yield from map(Figure._make, atlas_reads.figures("porto", image, search_goal=64))

    def frames(self) -> Iterator[Figure]:
        frames = count_frames(self.image(self.porto.name), [*DOWNTOWN, *self.pairs[:8]], 16 * KIB)
        counts = [frame.instructions / 1e6 for frame in frames]
        yield Figure("porto, 16 KiB, a frame's median instructions, millions", median(counts))
        yield Figure("porto, 16 KiB, a frame's most instructions, millions", max(counts), 6)

    def scaling(self) -> Iterator[Figure]:
        folder = Path(os.environ.get("SCOPENAV_MOSAICS", self.maps))
        if scaling.has_mosaics(folder):
            yield from map(Figure._make, scaling.figures(folder, self.scratch))
            large = self.scratch / f"{scaling.LARGE}.snav"
            yield from map(Figure._make, atlas_reads.figures(scaling.LARGE, large))
        else:
            print(f"Scaling is not measured: no mosaics in {folder}; set SCOPENAV_MOSAICS")


def _formatted(value: float) -> str:
    return f"{value:,.0f}" if value >= 1000 else f"{value:.3g}"


def main() -> int:
    known = ["size", "realism", "memory", "speed", "m0", "atlas", "frames", "scaling"]
    parts = sys.argv[1:] or known
    if "SCOPENAV_MAPS" not in os.environ or not set(parts) <= set(known):
        sys.exit(__doc__)
    missed = False
    with tempfile.TemporaryDirectory() as scratch:
        bench = Bench(Path(os.environ["SCOPENAV_MAPS"]), Path(scratch))
        for part in parts:
            for what, value, goal in getattr(bench, part)():
                verdict = ""
                if goal is not None:
                    missed |= value > goal
                    verdict = f"  {'MISSES' if value > goal else 'meets'} {_formatted(goal)}"
                print(f"{what:<56}{_formatted(value):>11}{verdict}", flush=True)
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
