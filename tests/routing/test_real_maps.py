"""Exact routes in small RAM on real maps."""

import random

import pytest

import scopenav
from scopenav.checks.crosscheck import disagreement
from scopenav.checks.reference import Reference
from scopenav.checks.verify import sample_ends, verify
from scopenav.image.contents import Contents
from scopenav.image.file import Image
from scopenav.routing.engine import Engine
from scopenav.routing.request import make_request

CITIES = ["porto", "milan", "imperial-ca", "liechtenstein"]


@pytest.mark.parametrize("name", CITIES)
def test_car_routes_are_exact_in_32_kib(real_image, name):
    image = Image.load(real_image(name))
    contents, engine = Contents(image), Engine(image, 32 * 1024)
    reference = Reference.of(contents.network)
    for ends in sample_ends(contents, 300):
        assert disagreement(engine, reference, make_request(*ends)) is None, ends


@pytest.mark.parametrize("profile", ["bike", "foot"])
@pytest.mark.parametrize("name", ["porto", "liechtenstein"])
def test_rides_and_walks_fit_in_48_kib(real_image, name, profile):
    region = scopenav.open(real_image(name, profile), ram="48K")
    ids = Contents(region._image).vertices["id"].tolist()
    rng = random.Random(1)
    for _ in range(1000):
        try:
            region.route(rng.choice(ids), rng.choice(ids), instructions=False)
        except scopenav.RouteError as error:
            assert error.status == "no_route"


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
    assert real_image("porto").stat().st_size <= 1_182_049  # a fifth of Routino's
    scopenav.build(maps / "porto.osm.pbf", tmp_path / "bare.snav", shapes=False, names=False)
    info = scopenav.open(tmp_path / "bare.snav").info()
    assert info["bytes"] <= 4 * info["edges"]


def test_the_boundary_graph_is_small(real_image):
    info = scopenav.open(real_image("porto")).info()
    assert 0 < info["boundary_edges"] < 0.05 * info["edges"]


def test_an_image_does_not_depend_on_the_number_of_jobs(maps, tmp_path):
    for jobs in 1, 3:
        scopenav.build(maps / "imperial-ca.osm.pbf", tmp_path / f"{jobs}.snav", jobs=jobs)
    assert (tmp_path / "1.snav").read_bytes() == (tmp_path / "3.snav").read_bytes()
