"""Measures heights against the SRTM tiles that they came from, and what they add to an image.

    python -m benchmarks.hills FOLDER_OF_MAPS

A route's ends are drawn from the middles of the roads' straight pieces, outside tunnels and voids.
The ground there is read from the tile here, without the builder's code.
"""

import argparse
import gzip
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from scipy.ndimage import map_coordinates

import scopenav
from scopenav.image.contents import Contents
from scopenav.image.file import Image
from scopenav.network import RoadFlag

RHINE_VALLEY = (47.235, 9.525), (47.068, 9.500)
"""From Ruggell up the river to Balzers."""
SEAM_LATITUDE = 50


def _pieces(image: Path) -> tuple[NDArray[np.float64], NDArray[np.float64], NDArray[np.bool_]]:
    """Returns where each straight piece of road starts and ends, and if it is in a tunnel."""
    points = Contents(Image.load(image)).roads
    place = np.stack((points["lat"], points["lon"]), 1) / 1e6
    ends = np.flatnonzero(points["is_first"] == 0)
    return place[ends - 1], place[ends], points["flags"][ends] & RoadFlag.TUNNEL != 0


def _routes(image: Path, pairs: NDArray[np.float64]) -> Iterator[scopenav.Route]:
    roads = scopenav.open(image)
    for start, target in pairs.tolist():
        try:
            yield roads.route(start, target, instructions=False)
        except scopenav.RouteError as error:
            if error.status != "no_route":
                raise


def climb_errors(image: Path, tile: Path, count: int = 1000) -> NDArray[np.float64]:
    """For routes on liechtenstein: how far ascent less descent is from the ends' difference."""
    posts = np.frombuffer(gzip.decompress(tile.read_bytes()), ">i2").reshape(1201, 1201)
    ground = np.where(posts == -32768, np.nan, posts)
    start, end, is_tunnel = _pieces(image)
    middles = ((start + end) / 2)[~is_tunnel]
    errors = []
    for route in _routes(image, np.random.default_rng(1).choice(middles, (count, 2))):
        lat, lon = np.transpose([route.points[0], route.points[-1]])
        first, last = map_coordinates(ground, [(48 - lat) * 1200, (lon - 9) * 1200], order=1)
        errors.append(abs((route.ascent_m or 0) - (route.descent_m or 0) - (last - first)))
    return np.array(errors)[~np.isnan(errors)]


def valley_climb(image: Path) -> float:
    """In metres a kilometre, upstream."""
    route = scopenav.open(image).route(*RHINE_VALLEY)
    return 1000 * (route.ascent_m or 0) / route.distance_m


def needless_climbs(image: Path, least_m: float = 100) -> list[float]:
    """For a ride through each road in a tunnel: what it climbs only to descend again."""
    points = Contents(Image.load(image)).roads
    first = np.flatnonzero(points["is_first"] == 1)
    last = np.append(first[1:], len(points)) - 1
    place = np.stack((points["lat"], points["lon"]), 1) / 1e6
    ends = np.stack((place[first], place[last]), 1)
    ends = np.where((points["ways"][first] == 2)[:, None, None], ends[:, ::-1], ends)
    chosen = ends[points["flags"][first] & RoadFlag.TUNNEL != 0]
    return [
        min(route.ascent_m or 0, route.descent_m or 0)
        for route in _routes(image, chosen)
        if route.distance_m >= least_m and len(route.vertices) <= 2
    ]


def grades_at_seam(image: Path) -> tuple[float, float]:
    """The mean grade of the pieces that cross the seam, and of those crossing 1 km to the north."""
    start, end, _ = _pieces(image)
    means = []
    for latitude in SEAM_LATITUDE, SEAM_LATITUDE + 0.009:
        crosses = (start[:, 0] < latitude) != (end[:, 0] < latitude)
        routes = list(_routes(image, np.stack((start[crosses], end[crosses]), 1)))
        change = sum((route.ascent_m or 0) + (route.descent_m or 0) for route in routes)
        means.append(change / sum(route.distance_m for route in routes))
    return means[0], means[1]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("maps", type=Path)
    maps = parser.parse_args().maps
    with tempfile.TemporaryDirectory() as scratch:

        def build(source: str, profile: str, heights: bool = True) -> Path:
            image = Path(scratch, f"{source}-{profile}-{heights}.snav")
            elevation = maps / "elevation" if heights else None
            scopenav.build(maps / source, image, profile=profile, elevation=elevation)
            return image

        for profile in "bike", "foot":
            flat, hilly = (build("liechtenstein.osm.pbf", profile, each) for each in (False, True))
            errors = climb_errors(hilly, maps / "elevation" / "N47E009.hgt.gz")
            print(
                f"liechtenstein, {profile}: {np.mean(errors <= 15):.1%} of {len(errors)} routes "
                f"within 15 m, 99% within {np.quantile(errors, 0.99):.1f} m; the valley climbs "
                f"{valley_climb(hilly):.1f} m a km; heights add "
                f"{hilly.stat().st_size / flat.stat().st_size - 1:.1%}"
            )
        climbs = needless_climbs(build("monaco.osm.pbf", "car"))
        print(f"monaco: {len(climbs)} tunnels climb at most {max(climbs):.1f} m needlessly")
        seam, beside = grades_at_seam(build("north-bayreuth.osm.gz", "bike"))
        print(f"north-bayreuth: mean grade {seam:.1%} across the seam, {beside:.1%} beside it")


if __name__ == "__main__":
    main()
