"""The least RAM that answers a query, confirmed by running the query in it and one byte below."""

from collections.abc import Callable

from .._core import lib
from ..routing.answers import Leg

RAM_USES = ("ram_state", "ram_queues", "ram_settled", "ram_cache")

_FIRST_TRY = 2**18 - 1  # up to here, the core's state does not grow with its block
_GROWTH = 8


def find_least_ram(answer: Callable[[int], Leg], limit: int) -> tuple[int | None, Leg]:
    """`answer` runs the query in so many bytes. Returns the least, and the answer in it.

    The least is None if `limit` is too little.
    """
    too_little, enough = 0, min(limit, _FIRST_TRY)
    found = leg = answer(enough)
    while found.status == lib.SNAV_OUT_OF_MEMORY:
        if enough == limit:
            return None, found
        too_little, enough = enough, min(limit, enough * _GROWTH)
        found = answer(enough)

    # A bisection, which the core's own accounts usually cut down to two runs.
    beyond_state = found.stats.least_ram - found.stats.ram_state
    while enough - too_little > 1:
        guess = beyond_state + leg.stats.ram_state
        is_open = too_little < guess <= enough
        ram = min(guess, enough - 1) if is_open else (too_little + enough) // 2
        leg = answer(ram)
        if leg.status == lib.SNAV_OUT_OF_MEMORY:
            too_little = ram
        else:
            enough, found = ram, leg
    return enough, found
