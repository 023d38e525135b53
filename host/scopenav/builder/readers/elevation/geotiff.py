"""GeoTIFF in degrees. Only the strips or tiles under the map's roads are decoded."""

import contextlib
import logging
from collections.abc import Iterator
from itertools import islice
from typing import Any

import numpy as np
import tifffile
from numpy.typing import NDArray

from ....base.arrays import Integers
from ....base.errors import InputError
from .blocks import check_compression, read_samples
from .description import OLD_DATUM, REPROJECT, Description, Placement
from .geo_tags import describe
from .raster import Lookup, NotHeights, Raster
from .sidecars import read_aux, read_world_file
from .source import Source

_GREYS = tifffile.PHOTOMETRIC.MINISBLACK, tifffile.PHOTOMETRIC.MINISWHITE
_ALPHAS = tifffile.EXTRASAMPLE.ASSOCALPHA, tifffile.EXTRASAMPLE.UNASSALPHA
_MOST_PAGES = 64
"""A mask follows the heights, or their overviews."""


def read_geotiff(source: Source) -> Raster:
    name = source.name
    with _opened(source) as file:
        page = file.pages.first
        if page.photometric not in _GREYS or (page.samplesperpixel > 2 and page.bitspersample == 8):
            raise NotHeights(f"{name}: is a picture in colours, not a grid of heights")
        if page.dtype is None or page.dtype.kind not in "iuf" or not page.size:
            raise InputError(f"{name}: its samples are not heights")
        check_compression(name, page)
        told = describe(name, page, read_aux(source))
        if told.placement is None:
            told |= read_world_file(source)
        rows, columns = page.imagelength, page.imagewidth
        place = _checked_placement(name, told, rows, columns)

    @contextlib.contextmanager
    def opened() -> Iterator[Lookup]:
        with _opened(source) as file:
            yield lambda row, column: _heights(source, file, told, row, column)

    grid = place.lat, place.lon, place.lat_step, place.lon_step, rows, columns
    return Raster(name, *grid, opened, has_old_datum=told.objection == OLD_DATUM)


@contextlib.contextmanager
def _opened(source: Source) -> Iterator[Any]:
    log = logging.getLogger("tifffile")
    was_disabled, log.disabled = log.disabled, True
    try:
        with source.seekable() as stream:
            try:
                with tifffile.TiffFile(stream, name="heights.tif") as file:
                    yield file
            except (InputError, MemoryError):
                raise
            # On a damaged file the library and its codecs raise nearly every kind of error.
            except Exception as error:
                raise InputError(
                    f"{source.name}: is cut off or damaged ({error}); download it again"
                ) from error
    finally:
        log.disabled = was_disabled


def _checked_placement(name: str, told: Description, rows: int, columns: int) -> Placement:
    place = told.placement
    if told.objection and told.objection != OLD_DATUM:
        raise InputError(f"{name}: {told.objection}; {REPROJECT}")
    if place is None:
        raise InputError(f"{name}: is a TIFF that does not say where it lies, not a GeoTIFF")
    if place.lon_by_row or place.lat_by_column:
        raise InputError(f"{name}: its grid is turned away from north; {REPROJECT}")
    if not (place.lon_step > 0 and abs(place.lat_step) > 0):
        raise InputError(f"{name}: its columns do not run from west to east; {REPROJECT}")
    edges = place.lat, place.lat + (rows - 1) * place.lat_step
    is_on_earth = all(abs(edge) <= 91 for edge in edges) and abs(place.lon) <= 361
    if not (is_on_earth and columns * place.lon_step <= 362):
        raise InputError(f"{name}: its coordinates are not degrees; {REPROJECT}")
    return place


def _heights(
    source: Source, file: Any, told: Description, row: Integers, column: Integers
) -> NDArray[np.float32]:
    """Besides a mark for no data, an alpha band or a mask may tell the voids."""
    name, page = source.name, file.pages.first
    metres = told.metres(read_samples(name, page, row, column, absent=told.no_data or 0))
    if page.samplesperpixel == 2 and any(kind in _ALPHAS for kind in page.extrasamples):
        metres[read_samples(name, page, row, column, band=1) == 0] = np.nan

    def apply_mask(name: str, mask: Any) -> None:
        if (mask.imagelength, mask.imagewidth) == (page.imagelength, page.imagewidth):
            check_compression(name, mask)
            metres[read_samples(name, mask, row, column) == 0] = np.nan

    for other in islice(file.pages, 1, _MOST_PAGES):
        if other.is_mask:
            apply_mask(name, other)
    if outside := source.beside("{name}.msk"):
        with _opened(outside) as masks:
            apply_mask(outside.name, masks.pages.first)
    return metres
