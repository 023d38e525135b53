"""A loaded profile, and what it makes of the tags of a way, a barrier or a turn restriction."""

import enum
from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

from ..network import Metric, RoadFlag, Scope
from .units import speed_limit

Tags = Mapping[str, str]

_ONE_WAY_VALUES = {
    **dict.fromkeys(("yes", "true", "1"), (True, False)),
    **dict.fromkeys(("-1", "reverse"), (False, True)),
    **dict.fromkeys(("no", "false", "0", "alternating"), (True, True)),
    "reversible": (False, False),
}
_DIRECTIONS = (":forward", ":backward")
_MOTORWAYS = ("motorway", "motorway_link")
_ROUNDABOUTS = ("roundabout", "circular")


class Access(enum.IntEnum):
    """From the most closed to the most open."""

    NO = 0
    TAGGED = 1  # closed, unless a tag for this very mode opens it
    DESTINATION = 2
    YES = 3


class Condition(NamedTuple):
    """Tags that must all be present, each with one of the given values or, for `*`, any."""

    wanted: tuple[tuple[str, frozenset[str]], ...]

    def holds(self, tags: Tags) -> bool:
        return all(
            key in tags and (tags[key] in values or "*" in values) for key, values in self.wanted
        )


@dataclass(frozen=True)
class Settings:
    """What a road class sets, or a rule changes. None leaves a setting as it is."""

    speed: float | None = None
    max_speed: float | None = None
    penalty: float | None = None
    level: int | None = None
    access: Access | None = None
    minor: bool | None = None
    two_way: bool | None = None


class Travel(NamedTuple):
    """How one direction of a road is travelled."""

    speed: float
    penalty: float
    level: int
    locked: bool


class Style(NamedTuple):
    """All that routing needs to know of a way. A closed direction is None."""

    forward: Travel | None
    backward: Travel | None
    flags: int


@dataclass(frozen=True)
class Profile:
    """A profile file, read for one metric."""

    name: str
    metric: Metric
    scope: Scope
    access_tags: tuple[str, ...]
    opening_tags: tuple[str, ...]
    access_values: Mapping[str, Access]
    destination_penalty: float
    one_way_tags: tuple[str, ...]
    restriction_tags: tuple[str, ...]
    exempt_as: tuple[str, ...]
    u_turns_anywhere: bool
    limit_share: float | None
    top_speed: float
    roads: Mapping[str, Settings]
    rules: tuple[tuple[Condition, Settings], ...]
    barriers: tuple[tuple[Condition, Access], ...]

    def way_keys(self) -> set[str]:
        """Returns the keys that `style` looks at."""
        directed = (*self.access_tags, "maxspeed")
        return {
            *("highway", "route", "junction", *self.one_way_tags),
            *(key + suffix for key in directed for suffix in ("", *_DIRECTIONS)),
            *(key for condition, _ in self.rules for key, _ in condition.wanted),
        }

    def road_class(self, tags: Tags) -> str | None:
        """Returns the entry of `roads` that a way falls under."""
        name = "ferry" if tags.get("route") == "ferry" else tags.get("highway")
        return name if name in self.roads else None

    def style(self, tags: Tags) -> Style | None:
        """Returns how a way is travelled, or None if it cannot be."""
        road_class = self.road_class(tags)
        if road_class is None:
            return None
        settings = self._settings(road_class, tags)
        forward, backward = (
            self._travel(settings, tags, suffix) if is_open else None
            for suffix, is_open in zip(_DIRECTIONS, self._directions(settings, tags), strict=True)
        )
        if forward is None and backward is None:
            return None
        flags = (
            RoadFlag.RAMP * road_class.endswith("_link")
            | RoadFlag.ROUNDABOUT * (tags.get("junction") in _ROUNDABOUTS)
            | RoadFlag.FERRY * (road_class == "ferry")
            | RoadFlag.MOTORWAY * (road_class == "motorway")
            | RoadFlag.MINOR * bool(settings.minor)
        )
        return Style(forward, backward, flags)

    def for_destination(self, travel: Travel) -> Travel:
        """Closes a road to through traffic."""
        return Travel(travel.speed, self.destination_penalty, level=0, locked=True)

    def barrier(self, tags: Tags) -> Access:
        """Returns who gets past a node that is tagged as a barrier."""
        tagged = self._tagged_access(tags, self.access_tags)
        if tagged is None:
            matches = [access for condition, access in self.barriers if condition.holds(tags)]
            return matches[-1] if matches else Access.YES
        return tagged

    def restriction(self, tags: Tags) -> str | None:
        """Returns the kind of a turn restriction, such as no_left_turn, if it binds this mode."""
        if not set(_listed(tags.get("except", ""))).isdisjoint(self.exempt_as):
            return None
        # The older form names the mode in the type, as in type=restriction:hgv.
        kinds = {tags.get("type", ""): tags.get("restriction")}
        kinds |= {key: kind for key, kind in tags.items() if key.startswith("restriction:")}
        kind = next((kinds[key] for key in self.restriction_tags if kinds.get(key)), None)
        return None if kind is None or kind == "none" or kind.endswith("_on_red") else kind

    def _settings(self, road_class: str, tags: Tags) -> Settings:
        merged = dict(vars(self.roads[road_class]))
        for condition, change in self.rules:
            if condition.holds(tags):
                for key, value in vars(change).items():
                    if value is not None:
                        is_cap = key == "max_speed" and merged[key] is not None
                        merged[key] = min(value, merged[key]) if is_cap else value
        return Settings(**merged)

    def _directions(self, settings: Settings, tags: Tags) -> tuple[bool, bool]:
        for key in self.one_way_tags:
            is_general = key == "oneway"
            if is_general and settings.two_way:
                break
            if tags.get(key) in _ONE_WAY_VALUES:
                return _ONE_WAY_VALUES[tags[key]]
            if is_general and (
                tags.get("junction") in _ROUNDABOUTS or tags.get("highway") in _MOTORWAYS
            ):
                return True, False
        return True, True

    def _tagged_access(self, tags: Tags, keys: tuple[str, ...], suffix: str = "") -> Access | None:
        """The most specific tag with a known value wins; within a list, the most open value."""
        for key in keys:
            if text := tags.get(key + suffix) or tags.get(key):
                known = [self.access_values[v] for v in _listed(text) if v in self.access_values]
                if known:
                    return max(known)
        return None

    def _travel(self, settings: Settings, tags: Tags, suffix: str) -> Travel | None:
        if settings.access is Access.NO:
            return None
        keys = self.opening_tags if settings.access is Access.TAGGED else self.access_tags
        access = self._tagged_access(tags, keys, suffix)
        if access is None:
            access = Access.YES if settings.access is None else settings.access
        if access < Access.DESTINATION:
            return None
        assert settings.speed is not None and settings.level is not None
        speed = settings.speed
        limit = speed_limit(tags.get("maxspeed" + suffix)) or speed_limit(tags.get("maxspeed"))
        if limit:
            # Whole numbers keep the image's table of speeds short.
            share = self.limit_share
            speed = max(1, round(limit * share)) if share else min(speed, max(1, round(limit)))
        if tags.get("route") != "ferry":
            speed = min(speed, self.top_speed, settings.max_speed or speed)
        penalty = (settings.penalty or 1.0) if self.metric is Metric.TIME else 1.0
        travel = Travel(speed, penalty, settings.level, locked=False)
        return self.for_destination(travel) if access is Access.DESTINATION else travel


def _listed(text: str) -> list[str]:
    return [value.strip() for value in text.lower().replace(",", ";").split(";")]
