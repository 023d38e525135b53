"""The option that keeps a route off some roads."""

import argparse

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
