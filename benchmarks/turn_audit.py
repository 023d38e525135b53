"""Replays a car's routes on the source map, and looks for banned turns and U-turns without room.

It reads the map with osmium and judges the tags by itself, so it shares no code with the builder.
"""

import argparse
import cmath
import heapq
import math
import random
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import chain, pairwise
from pathlib import Path
from typing import NamedTuple

import osmium
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

import scopenav

from .bench import Bench, Figure, Figures

METRES_PER_DEGREE = 111_195
ROUNDING_M = 1.6  # of an image's coordinates
CORRIDOR_M = 4  # that, and the simplification of its shapes
MOUTH_M = 15
AMONG_SERVICE_ROADS = "at a junction of three, on a service road"
"""A route may turn there to get round a restriction, which saves copying whole car parks."""

LINKS = {f"{kind}_link" for kind in ("motorway", "trunk", "primary", "secondary", "tertiary")}
STREETS = {"trunk", "primary", "secondary", "tertiary", "unclassified", "residential", "road"}
STREETS |= {"living_street"}
DRIVEN = STREETS | LINKS | {"motorway", "service"}
MODES = "motorcar", "motor_vehicle", "vehicle"
OPEN = {"yes", "permissive", "designated", "official", "public", "discouraged"}
FOR_RESIDENTS = {"destination", "private", "customers", "residents", "permit"}
NOT_CLOSED = {None, "unknown", *OPEN, *FOR_RESIDENTS}
PASSABLE = {"gate", "lift_gate", "swing_gate", "sliding_gate", "toll_booth", "cattle_grid"}
PASSABLE |= {"entrance", "no", "height_restrictor", "border_control", "kerb"}


class Way(NamedTuple):
    id: int
    kind: str
    is_ring: bool
    is_public: bool


class Step(NamedTuple):
    """From one node to the next."""

    way: Way
    is_allowed: bool


class Ban(NamedTuple):
    ways: tuple[int, ...]
    """From, via and to."""
    via_node: int | None
    kind: str


def _access(tags: Mapping[str, str], side: str = "") -> str | None:
    return next((tags[key + side] for key in (*MODES, "access") if key + side in tags), None)


def _apart(place: complex, a: complex, b: complex) -> float:
    """The metres from a place to the line between two others."""
    along = min(max(((place - a) / (b - a)).real, 0), 1) if a != b else 0
    return abs(place - a - along * (b - a))


