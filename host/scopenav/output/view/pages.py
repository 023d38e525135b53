"""The graph of an image, a few pages at a time, since a country is too much to decode at once."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from ..._core import ffi, lib
from ...base.arrays import Integers
from ...image.contents import Contents, Table, row_type
from ...image.file import damaged

_BYTES_PER_BATCH = 1 << 18


class Pages:
    """In its tables, `tail` and `head` are handles."""

    def __init__(self, contents: Contents) -> None:
        self._contents = contents
        self._slot_bits = contents.parameters.slot_bits
        self.count = len(contents.container.sections.get("GRPH", ()))
        self.table = self._list("desktop_page", lib.desktop_list_pages, self.count)
        """Of desktop_page."""
        self.boundary = np.flatnonzero(self.table["cell"] < 0)

    def _list(self, struct: str, function: Callable[..., int], room: int, *arguments: Any) -> Table:
        """`room` is a guess, which spares a pass that only counts."""
        rows = np.zeros(room, row_type(struct))
        core = self._contents.opened.core
        count = function(core, *arguments, ffi.from_buffer(f"{struct}[]", rows), room)
        if count < 0:
            raise damaged(
                self._contents.image.source, "is damaged, and 'scopenav verify' says where"
            )
        return rows[:count] if count <= room else self._list(struct, function, count, *arguments)

    def _list_in(
        self, struct: str, function: Callable[..., int], pages: Integers, *arguments: int
    ) -> Table:
        wanted = ffi.from_buffer("uint32_t[]", pages.astype(np.uint32))
        room = len(pages) * self._contents.image.page_size
        return self._list(struct, function, room, wanted, len(pages), *arguments)

    def batches(self, pages: Integers) -> Iterator[Integers]:
        size = max(_BYTES_PER_BATCH // self._contents.image.page_size, 1)
        return (pages[start : start + size] for start in range(0, len(pages), size))

    def holding(self, handles: Integers) -> Integers:
        pages: Integers = handles >> self._slot_bits
        if pages.max(initial=0) >= self.count:
            raise damaged(self._contents.image.source, "has an edge to a vertex that it lacks")
        return pages

    def cell_of(self, handles: Integers) -> Integers:
        return np.asarray(self.table["cell"][self.holding(handles)])

    def vertices(self, pages: Integers) -> Table:
        """Of desktop_vertex."""
        return self._list_in("desktop_vertex", lib.desktop_list_page_vertices, pages)

    def roads(self, pages: Integers, least_level: int = 0) -> Table:
        """Of desktop_road_point, for the roads that these pages own."""
        return self._list_in("desktop_road_point", lib.desktop_list_page_roads, pages, least_level)

    def boundary_edges(self) -> Table:
        """Of desktop_edge."""
        return self._list("desktop_edge", lib.desktop_list_boundary_edges, 0, 0)
