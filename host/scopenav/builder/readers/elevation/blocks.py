"""Samples from the strips or tiles of a TIFF. No block may unpack beyond the size it claims."""

import contextlib
import struct
import zlib
from importlib.util import find_spec
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ....base.arrays import Integers
from ....base.errors import InputError
from .source import allowed_bytes

LARGEST_BLOCK = 1 << 30

_UNCOMPRESSED, _DEFLATE, _LERC = 1, (8, 32946), 34887
# LZW, PackBits, LZMA and Zstandard, whose decoders stop at the size that they are given.
_BOUNDED = 5, 32773, 34925, 34926, 50000
_JPEG, _JPEG_2000 = 7, (33003, 33004, 33005, 34712)
_PICTURES = {_JPEG: "jpeg8", 34933: "png", 50002: "jpegxl", 52546: "jpegxl"}
_PICTURES |= dict.fromkeys(_JPEG_2000, "jpeg2k")
_WHOLE_NUMBER_PREDICTORS = 1, 2
_ZLIB, _ZSTANDARD = b"\x78", b"\x28\xb5\x2f\xfd"
_JPEG_2000_START = b"\xff\x4f\xff\x51"
_CONVERT = "convert it with: gdal_translate -co TILED=YES -co COMPRESS=DEFLATE IN.tif OUT.tif"


def check_compression(name: str, page: Any) -> None:
    if page.compression not in (_UNCOMPRESSED, *_DEFLATE, _LERC, *_BOUNDED, *_PICTURES):
        method = getattr(page.compression, "name", page.compression)
        raise InputError(f"{name}: its compression, {method}, is not one for heights; {_CONVERT}")
    is_plain = (
        page.compression in (_UNCOMPRESSED, *_DEFLATE)
        and page.predictor in _WHOLE_NUMBER_PREDICTORS
        and page.bitspersample in (1, 8, 16, 32, 64)
    )
    if not (is_plain or find_spec("imagecodecs")):
        raise InputError(f"{name}: its compression needs more: pip install 'scopenav[geotiff]'")


def read_samples(
    name: str, page: Any, row: Integers, column: Integers, band: int = 0, absent: float = 0
) -> NDArray[Any]:
    """A sparse file leaves out the blocks that hold nothing but `absent`."""
    height, width = _block_shape(page)
    is_raw = page.is_final and not page.is_tiled and page.bitspersample >= 8
    if is_raw:
        # An uncompressed file may be one huge strip, but any of its rows can be read alone.
        height = 1
    interleaved = page.shaped[-1]
    plane, sample = (0, band) if interleaved > 1 else (band, 0)
    across, down = -(-page.imagewidth // width), -(-page.imagelength // height)
    block = (plane * down + row // height) * across + column // width
    order = np.argsort(block, kind="stable")
    is_single = page.dtype.kind == "f" and page.dtype.itemsize <= 4
    with np.errstate(over="ignore"):
        found = np.full(len(row), absent, np.float64).astype("f4" if is_single else "f8")
    for points in np.split(order, np.flatnonzero(np.diff(block[order])) + 1) if len(row) else ():
        index = int(block[points[0]])
        samples = _raw_row(name, page, index) if is_raw else _decoded(name, page, index)
        if samples is not None:
            found[points] = samples[row[points] % height, column[points] % width, sample]
    return found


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


def _check_size(name: str, size: int, stored: int) -> None:
    most = allowed_bytes(stored, LARGEST_BLOCK)
    if max(size, stored) > most:
        raise InputError(
            f"{name}: has a block of {max(size, stored):,} bytes, but the limit is {most:,} for "
            f"one stored in {stored:,}; {_CONVERT}"
        )


def _raw_row(name: str, page: Any, row: int) -> NDArray[Any]:
    size = page.imagewidth * page.shaped[-1] * page.dtype.itemsize
    _check_size(name, size, size)
    content = _bytes_at(page, page.dataoffsets[0] + row * size, size)
    samples = np.frombuffer(content, page.dtype.newbyteorder(page.parent.byteorder))
    return samples.reshape(1, page.imagewidth, -1)


def _decoded(name: str, page: Any, index: int) -> NDArray[Any] | None:
    offset, stored = page.dataoffsets[index], page.databytecounts[index]
    if not offset or not stored:
        return None
    height, width = _block_shape(page)
    size = page.tiledepth * height * width * page.shaped[-1] * page.dtype.itemsize
    _check_size(name, size, stored)
    content = _bytes_at(page, offset, stored)
    if page.compression == _LERC:
        return _lerc(name, page, content, size)
    if page.compression in _PICTURES:
        return _picture(page, content)
    if page.compression in _DEFLATE:
        # Without its optional codecs, the library would inflate it to any size.
        _inflated(name, content, size)
    samples: NDArray[Any] = page.decode(content, index)[0][0]
    return samples


def _inflated(name: str, content: bytes, most: int) -> bytes:
    inflated = zlib.decompressobj().decompress(content, most + 1)
    if len(inflated) > most:
        raise InputError(
            f"{name}: is damaged: a block unpacks to more than the {most:,} bytes that it can hold"
        )
    return inflated


def _picture(page: Any, content: bytes) -> NDArray[Any]:
    """A picture states its own size. One that is not the block's is refused before decoding."""
    import imagecodecs

    decode = getattr(imagecodecs, f"{_PICTURES[page.compression]}_decode")
    options = {"tables": page.jpegtables} if page.compression == _JPEG else {}
    (height, width), depth = _block_shape(page), page.shaped[-1]
    if page.compression in _JPEG_2000:
        # This decoder alone compares the sizes only when it has finished.
        stated = struct.unpack_from(">2I24xH", content, content.index(_JPEG_2000_START) + 8)
        if stated[0] > width or stated[1] > height or stated[2] > depth:
            raise ValueError("a picture is larger than its block")

    def with_rows(rows: int) -> NDArray[Any]:
        samples = np.zeros((rows, width, depth) if depth > 1 else (rows, width), page.dtype)
        decode(content, out=samples, **options)
        return samples.reshape(rows, width, depth)

    with contextlib.suppress(ValueError):
        return with_rows(height)
    return with_rows(page.imagelength % height or height)  # the last strip may be shorter


def _lerc(name: str, page: Any, content: bytes, size: int) -> NDArray[Any]:
    """LERC keeps its voids in a mask of its own, which the library would turn into zeros."""
    import imagecodecs

    with_header = size + size // 3 + 1024
    if content.startswith(_ZSTANDARD):
        content = bytes(imagecodecs.zstd_decode(content, out=with_header))
    elif content.startswith(_ZLIB):
        content = _inflated(name, content, with_header)
    if not content.startswith(b"Lerc2 "):
        raise ValueError("a block is not in LERC")
    version = int.from_bytes(content[6:10], "little")
    rows = int(np.frombuffer(content, "<u4", 1, 14 if version > 2 else 10)[0])
    height, width = _block_shape(page)
    # A block of any other shape does not fit, and is refused before it is decoded.
    shape = min(rows, height), width, page.shaped[-1]
    samples = np.zeros(shape if shape[2] > 1 else shape[:2], page.dtype)
    _, is_valid = imagecodecs.lerc_decode(content, masks=True, out=samples)
    samples = samples.reshape(shape)
    return samples if is_valid is None else np.where(is_valid[..., None], samples, np.nan)
