"""The places at which a search can start: vertices and roads, with the copies that lie on them."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from ..base.arrays import Integers, offsets, ranges
from ..image.contents import Contents, Table, row_type

FORWARD, BACKWARD = 0, 1
_ALONG, _AGAINST, _EITHER = 1, 2, 3
_SCRAMBLE = np.uint64(0x9E3779B97F4A7C15)


@dataclass(frozen=True)
class Sites:
    """Site i has the members first[i]:first[i] + size[i]."""

    members: Table
    """Of trial_member."""
    first: Integers
    size: Integers
    ends: Integers
    """For each member, the places of its two ends among the image's vertices."""
    spent_after: Integers
    """For each member, the weight of it that uses up the budgets of all lower levels."""

    def __len__(self) -> int:
        return len(self.first)

    @cached_property
    def step_count(self) -> Integers:
        """Into how many steps a road must be cut to give every division of its weights."""
        weight = self.members["weight"].astype(np.int64)
        least, most = (pick.reduceat(weight, self.first) for pick in (np.minimum, np.maximum))
        return np.asarray(np.where(least == most, most, 2 * most))

    def whole(self, chosen: Integers, side: int) -> Table:
        """Returns a trial_start for each chosen site."""
        starts = np.zeros(len(chosen), row_type("trial_start"))
        starts["first_member"], starts["member_count"] = self.first[chosen], self.size[chosen]
        starts["side"], starts["step_count"], starts["ways"] = side, 1, _EITHER
        return starts

    def along(self, chosen: Integers, side: int, most: int) -> tuple[Table, Integers]:
        """Returns starts at up to `most` even steps inside each chosen road, from its first to its
        last, with every heading. Also returns the place in `chosen` of each."""
        starts, road = self._evenly(chosen, side, most)
        kept = self._differ(starts, chosen[road], side)
        return starts[kept], road[kept]

    def _differ(self, starts: Table, site: Integers, side: int) -> NDArray[np.bool_]:
        """Starts that can leave a road only one way run the same search, but for a constant in the
        costs, once the rest of the road spends the same budgets. Only the first of those counts."""
        ways = starts["ways"] & self._ways[site]
        step, steps = starts["step"].astype(np.int64), starts["step_count"]
        rest = np.where((ways == _ALONG) == (side == FORWARD), steps - step, step)
        has_one_weight = steps == self.members["weight"][self.first[site]]
        is_spent = rest >= self._spent_after[site]
        alike = np.flatnonzero((ways != _EITHER) & has_one_weight & is_spent)
        differ = np.ones(len(starts), np.bool_)
        differ[alike] = False
        differ[alike[np.unique(site[alike] * 4 + ways[alike], return_index=True)[1]]] = True
        return differ

    def _evenly(self, chosen: Integers, side: int, most: int) -> tuple[Table, Integers]:
        inside = np.maximum(self.step_count[chosen] - 1, 1)
        counts = np.minimum(inside, most)
        road = np.arange(len(chosen)).repeat(counts)
        rank = ranges(np.zeros_like(counts), counts)
        starts = self.whole(chosen[road], side)
        starts["step_count"] = self.step_count[chosen][road]
        starts["step"] = 1 + rank * (inside - 1)[road] // np.maximum(counts - 1, 1)[road]
        if side == BACKWARD:
            return starts, road
        choice = np.flatnonzero(self._ways[chosen][road] == _EITHER)
        taken = np.concatenate((np.arange(len(starts)), choice, choice))
        starts = starts[taken]
        starts["ways"][len(road) :] = np.repeat((_ALONG, _AGAINST), len(choice))
        return starts, road[taken]

    @cached_property
    def _spent_after(self) -> Integers:
        return np.asarray(np.maximum.reduceat(self.spent_after, self.first))

    @cached_property
    def _ways(self) -> Integers:
        ways = self.members["ways"].astype(np.int64)
        turned = np.where(self.members["is_reversed"] & (ways != _EITHER), _EITHER - ways, ways)
        return np.asarray(np.bitwise_or.reduceat(turned, self.first))


def _places(rows: Table) -> NDArray[np.int64]:
    return rows["lat"].astype(np.int64) << 32 | rows["lon"].astype(np.int64) & 0xFFFFFFFF


def _runs(*columns: NDArray[np.integer]) -> tuple[Integers, Integers]:
    """Returns where each run of equal rows starts, and its length."""
    begins = np.ones(len(columns[0]), np.bool_)
    begins[1:] = np.any([column[1:] != column[:-1] for column in columns], axis=0)
    first = np.flatnonzero(begins)
    return first, np.diff(first, append=len(begins))


def vertex_sites(contents: Contents) -> Sites:
    """Site v is vertex v alone, as its id names it. Then come the vertices that share a position,
    as that names them all."""
    places = _places(contents.vertices)
    order = np.argsort(places, kind="stable")
    first, size = _runs(places[order])
    first, size = first[size > 1], size[size > 1]
    vertices = np.concatenate((np.arange(len(places)), order[ranges(first, size)]))
    members = np.zeros(len(vertices), row_type("trial_member"))
    members["vertex"] = contents.vertices["handle"][vertices]
    size = np.concatenate((np.ones(len(places), np.int64), size))
    ends = np.broadcast_to(vertices[:, None], (len(vertices), 2))
    return Sites(members, offsets(size)[:-1], size, ends, np.broadcast_to(0, len(vertices)))


def road_sites(contents: Contents) -> Sites:
    """The records that run along one line make a site."""
    points = contents.roads
    places = _places(points)
    first = np.flatnonzero(points["is_first"])
    last = np.append(first[1:], len(points))[: len(first)] - 1
    is_loop = places[first] == places[last]
    is_reversed = places[first + is_loop] > places[last - is_loop]
    scrambled = places.view(np.uint64) * _SCRAMBLE
    line = np.add.reduceat((scrambled ^ scrambled >> np.uint64(29)) * _SCRAMBLE, first)
    order = np.argsort(line, kind="stable")
    records = points[first[order]]
    ends = np.stack((records["tail"], records["head"]), axis=1).astype(np.int64)
    members = np.zeros(len(records), row_type("trial_member"))
    members["vertex"], members["head"] = contents.vertices["handle"][ends].T
    members["is_reversed"] = is_reversed[order]
    for field in "weight", "record", "ways":
        members[field] = records[field]
    budgets = np.maximum.accumulate([0, *(nu + 1 for nu, _ in contents.parameters.scope)])
    spent_after = budgets[np.minimum(records["level"], len(budgets) - 1)]
    return Sites(members, *_runs(line[order]), ends, spent_after)
