"""The files in firmware_images/, which spare a user the compilers."""

import hashlib
import re
from collections.abc import Iterable
from pathlib import Path

from . import webassembly
from .board import SOURCES, Board, board_names, find_board
from .firmware import FLAGS, source_files

FOLDER = SOURCES / "firmware_images"
FIRMWARE = {
    "microbit": FOLDER / "microbit.hex",
    "pico": FOLDER / "pico.uf2",
    "pico-lcd": FOLDER / "pico-lcd.uf2",
}
MODULE = FOLDER / "navigator.wasm"
STAMPS = FOLDER / "inputs.sha256"
"""A line for each file, with a hash of its sources."""


def stamp(sources: Iterable[Path], flags: Iterable[str]) -> str:
    """Hashes what a file is made of, since its bytes vary with the compiler's version."""
    digest = hashlib.sha256(" ".join(flags).encode())
    for path in sources:
        without_comments = re.sub(r"/\*.*?\*/", " ", path.read_text("utf-8"), flags=re.DOTALL)
        digest.update(" ".join([path.name, *without_comments.split()]).encode())
    return digest.hexdigest()


def firmware_stamp(board: Board) -> str:
    return stamp(source_files(board), FLAGS)


def module_stamp() -> str:
    return stamp(webassembly.source_files(), webassembly.FLAGS)


def ready_file(board: Board) -> Path | None:
    """A user's own port has none, whatever its name."""
    is_shipped = board.name in board_names() and board == find_board(board.name)
    path = FIRMWARE.get(board.name) if is_shipped else None
    return path if path and path.is_file() else None


def is_current(board: Board) -> bool:
    """Whether the board's ready file was made of the sources as they are now."""
    return STAMPS.is_file() and firmware_stamp(board) in STAMPS.read_text("ascii").split()
