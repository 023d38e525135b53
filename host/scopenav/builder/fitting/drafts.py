"""Drafts: images that hold only what a search reads, with what is known of their hardest starts."""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace

import numpy as np

from ...base.arrays import Integers, among
from ...base.terminal import progress_bar
from ...image.contents import Contents
from ...image.file import Image
from ...network import Network, Report, ScopeLevel
from ...proof.bound import Proof, Survey, starts_in_proof
from ...proof.sites import BACKWARD
from ..grid import Grid
from ..preprocess.cells import Cells, partition
from ..preprocess.scope import mend_starts, narrow_scope

SCREENED_VERTICES, WIDEST_STRIDE = 3000, 40
"""A draft is screened at so many vertices, or on a large map at one in that many."""
SCREENING_PASSES = (400, 3), (40, 12)
SUSPECTS = 1500
"""So many of each side's hardest places are tried again on the next draft, beside the mended."""
CREST_RANK = 20
CLOSE_STRIDE = 4
CLOSE_PASSES = (4000, 3), (200, 12)
_GOLDEN = (math.sqrt(5) - 1) / 2

Limits = tuple[float, float]
"""The bytes that a forward and a backward start may need."""


@dataclass(frozen=True)
class Draft:
    network: Network
    cells: Cells
    cell_size: int
    report: Report
    """Of the repairs that led to it."""
    number: int
    contents: Contents
    survey: Survey

    @property
    def need(self) -> int:
        """For the starts that have been tried."""
        return self.survey.ram(margin=True)

    @property
    def crest(self) -> int:
        """What the two sides need, but for their few hardest starts. Unlike `need`, it hardly
        depends on which starts were tried, so it tells whether a remedy has helped."""
        rank = min(CREST_RANK, len(self.contents.vertices) // SCREENED_VERTICES)
        return sum(int(_largest(need, rank + 1)[-1]) for need in self.survey.need_near)

    def limits_of_all_but(self, count: int) -> Limits:
        """Returns the limits of least sum that at most `count` known starts exceed."""
        forward, backward = (_largest(need, count + 1) for need in self.survey.need_near)
        first = int(np.argmin(forward + backward[::-1]))
        return int(forward[first]), int(backward[count - first])

    def limits_within(self, room: float) -> Limits:
        """Returns the limits of this sum that the fewest known starts exceed."""
        forward, backward = np.sort(self.survey.need_near)
        shares = np.linspace(0.1, 0.9, 161) * room
        fitting = forward.searchsorted(shares, "right") + backward.searchsorted(
            room - shares, "right"
        )
        best = np.flatnonzero(fitting == fitting.max())
        share = float(shares[best[len(best) // 2]])
        return share, room - share


def _largest(values: Integers, count: int) -> Integers:
    """In descending order, with zeros after the last."""
    return np.pad(np.sort(values)[::-1][:count].astype(np.int64), (0, max(count - len(values), 0)))


@dataclass(frozen=True)
class Drafter:
    """Makes each draft from the one before. No draft depends on the RAM that is aimed at."""

    grid: Grid
    pack: Callable[[Network, Cells], bytes]
    jobs: int
    progress: bool

    def first(self, network: Network, cell_size: int) -> Draft:
        cells = partition(network, cell_size=cell_size, jobs=self.jobs)
        return self._draft(network, cells, cell_size, Report(), 0, np.zeros((2, 0), np.int64))

    def mended(self, draft: Draft, limits: Limits, *, keep_cells: bool = False) -> Draft | None:
        """Promotes the roads that carry the searches over the limits, unless that helps none.

        Where a promoted road leaves a cell, the hierarchy gains a node, and new cuts avoid most of
        those. With the old cells, the starts elsewhere need much what they did.
        """
        excess = draft.survey.need_near - np.array(limits)[:, None]
        side, vertex = np.nonzero(excess > 0)
        order = np.argsort(-excess[side, vertex], kind="stable")
        own = self.grid.y.astype(np.int64) << 32 | self.grid.x
        by_place = np.argsort(own, kind="stable")
        starts = by_place[own[by_place].searchsorted(self._places(draft.contents)[vertex[order]])]
        report = _copy_of(draft.report)
        network = mend_starts(draft.network, starts, side[order], jobs=self.jobs, report=report)
        if not np.any(network.level != draft.network.level):
            return None
        suspects = self._suspects(draft, SUSPECTS + len(starts))
        size = draft.cell_size
        cells = draft.cells if keep_cells else partition(network, cell_size=size, jobs=self.jobs)
        return self._draft(network, cells, size, report, draft.number + 1, suspects)

    def cut_again(self, draft: Draft, cell_size: int) -> Draft:
        return self._with_new_cells(draft, draft.network, cell_size, draft.report)

    def narrowed(self, draft: Draft, factor: float, may_promote: bool) -> Draft:
        report = _copy_of(draft.report)
        if may_promote:
            network = narrow_scope(draft.network, factor, jobs=self.jobs, report=report)
        else:
            wide = draft.network.scope or ()
            scope = tuple(ScopeLevel(int(nu * factor), kappa) for nu, kappa in wide)
            network = replace(draft.network, scope=scope)
        return self._with_new_cells(draft, network, draft.cell_size, report)

    def looked_at_closer(self, screened: Draft) -> Draft:
        """Finds most of the lone hard starts that screening misses, in an eighth of a proof's time.
        They come of floods, which count mainly on the backward side."""
        draft = replace(screened, survey=screened.survey.copy())
        count = len(draft.contents.vertices)
        sample = np.arange(draft.number % CLOSE_STRIDE, count, CLOSE_STRIDE)
        with self._showing(draft, "Screening", len(sample)):
            draft.survey.try_vertices(sample, [BACKWARD])
            draft.survey.try_around(len(sample) // 20)
            draft.survey.try_roads(CLOSE_PASSES)
        return draft

    def try_every_target(self, draft: Draft) -> None:
        """Lone hard starts come mostly of floods, so a proof that will fail often fails here."""
        count = len(draft.contents.vertices)
        with self._showing(draft, "Screening", count - count // CLOSE_STRIDE):
            draft.survey.try_vertices(sides=[BACKWARD])

    def prove(self, draft: Draft) -> Proof:
        with self._showing(draft, "Proving", starts_in_proof(draft.contents) - draft.survey.starts):
            return draft.survey.prove()

    @contextmanager
    def _showing(self, draft: Draft, label: str, starts: int) -> Iterator[None]:
        with progress_bar(max(starts, 1), label, unit=" starts", show=self.progress) as bar:
            draft.survey.advance = bar.update
            yield

    def _with_new_cells(
        self, draft: Draft, network: Network, cell_size: int, report: Report
    ) -> Draft:
        cells = partition(network, cell_size=cell_size, jobs=self.jobs)
        suspects = self._suspects(draft, SUSPECTS)
        return self._draft(network, cells, cell_size, report, draft.number + 1, suspects)

    def _draft(
        self,
        network: Network,
        cells: Cells,
        cell_size: int,
        report: Report,
        number: int,
        suspects: Integers,
    ) -> Draft:
        contents = Contents(Image.of(self.pack(network, cells)))
        places, survey = self._places(contents), Survey(contents, self.jobs, limit=1)
        stride = min(len(places) // SCREENED_VERTICES + 1, WIDEST_STRIDE)
        # Each draft takes another sample, so that together they cover more of the map.
        survey.try_vertices(
            np.arange(math.floor(number * _GOLDEN % 1 * stride), len(places), stride)
        )
        for side, own in enumerate(suspects):
            survey.try_vertices(np.flatnonzero(among(places, own)), [side])
        survey.try_around(len(places) // stride // 2)
        survey.try_roads(SCREENING_PASSES)
        return Draft(network, cells, cell_size, report, number, contents, survey)

    def _suspects(self, draft: Draft, count: int) -> Integers:
        hardest = np.argsort(~draft.survey.need_near, axis=1, kind="stable")[:, :count]
        return np.asarray(self._places(draft.contents)[hardest])

    def _places(self, contents: Contents) -> Integers:
        """Each draft numbers the vertices anew, so they are known by where they lie."""
        grid, vertices = self.grid, contents.vertices
        x = (vertices["lon"].astype(np.int64) - grid.west) >> grid.unit_shift
        return (vertices["lat"].astype(np.int64) - grid.south) >> grid.unit_shift << 32 | x


def _copy_of(report: Report) -> Report:
    return Report(repaired=dict(report.repaired))
