"""scopenav firmware: builds firmware for a board."""

import argparse
from pathlib import Path

from ..base.files import check_writable
from ..devices.boards.board import board_names, find_board
from ..devices.boards.formats import SUFFIXES, build_firmware
from ..devices.link.upload import load_intact


def add_board_argument(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--board", required=True, help=f"{', '.join(board_names())}, or the folder of your own port"
    )


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_board_argument(parser)
    parser.add_argument(
        "-o", "--output", required=True, type=Path, metavar="FILE", help=", ".join(SUFFIXES)
    )
    parser.add_argument("--image", type=Path, help="a map to embed")


def run(arguments: argparse.Namespace) -> int:
    board = find_board(arguments.board)
    check_writable(arguments.output, inputs=[arguments.image] if arguments.image else [])
    image = load_intact(arguments.image).content if arguments.image else None
    build_firmware(board, arguments.output, image)
    with_map = f", with the map {arguments.image}" if arguments.image else ""
    print(f"{arguments.output}: firmware for {board.name}{with_map}")
    return 0
