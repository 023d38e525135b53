"""The names, road numbers and signs of OpenStreetMap, as a traveller would write them."""

import re
from collections.abc import Mapping

import numpy as np

from ....base.arrays import Integers, Mask, marked
from .naming import Naming
from .opl import parse_tags

SIGN_KEY_PREFIXES = ("destination", "junction:ref", "exit_to")

_SIGN_KEYS = re.compile(r",(?:destination|junction:ref)[:=]")
_MOST_DESTINATIONS = 4


class Words:
    """Numbers each distinct text. The number of no text is -1."""

    def __init__(self) -> None:
        self._numbers: dict[str, int] = {}

    def number(self, text: str) -> int:
        return self._numbers.setdefault(text, len(self._numbers))

    def number_if_any(self, text: str) -> int:
        return self.number(text) if text else -1

    def texts(self) -> list[str]:
        return list(self._numbers)


def _listed(text: str, separators: str = ";") -> list[str]:
    parts = (part.strip() for part in re.split(f"[{separators}]", text))
    return list(dict.fromkeys(part for part in parts if part and part != "none"))


def road_numbers(ref: str) -> str:
    return " / ".join(_listed(ref))


def road_name(tags: Mapping[str, str], naming: Naming) -> str:
    """Returns a text such as "Via Norte (A28 / E1)"."""
    name, ref = naming.shown(tags), tags.get("ref", "")
    if name and ref and name != ref:
        return f"{name} ({road_numbers(ref)})".removesuffix(" ()")
    return road_numbers(ref) if ref else name


def way_names(tag_set: Integers, texts: list[str], naming: Naming, words: Words) -> Integers:
    """`tag_set` indexes the texts of each way's tags, here and in `way_signs`."""
    number = np.zeros(len(texts), np.int32)
    for used in np.flatnonzero(marked(len(texts), tag_set)).tolist():
        number[used] = words.number(road_name(parse_tags(texts[used]), naming))
    return number[tag_set]


def destination_sign(tags: Mapping[str, str], suffixes: tuple[str, ...] = ("",)) -> str:
    """Returns a text such as "A1 / E80: Lisboa, Coimbra"."""

    def first(*keys: str) -> str:
        return next(filter(None, (tags.get(key + end) for key in keys for end in suffixes)), "")

    numbers = road_numbers(first("destination:ref", "destination:ref:to"))
    places = _listed(first("destination", "destination:street", "exit_to"))
    return ": ".join(filter(None, (numbers, ", ".join(places[:_MOST_DESTINATIONS]))))


def way_signs(
    tag_set: Integers, texts: list[str], only_backward: Mask, words: Words
) -> tuple[Integers, Mask, Integers, Integers]:
    """Returns for each signed direction of a way: the way, which way, its exit and destination.

    A tag without a direction speaks of the way's own, or of the only one that is open.
    """
    rows = []
    is_signed = np.array([bool(_SIGN_KEYS.search(text)) for text in texts])
    for way in np.flatnonzero(is_signed[tag_set]).tolist():
        parsed = parse_tags(texts[tag_set[way]])
        for is_backward, suffix in enumerate((":forward", ":backward")):
            is_own = is_backward == only_backward[way]
            number = road_numbers(parsed.get("junction:ref", "")) if is_own else ""
            sign = destination_sign(parsed, (suffix, "") if is_own else (suffix,))
            if number or sign:
                rows.append((way, is_backward, *map(words.number_if_any, (number, sign))))
    ways, backward, exits, destinations = np.array(rows, np.int32).reshape(-1, 4).T
    return ways, backward.astype(np.bool_), exits, destinations
