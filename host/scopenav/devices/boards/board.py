"""A board is a folder with a board.toml and a little C."""

import shutil
import sys
import tomllib
from dataclasses import MISSING, dataclass, fields
from pathlib import Path
from typing import get_origin, get_type_hints

from ...base.errors import DeviceError, InputError

_PACKAGE = Path(__file__).resolve().parents[2]
SOURCES = _PACKAGE / "sources" if (_PACKAGE / "sources").is_dir() else _PACKAGE.parents[1]
"""The folder that holds csrc/ and device/: inside an installed package, or the checkout."""

_BOARDS = SOURCES / "device/boards"

ERASED = b"\xff"
_LONGEST_NAME = 16


@dataclass(frozen=True)
class Board:
    """The keys of board.toml, which docs/devices.md explains."""

    folder: Path
    cpu: str
    drivers: list[str]
    flash_address: int
    flash_bytes: int
    storage_offset: int
    block_bytes: int
    ram_address: int
    ram_bytes: int
    stack_bytes: int
    payload_bytes: int
    serial_irq: int
    ticks_per_second: int
    storage_is_card: bool = False
    uf2_family: int = 0
    emulator: str = ""
    qemu_machine: str = ""
    qemu_drive: str = ""
    base: str = ""
    screen_width: int = 0
    screen_height: int = 0
    trip_ram_bytes: int = 0
    screen_ram_bytes: int = 0
    journal_bytes: int = 0
    serial_ram_bytes: int = 0

    @property
    def storage_bytes(self) -> int:
        """What the flash has for maps and their records."""
        return self.flash_bytes - self.storage_offset - self.journal_bytes

    @property
    def folders(self) -> list[Path]:
        """Those whose C is this board's own."""
        return [_BOARDS / self.base] * bool(self.base) + [self.folder]

    @property
    def has_card(self) -> bool:
        return "sd_card" in self.drivers

    @property
    def name(self) -> str:
        return self.folder.name.encode("ascii", "replace").decode()[:_LONGEST_NAME]


def board_names() -> list[str]:
    return sorted(path.parent.name for path in _BOARDS.glob("*/board.toml"))


def find_board(name_or_folder: str) -> Board:
    """Returns one of the boards that ship, or the user's own port in a folder."""
    is_shipped = name_or_folder.lower() in board_names()
    folder = _BOARDS / name_or_folder.lower() if is_shipped else Path(name_or_folder)
    description = folder / "board.toml"
    if not description.is_file():
        raise InputError(
            f"{name_or_folder}: no such board; choose from {', '.join(board_names())}, "
            "or give a folder with a board.toml"
        )
    try:
        keys = tomllib.loads(description.read_text("utf-8-sig"))
    except (OSError, ValueError) as error:
        raise InputError(f"{description}: {error}") from error
    kinds = get_type_hints(Board)
    for key, value in keys.items():
        if key not in kinds or key == "folder":
            raise InputError(f"{description}: unknown key '{key}'")
        if type(value) is not (get_origin(kinds[key]) or kinds[key]):
            raise InputError(f"{description}: '{key}' must be of type {kinds[key].__name__}")
    if base := keys.get("base"):
        if base not in board_names() or find_board(base).base:
            raise InputError(f"{description}: 'base' must be a board that ships and has none")
        keys = vars(find_board(base)) | keys
        del keys["folder"]
    required = [key.name for key in fields(Board)[1:] if key.default is MISSING]
    if missing := [key for key in required if key not in keys]:
        raise InputError(f"{description}: missing {', '.join(missing)}")
    return Board(folder.resolve(), **keys)


def find_program(name: str, *, apt: str, brew: str) -> str:
    """Returns a program's path, or fails with the line that installs it."""
    if path := shutil.which(name):
        return path
    if sys.platform == "win32":
        raise DeviceError(f"{name} is not on the PATH; install it, and add its folder to the PATH")
    line = f"brew install {brew}" if sys.platform == "darwin" else f"sudo apt-get install {apt}"
    raise DeviceError(f"{name} is not on the PATH; install it with: {line}")
