"""A heading or a block gives the same cost whatever the page size and the cell size."""

import random

import pytest

import scopenav

LAYOUTS = [{}, {"page_size": 256, "cell_size": 64}, {"page_size": 1024, "cell_size": 32}]

# Each of these once had two answers.
JOURNEYS = [
    (
        (43.731305, 7.425851),
        (43.73559, 7.430325),
        149,
        [(43.73228, 7.42012), (43.731616, 7.425712)],
    ),
    ((43.738444, 7.419088), (43.736425, 7.42363), 288, [(43.738848, 7.424608)]),
    (
        (43.746286, 7.433419),
        (43.730977, 7.412622),
        345,
        [(43.741744, 7.430056), (43.73112, 7.414704)],
    ),
    ((43.742, 7.42985), (43.740584, 7.429907), None, [(43.740384, 7.429896)]),
]


@pytest.fixture(scope="module")
def layouts(maps, tmp_path_factory):
    folder = tmp_path_factory.mktemp("layouts")
    images = [folder / f"{number}.snav" for number in range(len(LAYOUTS))]
    for image, layout in zip(images, LAYOUTS, strict=True):
        scopenav.build(maps / "monaco.osm.pbf", image, jobs=1, **layout)
    return [scopenav.open(image, ram=2**16) for image in images]


def answer(roads, start, target, heading=None, blocked=()):
    try:
        return roads.route(start, target, heading=heading, blocked=blocked, instructions=False).cost
    except scopenav.RouteError as error:
        return error.status


@pytest.mark.parametrize("journey", JOURNEYS)
def test_journeys_that_hang_on_a_tie(layouts, journey):
    assert len({answer(roads, *journey) for roads in layouts}) == 1


@pytest.mark.parametrize(("has_heading", "blocks"), [(True, 0), (False, 1), (True, 2)])
def test_random_journeys(layouts, has_heading, blocks):
    chance, changed = random.Random(blocks), 0
    for _ in range(120):
        ends = [(chance.uniform(43.728, 43.748), chance.uniform(7.412, 7.435)) for _ in range(2)]
        plain = layouts[0].route(*ends, instructions=False)
        heading = chance.randrange(360) if has_heading else None
        journey = *ends, heading, chance.choices(plain.points, k=blocks)
        first, *others = (answer(roads, *journey) for roads in layouts)
        assert others == [first] * len(others), journey
        changed += first not in (plain.cost, "no_detour")
    assert changed >= 30
