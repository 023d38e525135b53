"""Conditions on tags, as a profile writes them: "surface=gravel|dirt width<2"."""

import operator
import re
from collections.abc import Callable, Mapping
from typing import NamedTuple

from .units import quantity

Tags = Mapping[str, str]

COMPARISONS: dict[str, Callable[[float, float], bool]] = {
    "<=": operator.le,
    ">=": operator.ge,
    "<": operator.lt,
    ">": operator.gt,
}

_SIGNS = "!=|<=|>=|[<>=]"


class Term(NamedTuple):
    key: str
    sign: str
    values: frozenset[str] = frozenset()
    """For = and !=. A * stands for any value."""
    bound: float = 0
    """For a comparison."""

    def holds(self, tags: Tags) -> bool:
        text = tags.get(self.key)
        if self.sign in COMPARISONS:
            number = quantity(text)
            return number is not None and COMPARISONS[self.sign](number, self.bound)
        matches = text is not None and (text in self.values or "*" in self.values)
        return matches == (self.sign == "=")


class Condition(NamedTuple):
    terms: tuple[Term, ...]

    def holds(self, tags: Tags) -> bool:
        return all(term.holds(tags) for term in self.terms)

    @property
    def keys(self) -> set[str]:
        return {term.key for term in self.terms}

    @property
    def needed(self) -> Term | None:
        """A term whose key every match has, by which a reader can pass over the rest of a map."""
        present = [term for term in self.terms if term.sign != "!="]
        return present[0] if present else None


def is_condition(text: str) -> bool:
    return re.search(_SIGNS, text) is not None


def parse_condition(text: str) -> Condition | None:
    """Returns None if the text is no condition."""
    text = re.sub(rf"\s*({_SIGNS}|\|)\s*", r"\1", text)
    terms = []
    # A unit may stand apart from its number.
    for part in re.split(rf"\s+(?=\S+(?:{_SIGNS}))", text.strip()):
        match = re.fullmatch(rf"([^\s!<>=]+)({_SIGNS})(.+)", part)
        if not match:
            return None
        key, sign, rest = match.groups()
        if sign in COMPARISONS:
            bound = quantity(rest)
            if bound is None:
                return None
            terms.append(Term(key, sign, bound=bound))
        elif re.search(r"\s", rest) or rest[0] in "<>=":
            return None
        else:
            terms.append(Term(key, sign, frozenset(rest.split("|"))))
    return Condition(tuple(terms))
