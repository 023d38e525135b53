"""Drafts that need less and less RAM. The hardest starts are mended, then the cells are enlarged,
and only then is the scope narrowed, since that alone makes routes worse."""

import math
from collections.abc import Generator, Iterator
from itertools import chain, repeat

from .drafts import Draft, Drafter

FIRST_MENDED, MOST_MENDED = 1 / 3000, 1 / 40
"""The share of the vertices whose searches a round mends. It doubles for as long as that helps."""
LEAST_MENDED = 8
PATIENCE = 2
"""Rounds of mending that may gain less than LEAST_GAIN together, before the next remedy."""
LEAST_GAIN = 0.02
CELL_GROWTH, MOST_CELL_GROWTH = 1.5, 4
NEARBY_CELL_SIZES = (0.92, 0.83, 0.75, 1.08, 1.17)
RECUT_VERTICES = 500_000
"""A round of nearby sizes cuts at most so many vertices, so a country has none."""
FIRST_NARROWINGS, LATER_NARROWING = (0.8, 0.8, 0.8, 0.7, 0.6), 0.5
MOST_SETBACKS = 2
"""Narrowing promotes roads, so from some point on it only enlarges the hierarchy."""

_Drafts = Generator[Draft, None, Draft]
"""It returns the one to go on from."""


class Descent:
    def __init__(self, drafter: Drafter, may_promote: bool, cell_sizes: range) -> None:
        self._drafter, self._may_promote, self._cell_sizes = drafter, may_promote, cell_sizes
        self._mended_share = FIRST_MENDED

    def harmless(self, draft: Draft) -> _Drafts:
        """Yields the draft itself, and those that keep its scope."""
        yield draft
        draft = yield from self._mending(draft, PATIENCE)
        # Larger cells have fewer boundary vertices, which shrinks a flood. That is the only remedy
        # for one that follows a private road. They slow the search.
        while (size := math.ceil(draft.cell_size * CELL_GROWTH)) in self._cell_sizes:
            yield (larger := self._drafter.cut_again(draft, size))
            if larger.crest > (1 - LEAST_GAIN) * draft.crest:
                break
            draft = yield from self._mending(larger, 1)
        return (yield from self._recutting(draft))

    def narrowing(self, draft: Draft) -> Iterator[Draft]:
        least, setbacks = draft.crest, 0
        for factor in chain(FIRST_NARROWINGS, repeat(LATER_NARROWING)):
            if setbacks == MOST_SETBACKS or not any(nu for nu, _ in draft.network.scope or ()):
                return
            yield (draft := self._drafter.narrowed(draft, factor, self._may_promote))
            draft = yield from self._mending(draft, 1)
            draft = yield from self._recutting(draft)
            setbacks = setbacks + 1 if draft.crest > least else 0
            least = min(least, draft.crest)

    def _recutting(self, draft: Draft) -> _Drafts:
        """Other cuts change no route, and by chance may need some 5% less."""
        nearby = dict.fromkeys(round(draft.cell_size * factor) for factor in NEARBY_CELL_SIZES)
        sizes = [size for size in nearby if size in self._cell_sizes and size != draft.cell_size]
        best = draft
        for size in sizes[: RECUT_VERTICES // draft.network.vertex_count]:
            yield (other := self._drafter.cut_again(draft, size))
            best = min(best, other, key=lambda each: each.crest)
        return best

    def _mending(self, draft: Draft, patience: int) -> _Drafts:
        crests = [draft.crest]
        while self._may_promote and not _is_stuck(crests, patience):
            count = max(int(self._mended_share * draft.network.vertex_count), LEAST_MENDED)
            mended = self._drafter.mended(draft, draft.limits_of_all_but(count))
            if mended is None:
                break
            yield mended
            # Where most roads are `inf` already, more of them only enlarge the searches.
            if mended.crest < (1 + LEAST_GAIN) * draft.crest:
                draft, self._mended_share = mended, min(2 * self._mended_share, MOST_MENDED)
            elif self._mended_share > FIRST_MENDED:
                self._mended_share = max(self._mended_share / 4, FIRST_MENDED)
            else:
                break
            crests.append(draft.crest)
        return draft


def _is_stuck(crests: list[int], patience: int) -> bool:
    return len(crests) > patience and crests[-1] > (1 - LEAST_GAIN) * crests[-1 - patience]
