"""Compares a device's answers with the desktop's."""

import random

import scopenav
from scopenav.image.contents import Contents
from scopenav.image.file import Image

PATIENCE_S = 30
"""For an emulator on a loaded machine."""


def sample_pairs(image, count):
    """Pairs of vertices, and of positions beside them, by turns."""
    vertices = Contents(Image.load(image)).vertices
    generator = random.Random(1)

    def end(by_id):
        vertex = vertices[generator.randrange(len(vertices))]
        near = (int(vertex["lat"]) + 90) / 1e6, (int(vertex["lon"]) - 70) / 1e6
        return int(vertex["id"]) if by_id else near

    return [(end(number % 2), end(number % 2)) for number in range(count)]


def answer(router, *ends, **options):
    try:
        route = router.route(*ends, **options)
    except scopenav.RouteError as error:
        return {"status": error.status, "stats": error.stats}
    return route.to_json() | {"points": route.points}


def assert_routes_as_desktop(device, image, count=2, least_found=None):
    """Compares everything: status, cost, vertices, shape, instructions and statistics."""
    desktop = scopenav.open(image, ram=device.ram)
    found = 0
    for pair in sample_pairs(image, count):
        expected = answer(desktop, *pair)
        assert answer(device, *pair) == expected, pair
        found += expected["status"] == "ok"
    assert found >= (count if least_found is None else least_found)
