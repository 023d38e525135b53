"""Scoped searches on the whole graph, to measure and mend a scope before any image exists."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ....network import Scope
from ...inner_loops import checked, ffi, lib, pointer
from ..sharing import share
from .graph import Indices, LevelGraph, Mask

EDGES_WORTH_A_THREAD = 2000
MOST_EDGES_OF_ALL_THREADS, THREADS_ON_ANY_MAP = 2**26, 3
"""Each thread reserves room for a search of the whole graph, so a large one gets fewer."""
WIDEST_SPAN = 2**20
"""A room keeps the memory of each vertex that it has reached, so it is renewed once its roots have
spread over so many."""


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
    affordable = max(MOST_EDGES_OF_ALL_THREADS // (graph.edge_count + 1), THREADS_ON_ANY_MAP)
    return min(jobs, 1 + graph.edge_count // EDGES_WORTH_A_THREAD, affordable)


def as_samples(
    roots: ArrayLike, size: ArrayLike = 0, backward: ArrayLike = False, radius: ArrayLike = 0
) -> Indices:
    """Returns rows of `scope_sample`."""
    return np.column_stack(np.broadcast_arrays(roots, size, backward, radius)).astype(np.int32)


class _Room:
    """One thread's memory for searches."""

    def __init__(self, rules: Any) -> None:
        self._rules, self._earlier_work = rules, 0
        self._open()

    def _open(self) -> None:
        native = lib.scope_survey_open(self._rules)
        if native == ffi.NULL:
            raise MemoryError
        self.native: Any = ffi.gc(native, lib.scope_survey_close)
        self._span: tuple[int, ...] = ()

    @property
    def work(self) -> int:
        return self._earlier_work + int(lib.scope_survey_work(self.native))

    def move_to(self, roots: Indices) -> None:
        if self._span and self._span[1] - self._span[0] > WIDEST_SPAN:
            self._earlier_work = self.work
            self._open()
        if len(roots):
            ends = *self._span, int(roots.min()), int(roots.max())
            self._span = min(ends), max(ends)

    def take_notes(self) -> Indices:
        notes = ffi.new("int32_t **")
        count = lib.scope_take_notes(self.native, notes)
        return np.frombuffer(ffi.buffer(notes[0], 4 * count)[:] if count else b"", np.int32)


class Survey:
    """Searches on the `usable` edges. While it is in use, only its own methods may change levels.

    What the threads find is gathered in the samples' order, so no result depends on their number.
    """

    def __init__(
        self, graph: LevelGraph, scope: Scope, usable: Mask | None = None, jobs: int = 1
    ) -> None:
        lib.scope_note_highest(graph.native)
        nu, kappa = np.array(scope, np.int32).T.copy()
        usable = np.ones(graph.edge_count, np.bool_) if usable is None else usable
        self._borrowed = graph, pointer(nu), pointer(kappa), pointer(usable)
        self._rules = ffi.new("scope_rules *", (graph.native, *self._borrowed[1:]))
        self._rooms = [_Room(self._rules) for _ in range(thread_count(graph, jobs))]

    def _share(
        self, samples: Indices, work: Callable[[Any, Any, slice], int | None], alone: bool = False
    ) -> Indices:
        """Calls `work` with a thread's room, some samples for C, and their place among all.
        Returns all that it noted."""

        def run(thread: int, part: slice) -> Indices:
            room = self._rooms[thread]
            room.move_to(samples[part, 0])
            checked(work(room.native, ffi.from_buffer("scope_sample[]", samples[part]), part) or 0)
            return room.take_notes()

        notes = share(run, samples[:, 1], 1 if alone else len(self._rooms))
        return np.concatenate([np.empty(0, np.int32), *notes])

    @property
    def work(self) -> int:
        """The vertices of all the trees so far."""
        return sum(room.work for room in self._rooms)

    def search_sizes(self, starts: Indices) -> SearchSizes:
        sizes = np.empty((len(starts), 3), np.int32)

        def work(room: Any, batch: Any, part: slice) -> None:
            results = ffi.from_buffer("scope_search_size[]", sizes[part])
            lib.scope_search_sizes(room, batch, len(batch), results)

        self._share(starts, work)
        return SearchSizes(*sizes.T)

    def relieve_starts(self, starts: Indices, limits: Indices) -> None:
        """Promotes roads to the top level, and leaves them to be joined to it."""

        def work(room: Any, batch: Any, part: slice) -> int:
            return int(lib.scope_relieve_starts(room, batch, pointer(limits[part]), len(batch)))

        self._share(starts, work, alone=True)

    def compare_routes(self, samples: Indices, ranks: Indices) -> NDArray[np.int64]:
        """Returns a `scope_comparison` for each rank, of which each sample has a row."""
        found = np.empty((*ranks.shape, 4), np.int64)

        def work(room: Any, batch: Any, part: slice) -> None:
            results = ffi.from_buffer("scope_comparison[]", found[part])
            own = pointer(ranks[part])
            lib.scope_compare_routes(room, batch, len(batch), own, ranks.shape[1], results)

        self._share(samples, work)
        return found

    def _seek(self, finder: Callable[..., int], samples: Indices, tolerance: Tolerance) -> Indices:
        native = ffi.new("scope_tolerance *", tolerance)
        return self._share(samples, lambda room, batch, _: finder(room, native, batch, len(batch)))

    def mend_detours(self, samples: Indices, tolerance: Tolerance) -> Indices:
        """Opens the shortest paths in the samples' trees whose routes are too long. Returns the
        ends of the roads that it promoted."""
        paths, room = self._seek(lib.scope_find_detours, samples, tolerance), self._rooms[0]
        checked(lib.scope_mend_detours(room.native, pointer(paths), len(paths)))
        return room.take_notes()

    def gap_roots(self, vertices: Indices) -> Indices:
        """Returns those at which a route can leave its level."""
        marks = np.empty(len(vertices), np.bool_)
        lib.scope_mark_gap_roots(self._rules, pointer(vertices), len(vertices), pointer(marks))
        return vertices[marks]

    def find_suspects(self, samples: Indices, tolerance: Tolerance) -> Indices:
        """Returns the rows that `scope_find_suspects` notes."""
        return self._seek(lib.scope_find_suspects, samples, tolerance).reshape(-1, 2)

    def near(self, centres: Indices, radius: int) -> Indices:
        """Lists some vertices several times."""
        room = self._rooms[0]
        room.move_to(centres)
        checked(lib.scope_note_near(room.native, pointer(centres), len(centres), radius))
        return room.take_notes()
