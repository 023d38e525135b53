"""The figures of one pair that do not depend on the RAM budget."""

from dataclasses import dataclass, field
from functools import cached_property, partial
from typing import Any

from .._core import lib
from ..checks.crosscheck import disagreement
from ..checks.reference import Reference
from ..image.contents import Contents, listed
from ..image.opened import ROOMY_RAM
from ..routing.engine import Engine
from ..routing.planner import STATUS_NAMES
from ..routing.request import End, Request, make_request
from .dijkstra import PlainDijkstra
from .least_ram import RAM_USES, find_least_ram
from .subject import Subject

WORK = (
    "scanned_cellular",
    "scanned_boundary",
    "max_queue_cellular",
    "max_queue_boundary",
    "cells_touched",
)

OFF_THE_MAP = ("no_road_nearby", "no_such_vertex")


@dataclass
class Query:
    start: End
    target: End
    request: Request
    status: str
    """In the most RAM that there is."""
    cost: int | None = None
    distance_m: float | None = None
    figures: dict[str, float] = field(default_factory=dict)

    def fits(self, ram: int) -> bool:
        return self.figures.get("least_ram", ram + 1) <= ram

    def to_json(self) -> dict[str, Any]:
        row = {"from": self.start, "to": self.target, "status": self.status}
        return {**row, "cost": self.cost, "distance_m": self.distance_m, **self.figures}


def run_query(subject: Subject, start: End, target: End, snap_radius_m: int) -> Query:
    request = make_request(start, target, lib.SNAV_INSTRUCTIONS, snap_radius_m=snap_radius_m)
    least, leg = find_least_ram(partial(subject.answer, request), subject.most_ram)
    query = Query(start, target, request, STATUS_NAMES.get(leg.status, "ok"))
    if least is not None and query.status not in OFF_THE_MAP:
        query.figures["least_ram"] = least
        query.figures |= {name: getattr(leg.stats, name) for name in (*RAM_USES, *WORK)}
    if leg.status == lib.SNAV_OK:
        query.cost, query.distance_m = leg.cost, leg.point(-1).distance_dm / 10
    return query


class Yardsticks:
    """Other searches on the same graph, to hold a query against."""

    def __init__(self, contents: Contents) -> None:
        self._contents = contents
        self._engine = Engine(contents.image, ROOMY_RAM)
        self._dijkstra = PlainDijkstra(contents.network)

    def add_plain_dijkstra(self, query: Query) -> None:
        engine = self._engine
        engine.search(query.request)
        source = self._contents.image.source
        anchors = listed(source, "desktop_anchor", lib.desktop_anchors, engine.core)
        plain = self._dijkstra.search(anchors)
        query.figures |= {"dijkstra_scanned": plain.scanned, "dijkstra_max_queue": plain.max_queue}
        if query.cost is not None and plain.cost is not None:
            query.figures["stretch"] = round(query.cost / plain.cost - 1, 6) if plain.cost else 0

    @cached_property
    def _reference(self) -> Reference:
        return Reference.of(self._contents.network)

    def departs_from_definition(self, query: Query) -> bool:
        return disagreement(self._engine, self._reference, query.request) is not None
