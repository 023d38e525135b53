"""The outer layer of an image: its prefix, its table of sections and its checksummed pages."""

import enum
import struct
from collections.abc import Callable, Mapping
from dataclasses import dataclass

import xxhash

FORMAT = 1
MAGIC = b"SNAV"
PAGE_SIZES = (128, 256, 512, 1024, 2048, 4096)
CHECKSUM_BYTES = 4
MAX_IMAGE_BYTES = 2**32 - 1
LARGEST_HEADER_BYTES = 4096
"""The prefix and a table of 255 sections, in pages of any size."""

_PAGE_SHIFTS = [size.bit_length() - 1 for size in PAGE_SIZES]
_PREFIX = struct.Struct("<4s6I")
_SECTION = struct.Struct("<4s2I")
_PREFIX_BYTES = _PREFIX.size + CHECKSUM_BYTES

# What each section is called in `scopenav info`.
SECTION_NAMES = {
    "PARM": "parameters",
    "GRPH": "graph",
    "CELL": "cells",
    "BNDY": "boundary",
    "PATH": "boundary_paths",
    "HIER": "hierarchy",
    "PROF": "proof",
    "NEED": "proof",
    "TREE": "spatial_index",
    "ROAD": "roads",
    "STYL": "styles",
    "KIND": "road_kinds",
    "SIGN": "signs",
    "MINI": "mini_roundabouts",
    "RING": "roundabout_exits",
    "HGHT": "heights",
    "TURN": "turning_round",
    "PLAI": "plain_vertices",
    "NAME": "names",
    "GLYF": "glyphs",
    "FORM": "shown_names",
    "FIND": "search_index",
    "WORD": "search_extras",
    "ADDR": "addresses",
    "OVER": "overview",
    "LAND": "land",
    "VIDS": "vertex_ids",
    "META": "metadata",
}


class ImageFlag(enum.IntFlag):
    SHAPES = 1
    NAMES = 2
    S_REACH = 4
    HEIGHTS = 8


class TooLargeError(Exception):
    """A map that the format's addresses do not reach."""


def _sealed(content: bytes, seed: int) -> bytes:
    checksum = xxhash.xxh32_intdigest(content, seed & 0xFFFFFFFF)
    return content + checksum.to_bytes(CHECKSUM_BYTES, "little")


def _header_pages(section_count: int, page_size: int) -> range:
    header_bytes = _PREFIX_BYTES + section_count * _SECTION.size
    return range(-(-header_bytes // (page_size - CHECKSUM_BYTES)))


def assemble(sections: Mapping[str, bytes], page_size: int, flags: int) -> bytes:
    """Cuts each section into pages. An empty section is left out."""
    payload = page_size - CHECKSUM_BYTES
    sections = {tag: content for tag, content in sections.items() if content}
    page_count = len(_header_pages(len(sections), page_size))
    table = b""
    identity = xxhash.xxh32(struct.pack("<2I", page_size, flags))
    for tag, content in sections.items():
        pages = -(-len(content) // payload)
        table += _SECTION.pack(tag.encode(), page_count, pages)
        page_count += pages
        identity.update(content)
    if page_count * page_size > MAX_IMAGE_BYTES:
        raise TooLargeError("its image would exceed 4 GiB")
    identity.update(table)
    image_id = identity.intdigest()
    shift = page_size.bit_length() - 1
    prefix = _PREFIX.pack(MAGIC, FORMAT, flags, image_id, shift, page_count, len(sections))
    payloads = (
        content[at : at + payload].ljust(payload, b"\0")
        for content in (_sealed(prefix, 0) + table, *sections.values())
        for at in range(0, len(content), payload)
    )
    return b"".join(_sealed(page, image_id + number) for number, page in enumerate(payloads))


@dataclass(frozen=True)
class Container:
    """An image whose prefix and table the core has accepted."""

    image: bytes
    page_size: int
    sections: dict[str, range]
    """The pages of each."""

    @classmethod
    def of(cls, image: bytes) -> "Container":
        *_, shift, _, count = _PREFIX.unpack_from(image)
        container = cls(image, 1 << shift, {})
        end = _PREFIX_BYTES + count * _SECTION.size
        header = container.payloads(_header_pages(count, container.page_size))
        for tag, first, pages in _SECTION.iter_unpack(header[_PREFIX_BYTES:end]):
            container.sections[tag.decode("latin-1")] = range(first, first + pages)
        return container

    def payloads(self, pages: range) -> bytes:
        size = self.page_size
        return b"".join(self.image[n * size : (n + 1) * size - CHECKSUM_BYTES] for n in pages)

    def section_at(self, page: int) -> str:
        tags = (tag for tag, pages in self.sections.items() if page in pages)
        return next((SECTION_NAMES.get(tag, tag) for tag in tags), "header")

    def section(self, tag: str) -> bytes:
        """Returns a section with its padding, without checking its pages."""
        return self.payloads(self.sections.get(tag, range(0)))


def fetch_section(read: Callable[[int, int], bytes], tag: str) -> bytes:
    """Returns one section of an image that `read(offset, size)` reaches, with its padding.

    Raises ValueError if a page on the way is damaged.
    """
    prefix = read(0, _PREFIX_BYTES)
    *_, image_id, shift, page_count, count = _PREFIX.unpack_from(prefix)
    if prefix != _sealed(prefix[:-CHECKSUM_BYTES], 0) or shift not in _PAGE_SHIFTS:
        raise ValueError
    size = 1 << shift

    def checked(number: int) -> bytes:
        page = read(number * size, size) if number < page_count else b""
        if page != _sealed(page[:-CHECKSUM_BYTES], image_id + number):
            raise ValueError
        return page

    header = b"".join(map(checked, _header_pages(count, size)))
    pages = Container.of(header).sections.get(tag, range(0))
    return b"".join(checked(number)[:-CHECKSUM_BYTES] for number in pages)


def with_section(image: bytes, tag: str, content: bytes) -> bytes:
    """Returns an image with one more section, at its end."""
    container = Container.of(image)
    flags = _PREFIX.unpack_from(image)[2]
    sections = {own: container.section(own) for own in container.sections}
    return assemble(sections | {tag: content}, container.page_size, flags)
