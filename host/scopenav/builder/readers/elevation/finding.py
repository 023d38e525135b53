"""Finds the files of heights in folders and archives, among all else that publishers put there."""

import re
import zipfile
from collections.abc import Iterator
from pathlib import Path, PurePath, PurePosixPath

from ....base.errors import InputError
from ....inputs.decoding import reading, zip_members
from .raster import NotHeights, Raster
from .source import Source
from .srtm import Tile, tile_box

_HEIGHTS = re.compile(r"\.(hgt|tiff?)(\.(gz|bz2|xz|zip))?$", re.IGNORECASE)
# The masks, counts, radar images and previews of ASTER, ALOS, Copernicus and TanDEM-X.
_COMPANION = re.compile(
    r"_(num|msk|stk|edm|flm|hem|wbm|amp|am2|com|cov|lsm|wam|ql|hillshade)\.tiff?(\.\w+)?$",
    re.IGNORECASE,
)
_COMPANION_FOLDERS = {"PREVIEW", "AUXFILES", "__MACOSX"}
_TIFF = (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")
_TAR_MARK_AT = 257


def find_heights(path: Path) -> list[Tile | Raster]:
    """A picture is passed over, unless there is nothing else."""
    found: list[Tile | Raster] = []
    picture = None
    for source in _sources(path):
        try:
            found.append(_read(source))
        except NotHeights as error:
            picture = picture or error
    if not found:
        raise picture or InputError(
            f"{path}: holds no heights; they are SRTM .hgt tiles, or GeoTIFF files"
        )
    return found


def _sources(path: Path) -> Iterator[Source]:
    with reading(path):
        files = [path]
        if path.is_dir():
            inside = sorted(path.rglob("*"))
            files = [p for p in inside if _is_wanted(p.relative_to(path), ".zip") and p.is_file()]
    for file in files:
        with reading(file), file.open("rb") as stream:
            if stream.read(4) != b"PK\x03\x04":
                members = None
            else:
                with zipfile.ZipFile(stream) as archive:
                    members = frozenset(zip_members(archive))
        if members is None:
            yield Source(file)
        for member in sorted(members or ()):
            is_plain = member.lower().endswith((".hgt", ".tif", ".tiff"))
            if is_plain and _is_wanted(PurePosixPath(member)):
                yield Source(file, member, members or frozenset())


def _is_wanted(path: PurePath, *other_suffixes: str) -> bool:
    name = path.name
    is_companion = _COMPANION.search(name) or _COMPANION_FOLDERS & set(path.parts[:-1])
    has_suffix = _HEIGHTS.search(name) or path.suffix.lower() in other_suffixes
    return bool(has_suffix) and not is_companion and not name.startswith(".")


def _read(source: Source) -> Tile | Raster:
    names = [PurePosixPath(source.member).name] if source.member else []
    names.append(source.path.name)
    if source.member:
        is_tile = names[0].lower().endswith(".hgt")
    else:
        with reading(source.path), source.path.open("rb") as file:
            is_tile = ".hgt" in names[0].lower() and not file.read(4).startswith(_TIFF)
    if is_tile:
        return Tile(source, tile_box(source.name, *names))
    with source.stream() as stream:
        start = stream.read(_TAR_MARK_AT + 5)
    if start.startswith(_TIFF):
        from .geotiff import read_geotiff  # its library is slow to load

        return read_geotiff(source)
    if start[_TAR_MARK_AT:] == b"ustar":
        raise InputError(f"{source.name}: is a tar archive; unpack it, and name the folder")
    raise InputError(f"{source.name}: is neither an SRTM .hgt tile nor a GeoTIFF")
