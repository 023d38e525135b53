"""scopenav demo"""

import argparse
import shlex

from ..base.files import check_writable
from ..base.sizes import format_size
from ..base.terminal import printable
from ..builder.demo_map import START, TARGET, build_demo
from ..output.directions import describe_route
from ..routing.map import open as open_map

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
