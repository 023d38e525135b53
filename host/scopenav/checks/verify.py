"""Checks an image: its checksums, its structure, and sampled routes against the reference."""

import random
from collections.abc import Iterator

import numpy as np

from .._core import lib
from ..base.arrays import Integers
from ..base.cores import available_cores, side_by_side, using_threads
from ..base.errors import RouteError
from ..base.limits import MAX_COST
from ..base.terminal import progress_bar
from ..builder.writer.goal import edge_bounds
from ..image.container import ImageFlag
from ..image.contents import Contents, Table
from ..image.file import Image, damaged
from ..image.info import describe
from ..image.opened import ROOMY_RAM
from ..network import MICRODEGREES, UNBOUNDED
from ..routing.engine import Engine
from ..routing.request import End, make_request
from .compiled_reference import UNREACHED, CompiledReference, Distances, OneWay
from .crosscheck import disagreement
from .heights import height_fault
from .hierarchy import hierarchy_fault
from .indexes import index_fault

DEFAULT_ROUTES = 30

_BOUNDARY_SOURCES = 16
_NEAR = 200  # vertices are stored near their neighbours, so this many places apart is close by


def verify(image: Image, routes: int = DEFAULT_ROUTES, progress: bool = False) -> Iterator[str]:
    """Yields each check as it passes. Raises RouteError at the first that fails."""
    contents = Contents(image)
    _check_pages(contents)
    yield f"checksums of {image.page_count:,} pages"
    try:
        with using_threads(available_cores()):
            fault = _structure_fault(contents) or index_fault(contents) or _boundary_fault(contents)
        fault = fault or height_fault(contents) or _atlas_fault(contents)
    except RouteError:
        fault = "a section does not decode"
    if fault:
        raise damaged(image.source, f"its checksums hold, but {fault}")
    yield "structure of the graph, boundary graph, indexes, roads and names"
    with using_threads(available_cores()):
        passed = _check_routes(contents, routes, progress)
    yield passed


def _atlas_fault(contents: Contents) -> str | None:
    if contents.container.sections.keys().isdisjoint(("FIND", "OVER", "LAND")):
        return None
    # These take longer to load than a town's graph to check.
    from .atlas import atlas_fault
    from .land import land_fault

    return atlas_fault(contents) or land_fault(contents)


def _check_pages(contents: Contents) -> None:
    image = contents.image
    bad = [n for n in range(image.page_count) if lib.snav_check_pages(contents.opened.core, n, 1)]
    if bad:
        section = contents.container.section_at(bad[0])
        others = f", and so do {len(bad) - 1:,} more" if len(bad) > 1 else ""
        place = f"page {bad[0]} (byte {bad[0] * image.page_size:,}, in {section})"
        raise damaged(image.source, f"{place} fails its checksum{others}")


def _same_edges(forward: Table, backward: Table) -> bool:
    def ordered(rows: Table) -> Integers:
        """By two keys that hold all four fields."""
        ends, rest = np.ascontiguousarray(rows).view(np.uint64).reshape(-1, 2).T
        order = np.lexsort((rest, ends))
        return np.stack((ends[order], rest[order]))

    one, other = side_by_side(ordered, (forward, backward))
    return np.array_equal(one, other)


def _structure_fault(contents: Contents) -> str | None:
    network, parameters, info = contents.network, contents.parameters, describe(contents.image)
    roads = contents.roads
    firsts = roads[roads["is_first"] == 1]
    names = (contents.opened.name(name + 1) for name in range(parameters.name_count))
    if (network.vertex_count, network.edge_count) != (info["vertices"], info["edges"]):
        return "its metadata miscounts the graph"
    if not _same_edges(contents.edges(0), contents.edges(1)):
        return "the two ends of an edge disagree"
    a, b, c, d = parameters.bound
    if max(a + b, c + d) * parameters.bound_limit > MAX_COST:
        return "its lower bound overflows"
    if (edge_bounds(network, parameters) > network.weight).any():
        return "an edge weighs less than its lower bound"
    if len(firsts) + np.count_nonzero(firsts["ways"] == 3) != network.edge_count:
        return "its roads do not cover its edges"
    if roads["name"].max(initial=0) > parameters.name_count or not all(
        isinstance(name, str) for name in names
    ):
        return "a name does not decode"
    return None


