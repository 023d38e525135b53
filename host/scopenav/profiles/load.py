"""Reads and checks a profile file."""

import difflib
import enum
import math
import re
import tomllib
from collections.abc import Iterable
from dataclasses import fields, replace
from pathlib import Path
from typing import Any, NoReturn, TypeVar

from ..base.errors import InputError
from ..base.limits import MAX_BOUNDED_LEVELS, MAX_SCOPE_VALUE
from ..inputs.decoding import open_text, quoted
from ..network import UNBOUNDED, Metric, RoadClass, Scope, ScopeLevel
from .appearance import class_by_name
from .avoiding import Avoid, parse_kinds
from .conditional import Circumstances, Reading
from .conditions import Condition, is_condition, parse_condition
from .hills import HillModel, Rider, Walker
from .rules import Access, Delays, Direction, Profile, Pushing, Settings, TurnCost
from .short_forms import is_form
from .units import quantity
from .vehicle import LIMIT_KEYS, WEIGHTS, Vehicle

BUILT_IN = ("car", "bike", "foot", "truck", "road-bike", "mountain-bike")

_METRICS = (Metric.TIME, Metric.DISTANCE)
_LONGEST_FILE = 1 << 20
_SPEEDS = (0.1, 500)
_PENALTIES = (1, 100)
_WAITS = (0, 1800)
_METRES = (0.1, 100)
_TONNES = (0.01, 1000)
_HILL_MODELS: dict[str, type[HillModel]] = {"power": Rider, "tobler": Walker}
_HILL_RANGES = {
    "power": (20, 2000),
    "mass": (20, 500),
    "drag": (0.02, 5),
    "rolling": (0, 0.2),
    "top": (1, 150),
    "best_grade": (-0.3, 0),
    "steepness": (0, 10),
    "penalty": (0, 100),
}
_MOST_KINDS = 60

_Choice = TypeVar("_Choice", bound=enum.Enum)


def load_profile(
    profile: str | Path | None = None, metric: str | None = None, avoid: str | Iterable[str] = ()
) -> Profile:
    """Loads a built-in profile by name, or a TOML file. The defaults are car and time."""
    metric = (metric or Metric.TIME).strip().lower()
    if metric not in _METRICS:
        raise InputError(f"the metric is time or distance, not {quoted(metric)}")
    profile = profile or "car"
    path = Path(profile)
    if isinstance(profile, str) and (name := profile.strip().lower().replace("_", "-")) in BUILT_IN:
        path = Path(__file__).with_name(f"{name}.toml")
    elif not path.suffix and not path.exists():
        raise InputError(f"{profile}: a profile is {', '.join(BUILT_IN)} or a TOML file")
    return _profile(_Table(path, "", _with_base(path)), Metric(metric), parse_kinds(avoid))


def _with_base(path: Path) -> dict[str, Any]:
    """Reads a file, on top of the built-in profile that it names as its base."""
    changes = _parse(path)
    if "base" not in changes:
        return changes
    base = str(changes.pop("base")).strip()
    if base not in BUILT_IN:
        raise InputError(f"{path}: base must be one of {', '.join(BUILT_IN)}, not {quoted(base)}")
    entries = _with_base(Path(__file__).with_name(f"{base}.toml")) | {"name": path.stem}
    for key, change in changes.items():
        table = entries.get(key)
        # The settings of one model of hills mean nothing to another.
        if (
            not isinstance(table, dict)
            or not isinstance(change, dict)
            or (key == "hills" and _is_other_model(table, change))
        ):
            entries[key] = change
            continue
        for name, value in change.items():
            # A changed line moves to the end, where it wins, and keeps the settings it leaves out.
            old = table.pop(name, None)
            table[name] = (
                old | value if isinstance(old, dict) and isinstance(value, dict) else value
            )
    return entries


def _is_other_model(hills: dict[str, Any], change: dict[str, Any]) -> bool:
    return bool(change.get("model", hills["model"]) != hills["model"])


