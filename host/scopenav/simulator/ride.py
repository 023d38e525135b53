"""A ride: fixes and scripted keys go into a navigator, and its frames onto a film."""

import contextlib
from collections.abc import Iterable, Iterator
from itertools import chain, takewhile
from typing import Any, NamedTuple

from .._core import lib
from ..base.errors import InputError, RouteError
from ..base.folding import fold
from ..base.sizes import format_size
from ..inputs.positions import Position
from ..inputs.tracks import Fix, Moment
from ..routing.courses.file import reversed_course
from ..routing.courses.nearness import Nearness
from ..routing.courses.reading import metres_between
from ..routing.map import Map
from ..routing.planner import STATUS_NAMES
from ..routing.route import Route
from .clock import Clock
from .driving import drive, drive_course
from .film import Film
from .navigator import Navigator
from .script import TYPE, Script

_JOINED_M = 40
# How long a frame is shown.
_AFTER_FIX_MS, _AFTER_TURNING_MS, _AFTER_KEY_MS, _AT_END_MS = 120, 120, 700, 2500


class _Leg(NamedTuple):
    end: Position | None
    """None for a course."""
    blocks: tuple[Position, ...]
    course_index: int = 0
    is_reversed: bool = False


def _degrees(position: Any) -> Position:
    return position.lat / 1e6, position.lon / 1e6


def check_map(navigator: Navigator) -> None:
    """Raises what the screen is saying, if it cannot show the map."""
    status = navigator.status.map_status
    if status < 0:
        causes = {
            lib.SNAV_OUT_OF_MEMORY: f"{format_size(navigator.ram)} of RAM is too little for it"
        }
        cause = causes.get(status, "the image is damaged; build or copy it again")
        name = STATUS_NAMES.get(status, "corrupt_image")
        raise RouteError(name, f"{navigator.image.source}: {cause}")


