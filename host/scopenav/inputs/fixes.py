"""What every reader of tracks gives."""

from dataclasses import dataclass, field
from typing import NamedTuple

from .positions import Position

MAX_POINTS = 1_000_000
"""In a file that is read whole."""
LEAST_SPEED = 1.5
"""In m/s. Below it, a direction of travel is mostly noise."""


class Fix(NamedTuple):
    position: Position
    heading: float | None = None
    time: str | None = None
    """Of day, as HH:MM:SS in UTC, with any fraction."""


@dataclass
class Skipped:
    """What a track held that gave no fix."""

    without_fix: int = 0
    damaged: int = 0
    is_cut_off: bool = field(default=False, compare=False)
    """Whether the file ends too soon, which also counts as one that is damaged."""


def clock(milliseconds: int) -> str:
    seconds, fraction = divmod(milliseconds, 1000)
    whole = f"{seconds // 3600:02}:{seconds // 60 % 60:02}:{seconds % 60:02}"
    return f"{whole}.{fraction:03}" if fraction else whole