def _parse(path: Path) -> dict[str, Any]:
    with open_text(path) as stream:
        text = stream.read(_LONGEST_FILE + 1)
    if len(text) > _LONGEST_FILE or "=" not in text or text.lstrip().startswith("<"):
        raise InputError(f"{path}: is not a profile; start from a copy of {_example()}")
    # Nothing in a profile depends on letter case or on the kind of space or quote.
    lines = (
        text.lower().translate(str.maketrans("\xa0\u201c\u201d", ' ""', "\ufeff\x1a")).split("\n")
    )
    in_title = True
    for index, line in enumerate(lines):
        in_title = in_title and "=" not in line and "[" not in line
        code = "" if in_title else line
        if match := re.match(r"[^#]*?=\s*([1-9]\d{0,2},\d{3})\b", code):
            raise InputError(
                f"{path}: line {index + 1}: the comma in {match[1]} could mark decimals or "
                "thousands; write a decimal point, or no comma"
            )
        lines[index] = re.sub(r"(=\s*\d+),(\d)", r"\1.\2", code)
    try:
        return tomllib.loads("\n".join(lines))
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path}: is not valid TOML: {error}") from error


def _example() -> Path:
    return Path(__file__).with_name("car.toml")


class _Table:
    """A TOML table whose errors name the file and the key."""

    def __init__(self, path: Path, prefix: str, entries: dict[str, Any]) -> None:
        self.path = path
        self.prefix = prefix
        self.entries = {key.strip(): value for key, value in entries.items()}

    def fail(self, key: str, problem: str) -> NoReturn:
        raise InputError(f"{self.path}: {self.prefix}{key} {problem}")

    def expect(self, required: Iterable[str], optional: Iterable[str] = ()) -> "_Table":
        known = [*required, *optional]
        for key in self.entries:
            if key not in known:
                close = difflib.get_close_matches(key, known, n=1)
                hint = f"did you mean {close[0]}?" if close else f"there are {', '.join(known)}"
                self.fail(key, f"is not a setting; {hint}")
        for key in required:
            if key not in self.entries:
                self.fail(key, f"is missing; compare {_example()}")
        return self

    def table(self, key: str) -> "_Table":
        entries = self.entries.get(key, {})
        if not isinstance(entries, dict):
            self.fail(key, f"must be a table, not {quoted(entries)}")
        return _Table(self.path, f"{self.prefix}{key}.", entries)

    def words(self, key: str) -> tuple[str, ...]:
        words = self.entries[key]
        if not isinstance(words, list) or not all(isinstance(word, str) for word in words):
            self.fail(key, "must be a list of words in quotes")
        return tuple(word.strip() for word in words)

    def number(self, key: str, least: float, most: float) -> float | None:
        value = self.entries.get(key)
        if isinstance(value, str) and re.fullmatch(r"\s*\d+(\.\d+|,\d\d?)?\s*", value):
            value = float(value.replace(",", "."))
        if value is not None and (type(value) not in (int, float) or not least <= value <= most):
            self.fail(key, f"must be a number from {least} to {most}, not {quoted(value)}")
        return value

    def flag(self, key: str) -> bool | None:
        value = self.entries.get(key)
        if value is not None and not isinstance(value, bool):
            self.fail(key, f"must be true or false, not {quoted(value)}")
        return value

    def measure(self, key: str, least: float, most: float) -> float:
        """Reads metres or tonnes, or a text with another unit."""
        value = self.entries[key]
        number = quantity(str(value))
        if number is None or not least <= number <= most:
            self.fail(key, f"must be from {least} to {most}, or have a unit, not {quoted(value)}")
        return number

    def choice(self, key: str, choices: Iterable[_Choice]) -> _Choice:
        by_name = {choice.name.lower(): choice for choice in choices}
        name = str(self.entries[key]).strip()
        if name not in by_name:
            self.fail(key, f"must be one of {', '.join(by_name)}, not {quoted(name)}")
        return by_name[name]

    def choice_if_any(self, key: str, choices: Iterable[_Choice]) -> _Choice | None:
        return self.choice(key, choices) if key in self.entries else None

    def condition(self, key: str) -> Condition:
        condition = parse_condition(key)
        if condition is None:
            self.fail(key, 'must be a condition such as "surface=gravel|dirt" or "width<2"')
        return condition

    def selection(self, key: str) -> Condition:
        """Reads a condition that picks ways or nodes out of a whole map."""
        condition = self.condition(key)
        if condition.needed is None:
            self.fail(key, "must name a tag that is there, not only tags that are not")
        return condition


