"""scopenav demo"""

import argparse
import shlex

from ..demo import START, TARGET, build_demo
from ..files import check_writable
from ..map import open as open_map
from ..output.text import describe_route
from ..sizes import format_size
from ..terminal import printable

_RAM = "12K"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "-o", "--output", metavar="IMAGE", default="demo.snav", help="default: demo.snav"
    )


def run(arguments: argparse.Namespace) -> int:
    check_writable(arguments.output)
    build_demo(arguments.output)
    region = open_map(arguments.output, ram=_RAM)
    info = region.info()
    image = printable(shlex.quote(arguments.output))
    ends = "--from {},{} --to {},{}".format(*START, *TARGET)
    print(f"Built {image}: {info['edges']:,} generated edges in {format_size(info['bytes'])}.")
    print(f"A route across it, found in {format_size(region.ram)} of RAM:\n")
    print(describe_route(region.route(START, TARGET)))
    print(f"""
Try next:
  scopenav route {image} {ends} --html route.html
  scopenav measure {image}
  scopenav firmware --board pico --image {image} -o demo.uf2
  scopenav build YOUR-REGION.osm.pbf -o region.snav""")
    return 0
