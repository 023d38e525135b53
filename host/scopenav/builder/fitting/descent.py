"""Drafts that need less and less RAM. The hardest starts are mended, then the cells are enlarged,
and only then is the scope narrowed, since that alone makes routes worse."""

import math
from collections.abc import Generator, Iterator
from itertools import chain, repeat

from .drafts import Draft, Drafter

FIRST_MENDED, MOST_MENDED = 1 / 1000, 1 / 40
"""The share of the vertices whose searches a round mends. It doubles from round to round."""
LEAST_MENDED = 8
PATIENCE = 3
"""Rounds of mending that may gain less than LEAST_GAIN together, before the next remedy."""
LEAST_GAIN = 0.03
CELL_GROWTH, MOST_CELL_GROWTH = 1.5, 4
FIRST_NARROWINGS, LATER_NARROWING = (0.8, 0.8, 0.8, 0.7, 0.6), 0.5
MOST_SETBACKS = 2
"""Narrowing promotes roads, so from some point on it only enlarges the hierarchy."""

_Drafts = Generator[Draft, None, Draft]
"""It returns the one to go on from."""


class Descent:
    def __init__(self, drafter: Drafter, may_promote: bool, largest_cell: int) -> None:
        self._drafter, self._may_promote, self._largest_cell = drafter, may_promote, largest_cell
        self._mended_share = FIRST_MENDED

    def harmless(self, draft: Draft) -> _Drafts:
        """Yields the draft itself, and those that keep its scope."""
        yield draft
        draft = yield from self._mending(draft, PATIENCE)
        # Larger cells have fewer boundary vertices, which shrinks a flood. That is the only remedy
        # for one that follows a private road. They slow the search.
        while (size := math.ceil(draft.cell_size * CELL_GROWTH)) <= self._largest_cell:
            yield (larger := self._drafter.cut_again(draft, size))
            larger = yield from self._mending(larger, 1)
            if larger.need > (1 - LEAST_GAIN) * draft.need:
                break
            draft = larger
        return draft

    def narrowing(self, draft: Draft) -> Iterator[Draft]:
        least, setbacks = draft.need, 0
        for factor in chain(FIRST_NARROWINGS, repeat(LATER_NARROWING)):
            if setbacks == MOST_SETBACKS or not any(nu for nu, _ in draft.network.scope or ()):
                return
            yield (draft := self._drafter.narrowed(draft, factor, self._may_promote))
            draft = yield from self._mending(draft, 1)
            setbacks = setbacks + 1 if draft.need > least else 0
            least = min(least, draft.need)

    def _mending(self, draft: Draft, patience: int) -> _Drafts:
        needs, best = [draft.need], draft
        while self._may_promote and not _is_stuck(needs, patience):
            count = max(int(self._mended_share * draft.network.vertex_count), LEAST_MENDED)
            self._mended_share = min(2 * self._mended_share, MOST_MENDED)
            mended = self._drafter.mended(draft, draft.limits_of_all_but(count))
            if mended is None:
                break
            yield (draft := mended)
            needs.append(draft.need)
            best = min(draft, best, key=lambda each: each.need)
        return best


def _is_stuck(needs: list[int], patience: int) -> bool:
    earlier, latest = needs[:-patience], needs[-patience:]
    return bool(earlier) and min(latest) > (1 - LEAST_GAIN) * min(earlier)
