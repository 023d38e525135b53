"""The native module, in real interpreters, against the desktop."""

import ast
import os
import random
import re
from dataclasses import astuple

import pytest
from interpreters import ARCHES, BUILD, HERE, Interpreter

import scopenav
from scopenav.builder import demo_map as demo
from scopenav.inputs.tracks import Skipped, parse_nmea
from support.drives import drive, nmea, with_noise
from support.terrain import hilly_demo
from support.track_files import gpx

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
        sign = step.exit_number, step.destination
        print(step[:4] + (str(step.position),) + sign + lengths, end=",")
    print("],", round(point.distance_m * 10), ",", round(point.duration_s * 10), ")")
"""

FOLLOW = """
import scopenav
follower = scopenav.Map("map.snav", bytearray({ram})).follow({target!r}, start={start!r})
receiver = scopenav.Nmea()
with open("track.nmea", "rb") as track:
    while chunk := track.read(37):
        for fix in receiver.read(chunk):
            now = follower.update(*fix)
            ahead = now.next[:4] + (str(now.next.position),)
            ahead += now.next.exit_number, now.next.destination, now.then and now.then[:2]
            print(now[:2] + (str(now.position), ahead, [round(x * 10) for x in now[4:]]))
"""

COURSE = """
import scopenav
roads = scopenav.Map("map.snav", bytearray({ram}))
follower = roads.follow_course({source})
for place in {fixes!r}:
    now = follower.update(place)
    ahead = now.next[:4] + (str(now.next.position), now.next.exit_number, now.next.destination)
    print(now[:2] + (str(now.position), ahead, [round(x * 10) for x in now[4:]]))
pieces = [piece for piece in follower.pieces_in("-90,-180", "90,180") if piece]
print((len(pieces), round(follower.done_m * 10), follower.is_returning))
follower.close()
try:
    roads.follow_course(b"?" * 128)
except scopenav.RouteError as error:
    print(repr(error.status))
"""

WAYPOINTS = """
import scopenav
roads = scopenav.Map("map.snav", bytearray({ram}))
for reverse in False, True:
    follower = roads.follow_course("tour.course", reverse=reverse)
    print([(each.name, round(each.start_m * 10)) for each in follower.waypoints()])
    print([each.name for each in follower.waypoints(next(follower.waypoints()).start_m + 1)])
"""

HEIGHTS = """
import scopenav
roads = scopenav.Map("map.snav", bytearray({ram}))
route = roads.route({start!r}, {target!r})
tenths = lambda metres: metres and round(metres * 10)
print([tenths(point.height_m) for point in route])
print(route.climb and [tenths(metres) for metres in route.climb[1:]])
print(tenths(roads.follow({target!r}).update({start!r}).ascent_left_m))
"""

FAKE_MACHINE = """
class UART:
    def __init__(self, number, baudrate):
        self.track = open("track.nmea", "rb")

    def read(self):
        return self.track.read(100) or 1 / 0  # the example must have arrived by now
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


def tenths(*figures):
    return [round(figure * 10) for figure in figures]


def manoeuvre(step):
    place = text((step.lat, step.lon))
    return step.type, step.name, step.exit, step.bearing, place, step.exit_number, step.destination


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
    steps = [(*manoeuvre(s), *tenths(s.distance_m, s.duration_s)) for s in route.instructions]
    totals = tenths(route.distance_m, route.duration_s)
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


@pytest.mark.parametrize("start", [None, demo.START])
def test_a_track_is_followed_as_on_the_desktop(micropython, demo_image, tmp_path, start):
    roads = scopenav.open(demo_image, ram=RAM)
    detour = roads.route(demo.START, demo.TARGET, via=[(45.01, -29.97)])
    moments = with_noise(drive(detour.points, speed=30), random.Random(1), course=True)
    bursts = [burst.encode() for burst in nmea(moments)]
    bursts[5] = bursts[5].replace(b",N,", b",S,")
    bursts[9] = b"\xb5\x62\x00\xff" * 100 + bursts[9]
    (tmp_path / "track.nmea").write_bytes(b"".join(bursts))

    follower = roads.follow(demo.TARGET, start=start)
    expected = []
    for fix in parse_nmea(b"".join(bursts).splitlines(), Skipped()):
        now = follower.update(fix.position, fix.heading)
        figures = tenths(now.distance_to_next_m, now.distance_left_m, now.duration_left_s)
        place = text((now.lat, now.lon))
        ahead = *manoeuvre(now.next), now.then and (now.then.type, now.then.exit)
        expected.append((now.state, now.rerouted, place, ahead, figures))
    assert len(expected) == len(bursts) - 1
    assert any(rerouted for _, rerouted, *_ in expected)
    assert expected[-1][0] == "arrived"

    script = FOLLOW.format(ram=RAM, target=text(demo.TARGET), start=start and text(start))
    assert micropython.values(tmp_path, demo_image, script) == expected


