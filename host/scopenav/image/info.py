"""What an image says of itself."""

import json
from collections.abc import Callable
from typing import Any

from .._core import lib
from .container import LARGEST_HEADER_BYTES, SECTION_NAMES, Container, ImageFlag, fetch_section
from .file import Image, damaged
from .opened import OpenedImage
from .parameters import Parameters

_RAM = 2**16
_COUNTS = ("vertices", "edges", "cells", "boundary_vertices", "boundary_edges")
_TEXTS = ("profile", "metric", "credit")


def read_metadata(read: Callable[[int, int], bytes], source: str) -> dict[str, Any]:
    """Takes `read(offset, size)`, so that a board's map need not be copied whole."""
    try:
        stored = json.loads(fetch_section(read, "META").rstrip(b"\0"))
        counts = {key: int(stored[key]) for key in _COUNTS}
        return counts | {key: str(stored[key]) for key in _TEXTS}
    except (ValueError, KeyError, TypeError, OverflowError, RecursionError):
        raise damaged(source, "is damaged in its metadata") from None


def describe(image: Image) -> dict[str, Any]:
    opened = OpenedImage(image, _RAM)
    if opened.status != lib.SNAV_OK:
        raise damaged(image.source, "is damaged in its header")
    container = Container.of(image.read(0, LARGEST_HEADER_BYTES))
    metadata = read_metadata(image.read, image.source)
    try:
        parameters = Parameters.unpack(fetch_section(image.read, "PARM"))
    except ValueError:
        raise damaged(image.source, "is damaged in its header") from None
    sections = {
        SECTION_NAMES.get(tag, tag): len(pages) * image.page_size
        for tag, pages in container.sections.items()
    }
    return {
        "bytes": image.size,
        "format": image.format,
        "image_id": f"{image.image_id:08x}",
        "page_size": image.page_size,
        **{key: metadata[key] for key in _COUNTS},
        "scope": [list(level) for level in parameters.scope],
        **{key: metadata[key] for key in _TEXTS},
        "shapes": bool(image.flags & ImageFlag.SHAPES),
        "names": bool(image.flags & ImageFlag.NAMES),
        "heights": bool(image.flags & ImageFlag.HEIGHTS),
        "search": "FIND" in container.sections,
        "addresses": "ADDR" in container.sections,
        "land": "LAND" in container.sections,
        "s_reach": bool(image.flags & ImageFlag.S_REACH),
        "ram_bound": lib.snav_ram_bound(opened.core) or None,
        "sections": {"header": image.size - sum(sections.values()), **sections},
    }
