"""What a map tells a search, besides the names of its roads and places."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

Names = tuple[str, ...]
"""The one that is shown, and then the others."""

TOWN_SIZES = {"city": 5, "town": 4, "village": 3, "borough": 3, "suburb": 3, "quarter": 2} | {
    "hamlet": 1,
    "neighbourhood": 1,
}
"""By which towns of one name are ordered."""


class Mentions(NamedTuple):
    """Spots on named streets, in microdegrees."""

    street: list[str]
    lat: NDArray[np.int32]
    lon: NDArray[np.int32]

    @classmethod
    def none(cls) -> "Mentions":
        return cls([], np.zeros(0, np.int32), np.zeros(0, np.int32))


class Houses(NamedTuple):
    at: Mentions
    """Where each faces its street. One that goes by a town, or by a street that the map lacks,
    stands for itself."""
    number: list[str]
    """Empty in a build without addresses, where a house only tells its street's town."""
    town: list[str]


class Boundary(NamedTuple):
    names: Names
    level: int
    """As OpenStreetMap's admin_level: 8 is a municipality, and a greater number a part of one."""
    shape: Any
    """A geometry of shapely's, in degrees east and north."""


class PlaceDetails(NamedTuple):
    other_names: Names = ()
    town: str = ""
    """That of its address."""
    town_size: int = 0


@dataclass(frozen=True)
class Gazetteer:
    places: dict[int, PlaceDetails] = field(default_factory=dict)
    """By the index of the network's place."""
    closed_streets: Mentions = field(default_factory=Mentions.none)
    """A spot on each street that the network lacks."""
    renamed: Mentions = field(default_factory=Mentions.none)
    other_names: list[Names] = field(default_factory=list)
    """For each of `renamed`."""
    houses: Houses = field(default_factory=lambda: Houses(Mentions.none(), [], []))
    boundaries: list[Boundary] = field(default_factory=list)
    short_forms: dict[str, Names] = field(default_factory=dict)
    """The profile's own."""
