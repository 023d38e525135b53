"""The land under the roads, as the builder prepares it for an image."""

import enum
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from .base.arrays import Integers


class LandKind(enum.IntEnum):
    """As `snav_land_kind`: areas in the order of painting, then lines, then names."""

    BUILT_UP = 1
    PARK = 2
    WOOD = 3
    WATER = 4
    STREAM = 8
    RIVER = 9
    SHORE = 10
    RAILWAY = 11
    WATER_NAME = 15


FIRST_LINE = LandKind.STREAM


class LandLayer(NamedTuple):
    """Rings, lines or the places of names, for one range of scales."""

    least_dm: int
    """The smallest pixel that it serves."""
    most_dm: int
    shift: int
    """The unit of `x` and `y` is 2^shift microdegrees."""
    kind: "Integers"
    first: "Integers"
    """Shape s has the points first[s]:first[s + 1]. A ring does not repeat its first."""
    x: "Integers"
    """It runs on across longitude 180."""
    y: "Integers"
    names: list[str]
    """One for each shape in a layer of names, and otherwise none."""
