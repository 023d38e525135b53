"""Argument types and options that several commands share."""

import argparse
import contextlib
from collections.abc import Callable, Iterator
from typing import TypeVar

from ..base.errors import InputError
from ..base.sizes import parse_size
from ..inputs.positions import parse_position
from ..routing.map import open as open_map
from ..routing.request import DEFAULT_SNAP_RADIUS_M
from ..routing.router import Router

_Value = TypeVar("_Value")


def argument_type(parse: Callable[[str], _Value]) -> Callable[[str], _Value]:
    """Lets argparse name the flag in front of a parser's own message."""

    def parse_argument(text: str) -> _Value:
        try:
            return parse(text)
        except InputError as error:
            raise argparse.ArgumentTypeError(str(error)) from None

    return parse_argument


@argument_type
def whole_number(text: str) -> int:
    if not (text.isascii() and text.strip().isdigit() and len(text) < 20):
        raise InputError(f"'{text}' is not a whole number from 0 up")
    return int(text)


size = argument_type(parse_size)
position = argument_type(parse_position)


def add_router_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("image", metavar="IMAGE", nargs="?", help="an image from 'scopenav build'")
    parser.add_argument("--port", metavar="URL", help="ask the device on this serial port instead")
    parser.add_argument(
        "--ram", metavar="SIZE", type=size, help="all the memory that the core gets, such as 32K"
    )
    add_snap_radius(parser)


def add_snap_radius(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--snap-radius",
        metavar="METRES",
        type=whole_number,
        default=DEFAULT_SNAP_RADIUS_M,
        help=f"how far a position may be from a road (default: {DEFAULT_SNAP_RADIUS_M})",
    )


@contextlib.contextmanager
def open_router(arguments: argparse.Namespace) -> Iterator[Router]:
    if (arguments.image is None) == (arguments.port is None):
        raise InputError("give either an IMAGE or --port URL")
    if arguments.image is not None:
        yield open_map(arguments.image, ram=arguments.ram)
        return
    from ..devices.link import Device

    with Device(arguments.port, ram=arguments.ram) as device:
        yield device
