"""A loaded profile, and what it makes of the tags of a way, a node or a turn restriction."""

import enum
import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property
from typing import NamedTuple

from ..network import Metric, RoadClass, Scope
from . import appearance
from .avoiding import LAST_RESORT, Avoid, is_avoided, is_avoided_node, keys_for, node_keys_for
from .conditional import SUFFIX, Circumstances, Reading, is_lifted_for_visits
from .conditions import Condition, Tags
from .hills import HillModel
from .units import quantity, speed_limit

_ONE_WAY_VALUES = {
    **dict.fromkeys(("yes", "true", "1"), (True, False)),
    **dict.fromkeys(("-1", "reverse"), (False, True)),
    **dict.fromkeys(("no", "false", "0", "alternating"), (True, True)),
    "reversible": (False, False),
}
_DIRECTIONS = (":forward", ":backward")
_TIMED_BAN = "restriction" + SUFFIX
_NO_LIMIT = 10_000
_MOTORWAYS = ("motorway", "motorway_link")


class Access(enum.IntEnum):
    """From the most closed to the most open."""

    NO = 0
    TAGGED = 1  # closed, unless a tag for this very mode opens it
    DESTINATION = 2
    YES = 3


class Direction(enum.IntEnum):
    """Along the order of a way's nodes, or against it."""

    FORWARD = 0
    BACKWARD = 1


@dataclass(frozen=True)
class Settings:
    """What an entry of `roads` sets, or a rule changes. None leaves a setting as it is."""

    speed: float | None = None
    max_speed: float | None = None
    penalty: float | None = None
    level: int | None = None
    access: Access | None = None
    minor: bool | None = None
    two_way: bool | None = None
    one_way: Direction | None = None
    push: bool | None = None
    kind: RoadClass | None = None


class Pushing(NamedTuple):
    """How a vehicle is pushed where it may not be ridden."""

    access_tags: tuple[str, ...]
    speed: float
    penalty: float
    longest: float
    """In metres, from where riding ends to where it starts again."""


class Delays(NamedTuple):
    """What a town costs."""

    nodes: tuple[tuple[Condition, float], ...] = ()
    """In seconds, like `greater_road`."""
    greater_road: float = 0
    dense_streets: float = 1
    """A factor on the time."""