class Source:
    """The ways that a car may use. Places are complex numbers: metres east and north."""

    def __init__(self, path: Path) -> None:
        self.steps = defaultdict[int, dict[int, Step]](dict)
        self.bans = defaultdict[int, list[Ban]](list)
        """By the way that they bind."""
        self.signed: set[int] = set()
        self.barriers: set[int] = set()
        """Which let no through traffic pass."""
        self.degrees: dict[int, tuple[float, float]] = {}
        wanted = osmium.filter.KeyFilter("highway", "barrier", "type", "route")
        for element in osmium.FileProcessor(path).with_locations().with_filter(wanted):
            tags = dict(element.tags)
            if isinstance(element, osmium.osm.Way):
                self._add_way(element, tags)
            elif isinstance(element, osmium.osm.Relation):
                self._add_restriction(element, tags)
            elif "barrier" in tags:
                default = "yes" if tags["barrier"] in PASSABLE else "no"
                if (_access(tags) or default) not in OPEN or tags.get("locked") == "yes":
                    self.barriers.add(element.id)
        self._nodes = list(self.degrees)
        self._squeeze = math.cos(math.radians(self.degrees[self._nodes[0]][0]))
        self.place = {node: self.project(position) for node, position in self.degrees.items()}
        self._tree = KDTree([(place.real, place.imag) for place in self.place.values()])
        self._part = self._strong_parts()

    def _strong_parts(self) -> dict[int, int]:
        """Two nodes have the same number if a car can drive from each to the other."""
        index = {node: number for number, node in enumerate(self._nodes)}
        tails, heads = zip(
            *(
                (index[a], index[b])
                for a in self.steps
                for b, s in self.steps[a].items()
                if s.is_allowed
            ),
            strict=True,
        )
        graph = coo_array(([1] * len(tails), (tails, heads)), shape=(len(index), len(index)))
        return dict(
            zip(self._nodes, connected_components(graph, connection="strong")[1], strict=True)
        )

    def project(self, position: tuple[float, float]) -> complex:
        return complex(position[1] * self._squeeze, position[0]) * METRES_PER_DEGREE

    def nodes_near(self, place: complex, metres: float) -> list[int]:
        found = self._tree.query_ball_point((place.real, place.imag), metres)
        return [self._nodes[index] for index in found]

    def _add_way(self, way: osmium.osm.Way, tags: Mapping[str, str]) -> None:
        kind, access = tags.get("highway", tags.get("route", "")), _access(tags)
        is_opened = any(tags.get(mode) in OPEN | FOR_RESIDENTS for mode in MODES)
        if not (kind in DRIVEN or (is_opened and kind in ("track", "pedestrian", "ferry"))):
            return
        if access not in NOT_CLOSED or tags.get("area") == "yes":
            return
        is_ring = tags.get("junction") in ("roundabout", "circular")
        keys = (*(f"oneway:{mode}" for mode in MODES), "oneway")
        implied = "yes" if is_ring or kind == "motorway" else "no"
        one_way = next((tags[key] for key in keys if key in tags), implied)
        along, against = (
            one_way not in closed and _access(tags, side) in NOT_CLOSED
            for closed, side in ((("-1",), ":forward"), (("yes", "true", "1"), ":backward"))
        )
        described = Way(way.id, kind, is_ring, access not in FOR_RESIDENTS)
        for tail, head in pairwise(way.nodes):
            if tail.location.valid() and head.location.valid() and tail.ref != head.ref:
                self.degrees |= {node.ref: (node.lat, node.lon) for node in (tail, head)}
                for a, b, is_allowed in (tail, head, along), (head, tail, against):
                    known = self.steps[a.ref].get(b.ref)
                    if not (known and known.is_allowed):
                        self.steps[a.ref][b.ref] = Step(described, is_allowed)

    def _add_restriction(self, relation: osmium.osm.Relation, tags: Mapping[str, str]) -> None:
        keys = (*(f"restriction:{mode}" for mode in MODES), "restriction")
        kind = next((tags[key] for key in keys if key in tags), "")
        members = defaultdict[tuple[str, str], list[int]](list)
        for member in relation.members:
            members[member.role, member.type].append(member.ref)
        first, last, nodes = members["from", "w"], members["to", "w"], members["via", "n"]
        is_for_others = tags.get("type", "") not in ("restriction", *keys)
        exempt = tags.get("except", "").replace(" ", "").split(";")
        is_exempt = is_for_others or any(mode in exempt for mode in MODES)
        if kind.startswith(("no_", "only_")) and len(first) == len(last) == 1 and not is_exempt:
            ways = (*first, *members["via", "w"], *last)
            self.bans[first[0]].append(Ban(ways, nodes[0] if nodes else None, kind))
            if kind == "no_u_turn":
                self.signed.update(nodes)

    def trace(
        self, step: tuple[int, int], points: Sequence[complex], last: int
    ) -> list[int] | None:
        """Returns the shortest walk from node to node that passes a route's points.

        It begins with `step` and ends at `last` if it can. But an end in a tunnel or on a motorway
        is snapped to a street above or beside it, so any other step through that point will do.
        """
        for first in chain([step], self._steps_from(*points[:2])):
            walks: dict[int, tuple[float, tuple[int, ...]]] = {first[1]: (0, first)}
            for a, b in pairwise(points[:-1]):
                reached = self._spread(walks, a, b)
                walks = {n: reached[n] for n in self.nodes_near(b, ROUNDING_M) if n in reached}
            reached = self._spread(walks, *points[-2:])
            if last in reached:
                return list(reached[last][1])
            endings = [
                (length + abs(points[-1] - self.place[node]), [*walk, after])
                for node, (length, walk) in reached.items()
                for after in self.steps[node].keys() - {walk[-2]}
                if _apart(points[-1], self.place[node], self.place[after]) <= CORRIDOR_M
            ]
            if endings:
                return min(endings)[1]
        return None

    def _steps_from(self, start: complex, towards: complex) -> Iterator[tuple[int, int]]:
        """The steps that pass a point in a route's direction, the nearest first."""
        near = [
            (metres, a, b)
            for a, arms in self.steps.items()
            for b in arms
            if (metres := _apart(start, self.place[a], self.place[b])) <= CORRIDOR_M
            if ((self.place[b] - self.place[a]) * (towards - start).conjugate()).real > 0
        ]
        yield from ((a, b) for _, a, b in sorted(near))

    def _spread(
        self, walks: Mapping[int, tuple[float, tuple[int, ...]]], a: complex, b: complex
    ) -> dict[int, tuple[float, tuple[int, ...]]]:
        queue, reached = sorted(walks.values()), {}
        while queue:
            length, walk = heapq.heappop(queue)
            if walk[-1] in reached:
                continue
            reached[walk[-1]] = length, walk
            for node, step in self.steps[walk[-1]].items():
                place = self.place[node]
                if _apart(place, a, b) <= CORRIDOR_M:
                    # A step against a one-way road is taken only if nothing else fits.
                    more = abs(place - self.place[walk[-1]]) + 100 * (not step.is_allowed)
                    heapq.heappush(queue, (length + more, (*walk, node)))
        return reached

    def banned_turns(self, walk: Sequence[int]) -> Iterator[tuple[int, str]]:
        steps = [self.steps[a][b] for a, b in pairwise(walk)]
        for at, step in enumerate(steps):
            if not step.is_allowed:
                yield walk[at], "against a one-way road"
            for ban in self.bans[step.way.id] if at + 1 < len(steps) else ():
                if self._breaks(ban, walk[at:], [later.way.id for later in steps[at:]]):
                    yield walk[at + 1], ban.kind

    def _breaks(self, ban: Ban, walk: Sequence[int], ways: Sequence[int]) -> bool:
        """The walk's first step is along the ban's first way."""
        if ban.via_node is None:
            passed = [ways[0], *(way for before, way in pairwise(ways) if way != before)]
            *approach, last = ban.ways
            if ways[1] == ways[0] or len(passed) < len(ban.ways):
                return False
            matches = passed[len(approach)] == last
            return passed[: len(approach)] == approach and matches == ban.kind.startswith("no_")
        exits = [s.way.id for s in self.steps[walk[1]].values() if s.is_allowed]
        if walk[1] != ban.via_node or ban.ways[-1] not in exits:
            return False
        if ban.kind.startswith("only_"):
            # Two such signs on one approach leave the choice between them.
            signs = [b for b in self.bans[ways[0]] if b.via_node == walk[1]]
            return ways[1] not in [b.ways[-1] for b in signs if b.kind.startswith("only_")]
        return ways[1] == ban.ways[-1] and (ways[0] != ways[1] or walk[0] == walk[2])

    def lack_of_room(self, before: int, node: int) -> str | None:
        """Tells why a car that has come from one node to the next may not turn round there."""
        # A route's rounded point may as well stand for a node just beyond.
        beyond = set(self.nodes_near(self.place[node], 2 * ROUNDING_M)) & set(self.steps[node])
        if any(not self._lack_at(node, after) for after in beyond - {before}):
            return None
        return self._lack_at(before, node)

    def _lack_at(self, before: int, node: int) -> str | None:
        arms = self.steps[node]
        onward = [n for n, step in arms.items() if n != before and step.is_allowed]
        if node in self.barriers or not any(self._leads_on(node, n) for n in onward):
            return None
        if node in self.signed:
            return "at a no_u_turn sign"
        if any(step.way.kind in LINKS | {"motorway"} for step in arms.values()):
            return "on a motorway or a ramp"
        near = self.nodes_near(self.place[node], MOUTH_M)
        if any(step.way.is_ring for n in near for step in self.steps[n].values()):
            return "on a roundabout or in its mouth"
        streets = sum(step.way.kind in STREETS for step in arms.values())
        if streets < 3 <= len(arms) and arms[before].way.kind == "service":
            return AMONG_SERVICE_ROADS
        return None if streets >= 3 else "where no three streets meet"

    def _leads_on(self, node: int, after: int) -> bool:
        """Whether the public may drive that way, at least to the next junction."""
        first = node
        while self.steps[node][after].way.is_public and self.steps[node][after].way.kind != "ferry":
            onward = set(self.steps[after]) - {node}
            if self._part[after] != self._part[first]:
                return False  # a one-way road out of the map, which the image leaves out
            if after in self.barriers:
                return not onward
            if len(onward) != 1 or after == first:
                return True
            node, after = after, onward.pop()
        return False


