"""scopenav find"""

import argparse
import contextlib
import json
import sys
from collections.abc import Iterable

from ..base.errors import InputError
from ..base.folding import fold
from ..base.terminal import printable
from ..inputs.decoding import quoted
from ..inputs.positions import Position, parse_position
from ..routing.atlas import DEFAULT_LIMIT, Atlas, Place
from ..routing.map import open as open_map
from .arguments import position, size, whole_number
from .named_ends import describe_place, suggestion


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("image", metavar="IMAGE", help="an image from 'scopenav build'")
    # With nargs="?", argparse would refuse a text that follows a flag.
    text = "a name or some of its words, perhaps with a house number and a town"
    add("text", metavar="[TEXT]", default="", help=text).required = False
    add("--near", metavar="POS", type=position, help="LAT,LON: the nearest come first")
    add("--kind", help="street, town, or a kind of place such as fuel, water, toilets or food")
    add(
        "--limit",
        metavar="N",
        type=whole_number,
        default=DEFAULT_LIMIT,
        help=f"the most results, or 0 for all (default: {DEFAULT_LIMIT})",
    )
    add("--letters", action="store_true", help="print the letters that can follow TEXT instead")
    add("--ram", metavar="SIZE", type=size, help="all the memory that the core gets, such as 16K")
    add("--json", action="store_true", help="print one JSON object for each result")


def _hint(opened: Atlas, text: str, near: Position | None, kind: str | None) -> str:
    for name in opened.kinds():
        if fold(name).removesuffix("s") == fold(text).removesuffix("s"):
            return f"; to list what is of that kind, give --kind {name}"
    with contextlib.suppress(InputError):
        parse_position(text)
        return "; for the road at a position, give it as --near"
    return suggestion(opened, text, near, kind)


def run(arguments: argparse.Namespace) -> int:
    text, near, kind = arguments.text, arguments.near, arguments.kind
    if arguments.letters and (kind or near):
        raise InputError("--letters takes neither --kind nor --near")
    if not (text or kind or near or arguments.letters):
        raise InputError("give a TEXT, a --kind, or --near alone for the nearest road")
    opened = open_map(arguments.image, ram=arguments.ram)
    if arguments.letters:
        letters = opened.next_letters(text)
        print(json.dumps({"letters": letters}) if arguments.json else printable(letters))
        return 0 if letters else 1
    places: Iterable[Place]
    if text or kind:
        places = opened._find(text, near, kind, arguments.limit or None)
    else:
        places = filter(None, [opened.locate(near)])
    count = 0
    for count, place in enumerate(places, 1):
        line = json.dumps(vars(place)) if arguments.json else printable(describe_place(place))
        print(line, flush=count <= DEFAULT_LIMIT)
    if not count:
        wanted = quoted(text) + _hint(opened, text, near, kind) if text else kind
        problem = f"found no {wanted or 'road nearby'}"
        print(printable(f"scopenav: {arguments.image}: {problem}"), file=sys.stderr)
    return 0 if count else 1