class TurnCost(NamedTuple):
    """Both are in seconds."""

    seconds: float = 0
    penalty: float = 0
    """Counts when a route is chosen, but not in its duration."""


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
    road_class: RoadClass = RoadClass.STREET
    is_pushed: bool = False
    is_bridge: bool = False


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
    u_turn_penalty: float
    """In seconds."""
    turn: TurnCost
    limit_share: float | None
    limit_tags: tuple[str, ...]
    """Speed limits for this kind of vehicle, beside maxspeed."""
    top_speed: float
    roads: Mapping[str, Settings]
    """By the value of highway=, or ferry."""
    other_roads: tuple[tuple[Condition, Settings], ...]
    rules: tuple[tuple[Condition, Settings], ...]
    barriers: tuple[tuple[Condition, Access], ...]
    circumstances: Circumstances
    delays: Delays
    pushing: Pushing | None
    hills: HillModel | None
    avoid: frozenset[Avoid]
    places: tuple[tuple[str, tuple[Condition, ...]], ...] = ()
    """The kinds of places that can be found, each with the conditions of which one must hold."""
    short_forms: tuple[tuple[str, tuple[str, ...]], ...] = ()
    """Words with their short forms, beyond those of short_forms.toml."""
    land: tuple[tuple[str, tuple[Condition, ...]], ...] = ()
    """The same for every key of land.toml."""

    def on(self, today: date | None) -> "Profile":
        """Returns the profile for a map of that date."""
        return replace(self, circumstances=replace(self.circumstances, today=today))

    def way_keys(self) -> set[str]:
        """Returns the keys that `style` looks at."""
        walking = self.pushing.access_tags if self.pushing else ()
        directed = (*self.access_tags, *self.opening_tags, *walking, *self._way_limits)
        directed += ("maxspeed", *self.limit_tags)
        plain = [key + suffix for key in directed for suffix in ("", *_DIRECTIONS)]
        return {
            *appearance.KEYS,
            *keys_for(self.avoid, self.access_tags),
            *(key + suffix for key in (*plain, *self.one_way_tags) for suffix in ("", SUFFIX)),
            *(key for condition, _ in (*self.other_roads, *self.rules) for key in condition.keys),
        }

    def node_keys(self) -> set[str]:
        """Returns the keys that `barrier` and `wait` look at."""
        plain = (*self.access_tags, *self._node_limits, *self._way_limits)
        conditions = [condition for condition, _ in (*self.barriers, *self.delays.nodes)]
        return {
            "barrier",
            *node_keys_for(self.avoid, self.access_tags),
            *(key + suffix for key in plain for suffix in ("", SUFFIX)),
            *(key for condition in conditions for key in condition.keys),
        }

    def settings(self, tags: Tags) -> Settings | None:
        """Returns those of a way after all rules, or None if it is no road for this profile."""
        entry = self._entry(tags)
        if entry is None:
            return None
        merged = dict(vars(entry))
        for condition, change in self.rules:
            if condition.holds(tags):
                for key, value in vars(change).items():
                    if value is not None:
                        is_cap = key == "max_speed" and merged[key] is not None
                        merged[key] = min(value, merged[key]) if is_cap else value
        return Settings(**merged)

    def style(self, tags: Tags) -> Style | None:
        """Returns how a way is travelled, or None if it cannot be."""
        settings = self.settings(tags)
        if settings is None or settings.access is Access.NO:
            return None
        forward, backward = (self._ride(settings, tags, way) for way in Direction)
        is_pushed = forward is None and backward is None
        if is_pushed:
            forward, backward = (self._push(settings, tags, way) for way in Direction)
        if forward is None and backward is None:
            return None
        assert settings.kind is not None
        flags = appearance.flags_of(tags, settings.kind, bool(settings.minor))
        forward, backward = (
            self._last_resort(travel)
            if travel and is_avoided(self.avoid, tags, settings.kind, self.access_tags, suffix)
            else travel
            for travel, suffix in zip((forward, backward), _DIRECTIONS, strict=True)
        )
        return Style(forward, backward, flags, settings.kind, is_pushed, appearance.is_bridge(tags))

    def for_destination(self, travel: Travel) -> Travel:
        """Closes a road to through traffic."""
        penalty = self.destination_penalty + travel.penalty * (travel.penalty >= LAST_RESORT)
        return Travel(travel.speed, penalty, level=0, locked=True)

    def _last_resort(self, travel: Travel) -> Travel:
        """On a low level, the road joins the top only where repair finds no other link."""
        level = min(travel.level, 1, len(self.scope) - 1)
        return travel._replace(penalty=LAST_RESORT + travel.penalty, level=level)

    def barrier(self, tags: Tags) -> Access:
        """Returns who gets past a node. Its access tags count only if it is a barrier."""
        access = Access.YES
        if "barrier" in tags:
            matches = [access for condition, access in self.barriers if condition.holds(tags)]
            access = self._access(tags, self.access_tags, "", matches[-1] if matches else access)
        # The width of a gate is its opening, but that of a bollard is its own.
        is_opening = tags.get("barrier", "").endswith(("gate", "entrance"))
        limits = self._node_limits | (self._way_limits if is_opening else {})
        return min(access, self._clearance(tags, limits, ""))

    def avoids_node(self, tags: Tags) -> bool:
        return is_avoided_node(self.avoid, tags, self.access_tags)

    def wait(self, tags: Tags) -> float:
        """Returns the seconds that passing a node takes."""
        matches = [seconds for condition, seconds in self.delays.nodes if condition.holds(tags)]
        return matches[-1] if matches else 0

    def restriction(self, tags: Tags) -> str | None:
        """Returns the kind of a turn restriction, such as no_left_turn, if it binds this mode."""
        if not set(_listed(tags.get("except", ""))).isdisjoint(self.exempt_as):
            return None
        # The older form names the mode in the type, as in type=restriction:hgv.
        named = {key: kind for key, kind in tags.items() if key.startswith("restriction:")}
        own = tags.get("type", "").removesuffix(SUFFIX)
        general = {own: tags.get("restriction", ""), own + SUFFIX: named.pop(_TIMED_BAN, "")}
        kinds = self._possible(general | named, self.restriction_tags)
        binding = [k for k in kinds if k and k != "none" and not k.endswith("_on_red")]
        if self.circumstances.reading is Reading.LENIENT and len(binding) < len(kinds):
            return None
        return binding[0] if binding else None

    @cached_property
    def _way_limits(self) -> dict[str, float]:
        return self.circumstances.vehicle.limits(on_barrier=False)

    @cached_property
    def _node_limits(self) -> dict[str, float]:
        return self.circumstances.vehicle.limits(on_barrier=True)

    def _entry(self, tags: Tags) -> Settings | None:
        highway = tags.get("highway")
        entry = self.roads.get("ferry" if tags.get("route") == "ferry" else highway or "")
        for condition, other in self.other_roads:
            # What highway= says comes first, also where it says that there is no road yet.
            if (not highway or "highway" in condition.keys) and condition.holds(tags):
                entry = other
        return entry

    def _possible(self, tags: Tags, keys: tuple[str, ...]) -> list[str | None]:
        """Returns the values that the most specific of some tags may have on a trip."""
        found: list[str | None] = []
        for key in keys:
            values = self.circumstances.values(tags, key)
            found += filter(None, values)
            if None not in values:
                return found
        return [*found, None]

    def _is_open(self, settings: Settings, tags: Tags, way: Direction) -> bool:
        if settings.one_way not in (None, way):
            return False
        verdicts = []
        for key in self.one_way_tags:
            is_general = key == "oneway"
            if is_general and settings.two_way:
                break
            values = self.circumstances.values(tags, key)
            known = [_ONE_WAY_VALUES[value][way] for value in values if value in _ONE_WAY_VALUES]
            verdicts += known
            if len(known) == len(values):
                return self.circumstances.choose(verdicts)
            if is_general and (
                tags.get("junction") in appearance.ROUNDABOUTS or tags.get("highway") in _MOTORWAYS
            ):
                return self.circumstances.choose([*verdicts, way is Direction.FORWARD])
        return self.circumstances.choose([*verdicts, True])

    def _access(self, tags: Tags, keys: tuple[str, ...], suffix: str, untagged: Access) -> Access:
        """The most specific tag with a known value wins; within a list, the most open value."""
        verdicts = []
        for key in keys:
            is_settled = True
            for text in self.circumstances.values(tags, key, suffix):
                words = _listed(text) if text else ()
                known = [self.access_values[word] for word in words if word in self.access_values]
                verdicts += [max(known)] if known else []
                is_settled &= bool(known)
            if is_settled:
                return self.circumstances.choose(verdicts)
        return self.circumstances.choose([*verdicts, untagged])

    def _clearance(self, tags: Tags, limits: Mapping[str, float], suffix: str) -> Access:
        """Holds the vehicle against limits of size and weight."""
        access = Access.YES
        stems = {key.removesuffix(SUFFIX).removesuffix(suffix) for key in tags}
        for key in stems & limits.keys():
            values = self.circumstances.values(tags, key, suffix)
            sizes = (max(quantity(text) or 0, 0) or math.inf for text in values)
            if self.circumstances.choose(sizes) < limits[key]:
                purposes = (w for w, to in self.access_values.items() if to is Access.DESTINATION)
                lifted = is_lifted_for_visits(tags, key, purposes)
                access = min(access, Access.DESTINATION if lifted else Access.NO)
        return access

    def _speed(self, settings: Settings, tags: Tags, suffix: str) -> float:
        assert settings.speed is not None
        speeds = []
        for number, text in enumerate(self.circumstances.values(tags, "maxspeed", suffix)):
            limit = speed_limit(text) or speed_limit(tags.get("maxspeed"))
            if not limit:
                speeds += [] if number else [settings.speed]
            elif self.limit_share:
                # Whole numbers keep the image's table of speeds short.
                speeds.append(max(1, round(limit * self.limit_share)))
            else:
                speeds.append(min(settings.speed, max(1, round(limit))))
        speed = self.circumstances.choose(speeds)
        if settings.kind in appearance.CARRIERS:
            return speed
        for key in self.limit_tags:
            limits = map(speed_limit, self.circumstances.values(tags, key, suffix))
            limit = self.circumstances.choose(limit or _NO_LIMIT for limit in limits)
            speed = min(speed, max(1, round(limit * (self.limit_share or 1))))
        return min(speed, self.top_speed, settings.max_speed or speed)

    def _ride(self, settings: Settings, tags: Tags, way: Direction) -> Travel | None:
        if not self._is_open(settings, tags, way):
            return None
        suffix = _DIRECTIONS[way]
        keys = self.opening_tags if settings.access is Access.TAGGED else self.access_tags
        untagged = Access.YES if settings.access is None else settings.access
        access = self._access(tags, keys, suffix, untagged)
        return self._travel(settings, tags, suffix, access, self._speed(settings, tags, suffix))

    def _push(self, settings: Settings, tags: Tags, way: Direction) -> Travel | None:
        """A way that merely lacks a permission to ride may be walked, but not one with a ban."""
        pushing, suffix = self.pushing, _DIRECTIONS[way]
        if not (pushing and settings.push) or settings.one_way not in (None, way):
            return None
        walking = tags.get("oneway:foot", "")
        if not _ONE_WAY_VALUES.get(walking, (True, True))[way]:
            return None
        access = min(
            self._access(tags, keys, suffix, Access.YES)
            for keys in (self.opening_tags, pushing.access_tags)
        )
        speed = min(pushing.speed, settings.max_speed or pushing.speed)
        return self._travel(settings, tags, suffix, access, speed, pushing.penalty)

    def _travel(
        self,
        settings: Settings,
        tags: Tags,
        suffix: str,
        access: Access,
        speed: float,
        penalty: float | None = None,
    ) -> Travel | None:
        access = min(access, self._clearance(tags, self._way_limits, suffix))
        if access < Access.DESTINATION:
            return None
        assert settings.level is not None
        penalty = (penalty or settings.penalty or 1.0) if self.metric is Metric.TIME else 1.0
        travel = Travel(speed, penalty, settings.level, locked=False)
        return self.for_destination(travel) if access is Access.DESTINATION else travel


def _listed(text: str) -> list[str]:
    return [value.strip() for value in text.lower().replace(",", ";").split(";")]
