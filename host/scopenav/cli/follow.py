"""scopenav follow"""

import argparse
import json
import sys
from dataclasses import asdict

from ..base.errors import InputError, RouteError
from ..base.terminal import printable
from ..inputs.tracks import DEFAULT_BAUD, Fix, Skipped, describe_skipped, read_track
from ..output.directions import format_distance, format_duration
from ..routing.courses.following import CourseFollower, CourseProgress
from ..routing.following import Follower, Progress
from .arguments import add_router_arguments, open_router, whole_number
from .blocked import add_blocked, tell_blocked
from .named_ends import add_via, position_or_name, resolve_journey

# Other failures may end as the traveller moves on.
_FATAL = "corrupt_image", "io_error"
_FIXES_TO_JUDGE = 10


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_router_arguments(parser)
    add = parser.add_argument
    either = parser.add_mutually_exclusive_group(required=True)
    either.add_argument(
        "--to", dest="target", metavar="POS", type=position_or_name, help="LAT,LON or a name"
    )
    either.add_argument("--course", metavar="FILE", help="a file from 'scopenav course'")
    add("--reverse", action="store_true", help="ride the course from its end to its start")
    add("--from", dest="start", metavar="POS", type=position_or_name, help="default: the first fix")
    add_via(parser)
    add_blocked(parser)
    add(
        "--track",
        metavar="SOURCE",
        required=True,
        help="a track file, a receiver's serial port or URL, or - for standard input",
    )
    add(
        "--baud",
        metavar="RATE",
        type=whole_number,
        default=DEFAULT_BAUD,
        help=f"of the receiver (default: {DEFAULT_BAUD})",
    )
    add("--json", action="store_true", help="print one JSON object for each fix")


def run(arguments: argparse.Namespace) -> int:
    if arguments.course is not None and (arguments.start is not None or arguments.via):
        raise InputError("--from and --via go with --to; a course is joined wherever the fixes are")
    if arguments.reverse and arguments.course is None:
        raise InputError("--reverse goes with --course")
    skipped = Skipped()
    with open_router(arguments) as router:
        tell_blocked(router, arguments)
        fixes = read_track(arguments.track, skipped, arguments.baud)
        follower: Follower | CourseFollower
        if arguments.course is not None:
            follower = router.follow_course(
                arguments.course, reverse=arguments.reverse, blocked=arguments.blocked
            )
        else:
            fixes = resolve_journey(router, arguments, fixes)
            follower = router.follow(
                arguments.target,
                start=arguments.start,
                via=arguments.via,
                snap_radius_m=arguments.snap_radius,
                blocked=arguments.blocked,
            )
        journey = _Journey(follower, arguments.json)
        for fix in fixes:
            journey.take(fix)
            if journey.progress and journey.progress.state == "arrived":
                break
    if cause := describe_skipped(skipped):
        print(f"scopenav: {printable(arguments.track)}: skipped {cause}", file=sys.stderr)
    if journey.progress is None or journey.is_far_away():
        return 1
    if not arguments.json:
        print(journey.summary(journey.progress))
    return 0


class _Journey:
    """Prints every fix as JSON, or as text only those that bring news."""

    def __init__(self, follower: Follower | CourseFollower, as_json: bool) -> None:
        self._follower = follower
        self._as_json = as_json
        self._fixes = 0
        self._reroutes = 0
        self._failure = ""
        self._was_far_away = False
        self.progress: Progress | None = None

    def take(self, fix: Fix) -> None:
        self._fixes += 1
        label = f"{fix.time or f'fix {self._fixes}':>12}  "
        about = {"fix": self._fixes, "time": fix.time}
        before, self.progress = self.progress, None
        try:
            self.progress = progress = self._follower.update(fix.position, fix.heading)
        except RouteError as error:
            if self._as_json:
                print(json.dumps({"status": error.status, "message": str(error), **about}))
            if error.status in _FATAL:
                raise
            if error.status != self._failure:
                print(f"scopenav: fix {self._fixes}: {printable(str(error))}", file=sys.stderr)
            self._failure = error.status
            return
        self._failure = ""
        self._reroutes += progress.rerouted
        if self._fixes == _FIXES_TO_JUDGE:  # a receiver's track has no end to wait for
            self.is_far_away()
        if self._as_json:
            print(json.dumps({"status": "ok", **about, **asdict(progress)}), flush=True)
            return
        for line in _news(before, progress, isinstance(self._follower, CourseFollower)):
            print(label + printable(line), flush=True)

    def is_far_away(self) -> bool:
        """Whether no fix has come near the course. It says so once."""
        error = self._follower.far_away() if isinstance(self._follower, CourseFollower) else None
        if error and not self._was_far_away:
            print(f"scopenav: {printable(str(error))}", file=sys.stderr)
            self._was_far_away = True
        return error is not None

    def summary(self, progress: Progress) -> str:
        fixes = f"{self._fixes:,} {'fix' if self._fixes == 1 else 'fixes'}"
        reroutes = f"{self._reroutes:,} {'reroute' if self._reroutes == 1 else 'reroutes'}"
        if progress.state == "arrived":
            return f"Arrived after {fixes} and {reroutes}."
        return f"The track ended after {fixes} and {reroutes}, with {_left(progress)} to go."


def _left(progress: Progress) -> str:
    distance = format_distance(progress.distance_left_m)
    climb = "" if progress.ascent_left_m is None else f" ({progress.ascent_left_m:,.0f} m up)"
    return f"{distance}{climb} and {format_duration(progress.duration_left_s)}"


def _news(before: Progress | None, now: Progress, is_course: bool) -> list[str]:
    lines = []
    if before is None:
        lines.append(f"{'Course' if is_course else 'Route'}: {_left(now)}")
    elif now.vias_left < before.vias_left:
        lines.append(f"Reached the via point; {_left(now)} to go")
    elif now.rerouted:
        lines.append(f"{'Back to the course' if is_course else 'Rerouted'}: {_left(now)}")
    if now.state != "arrived" and (lines or before is None or now.next != before.next):
        line = f"In {format_distance(now.distance_to_next_m)}, {_in_a_sentence(now.next.text)}"
        lines.append(f"{line}; then {_in_a_sentence(now.then.text)}" if now.then else line)
    told = {each.name for each in before.waypoints} if isinstance(before, CourseProgress) else ()
    for each in now.waypoints if isinstance(now, CourseProgress) else ():
        if each.name not in told:
            lines.append(f"In {format_distance(each.distance_m)}, waypoint: {each.name}")
    return lines


def _in_a_sentence(text: str) -> str:
    return text[0].lower() + text[1:]