def _scope(table: _Table, metric: Metric) -> Scope:
    pairs = table.entries[metric]
    if not isinstance(pairs, list) or not 1 <= len(pairs) <= MAX_BOUNDED_LEVELS:
        table.fail(metric, f"must list 1 to {MAX_BOUNDED_LEVELS} levels, each as [nu, kappa]")
    for level, pair in enumerate(pairs):
        is_pair = isinstance(pair, list) and len(pair) == 2
        if not is_pair or not all(type(n) is int and 0 <= n <= MAX_SCOPE_VALUE for n in pair):
            table.fail(metric, f"needs two whole numbers, 0 to {MAX_SCOPE_VALUE}, at level {level}")
        if level and pair[0] <= pairs[level - 1][0]:
            table.fail(metric, f"needs a greater nu at level {level} than at the level below")
    return tuple(ScopeLevel(*pair) for pair in pairs)


def _settings(table: _Table, scope: Scope, required: tuple[str, ...] = ()) -> Settings:
    table.expect(required, [item.name for item in fields(Settings) if item.name not in required])
    level = table.entries.get("level")
    if level == math.inf or str(level).strip() == "inf":
        level = UNBOUNDED
    elif level is not None and (type(level) is not int or not 0 <= level < len(scope)):
        table.fail("level", f"must be 0 to {len(scope) - 1} or inf, not {quoted(level)}")
    return Settings(
        speed=table.number("speed", *_SPEEDS),
        max_speed=table.number("max_speed", *_SPEEDS),
        penalty=table.number("penalty", *_PENALTIES),
        level=level,
        access=table.choice_if_any("access", Access),
        minor=table.flag("minor"),
        two_way=table.flag("two_way"),
        one_way=table.choice_if_any("one_way", Direction),
        push=table.flag("push"),
        kind=table.choice_if_any("kind", RoadClass),
    )


def _road(roads: _Table, key: str, scope: Scope) -> Settings:
    settings = _settings(roads.table(key), scope, ("speed", "level"))
    return replace(settings, kind=class_by_name(key)) if settings.kind is None else settings


def _circumstances(top: _Table, access_tags: tuple[str, ...]) -> Circumstances:
    vehicle = top.table("vehicle").expect((), (*LIMIT_KEYS, "single_track"))
    measures = {
        key: vehicle.measure(key, *(_TONNES if key in WEIGHTS else _METRES))
        for key in LIMIT_KEYS
        if key in vehicle.entries
    }
    table = top.table("conditional").expect((), ("reading", "always", "never"))
    always, never = (
        table.words(key) if key in table.entries else () for key in ("always", "never")
    )
    return Circumstances(
        Vehicle(measures, bool(vehicle.flag("single_track")), access_tags[:1]),
        table.choice_if_any("reading", Reading) or Reading.STRICT,
        always,
        never,
    )


def _delays(table: _Table) -> Delays:
    nodes = [key for key in table.entries if is_condition(key)]
    table.expect((), ("greater_road", "dense_streets", *nodes))
    return Delays(
        nodes=tuple((table.selection(key), table.number(key, *_WAITS) or 0) for key in nodes),
        greater_road=table.number("greater_road", *_WAITS) or 0,
        dense_streets=table.number("dense_streets", 1, 10) or 1,
    )


def _pushing(table: _Table) -> Pushing | None:
    if not table.entries:
        return None
    table.expect(("tags", "speed", "longest"), ("penalty",))
    return Pushing(
        access_tags=table.words("tags"),
        speed=table.number("speed", *_SPEEDS) or 0,
        penalty=table.number("penalty", *_PENALTIES) or 1,
        longest=table.number("longest", 0, 100_000) or 0,
    )


def _places(top: _Table) -> tuple[tuple[str, tuple[Condition, ...]], ...]:
    usual = _parse(Path(__file__).with_name("places.toml"))["places"]
    own = top.table("places").entries
    # The profile's own come first, and `true` stands for the usual tags.
    first = {kind: usual.get(kind, True) if tags is True else tags for kind, tags in own.items()}
    table = _Table(top.path, "places.", first | usual | first)
    kinds = []
    for kind, value in table.entries.items():
        if kind in ("street", "town") or not re.fullmatch(r"\w[\w -]{0,29}", kind):
            table.fail(kind, "must be a short name other than street and town")
        conditions = [value] if isinstance(value, str) else table.words(kind)
        if conditions:
            kinds.append((kind, tuple(map(table.selection, conditions))))
    if len(kinds) > _MOST_KINDS:
        top.fail("places", f"must list at most {_MOST_KINDS} kinds")
    return tuple(kinds)


def _short_forms(table: _Table) -> tuple[tuple[str, tuple[str, ...]], ...]:
    rows = []
    for word, value in table.entries.items():
        forms = tuple(value.split()) if isinstance(value, str) else table.words(word)
        if not all(map(is_form, (word, *forms))):
            table.fail(word, "must be one word, and so must each of its short forms")
        rows.append((word, forms))
    return tuple(rows)


