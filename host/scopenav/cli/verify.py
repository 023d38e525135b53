"""scopenav verify"""

import argparse
import sys

from ..base.errors import RouteError
from ..base.terminal import printable
from ..checks.verify import DEFAULT_ROUTES, verify
from ..image.file import Image
from .arguments import whole_number


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("image", metavar="IMAGE")
    parser.add_argument(
        "--routes",
        metavar="N",
        type=whole_number,
        default=DEFAULT_ROUTES,
        help=f"how many routes to compare with the reference search (default: {DEFAULT_ROUTES})",
    )


def run(arguments: argparse.Namespace) -> int:
    try:
        for passed in verify(Image.load(arguments.image), arguments.routes, progress=True):
            print(f"ok  {passed}")
    except RouteError as error:
        print(f"scopenav: {printable(str(error))}", file=sys.stderr)
        return 1
    return 0
