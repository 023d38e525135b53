"""A vehicle's size and weight, against the limits of a road or a barrier."""

from collections.abc import Mapping
from dataclasses import dataclass, field

LIMIT_KEYS = {
    "width": ("maxwidth", "maxwidth:physical"),
    "height": ("maxheight", "maxheight:physical"),
    "length": ("maxlength",),
    "weight": ("maxweight", "maxweightrating", "maxgcweight"),
    "axleload": ("maxaxleload",),
}
WEIGHTS = ("weight", "axleload")


@dataclass(frozen=True)
class Vehicle:
    measures: Mapping[str, float] = field(default_factory=dict)
    """By the keys of LIMIT_KEYS, in metres or tonnes. One that is absent meets every limit."""
    single_track: bool = False
    """Whether it can ride on a strip that is narrower than itself."""
    modes: tuple[str, ...] = ()
    """What a limit may be meant for, as in maxweight:hgv."""

    def limits(self, on_barrier: bool) -> dict[str, float]:
        """Returns the tags that limit this vehicle, each with the least value that it passes."""
        limits = {key: size for name, size in self.measures.items() for key in LIMIT_KEYS[name]}
        limits |= {f"{key}:{mode}": size for key, size in limits.items() for mode in self.modes}
        if "width" in self.measures and on_barrier:
            limits["opening"] = self.measures["width"]
        elif "width" in self.measures and not self.single_track:
            limits["width"] = limits["est_width"] = self.measures["width"]
        return limits
