"""Words for the core's manoeuvre codes."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from .answers import RawPoint, RawProgress

# In the order of the core's snav_manoeuvre, from 1: a phrase, and the word that leads to a name.
_PHRASES = {
    "depart": ("Head {compass}", "on"),
    "arrive": ("Arrive at your destination", "on"),
    "via": ("Reach your via point", "on"),
    "straight": ("Continue straight", "onto"),
    "slight_left": ("Bear left", "onto"),
    "left": ("Turn left", "onto"),
    "sharp_left": ("Turn sharp left", "onto"),
    "slight_right": ("Bear right", "onto"),
    "right": ("Turn right", "onto"),
    "sharp_right": ("Turn sharp right", "onto"),
    "u_turn": ("Make a U-turn", "onto"),
    "keep_left": ("Keep left", "for"),
    "keep_right": ("Keep right", "for"),
    "ramp_left": ("Take the ramp on the left", "towards"),
    "ramp_right": ("Take the ramp on the right", "towards"),
    "merge": ("Merge", "onto"),
    "roundabout": ("At the roundabout, take the {exit} exit", "onto"),
    "board_ferry": ("Board the ferry", ""),
    "leave_ferry": ("Leave the ferry", "onto"),
}
TYPES = tuple(_PHRASES)

_AT_A_NUMBERED_EXIT = {
    "ramp_left": "Take exit {number} on the left",
    "ramp_right": "Take exit {number} on the right",
}

_PLAIN_WORDS = re.compile(r"[\w .,'()/;-]+")
_COMPASS = "north", "northeast", "east", "southeast", "south", "southwest", "west", "northwest"


@dataclass(frozen=True)
class Manoeuvre:
    """What a traveller has to do at one place."""

    type: str
    """Such as `left` or `roundabout`; docs/guidance.md lists them."""
    text: str
    """In English."""
    name: str
    """Of the road that it leads onto; empty if that has none."""
    exit: int | None
    """Of a roundabout, counted from 1."""
    bearing: int
    """Of the road that it leads onto, in degrees clockwise from north."""
    lat: float
    lon: float
    exit_number: str = field(default="", kw_only=True)
    """Of a motorway's exit, such as `12a`; empty if there is none, like `destination`."""
    destination: str = field(default="", kw_only=True)
    """What the sign says, such as `A1: Lisboa, Coimbra`."""


@dataclass(frozen=True)
class Then:
    """A manoeuvre that comes close behind the next one."""

    type: str
    text: str
    exit: int | None
    distance_m: float
    """From the next one."""


@dataclass(frozen=True)
class Instruction(Manoeuvre):
    """A manoeuvre of a route, and the stretch that follows it."""

    distance_m: float
    """To the next instruction, like `duration_s`."""
    duration_s: float


def ordinal(number: int) -> str:
    endings = {} if number % 100 in (11, 12, 13) else {1: "st", 2: "nd", 3: "rd"}
    return f"{number}{endings.get(number % 10, 'th')}"


def word(
    kind: str,
    name: str = "",
    exit: int = 0,
    bearing: int = 0,
    exit_number: str = "",
    destination: str = "",
    by_train: bool = False,
) -> str:
    if kind == "roundabout" and not exit:
        return "Enter the roundabout"
    text, link = _PHRASES[kind]
    if "{" in text:
        text = text.format(compass=_COMPASS[round(bearing / 45) % 8], exit=ordinal(exit))
    if by_train:
        text = text.replace("ferry", "train")
    if exit_number:
        text = _AT_A_NUMBERED_EXIT.get(kind, text + " at exit {number}").format(number=exit_number)
    if name and not (destination and link == "towards"):
        text = f"{text} {link} {name}" if link else f"{text} ({name})"
        # A sign often starts with the number of the road, which has just been said.
        for number in name, name.rpartition(" (")[2].removesuffix(")"):
            destination = "" if destination == number else destination.removeprefix(f"{number}: ")
    return f"{text} towards {destination}" if destination else text


def _as_written(name: str) -> str:
    """A map lists a road's several names or numbers with semicolons. In other text they stay."""
    if ";" not in name or not _PLAIN_WORDS.fullmatch(name):
        return name
    return " / ".join(part.strip() for part in name.split(";"))


def names_of(point: RawPoint) -> tuple[int, int, int]:
    return point.name, point.exit_number, point.destination


def describe_manoeuvre(point: RawPoint, names: Mapping[int, str]) -> dict[str, Any]:
    """Returns the fields of a Manoeuvre."""
    kind = TYPES[point.manoeuvre - 1]
    name = _as_written(names.get(point.name, ""))
    number, sign = names.get(point.exit_number, ""), names.get(point.destination, "")
    return {
        "type": kind,
        "text": word(kind, name, point.exit, point.bearing, number, sign, bool(point.by_train)),
        "name": name,
        "exit": point.exit or None,
        "bearing": point.bearing,
        "lat": point.lat / 1e6,
        "lon": point.lon / 1e6,
        "exit_number": number,
        "destination": sign,
    }


def describe_then(progress: RawProgress) -> Then | None:
    if not progress.then_manoeuvre:
        return None
    kind, exit = TYPES[progress.then_manoeuvre - 1], progress.then_exit
    return Then(kind, word(kind, exit=exit), exit or None, progress.then_dm / 10)


def make_instructions(
    legs: Sequence[Sequence[RawPoint]], names: dict[int, str]
) -> list[Instruction]:
    """Takes, for each leg, its points that have a manoeuvre."""
    return [
        Instruction(
            **describe_manoeuvre(point, names),
            distance_m=(following.distance_dm - point.distance_dm) / 10,
            duration_s=(following.duration_ds - point.duration_ds) / 10,
        )
        for leg in legs
        for point, following in zip(leg, [*leg[1:], *leg[-1:]], strict=True)
    ]
