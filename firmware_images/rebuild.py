"""Rebuilds the files in this folder: make firmware-images."""

import hashlib
import tempfile
from pathlib import Path

import scopenav.builder
from scopenav.base.files import write_atomically
from scopenav.builder.demo_map import build_demo
from scopenav.builder.pipeline import Options, make_image
from scopenav.builder.synthetic import demo_region
from scopenav.devices.boards import ready
from scopenav.devices.boards.board import find_board
from scopenav.devices.boards.firmware import compile_elf, from_elf
from scopenav.devices.boards.formats import write_firmware
from scopenav.devices.boards.webassembly import compile_module


def demo_stamp() -> str:
    """The land's bytes vary with the version of GEOS, so the code that makes them stands in."""
    digest = hashlib.sha256(make_image(demo_region(), Options()))
    builder = Path(scopenav.builder.__file__).parent
    makers = builder / "synthetic/harbour_land.py", builder / "writer/land_section.py"
    for path in *sorted(builder.glob("land/*.py")), *makers:
        digest.update(path.read_text("utf-8").encode())
    return digest.hexdigest()


def stamps() -> str:
    lines = {path.name: ready.firmware_stamp(find_board(n)) for n, path in ready.FIRMWARE.items()}
    lines[ready.MODULE.name] = ready.module_stamp()
    lines["demo.snav"] = demo_stamp()
    return "".join(f"{stamp}  {name}\n" for name, stamp in lines.items())


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        build_demo(Path(scratch, "demo.snav"))
        demo = Path(scratch, "demo.snav").read_bytes()
    for name, path in ready.FIRMWARE.items():
        board = find_board(name)
        write_firmware(board, path, from_elf(compile_elf(board, demo)))
    write_atomically(ready.MODULE, compile_module())
    write_atomically(ready.STAMPS, stamps())


if __name__ == "__main__":
    main()
