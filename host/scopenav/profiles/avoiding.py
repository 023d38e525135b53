"""The kinds of road that a build can make a last resort."""

import enum
from collections.abc import Iterable

from ..base.errors import InputError
from ..inputs.decoding import quoted
from ..network import RoadClass
from .appearance import CARRIERS
from .conditions import Tags

LAST_RESORT = 1000
"""The penalty of an avoided road. No other reaches it."""

_UNPAVED = frozenset(
    (
        *("unpaved", "compacted", "fine_gravel", "gravel", "shells", "rock", "rocky", "stone"),
        *("pebblestone", "ground", "dirt", "earth", "soil", "clay", "grass", "mud", "sand"),
        *("woodchips", "snow", "ice", "salt", "laterite", "dirt/sand"),
    )
)


class Avoid(enum.StrEnum):
    TOLL = "toll"
    FERRY = "ferry"
    MOTORWAY = "motorway"
    UNPAVED = "unpaved"
    STEPS = "steps"


def parse_kinds(kinds: str | Iterable[str]) -> frozenset[Avoid]:
    """Reads names, each of which may be a list with commas."""
    listed = ",".join([kinds] if isinstance(kinds, str) else kinds)
    known = {name: kind for kind in Avoid for name in (kind.value, f"{kind.value}s")}
    known["ferries"] = Avoid.FERRY
    words = listed.lower().replace(",", " ").split()
    for word in words:
        if word not in known:
            raise InputError(
                f"{quoted(word)} is not a kind of road to avoid; there are {', '.join(Avoid)}"
            )
    return frozenset(known[word] for word in words)


def toll_keys(access_tags: Iterable[str]) -> list[str]:
    """The most specific first."""
    return [*(f"toll:{mode}" for mode in access_tags), "toll"]


def keys_for(kinds: frozenset[Avoid], access_tags: Iterable[str]) -> list[str]:
    """Returns the keys that `is_avoided` looks at, beside those that give a road its class."""
    return [
        *(toll_keys(access_tags) if Avoid.TOLL in kinds else ()),
        *(("surface", "tracktype", "bicycle") if Avoid.UNPAVED in kinds else ()),
    ]


def is_avoided(
    kinds: frozenset[Avoid], tags: Tags, road_class: RoadClass, access_tags: Iterable[str]
) -> bool:
    return (
        (Avoid.FERRY in kinds and road_class in CARRIERS)
        or (Avoid.MOTORWAY in kinds and road_class is RoadClass.MOTORWAY)
        or (Avoid.STEPS in kinds and road_class is RoadClass.STEPS)
        or (Avoid.UNPAVED in kinds and _is_unpaved(tags, road_class))
        or (Avoid.TOLL in kinds and _has_toll(tags, access_tags))
    )


def _has_toll(tags: Tags, access_tags: Iterable[str]) -> bool:
    said = (tags[key] for key in toll_keys(access_tags) if key in tags)
    return next(said, "no") not in ("no", "false", "0", "unknown")


def _is_unpaved(tags: Tags, road_class: RoadClass) -> bool:
    if surface := tags.get("surface"):
        return any(part.strip() in _UNPAVED for part in surface.split(";"))
    if tracktype := tags.get("tracktype"):
        return tracktype != "grade1"
    is_cycle_path = tags.get("bicycle") == "designated"
    return road_class is RoadClass.TRACK or (road_class is RoadClass.PATH and not is_cycle_path)
