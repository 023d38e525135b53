"""The option that keeps a route off some roads."""

import argparse
import sys

from ..base.terminal import printable
from ..output.directions import format_distance
from ..routing.atlas import Atlas
from ..routing.request import encode_blocked
from ..routing.router import Router
from .arguments import position


def add_blocked(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--blocked",
        metavar="POS",
        type=position,
        action="append",
        default=[],
        help="keep off the road nearest to this LAT,LON; up to four times",
    )


def tell_blocked(router: Router, arguments: argparse.Namespace) -> None:
    """Says which road each position stands for, since a miss would pass unnoticed."""
    encode_blocked(arguments.blocked)
    if arguments.json or not isinstance(router, Atlas):
        return
    for lat, lon in arguments.blocked:
        if road := router.locate((lat, lon), arguments.snap_radius):
            away = f"{format_distance(road.distance_m or 0)} from {lat:.6f},{lon:.6f}"
            name = printable(road.name) or "a road without a name"
            print(f"Blocking {name}, {away}", file=sys.stderr)
