"""Makes a network of roads: compiles turns, drops scraps and weighs what is left."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..base.arrays import Integers, Mask, among, marked, offsets, ranges, renumbering
from ..base.limits import MAX_NAME_BYTES
from ..base.terminal import step
from ..network import Network, Report, Roads, Roundabouts, Signs
from ..profiles import Profile
from .costs.delays import road_waits
from .costs.weighing import weigh
from .roads.bridges import bridge_steps
from .roads.graph import TurnGraph
from .roads.lines import Lines, RoadMap
from .roads.roundabouts import roundabouts_of
from .roads.scraps import edges_worth_keeping
from .roads.signs import arc_signs, mini_roundabouts
from .roads.traffic_side import keeps_left
from .turns.restrictions import Restriction, compile_turns
from .turns.turning_round import turning_rules


class Furniture(NamedTuple):
    """All that a network takes from a map's lines beside the roads, so that the lines can go."""

    names: list[str]
    wait: NDArray[np.uint16]
    signs: tuple[Integers, Integers, Integers]
    circling: NDArray[np.int8]
    bridges: NDArray[np.int64]
    keeps_left: bool
    roundabouts: Roundabouts
    is_avoided: Mask
    """For each vertex."""

    @classmethod
    def of(cls, lines: Lines, roads: RoadMap, profile: Profile) -> "Furniture":
        is_left = keeps_left(lines)
        return cls(
            lines.names,
            road_waits(lines, roads, profile.delays),
            arc_signs(lines, roads),
            mini_roundabouts(lines, roads, is_left),
            bridge_steps(lines),
            is_left,
            roundabouts_of(lines, roads),
            among(roads.vertex_node, lines.avoided_nodes),
        )


def assemble(
    roads: RoadMap,
    furniture: Furniture,
    restrictions: Sequence[Restriction],
    profile: Profile,
    source: str,
    credit: str,
    report: Report,
) -> Network:
    with step("Turns, islands and weights", 3) as advance:
        graph = compile_turns(roads, restrictions, profile.u_turns_anywhere)
        advance(1)
        graph = _without_scraps(roads, graph)
        advance(1)
        is_vertex = marked(len(graph.original), graph.tail, graph.head)
        original = graph.original[is_vertex]
        turning = turning_rules(roads, original, restrictions, profile, furniture.keeps_left)
        costs = weigh(roads, graph, furniture.wait, profile, source)
    road, is_backward = graph.arc >> 1, (graph.arc & 1).astype(np.bool_)
    tail, head = (renumbering(is_vertex)[end] for end in (graph.tail, graph.head))
    del graph
    is_road = marked(len(roads.length), road)

    report.keep("roads", int(is_road.sum()))
    closed = marked(len(is_road), road[costs.locked])
    report.keep("roads closed to through traffic", int(closed.sum()))
    copies = len(original) - int(marked(len(roads.lat), original).sum())
    report.keep("copies of junctions, for turn restrictions", copies)
    report.skip("scraps of road that are cut off from the rest", int((~is_road).sum()))
    bend_counts = np.diff(roads.first_point)[is_road]
    points = is_road.repeat(np.diff(roads.first_point))
    new_road = renumbering(is_road)
    road = new_road[road]
    signed, *texts = furniture.signs
    on_road = is_road[signed >> 1]
    signed = signed[on_road]
    wanted = np.concatenate((roads.name[is_road], *(text[on_road] for text in texts)))
    # The last name is the empty one, which -1 stands for.
    numbers, used_names = _name_table(wanted, [*furniture.names, ""], report)
    name, exit_name, destination = np.split(
        numbers.astype(np.int32), [len(bend_counts), len(bend_counts) + len(signed)]
    )
    signed = (2 * new_road[signed >> 1] + (signed & 1)).astype(np.int32)
    del wanted, numbers, new_road
    return Network(
        lat=roads.lat[original],
        lon=roads.lon[original],
        tail=tail,
        head=head,
        weight=costs.weight,
        level=costs.level,
        scope=profile.scope,
        metric=profile.metric,
        locked=costs.locked,
        roads=Roads(
            first_point=offsets(bend_counts),
            point_lat=roads.point_lat[points],
            point_lon=roads.point_lon[points],
            flags=roads.flags[is_road],
            name=name,
            names=used_names,
            edge_road=road,
            edge_backward=is_backward,
            edge_speed=costs.speed,
            edge_penalty=costs.penalty,
            road_class=roads.road_class[is_road],
            wait=furniture.wait[is_road],
            signs=Signs(signed, exit_name, destination) if len(signed) else None,
            vertex_circling=furniture.circling[original],
            bridges=furniture.bridges,
            roundabouts=_kept(furniture.roundabouts, is_road, original),
            avoided_vertices=np.flatnonzero(furniture.is_avoided[original]),
        ),
        profile=profile.name,
        credit=credit,
        turning=turning,
    )


def _kept(roundabouts: Roundabouts, is_road: Mask, original: Integers) -> Roundabouts:
    """Renumbers for the roads that are kept, and gives each copy of a vertex its arms."""
    arc, note, mini, bearing, counts = roundabouts
    on_road = is_road[arc >> 1]
    arc = (2 * renumbering(is_road)[arc >> 1] + (arc & 1)).astype(np.int32)
    vertices = np.flatnonzero(among(original, mini))
    first, end = (mini.searchsorted(original[vertices] + after) for after in (0, 1))
    arms = ranges(first, end - first)
    return Roundabouts(
        arc[on_road], note[on_road], vertices.repeat(end - first), bearing[arms], counts[arms]
    )


def _without_scraps(roads: RoadMap, graph: TurnGraph) -> TurnGraph:
    kept = edges_worth_keeping(roads, graph)
    return TurnGraph(graph.original, graph.tail[kept], graph.head[kept], graph.arc[kept])


def _name_table(name: Integers, names: list[str], report: Report) -> tuple[Integers, list[str]]:
    """Keeps the names in use, sorted, and cut to what an image holds."""
    used = np.flatnonzero(marked(len(names), name)).tolist()
    whole = [names[index].replace("\0", " ").encode(errors="replace") for index in used]
    cut = [text[:MAX_NAME_BYTES].decode(errors="ignore") for text in whole]
    too_long = sum(len(text) > MAX_NAME_BYTES for text in whole)
    report.repair(f"names cut to {MAX_NAME_BYTES} bytes", too_long)
    table = {text: index for index, text in enumerate(sorted({"", *cut}))}
    new_index = np.zeros(len(names), np.int32)
    new_index[used] = [table[text] for text in cut]
    return new_index[name], list(table)
