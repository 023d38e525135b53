"""Images of format 1, which every later version must read as the first one did.

Never rebuild the files in format_1/. Two are the demo region, whole and bare; the third is a
generated graph with its own ids, S-reach and small pages. Among equal routes a later version may
choose another, so costs and lengths are kept, and not the vertices.
"""

import hashlib
import json
from pathlib import Path

import pytest

import scopenav
from scopenav.checks.verify import verify
from scopenav.image.contents import Contents
from scopenav.image.file import Image

FOLDER = Path(__file__).parents[1] / "format_1"
NAMES = ["region", "bare", "graph"]


def expected(name):
    return json.loads((FOLDER / f"{name}.json").read_text())


def content_digest(path):
    contents = Contents(Image.load(path))
    ids, edges, roads = contents.vertices["id"], contents.edges(), contents.roads
    graph = zip(
        ids[edges["tail"]], ids[edges["head"]], edges["weight"], edges["level"], strict=True
    )
    points = [
        (int(p["lat"]), int(p["lon"]), int(p["flags"]), contents.opened.name(int(p["name"])))
        for p in roads
    ]
    rows = sorted(tuple(map(int, edge)) for edge in graph), sorted(points)
    return hashlib.sha256(json.dumps(rows).encode()).hexdigest()


@pytest.mark.parametrize("name", NAMES)
def test_routes(name):
    region = scopenav.open(FOLDER / f"{name}.snav", ram="16K")
    for start, target, cost, distance_m in expected(name)["routes"]:
        route = region.route(start, target)
        assert route.cost == cost
        assert route.distance_m == pytest.approx(distance_m, rel=0.02)


def assert_read_whole(path, kept):
    assert kept["info"].items() <= scopenav.open(path).info().items()
    assert content_digest(path) == kept["digest"]
    assert len(list(verify(Image.load(path)))) == 3


@pytest.mark.parametrize("name", NAMES)
def test_the_whole_image_is_read(name):
    assert_read_whole(FOLDER / f"{name}.snav", expected(name))
