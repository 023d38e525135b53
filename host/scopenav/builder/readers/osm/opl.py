"""OPL, the line-per-object text in which libosmium hands over what it has filtered."""

import itertools
from collections import defaultdict
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ....base.arrays import Mask
from ...inner_loops import ffi, lib, pointer

NOWHERE: int = lib.OPL_NOWHERE
"""In place of a coordinate, for a node that the file lacks."""
UNITS_PER_DEGREE = 10_000_000

_BLOCK_BYTES = 1 << 21
_OBJECT = np.dtype([(name, np.int64) for name, _ in ffi.typeof("opl_object").fields])

Objects = NDArray[np.void]
"""Each has the fields of `opl_object`."""


class Block(NamedTuple):
    """Some lines, and the points of all their ways in turn."""

    text: bytes
    objects: Objects
    node: NDArray[np.int64]
    lat: NDArray[np.int32]
    lon: NDArray[np.int32]

    def only(self, kept: Mask) -> "Block":
        if kept.all():
            return self
        points = kept.repeat(self.objects["point_count"])
        columns = self.node[points], self.lat[points], self.lon[points]
        return Block(self.text, self.objects.take(np.flatnonzero(kept)), *columns)

    def of_kind(self, kind: str) -> "Block":
        return self.only(self.objects["kind"] == ord(kind))

    def have_any(self, keys: Iterable[str]) -> Mask:
        picked = _pick_tags(self, [f"{key}=" for key in keys])
        return np.asarray(np.diff(np.flatnonzero(picked == ord("\n")), prepend=-1) > 1)

    def texts(self, field: str) -> list[str]:
        """Returns each object's "tags" or "members"."""
        spans = self.objects[[field, f"{field}_end"]].tolist()
        return [self.text[start:end].decode(errors="replace") for start, end in spans]


def read_blocks(opl: Path) -> Iterator[Block]:
    with opl.open("rb") as stream:
        while text := stream.read(_BLOCK_BYTES) + stream.readline():
            yield _parsed(text)


def _parsed(text: bytes) -> Block:
    letters = np.frombuffer(text, np.uint8)
    objects = np.empty(np.count_nonzero(letters == ord("\n")), _OBJECT)
    most = len(objects) + np.count_nonzero(letters == ord(","))
    node, (lat, lon) = np.empty(most, np.int64), np.empty((2, most), np.int32)
    points = pointer(node), pointer(lat), pointer(lon)
    count = lib.opl_read(text, len(objects), _for_c(objects), most, *points)
    if count < 0:
        raise ValueError("libosmium's output is malformed")
    return Block(text, objects, node[:count], lat[:count], lon[:count])


def _for_c(objects: Objects) -> object:
    return ffi.from_buffer("opl_object[]", objects)


def _pick_tags(block: Block, prefixes: list[str]) -> NDArray[np.uint8]:
    """Returns a line for each object."""
    picked = np.empty(len(block.text), np.uint8)
    wanted = [ffi.new("char[]", prefix.encode()) for prefix in sorted(prefixes)]
    objects = len(block.objects), _for_c(block.objects)
    size = lib.opl_pick_tags(block.text, *objects, len(wanted), wanted, ffi.from_buffer(picked))
    return picked[:size]


class TagSets:
    """Numbers the distinct sets of some tags, so that each is stored and judged only once."""

    def __init__(self, keys: Iterable[str] = (), prefixes: Iterable[str] = ()) -> None:
        self._prefixes = [*prefixes, *(f"{key}=" for key in keys)]
        self._numbers = defaultdict[bytes, int](itertools.count().__next__)

    def number_each(self, block: Block) -> NDArray[np.int32]:
        sets = _pick_tags(block, self._prefixes).tobytes().split(b"\n")
        return np.fromiter(map(self._numbers.__getitem__, sets), np.int32, len(block.objects))

    def number(self, tags: str) -> int:
        return int(self.number_each(_parsed(f"w0 v0 dV T{tags} N\n".encode()))[0])

    def texts(self) -> list[str]:
        """Returns the sets by their numbers. Each tag follows a comma."""
        return [tags.decode(errors="replace") for tags in self._numbers]


def unescape(text: str) -> str:
    if "%" not in text:
        return text
    parts = text.split("%")
    parts[1::2] = [chr(int(code, 16)) for code in parts[1::2]]
    return "".join(parts)


def parse_tags(text: str) -> dict[str, str]:
    pairs = (tag.partition("=") for tag in text.split(",") if tag)
    return {unescape(key): unescape(value).strip() for key, _, value in pairs}


def parse_members(text: str) -> list[tuple[str, int, str]]:
    """Returns each member's kind (n, w or r), id and role."""
    members = (member.partition("@") for member in text.split(",") if member)
    return [(reference[0], int(reference[1:]), role) for reference, _, role in members]
