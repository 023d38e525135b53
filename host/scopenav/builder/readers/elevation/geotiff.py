"""GeoTIFF in degrees. Only the strips or tiles under the map's roads are decoded."""

import contextlib
import logging
import math
import re
from collections.abc import Callable, Iterator
from functools import partial
from importlib.util import find_spec
from typing import Any

import numpy as np
import tifffile
from numpy.typing import NDArray

from ....base.arrays import Integers
from ....base.errors import InputError
from .raster import Lookup, Opener, Raster

# Tags and keys of the GeoTIFF standard, and GDAL's two tags.
_PIXEL_SCALE, _TIE_POINT, _TRANSFORMATION, _KEYS = 33550, 33922, 34264, 34735
_GDAL_METADATA, _GDAL_NO_DATA = 42112, 42113
_MODEL, _RASTER_TYPE, _MERIDIAN, _ANGLE_UNIT, _PROJECTION = 1024, 1025, 2051, 2054, 3072
_HEIGHT_SYSTEM, _HEIGHT_UNIT = 4096, 4099
_GEOGRAPHIC, _PIXEL_IS_POINT, _GREENWICH, _USER_DEFINED = 2, 2, 8901, 32767
_DEGREES, _FEET = (9102, 9122), (9002, 9003)
_SYSTEMS_IN_FEET = (5702, 6360, 8228)  # NGVD29 and NAVD88
_UNCOMPRESSED, _DEFLATE, _WHOLE_NUMBER_PREDICTORS = 1, (8, 32946), (1, 2)

_METRES_PER_FOOT = 0.3048
_LARGEST_BLOCK = 1 << 30
_REPROJECT = "convert it with: gdalwarp -t_srs EPSG:4326 -r bilinear IN.tif OUT.tif"


def read_geotiff(name: str, opener: Opener) -> Raster:
    with _first_page(name, opener) as page:
        if page.samplesperpixel > 2 or page.photometric == tifffile.PHOTOMETRIC.PALETTE:
            raise InputError(f"{name}: is a picture in colours, not a grid of heights")
        if page.dtype is None or page.dtype.kind not in "iuf" or not page.size:
            raise InputError(f"{name}: its samples are not heights")
        if not (_is_plain(page) or find_spec("imagecodecs")):
            raise InputError(f"{name}: its compression needs more: pip install 'scopenav[geotiff]'")
        keys = _geo_keys(page)
        lat, lon, lat_step, lon_step = _placement(name, page, keys)
        rows, columns = page.imagelength, page.imagewidth
        edges = lat, lat + (rows - 1) * lat_step
        if not (max(map(abs, edges)) <= 91 and abs(lon) <= 361 and columns * lon_step <= 362):
            raise InputError(f"{name}: its coordinates are not degrees; {_REPROJECT}")
        convert = _conversion(page, keys)

    @contextlib.contextmanager
    def opened() -> Iterator[Lookup]:
        with _first_page(name, opener) as page:
            yield partial(_look_up, name, page, convert)

    return Raster(name, lat, lon, lat_step, lon_step, rows, columns, opened)


@contextlib.contextmanager
def _first_page(name: str, opener: Opener) -> Iterator[Any]:
    log = logging.getLogger("tifffile")
    was_disabled, log.disabled = log.disabled, True
    try:
        with opener() as stream:
            try:
                with tifffile.TiffFile(stream, name="heights.tif") as file:
                    yield file.pages.first
            except (InputError, MemoryError):
                raise
            # On a damaged file the library and its codecs raise nearly every kind of error.
            except Exception as error:
                raise InputError(
                    f"{name}: is cut off or damaged ({error}); download it again"
                ) from error
    finally:
        log.disabled = was_disabled


def _is_plain(page: Any) -> bool:
    """Whether the library decodes it without its optional codecs."""
    return (
        page.compression in (_UNCOMPRESSED, *_DEFLATE)
        and page.predictor in _WHOLE_NUMBER_PREDICTORS
        and page.bitspersample in (8, 16, 32, 64)
    )


def _geo_keys(page: Any) -> dict[int, int]:
    """Returns the keys whose values stand in the directory itself."""
    rows = np.reshape(page.tags.valueof(_KEYS, ()), (-1, 4))[1:].tolist()
    return {key: value for key, place, _, value in rows if not place}


