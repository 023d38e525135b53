"""Reads OpenStreetMap extracts, which may overlap, through a profile."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import Path

import numpy as np

from ...base.arrays import Integers, marked, offsets, ranges
from ...base.errors import InputError
from ...base.terminal import progress_bar
from ...network import Network, Report, RoadFlag
from ...profiles import Profile
from ...profiles.rules import Style
from ...profiles.units import duration_seconds
from .assemble import assemble
from .formats import Format
from .geometry import Box, Floats, step_lengths
from .lines import Lines, Signposts, trace_roads
from .osm_file import (
    Element,
    Extract,
    Tag,
    Wanted,
    parse_members,
    parse_tags,
    read_extract,
    tag_finder,
)
from .osm_nodes import TaggedNodes, wanted_nodes
from .osm_places import PlaceReader
from .osm_restrictions import Relations
from .osm_words import Words, way_names, way_signs

CREDIT = "© OpenStreetMap contributors, ODbL"

# A duration that implies a speed outside this range, in km/h, is a tagging mistake.
_FERRY_SPEEDS = (0.1, 150)


def read_osm(
    formats: Mapping[Path, Format],
    source: str,
    profile: Profile,
    box: Box | None,
    report: Report,
    show_progress: bool,
    with_places: bool = True,
) -> Network:
    routes = {
        value
        for condition, _ in profile.rules
        for term in condition.terms
        if term.key == "route"
        for value in term.values
        if profile.settings({"route": value}) is None and value != "ferry"
    }
    places = PlaceReader(profile.places)
    wanted = _wanted(profile, routes)._replace(also=places.read if with_places else None)
    with progress_bar(len(formats) + 2, "Reading", unit="step", show=show_progress) as bar:
        extracts = []
        for path, kind in formats.items():
            extracts.append(read_extract(path, kind, wanted))
            bar.update()
        extract = _concatenated(extracts)
        del extracts
        report.skip("objects marked as deleted", extract.deleted_count)
        lines, relations = _lines(extract, routes, source, profile, report)
        del extract
        bar.update()
        roads = trace_roads(lines, source, box, profile.pushing.longest if profile.pushing else 0)
        restrictions = relations.restrictions(lines, roads, report)
        network = assemble(roads, lines, restrictions, profile, source, CREDIT, report)
        return replace(network, places=places.places(network, report))


def _wanted(profile: Profile, routes: set[str]) -> Wanted:
    marks = [term for condition, _ in profile.other_roads if (term := condition.needed)]
    road_tags: list[Tag] = [("highway", name) for name in profile.roads]
    road_tags += [(term.key, value) for term in marks for value in term.values]
    types = ("restriction", "restriction:conditional", *profile.restriction_tags)
    return Wanted(
        {"highway", "route", *(term.key for term in marks)},
        *wanted_nodes(profile),
        relation_tags=[*(("type", t) for t in types), *(("route", r) for r in routes), *road_tags],
        has_outline=lambda tags: _is_square(tags, profile),
    )


def _is_square(relation_tags: str, profile: Profile) -> bool:
    """Whether a relation is an area that the profile may travel round."""
    if "type=multipolygon" not in relation_tags.split(","):
        return False
    return profile.style(parse_tags(relation_tags) | {"area": "yes"}) is not None


def _concatenated(extracts: list[Extract]) -> Extract:
    whole = extracts[0]
    for extract in extracts[1:]:
        whole.way_ids += extract.way_ids
        whole.way_versions += extract.way_versions
        whole.way_tags += extract.way_tags
        whole.point_counts += extract.point_counts
        whole.deleted_count += extract.deleted_count
        sets = whole.node_tag_sets
        numbers = [sets.setdefault(text, len(sets)) for text in extract.node_tag_sets]
        nodes = np.array(extract.tagged_nodes, np.int64)
        nodes[2::3] = np.array(numbers, np.int64)[nodes[2::3]]
        whole.tagged_nodes.frombytes(nodes.tobytes())
        _keep_newest(whole.relations, extract.relations)
    if len(extracts) > 1:
        whole.points = np.concatenate([extract.points for extract in extracts])
    return whole


def _keep_newest(elements: dict[int, Element], others: dict[int, Element]) -> None:
    for key, other in others.items():
        elements[key] = max(elements.get(key, other), other, key=_completeness)


def _completeness(element: Element) -> tuple[int, int]:
    return element.version, len(element.members)


def _distinct_ways(extract: Extract, report: Report) -> Integers:
    """Returns the newest copy of each way, or of those the longest, in the order of their ids."""
    ids = np.array(extract.way_ids, np.int64)
    order = np.lexsort((-np.array(extract.point_counts), -np.array(extract.way_versions), ids))
    repeats = np.flatnonzero(ids[order][1:] == ids[order][:-1]) + 1
    report.skip("ways that an input repeats", len(repeats))
    return np.delete(order, repeats)


def _lines(
    extract: Extract, routes: set[str], source: str, profile: Profile, report: Report
) -> tuple[Lines, Relations]:
    ways = _distinct_ways(extract, report)
    signed = _signed_routes(extract.relations.values(), routes)
    tags = [
        f"{signed.get(extract.way_ids[way], '')},{extract.way_tags[way]}" for way in ways.tolist()
    ]
    way_ids = np.array(extract.way_ids, np.int64)[ways]
    _lend_tags_of_squares(tags, way_ids, extract.relations.values(), profile)
    style, styles = _styles(tags, profile, report)
    usable = np.flatnonzero(style >= 0)
    if not len(usable):
        raise InputError(f"{source}: has no roads that the {profile.name} profile can use")
    ways, style, tags = ways[usable], style[usable], [tags[way] for way in usable.tolist()]

    counts = np.array(extract.point_counts, np.int64)
    ids = extract.points["id"][ranges(offsets(counts)[ways], counts[ways])]
    # A node that is listed twice in a row counts once.
    first_point = offsets(counts[ways])
    is_new = marked(len(ids), first_point[:-1])
    is_new[1:] |= ids[1:] != ids[:-1]
    first_point = offsets(is_new.astype(np.int8))[first_point]
    node_ids, node = np.unique(ids[is_new], return_inverse=True)
    lat, lon = _positions(extract, node_ids)
    is_cut = np.logical_or.reduceat(np.isnan(lat)[node], first_point[:-1])
    report.repair("ways split at missing nodes", int(is_cut.sum()))

    is_ferry = np.array([bool(each.flags & RoadFlag.FERRY) for each in styles])
    for line in np.flatnonzero(is_ferry[style] & ~is_cut).tolist():
        nodes = node[first_point[line] : first_point[line + 1]]
        length = float(step_lengths(lat[nodes], lon[nodes]).sum())
        styles.append(_timetabled(styles[style[line]], parse_tags(tags[line]), length))
        style[line] = len(styles) - 1

    tagged = TaggedNodes(extract, node_ids)
    blocked, gated = tagged.barriers(profile)
    report.keep("barriers that block a road", len(blocked))

    relations = Relations(extract.relations, profile, way_ids[usable], node_ids, report)
    words = Words()
    name = way_names(tags, words)
    only_backward = np.array([each.forward is None for each in styles])[style]
    signs = Signposts(
        *way_signs(tags, only_backward, words), *tagged.exits(words), *tagged.mini_roundabouts()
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
    )
    return lines, relations


def _lend_tags_of_squares(
    tags: list[str], way_ids: Integers, relations: Iterable[Element], profile: Profile
) -> None:
    """Gives an area's tags to the ways of its outline, but for those that are roads themselves."""
    for relation in sorted(each for each in relations if _is_square(each.tags, profile)):
        for kind, way_id, _ in parse_members(relation.members):
            way = int(way_ids.searchsorted(way_id))
            if kind == "w" and way < len(way_ids) and way_ids[way] == way_id:
                own = parse_tags(tags[way])
                if "highway" not in own and profile.settings(own) is None:
                    tags[way] = f",{relation.tags},area=yes"


