"""scopenav simulate"""

import argparse
import json
import sys
import time
from itertools import chain, islice

from .._core import lib
from ..base.errors import InputError
from ..base.files import check_outputs
from ..base.terminal import printable
from ..inputs.tracks import Skipped, describe_skipped, read_moments
from ..journal.flash import Flash, flash_in_file
from ..simulator.clock import Clock
from ..simulator.driving import drive_course
from ..simulator.film import Film, check_suffix
from ..simulator.navigator import Navigator
from ..simulator.resuming import fetch_course, last_point, note_course
from ..simulator.ride import Ride
from .arguments import whole_number
from .named_ends import position_or_name
from .navigator_page import write_page
from .screens import add_screen_arguments, locate, open_navigator, report_failure


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "-o",
        "--output",
        metavar="FILE",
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
    add(
        "--journal",
        metavar="FILE",
        help="keeps the settings, the trip and the rides; made if missing",
    )
    add("--html", metavar="FILE", help="write the navigator as a page to try in a browser")
    add("--every", metavar="FIXES", type=whole_number, default=1, help="a frame for so many")
    add_screen_arguments(parser)


def _has_orders(arguments: argparse.Namespace) -> bool:
    return bool(arguments.track or arguments.target or arguments.course or arguments.keys)


def _check(arguments: argparse.Namespace) -> None:
    if arguments.track is not None and arguments.start is not None:
        raise InputError("give --track or --from, not both: a track starts at its first fix")
    if arguments.course is not None and arguments.start is not None:
        raise InputError("give --course or --from, not both: a course is driven from its start")
    if not (_has_orders(arguments) or arguments.journal or arguments.html):
        raise InputError(
            "give --to, --course, --track, --keys or --html: there is nothing to simulate"
        )
    if not arguments.every:
        raise InputError("--every must be at least 1")
    if arguments.output is not None:
        check_suffix(arguments.output)
    check_outputs(
        {"-o": arguments.output, "--journal": arguments.journal, "--html": arguments.html},
        list(filter(None, [arguments.image, arguments.track, arguments.course])),
    )


def _take_up_journal(arguments: argparse.Namespace, navigator: Navigator) -> None:
    if arguments.course is not None:
        note_course(navigator, arguments.course)
    elif arguments.target is None and navigator.status.is_course:
        fetch_course(navigator, arguments.journal)
    elif navigator.status.trip == lib.SNAV_NO_TRIP and not _has_orders(arguments):
        raise InputError(
            f"{arguments.journal}: has no trip to go on with; give --to, --course or --track"
        )


def _ride(
    arguments: argparse.Namespace, skipped: Skipped, flash: Flash | None = None
) -> tuple[Ride, Film]:
    navigator = open_navigator(arguments, flash.open_journal() if flash else None)
    last = last_point(flash) if flash else None
    if flash:
        _take_up_journal(arguments, navigator)
    film = Film(navigator.screen, arguments.every)
    goes_on = arguments.target is None and arguments.course is None and navigator.status.trip
    # A simulated ride is over long before its last fix is due, so the next may have to wait.
    start_s = (
        last.time_s + 1
        if last and last.is_dated and (goes_on or last.time_s > time.time())
        else time.time()
    )
    ride = Ride(navigator, film, arguments.keys, Clock(int(start_s)))
    track = iter(()) if arguments.track is None else read_moments(arguments.track, skipped)
    if first := list(islice(track, 1)):
        start = first[0].fix.position
    elif arguments.course is not None:
        start = next(drive_course(navigator.course)).position
    elif last and goes_on and arguments.start is None:
        start = last.lat, last.lon
    else:
        near = arguments.target if isinstance(arguments.target, tuple) else None
        start = locate(navigator, arguments.start, near)[0]
    if arguments.target is not None:
        navigator.go(*locate(navigator, arguments.target, start))
    try:
        if first:
            ride.follow(chain(first, track))
        else:
            ride.drive_from(start)
        ride.finish()
    finally:
        if flash:
            lib.snav_journal_flush(navigator.journal)
    return ride, film


def run(arguments: argparse.Namespace) -> int:
    wants_ride = arguments.keys or arguments.journal or arguments.json
    if arguments.output is None and (arguments.html is None or wants_ride):
        arguments.output = "ride.gif"
    _check(arguments)
    if arguments.html is not None:
        write_page(arguments)
        if not arguments.json:
            print(f"Wrote {printable(arguments.html)}: open it in a browser")
        if arguments.output is None:
            return 0
    skipped = Skipped()
    if arguments.journal is None:
        ride, film = _ride(arguments, skipped)
    else:
        with flash_in_file(arguments.journal) as flash:
            ride, film = _ride(arguments, skipped, flash)
    film.write(arguments.output)
    if cause := describe_skipped(skipped):
        print(f"scopenav: {printable(arguments.track)}: skipped {cause}", file=sys.stderr)
    figures = {
        "fixes": ride.fixes,
        "reroutes": ride.reroutes,
        "frames": len(film),
        "cues": len(ride.navigator.cues),
    }
    if arguments.json:
        print(json.dumps({"status": ride.outcome, "arrived": ride.has_arrived, **figures}))
    else:
        counts = ", ".join(f"{name} {count:,}" for name, count in figures.items())
        print(f"Wrote {printable(arguments.output)}: {counts}{', arrived' * ride.has_arrived}")
    return report_failure(ride)
