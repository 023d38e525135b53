"""scopenav course"""

import argparse
import json
import sys
from pathlib import Path

from ..base.errors import RouteError
from ..base.files import check_outputs, write_atomically
from ..base.terminal import printable
from ..output.course import course_notes, describe_course, summarise_course
from ..output.gpx import to_gpx
from ..routing.map import open as open_map
from .arguments import whole_number

_PACKED = ".gz", ".bz2", ".xz", ".zip"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("image", metavar="IMAGE", help="an image from 'scopenav build'")
    add(
        "track",
        metavar="TRACK",
        help="GPX, TCX, FIT, KML, KMZ, GeoJSON, NMEA or a course; - for standard input",
    )
    add("-o", "--output", metavar="FILE", help="default: the track's name, with .course, here")
    add("--reverse", action="store_true", help="ride it from its end to its start")
    add(
        "--track-number",
        metavar="N",
        type=whole_number,
        help="take only this track of the file, from 1",
    )
    add("--font", metavar="FILE", action="append", help="a font for its names on a screen")
    add("--json", action="store_true", help="print one JSON object")
    add("--gpx", metavar="FILE", help="write the course as a GPX track too")
    add("--html", metavar="FILE", help="write an offline page with the course on its map")


def _default_output(track: str) -> str:
    path = Path(track)
    stem = Path(path.stem).stem if path.suffix.lower() in _PACKED else path.stem
    return f"{'track' if track == '-' else stem}.course"


def run(arguments: argparse.Namespace) -> int:
    output = arguments.output or _default_output(arguments.track)
    outputs = {"the course": output, "--gpx": arguments.gpx, "--html": arguments.html}
    check_outputs(outputs, (arguments.image, arguments.track, *(arguments.font or ())))
    try:
        region = open_map(arguments.image)
        course = region.course(
            arguments.track,
            reverse=arguments.reverse,
            track_number=arguments.track_number,
            font=arguments.font,
        )
    except RouteError as error:
        if arguments.json:
            totals = dict.fromkeys(("distance_m", "duration_s", "matched_share"))
            failure = {"status": error.status, "message": str(error)}
            print(json.dumps({**failure, **totals, "instructions": []}))
        raise
    course.save(output)
    title, notes, credit = summarise_course(course), course_notes(course), region._credit()
    if arguments.gpx:
        write_atomically(arguments.gpx, to_gpx([course._route], credit, title, course.waypoints))
    if arguments.html:
        from ..output.view import to_view

        page = to_view(region, [course._route], [], 0, credit, notes)
        write_atomically(arguments.html, page)
    for note in notes + course.lacking_fonts:
        print(f"scopenav: {printable(arguments.track)}: {note}", file=sys.stderr)
    if arguments.json:
        print(json.dumps(course.to_json()))
    else:
        print(describe_course(course, output))
    return 0
