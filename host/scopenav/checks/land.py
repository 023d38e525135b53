"""The land section, decoded in plain Python as docs/format.md describes it, and checked."""

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..builder.grid import FULL_TURN
from ..builder.writer.land_section import ALL_ARE_SEAMS, NO_SEAMS
from ..image.contents import Contents
from ..land import FIRST_LINE, LandKind
from .atlas_contents import Box, Tree, require
from .indexes import Bits

_Point = tuple[int, int]


class Shape(NamedTuple):
    kind: int
    seams: int
    name: int
    points: list[_Point]
    """Longitudes, which run on across 180, and latitudes."""
    leaf: Box


class Layer(NamedTuple):
    least_dm: int
    most_dm: int
    shapes: list[Shape]


def read_land(section: bytes, name_bits: int) -> Iterator[Layer]:
    """Whatever does not decode raises EOFError or ValueError."""
    heads = Bits(section)
    count = heads.field(32)
    require(count < 256)
    for _ in range(count):
        position_bits, shift, least_dm, most_dm = (heads.field(32) for _ in range(4))
        require(position_bits < 32 and shift < 32)
        tree = Tree(heads)
        resume = heads.at
        shapes = [
            _read_shape(heads, tree, leaf, position_bits, shift, name_bits)
            for leaf in tree.leaves()
            for _ in range(heads.field(4) + 1)
        ]
        heads.at = resume
        yield Layer(least_dm, most_dm, shapes)


def _read_shape(
    bits: Bits, tree: Tree, leaf: Box, position_bits: int, shift: int, name_bits: int
) -> Shape:
    kind, seams, pieces, width = bits.field(4), bits.field(2), bits.field(5) + 1, bits.field(5)
    name = bits.field(name_bits) if kind == LandKind.WATER_NAME else 0
    start = bits.field(position_bits), bits.field(position_bits)
    stored = bits.fields(2 * (pieces - (kind < FIRST_LINE)), width).reshape(-1, 2)
    units = np.vstack((start, stored >> 1 ^ -(stored & 1))).cumsum(axis=0)
    points = (units << shift) + np.array((tree.west, tree.south))
    return Shape(kind, seams, name, [(x, y) for x, y in points.tolist()], leaf)


def land_fault(contents: Contents) -> str | None:
    section = contents.container.section("LAND")
    last_stage = 0
    try:
        for layer in read_land(section, contents.parameters.name_bits) if section else ():
            if fault := _layer_fault(layer, contents.parameters.name_count):
                return f"its land {fault}"
            for shape in layer.shapes:
                stage = (shape.kind >= FIRST_LINE) + (shape.kind == LandKind.WATER_NAME)
                if stage < last_stage:
                    return "its land has areas, lines and names out of order"
                last_stage = stage
    except (EOFError, ValueError):
        return "its land does not decode"
    return None


def _layer_fault(layer: Layer, name_count: int) -> str | None:
    seams = Counter[tuple[int, frozenset[_Point]]]()
    for kind, seamed, name, points, (west, south, east, north) in layer.shapes:
        if not all(west <= x <= east and south <= y <= north for x, y in points):
            return "has a shape outside its box"
        if any(abs(y) > FULL_TURN // 4 or abs(x) >= FULL_TURN * 3 // 2 for x, y in points):
            return "has a shape off the earth"
        if name > name_count:
            return "has a name that the image lacks"
        if seamed > (ALL_ARE_SEAMS if kind < FIRST_LINE else NO_SEAMS):
            return "has a seam of no known kind"
        edges = list(zip(points, [*points[1:], points[0]], strict=True))
        if seamed != NO_SEAMS:
            own = edges if seamed == ALL_ARE_SEAMS else edges[-1:]
            seams.update((kind, frozenset(edge)) for edge in own)
    if any(count % 2 for count in seams.values()):
        return "has an outline that does not close"
    return None
