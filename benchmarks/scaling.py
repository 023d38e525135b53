"""Measures how the tools grow with the map: the whole `build` command, and `route --html`.

python -m benchmarks.scaling FOLDER [OUTPUT]

The folder holds mosaic-3.osm.pbf and mosaic-10.osm.pbf. OUTPUT keeps the images and the page.
"""

import json
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import scopenav

SMALL, LARGE = "mosaic-3", "mosaic-10"
# From Porto's centre to that of a tile in the far corner.
_ENDS = "--from", "41.1496,-8.6109", "--to", "44.1904,-6.3091"
_RSS_UNIT = 1 if sys.platform == "darwin" else 1024

Figure = tuple[str, float, float | None]
"""What it is, its value, and the most that it may be."""


class Usage(NamedTuple):
    seconds: float
    cpu_seconds: float
    peak_bytes: float


# A process inherits the peak of the one that starts it, so a small one does the starting.
_METER = """
import json, os, subprocess, sys
child = subprocess.Popen(sys.argv[1:], stdout=subprocess.DEVNULL)
_, status, usage = os.wait4(child.pid, 0)
print(json.dumps([usage.ru_utime + usage.ru_stime, usage.ru_maxrss]))
sys.exit(status != 0)
"""


def usage_of(*arguments: object) -> Usage:
    """Runs a scopenav command."""
    command = [sys.executable, "-m", "scopenav", *map(str, arguments)]
    started = time.perf_counter()
    cpu_seconds, peak = json.loads(
        subprocess.check_output([sys.executable, "-c", _METER, *command])
    )
    return Usage(time.perf_counter() - started, cpu_seconds, peak * _RSS_UNIT)


def has_mosaics(folder: Path) -> bool:
    return all((folder / f"{name}.osm.pbf").is_file() for name in (SMALL, LARGE))


def figures(folder: Path, scratch: Path) -> Iterator[Figure]:
    """Leaves mosaic-3.snav and mosaic-10.snav in `scratch`, for other measurements."""

    def build(name: str) -> Usage:
        return usage_of("build", folder / f"{name}.osm.pbf", "-o", scratch / f"{name}.snav")

    # The small one is built before and after, in case the machine's speed drifts.
    before, large, after = build(SMALL), build(LARGE), build(SMALL)
    small = Usage(*((one + other) / 2 for one, other in zip(before, after, strict=True)))
    for name, usage in (SMALL, small), (LARGE, large):
        edges = scopenav.open(scratch / f"{name}.snav").info()["edges"]
        yield f"{name}, build, s", usage.seconds, None
        yield f"{name}, build, s of CPU", usage.cpu_seconds, None
        goal = 200 if name == LARGE else None
        yield f"{name}, build, peak bytes an edge", usage.peak_bytes / edges, goal
    yield "mosaics, growth of the build's time", large.seconds / small.seconds, 14
    yield "mosaics, growth of its CPU time", large.cpu_seconds / small.cpu_seconds, None

    page = scratch / f"{LARGE}.html"
    view = usage_of("route", scratch / f"{LARGE}.snav", *_ENDS, "--html", page)
    yield f"{LARGE}, view of a route, MB", page.stat().st_size / 1e6, 5
    yield f"{LARGE}, view of a route, s", view.seconds, None
    yield f"{LARGE}, view of a route, peak MB", view.peak_bytes / 1e6, None


def main() -> None:
    if len(sys.argv) not in (2, 3) or not has_mosaics(Path(sys.argv[1])):
        sys.exit(__doc__)
    with tempfile.TemporaryDirectory() as scratch:
        folder, output = map(Path, [*sys.argv[1:], scratch][:2])
        for what, value, goal in figures(folder, output):
            print(f"{what:<48}{value:>9.1f}{f'  at most {goal}' if goal else ''}", flush=True)


if __name__ == "__main__":
    main()
