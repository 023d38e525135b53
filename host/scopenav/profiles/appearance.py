"""What a road is to guidance and to a map on a screen: its class and its flags."""

from ..network import RoadClass, RoadFlag
from .conditions import Tags

KEYS = ("highway", "route", "junction", "tunnel", "covered", "layer", "location", "bridge")
ROUNDABOUTS = ("roundabout", "circular")
CARRIERS = (RoadClass.FERRY, RoadClass.TRAIN)

_CLASSES = {road_class.name.lower(): road_class for road_class in RoadClass} | {
    **dict.fromkeys(("unclassified", "residential", "living_street"), RoadClass.STREET),
    **dict.fromkeys(("road", "busway"), RoadClass.STREET),
    **dict.fromkeys(("platform", "corridor", "elevator"), RoadClass.FOOTWAY),
    **dict.fromkeys(("bridleway", "via_ferrata"), RoadClass.PATH),
}
# A passage through a building, like a road over a culvert, is at the level of the street.
_NO_TUNNELS = ("", "no", "building_passage", "culvert")


def class_by_name(name: str) -> RoadClass:
    """For an entry of a profile's roads that names no class."""
    return _CLASSES.get(name.removesuffix("_link"), RoadClass.STREET)


def flags_of(tags: Tags, road_class: RoadClass, is_minor: bool) -> int:
    is_carrier = road_class in CARRIERS
    highway = "" if is_carrier else tags.get("highway", "")
    return (
        RoadFlag.RAMP * highway.endswith("_link")
        | RoadFlag.ROUNDABOUT * (tags.get("junction") in ROUNDABOUTS)
        | RoadFlag.FERRY * is_carrier
        | RoadFlag.MOTORWAY * (highway == "motorway")
        | RoadFlag.MINOR * is_minor
        | RoadFlag.TUNNEL * (_is_underground(tags) and not is_carrier)
    )


def is_bridge(tags: Tags) -> bool:
    return tags.get("bridge", "no") != "no"


def _is_underground(tags: Tags) -> bool:
    is_covered = tags.get("covered", "no") != "no"
    return (
        tags.get("tunnel", "") not in _NO_TUNNELS
        or tags.get("location") == "underground"
        or (is_covered and tags.get("layer", "").startswith("-"))
    )
