"""Storage as the firmware lays it out (its storage/store.h), and the files that emulate it."""

import contextlib
import errno
import os
import struct
import sys
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO

from ...base.errors import InputError
from ...base.files import atomic_writer
from ...image.container import MAGIC
from .board import ERASED, Board

_RECORD = struct.Struct("<4s4I")
_RECORD_MAGIC = b"SNR1"
_NEW_CARD_BYTES = 64 << 20
_SMALLEST_CARD = 1 << 20
_COPY_BYTES = 1 << 20
_FILES_SIGNATURE = b"\x55\xaa"  # ends the first sector of a formatted card
_SECTOR_BYTES = 512


def first_content(board: Board, image: bytes) -> bytes:
    """Returns the start of a storage whose active map is `image`."""
    maps_start = 2 * board.block_bytes
    record = _RECORD.pack(_RECORD_MAGIC, 1, maps_start, len(image), zlib.crc32(image))
    record += zlib.crc32(record).to_bytes(4, "little")
    # The second record is erased too, or one left from earlier maps would outrank this one.
    return record.ljust(maps_start, ERASED) + image


def stored(board: Board, image: bytes) -> bytes:
    """As `first_content`, for storage in the board's flash, where the map must fit."""
    content = first_content(board, image)
    check_fits(board, image, content, board.storage_bytes)
    return content


def check_fits(board: Board, image: bytes, content: bytes, room: int) -> None:
    """Fails unless `content`, which holds `image`, fits in `room` bytes."""
    if len(content) > room:
        raise InputError(
            f"the map has {len(image):,} bytes, but {board.name} has room for "
            f"{room - len(content) + len(image):,}; build a smaller one, with --bbox, "
            "--no-shapes or --no-names"
        )


@contextlib.contextmanager
def claim_file(board: Board, path: Path, maps: bytes) -> Iterator[None]:
    """Reserves `path` as the board's card or flash, and puts `maps` at its start."""
    with contextlib.ExitStack() as claim:
        try:
            if not path.exists() or (path.is_file() and path.stat().st_size == 0):
                _create(board, path, maps)
            if not path.is_file():
                raise InputError(f"{path}: storage must be a plain file")
            stream = claim.enter_context(path.open("r+b"))
            if sys.platform != "win32":
                import fcntl

                fcntl.flock(stream, fcntl.LOCK_EX | fcntl.LOCK_NB)
            first_sector, size = stream.read(_SECTOR_BYTES), path.stat().st_size
            if complaint := _complaint(board, first_sector, size, maps):
                raise InputError(f"{path}: {complaint}; name a new file, and it will be created")
            stream.seek(0 if board.storage_is_card else board.storage_offset)
            stream.write(maps)
            stream.flush()
            if sys.platform == "win32":
                stream.close()  # an open file cannot be replaced there, as saving it does
        except BlockingIOError:
            raise InputError(f"{path}: another emulator is using it") from None
        except OSError as error:
            raise InputError(f"{path}: cannot use it as storage: {error.strerror}") from error
        yield


def stand_in_for_card(path: Path, scratch: Path) -> Path:
    """Returns `path`, or for a formatted card that QEMU would refuse, a copy that it takes.

    QEMU wants a power of two that it may write to. A board only reads such a card.
    """
    if not path.is_file():
        return path
    try:
        with path.open("rb") as card:
            size = path.stat().st_size
            is_formatted = card.read(_SECTOR_BYTES)[_SECTOR_BYTES - 2 :] == _FILES_SIGNATURE
            if not is_formatted or (_is_card_size(size) and os.access(path, os.W_OK)):
                return path
            with (scratch / "card").open("wb") as copy:
                _copy_sparsely(card, copy)
                copy.truncate(max(_SMALLEST_CARD, 1 << (size - 1).bit_length()))
    except OSError as error:
        raise InputError(f"{path}: cannot use it as a card: {error.strerror}") from error
    return scratch / "card"


def _is_card_size(size: int) -> bool:
    return size.bit_count() == 1 and size >= _SMALLEST_CARD


def _copy_sparsely(source: BinaryIO, target: BinaryIO) -> None:
    """Most of a card's image is empty, and may be too large to write out."""
    position = 0
    while True:
        try:
            position = source.seek(position, getattr(os, "SEEK_DATA", os.SEEK_SET))
        except OSError as error:
            if error.errno == errno.ENXIO:  # only a hole is left
                return
            raise
        if not (block := source.read(_COPY_BYTES)):
            return
        if block.count(0) < len(block):
            target.seek(position)
            target.write(block)
        position += len(block)


def _create(board: Board, path: Path, maps: bytes) -> None:
    with atomic_writer(path) as stream:
        if board.storage_is_card:
            stream.truncate(max(_NEW_CARD_BYTES, 2 << len(maps).bit_length()))
        else:
            stream.write(ERASED * board.flash_bytes)


def _complaint(board: Board, first_sector: bytes, size: int, maps: bytes) -> str | None:
    if first_sector.startswith(MAGIC):
        return "this is a map, which belongs after --image, and not the board's storage"
    if not board.storage_is_card:
        if size != board.flash_bytes:
            return f"it has {size:,} bytes, but the flash of {board.name} has {board.flash_bytes:,}"
    elif maps and first_sector.endswith(_FILES_SIGNATURE):
        return "it holds a file system, which the map would destroy"
    elif not _is_card_size(size):
        return f"it has {size:,} bytes, but an emulated card needs a power of two from 1 MiB up"
    elif len(maps) > size:
        return f"it has {size:,} bytes, too few for the map"
    return None
