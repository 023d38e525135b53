"""Measures heights against the SRTM tiles that they came from, and what they add to an image.

    python -m benchmarks hills

A route's ends are drawn from the middles of the roads' straight pieces, outside tunnels and voids.
The ground there is read from the tile here, without the builder's code.
"""

import gzip
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from scipy.ndimage import map_coordinates

import scopenav
from scopenav.image.contents import Contents
from scopenav.image.file import Image
from scopenav.network import RoadFlag

from .bench import Bench, Figure, Figures, Missing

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


def _with_heights(bench: Bench, source: str, profile: str, *tiles: str) -> Path:
    folder = bench.map("elevation")
    for tile in tiles:
        if not any(folder.glob(f"{tile}.hgt*")):
            raise Missing(f"the SRTM tile {tile} in {folder}")
    return bench.image(source, profile=profile, elevation=folder)


def climbs(bench: Bench, profile: str) -> Figures:
    source, what = "liechtenstein.osm.pbf", f"liechtenstein, {profile}"
    hilly = _with_heights(bench, source, profile, "N47E009")
    errors = climb_errors(hilly, bench.map("elevation/N47E009.hgt.gz"))
    close = 100 * np.mean(errors <= 15)
    yield Figure(f"{what}, % of {len(errors)} climbs within 15 m", close, least=99)
    yield Figure(f"{what}, 99% of them are within, m", np.quantile(errors, 0.99))
    most = 5 if profile == "bike" else None
    yield Figure(f"{what}, ascent up the valley, m a km", valley_climb(hilly), most)
    added = hilly.stat().st_size / bench.image(source, profile=profile).stat().st_size - 1
    yield Figure(f"{what}, heights, % added", 100 * added, 45)


def tunnels(bench: Bench) -> Figures:
    found = needless_climbs(_with_heights(bench, "monaco.osm.pbf", "car", "N43E007"))
    yield Figure(f"monaco, most needless climb in {len(found)} tunnels, m", max(found), 1)


def seam(bench: Bench) -> Figures:
    image = _with_heights(bench, "north-bayreuth.osm.gz", "bike", "N49E011", "N50E011")
    across, beside = grades_at_seam(image)
    yield Figure("north-bayreuth, mean grade beside the seam, %", 100 * beside)
    yield Figure("north-bayreuth, mean grade across the seam, %", 100 * across, 200 * beside)
