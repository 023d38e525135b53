"""An image's content as the core decodes it, in arrays: for export, checks and pictures."""

from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._core import ffi, lib
from ..base.arrays import distinct
from ..network import UNBOUNDED, Network
from .container import Container
from .file import Image, damaged
from .opened import ROOMY_RAM, OpenedImage
from .parameters import Parameters

Table = NDArray[np.void]
"""Rows with the fields of a struct in csrc/desktop/desktop.h."""


def row_type(struct: str) -> np.dtype[np.void]:
    def scalar(ctype: Any) -> Any:
        if ctype.kind == "array":
            return scalar(ctype.item), ctype.length
        return ctype.cname.removesuffix("_t")

    names, members = zip(*ffi.typeof(struct).fields, strict=True)
    return np.dtype(
        {
            "names": names,
            "formats": [scalar(member.type) for member in members],
            "offsets": [member.offset for member in members],
            "itemsize": ffi.sizeof(struct),
        }
    )


def listed(source: str, struct: str, function: Callable[..., int], *arguments: Any) -> Table:
    """Calls one of the core's listing functions, first to count its rows and then to fill them."""
    count = function(*arguments, ffi.NULL, 0)
    rows = np.zeros(max(count, 0), row_type(struct))
    if count < 0 or function(*arguments, ffi.from_buffer(f"{struct}[]", rows), count) != count:
        raise damaged(source, "is damaged, and 'scopenav verify' says where")
    return rows


class Contents:
    """In every table, `tail` and `head` are places in `vertices`."""

    def __init__(self, image: Image) -> None:
        self.image = image
        content = image.content  # which the core then reads in memory
        self.opened = OpenedImage(image, ROOMY_RAM)
        if self.opened.status != lib.SNAV_OK:
            raise damaged(image.source, "is damaged in its header")
        self.container = Container.of(content)
        self.parameters = Parameters.unpack(self.container.section("PARM"))

    def _list(self, struct: str, function: Callable[..., int], *arguments: int) -> Table:
        return listed(self.image.source, struct, function, self.opened.core, *arguments)

    def _placed(self, rows: Table) -> Table:
        handles = np.append(self.vertices["handle"], np.uint32(2**32 - 1))
        # Where each page's vertices start, which is much quicker than a search for each.
        shift = self.parameters.slot_bits
        pages = np.arange(len(self.container.sections["GRPH"]) + 1, dtype=np.int64)
        first = handles.searchsorted(pages << shift).astype(np.uint32)
        for end in "tail", "head":
            given = np.ascontiguousarray(rows[end])
            places = first.take(given >> shift, mode="clip") + (given & (1 << shift) - 1)
            if (handles.take(places, mode="clip") != given).any() or places.max(initial=0) >= len(
                self.vertices
            ):
                raise damaged(self.image.source, "has an edge to a vertex that it lacks")
            rows[end] = places
        return rows

    @cached_property
    def vertices(self) -> Table:
        """Of desktop_vertex, the boundary's first."""
        rows = self._list("desktop_vertex", lib.desktop_list_vertices)
        if not len(rows) or len(rows) != self.parameters.vertex_count:
            raise damaged(self.image.source, "miscounts its vertices")
        if rows["cell"].max() >= len(self.container.section("CELL")):  # each takes over a byte
            raise damaged(self.image.source, "has a vertex in a cell that it lacks")
        if len(distinct(rows["id"])) != len(rows):
            raise damaged(self.image.source, "has two vertices with one id")
        return rows

    def edges(self, side: int = 0) -> Table:
        """Of desktop_edge, as the forward (0) or the backward (1) search finds them."""
        return self._placed(self._list("desktop_edge", lib.desktop_list_edges, side))

    def boundary_edges(self, side: int = 0) -> Table:
        return self._placed(self._list("desktop_edge", lib.desktop_list_boundary_edges, side))

    @cached_property
    def roads(self) -> Table:
        """Of desktop_road_point."""
        return self._placed(self._list("desktop_road_point", lib.desktop_list_roads))

    @cached_property
    def network(self) -> Network:
        """The routing graph, with its ids and scope."""
        edges = self.edges()
        if ((edges["level"] >= self.parameters.level_count) & (edges["level"] != UNBOUNDED)).any():
            raise damaged(self.image.source, "has an edge at a level that its scope lacks")
        return Network(
            lat=self.vertices["lat"].copy(),
            lon=self.vertices["lon"].copy(),
            tail=edges["tail"].astype(np.int32),
            head=edges["head"].astype(np.int32),
            weight=edges["weight"].astype(np.int32),
            level=edges["level"].astype(np.uint8),
            scope=self.parameters.scope,
            vertex_ids=self.vertices["id"].astype(np.int64),
        )
