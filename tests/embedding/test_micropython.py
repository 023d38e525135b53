"""The native module, in real interpreters, against the desktop."""

import os
import random
import re
from dataclasses import astuple

import pytest
from interpreters import ARCHES, HERE, Interpreter

import scopenav
from scopenav import demo

RAM = 32768
ON_BOARD = (HERE / "on_board.py").read_text("utf-8")

ROUTES = """
import scopenav
roads = scopenav.Map("map.snav", bytearray({ram}))
for start, target, options in {queries!r}:
    try:
        route = roads.route(start, target, **options)
    except scopenav.RouteError as error:
        print(repr(error.status))
        continue
    print("(", route.cost, ", [", end="")
    for point in route:
        print((str(point.position), point.vertex), end=",")
    print("],", tuple(route.stats), ", [", end="")
    for step in route.instructions():
        lengths = round(step.distance_m * 10), round(step.duration_s * 10)
        print((step.type, step.name, str(step.position)) + lengths, end=",")
    print("],", round(point.distance_m * 10), ",", round(point.duration_s * 10), ")")
"""


@pytest.fixture(scope="module", params=ARCHES)
def micropython(request, tmp_path_factory):
    folder = tmp_path_factory.getbasetemp()
    shared = folder.parent if "PYTEST_XDIST_WORKER" in os.environ else folder
    return Interpreter(request.param, shared / "micropython")


@pytest.fixture(scope="module")
def demo_image(tmp_path_factory):
    image = tmp_path_factory.mktemp("demo") / "demo.snav"
    demo.build_demo(image)
    return image


def text(position):
    return "{:.6f},{:.6f}".format(*position)


def sample_queries(roads, corners, count):
    """Positions in a box, some with a heading; then vertices of the routes between those."""
    rng = random.Random(1)

    def position():
        return tuple(round(rng.uniform(*span), 6) for span in zip(*corners, strict=True))

    queries = []
    for number in range(count):
        options = {"heading": rng.randrange(360)} if number % 3 == 0 else {}
        queries.append((position(), position(), options))
    vertices = roads.route(*corners).vertices
    queries += [(*rng.sample(vertices, 2), {"instructions": False}) for _ in range(3)]
    return [*queries, ((0.0, 0.0), corners[0], {})]


def desktop_answer(roads, start, target, options):
    try:
        route = roads.route(start, target, **options)
    except scopenav.RouteError as error:
        return error.status
    steps = [
        (s.type, s.name, text((s.lat, s.lon)), round(s.distance_m * 10), round(s.duration_s * 10))
        for s in route.instructions
    ]
    totals = round(route.distance_m * 10), round(route.duration_s * 10)
    line = [text(point) for point in route.points]
    return route.cost, line, route.vertices, astuple(route.stats), steps, *totals


def board_answer(value):
    if isinstance(value, str):
        return value
    cost, points, *rest = value
    vertices = [vertex for _, vertex in points if vertex is not None]
    return cost, [position for position, _ in points], vertices, *rest


def compare_routes(micropython, folder, image, corners, count):
    roads = scopenav.open(image, ram=RAM)
    queries = sample_queries(roads, corners, count)
    spelled = [
        (*(end if isinstance(end, int) else text(end) for end in ends), options)
        for *ends, options in queries
    ]
    answers = micropython.values(folder, image, ROUTES.format(ram=RAM, queries=spelled))
    expected = [desktop_answer(roads, *query) for query in queries]
    assert [board_answer(answer) for answer in answers] == expected
    assert sum(not isinstance(answer, str) for answer in expected) > count / 2


def test_routes_on_the_demo_equal_the_desktops(micropython, demo_image, tmp_path):
    compare_routes(micropython, tmp_path, demo_image, (demo.START, demo.TARGET), 12)


def test_routes_on_a_real_map_equal_the_desktops(micropython, real_image, tmp_path):
    if micropython.arch == "x64":
        name, corners, count = "porto", ((41.1496, -8.6109), (41.2370, -8.6700)), 50
    else:  # there, a file must fit on the heap
        name, corners, count = "monaco", ((43.7285, 7.4135), (43.7480, 7.4335)), 20
    compare_routes(micropython, tmp_path, real_image(name), corners, count)


def test_the_module_leaves_room_on_a_pico(micropython, demo_image, tmp_path):
    script = """
import gc
gc.collect()
before = gc.mem_alloc()
import scopenav
gc.collect()
print(gc.mem_alloc() - before)
"""
    [heap_bytes] = micropython.values(tmp_path, demo_image, script)
    print(f"importing the module takes {heap_bytes:,} bytes of heap on {micropython.arch}")
    assert heap_bytes <= 48 * 1024


@pytest.mark.parametrize("check", re.findall(r"^def check_(\w+)", ON_BOARD, re.MULTILINE))
def test_on_board(micropython, demo_image, tmp_path, check):
    micropython.run(tmp_path, demo_image, f"{ON_BOARD}\ncheck_{check}()")