def _placement(name: str, page: Any, keys: dict[int, int]) -> tuple[float, float, float, float]:
    """Returns the latitude and longitude of the first post, and the steps to the next."""
    if keys.get(_MODEL, 1 if _PROJECTION in keys else _GEOGRAPHIC) != _GEOGRAPHIC:
        code = keys.get(_PROJECTION, _USER_DEFINED)
        projection = "a projection" if code == _USER_DEFINED else f"the projection EPSG:{code}"
        raise InputError(f"{name}: is in {projection}, not in degrees; {_REPROJECT}")
    unit, meridian = keys.get(_ANGLE_UNIT, _DEGREES[0]), keys.get(_MERIDIAN, _GREENWICH)
    if unit not in (*_DEGREES, _USER_DEFINED) or meridian not in (_GREENWICH, _USER_DEFINED):
        raise InputError(f"{name}: its angles are not degrees from Greenwich; {_REPROJECT}")
    scale, tie, matrix = map(page.tags.valueof, (_PIXEL_SCALE, _TIE_POINT, _TRANSFORMATION))
    if scale is not None and tie is not None:
        lon_step, lat_step = scale[0], -scale[1]
        lon, lat = tie[3] - tie[0] * lon_step, tie[4] - tie[1] * lat_step
    elif matrix is not None:
        lon_step, lon_by_row, _, lon, lat_by_column, lat_step, _, lat = matrix[:8]
        if lon_by_row or lat_by_column:
            raise InputError(f"{name}: its grid is turned away from north; {_REPROJECT}")
    else:
        raise InputError(f"{name}: is a TIFF that does not say where it lies, not a GeoTIFF")
    if not (lon_step > 0 and abs(lat_step) > 0):
        raise InputError(f"{name}: its columns do not run from west to east; {_REPROJECT}")
    middle = 0 if keys.get(_RASTER_TYPE) == _PIXEL_IS_POINT else 0.5
    return lat + middle * lat_step, lon + middle * lon_step, lat_step, lon_step


def _conversion(page: Any, keys: dict[int, int]) -> Callable[[NDArray[Any]], NDArray[np.float32]]:
    """Returns what turns samples into metres, and the no-data value into NaN."""
    metadata = str(page.tags.valueof(_GDAL_METADATA, ""))

    def stated(role: str) -> str:
        match = re.search(rf'role="{role}"[^<>]*>([^<]*)<', metadata)
        return match[1].strip().lower() if match else ""

    scale, offset = float(stated("scale") or 1), float(stated("offset") or 0)
    in_feet = (
        keys.get(_HEIGHT_UNIT) in _FEET
        or keys.get(_HEIGHT_SYSTEM) in _SYSTEMS_IN_FEET
        or re.search("ft|foot|feet", stated("unittype"))
    )
    unit = _METRES_PER_FOOT if in_feet else 1
    try:
        no_data = float(str(page.tags.valueof(_GDAL_NO_DATA)).strip("\0 ").replace(",", "."))
    except ValueError:
        no_data = math.nan

    def convert(samples: NDArray[Any]) -> NDArray[np.float32]:
        with np.errstate(all="ignore"):
            values = samples.astype(np.float32)
            metres = (values * scale + offset) * unit
            return np.where(values == np.float32(no_data), np.nan, metres).astype(np.float32)

    return convert


def _look_up(
    name: str,
    page: Any,
    convert: Callable[[NDArray[Any]], NDArray[np.float32]],
    row: Integers,
    column: Integers,
) -> NDArray[np.float32]:
    height, width = _block_shape(page)
    is_raw = page.is_final and not page.is_tiled
    if is_raw:
        # An uncompressed file may be one huge strip, but any of its rows can be read alone.
        height = 1
    block_bytes = height * width * page.samplesperpixel * page.dtype.itemsize
    if block_bytes > _LARGEST_BLOCK:
        raise InputError(
            f"{name}: is stored in blocks of {block_bytes:,} bytes, but the limit is "
            f"{_LARGEST_BLOCK:,}; convert it with: gdal_translate -co TILED=YES IN.tif OUT.tif"
        )
    block = row // height * -(-page.imagewidth // width) + column // width
    order = np.argsort(block, kind="stable")
    metres = np.full(len(row), np.nan, np.float32)
    for points in np.split(order, np.flatnonzero(np.diff(block[order])) + 1) if len(row) else ():
        samples = (_raw_row if is_raw else _decoded_block)(page, int(block[points[0]]))
        if samples is not None:
            metres[points] = convert(samples[row[points] % height, column[points] % width])
    return metres


def _block_shape(page: Any) -> tuple[int, int]:
    if page.is_tiled:
        return page.tilelength, page.tilewidth
    return min(page.rowsperstrip, page.imagelength), page.imagewidth


def _bytes_at(page: Any, offset: int, size: int) -> bytes:
    file = page.parent.filehandle
    if offset + size > file.size:
        raise EOFError("it ends before its heights do")
    file.seek(offset)
    return bytes(file.read(size))


def _raw_row(page: Any, row: int) -> NDArray[Any]:
    interleaved = page.shaped[-1]
    size = page.imagewidth * interleaved * page.dtype.itemsize
    content = _bytes_at(page, page.dataoffsets[0] + row * size, size)
    return np.frombuffer(content, page.dtype.newbyteorder(page.parent.byteorder))[
        None, ::interleaved
    ]


def _decoded_block(page: Any, index: int) -> NDArray[Any] | None:
    """A sparse file leaves out the blocks that have no data."""
    offset, size = page.dataoffsets[index], page.databytecounts[index]
    if not offset or not size:
        return None
    samples: NDArray[Any] = page.decode(_bytes_at(page, offset, size), index)[0]
    return samples[0, :, :, 0]
