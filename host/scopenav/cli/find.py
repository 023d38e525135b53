"""scopenav find"""

import argparse
import json
import sys
from dataclasses import asdict

from ..base.errors import InputError
from ..base.terminal import printable
from ..inputs.decoding import quoted
from ..routing.atlas import DEFAULT_LIMIT
from ..routing.map import open as open_map
from .arguments import position, size, whole_number
from .named_ends import describe_place


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("image", metavar="IMAGE", help="an image from 'scopenav build'")
    # With nargs="?", argparse would refuse a text that follows a flag.
    add("text", metavar="[TEXT]", default="", help="the start of a word of a name").required = False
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
    if text or kind:
        places = opened.find(text, near=near, kind=kind, limit=arguments.limit or None)
    else:
        places = list(filter(None, [opened.locate(near)]))
    for place in places:
        print(json.dumps(asdict(place)) if arguments.json else printable(describe_place(place)))
    if not places:
        wanted = quoted(text) if text else kind or "road nearby"
        print(printable(f"scopenav: {arguments.image}: found no {wanted}"), file=sys.stderr)
    return 0 if places else 1
