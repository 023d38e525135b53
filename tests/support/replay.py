"""Replays a car's route against raw OpenStreetMap data, and names what it does that is illegal.

It shares no code or table with the builder. An image rounds and thins its shapes, so a route is
taken for every drive over the raw ways that stays close to it, and is at fault if all of them are.
"""

import functools
import itertools
import math
import re
from collections import defaultdict

import osmium

from scopenav import RouteError
from support.drawn import METRES_PER_DEGREE

ROUNDING_M = 1.4
CORRIDOR_M = 2.5

STREETS = {"motorway", "trunk", "primary", "secondary", "tertiary", "unclassified", "residential"}
STREETS |= {"living_street", "service", "road"}
OPEN_BARRIERS = ("gate", "toll_booth", "border_control", "cattle_grid", "entrance", "sally_port")
OPEN_BARRIERS += ("height_restrictor", "arch", "checkpoint")
WELCOME = {"yes", "permissive", "designated", "official", "public", "discouraged", "destination"}
WELCOME |= {"private", "customers", "residents", "permit"}


def admits_cars(tags, keys=("motorcar", "motor_vehicle", "vehicle", "access")):
    """Returns None where the tags do not say."""
    for key in keys:
        if re.fullmatch(r"(?!unknown$)[a-z_; ]+", tags.get(key, "")):  # a street's name is no rule
            return any(value.strip() in WELCOME for value in tags[key].split(";"))
    return None


def is_for_cars(tags):
    if tags.get("area") == "yes" or tags.get("highway") in ("construction", "proposed"):
        return False
    if tags.get("highway", "").removesuffix("_link") in STREETS or tags.get("route") == "ferry":
        return admits_cars(tags) is not False
    return bool(admits_cars(tags, ("motorcar", "motor_vehicle", "vehicle")))


def legal_directions(tags):
    implied = tags.get("junction") == "roundabout" or tags.get("highway") == "motorway"
    one_way = tags.get("oneway", "yes" if implied else "no")
    return (
        one_way not in ("-1", "reverse", "reversible"),
        one_way not in ("yes", "true", "1", "reversible"),
    )


def stops_cars(tags):
    if admits_cars(tags) is not None:
        return not admits_cars(tags)
    if tags["barrier"] == "kerb":
        return tags.get("kerb") not in ("lowered", "flush") and tags.get("highway") != "crossing"
    is_open = tags["barrier"] == "no" or tags["barrier"].endswith(OPEN_BARRIERS)
    return not is_open or tags.get("locked") == "yes"


