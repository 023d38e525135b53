"""Images of format 1, which every later version must read as the first one did.

Never rebuild the files in format_1/. Two are the demo region, whole and bare; the third is a
generated graph with its own ids, S-reach and small pages. Among equal routes a later version may
choose another, so costs and lengths are kept, and not the vertices.
"""

import json
from pathlib import Path

import pytest

import scopenav
from support.frozen import assert_read_whole

FOLDER = Path(__file__).parents[1] / "format_1"
NAMES = ["region", "bare", "graph"]


def expected(name):
    return json.loads((FOLDER / f"{name}.json").read_text())


@pytest.mark.parametrize("name", NAMES)
def test_routes(name):
    region = scopenav.open(FOLDER / f"{name}.snav", ram="16K")
    for start, target, cost, distance_m in expected(name)["routes"]:
        route = region.route(start, target)
        assert route.cost == cost
        assert route.distance_m == pytest.approx(distance_m, rel=0.02)


@pytest.mark.parametrize("name", NAMES)
def test_the_whole_image_is_read(name):
    assert_read_whole(FOLDER / f"{name}.snav", expected(name))
