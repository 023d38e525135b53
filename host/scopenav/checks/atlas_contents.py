"""The search index and the overview, decoded in plain Python as docs/format.md describes them.

Whatever does not decode raises EOFError or ValueError.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..builder.writer.spatial_index import FAN_OUT
from ..image.parameters import Parameters
from .indexes import Bits

Box = tuple[int, int, int, int]
"""West, south, east and north, inclusive, in microdegrees."""

STREET = 1
BLOCK = RUN = 16
_PLACE_SHIFT = 4
_LAST_WORD = b"\xff\xff"


def require(holds: object) -> None:
    if not holds:
        raise ValueError


def read_widths(bits: Bits, count: int) -> list[int]:
    widths = [bits.field(32) for _ in range(count)]
    require(max(widths) < 32)
    return widths


class Tree:
    def __init__(self, bits: Bits) -> None:
        self._bits = bits
        box_bits, self.shift, self._address_bits = read_widths(bits, 3)
        boxes, self._directory, count = (bits.field(32) for _ in range(3))
        self.south, self.west = ((bits.field(32) ^ 2**31) - 2**31 for _ in range(2))
        resume, bits.at = bits.at, boxes
        require(count and self._address_bits and self._directory + count <= len(bits))
        self._leaves = below = bits.fields(4 * count, box_bits).reshape(-1, 4)
        while len(below) > FAN_OUT:
            above = bits.fields(4 * -(-len(below) // FAN_OUT), box_bits).reshape(-1, 4)
            holders = above[np.arange(len(below)) // FAN_OUT]
            require((holders[:, :2] <= below[:, :2]).all() & (holders[:, 2:] >= below[:, 2:]).all())
            below = above
        bits.at = resume

    def leaves(self) -> Iterator[Box]:
        """Moves the stream to each leaf in turn, and yields its box."""
        corner = np.array((self.west, self.south, self.west - 1, self.south - 1))
        boxes = ((self._leaves + np.array((0, 0, 1, 1))) << self.shift) + corner
        for leaf, (west, south, east, north) in enumerate(boxes.tolist()):
            self._bits.at = self._directory + leaf * self._address_bits
            self._bits.at = self._bits.field(self._address_bits)
            yield west, south, east, north


def _holds(outer: Box, inner: Box) -> bool:
    return all(outer[i] <= inner[i] <= inner[i + 2] <= outer[i + 2] for i in (0, 1))


class Stroke(NamedTuple):
    road_class: int
    name: int
    points: NDArray[np.int64]
    """A row of longitude and latitude for each."""


class Level(NamedTuple):
    pixel_dm: int
    shift: int
    strokes: list[Stroke]


def read_classes(overview: bytes) -> NDArray[np.int64]:
    """Returns the class of each style."""
    bits = Bits(overview)
    return bits.fields(max(bits.field(32) - 32, 0) // 4, 4)


def read_overview(section: bytes, parameters: Parameters) -> list[Level]:
    """Returns the levels, from the coarsest."""
    if not section:
        return []
    bits = Bits(section)
    bits.at = bits.field(32)
    count = bits.field(32)
    require(count < 32)
    heads = [(read_widths(bits, 2), bits.field(32), Tree(bits)) for _ in range(count)]
    levels = []
    for (position_bits, shift), pixel_dm, tree in heads:
        strokes = []
        for box in tree.leaves():
            for _ in range(bits.field(4) + 1):
                road_class, pieces, width = bits.field(4), bits.field(5) + 1, bits.field(5)
                name = bits.field(parameters.name_bits) if bits.field(1) else 0
                start = bits.field(position_bits), bits.field(position_bits)
                steps = bits.fields(2 * pieces, width).reshape(-1, 2)
                points = np.vstack((start, steps >> 1 ^ -(steps & 1))).cumsum(axis=0) << shift
                points += tree.west, tree.south
                require(_holds(box, (*points.min(axis=0), *points.max(axis=0))))
                strokes.append(Stroke(road_class, name, points))
        levels.append(Level(pixel_dm, shift, strokes))
    return levels


class Entry(NamedTuple):
    name: int
    kind: int
    town: int
    box: Box
    pages: tuple[int, ...]


@dataclass(frozen=True)
class Index:
    kinds: list[int]
    """Their names, from kind 1."""
    foldings: dict[int, str]
    postings: dict[str, list[int]]
    entries: list[Entry]


def read_index(section: bytes, parameters: Parameters) -> Index:
    bits = Bits(section)
    address_bits, letter_bits, folded_bits = read_widths(bits, 3)
    runs, run_count, foldings, folding_count, kinds, kind_count = (bits.field(32) for _ in range(6))
    tree = Tree(bits)
    require(letter_bits and address_bits and kind_count < 256)
    bits.at = kinds
    kind_names = bits.fields(kind_count, parameters.name_bits).tolist()
    bits.at = foldings
    rows = [(bits.field(letter_bits), bits.field(folded_bits)) for _ in range(folding_count)]
    require(rows == sorted(dict(rows).items()))
    table = {code: value.to_bytes(4, "little").rstrip(b"\0").decode() for code, value in rows}
    bits.at = runs
    postings = read_words(bits, bits.fields(run_count, address_bits).tolist())
    count = max(map(max, postings.values())) + 1
    entries: list[Entry] = []
    for block in tree.leaves():
        require(len(entries) < count)
        town = 0
        for _ in range(min(BLOCK, count - len(entries))):
            entries.append(_read_entry(bits, block, tree.shift, town, parameters))
            town = entries[-1].town
    require(len(entries) == count)
    return Index(kind_names, table, postings, entries)


def read_words(bits: Bits, runs: list[int]) -> dict[str, list[int]]:
    postings: dict[str, list[int]] = {}
    word = b""
    while True:
        shared_most = len(word)
        if len(postings) % RUN == 0:
            require(runs and runs.pop(0) == bits.at)
            shared_most = 0
        before, shared = word, bits.number(3)
        word = word[:shared] + bytes(iter(lambda: bits.field(8), ord(" ")))
        require(shared <= shared_most and word > before)
        end = bits.number(6) + bits.at
        if word == _LAST_WORD:
            require(not runs)
            return postings
        group, entries = bits.field(4) + 1, [-1]
        while bits.at < end:
            entries.append(entries[-1] + bits.number(group) + 1)
        require(bits.at == end)
        postings[word.decode()] = entries[1:]


def _read_entry(bits: Bits, block: Box, box_shift: int, town: int, parameters: Parameters) -> Entry:
    def corner(shift: int, excess: int = 0) -> tuple[int, int]:
        x, y = (bits.field(((block[i + 2] - block[i]) >> shift).bit_length()) for i in (0, 1))
        return block[0] + (x << shift) + excess, block[1] + (y << shift) + excess

    name, kind = bits.field(parameters.name_bits), bits.number(1) + STREET
    town = bits.field(parameters.name_bits) if bits.field(1) else town
    pages: list[int] = []
    if kind == STREET:
        box = *corner(box_shift), *corner(box_shift, 2**box_shift - 1)
        pages.append(bits.field(parameters.page_bits))
        if others := bits.number(1):
            width = bits.field(5)
            require(others < 2 ** min(width, parameters.page_bits))
            pages += [pages[0] + bits.field(width) for _ in range(others)]
    else:
        box = corner(_PLACE_SHIFT) * 2
    require(_holds(block, box))
    return Entry(name, kind, town, box, tuple(pages))
