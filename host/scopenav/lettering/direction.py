"""The order in which the parts of a name stand on a line, by Unicode's bidirectional algorithm."""

import unicodedata
from itertools import groupby
from typing import Any, NamedTuple

import regex
from bidi import algorithm
from bidi.mirror import MIRRORED

RIGHT_TO_LEFT = regex.compile(r"[\p{Bidi_Class=R}\p{Bidi_Class=AL}]")
# The library drops the joiners, which shaping needs, and knows no isolates.
_JOINERS = "\u200c\u200d"
_LEFT_OUT = regex.compile(
    r"[[\p{Cc}\p{Bidi_Class=BN}\u202a-\u202e\u2066-\u2069]--[\u200c\u200d]]", regex.V1
)
_SIDE_OF = {"L": "L", "R": "R", "EN": "R", "AN": "R"}


class Run(NamedTuple):
    text: str
    """In the order of reading."""
    is_right_to_left: bool


def is_right_to_left(text: str) -> bool:
    """Its first letter decides."""
    return bool(algorithm.get_base_level(text))


def mirrored(character: str) -> str:
    return str(MIRRORED.get(character, character))


def _bracket_pairs(characters: list[dict[str, Any]]) -> list[tuple[int, int]]:
    pairs: list[tuple[int, int]] = []
    opened: list[tuple[int, str]] = []
    for place, entry in enumerate(characters):
        closers = [closer for _, closer in opened]
        if unicodedata.category(entry["ch"]) == "Ps" and entry["ch"] in MIRRORED:
            opened.append((place, mirrored(entry["ch"])))
        elif entry["ch"] in closers:
            depth = len(closers) - 1 - closers[::-1].index(entry["ch"])
            pairs.append((opened[depth][0], place))
            del opened[depth:]
    return sorted(pairs)


def _resolve_brackets(characters: list[dict[str, Any]], usual: str) -> None:
    """Rule N0, which the library's steps lack: both brackets of a pair run the same way."""
    for start, end in _bracket_pairs(characters):
        sides = [_SIDE_OF.get(entry["type"]) for entry in characters[:end]]
        inside = set(sides[start:]) - {None}
        if inside:
            before = next(filter(None, reversed(sides[:start])), usual)
            side = usual if usual in inside else before
            characters[start]["type"] = characters[end]["type"] = side


def _levels(text: str) -> list[int]:
    storage = algorithm.get_empty_storage()
    storage["base_level"] = level = algorithm.get_base_level(text)
    storage["base_dir"] = "LR"[level]
    # A joiner goes with the letter before it, as an accent does.
    algorithm.get_embedding_levels(regex.sub(f"[{_JOINERS}]", "\u0300", text), storage)
    for entry in storage["chars"]:
        if entry["type"] in ("", "B", "S"):  # newer than Python's tables, or ends of lines
            entry["type"] = "ON"
    algorithm.explicit_embed_and_overrides(storage)
    algorithm.resolve_weak_types(storage)
    _resolve_brackets(storage["chars"], storage["base_dir"])
    algorithm.resolve_neutral_types(storage, False)
    algorithm.resolve_implicit_levels(storage, False)
    return [entry["level"] for entry in storage["chars"]]


def _turned_round(runs: list[tuple[int, str]], least_level: int) -> list[tuple[int, str]]:
    groups = groupby(runs, lambda run: run[0] >= least_level)
    return [run for turns, group in groups for run in list(group)[:: -1 if turns else 1]]


def runs_of(text: str) -> list[Run]:
    """From the left of the line to its right."""
    text = _LEFT_OUT.sub("", regex.sub(r"\s", " ", text))
    if not RIGHT_TO_LEFT.search(text) and not regex.search(r"\p{Bidi_Class=AN}", text):
        return [Run(text, False)]
    runs = [
        (level, "".join(character for character, _ in group))
        for level, group in groupby(zip(text, _levels(text), strict=True), lambda pair: pair[1])
    ]
    for least in range(max(level for level, _ in runs), 0, -1):
        runs = _turned_round(runs, least)
    return [Run(part, level % 2 == 1) for level, part in runs]
