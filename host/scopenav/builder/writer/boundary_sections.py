"""The sections that hold the boundary graph, its edges' paths, and each cell's boundary."""

import numpy as np

from ...base.arrays import Integers, distinct, offsets, ranges
from ...image.container import TooLargeError
from ...image.parameters import Parameters
from ...network import UNBOUNDED, Network
from ..preprocess.boundary import BoundaryGraph
from .graph_pages import GraphPages
from .rows import (
    Field,
    Nested,
    Rows,
    number,
    pack,
    pack_with_directory,
    reduce_groups,
    width_of,
    widths_of,
)
from .segments import Segments


def boundary_address_bits(boundary: BoundaryGraph) -> int:
    """Pages are filled before the section's size is known, so this is wide enough for any."""
    most_bits = 128 * len(boundary.vertices) + 2 * 64 * len(boundary.tail)
    return min(width_of(most_bits), 32)


def write_boundary(
    boundary: BoundaryGraph, segments: Segments, pages: GraphPages, parameters: Parameters
) -> tuple[bytes, bytes, Integers]:
    """Returns the boundary section, the paths section, and the address of each vertex's record."""
    if boundary.overflowed:
        raise TooLargeError("a path across one of its cells costs 2^31 or more")
    count = len(boundary.vertices)
    handles = pages.handle[pages.order[:count]]
    tail, head = (handles.searchsorted(pages.handle[end]) for end in (boundary.tail, boundary.head))
    outward, inward = np.lexsort((head, tail)), np.lexsort((tail, head))
    first_out, first_in = (offsets(np.bincount(end, minlength=count)) for end in (tail, head))

    paths = _path_rows(boundary, segments, pages, outward)
    parameters.path_address_bits = width_of(paths.starts[-1])
    heaviest = np.maximum(
        reduce_groups(np.maximum, boundary.weight[outward], first_out, 0),
        reduce_groups(np.maximum, boundary.weight[inward], first_in, 0),
    )
    weight_bits = widths_of(heaviest)

    def edge_list(order: Integers, other: Integers, first: Integers) -> list[Field | Nested]:
        vertex = Field(handles[other[order]], parameters.boundary_vertex_bits)
        weight = Field(boundary.weight[order], weight_bits.repeat(np.diff(first)))
        return [number(np.diff(first), 4), Nested(Rows(len(order), [vertex, weight]), first)]

    reach = boundary.reach[boundary.vertices.searchsorted(pages.order[:count])]
    records = Rows(
        count,
        [
            number(reach + np.uint32(1), 7),  # "unknown" wraps round to the shortest code
            Field(paths.starts[first_out[:-1]], parameters.path_address_bits),
            Field(weight_bits, 5),
            *edge_list(outward, head, first_out),
            *edge_list(inward, tail, first_in),
        ],
    )
    return pack(records), pack(paths), records.starts[:-1]


def _path_rows(
    boundary: BoundaryGraph, segments: Segments, pages: GraphPages, order: Integers
) -> Rows:
    lengths = np.diff(boundary.first_step)[order]
    first = offsets(lengths)
    steps = segments.edge_end[boundary.steps[ranges(boundary.first_step[order], lengths)]]
    rank, count = pages.path_choices(first, steps)
    forks = count > 1
    choices = Rows(int(forks.sum()), [Field(rank[forks], widths_of(count[forks] - 1))])
    path = Nested(choices, offsets(forks)[first])
    return Rows(len(order), [number(path.sizes, 4), path])


def write_cells(network: Network, pages: GraphPages, parameters: Parameters) -> bytes:
    """For each cell: its pages with vertices on `inf` roads, and the boundary that leads there."""
    count = max(int(pages.cell.max()) + 1, 1)
    leaders = pages.order[pages.first_vertex[:-1]]
    page_cell = pages.cell[leaders]
    first_page = np.minimum(page_cell.searchsorted(np.arange(count)), pages.count - 1)
    top_pages = np.bincount(page_cell[pages.on_top[leaders] & (page_cell >= 0)], minlength=count)

    unbounded = network.level == UNBOUNDED
    tail, head = network.tail[unbounded], network.head[unbounded]
    outer, inner = np.concatenate((tail, head)), np.concatenate((head, tail))
    entering = (pages.cell[outer] < 0) & (pages.cell[inner] >= 0)
    cell = pages.cell[inner[entering]].astype(np.int64)
    members = distinct(cell << 32 | pages.handle[outer[entering]])
    sizes = np.bincount(members >> 32, minlength=count)
    vertices = Rows(len(members), [Field(members & 0xFFFFFFFF, parameters.boundary_vertex_bits)])
    section, parameters.cell_address_bits = pack_with_directory(
        Rows(
            count,
            [
                Field(first_page, parameters.page_bits),
                number(top_pages, 4),
                number(sizes, 4),
                Nested(vertices, offsets(sizes)),
            ],
        )
    )
    return section
