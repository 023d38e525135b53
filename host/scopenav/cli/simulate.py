"""scopenav simulate"""

import argparse
import json
import sys
from itertools import chain, islice

from ..base.errors import InputError
from ..base.files import check_writable
from ..base.terminal import printable
from ..inputs.tracks import Skipped, describe_skipped, read_track
from ..simulator.driving import drive_course
from ..simulator.film import Film, check_suffix
from ..simulator.ride import Ride
from .arguments import whole_number
from .named_ends import position_or_name
from .screens import add_screen_arguments, locate, open_navigator, report_failure


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "-o",
        "--output",
        metavar="FILE",
        default="ride.gif",
        help=".gif (default: ride.gif) or .png",
    )
    add(
        "--track",
        metavar="FILE",
        help="GPX or NMEA; without it, the route or course itself is driven",
    )
    add(
        "--from",
        dest="start",
        metavar="POS",
        type=position_or_name,
        help="where that drive starts (default: mid-map)",
    )
    add("--every", metavar="FIXES", type=whole_number, default=1, help="a frame for so many")
    add_screen_arguments(parser)


def _check(arguments: argparse.Namespace) -> None:
    if arguments.track is not None and arguments.start is not None:
        raise InputError("give --track or --from, not both: a track starts at its first fix")
    if arguments.course is not None and arguments.start is not None:
        raise InputError("give --course or --from, not both: a course is driven from its start")
    if not (arguments.track or arguments.target or arguments.course or arguments.keys):
        raise InputError("give --to, --course, --track or --keys: there is nothing to simulate")
    if not arguments.every:
        raise InputError("--every must be at least 1")
    check_suffix(arguments.output)
    check_writable(
        arguments.output, inputs=filter(None, [arguments.image, arguments.track, arguments.course])
    )


def run(arguments: argparse.Namespace) -> int:
    _check(arguments)
    navigator, skipped = open_navigator(arguments), Skipped()
    film = Film(navigator.screen, arguments.every)
    ride = Ride(navigator, film, arguments.keys)
    if arguments.track is not None:
        track = read_track(arguments.track, skipped)
    else:
        track = iter(()) if arguments.course is None else drive_course(navigator.course)
    first = list(islice(track, 1))
    near = arguments.target if isinstance(arguments.target, tuple) else None
    start = first[0].position if first else locate(navigator, arguments.start, near)[0]
    if arguments.target is not None:
        navigator.go(*locate(navigator, arguments.target, start))
    if first:
        ride.follow(chain(first, track))
    else:
        ride.drive_from(start)
    ride.finish()
    film.write(arguments.output)
    if cause := describe_skipped(skipped):
        print(f"scopenav: {printable(arguments.track)}: skipped {cause}", file=sys.stderr)
    figures = {"fixes": ride.fixes, "reroutes": ride.reroutes, "frames": len(film)}
    if arguments.json:
        print(json.dumps({"status": ride.outcome, "arrived": ride.has_arrived, **figures}))
    else:
        counts = ", ".join(f"{name} {count:,}" for name, count in figures.items())
        print(f"Wrote {printable(arguments.output)}: {counts}{', arrived' * ride.has_arrived}")
    return report_failure(ride)
