"""Measures each of the project's size, memory and speed goals. Exits 1 if one is missed.

python -m benchmarks [PART ...]

The parts are size, realism, fitted, speed, queries, m0, atlas, frames, scaling and country.
SCOPENAV_MAPS names the folder of maps, which docs/contributing.md lists, and SCOPENAV_MOSAICS
that of the mosaics. SCOPENAV_IMAGES may name a folder that keeps the images between runs.
"""

import os
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from functools import cache, cached_property
from itertools import product
from pathlib import Path
from statistics import median
from typing import Any, NamedTuple

import scopenav
from scopenav.inputs.pairs import read_pairs
from scopenav.inputs.positions import Position

from . import atlas_reads, country, memory, osrm_lengths, scaling, stretch, taxi
from .frames import DOWNTOWN, count_frames
from .m0 import count_instructions
from .peers import Osrm, Routino, seconds_to_run

KIB = 1024
TOWNS = "porto", "milan", "imperial-ca", "liechtenstein"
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
        self.mosaics = Path(os.environ.get("SCOPENAV_MOSAICS", maps))
        self.image = cache(self._build)

    def _build(self, source: str | Path, **options: Any) -> Path:
        name = "-".join([Path(source).name, *(f"{key}={value}" for key, value in options.items())])
        image = Path(os.environ.get("SCOPENAV_IMAGES", self.scratch), f"{name}.snav")
        if not image.exists():
            scopenav.build(self.maps / source, image, **options)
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
        image = self.image(self.porto.name, search=False)
        yield Figure("porto, no search, bytes", image.stat().st_size, theirs // 5)
        bare = self.image(self.porto.name, search=False, shapes=False, names=False)
        per_edge = bare.stat().st_size / scopenav.open(bare).info()["edges"]
        yield Figure("porto, no search, shapes or names, bytes an edge", per_edge, 5)

    def realism(self) -> Iterator[Figure]:
        ratios = taxi.time_ratios(self.image(self.porto.name), self.maps / "porto-taxi.csv.gz")
        yield Figure("porto, median time, % off the taxis'", 100 * abs(median(ratios) - 1), 15)
        for name in TOWNS:
            image, table = self.image(f"{name}.osm.pbf"), self.maps / f"{name}.osrm.csv"
            summary = osrm_lengths.summarise(osrm_lengths.route_pairs(image, table))
            apart = 100 * (1 - summary.close_share)
            yield Figure(f"{name}, % of lengths over 15% off OSRM's", apart, 10)
            off = 100 * abs(summary.median_time_ratio - 1)
            goal = 15 if name == "imperial-ca" else None
            yield Figure(f"{name}, median time, % off OSRM's", off, goal)

    def fitted(self) -> Iterator[Figure]:
        for name, profile in product(TOWNS, ("car", "bike", "foot")):
            kib = 16 if profile == "car" else 24
            image = self.image(f"{name}.osm.pbf", profile=profile, ram=kib * KIB)
            found, what = stretch.measure(image), f"{name}, {profile}"
            yield Figure(f"{what}, mean stretch, %", 100 * found.mean, 0.1)
            yield Figure(f"{what}, 99.9th percentile of stretch, %", 100 * found.p999, 10)
            yield Figure(f"{what}, silly routes", found.silly, 0)
            yield from map(Figure._make, memory.figures(what, image, kib))
        for name in "ny", "world-highways":
            image = self.image(f"{name}.gr.gz", ram=24 * KIB)
            yield from map(Figure._make, memory.figures(name, image, 24))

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
        yield Figure("porto, build, times Routino's", ours / theirs, 4)
        yield Figure(
            "porto, build with --ram 16K, s", seconds_to_run(*command, "--ram", "16K"), 180
        )

    def queries(self) -> Iterator[Figure]:
        peers: list[Routino | Osrm] = [self.routino]
        if Osrm.is_installed():
            peers.append(Osrm(self.porto, self.scratch / "osrm"))
            yield Figure("porto, OSRM's build, s", peers[-1].build())
            yield Figure("porto, OSRM's map, bytes", peers[-1].map_bytes())
        else:
            print("OSRM is not measured: under Python 3.12 or later, pip install osrm-bindings")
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
        if "OSRM" in times:
            yield Figure(
                "porto, median query, share of OSRM's", times["scopenav"] / times["OSRM"], 0.8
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
        counts = count_instructions(image, self.pairs, 16 * KIB)
        yield Figure("porto, 16 KiB, median M0 instructions, millions", median(counts) / 1e6, 4.5)
        region = scopenav.open(image, ram=16 * KIB)
        read = []
        for pair in self.pairs:
            reads = region._engine.storage.reads
            region.route(*pair)
            read.append((region._engine.storage.reads - reads) * region._image.page_size)
        yield Figure("porto, 16 KiB, median flash read, names too, KiB", median(read) / KIB, 200)

    def atlas(self) -> Iterator[Figure]:
        image, plain = self.image(self.porto.name), self.image(self.porto.name, search=False)
        added = 100 * (image.stat().st_size / plain.stat().st_size - 1)
        yield Figure("porto, search, overview and glyphs, % added", added, 20)
        yield from map(Figure._make, atlas_reads.figures("porto", image, search_goal=64))

    def frames(self) -> Iterator[Figure]:
        frames = count_frames(self.image(self.porto.name), [*DOWNTOWN, *self.pairs[:8]], 16 * KIB)
        counts = [frame.instructions / 1e6 for frame in frames]
        yield Figure("porto, 16 KiB, a frame's median instructions, millions", median(counts))
        yield Figure("porto, 16 KiB, a frame's most instructions, millions", max(counts), 6)

    def scaling(self) -> Iterator[Figure]:
        folder = self.mosaics
        if scaling.has_mosaics(folder):
            yield from map(Figure._make, scaling.figures(folder, self.scratch))
            large = self.scratch / f"{scaling.LARGE}.snav"
            yield from map(Figure._make, atlas_reads.figures(scaling.LARGE, large))
        else:
            print(f"Scaling is not measured: no mosaics in {folder}; set SCOPENAV_MOSAICS")

    def country(self) -> Iterator[Figure]:
        if not scaling.has_mosaics(self.mosaics):
            print(f"A country is not measured: no mosaics in {self.mosaics}; set SCOPENAV_MOSAICS")
            return
        image = self.image(self.mosaics.resolve() / f"{scaling.LARGE}.osm.pbf", ram=32 * KIB)
        yield from map(Figure._make, memory.figures(scaling.LARGE, image, 32))
        city = self.image(self.porto.name)
        yield from map(Figure._make, country.figures(scaling.LARGE, image, city, self.pairs))


def _formatted(value: float) -> str:
    return f"{value:,.0f}" if value >= 1000 else f"{value:.3g}"


def main() -> int:
    known = ["size", "realism", "fitted", "speed", "queries", "m0", "atlas", "frames"]
    known += ["scaling", "country"]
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
