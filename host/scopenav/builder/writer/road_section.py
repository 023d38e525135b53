"""The roads section: for each page of the graph, the style, name and shape of the roads it owns."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ...base.arrays import Integers, group_batches, offsets, ranges
from ...base.cores import side_by_side
from ...base.terminal import step
from ...image.container import TooLargeError
from ...image.parameters import Parameters
from ...network import Network
from ..grid import Grid
from .graph_pages import GraphPages
from .rows import Field, Nested, Rows, number, pack_with_directory, reduce_groups, widths_of

_MAX_BENDS = 65535
_STOP_SPACING = 4


@dataclass(frozen=True)
class OwnedLines:
    """The roads in the image's order, each from its record's tail to its head, in map units."""

    first: NDArray[np.int64]
    x: NDArray[np.int32]
    y: NDArray[np.int32]

    def part(self, roads: slice) -> "OwnedLines":
        first = self.first[roads.start : roads.stop + 1]
        points = slice(first[0], first[-1])
        return OwnedLines(first - first[0], self.x[points], self.y[points])


def trace_owned(network: Network, edge: Integers, grid: Grid, pages: GraphPages) -> OwnedLines:
    """`edge` has that of the segment of each of pages.owned."""
    is_turned = pages.owned & 1 == 1
    ends = np.stack((network.tail[edge], network.head[edge]), axis=1)
    ends[is_turned] = ends[is_turned, ::-1]
    if network.roads is None or not len(grid.first_bend):
        x, y = (values[ends].ravel().view(np.int32) for values in (grid.x, grid.y))
        return OwnedLines(np.arange(0, 2 * len(ends) + 1, 2), x, y)
    road = network.roads.edge_road[edge]
    bends = np.diff(grid.first_bend)[road]
    if bends.max(initial=0) > _MAX_BENDS:
        raise TooLargeError(f"one of its roads has more than {_MAX_BENDS:,} bends")
    first = offsets(bends + 2)
    lines = OwnedLines(first, *np.empty((2, first[-1]), np.int32))
    is_reversed = network.roads.edge_backward[edge] ^ is_turned
    side_by_side(
        lambda batch: _draw(lines.part(batch), grid, ends[batch], road[batch], is_reversed[batch]),
        (batch for batch, _ in group_batches(first)),
    )
    return lines


def _draw(
    lines: OwnedLines, grid: Grid, ends: Integers, road: Integers, is_reversed: NDArray[np.bool_]
) -> None:
    first, bends = lines.first, np.diff(lines.first) - 2
    source = ranges(grid.first_bend[road], bends)
    mirror = np.repeat(2 * grid.first_bend[road] + bends - 1, bends)
    source = np.where(is_reversed.repeat(bends), mirror - source, source)
    inner = ranges(first[:-1] + 1, bends)
    for line, vertices, points in (lines.x, grid.x, grid.bend_x), (lines.y, grid.y, grid.bend_y):
        line[first[:-1]], line[first[1:] - 1] = vertices[ends].T
        line[inner] = points[source]


def write_roads(
    pages: GraphPages,
    style: Integers,
    name: Integers,
    shapes: tuple[OwnedLines, Grid] | None,
    parameters: Parameters,
) -> bytes:
    """`style` and `name` follow the order of pages.owned."""

    def blocks() -> Iterator[Rows]:
        for batch, roads in group_batches(pages.first_owned):
            first = pages.first_owned[batch.start : batch.stop + 1] - roads.start
            own_shapes = shapes and (shapes[0].part(roads), shapes[1])
            yield _blocks(first, style[roads], name[roads], own_shapes, parameters)
            advance(len(first) - 1)

    with step("Packing roads", pages.count) as advance:
        section, parameters.road_address_bits = pack_with_directory(blocks())
    return section


def _blocks(
    first: Integers,
    style: Integers,
    name: Integers,
    shapes: tuple[OwnedLines, Grid] | None,
    parameters: Parameters,
) -> Rows:
    """Returns a row for each of some pages, of which page i has the roads first[i]:first[i + 1]."""
    page_count = len(first) - 1
    # A page has few distinct pairs of style and name, so it lists them once, as its palette.
    page = np.arange(page_count).repeat(np.diff(first))
    labels, label = np.unique(style.astype(np.int64) << 32 | name, return_inverse=True)
    entries, entry = np.unique(page << 32 | label, return_inverse=True)
    palette_sizes = np.bincount(entries >> 32, minlength=page_count)
    first_entry = offsets(palette_sizes)
    listed = labels[entries & 0xFFFFFFFF]
    palette = Rows(
        len(entries),
        [
            Field(listed >> 32, parameters.style_bits),
            Field(listed & 0xFFFFFFFF, parameters.name_bits),
        ],
    )
    choice = Field(entry - first_entry[page], widths_of(palette_sizes[page] - 1))
    roads = Rows(len(page), [choice] if shapes is None else _with_shapes(choice, *shapes))
    blocks: list[Field | Nested] = [
        number(palette_sizes, 3),
        Nested(palette, first_entry),
        *([] if shapes is None else _stops(roads, first)),
        Nested(roads, first),
    ]
    return Rows(page_count, blocks)


def _stops(roads: Rows, first: Integers) -> list[Field | Nested]:
    """Shapes vary in size, so each page lists where every fourth of its roads starts."""
    counts = np.maximum(np.diff(first) - 1, 0) // _STOP_SPACING
    start = first[:-1].repeat(counts)
    stop = start + _STOP_SPACING * ranges(np.ones_like(counts), counts)
    places = roads.starts[stop] - roads.starts[start]
    width = widths_of(reduce_groups(np.maximum, places, offsets(counts), 0))
    listed = Rows(len(places), [Field(places, width.repeat(counts))])
    return [Field(width, 5), Field(counts, 6), Nested(listed, offsets(counts))]


def _with_shapes(choice: Field, lines: OwnedLines, grid: Grid) -> list[Field | Nested]:
    bends = np.diff(lines.first) - 2
    points = ranges(lines.first[:-1] + 1, bends)
    east = _zigzag(grid.eastward(lines.x[points] - lines.x[points - 1]))
    north = _zigzag(lines.y[points] - lines.y[points - 1])
    first = offsets(bends)
    bent = bends > 0
    width = widths_of(reduce_groups(np.maximum, east | north | 1, first, 0))
    deltas = Rows(len(points), [Field(delta, width.repeat(bends)) for delta in (east, north)])
    shape: list[Field | Nested] = [
        Field(width, 5 * bent),
        number(bends - 1, 2, where=bent),
        Nested(deltas, first),
    ]
    return [Field(bent, 1), choice, *shape]


def _zigzag(values: Integers) -> Integers:
    return np.where(values < 0, -2 * values - 1, 2 * values)
