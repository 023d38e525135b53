"""Firmware files: .elf, .bin, .hex and .uf2."""

import io
import struct
from collections.abc import Iterator
from pathlib import Path

from intelhex import IntelHex, IntelHexError

from ...base.errors import InputError
from ...base.files import StrPath, write_atomically
from .board import ERASED, Board
from .firmware import Firmware, compile_elf, from_elf
from .ready import is_current, ready_file
from .storage import stored
from .toolchain import NoCompiler

SUFFIXES = (".elf", ".bin", ".hex", ".uf2")

# Two magic numbers, flags, address, payload size, number, count, family, payload, magic number.
_UF2_BLOCK = struct.Struct("<8s6I476s4s")
_UF2_START = b"UF2\nWQ]\x9e"
_UF2_END = b"0o\xb1\n"
_UF2_HAS_FAMILY = 0x2000
_UF2_PAYLOAD_BYTES = 256


def _suffix(path: StrPath, board: Board) -> str:
    suffix = Path(path).suffix.lower()
    if suffix not in SUFFIXES:
        raise InputError(f"{path}: a firmware file's name must end in {', '.join(SUFFIXES)}")
    if suffix == ".uf2" and not board.uf2_family:
        raise InputError(f"{path}: {board.name} has no UF2 boot loader; use .hex, .bin or .elf")
    return suffix


def firmware_for(board: Board, image: bytes | None = None) -> Firmware:
    """Joins the map to the board's ready firmware, or else compiles both.

    A ready file whose sources have changed since serves only where there is no compiler.
    """
    ready = ready_file(board)
    if not (ready and is_current(board)):
        try:
            return from_elf(compile_elf(board, image))
        except NoCompiler:
            if not ready:
                raise
    return Firmware(
        read_firmware(board, ready).code, b"" if image is None else stored(board, image)
    )


def build_firmware(board: Board, path: StrPath, image: bytes | None = None) -> None:
    """Writes the board's firmware in the format that the file's name asks for."""
    if _suffix(path, board) == ".elf":
        write_atomically(path, compile_elf(board, image))
    else:
        write_firmware(board, path, firmware_for(board, image))


def write_firmware(board: Board, path: StrPath, firmware: Firmware) -> None:
    convert = {".bin": Firmware.flat, ".hex": _to_hex, ".uf2": _to_uf2}[_suffix(path, board)]
    write_atomically(path, convert(firmware, board))


def _segments(firmware: Firmware, board: Board) -> Iterator[tuple[int, bytes]]:
    yield board.flash_address, firmware.code
    yield board.flash_address + board.storage_offset, firmware.maps


def _to_hex(firmware: Firmware, board: Board) -> bytes:
    records = IntelHex()
    for address, content in _segments(firmware, board):
        records.puts(address, content)
    text = io.StringIO()
    records.write_hex_file(text)
    return text.getvalue().encode()


def _to_uf2(firmware: Firmware, board: Board) -> bytes:
    pages = []
    for address, content in _segments(firmware, board):
        # The RP2040's ROM erases the wrong sectors unless each is given whole (erratum E14).
        whole = content + ERASED * (-len(content) % board.block_bytes)
        pages += [
            (address + at, whole[at : at + _UF2_PAYLOAD_BYTES])
            for at in range(0, len(whole), _UF2_PAYLOAD_BYTES)
        ]
    blocks = []
    for number, (address, page) in enumerate(pages):
        fields = (_UF2_HAS_FAMILY, address, len(page), number, len(pages), board.uf2_family)
        blocks.append(_UF2_BLOCK.pack(_UF2_START, *fields, page, _UF2_END))
    return b"".join(blocks)


def _hex_segments(content: bytes) -> Iterator[tuple[int, bytes]]:
    if not content.rstrip().endswith(b":00000001FF"):
        raise ValueError("it has no end record")
    records = IntelHex(io.StringIO(content.decode("ascii")))
    for start, end in records.segments():
        yield start, records.gets(start, end - start)


def _uf2_segments(content: bytes) -> Iterator[tuple[int, bytes]]:
    for start, _, address, size, _, count, _, payload, end in _UF2_BLOCK.iter_unpack(content):
        if (start, end, count * _UF2_BLOCK.size) != (_UF2_START, _UF2_END, len(content)):
            raise ValueError("its blocks are damaged or incomplete")
        yield address, payload[:size]


def read_firmware(board: Board, path: StrPath) -> Firmware:
    suffix = _suffix(path, board)
    try:
        content = Path(path).read_bytes()
    except OSError as error:
        raise InputError(f"{path}: cannot read: {error.strerror}") from error
    try:
        if suffix == ".elf":
            if not content.startswith(b"\x7fELF"):
                raise ValueError("it is not an ELF file")
            segments = list(_segments(from_elf(content), board))
        elif suffix == ".bin":
            segments = [(board.flash_address, content)]
        else:
            segments = list((_hex_segments if suffix == ".hex" else _uf2_segments)(content))
        return _assemble(board, segments)
    except (ValueError, struct.error, IntelHexError) as error:
        raise InputError(f"{path}: not firmware for {board.name}: {error}") from error


def _assemble(board: Board, segments: list[tuple[int, bytes]]) -> Firmware:
    flat = bytearray()
    for address, content in segments:
        start = address - board.flash_address
        if not 0 <= start <= board.flash_bytes - len(content):
            raise ValueError("it lies outside the flash")
        flat += ERASED * (start - len(flat))
        flat[start : start + len(content)] = content
    code, maps = bytes(flat[: board.storage_offset]), bytes(flat[board.storage_offset :])
    if board.name.encode() not in code:
        raise ValueError("the board's name is not in it")
    return Firmware(code, maps)