class Findings(NamedTuple):
    counts: Counter[str]
    faults: list[str]


def _replays(
    source: Source, roads: scopenav.Map, faces_away: bool, chance: random.Random
) -> Iterator[tuple[str, list[int] | None]]:
    """Yields each journey in words, and its route as a walk on the source map."""
    starts = [
        (a, b)
        for a, arms in source.steps.items()
        for b, step in arms.items()
        if step.is_allowed and source.steps[b][a].is_allowed and step.way.is_public
        if abs(source.place[a] - source.place[b]) > 12
    ]
    while True:
        (a, b), target = chance.choice(starts), chance.choice(starts)[0]
        (lat, lon), (other_lat, other_lon) = source.degrees[a], source.degrees[b]
        ends = ((lat + other_lat) / 2, (lon + other_lon) / 2), source.degrees[target]
        try:
            route = roads.route(*ends, instructions=False, snap_radius_m=3)
        except scopenav.RouteError:
            continue
        points = list(map(source.project, route.points))
        if len(points) < 3:
            continue
        sets_out_to_b = ((points[1] - points[0]) / (source.place[b] - source.place[a])).real > 0
        if sets_out_to_b == faces_away:
            a, b = b, a
        heading = None
        if faces_away:
            heading = round(90 - math.degrees(cmath.phase(source.place[b] - source.place[a]))) % 360
            route = roads.route(*ends, heading=heading, instructions=False)
            points = list(map(source.project, route.points))
        walk = source.trace((a, b), points, target)
        yield f"from {ends[0]} heading {heading} to {ends[1]}", walk


