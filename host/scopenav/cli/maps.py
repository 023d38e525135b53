"""scopenav maps: lists the maps on a device's card, and chooses the one to route on."""

import argparse
import json
import sys

from ..base.sizes import format_size
from ..base.terminal import printable
from ..devices.link import Device


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--port", required=True, metavar="URL", help="a port or a pyserial URL")
    parser.add_argument(
        "--choose", metavar="NAME", help="route on this map, until the board restarts"
    )
    parser.add_argument("--json", action="store_true", help="print one JSON object for each map")


def run(arguments: argparse.Namespace) -> int:
    with Device(arguments.port) as device:
        if arguments.choose is not None:
            device.choose_map(arguments.choose)
        files = device.maps()
    for file in files:
        if arguments.json:
            print(json.dumps({"name": file.name, "bytes": file.bytes, "in_use": file.is_in_use}))
        else:
            mark = "*" if file.is_in_use else " "
            print(f"{mark} {format_size(file.bytes):>10}  {printable(file.name)}")
    if not files:
        cause = "has no .snav files" if device.identity.has_files else "has no file system"
        print(f"scopenav: {printable(arguments.port)}: the card {cause}", file=sys.stderr)
    return 0 if files else 1
