"""scopenav demo"""

import argparse
import shlex

from ..base.files import StrPath, check_outputs, write_atomically
from ..base.sizes import format_size, parse_size
from ..base.terminal import printable
from ..builder.demo_map import START, TARGET, build_demo
from ..image.file import Image
from ..output.directions import describe_route
from ..output.navigator_page import Opening, to_navigator_page
from ..routing.map import open as open_map
from ..simulator.film import Film, check_suffix
from ..simulator.navigator import Navigator
from ..simulator.ride import Ride
from ..simulator.screen import Screen
from ..simulator.script import parse_script

_RAM = "12K"
_TRIP_START = 45.0292, -29.9412
_TRIP_KEYS = "select select type:qu down*2 select select @2 right right"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "-o", "--output", metavar="IMAGE", default="demo.snav", help="default: demo.snav"
    )
    parser.add_argument("--animation", metavar="FILE", help="also film the navigator, as a .gif")
    parser.add_argument("--html", metavar="FILE", help="also write the navigator as a page")


def film_demo(image: StrPath, animation: StrPath) -> Ride:
    navigator = Navigator([Image.load(image)], Screen(), ram=parse_size(_RAM))
    film = Film(navigator.screen, every=2)
    ride = Ride(navigator, film, parse_script(_TRIP_KEYS))
    ride.drive_from(_TRIP_START)
    ride.finish()
    film.write(animation)
    return ride


def run(arguments: argparse.Namespace) -> int:
    if arguments.animation is not None:
        check_suffix(arguments.animation)
    check_outputs(
        {"the map": arguments.output, "--animation": arguments.animation, "--html": arguments.html},
        (),
    )
    build_demo(arguments.output)
    region = open_map(arguments.output, ram=_RAM)
    info = region.info()
    image = printable(shlex.quote(arguments.output))
    ends = "--from {},{} --to {},{}".format(*START, *TARGET)
    print(f"Built {image}: {info['edges']:,} generated edges in {format_size(info['bytes'])}.")
    print(f"A route across it, found in {format_size(region.ram)} of RAM:\n")
    print(describe_route(region.route(START, TARGET)))
    if arguments.animation is not None:
        film_demo(arguments.output, arguments.animation)
        print(f"\nWrote {printable(arguments.animation)}: the navigator's screen on a short trip.")
    if arguments.html is not None:
        opening = Opening(_TRIP_START, Screen(), parse_size(_RAM))
        write_atomically(arguments.html, to_navigator_page(Image.load(arguments.output), opening))
        print(f"\nWrote {printable(arguments.html)}: open it in a browser, to try the navigator.")
    print(f"""
Try next:
  scopenav simulate {image} {ends} -o ride.gif
  scopenav simulate {image} --html navigator.html
  scopenav route {image} {ends} --html route.html
  scopenav route {image} --from Westwick --to "12 High St, Harbourton"
  scopenav measure {image}
  scopenav firmware --board pico-lcd --image {image} -o demo.uf2
  scopenav build YOUR-REGION.osm.pbf -o region.snav""")
    return 0
