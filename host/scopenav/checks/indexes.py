"""Checks the sections that only repeat what the graph says, so that the core can find it."""

import numpy as np
from numpy.typing import NDArray

from ..base.arrays import distinct
from ..builder.grid import FULL_TURN
from ..builder.writer.spatial_index import FAN_OUT
from ..image.contents import Contents
from ..network import UNBOUNDED

_FEW = 64
"""So many fields are read sooner without numpy."""


class Bits:
    """Reads a section as the core's streams do. Raises EOFError beyond its end."""

    def __init__(self, section: bytes) -> None:
        self._section, self._size = section, 8 * len(section)
        self.at = 0

    def __len__(self) -> int:
        return self._size

    def field(self, width: int) -> int:
        start = self.at
        end = self.at = start + width
        if end > self._size:
            raise EOFError
        content = self._section[start >> 3 : end + 7 >> 3]
        return int.from_bytes(content, "little") >> (start & 7) & (1 << width) - 1

    def fields(self, count: int, width: int) -> NDArray[np.int64]:
        if count <= _FEW and width < 64:
            whole, mask = self.field(count * width), (1 << width) - 1
            return np.array([whole >> i * width & mask for i in range(count)], np.int64)
        start, self.at = self.at, self.at + count * width
        if self.at > self._size:
            raise EOFError
        content = self._section[start // 8 : (self.at + 7) // 8]
        bits = np.unpackbits(np.frombuffer(content, np.uint8), bitorder="little")[start % 8 :]
        values = np.zeros(count, np.int64)
        for place in range(width):
            values |= bits[place : count * width : width].astype(np.int64) << place
        return values

    def number(self, group_bits: int) -> int:
        value = 0
        for shift in range(0, 32, group_bits):
            more, group = divmod(self.field(group_bits + 1), 1 << group_bits)
            value |= group << shift
            if not more:
                return value
        raise EOFError


def index_fault(contents: Contents) -> str | None:
    checks = {
        _boxes_hold_the_roads: "its spatial index misses a road",
        _ids_are_ranked: "its vertex ids are out of order",
        _cells_list_their_entries: "a cell's record misses a way into it",
    }
    for holds, fault in checks.items():
        try:
            if not holds(contents):
                return fault
        except EOFError:
            return fault
    return None


def _boxes_hold_the_roads(contents: Contents) -> bool:
    parameters, points = contents.parameters, contents.roads
    section = Bits(contents.container.section("TREE"))
    lon, lat = (points[axis].astype(np.int64) for axis in ("lon", "lat"))
    x = (lon - np.uint32(parameters.west).view(np.int32)) % FULL_TURN
    y = lat - np.uint32(parameters.south).view(np.int32)
    low = high = np.stack((x, y), axis=1) >> parameters.box_shift
    holder = contents.vertices["handle"][points["tail"]] >> parameters.slot_bits
    count = len(contents.container.sections["GRPH"])
    while True:
        boxes = section.fields(4 * count, parameters.box_bits).reshape(count, 4)
        if (low < boxes[holder, :2]).any() or (high > boxes[holder, 2:]).any():
            return False
        if count <= FAN_OUT:
            return True
        used = distinct(holder)
        low, high, holder = boxes[used, :2], boxes[used, 2:], used // FAN_OUT
        count = -(-count // FAN_OUT)


def _ids_are_ranked(contents: Contents) -> bool:
    parameters, ids = contents.parameters, contents.vertices["id"].astype(np.int64)
    section = Bits(contents.container.section("VIDS"))
    if not contents.container.sections.get("VIDS"):
        return np.array_equal(ids, np.arange(len(ids)))
    stored = section.fields(len(ids), parameters.id_low_bits + parameters.id_high_bits)
    ranked = section.fields(len(ids), parameters.index_bits)
    return (
        np.array_equal(stored, ids) and np.array_equal(ranked, np.argsort(ids)) and ids.min() >= 0
    )


def _cells_list_their_entries(contents: Contents) -> bool:
    parameters, network = contents.parameters, contents.network
    cell, handle = contents.vertices["cell"], contents.vertices["handle"]
    top = network.level == UNBOUNDED
    outer = np.concatenate((network.tail[top], network.head[top]))
    inner = np.concatenate((network.head[top], network.tail[top]))
    if ((cell[outer] != cell[inner]) & (cell[outer] >= 0) & (cell[inner] >= 0)).any():
        return False
    entering = (cell[outer] < 0) & (cell[inner] >= 0)
    outer, inner = outer[entering], inner[entering]
    section = Bits(contents.container.section("CELL"))
    records = {}
    for number in distinct(cell[inner]).tolist():
        section.at = number * parameters.cell_address_bits
        section.at = section.field(parameters.cell_address_bits)
        first = section.field(parameters.page_bits)
        pages, count = range(first, first + section.number(4)), section.number(4)
        if count > 2**parameters.boundary_vertex_bits:
            return False
        records[number] = (
            pages,
            set(section.fields(count, parameters.boundary_vertex_bits).tolist()),
        )
    entries = cell[inner], handle[inner] >> parameters.slot_bits, handle[outer]
    return all(
        page in records[number][0] and vertex in records[number][1]
        for number, page, vertex in zip(*(column.tolist() for column in entries), strict=True)
    )
