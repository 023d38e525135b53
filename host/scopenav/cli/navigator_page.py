"""`scopenav simulate --html`: the navigator as a page."""

import argparse
import sys

from ..base.files import write_atomically
from ..base.sizes import format_size
from ..base.terminal import printable
from ..inputs.tracks import Skipped, read_track
from ..output.navigator_page import LARGEST_EMBEDDED_MAP, Opening, embeds, to_navigator_page
from ..simulator.driving import drive_course
from ..simulator.ride import check_map
from .screens import locate, open_navigator


def write_page(arguments: argparse.Namespace) -> None:
    """The simulator's own navigator is opened first, so that the same input is refused."""
    navigator = open_navigator(arguments)
    navigator.run()
    check_map(navigator)
    fixes = [] if arguments.track is None else read_track(arguments.track, Skipped())
    track = [fix.position for fix in fixes]
    if track:
        start = track[0]
    elif navigator.courses:
        start = next(drive_course(navigator.course)).position
    else:
        near = arguments.target if isinstance(arguments.target, tuple) else None
        start = locate(navigator, arguments.start, near)[0]
    opening = Opening(
        start,
        navigator.screen,
        navigator.ram,
        settings=navigator.status.settings,
        metres_a_pixel=arguments.scale,
        target=None if arguments.target is None else locate(navigator, arguments.target, start),
        course=navigator.courses[0] if navigator.courses else None,
        track=track,
    )
    write_atomically(arguments.html, to_navigator_page(navigator.image, opening))
    if not embeds(navigator.image):
        cause = f"has over {format_size(LARGEST_EMBEDDED_MAP)}, so the page will ask for the file"
        print(f"scopenav: {printable(arguments.image)}: {cause}", file=sys.stderr)
