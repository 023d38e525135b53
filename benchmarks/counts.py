"""Counts that must not grow: bytes, reads, RAM and instructions on fixed, generated maps.

`make counts` records them in counts.json, and a test compares.
"""

import json
import tempfile
from pathlib import Path

from scopenav.builder.pipeline import Options, make_image
from scopenav.builder.synthetic import demo_region, road_network
from scopenav.image.file import Image
from scopenav.inputs.positions import Position
from scopenav.network import Network
from scopenav.routing.map import Map

from .m0 import count_instructions

RECORD = Path(__file__).with_suffix(".json")

_RAM = 32 * 1024
_PAIRS = 40


def _networks() -> dict[str, Network]:
    return {"demo": demo_region(), "country": road_network(100_000)}


def _pairs(network: Network) -> list[tuple[Position, Position]]:
    """Taken from the network, so that they do not change with the image."""
    vertices = [i * 104_729 % network.vertex_count for i in range(2 * _PAIRS)]
    ends = [(network.lat[v] / 1e6 + 1e-4, network.lon[v] / 1e6) for v in vertices]
    return list(zip(ends[::2], ends[1::2], strict=True))


def measure_counts(*, on_m0: bool) -> dict[str, int]:
    counts = {}
    for name, network in _networks().items():
        image, pairs = make_image(network, Options()), _pairs(network)
        region = Map(Image.of(image), _RAM)
        stats = [region.route(*pair).stats for pair in pairs]
        counts[f"{name}: bytes"] = len(image)
        counts[f"{name}: page reads"] = sum(s.page_reads for s in stats)
        counts[f"{name}: most RAM needed"] = max(s.least_ram for s in stats)
        if on_m0:
            with tempfile.TemporaryDirectory() as scratch:
                path = Path(scratch, "map.snav")
                path.write_bytes(image)
                counts[f"{name}: instructions"] = sum(count_instructions(path, pairs, _RAM))
    return counts


if __name__ == "__main__":
    RECORD.write_text(json.dumps(measure_counts(on_m0=True), indent=2) + "\n")
    print(RECORD.read_text(), end="")
