"""From the needs of single sides to a bound for every query (docs/choosing-ram.md)."""

import copy
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from .._core import ffi, lib
from ..base.arrays import Integers, distinct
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

_NODE_BYTES = 16
_WAVES = 10
_STARTS_AT_ONCE = 2**18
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
        self.advance = advance
        """It is told how many more starts have been run."""
        self._trials = Trials(contents, jobs)
        self._worst, self._worst_at_vertices = (
            [dict.fromkeys(dict(ffi.typeof("trial_need").fields), 0) for _ in SIDES]
            for _ in range(2)
        )
        self._climbs: list[float] = []
        self.vertices = vertex_sites(contents)
        self.starts = 0
        self.hardest_roads: list[Integers] = [np.arange(0) for _ in SIDES]
        """For each side, hardest first, once roads have been tried."""
        self._need_at = np.zeros((len(SIDES), len(self.vertices)), np.uint32)
        """For each side and site of a vertex; 0 until it has been run."""
        self.need_near = np.zeros((len(SIDES), len(contents.vertices)), np.uint32)
        """For each side and vertex: the most bytes that a start at it or on its roads took."""

    def copy(self) -> "Survey":
        """Returns one that goes on by itself."""
        other = copy.copy(self)
        for name in "_worst", "_worst_at_vertices", "_climbs", "_need_at", "need_near":
            setattr(other, name, copy.deepcopy(getattr(self, name)))
        other.hardest_roads = list(self.hardest_roads)
        return other

    @cached_property
    def roads(self) -> Sites:
        return road_sites(self._contents)

    def _try(self, sites: Sites, starts: Table, side: int) -> NDArray[np.uint32]:
        """Returns what each start adds to a query's RAM. The forward side's peak counts for half,
        since it has the other's share too."""
        needs = self._trials.run(sites, starts, self.advance)
        self.starts += len(starts)
        records = self._worst, self._worst_at_vertices
        for worst in records[: 1 + (sites is self.vertices)]:
            for field, most in worst[side].items():
                worst[side][field] = int(needs[field].max(initial=most))
        if len(starts):
            self._climbs.append(float(np.median(needs["climbed"])))
        kept, peak = needs["kept"], needs["peak"]
        counted: NDArray[np.uint32] = (
            np.maximum(kept, peak // 2)
            if side == FORWARD
            else np.maximum(kept + lib.trial_follower_bytes(), peak)
        )
        self._note_near(sites, starts["first_member"], side, counted)
        return counted

    def _note_near(self, sites: Sites, member: Integers, side: int, need: Integers) -> None:
        for end in sites.ends[member].T:
            np.maximum.at(self.need_near[side], end, need)

    def try_vertices(self, chosen: Integers | None = None, sides: Sequence[int] = SIDES) -> None:
        """By default all of them, alone and with those that share their position. None is run
        twice."""
        for side in sides:
            is_due = self._need_at[side] == 0
            sites = np.flatnonzero(is_due) if chosen is None else distinct(chosen[is_due[chosen]])
            for first in range(0, len(sites), _STARTS_AT_ONCE):
                some = sites[first : first + _STARTS_AT_ONCE]
                starts = self.vertices.whole(some, side)
                self._need_at[side, some] = self._try(self.vertices, starts, side)

    def try_around(self, most: int) -> None:
        """Hard starts lie together. So this spreads along the roads from the hardest so far, to at
        most `most` more for each side."""
        ends = self.roads.ends
        for side, known in enumerate(self._need_at):
            for _ in range(_WAVES):
                tail, head = known[ends[:, 0]], known[ends[:, 1]]
                rim = np.flatnonzero((tail == 0) != (head == 0))
                hardest = np.argsort(~(tail[rim] + head[rim]), kind="stable")[: most // _WAVES + 1]
                self.try_vertices(ends[rim[hardest]].ravel(), [side])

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

    def ram(self, *, margin: bool, limit: int | None = None) -> int:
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
            ram = max(ram, int(min(tree, limit or self._limit)) & ~3)
        if ram >= _LARGE_BLOCK * (1 - _BUCKET_SHARE):
            ram = int(ram / (1 - _BUCKET_SHARE))
        return int(-(-ram // 4) * 4)

    def room_for_sides(self, ram: int) -> int:
        """What the two sides may need together in `ram`."""
        sides = (ram - self._trials.fixed_bytes - MARGIN_BYTES) / (1 + MARGIN_SHARE)
        return int(sides) - sum(worst["anchors"] for worst in self._worst)

    def usual_climb_bytes(self) -> float:
        """What the hierarchy alone takes of most queries. The forward side keeps half its nodes."""
        return 1.5 * _NODE_BYTES * min(self._climbs, default=0)

    def queue(self) -> int:
        fields = "queue_cellular", "queue_boundary"
        return sum(max(worst[field] for worst in self._worst) for field in fields) + MARGIN_LABELS

    def prove(self) -> Proof:
        """Gives the same whatever was tried before, but runs no vertex again."""
        self.try_vertices()
        self._worst = [dict(worst) for worst in self._worst_at_vertices]
        self.need_near[:] = 0
        for side in SIDES:
            self._note_near(self.vertices, self.vertices.first, side, self._need_at[side])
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
