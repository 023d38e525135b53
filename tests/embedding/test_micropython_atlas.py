"""Drawing and finding from MicroPython, against the desktop."""

import re
from itertools import pairwise

from interpreters import BUILD, HERE
from test_micropython import demo_image, micropython, text  # noqa: F401

import scopenav
from scopenav._core import ffi
from scopenav.builder import demo_map as demo
from scopenav.network import RoadClass
from support.parish import write_parish

BOX = 45.021, -29.944, 45.026, -29.936
NEAR = 45.02, -29.95

SCRIPT = """
import scopenav
ram = bytearray(16384)
roads = scopenav.Map("map.snav", ram)
corners = {corners!r}

def show(results):
    print([r[:2] + (str(r.position), round(r.distance_m * 10), r.town) for r in results if r][:10])

def browse():
    pieces = filter(None, roads.roads_in(*corners))
    print([(str(p.start), str(p.end), p.road_class, p.name) for p in pieces])
    show(roads.locate({near!r}))
    show(roads.find("CAFÉ i", {near!r}))
    show(roads.find("", {near!r}, "fuel"))
    print(repr("".join(roads.next_letters("high "))))

browse()
follower = roads.follow({target!r})
first = follower.update({start!r})
browse()
print([(str(p.start), str(p.end)) for p in follower.route.pieces_in(*roads.bounds()) if p])
assert follower.update({start!r})[4:] == first[4:]
follower.route.cancel()
browse()
scopenav.Map("map.snav", ram)
browse()
ram[2000:] = bytes(len(ram) - 2000)
roads.reopen()
browse()
for arguments in ("a" * 128, "0,0"), ("a", "0,0", "zoo"), ("a", "91,0"):
    try:
        roads.find(*arguments)
        assert False
    except ValueError:
        pass
"""


def test_addresses_equal_the_desktops(micropython, tmp_path):  # noqa: F811
    image = tmp_path / "parish.snav"
    scopenav.build(write_parish(tmp_path / "parish.osm"), image, jobs=1)
    texts = ["4a Orchard Rd", "26 Orchard Road", "Long Road 5к2", "99 Mill Lane", "orchard", "ash"]
    script = f"""
import scopenav
roads = scopenav.Map("map.snav", bytearray(16384))
for text in {texts!r}:
    found = filter(None, roads.find(text, "48,11", best_first=True))
    print([(r.name, str(r.position), r.number, r.number_match) for r in found])
"""
    opened = scopenav.open(image)
    assert micropython.values(tmp_path, image, script) == [
        [
            (p.name, text(p.position), p.number, p.number_match)
            for p in opened.find(each, near=(48, 11), best_first=True)
        ]
        for each in texts
    ]


def test_views_and_searches_equal_the_desktops(micropython, demo_image, tmp_path):  # noqa: F811
    roads = scopenav.open(demo_image, ram=16384)

    def shown(places):
        return [
            (p.name, p.kind, text(p.position), round(p.distance_m * 10), p.town) for p in places
        ]

    browsed = [
        [
            (text(a), text(b), road.road_class, road.name)
            for road in roads.roads_in(BOX)
            for a, b in pairwise(road.points)
        ],
        shown([roads.locate(NEAR)]),
        shown(roads.find("cafe i", near=NEAR)),
        shown(roads.find(kind="fuel", near=NEAR)),
        roads.next_letters("high "),
    ]
    assert all(browsed)
    line = [(text(a), text(b)) for a, b in pairwise(roads.route(demo.START, demo.TARGET).points)]
    positions = {"near": text(NEAR), "start": text(demo.START), "target": text(demo.TARGET)}
    script = SCRIPT.format(corners=(text(BOX[:2]), text(BOX[2:])), **positions)
    assert micropython.values(tmp_path, demo_image, script) == [*browsed * 2, line, *browsed * 3]


def test_the_manuals_example_runs(micropython, demo_image, tmp_path):  # noqa: F811
    manual = (HERE.parents[1] / "docs/finding.md").read_text("utf-8")
    (example,) = re.findall(r"^```micropython\n(.*?)^```", manual, re.DOTALL | re.MULTILINE)
    assert micropython.run(tmp_path, demo_image, example)[0].startswith("Harbour")


def test_the_wrapper_has_the_headers_sizes_and_classes():
    wrapper = BUILD.with_name("scopenav.py").read_text("utf-8")
    for name in "view", "route_view", "search":
        assert f"_{name.upper()}_BYTES = const({ffi.sizeof(f'snav_{name}')})" in wrapper
    classes = re.search(r"_CLASSES = const\((.*?)\)", wrapper, re.DOTALL)[1]
    assert re.findall(r"\w+", classes) == [each.name.lower() for each in RoadClass]
