"""Compiles the core, the application and one board into firmware."""

import functools
import json
import os
import subprocess
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from ...base.errors import DeviceError, InputError
from .board import ERASED, SOURCES, Board, find_program
from .storage import check_fits, first_content

FLAGS = (
    *("-std=c99", "-mthumb", "-Os", "-g", "-Wall", "-Wextra"),
    *("-ffunction-sections", "-fdata-sections"),
)
_FIRMWARE = SOURCES / "device/firmware"
_DRIVERS = _FIRMWARE / "drivers"
_NAVIGATOR = SOURCES / "device/navigator"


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
    folders = [SOURCES / "csrc", _FIRMWARE]
    folders += [_FIRMWARE / name for name in ("link", "storage", "cortex_m", "drivers")]
    folders += [SOURCES / "device/fat"] * board.has_card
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
    libraries = [SOURCES / "csrc"] + [_NAVIGATOR] * bool(board.screen_width)
    return [path for folder in libraries for path in library_files(folder)] + _own_files(board)


def _run(tool: str, arguments: Sequence[str | Path], folder: str) -> None:
    program = find_program(
        f"arm-none-eabi-{tool}",
        apt="gcc-arm-none-eabi libnewlib-arm-none-eabi",
        brew="--cask gcc-arm-embedded",
    )
    result = subprocess.run(
        [program, *arguments],
        cwd=folder,
        env=os.environ | {"LC_ALL": "C"},
        capture_output=True,
        errors="replace",
    )
    if result.returncode == 0:
        return
    if "string.h: No such file" in result.stderr or "cannot find -lc" in result.stderr:
        raise DeviceError(
            f"{program} has no C library; "
            "install it with: sudo apt-get install libnewlib-arm-none-eabi"
        )
    lines = result.stderr.splitlines() or [f"exit status {result.returncode}"]
    causes = [line for line in lines if "error:" in line and not line.startswith("collect2")]
    raise DeviceError(f"{program} failed: {'; '.join((causes or lines)[:3])}")


@functools.cache
def _compile_core(cpu: str) -> bytes:
    """Returns the core as one object file. It knows nothing of the board but its CPU."""
    with tempfile.TemporaryDirectory() as scratch:
        source = SOURCES / "csrc/scopenav.c"
        _run("gcc", [f"-mcpu={cpu}", *FLAGS, "-c", source, "-o", "core.o"], scratch)
        return Path(scratch, "core.o").read_bytes()


def compile_elf(board: Board, image: bytes | None = None, flags: Sequence[str] = ()) -> bytes:
    """Returns the board's firmware as an ELF file, with `image` as its map."""
    for driver in board.drivers:
        if not (_DRIVERS / f"{driver}.c").is_file():
            raise InputError(f"{board.folder / 'board.toml'}: there is no driver '{driver}'")
    numbers = {
        f"BOARD_{key.upper()}": value for key, value in vars(board).items() if type(value) is int
    }
    numbers["BOARD_HAS_CARD"] = int(board.has_card)
    has_flash_storage = not {"mapped_flash", "spi_nor"}.isdisjoint(board.drivers)
    numbers["BOARD_CARD_IS_EXTRA"] = int(board.has_card and has_flash_storage)
    with tempfile.TemporaryDirectory() as scratch:
        sources = [
            path
            for path in _own_files(board)
            if path.suffix in (".c", ".S") and not path.is_relative_to(SOURCES / "csrc")
        ]
        if image is not None:
            sources.append(_embed(board, image, Path(scratch)))
        Path(scratch, "core.o").write_bytes(_compile_core(board.cpu))
        arguments = [
            f"-mcpu={board.cpu}",
            *FLAGS,
            *flags,
            f"-DBOARD_NAME={json.dumps(board.name)}",
            *(f"-D{name}={value}" for name, value in numbers.items()),
            *(f"-Wl,--defsym={name}={value}" for name, value in numbers.items()),
            *(f"-I{folder}" for folder in _included_folders(board)),
            *("-nostartfiles", "-Wl,--gc-sections"),
            f"-T{_FIRMWARE / 'cortex_m/firmware.ld'}",
        ]
        _run("gcc", [*arguments, *sources, "core.o", "-o", "firmware.elf"], scratch)
        return Path(scratch, "firmware.elf").read_bytes()


def _embed(board: Board, image: bytes, folder: Path) -> Path:
    # Firmware cannot fill a card, so there the map shares the internal flash with the code.
    section, content = (
        (".built_in", image) if board.storage_is_card else (".storage", first_content(board, image))
    )
    check_fits(board, image, content, board.flash_bytes - board.storage_offset)
    (folder / "map.bin").write_bytes(content)
    (folder / "map.S").write_text(f'.section {section}, "a"\n.incbin "map.bin"\n')
    return folder / "map.S"


def from_elf(elf: bytes) -> Firmware:
    with tempfile.TemporaryDirectory() as scratch:
        Path(scratch, "firmware.elf").write_bytes(elf)
        for part, choice in (("code", "--remove-section"), ("maps", "--only-section")):
            _run("objcopy", ["-Obinary", f"{choice}=.maps", "firmware.elf", part], scratch)
        return Firmware(Path(scratch, "code").read_bytes(), Path(scratch, "maps").read_bytes())
