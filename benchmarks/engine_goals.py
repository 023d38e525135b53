"""The goals for the size of an image, its RAM and routes, and the speed of queries."""

import time
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from statistics import median

import scopenav
from scopenav.inputs.positions import Position

from . import atlas_reads, country, margin, memory, osrm_lengths, scaling, stretch, taxi
from .bench import KIB, Bench, Figure, Figures
from .frames import DOWNTOWN, count_frames
from .m0 import count_instructions

_REPEATS = 3
_Router = Callable[[Position, Position], object]


def size_beside_routino(bench: Bench) -> Figures:
    theirs = bench.routino.map_bytes()
    yield Figure("porto, Routino's map, bytes", theirs)
    image = bench.image(search=False)
    yield Figure("porto, no search, bytes", image.stat().st_size, theirs / 4.75)


def bare_size(bench: Bench) -> Figures:
    bare = bench.image(shapes=False, names=False, search=False)
    per_edge = bare.stat().st_size / scopenav.open(bare).info()["edges"]
    yield Figure("porto, no search, shapes or names, bytes an edge", per_edge, 5)


def taxi_times(bench: Bench) -> Figures:
    trips = bench.map("porto-taxi.csv.gz")
    ratios = taxi.time_ratios(bench.image(), trips)
    yield Figure("porto, taxi trips whose way we take", len(ratios), least=400)
    yield Figure("porto, median time, % off the taxis'", 100 * abs(median(ratios) - 1), 15)


def lengths_beside_osrm(bench: Bench, town: str) -> Figures:
    table = bench.map(f"{town}.osrm.csv")
    summary = osrm_lengths.summarise(
        osrm_lengths.route_pairs(bench.image(f"{town}.osm.pbf"), table)
    )
    yield Figure(f"{town}, % of lengths over 15% off OSRM's", 100 * (1 - summary.close_share), 10)
    off = 100 * abs(summary.median_time_ratio - 1)
    yield Figure(f"{town}, median time, % off OSRM's", off, 15 if town == "imperial-ca" else None)


def fitted_town(bench: Bench, town: str, profile: str, kib: int) -> Figures:
    image = bench.image(f"{town}.osm.pbf", profile=profile, ram=kib * KIB)
    yield from _stretch(f"{town}, {profile}", image)
    yield from (Figure(*row) for row in memory.figures(f"{town}, {profile}", image, kib))


def _country_image(bench: Bench, name: str, profile: str, kib: int | None) -> Path:
    return bench.image(f"{name}.osm.pbf", profile=profile, ram=kib and kib * KIB, search=False)


def fitted_country(bench: Bench, name: str, profile: str, kib: int | None) -> Figures:
    image = _country_image(bench, name, profile, kib)
    yield from _stretch(f"{name}, {profile}", image)
    if kib:
        yield from (Figure(*row) for row in memory.figures(f"{name}, {profile}", image, kib))


def margin_of_country(bench: Bench, name: str, profile: str, kib: int) -> Figures:
    proof, need = margin.check(_country_image(bench, name, profile, kib), roads=300)
    yield Figure(f"{name}, {profile}, proved for vertices, bytes", proof.ram_for_vertices)
    yield Figure(f"{name}, {profile}, the 300 hardest roads need, bytes", need, proof.ram_bound)


def _stretch(what: str, image: Path) -> Figures:
    found = stretch.measure(image)
    yield Figure(f"{what}, mean stretch, %", 100 * found.mean, 0.1)
    yield Figure(f"{what}, 99.9th percentile of stretch, %", 100 * found.p999, 10)
    yield Figure(f"{what}, silly routes", found.silly, 0)


def fitted_graph(bench: Bench, name: str) -> Figures:
    image = bench.image(f"{name}.gr.gz", ram=24 * KIB)
    yield from (Figure(*row) for row in memory.figures(name, image, 24))


def queries_beside_routino(bench: Bench) -> Figures:
    bench.routino.open()
    ours = scopenav.open(bench.image(), ram="1M").route
    yield from _race(bench, "porto, median query", ours, "Routino", bench.routino.route, 0.1)