def audit(source: Source, image: Path, count: int, faces_away: bool) -> Findings:
    counts, faults = Counter[str](), []
    replays = _replays(source, scopenav.open(image), faces_away, random.Random(1))
    for _, (journey, walk) in zip(range(count), replays, strict=False):
        if not walk:
            counts["untraced"] += 1
            continue
        found = [("banned", *turn) for turn in source.banned_turns(walk)]
        for before, node, after in zip(walk, walk[1:], walk[2:], strict=False):
            counts["u-turns"] += before == after
            if before == after and (cause := source.lack_of_room(before, node)):
                found.append(
                    (cause if cause == AMONG_SERVICE_ROADS else "without room", node, cause)
                )
        counts.update(kind for kind, _, _ in found)
        faults += [f"{cause}, at {source.degrees[node]}: {journey}" for _, node, cause in found]
    return Findings(counts, faults)


def figures(path: Path, image: Path, count: int, verbose: bool = False) -> Figures:
    source = Source(path)
    for what, faces_away in ("routes", False), ("starts that face away", True):
        counts, faults = audit(source, image, count, faces_away)
        if verbose:
            print(*faults, sep="\n")
        yield Figure(f"banned turns in {count:,} {what}", counts["banned"], most=0)
        yield Figure(f"U-turns in those {what}", counts["u-turns"])
        yield Figure("of them without room", counts["without room"], most=0)
        yield Figure(f"of them {AMONG_SERVICE_ROADS}", counts[AMONG_SERVICE_ROADS])
        yield Figure(f"{what} that could not be traced", counts["untraced"], most=count / 50)


def turns(bench: Bench, town: str) -> Figures:
    name = f"{town}.osm.pbf"
    return figures(bench.map(name), bench.image(name, profile="car"), 1000)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("map", type=Path)
    parser.add_argument("image", type=Path)
    parser.add_argument("--count", type=int, default=1000)
    arguments = parser.parse_args()
    found = list(figures(arguments.map, arguments.image, arguments.count, verbose=True))
    for figure in found:
        print(f"{figure.value:6,}  {figure.what}")
    return int(not all(figure.holds for figure in found))


if __name__ == "__main__":
    raise SystemExit(main())
