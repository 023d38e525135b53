"""Fits a map to a chip, and proves the bound. It mends the hardest starts, then enlarges the cells,
and only then narrows the scope, since that alone makes routes worse."""

import math
import struct
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from ..base.arrays import Integers
from ..base.terminal import progress_bar
from ..image.container import with_section
from ..image.contents import Contents
from ..image.file import Image
from ..network import Network, Report, ScopeLevel
from ..proof.bound import Proof, Survey, starts_in_proof
from .grid import Grid
from .preprocess.scope import mend_starts, narrow_scope

SCREENED_VERTICES, WIDEST_STRIDE = 3000, 40
"""A round tries the suspects and so many vertices, or on a large map one in that many. Only a map
that passes gets a whole proof."""
SCREENING_PASSES = (400, 3), (40, 12)
ALARMING_SHARE = 0.8
"""Hard starts lie together, so screening goes on round any above this share of a side's due."""
SUSPECT_SHARE = 0.9
"""A place whose need is above this share of a side's due is tried in every later round."""
MOST_SUSPECTS = 3000
MENDED_SHARE = 0.97
MOST_MENDED = 1 / 40
"""The share of the vertices whose searches one round mends."""
PATIENCE = 3
"""Rounds of mending that may gain less than LEAST_GAIN together, before the next remedy."""
LEAST_GAIN = 0.03
CELL_GROWTH, MOST_CELL_GROWTH = 1.5, 4
NARROWING = 0.8
MOST_ROUNDS = 40


class DoesNotFitError(Exception):
    def __init__(self, least: int) -> None:
        self.least = least


@dataclass(frozen=True)
class Fitted:
    network: Network
    image: bytes
    """With its proof."""
    proof: Proof


class CellSize:
    """Larger cells have fewer boundary vertices, which shrinks a flood. That is the only remedy for
    one that follows a private road, and a narrower scope makes it worse. They slow the search."""

    def __init__(self, edges: int, most: int) -> None:
        self.edges, self._most = edges, most
        self._before: tuple[int, int] | None = None

    def enlarge(self, need: int) -> bool:
        """Takes the RAM at the present size. Undoes the last step instead, if it did not help."""
        before, self._before = self._before, None
        if before and need > (1 - LEAST_GAIN) * before[1]:
            self.edges = before[0]
        elif (larger := math.ceil(self.edges * CELL_GROWTH)) <= self._most:
            self._before, self.edges = (self.edges, need), larger
        return self._before is not None


@dataclass
class Fitter:
    ram: int
    grid: Grid
    pack: Callable[[Network, int], bytes]
    """Takes the size of a cell."""
    cell_size: CellSize
    may_promote: bool
    jobs: int
    report: Report
    progress: bool

    def fit(self, network: Network) -> Fitted:
        """Takes a scoped network. Raises DoesNotFitError with the least bound that it proved."""
        suspects: Integers = np.empty(0, np.int64)
        needs: list[int] = []
        best = math.inf, b""
        for _ in range(MOST_ROUNDS):
            image = self.pack(network, self.cell_size.edges)
            contents = Contents(Image.of(image))
            places = self._places_in(contents)
            survey = self._screen(contents, np.isin(places, suspects))
            if survey.ram(margin=True) <= self.ram:
                survey, proof = self._prove(contents)
                if proof.ram_bound <= self.ram:
                    stored = struct.pack("<2I", proof.ram_bound, proof.queue_bound)
                    return Fitted(network, with_section(image, "NEED", stored), proof)
                needs.clear()  # screening had missed some starts, so its figures do not compare
            needs.append(survey.ram(margin=True))
            best = min(best, (needs[-1], image), key=lambda tried: tried[0])
            due = survey.most_for_a_side(self.ram)
            suspects = _hardest(places, survey.need_near.max(0), SUSPECT_SHARE * due, MOST_SUSPECTS)

            is_stuck = len(needs) > PATIENCE and min(needs[-PATIENCE:]) > (1 - LEAST_GAIN) * min(
                needs[:-PATIENCE]
            )
            if self.may_promote and due > 0 and not is_stuck:
                mended = self._mend(network, places, survey.need_near, MENDED_SHARE * due)
                if np.any(mended.level != network.level):
                    network = mended
                    continue
            if due > 0 and self.cell_size.enlarge(needs[-1]):
                continue
            if not any(level.nu for level in network.scope or ()):
                break
            network, needs = self._narrow(network, due / survey.need_near.max()), []
        raise DoesNotFitError(self._prove(Contents(Image.of(best[1])))[1].ram_bound)

    def _places_in(self, contents: Contents) -> Integers:
        """Each round numbers the vertices anew, so they are known by where they lie."""
        grid, vertices = self.grid, contents.vertices
        x = (vertices["lon"].astype(np.int64) - grid.west) >> grid.unit_shift
        return (vertices["lat"].astype(np.int64) - grid.south) >> grid.unit_shift << 32 | x

    def _screen(self, contents: Contents, is_suspect: NDArray[np.bool_]) -> Survey:
        survey = Survey(contents, self.jobs, limit=self.ram)
        is_suspect[:: min(len(is_suspect) // SCREENED_VERTICES + 1, WIDEST_STRIDE)] = True
        survey.try_vertices(np.flatnonzero(is_suspect))
        alarming = ALARMING_SHARE * survey.most_for_a_side(self.ram)
        survey.try_around(alarming, int(is_suspect.sum()))
        survey.try_roads(SCREENING_PASSES)
        return survey

    def _prove(self, contents: Contents) -> tuple[Survey, Proof]:
        total = starts_in_proof(contents)
        with progress_bar(total, "Proving", unit=" starts", show=self.progress) as bar:
            survey = Survey(contents, self.jobs, bar.update, self.ram)
            return survey, survey.prove()

    def _mend(
        self, network: Network, places: Integers, need: NDArray[np.uint32], limit: float
    ) -> Network:
        own = self.grid.y.astype(np.int64) << 32 | self.grid.x
        order = np.argsort(own, kind="stable")
        count = math.ceil(MOST_MENDED * len(places))
        backward, vertex = np.divmod(
            _hardest(np.arange(need.size), need.ravel(), limit, count), len(places)
        )
        vertices = order[own[order].searchsorted(places[vertex])]
        return mend_starts(network, vertices, backward, jobs=self.jobs, report=self.report)

    def _narrow(self, network: Network, share_that_fits: float) -> Network:
        """A map that is far from fitting is narrowed faster."""
        factor = NARROWING if share_that_fits > 0.5 else max(share_that_fits, 0.0)
        if self.may_promote and factor:
            return narrow_scope(network, factor, jobs=self.jobs, report=self.report)
        scope = tuple(ScopeLevel(int(nu * factor), kappa) for nu, kappa in network.scope or ())
        return replace(network, scope=scope)


def _hardest(items: Integers, need: NDArray[np.uint32], limit: float, most: int) -> Integers:
    over = np.flatnonzero(need > max(limit, 0))
    return items[over[np.argsort(~need[over], kind="stable")[:most]]]
