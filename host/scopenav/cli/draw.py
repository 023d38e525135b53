"""scopenav draw"""

import argparse
import json

from ..base.files import check_writable
from ..base.sizes import format_size
from ..base.terminal import printable
from ..inputs.tracks import Fix
from ..simulator.driving import drive_course
from ..simulator.film import Film, check_suffix
from ..simulator.ride import Ride
from .named_ends import position_or_name
from .screens import add_screen_arguments, locate, number, open_navigator, report_failure


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("-o", "--output", metavar="FILE", help="a .png; without it, only the figures are given")
    add("--at", metavar="POS", type=position_or_name, help="the traveller's (default: mid-map)")
    add("--heading", metavar="DEGREES", type=number, help="the traveller's, from north")
    add_screen_arguments(parser)


def run(arguments: argparse.Namespace) -> int:
    if arguments.output is not None:
        check_suffix(arguments.output)
        check_writable(arguments.output, inputs=[arguments.image])
    navigator = open_navigator(arguments)
    if arguments.at is None and arguments.course is not None:
        position = next(drive_course(navigator.course)).position
    else:
        position, _ = locate(navigator, arguments.at)
    if arguments.target is not None:
        navigator.go(*locate(navigator, arguments.target, position))
    ride = Ride(navigator, Film(navigator.screen), arguments.keys)
    ride.take(Fix(position, arguments.heading))
    ride.finish()
    if arguments.output is not None:
        frame = Film(navigator.screen)
        frame.add(navigator.pixels, 0)
        frame.write(arguments.output)
    roads, read = navigator.status.roads, navigator.bytes_read
    if arguments.json:
        print(json.dumps({"status": ride.outcome, "roads": roads, "bytes_read": read}))
    else:
        done = "Drew" if arguments.output is None else f"Wrote {printable(arguments.output)}:"
        print(
            f"{done} {roads:,} {'road' if roads == 1 else 'roads'}, from {format_size(read)} read"
        )
    return report_failure(ride)