def test_heights_equal_the_desktops(micropython, demo_image, tmp_path):
    program = HEIGHTS.format(ram=RAM, start=text(demo.START), target=text(demo.TARGET))
    image = hilly_demo(tmp_path)
    route = scopenav.open(image, ram=RAM).route(demo.START, demo.TARGET)
    heights, totals, left = micropython.values(tmp_path, image, program)
    assert heights == [round(10 * height) for height in route.heights]
    assert totals == [round(10 * route.ascent_m), round(10 * route.descent_m)]
    assert left == totals[0] > 0
    heights, totals, left = micropython.values(tmp_path, demo_image, program)
    assert {*heights, totals, left} == {None}


def test_the_manuals_examples_run(micropython, demo_image, tmp_path):
    manual = (HERE.parents[1] / "docs/micropython.md").read_text("utf-8")
    examples = re.findall(r"^```python\n(.*?)^```", manual, re.DOTALL | re.MULTILINE)
    route = scopenav.open(demo_image).route(demo.START, demo.TARGET)
    (tmp_path / "track.nmea").write_text("".join(nmea(drive(route.points, speed=60))))
    (tmp_path / "machine.py").write_text(FAKE_MACHINE)
    lines = micropython.run(tmp_path, demo_image, "".join(examples))
    assert lines.count(f"cost {route.cost}") == 2
    assert sum(line.startswith("arrive ") for line in lines) >= 2


def test_the_wrapper_names_every_code_of_the_header():
    header = (HERE.parents[1] / "csrc/scopenav.h").read_text("utf-8")
    wrapper = BUILD.with_name("scopenav.py").read_text("utf-8")

    def in_header(enum, sign):
        body = re.search(rf"enum {enum} {{(.*?)}};", header, re.DOTALL)[1]
        codes = [(sign * int(n), name) for name, n in re.findall(r"SNAV_(\w+) =\s+(-?\d+)", body)]
        return [(code, name.lower()) for code, name in codes if code >= 0]

    def in_wrapper(constant):
        words = re.search(rf"^{constant} = const(\(.*?\))", wrapper, re.DOTALL | re.MULTILINE)[1]
        return list(enumerate(ast.literal_eval(words).split()))

    # A course's file that cannot be read is an io_error, like a map's.
    statuses = in_header("snav_status", -1)
    assert in_wrapper("_STATUSES") == [
        (n, name.replace("course_unread", "io_error")) for n, name in statuses
    ]
    assert in_wrapper("_MANOEUVRES") == in_header("snav_manoeuvre", 1)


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
    assert heap_bytes <= 96 * 1024


@pytest.mark.parametrize("check", re.findall(r"^def check_(\w+)", ON_BOARD, re.MULTILINE))
def test_on_board(micropython, demo_image, tmp_path, check):
    micropython.run(tmp_path, demo_image, f"{ON_BOARD}\ncheck_{check}()")


@pytest.mark.parametrize("source", ['"tour.course"', 'open("tour.course", "rb").read()'])
def test_a_course_is_followed_as_on_the_desktop(micropython, demo_image, tmp_path, source):
    roads = scopenav.open(demo_image, ram=RAM)
    course = roads.course(roads.route(demo.START, demo.TARGET).points)
    course.save(tmp_path / "tour.course")
    detour = roads.route(demo.START, demo.TARGET, via=[(45.01, -29.97)])
    fixes = [text(moment.position) for moment in drive(detour.points, speed=60)]
    follower, expected = roads.follow_course(course), []
    for fix in fixes:
        now = follower.update(ast.literal_eval(fix))
        figures = tenths(now.distance_to_next_m, now.distance_left_m, now.duration_left_s)
        place = text((now.lat, now.lon))
        expected.append((now.state, now.rerouted, place, manoeuvre(now.next), figures))
    assert any(rerouted for _, rerouted, *_ in expected) and expected[-1][0] == "arrived"
    expected += (len(course.points) - 1, *tenths(course.distance_m), False), "bad_course"
    script = COURSE.format(ram=RAM, source=source, fixes=fixes)
    assert micropython.values(tmp_path, demo_image, script) == expected


def test_a_course_gives_its_waypoints_in_both_directions(micropython, demo_image, tmp_path):
    roads, track = scopenav.open(demo_image), tmp_path / "tour.gpx"
    line = roads.route(demo.START, demo.TARGET).points[:30]
    track.write_bytes(gpx(line, waypoints=[(line[3], "Old fountain"), (line[20], "Inn")]))
    roads.course(track).save(tmp_path / "tour.course")
    expected = []
    for reverse, last in (False, "Inn"), (True, "Old fountain"):
        waypoints = roads.course(track, reverse=reverse).waypoints
        expected += [(each.name, *tenths(each.start_m)) for each in waypoints], [last]
    assert micropython.values(tmp_path, demo_image, WAYPOINTS.format(ram=RAM)) == expected
