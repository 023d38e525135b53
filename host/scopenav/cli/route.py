"""scopenav route"""

import argparse
import contextlib
import json
import sys
from collections.abc import Iterable
from dataclasses import asdict
from typing import Any, NamedTuple

from ..base.errors import InputError, RouteError
from ..base.files import check_outputs, write_atomically
from ..base.stats import Stats
from ..base.terminal import printable
from ..output.directions import describe_route, summarise_route
from ..output.geojson import to_geojson
from ..output.gpx import to_gpx
from ..routing.request import End
from ..routing.route import Route
from ..routing.router import Router
from .arguments import add_router_arguments, open_router, whole_number
from .blocked import add_blocked, tell_blocked
from .named_ends import add_via, position_or_name, resolve_ends


class _Answer(NamedTuple):
    place: str
    ends: tuple[End, ...]
    result: Route | RouteError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_router_arguments(parser)
    for flag, end in ("from", "start"), ("to", "target"):
        either = parser.add_mutually_exclusive_group()
        either.add_argument(
            f"--{flag}", dest=end, metavar="POS", type=position_or_name, help="LAT,LON or a name"
        )
        either.add_argument(
            f"--{flag}-vertex", dest=end, metavar="N", type=whole_number, help="an id from 'export'"
        )
    add_via(parser)
    add_blocked(parser)
    add = parser.add_argument
    add("--pairs", metavar="CSV", help="find a route for each row")
    add("--json", action="store_true", help="print one JSON object for each route")
    add("--gpx", metavar="FILE", help="write the route as a GPX track")
    add("--geojson", metavar="FILE", help="write the route as GeoJSON")
    add("--html", metavar="FILE", help="write an offline page with the route on its map")


def run(arguments: argparse.Namespace) -> int:
    pairs = _pairs(arguments)
    outputs = {"--gpx": arguments.gpx, "--geojson": arguments.geojson, "--html": arguments.html}
    check_outputs(outputs, (arguments.image, arguments.pairs))
    with contextlib.ExitStack() as stack:
        try:
            router = stack.enter_context(open_router(arguments))
        except RouteError as error:
            if arguments.json:
                print("\n".join([json.dumps(_failure_json(error))] * len(pairs)))
            raise
        tell_blocked(router, arguments)
        if arguments.pairs is None:
            ends = resolve_ends(router, [arguments.start, *arguments.via, arguments.target])
            pairs, arguments.via = [("", ends[0], ends[-1])], ends[1:-1]
        else:
            arguments.via = resolve_ends(router, arguments.via)
        answers: Iterable[_Answer] = (_answer(router, *pair, arguments) for pair in pairs)
        if any(outputs.values()):
            # Before printing, which a closed pipe can cut short.
            answers = list(answers)
            _write_files(router, answers, arguments)
        return max(_report(answer, arguments) for answer in answers)


def _pairs(arguments: argparse.Namespace) -> list[tuple[str, End, End]]:
    """Each comes with its place in the pairs file, for messages."""
    ends = arguments.start, arguments.target
    if arguments.pairs is None:
        if None in ends:
            raise InputError("give --from and --to, --from-vertex and --to-vertex, or --pairs")
        return [("", *ends)]
    if ends != (None, None):
        raise InputError("--pairs takes the place of --from and --to; give one or the other")
    from ..inputs.pairs import read_pairs

    return [
        (f"{arguments.pairs}, line {pair.line}: ", pair.start, pair.target)
        for pair in read_pairs(arguments.pairs)
    ]


def _answer(
    router: Router, place: str, start: End, target: End, arguments: argparse.Namespace
) -> _Answer:
    ends = start, *arguments.via, target
    try:
        route = router.route(
            start,
            target,
            via=arguments.via,
            snap_radius_m=arguments.snap_radius,
            blocked=arguments.blocked,
        )
    except RouteError as error:
        return _Answer(place, ends, error)
    return _Answer(place, ends, route)


def _write_files(router: Router, answers: list[_Answer], arguments: argparse.Namespace) -> None:
    routes = [answer.result for answer in answers if isinstance(answer.result, Route)]
    if not routes:
        return
    credit = router._credit()
    for render, path in (to_gpx, arguments.gpx), (to_geojson, arguments.geojson):
        if path:
            write_atomically(path, render(routes, credit))
    if arguments.html:
        from ..output.view import to_view

        journeys = [answer.ends for answer in answers if isinstance(answer.result, Route)]
        page = to_view(router, routes, journeys, arguments.snap_radius, credit)
        write_atomically(arguments.html, page)


def _report(answer: _Answer, arguments: argparse.Namespace) -> int:
    """Returns the exit status that the answer calls for."""
    place, result = printable(answer.place), answer.result
    if isinstance(result, RouteError):
        if arguments.json:
            print(json.dumps(_failure_json(result)))
        print(f"scopenav: {place}{printable(str(result))}", file=sys.stderr)
        return result.exit_status
    if arguments.json:
        print(json.dumps(result.to_json()))
    else:
        print(place + summarise_route(result) if place else describe_route(result))
    return 0


def _failure_json(error: RouteError) -> dict[str, Any]:
    return {
        "status": error.status,
        "message": str(error),
        **dict.fromkeys(("cost", "distance_m", "duration_s", "ascent_m", "descent_m")),
        "vertices": [],
        "instructions": [],
        "stats": asdict(error.stats or Stats()),
    }