def _boundary_fault(contents: Contents) -> str | None:
    network, edges = contents.network, contents.boundary_edges(0)
    if not _same_edges(edges, contents.boundary_edges(1)):
        return "the two ends of a boundary edge disagree"
    if lib.desktop_check_paths(contents.opened.core) != lib.SNAV_OK:
        return "a boundary edge does not unroll into roads of its weight"
    count = int(np.count_nonzero(contents.vertices["cell"] < 0))
    if not count:
        return None
    top = network.level == UNBOUNDED
    roads = OneWay(network.vertex_count, network.tail[top], network.head[top], network.weight[top])
    across = OneWay(count, edges["tail"], edges["head"], edges["weight"])
    sources = random.Random(1).sample(range(count), min(count, _BOUNDARY_SOURCES))
    distances = [across.search([source])[0] for source in sources]
    on_roads = side_by_side(lambda source: roads.search([source])[0][:count].copy(), sources)
    if not np.array_equal(on_roads, distances):
        return "distances on the boundary graph differ from those on `inf` roads"
    reach = contents.vertices["reach"][:count]
    if any((_reach_from(distance, edges) > reach).any() for distance in distances):
        return "a boundary vertex lies on a longer path than its reach allows"
    return hierarchy_fault(contents, sources, distances)


def _reach_from(distance: Distances, edges: Table) -> Distances:
    """The least that each vertex's reach can be, given the shortest paths from one source."""
    depth = np.where(distance < UNREACHED, distance, 0)
    tail, head = edges["tail"], edges["head"]
    on_paths = np.flatnonzero(
        (distance[tail] < UNREACHED) & (depth[tail] + edges["weight"] == depth[head])
    )
    on_paths = on_paths[np.argsort(-depth[head[on_paths]])]
    deepest = depth.tolist()
    for parent, child in zip(tail[on_paths].tolist(), head[on_paths].tolist(), strict=True):
        deepest[parent] = max(deepest[parent], deepest[child])
    return np.asarray(np.minimum(depth, np.minimum(np.array(deepest) - depth, MAX_COST)))


def sample_ends(contents: Contents, count: int, seed: int = 1) -> Iterator[tuple[End, End]]:
    """Yields pairs near and far, by turns of vertices and of positions inside edges."""
    network, rng = contents.network, random.Random(seed)
    assert network.vertex_ids is not None

    def inside(edge: int) -> End:
        share = rng.random()
        tail, head = network.tail[edge], network.head[edge]
        east = (int(network.lon[head] - network.lon[tail]) / MICRODEGREES + 180) % 360 - 180
        lat = ((1 - share) * int(network.lat[tail]) + share * int(network.lat[head])) / MICRODEGREES
        lon = int(network.lon[tail]) / MICRODEGREES + share * east
        return min(max(lat, -90), 90), (lon + 180) % 360 - 180

    for number in range(count):
        by_position = number % 2 and network.edge_count
        choices = network.edge_count if by_position else network.vertex_count
        start = rng.randrange(choices)
        spread = _NEAR if number % 4 < 2 else choices
        ends = start, (start + rng.randint(-spread, spread)) % choices
        a, b = (inside(end) if by_position else int(network.vertex_ids[end]) for end in ends)
        yield a, b


def _check_routes(contents: Contents, count: int, progress: bool) -> str:
    reference = CompiledReference(contents.network)
    engine = Engine(contents.image, describe(contents.image)["ram_bound"] or ROOMY_RAM)
    exact = not contents.image.flags & ImageFlag.S_REACH
    differing = 0
    with progress_bar(count, "Routes", unit="route", show=progress) as bar:
        for start, target in sample_ends(contents, count):
            request = make_request(start, target, snap_radius_m=65535)
            fault = disagreement(engine, reference, request)
            if fault and exact:
                raise damaged(contents.image.source, f"from {start} to {target}, {fault}")
            differing += fault is not None
            bar.update()
    if differing:
        return f"{count} routes, of which {differing} differ from the reference, as S-reach allows"
    return f"{count} routes equal the reference search"
