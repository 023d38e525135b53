"""Scoped searches on the whole graph, to measure and mend a scope before any image exists."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ....network import Scope
from ...inner_loops import checked, ffi, lib, pointer
from ..sharing import share
from .graph import Indices, LevelGraph, Mask

MAX_THREADS = 3  # each has room for a search of the whole graph
EDGES_WORTH_A_THREAD = 2000


class SearchSizes(NamedTuple):
    """For each start, the fields of `scope_search_size`."""

    unsaturated: Indices
    queue: Indices
    flood: Indices

    @property
    def burden(self) -> Indices:
        """The core spends about as much RAM on a vertex of either kind."""
        return self.unsaturated + self.flood


class Tolerance(NamedTuple):
    """A route may be `excess` longer than the shortest path, kept between two shares of it."""

    least_share: float
    excess: float
    most_share: float


def thread_count(graph: LevelGraph, jobs: int) -> int:
    return min(jobs, MAX_THREADS, 1 + graph.edge_count // EDGES_WORTH_A_THREAD)


def as_samples(
    roots: ArrayLike, size: ArrayLike = 0, backward: ArrayLike = False, radius: ArrayLike = 0
) -> Indices:
    """Returns rows of `scope_sample`."""
    return np.column_stack(np.broadcast_arrays(roots, size, backward, radius)).astype(np.int32)


class Survey:
    """Searches on the `usable` edges. While it is in use, only its own methods may change levels.

    Samples are shared among the threads in order, so no result depends on their number.
    """

    def __init__(
        self, graph: LevelGraph, scope: Scope, usable: Mask | None = None, jobs: int = 1
    ) -> None:
        lib.scope_note_highest(graph.native)
        nu, kappa = np.array(scope, np.int32).T.copy()
        usable = np.ones(graph.edge_count, np.bool_) if usable is None else usable
        self._borrowed = graph, pointer(nu), pointer(kappa), pointer(usable)
        self._vertex_count = graph.vertex_count
        self._rules = ffi.new("scope_rules *", (graph.native, *self._borrowed[1:]))
        self._rooms = [self._open_room() for _ in range(thread_count(graph, jobs))]

    def _open_room(self) -> Any:
        room = lib.scope_survey_open(self._rules)
        if room == ffi.NULL:
            raise MemoryError
        return ffi.gc(room, lib.scope_survey_close)

    def _share(self, samples: Indices, work: Callable[[Any, Any, slice], object]) -> None:
        """Calls `work` with each thread's room, its samples for C, and their place among all."""

        def run(thread: int, part: slice) -> None:
            work(self._rooms[thread], ffi.from_buffer("scope_sample[]", samples[part]), part)

        share(run, samples[:, 1], len(self._rooms))

    @property
    def work(self) -> int:
        """The vertices of all the trees so far."""
        return sum(lib.scope_survey_work(room) for room in self._rooms)

    def search_sizes(self, starts: Indices) -> SearchSizes:
        sizes = np.empty((len(starts), 3), np.int32)

        def work(room: Any, batch: Any, part: slice) -> None:
            results = ffi.from_buffer("scope_search_size[]", sizes[part])
            lib.scope_search_sizes(room, batch, len(batch), results)

        self._share(starts, work)
        return SearchSizes(*sizes.T)

    def relieve_starts(self, starts: Indices, limits: Indices) -> None:
        """Promotes roads to the top level, and leaves them to be joined to it."""

        def run(_: int, part: slice) -> None:
            batch = ffi.from_buffer("scope_sample[]", starts[part])
            checked(
                lib.scope_relieve_starts(self._rooms[0], batch, pointer(limits[part]), len(batch))
            )

        share(run, starts[:, 1], 1)

    def compare_routes(self, samples: Indices, ranks: Indices) -> NDArray[np.int64]:
        """Returns a `scope_comparison` for each rank, of which each sample has a row."""
        found = np.empty((*ranks.shape, 4), np.int64)

        def work(room: Any, batch: Any, part: slice) -> None:
            results = ffi.from_buffer("scope_comparison[]", found[part])
            own = pointer(ranks[part])
            lib.scope_compare_routes(room, batch, len(batch), own, ranks.shape[1], results)

        self._share(samples, work)
        return found

    def mend_detours(self, samples: Indices, tolerance: Tolerance) -> int:
        """Opens the shortest paths in the samples' trees whose routes are too long."""
        native = ffi.new("scope_tolerance *", tolerance)

        def work(room: Any, batch: Any, _: slice) -> None:
            checked(lib.scope_find_detours(room, native, batch, len(batch)))

        self._share(samples, work)
        return sum(lib.scope_mend_detours(room) for room in self._rooms)

    def find_suspects(self, samples: Indices, tolerance: Tolerance) -> Indices:
        """Returns the rows that `scope_find_suspects` notes."""
        native = ffi.new("scope_tolerance *", tolerance)

        def work(room: Any, batch: Any, _: slice) -> None:
            checked(lib.scope_find_suspects(room, native, batch, len(batch)))

        self._share(samples, work)
        notes, found = ffi.new("int32_t **"), b""
        for room in self._rooms:
            count = lib.scope_take_notes(room, notes)
            found += ffi.buffer(notes[0], 4 * count)[:] if count else b""
        return np.frombuffer(found, np.int32).reshape(-1, 2)

    def near(self, centres: Indices, radius: int) -> Mask:
        marks = np.zeros(self._vertex_count, np.bool_)
        lib.scope_mark_near(self._rooms[0], pointer(centres), len(centres), radius, pointer(marks))
        return marks
