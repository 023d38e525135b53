"""Finds the files of heights, and joins what they say of each point."""

import contextlib
import re
import shutil
import tempfile
import zipfile
from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path, PurePosixPath
from typing import IO

import numpy as np
from numpy.typing import NDArray

from ....base.errors import InputError
from ....inputs.decoding import is_packed, open_bytes, open_member, reading, zip_members
from ...geometry import Box, Floats
from .raster import Opener, Raster
from .srtm import Tile, tile_box

_HEIGHTS = re.compile(r"\.(hgt|tiff?)(\.(gz|bz2|xz|zip))?$", re.IGNORECASE)
# ASTER, ALOS and Copernicus put masks and counts beside each file of heights.
_COMPANION = re.compile(r"_(num|msk|stk|edm|flm|hem|wbm)\.tiff?$", re.IGNORECASE)
_TIFF = (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")
_WHOLE = 1 - 1e-6
_LEAST_SHARE = 0.2


class Ground:
    """Where files overlap, the finest wins, and coarser ones fill its voids."""

    def __init__(self, paths: Sequence[Path]) -> None:
        """Reads only names and headers."""
        self.source = ", ".join(map(str, paths))
        self._files = [each for path in dict.fromkeys(paths) for each in _find(path)]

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


def _find(path: Path) -> list[Tile | Raster]:
    with reading(path):
        is_folder = path.is_dir()
        inside = sorted(path.rglob("*")) if is_folder else []
    if not is_folder:
        found = _in_file(path)
    else:
        wanted = (p for p in inside if _holds_heights(p.name) or p.suffix.lower() == ".zip")
        found = [
            each
            for file in wanted
            if not file.name.startswith(".") and file.is_file()
            for each in _in_file(file)
        ]
    if not found:
        raise InputError(f"{path}: holds no heights; they are SRTM .hgt tiles, or GeoTIFF files")
    return found


def _holds_heights(name: str) -> bool:
    return bool(_HEIGHTS.search(name)) and not (_COMPANION.search(name) or name.startswith("."))


def _in_file(path: Path) -> list[Tile | Raster]:
    with reading(path), path.open("rb") as file:
        start = file.read(8)
    if start.startswith(b"PK\x03\x04"):
        return _in_archive(path)
    if ".hgt" in path.name.lower() and not start.startswith(_TIFF):
        return [Tile(str(path), tile_box(str(path), path.name), partial(open_bytes, path))]
    with open_bytes(path) as stream:
        if not stream.peek(4).startswith(_TIFF):
            raise InputError(f"{path}: is neither an SRTM .hgt tile nor a GeoTIFF")
    opener = _unpacked if is_packed(start) else open_bytes
    return [_geotiff(str(path), partial(opener, path))]


def _in_archive(path: Path) -> list[Tile | Raster]:
    with reading(path), zipfile.ZipFile(path) as archive:
        members = zip_members(archive)
    found: list[Tile | Raster] = []
    for member in members:
        own_name, name = PurePosixPath(member).name, f"{path}: {member}"
        if own_name.lower().endswith(".hgt") and _holds_heights(own_name):
            box = tile_box(name, own_name, path.name)
            found.append(Tile(name, box, partial(_member, path, member)))
        elif own_name.lower().endswith((".tif", ".tiff")) and _holds_heights(own_name):
            found.append(_geotiff(name, partial(_unpacked, path, member)))
    return found


def _geotiff(name: str, opener: Opener) -> Raster:
    from .geotiff import read_geotiff  # its library is slow to load

    return read_geotiff(name, opener)


@contextlib.contextmanager
def _member(path: Path, member: str) -> Iterator[IO[bytes]]:
    with reading(path), zipfile.ZipFile(path) as archive, open_member(archive, member) as stream:
        yield stream


@contextlib.contextmanager
def _unpacked(path: Path, member: str | None = None) -> Iterator[IO[bytes]]:
    """A TIFF is read in no fixed order, which a packed stream is slow at."""
    with reading(path), tempfile.TemporaryFile() as copy:
        with open_bytes(path) if member is None else _member(path, member) as stream:
            shutil.copyfileobj(stream, copy)
        copy.seek(0)
        yield copy
