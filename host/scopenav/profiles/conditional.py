"""Tags that hold only at times, such as `access:conditional = no @ (Nov-Apr); yes @ Su`."""

import enum
import functools
import re
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from typing import TypeVar

from .conditions import COMPARISONS, Tags
from .dates import is_over
from .units import quantity
from .vehicle import LIMIT_KEYS, Vehicle

SUFFIX = ":conditional"

# Conditions that name other kinds of traffic, or a purpose that a route knows nothing of.
_OTHER_TRAFFIC = frozenset(
    {
        *("agricultural", "bus", "caravan", "customer", "customers", "delivery", "destination"),
        *("disabled", "emergency", "forestry", "hazmat", "hgv", "permit", "permit_holder"),
        *("private", "psv", "residents", "taxi", "trailer"),
    }
)
_VISITS = frozenset({"destination", "customer", "customers", "residents", "private", "permit"})
_MEASURE = re.compile(rf"(?:max)?({'|'.join(LIMIT_KEYS)})(?:rating)?\s*(<=|>=|<|>)\s*(.+)")

_Value = TypeVar("_Value", bound=float)


class Reading(enum.StrEnum):
    """What to make of a condition that may or may not hold, as the core has no clock."""

    STRICT = "strict"  # whichever allows less
    LENIENT = "lenient"  # whichever allows more
    IGNORE = "ignore"


@dataclass(frozen=True)
class Circumstances:
    """What a profile knows of its trips. The words are those that a condition may contain."""

    vehicle: Vehicle
    reading: Reading = Reading.STRICT
    always: tuple[str, ...] = ()
    never: tuple[str, ...] = ()
    today: date | None = None
    """The map's own date."""

    def values(self, tags: Tags, key: str, suffix: str = "") -> list[str | None]:
        """Returns each value that a tag may have on a trip, where None stands for no tag."""
        values = [tags.get(key + suffix) or tags.get(key) or None]
        # What is said of one direction overrides what is said of both.
        for text in tags.get(key + SUFFIX), suffix and tags.get(key + suffix + SUFFIX):
            for value, condition in _clauses(text) if text else ():
                holds = self._holds(condition)
                if holds:
                    values = [value]
                elif holds is None and self.reading is not Reading.IGNORE:
                    values.append(value)
        return values

    def choose(self, values: Iterable[_Value]) -> _Value:
        """Takes one of several possible values, of which a greater one allows more."""
        return max(values) if self.reading is Reading.LENIENT else min(values)

    def _holds(self, condition: str) -> bool | None:
        verdicts = [self._part_holds(part.strip("() ")) for part in re.split(r"\band\b", condition)]
        return False if False in verdicts else None if None in verdicts else True

    def _part_holds(self, part: str) -> bool | None:
        if match := _MEASURE.fullmatch(part):
            size, bound = self.vehicle.measures.get(match[1], 0), quantity(match[3])
            return None if bound is None else COMPARISONS[match[2]](size, bound)
        if self.today and is_over(part, self.today):
            return False
        for words, verdict in (self.never, False), (self.always, True):
            if any(re.search(rf"(?<!\w){re.escape(word)}(?!\w)", part) for word in words):
                return verdict
        if _words(part) <= _OTHER_TRAFFIC:
            return False
        return True if part == "24/7" else None


def is_lifted_for_visits(tags: Tags, key: str, purposes: Iterable[str] = ()) -> bool:
    """Whether a limit has an exception such as `none @ destination`, or for one of `purposes`."""
    clauses, visits = _clauses(tags.get(key + SUFFIX, "")), _VISITS.union(purposes)
    return any(value == "none" and _words(condition) & visits for value, condition in clauses)


def _words(condition: str) -> set[str]:
    return {word.strip("() ") for word in re.split("[;,]", condition)}


@functools.lru_cache(maxsize=1024)
def _clauses(text: str) -> tuple[tuple[str, str], ...]:
    """Returns each value with its condition. Both may hold semicolons; brackets are optional."""
    value, *rest = text.lower().split("@")
    clauses = []
    for number, piece in enumerate(rest, 1):
        condition, following = piece, ""
        if number < len(rest):
            closed = piece.rfind(")")
            cut = piece.find(";", closed) if closed >= 0 else piece.rfind(";")
            if cut >= 0:
                condition, following = piece[:cut], piece[cut + 1 :]
        if value.strip():
            clauses.append((value.strip(), condition.strip("; ")))
        value = following
    return tuple(clauses)
