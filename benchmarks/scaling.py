"""Builds a generated road-like network, and prints the time and the peak memory that took.

python -m benchmarks.scaling EDGES
"""

import json
import resource
import sys
import time

from scopenav.builder import Options, available_cores, make_image
from scopenav.synthetic import road_network


def main() -> None:
    make_image(road_network(2000), Options())  # so that no import is timed
    network = road_network(int(sys.argv[1]))
    started = time.perf_counter()
    image = make_image(network, Options(jobs=available_cores()))
    figures = {
        "edges": network.edge_count,
        "seconds": time.perf_counter() - started,
        "peak_bytes": resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024,
        "image_bytes": len(image),
    }
    print(json.dumps(figures))


if __name__ == "__main__":
    main()
