"""The goals for the speed of the host's tools, most of them beside Routino's in the same run."""

import sys
from statistics import median

import scopenav

from .bench import KIB, Bench, Figure, Figures
from .peers import seconds_to_run
from .scaling import usage_of

_SCOPENAV = sys.executable, "-m", "scopenav"


def beside_routino(bench: Bench, name: str, most: float, repeats: int) -> Figures:
    routino, image = bench.new_routino(name), bench.scratch / f"{name}-timed.snav"
    build = *_SCOPENAV, "build", bench.map(f"{name}.osm.pbf"), "-o", image, "--no-search"
    runs = [
        (seconds_to_run(*build), routino.build(), seconds_to_run(*_SCOPENAV, "verify", image))
        for _ in range(repeats)
    ]
    ours, theirs, verifying = (median(times) for times in zip(*runs, strict=True))
    yield Figure(f"{name}, build with --no-search, s", ours)
    yield Figure(f"{name}, Routino's build, s", theirs)
    yield Figure(f"{name}, build, times Routino's", ours / theirs, most)
    yield Figure(f"{name}, verify, share of the build", verifying / ours, 1 / 3)


def fitted_town(bench: Bench) -> Figures:
    build = "build", bench.map("porto.osm.pbf"), "-o", bench.scratch / "timed.snav"
    yield Figure("porto, build with --ram 16K, s", usage_of(*build, "--ram", "16K").seconds, 180)


def fitted_country(bench: Bench) -> Figures:
    """Leaves the image for the other goals. Routino runs before and after, in case the machine's
    speed drifts."""
    source, routino = bench.map("belgium.osm.pbf"), bench.new_routino("belgium")
    image = bench.image_path(source, profile="car", ram=16 * KIB, search=False)
    before = routino.build()
    ours = usage_of("build", source, "-o", image, "--no-search", "--ram", "16K").seconds
    theirs = (before + routino.build()) / 2
    yield Figure("belgium, build with --no-search --ram 16K, s", ours)
    yield Figure("belgium, that build, times Routino's", ours / theirs, 12)


def opening(bench: Bench) -> Figures:
    """What a route takes on a country beyond what it takes on a town shows how much is read."""
    town = bench.image("monaco.osm.pbf")
    country = bench.image("belgium.osm.pbf", profile="car", ram=16 * KIB, search=False)
    peaks = [
        usage_of("route", image, "--from", start, "--to", target).peak_bytes
        for image, start, target in (
            (town, "43.7314,7.4190", "43.7467,7.4360"),
            (country, "51.2154,2.9286", "49.6833,5.8167"),
        )
    ]
    share = (peaks[1] - peaks[0]) / scopenav.open(country).info()["bytes"]
    yield Figure("belgium, a route's peak memory, MB", peaks[1] / 1e6)
    yield Figure("belgium, beyond monaco's, % of the image", 100 * share, 25)
