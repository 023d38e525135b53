"""The view of a map that is too large to show whole, with budgets that make the demo such a map."""

import base64
import json
import re
import zlib

import numpy as np
import pytest

from scopenav.builder.demo_map import START
from scopenav.builder.synthetic import demo_region, road_network
from scopenav.image.contents import Contents
from scopenav.network import UNBOUNDED
from scopenav.output.view import layers, main_roads, selection, to_view
from scopenav.routing.map import Map
from support.browser import chromium, painted, visit
from support.built import image_of

NEARBY = 45.04, -29.965


@pytest.fixture(scope="module")
def image():
    return image_of(demo_region(), cell_size=300)


def view(image, *ends):
    region = Map(image, 2**20)
    page = to_view(region, [region.route(*ends)], [ends], 1000, "")
    return page, json.loads(re.search(rb'id="scene">(.*?)</script>', page)[1])


def points(*packed):
    found = set()
    for layer in packed:
        planes = np.frombuffer(zlib.decompress(base64.b64decode(layer["packed"])), np.uint8)
        zigzag = planes.reshape(4, -1).T.copy().view("<u4").ravel().astype(np.int64)
        steps = (zigzag >> 1 ^ -(zigzag & 1))[2 * layer["lines"] :] * layer["unit"]
        found |= set(zip(*steps.reshape(2, -1).cumsum(axis=1).tolist(), strict=True))
    return found


def size(*packed):
    return sum(len(layer["packed"]) for layer in packed)


def microdegrees_to(spots, others):
    spots, others = np.array(sorted(spots)), np.array(sorted(others))
    return np.array([np.abs(others - spot).max(axis=1).min() for spot in spots])


def shrink(monkeypatch, detail):
    monkeypatch.setattr(selection, "WHOLE_BYTES", detail)
    monkeypatch.setattr(selection, "DETAIL_BYTES", detail)


def test_a_small_map_is_shown_whole(image):
    page, scene = view(image, START, NEARBY)
    assert points(*scene["roads"]) == set(Contents(image).roads[["lat", "lon"]].tolist())
    assert "mainRoads" not in scene["overlays"] and b"main roads only" not in page


def test_a_large_map_keeps_detail_by_the_route_and_main_roads_elsewhere(
    image, monkeypatch, tmp_path
):
    whole = view(image, START, NEARBY)[1]
    shrink(monkeypatch, size(*whole["roads"]) // 2)
    page, scene = view(image, START, NEARBY)
    assert size(*scene["roads"]) < 0.6 * size(*whole["roads"])
    shown = points(*scene["roads"])
    assert microdegrees_to(points(*whole["roads"]) - shown, points(scene["routes"])).min() > 1000
    for touch in "forward", "backward", "read":
        assert scene["overlays"][touch] == whole["overlays"][touch]
    assert points(scene["overlays"]["boundaryEdges"]) <= points(whole["overlays"]["boundaryEdges"])

    roads = Contents(image).roads
    main = set(roads[roads["level"] == UNBOUNDED][["lat", "lon"]].tolist())
    drawn = points(scene["overlays"]["mainRoads"])
    assert drawn and microdegrees_to(drawn, main).max() <= 128
    assert np.median(microdegrees_to(main - shown, drawn)) < 3000

    (tmp_path / "view.html").write_bytes(page)
    with chromium() as browser, visit(browser, tmp_path / "view.html") as tab:
        for switch in "#cells", "#boundary", "#touched":
            tab.check(switch)
        painted(tab)
        assert "main roads only" in tab.inner_text("#legend")


def test_each_part_keeps_to_its_budget_on_a_map_without_classes(monkeypatch):
    network = road_network(20_000)
    image = image_of(network, keep_levels=True)
    shrink(monkeypatch, 8000)
    ends = 0, network.vertex_count - 1
    free = view(image, *ends)[1]["overlays"]
    monkeypatch.setattr(main_roads, "MOST_BYTES", size(free["mainRoads"]) // 2)
    monkeypatch.setattr(layers, "MOST_DOT_BYTES", size(free["read"]) // 2)
    held = view(image, *ends)[1]["overlays"]
    for name in "mainRoads", "read":
        assert size(free[name]) // 5 < size(held[name]) <= size(free[name]) // 2
        assert points(held[name]) < points(free[name])
