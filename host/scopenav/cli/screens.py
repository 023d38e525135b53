"""What `draw` and `simulate` share: the options of a screen, and a navigator that has them."""

import argparse
import sys
from dataclasses import replace
from typing import Any

from .._core import lib
from ..base.errors import InputError
from ..base.sizes import format_size
from ..base.terminal import printable
from ..image.file import Image
from ..inputs.positions import Position
from ..routing.courses.file import load_course
from ..routing.map import Map
from ..simulator.navigator import KEYS, Course, Navigator
from ..simulator.ride import Ride
from ..simulator.screen import Screen, parse_screen
from ..simulator.script import parse_script
from .arguments import argument_type, size
from .named_ends import position_or_name, take_name


@argument_type
def number(text: str) -> float:
    try:
        return float(text)
    except ValueError:
        raise InputError(f"'{text}' is not a number") from None


def add_screen_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("image", metavar="IMAGE", help="an image from 'scopenav build'")
    add("--to", dest="target", metavar="POS", type=position_or_name, help="LAT,LON or a name")
    add("--course", metavar="FILE", help="one from 'scopenav course', in place of --to")
    add(
        "--size",
        metavar="WxH",
        type=argument_type(parse_screen),
        default=Screen(),
        help="of the screen, in pixels (default: 240x240)",
    )
    add("--one-bit", action="store_true", help="a screen without colour")
    add(
        "--scale", metavar="METRES", type=number, help="to a pixel (default: 2; 4 on small screens)"
    )
    add("--night", action="store_true", help="dark colours")
    add("--north-up", action="store_true", help="do not turn the map with the heading")
    add("--miles", action="store_true", help="miles and feet")
    add(
        "--keys",
        metavar="SCRIPT",
        type=argument_type(parse_script),
        default={},
        help=f"{', '.join(KEYS)}, KEY*TIMES, type:TEXT, or @FIX to wait for that fix",
    )
    add("--ram", metavar="SIZE", type=size, help="all the memory that the core gets, such as 16K")
    add("--json", action="store_true", help="print one JSON object")


def open_navigator(arguments: argparse.Namespace, journal: Any = None) -> Navigator:
    if arguments.course is not None and arguments.target is not None:
        raise InputError("give --to or --course, not both")
    paths = [] if arguments.course is None else [arguments.course]
    navigator = Navigator(
        [Image.load(arguments.image)],
        replace(arguments.size, one_bit=arguments.one_bit),
        courses=[Course(path, load_course(path)) for path in paths],
        ram=arguments.ram,
        journal=journal,
        settings=lib.SNAV_NIGHT * arguments.night
        | lib.SNAV_NORTH_UP * arguments.north_up
        | lib.SNAV_MILES * arguments.miles,
    )
    if arguments.scale is not None:
        navigator.zoom(arguments.scale)
    if paths:
        navigator.go_along(0)
    return navigator


def locate(
    navigator: Navigator, end: Position | str | None, near: Position | None = None
) -> tuple[Position, str]:
    """Returns the position and the name of an end. None is the road nearest the map's middle."""
    if isinstance(end, tuple):
        return end, ""
    roads = Map(navigator.image, navigator.ram)
    if end is None:
        place = roads.locate(roads._middle(), 65_535)
        return place.position if place else roads._middle(), ""
    place = take_name(roads, end, near)
    return place.position, place.name


def report_failure(ride: Ride) -> int:
    """Repeats on standard error why the last frame has no route or map. Returns the exit status."""
    if ride.outcome == "ok":
        return 0
    if far := ride.far_from_course:
        print(printable(f"scopenav: {far}"), file=sys.stderr)
        return 1
    cause = {
        "no_road_nearby": "there is no road near the traveller or the destination",
        "out_of_memory": f"{format_size(ride.navigator.ram)} of RAM is too little for this route",
        "bad_course": "the course is damaged; make it again",
        "off_the_map": "the traveller is not on this map; latitude comes first",
    }.get(ride.outcome, "there is no route to the destination")
    print(printable(f"scopenav: {ride.navigator.image.source}: {cause}"), file=sys.stderr)
    return 1
