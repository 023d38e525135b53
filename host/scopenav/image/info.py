"""What an image says of itself."""

import json
from typing import Any

from .._core import lib
from ..engine import Engine
from .container import SECTION_NAMES, Container, ImageFlag
from .file import Image, damaged
from .parameters import Parameters

_RAM = 2**16
_COUNTS = ("vertices", "edges", "cells", "boundary_vertices", "boundary_edges")
_TEXTS = ("profile", "metric", "credit")


def describe(image: Image) -> dict[str, Any]:
    engine = Engine(image, _RAM)
    if engine.status != lib.SNAV_OK:
        raise damaged(image.source, "is damaged in its header")
    container = Container.of(image.content)
    pages = container.sections.get("META", range(0))
    try:
        if lib.snav_check_pages(engine.core, pages.start, len(pages)) != lib.SNAV_OK:
            raise ValueError
        stored = json.loads(container.section("META").rstrip(b"\0"))
        metadata = {key: int(stored[key]) for key in _COUNTS}
        texts = {key: str(stored[key]) for key in _TEXTS}
    except (ValueError, KeyError, TypeError, OverflowError, RecursionError):
        raise damaged(image.source, "is damaged in its metadata") from None
    sections = {
        SECTION_NAMES.get(tag, tag): len(pages) * image.page_size
        for tag, pages in container.sections.items()
    }
    return {
        "bytes": len(image.content),
        "format": image.format,
        "image_id": f"{image.image_id:08x}",
        "page_size": image.page_size,
        **metadata,
        "scope": [list(level) for level in Parameters.unpack(container.section("PARM")).scope],
        **texts,
        "shapes": bool(image.flags & ImageFlag.SHAPES),
        "names": bool(image.flags & ImageFlag.NAMES),
        "s_reach": bool(image.flags & ImageFlag.S_REACH),
        "sections": {"header": len(image.content) - sum(sections.values()), **sections},
    }
