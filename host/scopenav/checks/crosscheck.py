"""Compares the core's routes with the reference search."""

from collections import defaultdict
from itertools import pairwise

from .._core import lib
from ..image.contents import Table, listed
from ..routing.answers import POINT, RawPoint
from ..routing.engine import Engine
from ..routing.planner import STATUS_NAMES
from ..routing.request import Request
from .compiled_reference import CompiledReference
from .reference import Edge, Reference, Vertex


def disagreement(
    engine: Engine, reference: Reference | CompiledReference, request: Request
) -> str | None:
    """Returns how the core's answer departs from the definition, or None if it does not.

    The reference takes the core's word only for where on the roads a position lies, and for
    a lead-in: the definition holds from its end.
    """
    leg = engine.leg(request)
    if leg.status not in (lib.SNAV_OK, lib.SNAV_NO_ROUTE):
        return f"the core answers {STATUS_NAMES[leg.status]}"
    anchors = listed("the image", "desktop_anchor", lib.desktop_anchors, engine.core)
    points = list(map(RawPoint._make, POINT.iter_unpack(leg.points)))
    cost, lead_in_end = None, []
    if leg.status == lib.SNAV_OK:
        lead_in = lib.desktop_lead_in_of(engine.core)
        cost = leg.cost - lead_in.weight - lead_in.penalty
        if lead_in.is_used:
            at = [at for at, point in enumerate(points) if point.is_vertex][lead_in.hops]
            points, lead_in_end = points[at:], [points[at].vertex]
            anchors = anchors[anchors["side"] == 1]
    ends, whole, parts = _subdivide(anchors)
    ends[0] += lead_in_end
    with reference.subdivided(whole, parts):
        answer = reference.query(*ends)
        if cost != answer.cost:
            return f"the core's cost is {cost}, but the definition's is {answer.cost}"
        if cost is None:
            return None
        walk: list[Vertex] = [point.vertex for point in points if point.is_vertex]
        firsts, lasts = _beyond(points[0], ends[0]), _beyond(points[-1], ends[1])
        walks = [a + walk + b if walk or a != b else a for a in firsts for b in lasts]
        if min(map(answer.walk_cost, walks)) != cost:
            return f"the core's route is not an admissible walk of its cost, {cost}"
        return None


def _beyond(point: RawPoint, ends: list[Vertex]) -> list[list[Vertex]]:
    """The ways to complete a route's vertices at an end that may lie inside an edge."""
    return [[]] if point.is_vertex else [[end] for end in ends if isinstance(end, tuple)]


def _subdivide(anchors: Table) -> tuple[list[list[Vertex]], list[Edge], list[Edge]]:
    """Returns each end's vertices, the edges that the ends lie inside, and those edges' parts.

    Each direction of a road is subdivided by itself, at a vertex (road, direction, offset).
    """
    ends: list[list[Vertex]] = [[], []]
    offsets: defaultdict[tuple[int, bool, Edge], set[int]] = defaultdict(set)
    for tail, head, side, weight, offset, level, ways, road in anchors.tolist():
        if not weight:
            ends[side].append(tail)
        for way, backward in (1, False), (2, True):
            if ways & way:
                edge = Edge(*((head, tail) if backward else (tail, head)), weight, level)
                along = weight - offset if backward else offset
                offsets[road, backward, edge].add(along)
                ends[side].append((road, backward, along))
    parts = []
    for (road, backward, edge), inside in offsets.items():
        stops: list[tuple[int, Vertex]] = [(at, (road, backward, at)) for at in sorted(inside)]
        for (a, u), (b, v) in pairwise([(0, edge.tail), *stops, (edge.weight, edge.head)]):
            parts.append(Edge(u, v, b - a, edge.level))
    return ends, [edge for _, _, edge in offsets], parts
