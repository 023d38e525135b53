"""Takes the first draft that fits, or that a few more mends make fit, and proves its bound."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from ...network import Network
from ...proof.bound import Proof
from .descent import Descent
from .drafts import Draft, Drafter

AIM = 0.96
"""A last mend aims at this share of the room, since each one moves all needs a little."""
MOST_LAST_MENDS = 6


class DoesNotFitError(Exception):
    def __init__(self, enough: int) -> None:
        self.enough = enough


@dataclass(frozen=True)
class Fitter:
    ram: int
    drafter: Drafter
    may_promote: bool

    def fit(self, network: Network, cell_size: int, largest_cell: int) -> tuple[Draft, Proof]:
        """Takes a scoped network, or raises DoesNotFitError.

        The descent is the same for any RAM. So the size that the error names is sure to succeed,
        at the latest on the draft that it was proved for.
        """
        best = None
        for draft in self._descend(self.drafter.first(network, cell_size), largest_cell):
            best = min(best or draft, draft, key=lambda each: each.need)
            if draft.need <= self.ram and (fitted := self._finish(draft)):
                return fitted
        assert best
        closer = self.drafter.looked_at_closer(best)
        self.drafter.try_every_target(closer)
        raise DoesNotFitError(max(closer.need, self.drafter.prove(closer).ram_bound))

    def _descend(self, first: Draft, largest_cell: int) -> Iterator[Draft]:
        descent = Descent(self.drafter, self.may_promote, range(first.cell_size, largest_cell + 1))
        last = yield from descent.harmless(first)
        # No remedy shrinks the hierarchy by much, and narrowing is slow.
        if last.survey.usual_climb_bytes() < last.survey.room_for_sides(self.ram):
            yield from descent.narrowing(last)

    def _finish(self, screened: Draft) -> tuple[Draft, Proof] | None:
        """A whole proof is run only where a closer look has found nothing amiss."""
        draft: Draft | None = screened
        for _ in range(1 + MOST_LAST_MENDS):
            if draft is None:
                break
            if draft.need <= self.ram:
                draft = self.drafter.looked_at_closer(draft)
            if draft.need <= self.ram:
                self.drafter.try_every_target(draft)
            # The proof tries other places on roads than the closer look did.
            seen = draft.survey.ram(margin=False)
            if (
                draft.need <= self.ram
                and (proof := self.drafter.prove(draft)).ram_bound <= self.ram
            ):
                # Where there is room for it, turning round gets its whole tree.
                bound = max(draft.survey.ram(margin=True, limit=self.ram), seen)
                return draft, replace(proof, ram_bound=bound)
            limits = draft.limits_within(AIM * draft.survey.room_for_sides(self.ram))
            draft = (
                self.drafter.mended(draft, limits, keep_cells=True) if self.may_promote else None
            )
        return None
