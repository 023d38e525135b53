"""The graph section: which vertices share a page, and the pages' bits."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...base.arrays import Integers
from ...image.container import CHECKSUM_BYTES, TooLargeError
from ...image.parameters import Parameters
from ...network import UNBOUNDED, Network
from ..costs.rounding import weight_codes, weight_precision
from ..grid import Grid
from ..inner_loops import ffi, lib, pointer
from ..preprocess.boundary import BoundaryGraph
from ..preprocess.cells import Cells
from .rows import width_of
from .segments import Segments

_MAX_HANDLE_BITS = 29
_MAX_INDEX_BYTES = 768
# A record takes about three bytes of a page and two of the index that the core builds beside it.
_INDEX_SHARE = 0.625
_LEAST_NEAR_BITS = 6
_LEAST_BITS_PER_SEGMENT = 36  # only a first guess at the number of pages


class VertexTooLargeError(Exception):
    """A vertex whose roads do not fit in one page."""

    def __init__(self, vertex: int) -> None:
        self.vertex = vertex


class GraphPages:
    """Pages hold the boundary vertices first, then each cell's: on `inf` roads, then the rest."""

    order: NDArray[np.int32]
    """The vertices, page by page. A vertex's place here is its index."""
    first_vertex: NDArray[np.int32]
    handle: NDArray[np.uint32]
    """For each vertex: its page, then its slot."""
    owned: NDArray[np.int32]
    """Page by page, the segment end at the tail of each record that owns its road."""
    first_owned: NDArray[np.int32]

    def __init__(
        self,
        network: Network,
        segments: Segments,
        grid: Grid,
        cells: Cells,
        boundary: BoundaryGraph,
        s_reach: NDArray[np.uint32] | None,
    ) -> None:
        assert network.level is not None
        self.cell = _home_cells(network, cells, boundary)
        level = network.level[segments.edge]
        self.on_top = np.zeros(network.vertex_count, np.bool_)
        self.on_top[segments.vertex[np.repeat(level == UNBOUNDED, 2)]] = True
        _adopt_dead_ends(segments, self.cell, self.on_top)
        self._arrays: dict[str, NDArray[Any]] = {
            "ends": segments.vertex,
            "weight": weight_codes(network.weight[segments.edge], weight_precision(network)),
            "level": level,
            "two_way": segments.two_way,
            "x": grid.x,
            "y": grid.y,
            "cell": self.cell,
            "on_top": self.on_top,
            "first_end": np.empty(network.vertex_count + 1, np.int32),
            "incident": np.empty_like(segments.vertex),
        }
        if s_reach is not None:
            self._arrays["s_reach"] = s_reach.ravel()
        counts = {"vertex_count": network.vertex_count, "segment_count": len(segments.edge)}
        self._graph = _struct("pages_graph", counts, self._arrays)
        lib.pages_list_ends(self._graph)

    @property
    def count(self) -> int:
        return len(self.first_vertex) - 1

    def fill(self, page_size: int, parameters: Parameters) -> None:
        """Sets the attributes, and the parameters that describe graph pages."""
        vertex_count = len(self.cell)
        payload_bits = 8 * (page_size - CHECKSUM_BYTES)
        guess = self._graph.segment_count * _LEAST_BITS_PER_SEGMENT // payload_bits
        parameters.vertex_count = vertex_count
        parameters.slot_bits = min(width_of(page_size - 1) - 2, 8)
        parameters.page_bits = width_of(guess)
        parameters.index_bits = width_of(vertex_count - 1)
        parameters.cell_bits = width_of(2 * max(self.cell.max(), 0) + 1)
        parameters.x_bits = width_of(self._arrays["x"].max())
        parameters.y_bits = width_of(self._arrays["y"].max())
        parameters.index_bytes = min(int(page_size * _INDEX_SHARE), _MAX_INDEX_BYTES)
        parameters.near_bits = min(_LEAST_NEAR_BITS, parameters.page_bits)
        self._set_format(payload_bits, parameters)

        place = np.empty(vertex_count, np.uint32)
        lib.pages_curve(self._graph, self._format, pointer(place))
        group = 2 * (self.cell.astype(np.int64) + 1) + ~self.on_top
        along_curve = np.argsort(group << 32 | place, kind="stable").astype(np.int32)
        # The widths of page numbers change how many pages there are, so they are found by trial.
        while True:
            self._fill(along_curve)
            cell_pages = np.bincount(self.cell[self.order[self.first_vertex[:-1]]] + 1)[1:]
            page_bits = max(parameters.page_bits, width_of(self.count - 1))
            near_bits = width_of(cell_pages.max(initial=1) - 1) + 1
            near_bits = min(max(near_bits, parameters.near_bits), page_bits)
            if (page_bits, near_bits) == (parameters.page_bits, parameters.near_bits):
                break
            parameters.page_bits, parameters.near_bits = page_bits, near_bits
            self._set_format(payload_bits, parameters)
        if parameters.page_bits + parameters.slot_bits > _MAX_HANDLE_BITS:
            raise TooLargeError("it needs too many pages; use larger pages or larger cells")
        self._number(parameters)

    def _set_format(self, payload_bits: int, parameters: Parameters) -> None:
        self._format = ffi.new("pages_format *", {"payload_bits": payload_bits})
        for name in set(dir(self._format)) - {"payload_bits"}:
            setattr(self._format, name, getattr(parameters, name))

    def _fill(self, along_curve: NDArray[np.int32]) -> None:
        self.order = np.empty_like(along_curve)
        first = np.empty(len(along_curve) + 1, np.int32)
        arrays = along_curve, self.order, first
        count = lib.pages_fill(self._graph, self._format, *map(pointer, arrays))
        if count == -1:
            raise MemoryError
        if count < 0:
            raise VertexTooLargeError(-2 - count)
        self.first_vertex = first[: count + 1].copy()

    def _number(self, parameters: Parameters) -> None:
        starts = self.first_vertex[:-1]
        base = (np.arange(self.count) << parameters.slot_bits) - starts
        self.handle = np.empty(len(self.order), np.uint32)
        self.handle[self.order] = base.repeat(np.diff(self.first_vertex)) + np.arange(
            len(self.order)
        )
        parameters.boundary_pages = int(np.count_nonzero(self.cell[self.order[starts]] < 0))
        parameters.boundary_vertex_bits = (
            width_of(max(parameters.boundary_pages - 1, 0)) + parameters.slot_bits
        )
        arrays = {"order": self.order, "first_vertex": self.first_vertex, "handle": self.handle}
        self._layout = _struct("pages_layout", {"page_count": self.count}, arrays)
        self._record = np.empty(2 * self._graph.segment_count, np.uint8)
        self.owned = np.empty(self._graph.segment_count, np.int32)
        self.first_owned = np.empty(self.count + 1, np.int32)
        outputs = map(pointer, (self._record, self.owned, self.first_owned))
        lib.pages_number_records(self._graph, self._format, self._layout, *outputs)

    def path_choices(
        self, first_step: NDArray[np.int64], steps: NDArray[np.int32]
    ) -> tuple[NDArray[np.uint8], NDArray[np.uint8]]:
        """For each step, given by its segment end: its rank among the onward roads; their count."""
        rank, count = np.empty((2, len(steps)), np.uint8)
        arrays = pointer(first_step), pointer(steps), pointer(rank), pointer(count)
        lib.pages_path_choices(self._graph, pointer(self._record), len(first_step) - 1, *arrays)
        return rank, count

    def encode(self, boundary_addresses: Integers) -> bytes:
        """Comes last, and keeps only the attributes."""
        words = np.zeros(self.count * self._format.payload_bits // 32, np.uint32)
        arrays = pointer(boundary_addresses.astype(np.uint32)), pointer(words)
        if lib.pages_encode(self._graph, self._format, self._layout, *arrays):
            raise AssertionError("a page was filled beyond its size")
        del self._graph, self._arrays, self._record, self.cell, self.on_top
        return words.astype("<u4", copy=False).tobytes()


def _struct(name: str, numbers: dict[str, int], arrays: dict[str, Any]) -> Any:
    """The arrays must outlive the struct."""
    return ffi.new(f"{name} *", numbers | {key: pointer(array) for key, array in arrays.items()})


def _adopt_dead_ends(
    segments: Segments, cell: NDArray[np.int32], on_top: NDArray[np.bool_]
) -> None:
    """Packs the end of a stub with the `inf` road that it hangs from, to store the stub once."""
    is_leaf = np.bincount(segments.vertex, minlength=len(cell)) == 1
    ends = np.flatnonzero(is_leaf[segments.vertex])
    leaf, stem = segments.vertex[ends], segments.vertex[ends ^ 1]
    on_top[leaf[on_top[stem] & (cell[stem] >= 0)]] = True


def _home_cells(network: Network, cells: Cells, boundary: BoundaryGraph) -> NDArray[np.int32]:
    """A vertex that cells share, but that no `inf` road touches, just lives in one of them."""
    cell = np.zeros(network.vertex_count, np.int32)
    np.maximum.at(cell, network.tail, cells.edge_cell)
    np.maximum.at(cell, network.head, cells.edge_cell)
    cell[boundary.vertices] = -1
    return cell
