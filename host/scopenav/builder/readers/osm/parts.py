"""Cuts an OpenStreetMap file into parts that libosmium can read one by one.

A call of libosmium shows no progress and does not heed Ctrl-C, so each must be short.
"""

import re
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path

from ....base.errors import InputError
from ..formats import Format

_PBF_PART_BYTES = 1 << 21
_XML_PART_BYTES = 1 << 24
_ELEMENT = re.compile(rb"<(?:node|way|relation)\s")


def find_cuts(path: Path, plain: Path, kind: Format) -> list[int]:
    """Returns where the header ends and then each part, or nothing if the file must stay whole."""
    return _pbf_cuts(path, plain) if kind is Format.OSM_PBF else _xml_cuts(plain)


def read_parts(plain: Path, kind: Format, cuts: list[int]) -> Iterator[bytes]:
    """Yields each as a file of its own."""
    with plain.open("rb") as stream:
        header = stream.read(cuts[0])
        for start, end in pairwise(cuts):
            is_open = kind is Format.OSM_XML and end < cuts[-1]
            yield b"".join((header, stream.read(end - start), b"</osm>" * is_open))


def _pbf_cuts(path: Path, plain: Path) -> list[int]:
    """Also finds a cut in the length that starts a block, which libosmium overlooks."""
    size, position = plain.stat().st_size, 0
    cuts: list[int] = []
    with plain.open("rb") as stream:
        while position + 4 <= size:
            stream.seek(position)
            header_size = int.from_bytes(stream.read(4))
            header = stream.read(min(header_size, 64))
            match = re.fullmatch(rb"\x0a.OSM[A-Za-z]+\x18([\x80-\xff]*.)", header, re.DOTALL)
            if match:
                position += sum((byte & 127) << 7 * index for index, byte in enumerate(match[1]))
            elif position + 4 + header_size <= size:
                return []  # a header with optional fields: leave it to libosmium
            position += 4 + header_size
            if not cuts or position - cuts[-1] >= _PBF_PART_BYTES or position == size:
                cuts.append(position)
    if position != size:
        raise InputError(f"{path}: is cut off after {size:,} bytes; download it again")
    return cuts


def _xml_cuts(plain: Path) -> list[int]:
    cuts, position = [], 0
    with plain.open("rb") as stream:
        while block := stream.read(_XML_PART_BYTES):
            # In a comment, or a CDATA section, what looks like an element may be none.
            if b"<!" in block or (block.endswith(b"<") and stream.peek(1).startswith(b"!")):
                return []
            if element := _ELEMENT.search(block):
                cuts.append(position + element.start())
            position += len(block)
    return [*cuts, position] if len(cuts) > 1 else []
