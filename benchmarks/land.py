"""Holds the land to its source, and measures what it costs.

PYTHONPATH=tests python -m benchmarks.land [--parts truth size reads frames] [--maps NAME ...]
"""

import argparse
import tempfile
from functools import reduce
from pathlib import Path

import scopenav
from scopenav.image.file import Image
from scopenav.simulator.navigator import Navigator
from scopenav.simulator.screen import Screen
from support.plain_land import Agreement, PlainLand, agreement

from .atlas_reads import Reads
from .bench import KIB, Bench, Figure, Figures
from .frames import count_frames, count_views

MAPS = "monaco", "liechtenstein", "newport-wales", "imperial-ca"
SCALES = 2, 8, 32, 128

_VIEWS = 12
_TRIP_DEGREES = 0.002  # each way from the spot where a frame reads most
_RAM = 16 * KIB
_ANY_SCALE = 2, 4, 6, 8, 10, 12, 16, 24, 32, 48, 64, 96, 128, 192, 384, 1024


def _image(bench: Bench, name: str, land: bool = True) -> Path:
    options = {"profile": "bike"} | ({} if land else {"land": False})
    return bench.image(f"{name}.osm.pbf", **options)


def truth(bench: Bench, name: str) -> Figures:
    plain = PlainLand(bench.map(f"{name}.osm.pbf"))
    images = _image(bench, name), _image(bench, name, land=False)
    water = 0
    for scale in SCALES:
        views = (
            agreement(plain, *images, spot, scale) for spot in plain.spots_by_the_water(_VIEWS)
        )
        total = reduce(Agreement.plus, views)
        water += total.water
        for what, drawn, true in (
            ("water", total.water_drawn, total.water),
            ("land", total.land_drawn, total.land),
        ):
            # At a far scale, no pixel of a river is two from its banks.
            if true:
                yield Figure(f"{name}, {scale} m a pixel, {what}, %", 100 * drawn / true, least=98)
    yield Figure(f"{name}, pixels of water that were compared", water, least=1)
    wet = plain.wet_share_of_roads(scopenav.open(images[0]))
    yield Figure(f"{name}, roads in water, %", 100 * wet, most=0.5)


def size(bench: Bench, name: str) -> Figures:
    whole, bare = (_image(bench, name, land).stat().st_size for land in (True, False))
    goal = 50 if name in ("liechtenstein", "newport-wales") else None
    yield Figure(f"{name}, bike, what land adds, %", 100 * (whole / bare - 1), most=goal)


def _heaviest_views(image: Path) -> dict[float, list[tuple[int, tuple[float, float], int]]]:
    """For each scale: the bytes that whole frames read with a cold cache, and where they were."""
    loaded, views = Image.load(image), {}
    spots = Reads(image, spots=15).spots[::2]
    for scale in _ANY_SCALE:
        found = []
        for number, spot in enumerate(spots):
            heading = 45 * (number % 2)
            navigator = Navigator([loaded], Screen(), ram=_RAM)
            navigator.zoom(scale)
            navigator.fix(spot, heading)
            navigator.run()
            found.append((navigator.bytes_read, spot, heading))
        views[scale] = sorted(found, key=lambda view: -view[0])
    return views


def reads(bench: Bench, name: str) -> Figures:
    most = {scale: own[0][0] / KIB for scale, own in _heaviest_views(_image(bench, name)).items()}
    yield Figure(f"{name}, most read by a frame at 2 m a pixel, KiB", most[2], most=48)
    yield Figure(f"{name}, most read by a frame at any scale, KiB", max(most.values()), most=160)


def frames(bench: Bench, name: str) -> Figures:
    bench.need_emulation()
    image = _image(bench, name)
    heaviest = _heaviest_views(image)
    views = [(scale, *view[1:]) for scale, own in heaviest.items() for view in own[:1]]
    counts = [each.instructions / 1e6 for each in count_views(image, views, _RAM)]
    (lat, lon), step = heaviest[2][0][1], _TRIP_DEGREES
    trips = [((lat - step, lon - step), (lat + step, lon + step))]
    near = max(counts[0], *(each.instructions / 1e6 for each in count_frames(image, trips, _RAM)))
    yield Figure(f"{name}, a frame at 2 m a pixel, million instructions", near, most=8)
    for what, own in (
        ("4 to 10", [n for n, view in zip(counts, views, strict=True) if 2 < view[0] <= 10]),
        ("over 10", [n for n, view in zip(counts, views, strict=True) if view[0] > 10]),
    ):
        yield Figure(f"{name}, a frame at {what} m a pixel, million instructions", max(own), most=8)


def main() -> None:
    parts = {part.__name__: part for part in (truth, size, reads, frames)}
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--parts", nargs="+", choices=parts, default=list(parts))
    parser.add_argument("--maps", nargs="+", default=MAPS)
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        for part in arguments.parts:
            for name in arguments.maps:
                for figure in parts[part](Bench(Path(scratch)), name):
                    print(
                        f"{figure.what:<68}{figure.value:8.2f}{'' if figure.holds else ' MISSED'}"
                    )


if __name__ == "__main__":
    main()
