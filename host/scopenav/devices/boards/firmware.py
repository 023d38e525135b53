"""Compiles the core, the application and one board into firmware."""

import functools
import json
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from ...base.errors import InputError
from .board import ERASED, SOURCES, Board
from .packing import UNPACKER, Linker
from .storage import check_fits, first_content
from .toolchain import run_tool

FLAGS = (
    *("-std=c99", "-mthumb", "-Os", "-g", "-Wall", "-Wextra"),
    *("-ffunction-sections", "-fdata-sections"),
)
_CORE = SOURCES / "csrc"
_FIRMWARE = SOURCES / "device/firmware"
_DRIVERS = _FIRMWARE / "drivers"
_FAT = SOURCES / "device/fat"
_JOURNAL = SOURCES / "device/journal"
_NAVIGATOR = SOURCES / "device/navigator"
_LIBRARIES = _CORE, _JOURNAL, _NAVIGATOR
# The rest may run before the code is unpacked.
_PACKABLE = (*_LIBRARIES, _FAT, *(_FIRMWARE / name for name in ("link", "storage", "standalone")))
_SOURCE_SUFFIXES = (".c", ".S")
_UNPACKER = _FIRMWARE / "cortex_m/unpack.c"


class Firmware(NamedTuple):
    """What goes into a board's flash."""

    code: bytes
    """From the start of the flash."""
    maps: bytes
    """From the board's storage offset. Empty, unless a map is embedded."""

    def flat(self, board: Board) -> bytes:
        return self.code.ljust(board.storage_offset, ERASED) + self.maps if self.maps else self.code


def _included_folders(board: Board) -> list[Path]:
    """Returns those whose headers are known by their bare names, and whose C is compiled."""
    folders = [_CORE, _FIRMWARE]
    folders += [_FIRMWARE / name for name in ("link", "storage", "cortex_m", "drivers")]
    folders += [_FAT] * board.has_card
    folders += [_JOURNAL] * bool(board.journal_bytes)
    if board.screen_width:
        folders += [_FIRMWARE / "standalone", _NAVIGATOR]
    return folders + board.folders


def library_files(folder: Path) -> list[Path]:
    """Returns the parts that a library's one .c file includes from its rooms."""
    parts = (path for path in folder.glob("*/**/*") if path.suffix in (".c", ".h"))
    left_out = ("builder", "desktop")
    return sorted(path for path in parts if path.relative_to(folder).parts[0] not in left_out)


def _own_files(board: Board) -> list[Path]:
    return [
        path
        for folder in _included_folders(board)
        for path in sorted(folder.iterdir())
        if path.suffix in (".c", ".h", ".S", ".ld", ".toml")
        and (folder != _DRIVERS or path.suffix == ".h" or path.stem in board.drivers)
    ]


def source_files(board: Board) -> list[Path]:
    """Returns every file that goes into a board's firmware, headers included."""
    libraries = [_CORE] + [_NAVIGATOR] * bool(board.screen_width)
    libraries += [_JOURNAL] * bool(board.journal_bytes)
    return [path for folder in libraries for path in library_files(folder)] + _own_files(board)


@functools.cache
def _compile_library(source: Path, cpu: str, flags: tuple[str, ...]) -> bytes:
    """Returns an object file. A library knows nothing of the board but its CPU."""
    with tempfile.TemporaryDirectory() as scratch:
        options = [f"-mcpu={cpu}", *FLAGS, *flags, f"-I{_CORE}"]
        run_tool("gcc", [*options, "-c", source, "-o", "library.o"], scratch)
        return Path(scratch, "library.o").read_bytes()


def _numbers(board: Board) -> dict[str, int]:
    numbers = {
        f"BOARD_{key.upper()}": value for key, value in vars(board).items() if type(value) is int
    }
    numbers["BOARD_HAS_CARD"] = int(board.has_card)
    has_flash_storage = not {"mapped_flash", "spi_nor"}.isdisjoint(board.drivers)
    numbers["BOARD_CARD_IS_EXTRA"] = int(board.has_card and has_flash_storage)
    return numbers


def compile_elf(board: Board, image: bytes | None = None, flags: Sequence[str] = ()) -> bytes:
    """Returns the board's firmware as an ELF file, with `image` as its map.

    `flags` are for the compiler and the linker, and may name further C and assembly files.
    """
    for driver in board.drivers:
        if not (_DRIVERS / f"{driver}.c").is_file():
            raise InputError(f"{board.folder / 'board.toml'}: there is no driver '{driver}'")
    numbers = _numbers(board)
    sources = [path for path in _own_files(board) if path.suffix in _SOURCE_SUFFIXES]
    sources += [Path(flag) for flag in flags if flag.endswith(_SOURCE_SUFFIXES)]
    flags = tuple(flag for flag in flags if not flag.endswith(_SOURCE_SUFFIXES))
    options = [
        *(f"-mcpu={board.cpu}", *FLAGS, *flags, f"-DBOARD_NAME={json.dumps(board.name)}"),
        *(f"-D{name}={value}" for name, value in numbers.items()),
        *(f"-I{folder}" for folder in _included_folders(board)),
    ]
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        embedded = [] if image is None else [_embed(board, image, folder)]
        objects, packable = [], []
        for number, source in enumerate(sources):
            name = UNPACKER if source == _UNPACKER else f"{number}.o"
            if source.parent in _LIBRARIES:
                (folder / name).write_bytes(_compile_library(source, board.cpu, flags))
            else:
                run_tool("gcc", [*options, "-c", source, "-o", name], folder)
            objects += [name] * (name != UNPACKER)
            packable += [name] * (source.parent in _PACKABLE)
        arguments = [
            *options,
            *(f"-Wl,--defsym={name}={value}" for name, value in numbers.items()),
            *("-nostartfiles", "-Wl,--gc-sections", f"-T{_FIRMWARE / 'cortex_m/firmware.ld'}"),
        ]
        return Linker(board, folder, [*arguments, *objects]).link(packable, embedded)


def _embed(board: Board, image: bytes, folder: Path) -> Path:
    # Firmware cannot fill a card, so there the map shares the internal flash with the code.
    section, content = (
        (".built_in", image) if board.storage_is_card else (".storage", first_content(board, image))
    )
    check_fits(board, image, content, board.storage_bytes)
    (folder / "map.bin").write_bytes(content)
    (folder / "map.S").write_text(f'.section {section}, "a"\n.incbin "map.bin"\n')
    return folder / "map.S"


def from_elf(elf: bytes) -> Firmware:
    with tempfile.TemporaryDirectory() as scratch:
        Path(scratch, "firmware.elf").write_bytes(elf)
        for part, choice in (("code", "--remove-section"), ("maps", "--only-section")):
            run_tool("objcopy", ["-Obinary", f"{choice}=.maps", "firmware.elf", part], scratch)
        return Firmware(Path(scratch, "code").read_bytes(), Path(scratch, "maps").read_bytes())