class RawMap:
    def __init__(self, path):
        self.barriers, self.ways = set(), {}
        self.steps = defaultdict(list)  # node: (next node, way, the fault of going there)
        self.turns = defaultdict(list)  # (from way, *via ways): (via node, to way, is only)
        positions, relations = {}, []
        for item in osmium.FileProcessor(path):
            if item.is_node():
                positions[item.id] = (item.lat, item.lon)
                if "barrier" in item.tags and stops_cars(dict(item.tags)):
                    self.barriers.add(item.id)
            elif item.is_way() and ("highway" in item.tags or item.tags.get("route") == "ferry"):
                self._add_way(item.id, [node.ref for node in item.nodes], dict(item.tags))
            elif item.is_relation() and item.tags.get("type") == "restriction":
                relations.append((dict(item.tags), [(m.role, m.type, m.ref) for m in item.members]))
        for tags, members in relations:
            self._add_restriction(tags, members)
        self.begun = {ways[:n] for ways in self.turns for n in range(2, len(ways) + 1)}

        self.squeeze = math.cos(math.radians(next(iter(positions.values()))[0]))
        self.place = {n: self._flat(positions[n]) for n in self.steps if n in positions}
        self.grid = defaultdict(list)
        for node, place in self.place.items():
            self.grid[place.real // 10, place.imag // 10].append(node)
        self._nodes_at = functools.cache(self._nodes_at)
        self._follow = functools.cache(self._follow)

    def audit(self, region, count, chance):
        """Returns the faults of so many routes between random junctions."""
        vertices, faults = range(region.info()["vertices"]), set()
        for _ in range(count + count // 10):
            # By position, since a vertex may be a copy that only one approach leads to.
            ends = [region.route(v, v).points[0] for v in chance.sample(vertices, 2)]
            try:
                route = region.route(*ends, instructions=False)
            except RouteError as error:
                assert error.status == "no_route"
                continue
            # The replay starts at a node, but an end in a tunnel moves to the street above it.
            if [route.points[0], route.points[-1]] == ends:
                faults.update(self.faults(route.points))
                if not (count := count - 1):
                    return faults
        raise AssertionError(f"{count} routes too few were found")

    def faults(self, points):
        """Returns (fault, position) for each fault of a line from one node to another."""
        faults, drives = [], frozenset()
        for point, after in itertools.pairwise(points):
            drives = drives or frozenset((node, None, ()) for node in self._nodes_at(point))
            drives, fault = self._follow(drives, point, after)
            if fault:
                faults.append((fault, point))
        return faults

    def _add_way(self, way, nodes, tags):
        self.ways[way] = nodes
        forward, backward = (
            "closed road" if not is_for_cars(tags) else None if legal else "wrong way"
            for legal in legal_directions(tags)
        )
        for node, after in itertools.pairwise(nodes):
            self.steps[node].append((after, way, forward))
            self.steps[after].append((node, way, backward))

    def _add_restriction(self, tags, members):
        kind = tags.get("restriction:motorcar") or tags.get("restriction", "")
        sources, via, targets, via_nodes = (
            [ref for *member, ref in members if member == [role, letter]]
            for role, letter in (("from", "w"), ("via", "w"), ("to", "w"), ("via", "n"))
        )
        is_whole = len(sources) == len(targets) == 1 and len(via_nodes) + bool(via) == 1
        if not is_whole or not all(way in self.ways for way in sources + via + targets):
            return
        if not kind.startswith(("no_", "only_")) or "motorcar" in tags.get("except", ""):
            return
        is_only = kind.startswith("only_")
        for order in {tuple(via), tuple(via[::-1])}:
            last = self.ways[(*sources, *order)[-1]]
            for node in via_nodes or (last[0], last[-1]):
                exits = [fault for _, way, fault in self.steps[node] if way == targets[0]]
                # An obligation that cannot be met is a mapping error.
                if None in exits and node in last:
                    self.turns[*sources, *order].append((node, targets[0], is_only))

    def _flat(self, position):
        return complex(position[1] * self.squeeze, position[0]) * METRES_PER_DEGREE

    def _nodes_at(self, position):
        place = self._flat(position)
        columns, rows = (
            {(axis + side) // 10 for side in (-ROUNDING_M, ROUNDING_M)}
            for axis in (place.real, place.imag)
        )
        nodes = (node for cell in itertools.product(columns, rows) for node in self.grid[cell])
        return [node for node in nodes if abs(self.place[node] - place) <= ROUNDING_M]

    def _follow(self, drives, point, after):
        """Moves drives, each (node, previous node, latest ways), along one piece of the line."""
        start, span = self._flat(point), self._flat(after) - self._flat(point)
        goals, arrived = self._nodes_at(after), defaultdict(set)
        pending = [(drive, None, {drive[0]}) for drive in drives]
        while pending:
            drive, fault, seen = pending.pop()
            if drive[0] in goals:
                arrived[fault].add(drive)
            for node, way, step_fault in self.steps[drive[0]]:
                if node in seen or node not in self.place:
                    continue
                offset = self.place[node] - start
                share = min(1, max(0, (offset / span).real)) if span else 0
                if abs(offset - share * span) <= CORRIDOR_M:
                    found = fault or step_fault or self._turn_fault(drive, node, way)
                    ways = self._latest(drive[2], way)
                    pending.append(((node, drive[0], ways), found, seen | {node}))
        fault = None if None in arrived else min(arrived, default="off the road")
        return frozenset(arrived[fault]), fault

    def _latest(self, ways, way):
        """Keeps as many of the latest ways as a restriction can ask about."""
        if ways[-1:] == (way,):
            return ways
        suffixes = ((*ways[start:], way) for start in range(len(ways)))
        return next((suffix for suffix in suffixes if suffix in self.begun), (way,))

    def _turn_fault(self, drive, after, way):
        node, before, ways = drive
        if before is None:
            return None
        if node in self.barriers:
            return None if after == before else "passed barrier"
        for start in range(len(ways)):
            rules = [rule for rule in self.turns.get(ways[start:], ()) if rule[0] == node]
            # On a way's own restriction, the way on means back along it.
            taken = [
                target == way and (way != ways[-1] or after == before) for _, target, _ in rules
            ]
            obeyed = [is_taken for is_taken, rule in zip(taken, rules, strict=True) if rule[2]]
            banned = [is_taken for is_taken, rule in zip(taken, rules, strict=True) if not rule[2]]
            if any(banned) or (obeyed and not any(obeyed)):
                return "banned turn"
        arms = [fault for _, _, fault in self.steps[node] if fault != "closed road"]
        return "U-turn between junctions" if after == before and arms == [None, None] else None
