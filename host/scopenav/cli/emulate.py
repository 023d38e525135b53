"""scopenav emulate: runs a board until it is interrupted."""

import argparse
import contextlib
import signal
import sys
from collections.abc import Callable
from pathlib import Path

from ..devices.boards.board import find_board
from ..devices.boards.emulator import emulate
from ..devices.boards.formats import read_firmware
from ..devices.link.upload import load_intact
from .firmware import add_board_argument


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_board_argument(parser)
    parser.add_argument(
        "--storage",
        required=True,
        type=Path,
        metavar="FILE",
        help="the board's flash or card, raw or as a computer formats it; created if missing",
    )
    parser.add_argument("--image", type=Path, help="a map to put in place of the storage's own")
    parser.add_argument(
        "--firmware", type=Path, metavar="FILE", help="run this file, and compile nothing"
    )


def _on_stop_signals(handler: Callable[..., object] | signal.Handlers) -> None:
    for name in ("SIGINT", "SIGTERM", "SIGHUP"):
        number = getattr(signal, name, None)
        # Under nohup, a hang-up stays ignored.
        if number and (name != "SIGHUP" or signal.getsignal(number) != signal.SIG_IGN):
            signal.signal(number, handler)


def run(arguments: argparse.Namespace) -> int:
    board = find_board(arguments.board)
    image = load_intact(arguments.image).content if arguments.image else None
    firmware = read_firmware(board, arguments.firmware) if arguments.firmware else None
    _on_stop_signals(signal.default_int_handler)
    with emulate(board, arguments.storage, firmware=firmware, image=image) as emulator:
        with contextlib.suppress(KeyboardInterrupt):
            print(emulator.url, flush=True)
            print(f"{board.name} is running; Ctrl-C stops it", file=sys.stderr)
            emulator.wait()
        _on_stop_signals(signal.SIG_IGN)  # a second Ctrl-C must not cut the saving short
    return 0
