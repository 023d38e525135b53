"""The ways of OpenStreetMap that a profile can use, with the style that their tags give each."""

from collections.abc import Collection, Iterable
from typing import NamedTuple

import numpy as np

from ....base.arrays import Integers
from ....network import Report
from ....profiles import Profile
from ....profiles.rules import Style
from .extract import Element, Extract
from .naming import Naming
from .opl import TagSets, parse_members, parse_tags
from .words import SIGN_KEY_PREFIXES


class WayTagSets(NamedTuple):
    """Kept apart, since far fewer ways differ in any one group of tags than in all."""

    rules: TagSets
    names: TagSets
    signs: TagSets

    @classmethod
    def for_profile(cls, profile: Profile, naming: Naming) -> "WayTagSets":
        rules = TagSets({"duration", "oneway", "service", "area", *profile.way_keys()})
        return cls(rules, TagSets({"ref", *naming.shown_keys}), TagSets(prefixes=SIGN_KEY_PREFIXES))


class Ways(NamedTuple):
    """In the order of their ids. The last three columns number their sets of tags."""

    place: Integers
    """Among the ways of the extract."""
    ids: Integers
    style: Integers
    """-1 for a way that the profile cannot use."""
    rules: Integers
    names: Integers
    signs: Integers

    def usable(self) -> "Ways":
        return Ways(*(column[self.style >= 0] for column in self))


def judged_ways(
    extract: Extract, sets: WayTagSets, routes: Collection[str], profile: Profile, report: Report
) -> tuple[Ways, list[Style]]:
    place = _distinct_ways(extract, report)
    ids = extract.way_ids.take()[place]
    rules, names, signs = (extract.way_tags[group].take()[place] for group in sets)
    _add_signed_routes(rules, sets.rules, ids, _signed_routes(extract.relations.values(), routes))
    for way, tags in _lent_by_squares(rules, sets.rules, ids, extract.relations.values(), profile):
        rules[way], names[way], signs[way] = (group.number(tags) for group in sets)
    style, styles = _styles(rules, sets.rules.texts(), profile, report)
    return Ways(place, ids, style, rules, names, signs), styles


def is_square(relation_tags: str, profile: Profile) -> bool:
    """Whether a relation is an area that the profile may travel round."""
    if "type=multipolygon" not in relation_tags.split(","):
        return False
    return profile.style(parse_tags(relation_tags) | {"area": "yes"}) is not None


def _distinct_ways(extract: Extract, report: Report) -> Integers:
    """Returns the newest copy of each way, or of those the longest, in the order of their ids."""
    ids = extract.way_ids.view()
    order = np.lexsort((-extract.point_counts.view(), ~extract.way_versions.take(), ids))
    repeats = np.flatnonzero(np.diff(ids[order]) == 0) + 1
    report.skip("ways that an input repeats", len(repeats))
    return np.delete(order, repeats)


def _signed_routes(relations: Iterable[Element], routes: Collection[str]) -> dict[int, str]:
    """Returns the value of route= that ways take from the signed routes that they are part of."""
    signed = {}
    for relation in sorted(relations) if routes else ():
        tags = parse_tags(relation.tags)
        if tags.get("route") in routes and tags.get("state") != "proposed":
            for kind, way, _ in parse_members(relation.members):
                if kind == "w":
                    signed[way] = tags["route"]
    return signed


def _add_signed_routes(
    rules: Integers, sets: TagSets, ids: Integers, signed: dict[int, str]
) -> None:
    texts = sets.texts()
    for route in sorted(set(signed.values())):
        ways = np.isin(ids, [way for way, own in signed.items() if own == route])
        used, index = np.unique(rules[ways], return_inverse=True)
        numbers = [sets.number(f"route={route}{texts[each]}") for each in used.tolist()]
        rules[ways] = np.array(numbers, np.int32)[index]


def _lent_by_squares(
    rules: Integers, sets: TagSets, ids: Integers, relations: Iterable[Element], profile: Profile
) -> list[tuple[int, str]]:
    """Gives an area's tags to the ways of its outline, but for those that are roads themselves."""
    texts = sets.texts()
    lent: dict[int, str] = {}
    for relation in sorted(each for each in relations if is_square(each.tags, profile)):
        for kind, way_id, _ in parse_members(relation.members):
            way = int(ids.searchsorted(way_id))
            if kind == "w" and way < len(ids) and ids[way] == way_id:
                own = parse_tags(texts[rules[way]])
                if "highway" not in own and profile.settings(own) is None:
                    lent.setdefault(way, f"{relation.tags},area=yes")
    return list(lent.items())


def _styles(
    rules: Integers, texts: list[str], profile: Profile, report: Report
) -> tuple[Integers, list[Style]]:
    """Returns an index into the styles for each way, or -1. Each set of tags is judged once."""
    styles: dict[Style, int] = {}
    style = np.full(len(texts), -1, np.int32)
    closed = other = 0
    for number, count in enumerate(np.bincount(rules).tolist()):
        if not count:
            continue
        tags = parse_tags(texts[number])
        if verdict := profile.style(tags):
            style[number] = styles.setdefault(verdict, len(styles))
        elif profile.settings(tags):
            closed += count
        elif "highway" in tags:
            other += count
    report.skip("ways that are closed to this profile", closed)
    report.skip("ways that are not roads for this profile", other)
    return style[rules], list(styles)
