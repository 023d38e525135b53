"""What --s-reach gains and costs on one map.

python -m benchmarks.s_reach MAP [PAIRS]
"""

import sys
import tempfile
import time
from pathlib import Path
from statistics import mean

import scopenav
from scopenav.checks.verify import sample_ends
from scopenav.image.contents import Contents
from scopenav.image.file import Image


def main() -> None:
    source, count = sys.argv[1], int(sys.argv[2]) if sys.argv[2:] else 5000
    costs: list[list[int | None]] = []
    pairs = None
    for s_reach in False, True:
        with tempfile.TemporaryDirectory() as scratch:
            path, started = Path(scratch, "map.snav"), time.process_time()
            size = scopenav.build(source, path, s_reach=s_reach).image_bytes
            seconds, region = time.process_time() - started, scopenav.open(path, ram="32K")
            # Only positions mean the same in both images.
            pairs = pairs or list(sample_ends(Contents(Image.load(path)), 2 * count))[1::2]
        routes: list[scopenav.Route | None] = []
        for pair in pairs:
            try:
                routes.append(region.route(*pair))
            except scopenav.RouteError:
                routes.append(None)
        costs.append([route and route.cost for route in routes])
        stats = [route.stats for route in routes if route]
        print(
            f"S-reach {'on' if s_reach else 'off'}: {size:,} bytes,",
            f"built in {seconds:.0f} s of CPU;",
            f"means: {mean(s.scanned_cellular for s in stats):.0f} scanned in cells,",
            f"{mean(s.page_reads for s in stats):.0f} pages read",
        )
    differing = sum(exact != pruned for exact, pruned in zip(*costs, strict=True))
    print(f"{differing} of {count:,} costs differ")


if __name__ == "__main__":
    main()
