"""Rebuilds the files in this folder: make firmware-images."""

import hashlib
import re
import tempfile
from pathlib import Path

from scopenav.base.files import write_atomically
from scopenav.builder.demo_map import build_demo
from scopenav.devices.boards.board import find_board
from scopenav.devices.boards.firmware import FLAGS, source_files
from scopenav.devices.boards.formats import build_firmware

FOLDER = Path(__file__).resolve().parent
FILES = {
    "microbit": FOLDER / "microbit.hex",
    "pico": FOLDER / "pico.uf2",
    "pico-lcd": FOLDER / "pico-lcd.uf2",
}
STAMP = FOLDER / "inputs.sha256"


def stamp(demo: bytes) -> str:
    """Hashes what the files are made of, since their bytes vary with the compiler's version."""
    digest = hashlib.sha256(demo + " ".join(FLAGS).encode())
    for name in FILES:
        for path in source_files(find_board(name)):
            without_comments = re.sub(r"/\*.*?\*/", " ", path.read_text("utf-8"), flags=re.DOTALL)
            digest.update(" ".join([path.name, *without_comments.split()]).encode())
    return f"{digest.hexdigest()}\n"


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        build_demo(Path(scratch, "demo.snav"))
        demo = Path(scratch, "demo.snav").read_bytes()
    for name, path in FILES.items():
        build_firmware(find_board(name), path, demo)
    write_atomically(STAMP, stamp(demo))


if __name__ == "__main__":
    main()
