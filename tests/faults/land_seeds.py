"""Small images with every kind of land, for fuzz_land.c."""

import tempfile
from pathlib import Path

from support.coasts import Chart, archipelago, ring


def seeds():
    pond = Chart().town(0, 0, 150, 150)
    pond.way(ring(300, 0, 100, 9), "natural=water, name=Pond")
    with tempfile.TemporaryDirectory() as folder:
        for chart in archipelago(), archipelago((-70, 179.995)), pond:
            yield chart.build(Path(folder), page_size=128).image.read_bytes()
