"""Views and searches in 16 KiB against brute force, on real maps and across longitude 180."""

import dataclasses
import random
from collections import Counter

import numpy as np
import pytest

from benchmarks.atlas_reads import Reads, view_box
from scopenav.builder.readers import read_network
from scopenav.checks.atlas import atlas_fault
from scopenav.gazetteer import Gazetteer
from scopenav.image.file import Image
from scopenav.network import Report
from scopenav.routing.map import Map
from support.built import image_of
from support.plain_atlas import PlainAtlas, eastward, metres_to, pieces_of, touching

RAM = 16384


def moved_to_the_date_line(network):
    def move(part, field):
        lon = getattr(part, field).astype(np.int64) + 180_000_000 - int(np.median(network.lon))
        return dataclasses.replace(part, **{field: eastward(lon).astype(np.int32)})

    parts = {"roads": move(network.roads, "point_lon"), "places": move(network.places, "lon")}
    return dataclasses.replace(move(network, "lon"), **parts, gazetteer=Gazetteer(), land=())


class Case:
    def __init__(self, image):
        self.image, self.map, self.plain = image, Map(image, RAM), PlainAtlas(image)
        self.chance = random.Random(5)

    def spot(self, spread=0.003):
        lat, lon = self.chance.choice(self.plain.pieces)[:2] / 1e6
        lat, lon = (axis + self.chance.uniform(-spread, spread) for axis in (lat, lon))
        return round(float(lat), 6), round((float(lon) + 180) % 360 - 180, 6)

    def typed(self):
        """The start of a name's word, and perhaps of the words after it."""
        entry = self.chance.choice([entry for entry in self.plain.index.entries if entry.name])
        words = self.plain.names[entry.name].split()
        text = " ".join(words[self.chance.randrange(len(words)) :])
        text = text[: self.chance.choice((2, 3, 3, 5, 9, 14, 99))]
        text = self.chance.choice((str, str.upper, str.lower))(text)
        return text if any(map(str.isalnum, text)) else self.typed()


@pytest.fixture(scope="module", params=["porto", "date line"])
def case(request, real_image, maps):
    if request.param != "date line":
        return Case(Image.load(real_image(request.param)))
    network = read_network([maps / "liechtenstein.osm.pbf"], report=Report())
    return Case(image_of(moved_to_the_date_line(network), page_size=128))


def test_the_sections_agree_with_the_roads(case):
    assert case.plain.levels
    assert atlas_fault(case.plain.contents) is None


def test_roads_in_view(case):
    counts = []
    for scale in 0.5, 2, 2, 2, 5, 8, 15, 40, 100, 300, 3000:
        for _ in range(2):
            box = view_box(case.spot(), 240 * scale)
            roads = case.map.roads_in(box, scale)
            names = [road.name for road in roads for _ in road.points[1:]]
            pieces = pieces_of(road.points for road in roads).tolist()
            seen = Counter((*piece, name) for piece, name in zip(pieces, names, strict=True))
            assert seen == case.plain.view(box, scale)
            counts.append(len(pieces))
    assert min(counts[-8:]) > 0 and max(counts) < 15_000


def test_the_finest_overview_follows_the_main_roads(case):
    world, level = (-90, -180, 90, 180), case.plain.levels[-1]
    main = ("motorway", "trunk", "primary", "secondary")
    full = [road for road in case.map.roads_in(world) if road.road_class in main]
    simple = case.map.roads_in(world, level.pixel_dm / 10 + 1)
    assert {road.road_class for road in simple} <= {*main, "tertiary", "ferry"}
    pieces = pieces_of(road.points for road in simple)
    for road in case.chance.sample(full, 60):
        assert metres_to(pieces, case.chance.choice(road.points)).min() < 2 * level.pixel_dm / 10


def test_the_nearest_road(case):
    for spread in [0.0005] * 15 + [0.05] * 15:
        spot = case.spot(spread)
        metres = metres_to(case.plain.pieces, spot)
        place = case.map.locate(spot)
        if place is None:
            assert metres.min() > 1995
            continue
        assert place.distance_m == pytest.approx(metres.min(), abs=0.6)
        nearest = case.plain.piece_name[metres < metres.min() + 0.6]
        assert place.name in {case.plain.names[name] for name in nearest}


def check_search(case, text, near, kind=None, limit=60):
    expected = case.plain.find(text, near, kind)
    found = case.map.find(text, near=near, kind=kind, limit=limit)[: len(expected)]  # then looser
    distances = [place.distance_m for place in found]
    assert distances == sorted(distances)
    assert distances == pytest.approx([row[0] for row in expected[:limit]], abs=1, rel=0.001)
    within = Counter(row[1:] for row in expected if row[0] <= 1.001 * max(distances, default=0) + 1)
    assert Counter((place.name, place.kind, place.town) for place in found) <= within
    return found


def test_searches(case):
    closed = {entry.name for entry in case.plain.index.entries if not entry.pages}
    for _ in range(15):
        text, near = case.typed(), case.spot(case.chance.choice((0.002, 0.2)))
        found = check_search(case, text, near)
        # Without the index: nothing of a name that matches is nearer than the first street.
        named = np.isin(case.plain.piece_name, list(case.plain.matching(text)))
        streets = [place for place in found if place.kind == "street"]
        if streets and named.any():
            nearest = metres_to(case.plain.pieces[named], near).min()
            assert streets[0].distance_m <= 1.001 * nearest + 1
        if streets and case.plain.names.index(streets[0].name) not in closed:
            assert case.map.locate(streets[0].position).distance_m < 0.5


def test_kinds_and_long_lists(case):
    for kind in case.map.kinds()[1:]:
        check_search(case, "", case.spot(), kind)
        check_search(case, "s", case.spot(), kind)
    assert len(check_search(case, "s", case.spot(), limit=None)) > 100


def test_next_letters(case):
    for text in ["", "qqq", *(case.typed() for _ in range(40))]:
        assert case.map.next_letters(text) == case.plain.next_letters(text), text
        first_word = text.partition(" ")[0] + " "
        if any(map(str.isalnum, first_word)):
            assert case.map.next_letters(first_word) == case.plain.next_letters(first_word), text


def test_the_route_in_view_is_not_unrolled_from_its_start(case):
    ends = case.plain.pieces[np.argsort(case.plain.pieces[:, 0])[[2000, -2000]], :2] / 1e6
    opened = Map(case.image, 2 * RAM)
    route = opened.route(*ends.tolist())
    pieces, storage = pieces_of([route.points]), opened._engine.storage
    reads = []
    for spot in [*route.points[::5], *(case.chance.choice(route.points) for _ in range(20))]:
        box, before = view_box(spot, 680), storage.reads
        expected = pieces[touching(pieces, [round(side * 1e6) for side in box])]
        assert np.array_equal(pieces_of(opened.route_in(box)), expected)
        reads.append(storage.reads - before)
    assert np.mean(reads[1:-20]) < reads[0] / 8


def test_what_porto_reads(real_image):
    reads = Reads(real_image("porto"), spots=5)
    assert max(reads.views(2, turned=True)) <= 32 * 1024
    assert max(max(reads.views(scale)) for scale in reads.scales) <= 128 * 1024
    assert max(reads.searches(100)) <= 64 * 1024