def _land(top: _Table) -> tuple[tuple[str, tuple[Condition, ...]], ...]:
    usual = _parse(Path(__file__).with_name("land.toml"))["land"]
    table = _Table(top.path, "land.", usual | top.table("land").expect((), usual).entries)
    kinds = []
    for kind, value in table.entries.items():
        conditions = [value] if isinstance(value, str) else table.words(kind)
        kinds.append((kind, tuple(map(table.selection, conditions))))
    return tuple(kinds)


def _hills(table: _Table) -> HillModel | None:
    if not table.entries:
        return None
    name = str(table.expect(("model",), _HILL_RANGES).entries["model"]).strip()
    if name == "none":
        return None
    if name not in _HILL_MODELS:
        table.fail("model", f"must be {', '.join(_HILL_MODELS)} or none, not {quoted(name)}")
    model = _HILL_MODELS[name]
    table.expect(("model",), [item.name for item in fields(model)])
    given = {key: table.number(key, *limits) for key, limits in _HILL_RANGES.items()}
    return model(**{key: value for key, value in given.items() if value is not None})


def _avoided(top: _Table) -> frozenset[Avoid]:
    words = top.words("avoid") if "avoid" in top.entries else ()
    try:
        return parse_kinds(words)
    except InputError as error:
        raise InputError(f"{top.path}: avoid: {error}") from None


def _profile(top: _Table, metric: Metric, avoid: frozenset[Avoid]) -> Profile:
    top.expect(
        ("name", "scope", "access", "turns", "roads"),
        (
            *("base", "avoid", "speed", "vehicle", "conditional"),
            *("delays", "pushing", "hills", "rules", "barriers", "places", "short_forms", "land"),
        ),
    )
    scopes = top.table("scope").expect([metric], [m for m in _METRICS if m is not metric])
    scope = _scope(scopes, metric)
    values = {"open": Access.YES, "destination": Access.DESTINATION, "closed": Access.NO}
    access = top.table("access").expect(("tags", "opening_tags", *values, "destination_penalty"))
    turns = top.table("turns").expect(
        ("one_way_tags", "restriction_tags", "exempt_as", "u_turns_anywhere"),
        ("u_turn_penalty", *TurnCost._fields),
    )
    u_turn_penalty = turns.number("u_turn_penalty", 0, 3600)
    speed = top.table("speed").expect((), ("limit_share", "limit_tags", "top"))
    roads, rules, barriers = (top.table(key) for key in ("roads", "rules", "barriers"))
    return Profile(
        name=str(top.entries["name"]).strip(),
        metric=metric,
        scope=scope,
        access_tags=access.words("tags"),
        opening_tags=access.words("opening_tags"),
        access_values={word: value for key, value in values.items() for word in access.words(key)},
        destination_penalty=access.number("destination_penalty", *_PENALTIES) or 1,
        one_way_tags=turns.words("one_way_tags"),
        restriction_tags=turns.words("restriction_tags"),
        exempt_as=turns.words("exempt_as"),
        u_turns_anywhere=bool(turns.flag("u_turns_anywhere")),
        u_turn_penalty=30 if u_turn_penalty is None else u_turn_penalty,
        turn=TurnCost(*(turns.number(key, *_WAITS) or 0 for key in TurnCost._fields)),
        limit_share=speed.number("limit_share", 0.1, 2),
        limit_tags=speed.words("limit_tags") if "limit_tags" in speed.entries else (),
        top_speed=speed.number("top", *_SPEEDS) or _SPEEDS[1],
        roads={key: _road(roads, key, scope) for key in roads.entries if not is_condition(key)},
        other_roads=tuple(
            (roads.selection(key), _road(roads, key, scope))
            for key in filter(is_condition, roads.entries)
        ),
        rules=tuple(
            (rules.condition(key), _settings(rules.table(key), scope)) for key in rules.entries
        ),
        barriers=tuple(
            (barriers.condition(key), barriers.choice(key, values.values()))
            for key in barriers.entries
        ),
        circumstances=_circumstances(top, access.words("tags")),
        delays=_delays(top.table("delays")),
        pushing=_pushing(top.table("pushing")),
        hills=_hills(top.table("hills")),
        avoid=avoid | _avoided(top),
        places=_places(top),
        short_forms=_short_forms(top.table("short_forms")),
        land=_land(top),
    )
