"""Words for the core's manoeuvre codes."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from .route import RawPoint

# In the order of the core's snav_manoeuvre, from 1.
_PHRASES = {
    "depart": "Depart",
    "arrive": "Arrive",
    "via": "Pass the via point",
    "straight": "Go straight",
    "slight_left": "Bear left",
    "left": "Turn left",
    "sharp_left": "Turn sharp left",
    "slight_right": "Bear right",
    "right": "Turn right",
    "sharp_right": "Turn sharp right",
    "u_turn": "Make a U-turn",
    "keep_left": "Keep left",
    "keep_right": "Keep right",
    "ramp_left": "Take the ramp on the left",
    "ramp_right": "Take the ramp on the right",
    "merge": "Merge",
    "roundabout": "Enter the roundabout",
    "board_ferry": "Board the ferry",
    "leave_ferry": "Leave the ferry",
}
TYPES = tuple(_PHRASES)


@dataclass(frozen=True)
class Instruction:
    type: str
    text: str
    name: str
    lat: float
    lon: float
    distance_m: float
    """To the next instruction, like `duration_s`."""
    duration_s: float


def make_instructions(
    legs: Sequence[Sequence["RawPoint"]], names: dict[int, str]
) -> list[Instruction]:
    """Takes, for each leg, its points that have a manoeuvre."""
    instructions = []
    for leg in legs:
        for point, following in zip(leg, [*leg[1:], *leg[-1:]], strict=True):
            kind, name = TYPES[point.manoeuvre - 1], names.get(point.name, "")
            instructions.append(
                Instruction(
                    type=kind,
                    text=_PHRASES[kind] + (f" onto {name}" if name else ""),
                    name=name,
                    lat=point.lat / 1e6,
                    lon=point.lon / 1e6,
                    distance_m=(following.distance_dm - point.distance_dm) / 10,
                    duration_s=(following.duration_ds - point.duration_ds) / 10,
                )
            )
    return instructions
