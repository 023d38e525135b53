"""Routes on their map, as one offline page."""

import json
from collections.abc import Sequence
from string import Template
from typing import Any

from ...base.sizes import format_size
from ...image.contents import Contents
from ...network import UNBOUNDED
from ...routing.instructions import Instruction
from ...routing.map import Map
from ...routing.request import End
from ...routing.route import Route
from ...routing.router import Router
from ..directions import format_climb, format_distance, format_duration
from ..height_plot import plot_heights
from ..page import asset, offline_page, text
from .land import land_sheets
from .layers import boundary_layers, road_layers, route_layer, touch_layers
from .pages import Pages
from .selection import choose_detail
from .trace import Touch, Tracer

_SCRIPTS = ("layer.js", "land.js", "camera.js", "painter.js", "view.js")

# The first of these words that an instruction's type holds gives its sign.
_SIGNS = {
    "depart": "●",
    "arrive": "■",
    "via": "◆",
    "roundabout": "↺",
    "u_turn": "↶",
    "ferry": "≈",
    "sharp_left": "↙",
    "sharp_right": "↘",
    "_left": "↖",
    "_right": "↗",
    "left": "←",
    "right": "→",
    "": "↑",
}


def to_view(
    router: Router,
    routes: Sequence[Route],
    journeys: Sequence[Sequence[End]],
    snap_radius_m: int,
    credit: str,
    course_notes: Sequence[str] | None = None,
) -> bytes:
    """A journey is a route's start, via points and target; a course has notes in place of one.

    A device has no roads to show.
    """
    scene: dict[str, Any] = {"routes": route_layer(routes), "land": [], "roads": [], "overlays": {}}
    legend = ""
    if isinstance(router, Map):
        legend = _add_map(scene, Contents(router._image), routes, journeys, snap_radius_m)
        scene["land"] = land_sheets(router, routes)
    several = len(routes) > 1
    body = _fill(
        "view.html",
        routes="".join(
            _route(route, n, several, course_notes) for n, route in enumerate(routes, 1)
        ),
        legend=legend,
        credit=f"Map data: <bdi>{text(credit)}</bdi>" if credit else "",
        scene=json.dumps(scene).replace("<", "\\u003c"),  # or a name could end its element
    )
    kind = "route" if course_notes is None else "course"
    title = f"{len(routes):,} routes" if several else f"A {kind} of {_totals(routes[0])}"
    script = "".join(asset(__name__, name) for name in _SCRIPTS)
    return offline_page(title, body, asset(__name__, "view.css"), script)


def _add_map(
    scene: dict[str, Any],
    contents: Contents,
    routes: Sequence[Route],
    journeys: Sequence[Sequence[End]],
    snap_radius_m: int,
) -> str:
    """Returns the legend."""
    pages = Pages(contents)
    tracer = Tracer(contents, pages)
    for start, *via, target in journeys:
        tracer.route(start, target, via=via, snap_radius_m=snap_radius_m)
    is_shown, points = choose_detail(pages, routes, tracer.pages_with(Touch.READ))
    is_whole = bool(is_shown.all())
    roads = road_layers(pages, points)
    del points
    scene["roads"] = list(roads.values())
    scene["hasInf"] = UNBOUNDED in roads
    scene["overlays"] = boundary_layers(pages, is_shown) | touch_layers(pages, tracer, is_whole)
    if not is_whole:
        from .main_roads import main_road_layer  # which loads much of the builder

        scene["overlays"]["mainRoads"] = main_road_layer(pages, is_shown)
    levels = [
        f'<li><i class="line" data-road="{rank}"></i>{"inf" if level == UNBOUNDED else level}'
        for rank, level in enumerate(roads)
    ]
    elsewhere = (
        '<ul><li><i class="line" data-overlay="mainRoads"></i>Further off, main roads only</ul>'
    )
    return _fill(
        "legend.html", levels="".join(reversed(levels)), elsewhere=elsewhere * (not is_whole)
    )


def _fill(template: str, **parts: str) -> str:
    return Template(asset(__name__, template)).substitute(parts)


def _totals(route: Route) -> str:
    return f"{format_distance(route.distance_m)}, {format_duration(route.duration_s)}"


def _route(route: Route, number: int, several: bool, course_notes: Sequence[str] | None) -> str:
    stats = route.stats
    read = format_size(stats.bytes_read).replace(" ", "&nbsp;")
    caveat = '<p class="note warning">Not guaranteed exact: the image uses S-reach.</p>'
    climb = "" if route.ascent_m is None else f'<p class="climb">{format_climb(route)}</p>'
    about = f"""<p class="note">Cost {route.cost:,}. Scanned {stats.scanned_cellular:,} vertices in
cells and {stats.scanned_boundary:,} on the boundary graph. Read {read}.</p>"""
    if course_notes is not None:
        sentences = (text(note[0].upper() + note[1:]) for note in course_notes)
        about = "".join(f'<p class="note warning">{sentence}.</p>' for sentence in sentences)
    return f"""<details{" open" * (number == 1)}>
<summary>{f"<small>{number}</small> " * several}{_totals(route)}</summary>
{climb}{plot_heights(route)}
{about}
{caveat * (not route.exact)}<ol>{"".join(map(_step, route.instructions))}</ol></details>
"""


def _step(step: Instruction) -> str:
    sign = next(sign for word, sign in _SIGNS.items() if word in step.type)
    before, name, after = step.text.rpartition(step.name) if step.name else (step.text, "", "")
    words = text(before) + f"<bdi>{text(name)}</bdi>" * bool(name) + text(after)
    distance = format_distance(step.distance_m) if step.distance_m else ""
    return (
        f'<li><button data-type="{step.type}" data-lat="{step.lat}" data-lon="{step.lon}">'
        f'<i aria-hidden="true">{sign}</i><span>{words}</span><small>{distance}</small></button>\n'
    )
