"""Joins what the files of heights say of each point."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from ....base.errors import InputError
from ...geometry import Box, Floats
from .finding import find_heights
from .raster import Raster
from .srtm import Tile

_WHOLE = 1 - 1e-6
_LEAST_SHARE = 0.2


class Ground:
    """Where files overlap, the finest wins, and coarser ones fill its voids."""

    def __init__(self, paths: Sequence[Path]) -> None:
        """Reads only names and headers."""
        self.source = ", ".join(map(str, paths))
        self._files = [each for path in dict.fromkeys(paths) for each in find_heights(path)]

    def on_old_datums(self, lat: Floats, lon: Floats) -> list[str]:
        """Names the files under some points whose degrees are not quite those of GPS."""
        old = (each for each in self._files if isinstance(each, Raster) and each.has_old_datum)
        return [each.name for each in old if len(each.near(lat, lon))]

    def heights(self, lat: Floats, lon: Floats) -> NDArray[np.float32]:
        """Returns metres, or NaN. Raises InputError if no point has a height."""
        total, share = np.zeros((2, len(lat)), np.float32)
        step = np.full(len(lat), np.inf, np.float32)  # of the file that gave all four corners
        for each in self._files:
            points = _near(each, lat, lon)
            if not len(points):
                continue
            raster = each.load() if isinstance(each, Tile) else each
            own_step = np.float32(abs(raster.lat_step))
            points = points[step[points] > own_step]
            own_total, own_share = raster.blend(lat[points], lon[points])
            is_whole = own_share >= _WHOLE
            whole = points[is_whole]
            total[whole], share[whole], step[whole] = own_total[is_whole], 1, own_step
            # On a seam, the corners of a square lie in two or four files.
            is_part = np.isinf(step[points])
            total[points[is_part]] += own_total[is_part]
            share[points[is_part]] += own_share[is_part]
        is_known = share >= _LEAST_SHARE
        if not is_known.any():
            raise self._misses(lat, lon)
        return np.divide(total, share, out=np.full_like(total, np.nan), where=is_known)

    def _misses(self, lat: Floats, lon: Floats) -> InputError:
        if any(len(_near(each, lat, lon)) for each in self._files):
            return InputError(f"{self.source}: has only voids where the map's roads are")
        south, west, north, east = np.transpose([each.box for each in self._files])
        covered = Box(south.min(), west.min(), north.max(), east.max())
        roads = Box(lat.min(), lon.min(), lat.max(), lon.max())
        return InputError(
            f"{self.source}: misses the map; it covers {_sides(covered)} (south, west, north, "
            f"east), but the roads lie in {_sides(roads)}, which needs {tile_names(lat, lon)}"
        )


def tile_names(lat: Floats, lon: Floats, most: int = 6) -> str:
    """Lists the degree squares that hold some points."""
    squares = np.unique((np.floor(lat) + 90) * 360 + (np.floor(lon) + 180) % 360).astype(int)
    corners = [(square // 360 - 90, square % 360 - 180) for square in squares[:most].tolist()]
    names = [f"{'NS'[y < 0]}{abs(y):02}{'EW'[x < 0]}{abs(x):03}" for y, x in corners]
    return ", ".join(names) + (f" and {len(squares) - most} more" if len(squares) > most else "")


def _sides(box: Box) -> str:
    return ",".join(f"{side:.2f}" for side in box)


def _near(file: Tile | Raster, lat: Floats, lon: Floats) -> NDArray[np.int64]:
    if isinstance(file, Tile):
        return np.flatnonzero(file.box.contains(lat, lon))
    return file.near(lat, lon).astype(np.int64, copy=False)
