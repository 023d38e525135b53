"""Exact routes in small RAM on real maps."""

import random

import pytest

import scopenav
from scopenav._core import lib
from scopenav.builder.readers import read_network
from scopenav.checks.crosscheck import disagreement
from scopenav.checks.reference import Reference
from scopenav.checks.verify import sample_ends, verify
from scopenav.image.contents import Contents
from scopenav.image.file import Image
from scopenav.network import Report
from scopenav.routing.engine import Engine
from scopenav.routing.request import make_request
from support.built import image_of

CITIES = ["porto", "milan", "imperial-ca", "liechtenstein"]


def check_exact(engine, contents, count):
    reference, found = Reference.of(contents.network), 0
    for ends in sample_ends(contents, count):
        assert disagreement(engine, reference, make_request(*ends)) is None, ends
        found += engine.leg(make_request(*ends)).status == lib.SNAV_OK
    assert found >= 0.9 * count  # the two also agree where neither has a route


@pytest.mark.parametrize("name", CITIES)
def test_car_routes_are_exact_in_24_kib(real_image, name):
    image = Image.load(real_image(name))
    contents, engine = Contents(image), Engine(image, 24 * 1024)
    check_exact(engine, contents, 300)


@pytest.mark.parametrize("profile", ["bike", "foot"])
@pytest.mark.parametrize("name", ["porto", "liechtenstein"])
def test_rides_and_walks_fit_in_32_kib(real_image, name, profile):
    region = scopenav.open(real_image(name, profile), ram="32K")
    ids = Contents(region._image).vertices["id"].tolist()
    rng, found = random.Random(1), 0
    for _ in range(1000):
        try:
            region.route(rng.choice(ids), rng.choice(ids), instructions=False)
            found += 1
        except scopenav.RouteError as error:
            assert error.status == "no_route"
    assert found >= 950


@pytest.mark.parametrize(
    ("name", "profile"),
    [
        *((name, "car") for name in ["monaco", "north-bayreuth", "prague", "tl_2020_37143_edges"]),
        *((name, profile) for name in ["monaco", "liechtenstein"] for profile in ["bike", "foot"]),
    ],
)
def test_images_verify(real_image, name, profile):
    assert len(list(verify(Image.load(real_image(name, profile))))) == 3


def test_porto_is_small(maps, real_image, tmp_path):
    sections = scopenav.open(real_image("porto")).info()["sections"]
    for_search = sum(sections[name] for name in ("search_index", "overview", "glyphs"))
    assert sum(sections.values()) <= 1.2 * (sum(sections.values()) - for_search)
    sizes = {}
    for whole in True, False:
        image = tmp_path / "small.snav"
        scopenav.build(maps / "porto.osm.pbf", image, shapes=whole, names=whole, search=False)
        sizes[whole] = image.stat().st_size
    assert sizes[True] <= 1_244_262  # Routino's over 4.75
    assert sizes[False] <= 5 * scopenav.open(image).info()["edges"]


def test_the_boundary_graph_is_small(real_image):
    info = scopenav.open(real_image("porto")).info()
    assert 0 < info["boundary_edges"] < 0.06 * info["edges"]


def test_routes_are_exact_without_the_hierarchy(maps):
    network = read_network(
        [maps / "liechtenstein.osm.pbf"], profile=None, metric=None, bbox=None, report=Report()
    )
    contents = Contents(image_of(network, hierarchy=False))
    check_exact(Engine(contents.image, 32 * 1024), contents, 150)


def test_an_image_does_not_depend_on_the_number_of_jobs(maps, tmp_path):
    for jobs in 1, 3:
        scopenav.build(maps / "imperial-ca.osm.pbf", tmp_path / f"{jobs}.snav", jobs=jobs)
    assert (tmp_path / "1.snav").read_bytes() == (tmp_path / "3.snav").read_bytes()
