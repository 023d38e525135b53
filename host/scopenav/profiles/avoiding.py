"""The kinds of road that a build can make a last resort."""

import enum
from collections.abc import Collection, Iterable

from ..base.errors import InputError
from ..inputs.decoding import quoted
from ..network import RoadClass
from .appearance import CARRIERS
from .conditions import Tags

LAST_RESORT = 1000
"""The penalty of an avoided road. No other reaches it."""

_DENIALS = ("no", "false", "0", "unknown")
_LORRY_TOLLS = ("toll:hgv", "toll:N3", "toll:N2")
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
    FORD = "ford"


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


def _toll_keys(access_tags: Collection[str]) -> list[str]:
    """The most specific first."""
    own = [f"toll:{mode}" for mode in access_tags]
    return [*(_LORRY_TOLLS if "hgv" in access_tags else ()), *own, "toll"]


def keys_for(kinds: frozenset[Avoid], access_tags: Collection[str]) -> list[str]:
    """Returns the keys that `is_avoided` looks at, beside those that give a road its class."""
    tolls = _toll_keys(access_tags) if Avoid.TOLL in kinds else []
    return [
        *(key + suffix for key in tolls for suffix in ("", ":forward", ":backward")),
        *(("surface", "tracktype", "bicycle") if Avoid.UNPAVED in kinds else ()),
        *(("ford",) if Avoid.FORD in kinds else ()),
    ]


def node_keys_for(kinds: frozenset[Avoid], access_tags: Collection[str]) -> list[str]:
    """The same for `is_avoided_node`."""
    return [
        *(("fee", *_LORRY_TOLLS, *_toll_keys(access_tags)) if Avoid.TOLL in kinds else ()),
        *(("ford",) if Avoid.FORD in kinds else ()),
    ]


def is_avoided(
    kinds: frozenset[Avoid],
    tags: Tags,
    road_class: RoadClass,
    access_tags: Collection[str],
    suffix: str,
) -> bool:
    """`suffix` is :forward or :backward."""
    return (
        (Avoid.FERRY in kinds and road_class in CARRIERS)
        or (Avoid.MOTORWAY in kinds and road_class is RoadClass.MOTORWAY)
        or (Avoid.STEPS in kinds and road_class is RoadClass.STEPS)
        or (Avoid.UNPAVED in kinds and _is_unpaved(tags, road_class))
        or (Avoid.FORD in kinds and _is_ford(tags))
        or (Avoid.TOLL in kinds and bool(_has_toll(tags, access_tags, suffix)))
    )


def is_avoided_node(kinds: frozenset[Avoid], tags: Tags, access_tags: Collection[str]) -> bool:
    return (Avoid.FORD in kinds and _is_ford(tags)) or (
        Avoid.TOLL in kinds and _takes_toll(tags, access_tags)
    )


def _is_ford(tags: Tags) -> bool:
    return tags.get("ford", "no") not in _DENIALS or tags.get("highway") == "ford"


def _has_toll(tags: Tags, access_tags: Collection[str], suffix: str = "") -> bool | None:
    """Returns None if the tags do not say."""
    keys = (key + own for key in _toll_keys(access_tags) for own in (suffix, ""))
    return next((tags[key] not in _DENIALS for key in keys if key in tags), None)


def _takes_toll(tags: Tags, access_tags: Collection[str]) -> bool:
    is_gantry = tags.get("highway") == "toll_gantry"
    if not is_gantry and tags.get("barrier") != "toll_booth":
        return False
    if (said := _has_toll(tags, access_tags)) is not None:
        return said
    is_only_for_lorries = any(tags.get(key, "no") not in _DENIALS for key in _LORRY_TOLLS)
    is_passed_freely = is_gantry and "motor_vehicle" not in access_tags
    return not (is_only_for_lorries or is_passed_freely or tags.get("fee") == "no")


def _is_unpaved(tags: Tags, road_class: RoadClass) -> bool:
    if surface := tags.get("surface"):
        return any(part.strip() in _UNPAVED for part in surface.split(";"))
    if tracktype := tags.get("tracktype"):
        return tracktype != "grade1"
    is_cycle_path = tags.get("bicycle") == "designated"
    return road_class is RoadClass.TRACK or (road_class is RoadClass.PATH and not is_cycle_path)
