"""What lies near what, among things of one name. Positions are in microdegrees."""

from typing import NamedTuple

import numpy as np
import shapely
from numpy.typing import NDArray

from ..base.arrays import Integers, batches, marked, offsets, ranges
from ..network import MICRODEGREES
from .components import components
from .geometry import EARTH_RADIUS_M, Floats

STREET_TILE_M = 200
"""Roads of one name in touching tiles are one street, though they do not meet."""

_NAME_SPACING = 8  # more than a turn, in radians
_MOST_LATITUDE = np.radians(89.9)


class NamedLines(NamedTuple):
    """Line i has the points first[i]:first[i + 1], at least two."""

    name: Integers
    first: Integers
    lat: Integers
    lon: Integers

    @classmethod
    def of_spots(cls, name: Integers, lat: Integers, lon: Integers) -> "NamedLines":
        return cls(name, 2 * np.arange(len(name) + 1), lat.repeat(2), lon.repeat(2))

    def only(self, lines: Integers) -> "NamedLines":
        counts = np.diff(self.first)[lines]
        points = ranges(self.first[lines], counts)
        return NamedLines(self.name[lines], offsets(counts), self.lat[points], self.lon[points])


class Nearest(NamedTuple):
    line: NDArray[np.int64]
    """-1 where there is none, and then the position is the spot's own."""
    lat: NDArray[np.int32]
    lon: NDArray[np.int32]


def _east_of(lon: Integers, meridian: int) -> NDArray[np.int64]:
    half = 180 * MICRODEGREES
    return (lon.astype(np.int64) - meridian + half) % (2 * half) - half


def _projected(name: Integers, lat: Integers, lon: Integers, meridian: int) -> Floats:
    """Mercator's plane keeps right angles. Each name has a copy of it, so one tree serves all."""
    north = np.radians(lat / MICRODEGREES).clip(-_MOST_LATITUDE, _MOST_LATITUDE)
    x = np.radians(_east_of(lon, meridian) / MICRODEGREES) + name * float(_NAME_SPACING)
    # Rounded to a few millimetres, to hide the last bits of the platform's tangents.
    plane: Floats = np.rint(np.stack((x, np.arcsinh(np.tan(north))), axis=1) * 2**31) / 2**31
    return plane


def nearest_on_namesakes(
    lines: NamedLines, name: Integers, lat: Integers, lon: Integers, within_m: float
) -> Nearest:
    """For each spot, finds the nearest point of the lines that have its name."""
    found = Nearest(np.full(len(name), -1), lat.astype(np.int32), lon.astype(np.int32))
    if not (len(name) and len(lines.name)):
        return found
    is_sought = marked(max(int(lines.name.max()), int(name.max())) + 1, name)
    original, meridian = np.flatnonzero(is_sought[lines.name]), int(lon[0])
    if not len(original):
        return found
    lines = lines.only(original)
    counts = np.diff(lines.first)
    plane = _projected(lines.name.repeat(counts), lines.lat, lines.lon, meridian)
    shapes = shapely.linestrings(plane, indices=np.arange(len(counts)).repeat(counts))
    tree = shapely.STRtree(shapes)
    for part in batches(len(name)):
        spots = shapely.points(_projected(name[part], lat[part], lon[part], meridian))
        reach = within_m / EARTH_RADIUS_M / np.cos(np.radians(lat[part] / MICRODEGREES))
        (spot, line), away = tree.query_nearest(
            spots, min(reach.max(), 1), return_distance=True, all_matches=False
        )
        spot, line = spot[away <= reach[spot]], line[away <= reach[spot]]
        x, y = shapely.get_coordinates(shapely.shortest_line(shapes[line], spots[spot]))[::2].T
        east = np.rint(np.degrees(x - name[part][spot] * float(_NAME_SPACING)) * MICRODEGREES)
        found.line[part][spot] = original[line]
        found.lat[part][spot] = np.rint(np.degrees(np.arctan(np.sinh(y))) * MICRODEGREES)
        found.lon[part][spot] = _east_of(east.astype(np.int64), -meridian)
    return found


def touching_sites(sites: Integers, columns: int) -> NDArray[np.int32]:
    """Returns two rows, of sites that touch. A site is a tile's number in a grid with a spare
    column and row, plus any multiple of the grid's size. They are ascending."""
    links = []
    for step in 1, columns - 1, columns, columns + 1:
        beside = sites.searchsorted(sites + step).clip(max=len(sites) - 1)
        found = np.flatnonzero(sites[beside] == sites + step)
        links.append(np.stack((found, beside[found])).astype(np.int32))
    return np.hstack(links)


def streets_of(lines: NamedLines) -> NDArray[np.int32]:
    """Labels the lines so that those of one name that lie together have one label."""
    if not len(lines.name):
        return np.zeros(0, np.int32)
    tile = round(np.degrees(STREET_TILE_M / EARTH_RADIUS_M) * MICRODEGREES)
    cosine = max(round(np.cos(np.radians(np.median(lines.lat) / MICRODEGREES)), 2), 0.05)
    x, y = _east_of(lines.lon, int(lines.lon[0])) // round(tile / cosine), lines.lat // tile
    x, y = x - x.min(), y - y.min()
    columns, rows = int(x.max()) + 2, int(y.max()) + 2
    name = lines.name.astype(np.int64).repeat(np.diff(lines.first))
    sites, site = np.unique((name * rows + y) * columns + x, return_inverse=True)
    along = np.stack((site, site[lines.first[:-1]].repeat(np.diff(lines.first))))
    tail, head = np.hstack((along, touching_sites(sites, columns)))
    return components(len(sites), tail, head, strong=False)[site[lines.first[:-1]]]
