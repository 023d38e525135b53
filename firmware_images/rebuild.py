"""Rebuilds the files in this folder: make firmware-images."""

import hashlib
import tempfile
from pathlib import Path

from scopenav.base.files import write_atomically
from scopenav.builder.demo_map import build_demo
from scopenav.devices.boards import ready
from scopenav.devices.boards.board import find_board
from scopenav.devices.boards.firmware import compile_elf, from_elf
from scopenav.devices.boards.formats import write_firmware
from scopenav.devices.boards.webassembly import compile_module


def stamps(demo: bytes) -> str:
    lines = {path.name: ready.firmware_stamp(find_board(n)) for n, path in ready.FIRMWARE.items()}
    lines[ready.MODULE.name] = ready.module_stamp()
    lines["demo.snav"] = hashlib.sha256(demo).hexdigest()
    return "".join(f"{stamp}  {name}\n" for name, stamp in lines.items())


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        build_demo(Path(scratch, "demo.snav"))
        demo = Path(scratch, "demo.snav").read_bytes()
    for name, path in ready.FIRMWARE.items():
        board = find_board(name)
        write_firmware(board, path, from_elf(compile_elf(board, demo)))
    write_atomically(ready.MODULE, compile_module())
    write_atomically(ready.STAMPS, stamps(demo))


if __name__ == "__main__":
    main()
