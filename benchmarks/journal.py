"""The journal at the Pico's size: python -m benchmarks.journal."""

import sys
from pathlib import Path

from scopenav.journal.flash import BLOCK_BYTES, JOURNAL_BYTES, Flash
from scopenav.journal.rides import read_rides

from .bench import KIB, Bench, Figure, Figures

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from support.journals import Tear, cut_everywhere, metres_apart, record_ride, wander

_RIDES = {"walk": (1.3, 1), "ride": (7, 1), "ride between houses": (7, 5), "drive": (35, 10)}


def rides(_: Bench | None = None) -> Figures:
    for name, (speed, noise_m) in _RIDES.items():
        flash, seconds = Flash(), list(wander(5 * 3600, speed=speed, noise_m=noise_m))
        record_ride(flash.open_journal(), seconds)
        [ride] = read_rides(bytes(flash.content))
        yield Figure(f"KiB of a {name} of 5 h", len(flash.content.rstrip(b"\xff")) / KIB, most=64)
        yield Figure("its metres from a fix", max(map(metres_apart, ride.points, seconds)), most=5)


def cuts(_: Bench | None = None) -> Figures:
    """It fails at the first cut that loses or invents anything."""
    tears = Tear.FIRST_PART, Tear.SOME_BITS, Tear.DONE
    count = cut_everywhere(BLOCK_BYTES, JOURNAL_BYTES // BLOCK_BYTES, 1.2, tears)
    yield Figure("power cuts that the journal came through", count, least=5000)


def main() -> None:
    for figure in (*rides(), *cuts()):
        print(f"{figure.what}: {figure.value:,.1f}{'' if figure.holds else ', which misses'}")


if __name__ == "__main__":
    main()
