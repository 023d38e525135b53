"""Reads OpenStreetMap extracts, which may overlap, through a profile."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from ....base.arrays import Integers, Mask, batches, group_batches, marked, offsets, ranges
from ....base.cores import side_by_side
from ....base.errors import InputError
from ....base.memory import release_freed_memory
from ....base.terminal import step
from ....network import Network, Report, RoadFlag
from ....profiles import Profile
from ....profiles.rules import Style
from ....profiles.units import duration_seconds
from ...assemble import Furniture, assemble
from ...geometry import Box, Floats, step_lengths
from ...roads.lines import Lines, Signposts, trace_roads
from ..formats import Format
from .extract import Extract, Tag, Wanted
from .file import Gatherer, read_into
from .gazetteer import GazetteerReader
from .land import LandReader
from .naming import Naming
from .nodes import TaggedNodes, wanted_nodes
from .opl import NOWHERE, UNITS_PER_DEGREE, TagSets, parse_tags
from .restrictions import Relations
from .roundabouts import count_exits
from .ways import Ways, WayTagSets, is_square, judged_ways
from .words import Words, way_names, way_signs

CREDIT = "© OpenStreetMap contributors, ODbL"

# A duration that implies a speed outside this range, in km/h, is a tagging mistake.
_FERRY_SPEEDS = (0.1, 150)


def read_osm(
    formats: Mapping[Path, Format],
    source: str,
    profile: Profile,
    box: Box | None,
    report: Report,
    naming: Naming,
    with_places: bool,
    with_addresses: bool,
    with_land: bool,
) -> Network:
    gazetteer = GazetteerReader(profile, naming, with_addresses)
    land = LandReader(dict(profile.land), naming.shown_keys, naming.shown)
    others: list[Gatherer] = [*gazetteer.gatherers] if with_places else []
    others += [land] if with_land else []
    lines, relations, boxes = _read_lines(formats, source, profile, naming, others, report)
    release_freed_memory()
    roads = trace_roads(lines, source, box, profile.pushing.longest if profile.pushing else 0)
    restrictions = relations.restrictions(lines, roads, report)
    furniture = Furniture.of(lines, roads, profile)
    del lines
    release_freed_memory()
    network = assemble(roads, furniture, restrictions, profile, source, CREDIT, report)
    del roads, furniture
    network = replace(network, land=land.layers(network, boxes, box, report))
    return gazetteer.added_to(network, box, report) if with_places else network


def _read_lines(
    formats: Mapping[Path, Format],
    source: str,
    profile: Profile,
    naming: Naming,
    others: Sequence[Gatherer],
    report: Report,
) -> tuple[Lines, Relations, list[Box | None]]:
    routes = {
        value
        for condition, _ in profile.rules
        for term in condition.terms
        if term.key == "route"
        for value in term.values
        if profile.settings({"route": value}) is None and value != "ferry"
    }
    node_marks, node_keys = wanted_nodes(profile)
    sets = WayTagSets.for_profile(profile, naming)
    wanted = _wanted(profile, node_marks, routes)
    extract = Extract(wanted, lambda tags: is_square(tags, profile), TagSets(node_keys), sets)
    for path, kind in formats.items():
        read_into(extract, others, path, kind)
    release_freed_memory()
    report.skip("objects marked as deleted", extract.deleted_count)
    profile = profile.on(min(extract.dates, default=None))
    all_ways, styles = judged_ways(extract, sets, routes, profile, report)
    tagged = TaggedNodes(extract)
    exits = count_exits(extract, all_ways, sets, tagged.mini_roundabouts()[0], profile)
    ways = all_ways.usable()
    del all_ways
    if not len(ways.ids):
        raise InputError(f"{source}: has no roads that the {profile.name} profile can use")

    first_point, node, node_ids, lat, lon = _nodes_of(ways, extract)
    is_cut = np.logical_or.reduceat(np.isnan(lat)[node], first_point[:-1])
    report.repair("ways split at missing nodes", int(is_cut.sum()))

    style, rules = ways.style, sets.rules.texts()
    is_ferry = np.array([bool(each.flags & RoadFlag.FERRY) for each in styles])
    for line in np.flatnonzero(is_ferry[style] & ~is_cut).tolist():
        nodes = node[first_point[line] : first_point[line + 1]]
        length = float(step_lengths(lat[nodes], lon[nodes]).sum())
        styles.append(_timetabled(styles[style[line]], parse_tags(rules[ways.rules[line]]), length))
        style[line] = len(styles) - 1

    tagged.keep_only(node_ids)
    blocked, gated = tagged.barriers(profile)
    report.keep("barriers that block a road", len(blocked))

    relations = Relations(extract.relations, profile, ways.ids, node_ids, report)
    words = Words()
    name = way_names(ways.names, sets.names.texts(), naming, words)
    only_backward = np.array([each.forward is None for each in styles])[style]
    signs = Signposts(
        *way_signs(ways.signs, sets.signs.texts(), only_backward, words),
        *tagged.exits(words),
        *tagged.mini_roundabouts(),
    )
    lines = Lines(
        first_point,
        node,
        lat,
        lon,
        style,
        styles,
        name,
        words.texts(),
        blocked_nodes=blocked,
        gated_nodes=gated,
        pinned_nodes=relations.via_nodes(first_point, node),
        waits=tagged.waits(profile),
        signs=signs,
        exits=exits.renumbered(node_ids),
        avoided_nodes=tagged.avoided(profile),
    )
    return lines, relations, extract.boxes


def _wanted(profile: Profile, node_marks: Collection[str], routes: Collection[str]) -> Wanted:
    marks = [term for condition, _ in profile.other_roads if (term := condition.needed)]
    road_tags: list[Tag] = [("highway", name) for name in profile.roads]
    road_tags += [(term.key, value) for term in marks for value in term.values]
    types = ("restriction", "restriction:conditional", *profile.restriction_tags)
    return Wanted(
        {"highway", "route", *(term.key for term in marks)},
        node_marks,
        {*(("type", t) for t in types), *(("route", r) for r in routes), *road_tags},
    )


def _nodes_of(ways: Ways, extract: Extract) -> tuple[Integers, Integers, Integers, Floats, Floats]:
    """Returns each way's first point and each point's node, then the nodes' ids and positions.

    Nodes are looked up in all inputs, so that one fills the gaps of another. The last one wins.
    """
    counts, ids = extract.point_counts.take(), extract.point_ids.take()
    node_ids = ids[marked(len(counts), ways.place).repeat(counts)]
    node_ids.sort()
    node_ids = node_ids[_differs_from_last(node_ids)]
    point_lat, point_lon = extract.point_lat.take(), extract.point_lon.take()
    node = _places_among(node_ids, ids)
    lat, lon = np.full((2, len(node_ids)), NOWHERE, np.int32)
    for part in batches(len(ids)):
        known = (node_ids[node[part]] == ids[part]) & (point_lat[part] != NOWHERE)
        found = node[part][known]
        lat[found], lon[found] = point_lat[part][known], point_lon[part][known]
    del ids, point_lat, point_lon
    first_point, node = _in_order(node, offsets(counts)[ways.place], counts[ways.place])
    degrees = lat / UNITS_PER_DEGREE, lon / UNITS_PER_DEGREE
    for axis in degrees:
        axis[lat == NOWHERE] = np.nan
    return first_point, node, node_ids, *degrees


def _places_among(node_ids: Integers, ids: Integers) -> Integers:
    node = np.empty(len(ids), np.int32)

    def look_up(part: slice) -> None:
        node[part] = node_ids[:-1].searchsorted(ids[part])
        advance(part.stop - part.start)

    with step("Joining ways", len(ids)) as advance:
        side_by_side(look_up, batches(len(ids)))
    return node


def _in_order(node: Integers, starts: Integers, counts: Integers) -> tuple[Integers, Integers]:
    """Gathers the nodes of some ways. One that a way lists twice in a row counts once."""
    first_point = offsets(counts)
    gathered = np.empty(first_point[-1], np.int32)
    for ways, points in group_batches(first_point):
        gathered[points] = node[ranges(starts[ways], counts[ways])]
    is_new = _differs_from_last(gathered)
    is_new[first_point[:-1]] = True
    return first_point - np.flatnonzero(~is_new).searchsorted(first_point), gathered[is_new]


def _differs_from_last(values: Integers) -> Mask:
    return np.concatenate(([True], values[1:] != values[:-1]))


def _timetabled(style: Style, tags: dict[str, str], length: float) -> Style:
    """Gives a ferry the speed that shares its duration out by length."""
    seconds = duration_seconds(tags.get("duration", ""))
    speed = float(f"{3.6 * length / seconds:.4g}") if seconds else 0
    if not _FERRY_SPEEDS[0] <= speed <= _FERRY_SPEEDS[1]:
        return style
    forward, backward = (travel and travel._replace(speed=speed) for travel in style[:2])
    return style._replace(forward=forward, backward=backward)
