"""Builds a generated road-like network, and prints what that and a median query on it took.

python -m benchmarks.scaling EDGES
"""

import json
import random
import re
import sys
import time
from pathlib import Path
from statistics import median

from scopenav.builder.pipeline import Options, available_cores, make_image
from scopenav.builder.synthetic import road_network
from scopenav.image.file import Image
from scopenav.image.opened import ROOMY_RAM
from scopenav.routing.map import Map

_PAIRS = 200


def peak_bytes() -> int:
    """Linux's figure for this program alone. getrusage would count in the one that started it."""
    [kibibytes] = re.findall(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())
    return int(kibibytes) * 1024


def main() -> None:
    make_image(road_network(2000), Options())  # so that no import is timed
    network = road_network(int(sys.argv[1]))
    started = time.perf_counter()
    image = make_image(network, Options(jobs=available_cores()))
    figures = {
        "edges": network.edge_count,
        "seconds": time.perf_counter() - started,
        "peak_bytes": peak_bytes(),
        "image_bytes": len(image),
    }
    region, rng = Map(Image.of(image), ROOMY_RAM), random.Random(1)
    ends = [rng.randrange(network.vertex_count) for _ in range(2 * _PAIRS)]
    stats = [region.route(*pair).stats for pair in zip(ends[::2], ends[1::2], strict=True)]
    figures["scanned"] = median(s.scanned_cellular + s.scanned_boundary for s in stats)
    figures["search_bytes"] = median(s.ram_queues + s.ram_settled for s in stats)
    print(json.dumps(figures))


if __name__ == "__main__":
    main()
