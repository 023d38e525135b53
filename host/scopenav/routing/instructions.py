"""Words for the core's manoeuvre codes."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from .answers import RawPoint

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


@dataclass(frozen=True)
class Instruction(Manoeuvre):
    """A manoeuvre of a route, and the stretch that follows it."""

    distance_m: float
    """To the next instruction, like `duration_s`."""
    duration_s: float


def ordinal(number: int) -> str:
    endings = {} if number % 100 in (11, 12, 13) else {1: "st", 2: "nd", 3: "rd"}
    return f"{number}{endings.get(number % 10, 'th')}"


def word(kind: str, name: str, exit: int, bearing: int) -> str:
    if kind == "roundabout" and not exit:
        return "Enter the roundabout"
    phrase, link = _PHRASES[kind]
    if "{" in phrase:
        phrase = phrase.format(compass=_COMPASS[round(bearing / 45) % 8], exit=ordinal(exit))
    if not name:
        return phrase
    return f"{phrase} {link} {name}" if link else f"{phrase} ({name})"


def describe_manoeuvre(point: RawPoint, name: str) -> dict[str, Any]:
    """Returns the fields of a Manoeuvre."""
    kind = TYPES[point.manoeuvre - 1]
    return {
        "type": kind,
        "text": word(kind, name, point.exit, point.bearing),
        "name": name,
        "exit": point.exit or None,
        "bearing": point.bearing,
        "lat": point.lat / 1e6,
        "lon": point.lon / 1e6,
    }


def make_instructions(
    legs: Sequence[Sequence[RawPoint]], names: dict[int, str]
) -> list[Instruction]:
    """Takes, for each leg, its points that have a manoeuvre."""
    return [
        Instruction(
            **describe_manoeuvre(point, names.get(point.name, "")),
            distance_m=(following.distance_dm - point.distance_dm) / 10,
            duration_s=(following.duration_ds - point.duration_ds) / 10,
        )
        for leg in legs
        for point, following in zip(leg, [*leg[1:], *leg[-1:]], strict=True)
    ]