def _signed_routes(relations: Iterable[Element], routes: set[str]) -> dict[int, str]:
    """Returns the route= tag that ways take from the signed routes that they are part of."""
    signed = {}
    for relation in sorted(relations) if routes else ():
        tags = parse_tags(relation.tags)
        if tags.get("route") in routes and tags.get("state") != "proposed":
            for kind, way, _ in parse_members(relation.members):
                if kind == "w":
                    signed[way] = f",route={tags['route']}"
    return signed


def _styles(tags: list[str], profile: Profile, report: Report) -> tuple[Integers, list[Style]]:
    """Returns an index into the styles for each way, or -1. Each set of tags is judged once."""
    relevant = tag_finder(profile.way_keys())
    tag_sets: dict[str, int] = {}
    tag_set = [tag_sets.setdefault("".join(relevant(text)), len(tag_sets)) for text in tags]
    styles: dict[Style, int] = {}
    style = []
    for text, count in zip(
        tag_sets, np.bincount(np.array(tag_set, np.int64)).tolist(), strict=True
    ):
        parsed = parse_tags(text)
        verdict = profile.style(parsed)
        style.append(styles.setdefault(verdict, len(styles)) if verdict else -1)
        if not verdict and profile.settings(parsed):
            report.skip("ways that are closed to this profile", count)
        elif not verdict and "highway" in parsed:
            report.skip("ways that are not roads for this profile", count)
    return np.array(style, np.int32)[tag_set], list(styles)


def _positions(extract: Extract, node_ids: Integers) -> tuple[Floats, Floats]:
    """Looks nodes up in all inputs, so that one fills the gaps of another. The last one wins."""
    points = extract.points
    node = np.minimum(np.searchsorted(node_ids, points["id"]), len(node_ids) - 1)
    known = np.flatnonzero((node_ids[node] == points["id"]) & ~np.isnan(points["lat"]))
    latest = np.full(len(node_ids), -1)
    np.maximum.at(latest, node[known], known)
    lat, lon = (np.where(latest < 0, np.nan, points[axis][latest]) for axis in ("lat", "lon"))
    return lat, lon


def _timetabled(style: Style, tags: dict[str, str], length: float) -> Style:
    """Gives a ferry the speed that shares its duration out by length."""
    seconds = duration_seconds(tags.get("duration", ""))
    speed = float(f"{3.6 * length / seconds:.4g}") if seconds else 0
    if not _FERRY_SPEEDS[0] <= speed <= _FERRY_SPEEDS[1]:
        return style
    forward, backward = (travel and travel._replace(speed=speed) for travel in style[:2])
    return style._replace(forward=forward, backward=backward)
