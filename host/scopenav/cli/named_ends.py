"""Ends of a journey that are given by name."""

import argparse
import sys
from collections.abc import Iterator, Sequence
from itertools import chain, islice

from ..base.errors import InputError
from ..base.terminal import printable
from ..inputs.decoding import quoted
from ..inputs.positions import Position, parse_position
from ..inputs.tracks import Fix
from ..output.directions import format_distance
from ..routing.atlas import Atlas, Place
from ..routing.request import End
from ..routing.router import Router
from .arguments import argument_type


@argument_type
def position_or_name(text: str) -> Position | str:
    """Numbers without letters, or a pair with only those of the compass, are a faulty position."""
    try:
        return parse_position(text)
    except InputError:
        letters = {letter for letter in text.upper() if letter.isalpha()}
        is_pair = any(mark in text for mark in ",;°") and any(map(str.isdigit, text))
        if not letters or (letters <= set("NSEW") and is_pair):
            raise
    return text


def describe_place(place: Place) -> str:
    name = ", ".join(filter(None, (place.name or "(no name)", place.town)))
    kind = {
        None: place.kind.replace("_", " "),
        "house": f"number {place.number}",
        "between": "that number is not on the map; between its neighbours",
        "street": f"that number is not on the map; the {place.kind}",
    }[place.number_match]
    away = "" if place.distance_m is None else f", {format_distance(place.distance_m)} away"
    return f"{name}: {kind} at {place.lat:.6f},{place.lon:.6f}{away}"


def suggestion(atlas: Atlas, text: str, near: Position | None, kind: str | None = None) -> str:
    """Returns the end of a message about a text that finds nothing, which may be empty."""
    names = atlas.suggest(text, near=near, kind=kind)
    return f"; did you mean {' or '.join(map(quoted, names))}?" if names else ""


def take_name(router: Router, text: str, near: Position | None) -> Place:
    place = _best_match(router, text, near)
    print(printable(f"Taking {quoted(text)} as {describe_place(place)}"), file=sys.stderr)
    return place


def add_via(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--via",
        metavar="POS",
        type=position_or_name,
        action="append",
        default=[],
        help="may be repeated",
    )


def resolve_ends(
    router: Router, ends: Sequence[End | str], near: Position | None = None
) -> list[End]:
    """Turns names into positions, and says on standard error what each was taken for.

    A name is sought near the end before it, or else near `near` or the first position given.
    """
    near = near or next((end for end in ends if isinstance(end, tuple)), None)
    resolved: list[End] = []
    for end in ends:
        if isinstance(end, str):
            end = take_name(router, end, near).position
        near = end if isinstance(end, tuple) else near
        resolved.append(end)
    return resolved


def resolve_journey(
    router: Router, arguments: argparse.Namespace, fixes: Iterator[Fix]
) -> Iterator[Fix]:
    """Resolves `start`, `via` and `target` in place. Without a start, names are sought near the
    first fix. Returns the fixes, that one included."""
    start = [] if arguments.start is None else [arguments.start]
    ends = [*start, *arguments.via, arguments.target]
    first = list(islice(fixes, 1)) if isinstance(ends[0], str) else []
    ends = list(resolve_ends(router, ends, first[0].position if first else None))
    arguments.start = ends[0] if start else None
    arguments.via, arguments.target = ends[len(start) : -1], ends[-1]
    return chain(first, fixes)


def _best_match(router: Router, text: str, near: Position | None) -> Place:
    problem = f"{quoted(text)} is not a position such as 41.1496,-8.6109"
    if not isinstance(router, Atlas):
        raise InputError(
            f"{problem}, and a device takes no names; use 'scopenav find' on its image"
        )
    for place in router.find(text, near=near, limit=1, best_first=True):
        return place
    hint = suggestion(router, text, near)
    raise InputError(f"{router._source}: {problem}, nor the name of anything on the map{hint}")
