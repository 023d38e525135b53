"""The image holds the network that was put in, and leaves the format room to grow."""

import random
import struct
from collections import Counter
from dataclasses import replace

import numpy as np
import pytest
import xxhash

import scopenav
from scopenav.builder.demo_map import START, TARGET
from scopenav.builder.synthetic import demo_region
from scopenav.builder.writer.name_section import stored_form
from scopenav.checks.verify import verify
from scopenav.image.container import Container, assemble
from scopenav.image.contents import Contents
from scopenav.image.file import Image
from scopenav.routing.map import Map
from support.built import image_of
from support.random_networks import tangle


@pytest.fixture(scope="module")
def demo():
    return image_of(demo_region())


def edges_of(network):
    ends = [
        column[end]
        for end in (network.tail, network.head)
        for column in (network.vertex_ids, network.lat, network.lon)
    ]
    return Counter(zip(*(c.tolist() for c in (*ends, network.weight, network.level)), strict=True))


@pytest.mark.parametrize("page_size", [128, 256, 1024, 4096])
def test_a_graph_comes_back_as_it_went_in(page_size):
    built = 0
    for seed in range(60):
        network = tangle(seed, 80)
        ids = random.Random(seed).sample(range(2**63 - 1), network.vertex_count)
        network = replace(network, vertex_ids=np.array(ids))
        try:
            image = image_of(network, keep_levels=True, cell_size=20, page_size=page_size)
        except scopenav.InputError as error:
            assert page_size == 128 and "too many edges for a page" in str(error)
            continue
        stored = Contents(image).network
        assert edges_of(stored) == edges_of(network)
        assert sorted(stored.vertex_ids) == sorted(ids)
        assert len(list(verify(image, routes=2))) == 3
        built += 1
    assert built >= 30


def test_shapes_are_true_to_2_m(demo):
    network, points = demo_region(), Contents(demo).roads
    scale = np.array([np.cos(np.radians(45.03)), 1]) * 0.111195
    xy = np.stack([points["lon"], points["lat"]], axis=1) * scale
    piece = points["is_first"][1:] == 0
    a, along = xy[:-1][piece], np.diff(xy, axis=0)[piece]
    square = np.maximum((along * along).sum(1), 1e-9)
    true = np.stack([network.roads.point_lon, network.roads.point_lat], axis=1) * scale
    assert len(xy) - 2 * points["is_first"].sum() < len(true)
    for point in true:
        share = (((point - a) * along).sum(1) / square).clip(0, 1)
        assert np.hypot(*(a + along * share[:, None] - point).T).min() <= 2


def test_every_name_comes_back():
    network = demo_region()
    rng = random.Random(1)
    names = [
        "",
        *("".join(rng.choices("aé道🚲 ", k=rng.randint(1, 70))) for _ in network.roads.names[1:]),
    ]
    contents = Contents(image_of(replace(network, roads=replace(network.roads, names=names))))
    stored = {contents.opened.name(n) for n in set(contents.roads["name"].tolist())}
    assert stored == {stored_form(names[n]).decode() for n in network.roads.name}
    assert all(any(name.startswith(text) for name in names) for text in stored)


def sections_of(image):
    container = Container.of(image.content)
    return {tag: container.section(tag) for tag in container.sections}


def test_unknown_sections_flags_and_parameters_are_skipped(demo):
    sections = {"XTRA": b"from a later version" * 50} | sections_of(demo)
    sections["PARM"] += b"\xff" * 400
    later = Map(Image.of(assemble(sections, demo.page_size, demo.flags | 0x4000)), 2**15)
    expected = Map(demo, 2**15).route(START, TARGET)
    assert later.route(START, TARGET).instructions == expected.instructions
    assert "XTRA" in later.info()["sections"]


@pytest.mark.parametrize(
    ("offset", "value", "message"),
    [(4, 2, "has image format 2"), (8, 0x10000, "newer image feature")],
)
def test_a_newer_image_is_refused_by_name(demo, offset, value, message):
    content = bytearray(demo.content)
    struct.pack_into("<I", content, offset, value)
    struct.pack_into("<I", content, 28, xxhash.xxh32_intdigest(bytes(content[:28])))
    with pytest.raises(scopenav.InputError, match=message):
        Image.of(bytes(content))
