"""scopenav flash: uploads, verifies and activates a map."""

import argparse
import sys
from pathlib import Path

from ..base.terminal import printable
from ..devices.link import Device
from ..devices.link.upload import load_intact


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("image", type=Path, metavar="IMAGE")
    parser.add_argument("--port", required=True, metavar="URL", help="a port or a pyserial URL")
    parser.add_argument(
        "--erase",
        action="store_true",
        help="if there is no room otherwise, erase the map in use, or a file system other than FAT",
    )


def run(arguments: argparse.Namespace) -> int:
    load_intact(arguments.image)  # a wrong file is told of at once, and not after a time-out
    with Device(arguments.port) as device:
        done = device.flash(arguments.image, erase=arguments.erase, progress=True)
    board = printable(device.identity.board)
    if done.was_active:
        print(f"{arguments.image} is already active on {board}, and intact")
    else:
        skipped = f", {done.skipped_bytes:,} were there already" if done.skipped_bytes else ""
        sent = f"{done.sent_bytes:,} bytes sent{skipped}"
        print(f"{arguments.image} is verified and active on {board}: {sent}")
    if done.warning:
        print(f"scopenav: warning: {printable(done.warning)}", file=sys.stderr)
    return 0