class Ride:
    def __init__(
        self, navigator: Navigator, film: Film, script: Script, clock: Clock | None = None
    ) -> None:
        self.navigator = navigator
        self.fixes = 0
        self._film = film
        self._script = dict(script)
        self._clock = clock or Clock()
        self._nearness: Nearness | None = None

    @property
    def has_arrived(self) -> bool:
        status = self.navigator.status
        is_guiding = status.trip == lib.SNAV_TRIP_GUIDING
        return bool(is_guiding and status.progress.state == lib.SNAV_ARRIVED)

    @property
    def reroutes(self) -> int:
        return int(self.navigator.status.progress.reroutes)

    @property
    def outcome(self) -> str:
        """`ok`, `off_the_map`, or the status with which the last search failed."""
        status = self.navigator.status
        if not (status.is_on_map or status.is_course):
            return "off_the_map"
        if status.trip == lib.SNAV_TRIP_FAILED:
            return STATUS_NAMES.get(status.trip_status, "bad_course")
        return self.far_from_course.status if self.far_from_course else "ok"

    @property
    def far_from_course(self) -> RouteError | None:
        """Unless a fix has been on the course, on a way to it, or near it."""
        return self._nearness.failure() if self._nearness else None

    def follow(self, track: Iterable[Fix | Moment]) -> None:
        """Ends on arrival, unless keys are still to come, or with the track."""
        for fix in track:
            self.take(fix)
            if self.has_arrived and not self._script:
                break

    def drive_from(self, start: Position) -> None:
        """Drives the trip leg by leg, as the keys change it, and takes one that is on offer."""
        latest = Fix(start)
        self.take(latest)
        while True:
            if self.navigator.plan.is_offered and self.navigator.status.trip == lib.SNAV_NO_TRIP:
                self._press("select", _AFTER_KEY_MS)
            if self.navigator.status.trip != lib.SNAV_TRIP_GUIDING or self.has_arrived:
                return
            leg = self._leg
            for fix in self._drive_leg(leg, latest):
                self.take(latest := fix)
                if self.has_arrived or self._leg != leg:
                    break
            else:
                return

    @property
    def _leg(self) -> _Leg:
        status, plan = self.navigator.status, self.navigator.plan
        blocks = tuple(map(_degrees, plan.blocks[0 : plan.block_count]))
        if status.is_course and not plan.stop_count:
            return _Leg(None, blocks, plan.course_index, bool(plan.is_reversed))
        return _Leg(_degrees(plan.stops[0] if plan.stop_count else status.destination), blocks)

    def _drive_leg(self, leg: _Leg, start: Fix) -> Iterator[Fix]:
        if leg.end is not None:
            return drive(self._route(start, leg.end, leg.blocks))
        source, content = self.navigator.courses[leg.course_index]
        done_dm = self.navigator.plan.course_done_dm
        along = drive_course(
            reversed_course(content, source) if leg.is_reversed else content, done_dm
        )
        joining = next(along)
        if metres_between(start.position, joining.position) > _JOINED_M:
            with contextlib.suppress(RouteError):
                way = drive(self._route(start, joining.position, leg.blocks))
                return chain(takewhile(lambda fix: fix.heading is not None, way), along)
        return chain([joining], along)

    def _route(self, start: Fix, end: Position, blocks: tuple[Position, ...]) -> Route:
        roads = Map(self.navigator.image, self.navigator.ram)
        return roads.route(
            start.position, end, heading=start.heading, blocked=blocks, instructions=False
        )

    def take(self, given: Fix | Moment) -> None:
        fix, height_m, speed_m_s, time_s = (
            given if isinstance(given, Moment) else (given, None, None, None)
        )
        self.fixes += 1
        later_ms = self._clock.tick(fix.time, time_s)
        self.navigator.fix(
            fix.position,
            fix.heading,
            speed_m_s=speed_m_s,
            height_m=height_m,
            time_s=self._clock.time_s,
        )
        self.navigator.run(later_ms)
        self._watch_course(fix.position)
        check_map(self.navigator)
        steps = self._script.pop(self.fixes, [])
        if steps or self.fixes == 1:
            self._film.add(self.navigator.pixels, _AFTER_KEY_MS)
        else:
            self._film.add(self.navigator.pixels, _AFTER_FIX_MS, self.fixes)
        self._play(steps)

    def finish(self) -> None:
        """Presses the keys whose fixes never came, and holds the last frame."""
        for steps in self._script.values():
            self._play(steps)
        self._script = {}
        self._film.add(self.navigator.pixels, _AT_END_MS)

    @property
    def destination(self) -> Position:
        return _degrees(self.navigator.status.destination)

    def _watch_course(self, position: Position) -> None:
        status = self.navigator.status
        if not (
            status.is_course and status.trip == lib.SNAV_TRIP_GUIDING and self._leg.end is None
        ):
            return
        source, content = self.navigator.courses[self._leg.course_index]
        self._nearness = self._nearness or Nearness(content, source)
        self._nearness.see(position, status.progress.state != lib.SNAV_OFF_ROUTE)

    def _play(self, steps: list[str]) -> None:
        for step in steps:
            if step.startswith(TYPE):
                self._type(step.removeprefix(TYPE))
            else:
                self._press(step, _AFTER_KEY_MS)

    def _press(self, key: str, milliseconds: int) -> None:
        self.navigator.press(key)
        self.navigator.run()
        check_map(self.navigator)
        self._film.add(self.navigator.pixels, milliseconds)

    def _type(self, text: str) -> None:
        for letter in (part for character in text for part in fold(character) or " "):
            for key in keys_to_letter(self.navigator, letter, text):
                self._press(key, _AFTER_TURNING_MS)
            self._press("select", _AFTER_KEY_MS)


def keys_to_letter(navigator: Navigator, letter: str, text: str) -> list[str]:
    """Turns the wheel once round, and returns the shorter way to a letter."""
    wheel: list[str] = []
    while (code := navigator.status.letter) and chr(code) not in wheel:
        wheel.append(chr(code))
        navigator.press("right")
        navigator.run()
    if letter not in wheel:
        cause = f"no name goes on with '{letter}'" if wheel else "the screen offers no letters"
        raise InputError(f"{navigator.image.source}: cannot type '{text}': {cause}")
    ahead = wheel.index(letter)
    return min(["right"] * ahead, ["left"] * (len(wheel) - ahead), key=len)
