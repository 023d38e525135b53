"""From the needs of single sides to a bound for every query (docs/choosing-ram.md)."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from .._core import ffi, lib
from ..base.arrays import Integers
from ..base.errors import InputError
from ..base.terminal import progress_bar
from ..image.container import ImageFlag
from ..image.contents import Contents, Table
from .sites import BACKWARD, FORWARD, Sites, road_sites, vertex_sites
from .trials import Trials

SIDES = FORWARD, BACKWARD

ROAD_PASSES = (16_000, 3), (1000, 12), (24, 400)
"""For each pass: how many of the hardest roads it takes, and at how many places on each."""
FEW_STEPS = 20_000
"""A map with no more places on its roads has them all tried."""
MARGIN_SHARE, MARGIN_BYTES = 0.02, lib.trial_lead_in_bytes()
"""What is added to the two sides' needs: for the places on roads that were not tried, or for the
lead-in of a search that starts at a vertex."""
MARGIN_LABELS = 4

_LARGE_BLOCK = 2**18
_BUCKET_SHARE = 6 / 1024  # of a large block


@dataclass(frozen=True)
class Proof:
    ram_bound: int
    """In bytes, with the margin."""
    queue_bound: int
    """The most labels that one side has waiting, in cells and on the boundary together."""
    ram_for_vertices: int
    """The part that holds for every pair of vertices, with no margin."""
    starts: int
    """How many were run."""


class Survey:
    """The greatest needs that either side has had so far, and near which vertices.

    `limit` is the RAM that the image is being fitted to.
    """

    def __init__(
        self,
        contents: Contents,
        jobs: int,
        advance: Callable[[int], object] = lambda count: None,
        limit: int | None = None,
    ) -> None:
        if "HIER" not in contents.container.sections:
            has_s_reach = contents.image.flags & ImageFlag.S_REACH
            raise InputError(
                f"{contents.image.source}: has no hierarchy, so its RAM cannot be proved; "
                f"build it again{' without --s-reach' if has_s_reach else ''}"
            )
        self._contents = contents
        self._limit = limit or lib.snav_ram_bound(contents.opened.core) or math.inf
        self._trials = Trials(contents, jobs, advance)
        self._worst = [dict.fromkeys(dict(ffi.typeof("trial_need").fields), 0) for _ in SIDES]
        self.vertices = vertex_sites(contents)
        self.starts = 0
        self.hardest_roads: list[Integers] = [np.arange(0) for _ in SIDES]
        """For each side, hardest first, once roads have been tried."""
        self.need_near = np.zeros((len(SIDES), len(contents.vertices)), np.uint32)
        """For each side and vertex: the most bytes that a start at it or on its roads took."""

    @cached_property
    def roads(self) -> Sites:
        return road_sites(self._contents)

    def _try(self, sites: Sites, starts: Table, side: int) -> NDArray[np.uint32]:
        needs = self._trials.run(sites, starts)
        self.starts += len(starts)
        for field, most in self._worst[side].items():
            self._worst[side][field] = int(needs[field].max(initial=most))
        counted = needs["kept" if side == FORWARD else "peak"]
        for end in sites.ends[starts["first_member"]].T:
            np.maximum.at(self.need_near[side], end, counted)
        return counted

    def try_vertices(self, chosen: Integers | None = None) -> None:
        """By default all of them, alone and with those that share their position."""
        for side in SIDES:
            sites = np.arange(len(self.vertices)) if chosen is None else chosen
            self._try(self.vertices, self.vertices.whole(sites, side), side)

    def try_around(self, need: float, most: int) -> None:
        """Spreads along the roads from the vertices that took more than `need`, hardest first, to
        at most `most` more for each side. Roads must not have been tried yet."""
        ends = self.roads.ends
        for side, known in enumerate(self.need_near):
            left = most
            while left:
                is_hard = known > need
                roads = ends[is_hard[ends[:, 0]] != is_hard[ends[:, 1]]]
                roads = roads[known[roads].min(1) == 0]
                roads = roads[np.argsort(~known[roads].max(1), kind="stable")[:left]]
                chosen = np.unique(roads[known[roads] == 0])
                if not len(chosen):
                    break
                self._try(self.vertices, self.vertices.whole(chosen, side), side)
                left -= len(roads)

    def try_along(self, chosen: Integers, side: int, places: int) -> NDArray[np.uint32]:
        """Returns the most bytes for each chosen road."""
        starts, road = self.roads.along(chosen, side, places)
        most = np.zeros(len(chosen), np.uint32)
        np.maximum.at(most, road, self._try(self.roads, starts, side))
        return most

    def try_roads(self, passes: tuple[tuple[int, int], ...] = ROAD_PASSES) -> None:
        roads = self.roads
        if not len(roads):
            return
        for side in SIDES:
            # A start inside a long road searches from both of its ends.
            at_ends = self.need_near[side][roads.ends[roads.first]].astype(np.int64)
            weight = roads.members["weight"][roads.first]
            apart = weight / (weight + np.quantile(weight, 0.9))
            ranking = np.argsort(-at_ends.max(1) - apart * at_ends.min(1), kind="stable")
            for count, places in passes:
                chosen = np.sort(ranking[:count])
                most = self.try_along(chosen, side, places).astype(np.int64)
                ranking[:count] = chosen[np.argsort(-most, kind="stable")]
            self.hardest_roads[side] = ranking

    def ram(self, *, margin: bool) -> int:
        """The forward side runs first. What it keeps stays while the backward one runs, and what
        both keep while the route is followed or checked. Between two searches, the tree for turning
        round has their memory."""
        forward, backward = self._worst
        followed = backward["kept"] + lib.trial_follower_bytes()
        sides = max(forward["peak"], forward["kept"] + max(backward["peak"], followed))
        anchors = forward["anchors"] + backward["anchors"]
        sides += anchors
        ram = self._trials.fixed_bytes + sides
        if margin:
            tree = self._trials.fixed_bytes + anchors + self._trials.tree_bytes + MARGIN_BYTES
            # The core grows no larger tree than fits in the bound that an image stores.
            ram += int(sides * MARGIN_SHARE) + MARGIN_BYTES
            ram = max(ram, int(min(tree, self._limit)) & ~3)
        if ram >= _LARGE_BLOCK * (1 - _BUCKET_SHARE):
            ram = int(ram / (1 - _BUCKET_SHARE))
        return int(-(-ram // 4) * 4)

    def most_for_a_side(self, ram: int) -> int:
        """What each side may take, if the two share `ram` evenly."""
        sides = (ram - self._trials.fixed_bytes - MARGIN_BYTES) / (1 + MARGIN_SHARE)
        anchors = sum(worst["anchors"] for worst in self._worst)
        return int(sides - anchors - lib.trial_follower_bytes()) // 2

    def queue(self) -> int:
        fields = "queue_cellular", "queue_boundary"
        return sum(max(worst[field] for worst in self._worst) for field in fields) + MARGIN_LABELS

    def prove(self) -> Proof:
        self.try_vertices()
        for_vertices = self.ram(margin=False)
        is_small = not len(self.roads) or self.roads.step_count.sum() <= FEW_STEPS
        self.try_roads(((FEW_STEPS, FEW_STEPS),) if is_small else ROAD_PASSES)
        return Proof(self.ram(margin=True), self.queue(), for_vertices, self.starts)


def starts_in_proof(contents: Contents) -> int:
    """Roughly, for a bar."""
    on_roads = sum(min(count, len(contents.vertices)) * places for count, places in ROAD_PASSES)
    return 2 * len(contents.vertices) + 4 * on_roads


def prove(contents: Contents, *, jobs: int, progress: bool = False) -> Proof:
    with progress_bar(starts_in_proof(contents), "Proving", unit=" starts", show=progress) as bar:
        return Survey(contents, jobs, bar.update).prove()
