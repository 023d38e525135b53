"""A ride: fixes and scripted keys go into a navigator, and its frames onto a film."""

from collections.abc import Iterable

from .._core import lib
from ..base.errors import InputError, RouteError
from ..base.folding import fold
from ..base.sizes import format_size
from ..inputs.positions import Position
from ..inputs.tracks import Fix
from ..routing.map import Map
from ..routing.planner import STATUS_NAMES
from .driving import drive
from .film import Film
from .navigator import Navigator
from .script import TYPE, Script

_FIX_MS = 1000
# How long a frame is shown.
_AFTER_FIX_MS, _AFTER_TURNING_MS, _AFTER_KEY_MS, _AT_END_MS = 120, 120, 700, 2500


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
    def __init__(self, navigator: Navigator, film: Film, script: Script) -> None:
        self.navigator = navigator
        self.fixes = 0
        self._film = film
        self._script = dict(script)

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
        has_failed = status.trip == lib.SNAV_TRIP_FAILED
        return STATUS_NAMES.get(status.trip_status, "bad_course") if has_failed else "ok"

    def follow(self, track: Iterable[Fix]) -> None:
        """Ends on arrival, unless keys are still to come, or with the track."""
        for fix in track:
            self.take(fix)
            if self.has_arrived and not self._script:
                break

    def drive_from(self, start: Position) -> None:
        """Drives to the destination, and on to each new one that the keys choose."""
        self.take(Fix(start))
        while self.navigator.status.trip == lib.SNAV_TRIP_GUIDING and not self.has_arrived:
            destination = self.destination
            roads = Map(self.navigator.image, self.navigator.ram)
            for fix in drive(roads.route(start, destination, instructions=False)):
                self.take(fix)
                start = fix.position
                if self.has_arrived or self.destination != destination:
                    break
            else:
                break

    def take(self, fix: Fix) -> None:
        self.fixes += 1
        self.navigator.fix(fix.position, fix.heading)
        self.navigator.run(_FIX_MS)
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
        destination = self.navigator.status.destination
        return destination.lat / 1e6, destination.lon / 1e6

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
