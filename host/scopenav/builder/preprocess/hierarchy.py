"""A contraction hierarchy over the boundary graph, so that a search hardly grows with the map."""

from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError, ThreadPoolExecutor
from contextlib import contextmanager
from contextvars import copy_context
from dataclasses import dataclass
from threading import Event

import numpy as np
from numpy.typing import NDArray

from ...base.arrays import offsets
from ...base.terminal import step
from ..inner_loops import checked, ffi, lib, pointer
from .boundary import BoundaryGraph

_VERTICES_PER_CALL = 2000  # between calls, Python can see a Ctrl-C
_ARC = np.dtype(
    [("weight", "i8"), *((name, "i4") for name in ("tail", "head", "first", "second", "edges"))],
    align=True,
)


@dataclass(frozen=True)
class Hierarchy:
    """Between any two vertices, some shortest path climbs by rank and then descends."""

    rank: NDArray[np.int32]
    """For each of the boundary graph's `vertices`, by whose places the shortcuts know them."""
    tail: NDArray[np.int32]
    head: NDArray[np.int32]
    weight: NDArray[np.int64]
    first_step: NDArray[np.int64]
    """Shortcut s stands for the boundary edges steps[first_step[s]:first_step[s + 1]]."""
    steps: NDArray[np.int32]


@contextmanager
def contracting(boundary: BoundaryGraph, jobs: int) -> Iterator[Callable[[], Hierarchy]]:
    """Yields a function that waits for the hierarchy. Contraction takes only one thread, so with
    several it runs beside the caller's work."""
    abandoned = Event()
    if jobs == 1:
        yield lambda: _contract(boundary, abandoned)
        return
    with ThreadPoolExecutor(1) as pool:
        try:
            yield pool.submit(copy_context().run, _contract, boundary, abandoned).result
        finally:
            abandoned.set()


def _contract(boundary: BoundaryGraph, abandoned: Event) -> Hierarchy:
    ends = boundary.vertices.searchsorted(np.stack((boundary.tail, boundary.head)))
    columns = [*map(pointer, ends.astype(np.int32)), pointer(boundary.weight)]
    rank = np.empty(len(boundary.vertices), np.int32)
    state = lib.contraction_new(len(rank), len(boundary.tail), *columns)
    if not state:
        raise MemoryError
    try:
        with step("Hierarchy", len(rank)) as advance:
            while checked(lib.contraction_advance(state, _VERTICES_PER_CALL, pointer(rank))):
                advance(_VERTICES_PER_CALL)
                if abandoned.is_set():
                    raise CancelledError
        found = ffi.new("contraction_arc **")
        count = lib.contraction_arcs(state, found)
        arcs = np.frombuffer(ffi.buffer(found[0], count * _ARC.itemsize), _ARC).copy()
        kept = np.flatnonzero(arcs["edges"]).astype(np.int32)
        first_step = offsets(arcs["edges"][kept])
        steps = np.empty(first_step[-1], np.int32)
        lib.contraction_unpack(found[0], len(kept), pointer(kept), pointer(steps))
    finally:
        lib.contraction_free(state)
    tail, head, weight = (arcs[column][kept] for column in ("tail", "head", "weight"))
    return Hierarchy(rank, tail, head, weight, first_step, steps)
