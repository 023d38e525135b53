"""Makes a network of roads: compiles turns, drops scraps and weighs what is left."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from ...base.arrays import Integers, marked, offsets, ranges, renumbering
from ...base.errors import InputError
from ...base.limits import MAX_NAME_BYTES, MAX_WEIGHT
from ...network import MICRODEGREES, Metric, Network, Report, Roads, Signs
from ...profiles import Profile
from ...profiles.avoiding import LAST_RESORT
from .bridges import bridge_steps
from .delays import road_slowdowns, road_waits
from .geometry import Floats
from .lines import Lines, RoadMap
from .links import link_penalties
from .scraps import edges_worth_keeping
from .signs import arc_signs, mini_roundabouts
from .turns import Restriction, TurnGraph, compile_turns

_DECISECONDS_PER_METRE_AT_1_KMH = 36
_HEAVIEST_AVOIDED = 2**26


def assemble(
    roads: RoadMap,
    lines: Lines,
    restrictions: Sequence[Restriction],
    profile: Profile,
    source: str,
    credit: str,
    report: Report,
) -> Network:
    graph = compile_turns(roads, restrictions, profile.u_turns_anywhere)
    kept = edges_worth_keeping(roads, graph)
    tail, head, arc = graph.tail[kept], graph.head[kept], graph.arc[kept]
    road = arc >> 1
    is_vertex, is_road = marked(len(graph.original), tail, head), marked(len(roads.length), road)
    original, new_vertex = graph.original[is_vertex], renumbering(is_vertex)

    travels = [*roads.travels, *map(profile.for_destination, roads.travels)]
    travel = roads.arc_travel[arc] + len(roads.travels) * roads.gated[road]
    speed, penalty, level, locked = (np.array(item)[travel] for item in zip(*travels, strict=True))
    wait = road_waits(lines, roads, profile.delays)
    speed = _slowed(speed, road_slowdowns(roads, profile.delays)[road])
    weight = roads.length[road]
    if profile.metric is Metric.TIME:
        weight = weight * _DECISECONDS_PER_METRE_AT_1_KMH / speed + wait[road]
    # An avoided ferry that takes days must still fit in a weight.
    heavy = np.flatnonzero(penalty >= LAST_RESORT)
    penalty[heavy] = np.clip(_HEAVIEST_AVOIDED // (weight[heavy] + 1), 1, penalty[heavy])
    weight = weight * penalty
    kept_graph = TurnGraph(graph.original, tail, head, arc)
    factor = link_penalties(roads, kept_graph, weight, profile.u_turns_anywhere)
    weight, penalty = weight * factor, penalty * factor
    if weight.max() > MAX_WEIGHT:
        vertex = graph.original[tail[weight.argmax()]]
        raise InputError(
            f"{source}: the road from {roads.lat[vertex] / MICRODEGREES:.6f},"
            f"{roads.lon[vertex] / MICRODEGREES:.6f} has a weight of {weight.max():,.0f}, but the "
            f"limit is {MAX_WEIGHT:,}; raise its speed or lower its penalty"
        )

    report.keep("roads", int(is_road.sum()))
    report.keep("roads closed to through traffic", int(marked(len(is_road), road[locked]).sum()))
    copies = len(original) - int(marked(len(roads.lat), original).sum())
    report.keep("copies of junctions, for turn restrictions", copies)
    report.skip("scraps of road that are cut off from the rest", int((~is_road).sum()))
    bend_counts = np.diff(roads.first_point)[is_road]
    points = ranges(roads.first_point[:-1][is_road], bend_counts)
    new_road = renumbering(is_road)
    signed, *texts = arc_signs(lines, roads)
    on_road = is_road[signed >> 1]
    signed = signed[on_road]
    wanted = np.concatenate((roads.name[is_road], *(text[on_road] for text in texts)))
    # The last name is the empty one, which -1 stands for.
    numbers, used_names = _name_table(wanted, [*lines.names, ""], report)
    name, exit_name, destination = np.split(
        numbers.astype(np.int32), [len(bend_counts), len(bend_counts) + len(signed)]
    )
    signed = (2 * new_road[signed >> 1] + (signed & 1)).astype(np.int32)
    return Network(
        lat=roads.lat[original],
        lon=roads.lon[original],
        tail=new_vertex[tail],
        head=new_vertex[head],
        weight=np.maximum(np.rint(weight), 1).astype(np.int32),
        level=level.astype(np.uint8),
        scope=profile.scope,
        metric=profile.metric,
        locked=locked,
        roads=Roads(
            first_point=offsets(bend_counts),
            point_lat=roads.point_lat[points],
            point_lon=roads.point_lon[points],
            flags=roads.flags[is_road],
            name=name,
            names=used_names,
            edge_road=new_road[road],
            edge_backward=(arc & 1).astype(np.bool_),
            edge_speed=speed.astype(np.float32),
            edge_penalty=penalty.astype(np.float32),
            road_class=roads.road_class[is_road],
            wait=wait[is_road],
            signs=Signs(signed, exit_name, destination) if len(signed) else None,
            vertex_circling=mini_roundabouts(lines, roads)[original],
            bridges=bridge_steps(lines),
        ),
        profile=profile.name,
        credit=credit,
    )


def _slowed(speed: Floats, slowdown: NDArray[np.float32]) -> Floats:
    """Whole numbers keep the image's table of speeds short."""
    slowed = np.minimum(speed, np.maximum(np.rint(speed / slowdown), 1))
    return np.where(slowdown > 1, slowed, speed)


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
