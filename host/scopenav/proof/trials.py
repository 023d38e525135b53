"""Runs one side of the core's own search from many starts, on several threads."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from queue import SimpleQueue

import numpy as np

from .._core import ffi, lib
from ..image.contents import Contents, Table, row_type
from ..image.file import damaged
from ..image.opened import OpenedImage
from .sites import Sites

_RAM = 2**21
_GROWTH = 16
_STARTS_PER_CALL = 200  # between calls, Python can see a Ctrl-C


class Trials:
    def __init__(self, contents: Contents, jobs: int) -> None:
        self._image, self._jobs = contents.image, jobs
        self._idle: SimpleQueue[OpenedImage] = SimpleQueue()
        for _ in range(jobs):
            self._idle.put(OpenedImage(contents.image, _RAM))
        edges, vertices = contents.edges(), contents.vertices
        # A road is one edge or two, so this errs towards too many.
        is_hub = (
            np.bincount(np.concatenate((edges["tail"], edges["head"])), minlength=len(vertices))
            > lib.trial_roads_in_a_mark()
        )
        self._hubs = vertices["handle"][is_hub & (vertices["cell"] >= 0)]
        self.tree_bytes: int = lib.trial_tree_bytes(len(edges))
        self.fixed_bytes: int = lib.trial_fixed_bytes(contents.opened.core)

    def run(
        self, sites: Sites, starts: Table, advance: Callable[[int], object] = lambda count: None
    ) -> Table:
        """Returns a trial_need for each start. `advance` is told how many more have been run."""
        needs = np.zeros(len(starts), row_type("trial_need"))
        members = ffi.from_buffer("trial_member[]", sites.members)
        hubs = ffi.from_buffer("uint32_t[]", self._hubs), len(self._hubs)

        def run_some(first: int) -> int:
            some = slice(first, first + _STARTS_PER_CALL)
            count = len(starts[some])
            given = ffi.from_buffer("trial_start[]", starts[some]), count
            found = ffi.from_buffer("trial_need[]", needs[some])
            opened, ram = self._idle.get(), _RAM
            try:
                while status := lib.trial_run(opened.core, members, *hubs, *given, found):
                    if status != lib.SNAV_OUT_OF_MEMORY:
                        raise damaged(self._image.source, "is damaged in its graph")
                    ram *= _GROWTH
                    opened = OpenedImage(self._image, ram)
            finally:
                self._idle.put(opened)
            return count

        pool = ThreadPoolExecutor(self._jobs)
        try:
            for count in pool.map(run_some, range(0, len(starts), _STARTS_PER_CALL)):
                advance(count)
        finally:
            pool.shutdown(cancel_futures=True)
        return needs
