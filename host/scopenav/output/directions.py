"""Routes for a terminal."""

from ..base.sizes import format_size
from ..base.terminal import printable
from ..routing.route import Route


def format_distance(metres: float) -> str:
    return f"{metres:.0f} m" if metres < 999.5 else f"{metres / 1000:,.1f} km"


def format_duration(seconds: float) -> str:
    if seconds < 59.5:
        return f"{seconds:.0f} s"
    hours, minutes = divmod(round(seconds / 60), 60)
    return f"{hours} h {minutes:02} min" if hours else f"{minutes} min"


def format_climb(route: Route) -> str:
    return f"{route.ascent_m:,.0f} m up, {route.descent_m:,.0f} m down"


def summarise_route(route: Route) -> str:
    caveat = "" if route.exact else " (not guaranteed exact: the image uses S-reach)"
    length = f"{format_distance(route.distance_m)}, {format_duration(route.duration_s)}"
    climb = "" if route.ascent_m is None else f", {format_climb(route)}"
    return f"{length}{climb}, cost {route.cost}{caveat}"


def list_steps(route: Route) -> list[str]:
    return [
        f"{format_distance(step.distance_m) if step.distance_m else '':>10}  {printable(step.text)}"
        for step in route.instructions
    ]


def describe_route(route: Route) -> str:
    stats = route.stats
    effort = (
        f"Scanned {stats.scanned_cellular:,} vertices in cells and {stats.scanned_boundary:,} on "
        f"the boundary graph; read {format_size(stats.bytes_read)} in {stats.page_reads:,} pages."
    )
    return "\n".join([summarise_route(route), *list_steps(route), effort])
