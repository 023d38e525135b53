"""scopenav route"""

import argparse
import json
import sys
from dataclasses import asdict
from typing import Any

from ..errors import InputError, RouteError
from ..files import check_writable, write_atomically
from ..output.geojson import to_geojson
from ..output.gpx import to_gpx
from ..output.text import describe_route, summarise_route
from ..route import Route, Stats
from ..router import DEFAULT_SNAP_RADIUS_M, End, Router
from ..terminal import printable
from .arguments import add_router_arguments, open_router, position, whole_number


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_router_arguments(parser)
    for flag, end in ("from", "start"), ("to", "target"):
        either = parser.add_mutually_exclusive_group()
        either.add_argument(f"--{flag}", dest=end, metavar="POS", type=position, help="LAT,LON")
        either.add_argument(
            f"--{flag}-vertex", dest=end, metavar="N", type=whole_number, help="an id from 'export'"
        )
    add = parser.add_argument
    add("--via", metavar="POS", type=position, action="append", default=[], help="may be repeated")
    add("--pairs", metavar="CSV", help="find a route for each row")
    add(
        "--snap-radius",
        metavar="METRES",
        type=whole_number,
        default=DEFAULT_SNAP_RADIUS_M,
        help=f"how far a position may be from a road (default: {DEFAULT_SNAP_RADIUS_M})",
    )
    add("--json", action="store_true", help="print one JSON object for each route")
    add("--gpx", metavar="FILE", help="write the route as a GPX track")
    add("--geojson", metavar="FILE", help="write the route as GeoJSON")
    add("--html", metavar="FILE", help="write an offline page with the route on its map")


def run(arguments: argparse.Namespace) -> int:
    pairs = _pairs(arguments)
    inputs = [path for path in (arguments.image, arguments.pairs) if path]
    outputs = {to_gpx: arguments.gpx, to_geojson: arguments.geojson}
    paths = [path for path in (*outputs.values(), arguments.html) if path]
    for path in paths:
        check_writable(path, inputs)
    routes, journeys = [], []
    status = 0
    try:
        with open_router(arguments) as router:
            credit = router._credit() if paths else ""
            for place, start, target in pairs:
                try:
                    route = _answer(router, start, target, place, arguments)
                except RouteError as error:
                    status = max(status, _report_failure(error, place, arguments))
                else:
                    routes += [route] * bool(paths)
                    journeys += [(start, *arguments.via, target)] * bool(paths)
    except RouteError as error:  # the image does not open
        if arguments.json:
            print("\n".join([json.dumps(_failure_json(error))] * len(pairs)))
        raise
    for render, path in outputs.items():
        if path and routes:
            write_atomically(path, render(routes, credit))
    if arguments.html and routes:
        from ..output.view import to_view

        write_atomically(arguments.html, to_view(router, routes, journeys, arguments.snap_radius))
    return status


def _pairs(arguments: argparse.Namespace) -> list[tuple[str, End, End]]:
    """Each comes with its place in the pairs file, for messages."""
    ends = arguments.start, arguments.target
    if arguments.pairs is None:
        if None in ends:
            raise InputError("give --from and --to, --from-vertex and --to-vertex, or --pairs")
        return [("", *ends)]
    if ends != (None, None):
        raise InputError("--pairs takes the place of --from and --to; give one or the other")
    from ..readers.pairs import read_pairs

    return [
        (f"{arguments.pairs}, line {pair.line}: ", pair.start, pair.target)
        for pair in read_pairs(arguments.pairs)
    ]


def _answer(
    router: Router, start: End, target: End, place: str, arguments: argparse.Namespace
) -> Route:
    route = router.route(start, target, via=arguments.via, snap_radius_m=arguments.snap_radius)
    if arguments.json:
        print(json.dumps(route.to_json()))
    else:
        print(printable(place) + summarise_route(route) if place else describe_route(route))
    return route


def _report_failure(error: RouteError, place: str, arguments: argparse.Namespace) -> int:
    if arguments.json:
        print(json.dumps(_failure_json(error)))
    print(f"scopenav: {printable(place + str(error))}", file=sys.stderr)
    return error.exit_status


def _failure_json(error: RouteError) -> dict[str, Any]:
    return {
        "status": error.status,
        "message": str(error),
        **dict.fromkeys(("cost", "distance_m", "duration_s")),
        "vertices": [],
        "instructions": [],
        "stats": asdict(error.stats or Stats()),
    }
