"""How many routes a traveller completes who knows only their instructions.

PYTHONPATH=tests python -m benchmarks.traveller IMAGE...
"""

import random
import sys

import scopenav
from support.traveller import try_routes

_ROUTES = 1000
_SEED = 11  # not one that the rules were tuned on


def main() -> None:
    for image in sys.argv[1:]:
        completed, share, _ = try_routes(scopenav.open(image), _ROUTES, random.Random(_SEED))
        print(f"{image}: {completed:.1%} completed; {share:.1%} of vertices carry an instruction")


if __name__ == "__main__":
    main()