def queries_beside_osrm(bench: Bench) -> Figures:
    osrm = bench.new_osrm()
    yield Figure("porto, OSRM's build, s", osrm.build())
    yield Figure("porto, OSRM's map, bytes", osrm.map_bytes())
    osrm.open()
    region = scopenav.open(bench.image(), ram="1M")
    for word, instructions, most in ("with", True, 0.4), ("without", False, 0.65):
        ours, theirs = (partial(r.route, instructions=instructions) for r in (region, osrm))
        yield from _race(bench, f"porto, {word} instructions", ours, "OSRM", theirs, most)


def _race(bench: Bench, what: str, own: _Router, name: str, peer: _Router, most: float) -> Figures:
    ours, theirs = _median_queries((own, peer), bench.pairs())
    yield Figure(f"{what}, scopenav, ms", 1000 * ours)
    yield Figure(f"{what}, {name}, ms", 1000 * theirs)
    yield Figure(f"{what}, share of {name}'s", ours / theirs, most)


def _median_queries(
    routers: Sequence[_Router], pairs: Sequence[tuple[Position, Position]]
) -> list[float]:
    """The routers take turns at all the pairs. A pair's time is its best over the turns."""
    times: list[list[list[float]]] = [[[] for _ in pairs] for _ in routers]
    for _ in range(_REPEATS):
        for route, rows in zip(routers, times, strict=True):
            for pair, taken in zip(pairs, rows, strict=True):
                started = time.perf_counter()
                found = route(*pair)
                taken += [time.perf_counter() - started] if found else []
    answered = [i for i in range(len(pairs)) if all(rows[i] for rows in times)]
    return [median(min(rows[i]) for i in answered) for rows in times]


def m0_instructions(bench: Bench) -> Figures:
    bench.need_emulation()
    region = scopenav.open(bench.image(), ram=16 * KIB)
    for pair in bench.pairs():
        region.route(*pair)  # raises, since a query that gave up would count as a quick one
    counts = count_instructions(bench.image(), bench.pairs(), 16 * KIB)
    yield Figure("porto, 16 KiB, median M0 instructions, millions", median(counts) / 1e6, 3.6)


def flash_read(bench: Bench) -> Figures:
    region, read = scopenav.open(bench.image(), ram=16 * KIB), []
    for pair in bench.pairs():
        reads = region._engine.storage.reads
        region.route(*pair)
        read.append((region._engine.storage.reads - reads) * region._image.page_size)
    yield Figure("porto, 16 KiB, median flash read, names too, KiB", median(read) / KIB, 200)


def atlas_size(bench: Bench) -> Figures:
    image, plain = bench.image(addresses=False, land=False), bench.image(search=False)
    added = 100 * (image.stat().st_size / plain.stat().st_size - 1)
    yield Figure("porto, search, overview and glyphs, % added", added, 25)


def atlas_reading(bench: Bench) -> Figures:
    rows = atlas_reads.figures("porto", bench.image(), search_goal=64)
    yield from (Figure(*row) for row in rows)


def frame_instructions(bench: Bench) -> Figures:
    bench.need_emulation()
    frames = count_frames(bench.image(), [*DOWNTOWN, *bench.pairs()[:8]], 16 * KIB)
    counts = [frame.instructions / 1e6 for frame in frames]
    yield Figure("porto, 16 KiB, a frame's median instructions, millions", median(counts))
    yield Figure("porto, 16 KiB, a frame's most instructions, millions", max(counts), 6)


def growth(bench: Bench) -> Figures:
    bench.mosaic(scaling.SMALL)
    folder = bench.mosaic(scaling.LARGE).parent
    yield from (Figure(*row) for row in scaling.figures(folder, bench.scratch))
    large = bench.scratch / f"{scaling.LARGE}.snav"
    yield from (Figure(*row) for row in atlas_reads.figures(scaling.LARGE, large))


def country_ram(bench: Bench) -> Figures:
    image = bench.image(bench.mosaic(scaling.LARGE), ram=32 * KIB)
    yield from (Figure(*row) for row in memory.figures(scaling.LARGE, image, 32))


def country_on_boards(bench: Bench) -> Figures:
    bench.need_emulation()
    image = bench.image(bench.mosaic(scaling.LARGE), ram=32 * KIB)
    yield from country.crossing(scaling.LARGE, image, 32 * KIB)
    yield from country.search_beside_porto(scaling.LARGE, image, bench.image(), bench.pairs())


def portugal_from_a_card(bench: Bench) -> Figures:
    bench.need_emulation()
    yield from country.crossing("portugal", _country_image(bench, "portugal", "car", 16), 16 * KIB)
