"""Blocked roads in MicroPython, against the desktop."""

from test_micropython import micropython  # noqa: F401

from support.built import drawn_map
from support.drawn import Drawing

TOWN = Drawing("s--a--1--b--c--2--t\n   d-----e", {"sabct": "", "adeb": "name=Back"})

SCRIPT = """
import scopenav
roads = scopenav.Map("map.snav", bytearray(16384))
start, target, junction, middle, only_way = {places!r}
print(roads.route(start, target, blocked=[middle]).cost)
print(roads.route(start, target).cost)
for blocked in [only_way], [middle] * 5:
    try:
        roads.route(start, target, blocked=blocked)
    except scopenav.RouteError as error:
        print(repr(error.status))
    except ValueError:
        print(None)
for begin in lambda: roads.follow(target), lambda: roads.follow_course({course!r}):
    follower = begin()
    for _ in range(3):
        follower.update(junction, 90)
    follower.block_ahead()
    now = follower.update(junction, 90)
    print((now.rerouted, now.next.name, [str(block) for block in follower.blocked]))
print(roads.keeps_left())
"""


def test_routes_and_followers_keep_off_blocked_roads(micropython, tmp_path):  # noqa: F811
    town = drawn_map(TOWN, tmp_path)
    start, target, corner, middle, only_way = map(TOWN.at, "sta12")
    junction = corner[0], round(corner[1] - 2e-4, 6)
    course = town.course([start, target])
    course.save(tmp_path / "line.course")
    expected = [town.route(start, target, blocked=blocked).cost for blocked in ([middle], [])]
    expected += ["no_detour", None]
    for follower in town.follow(target), town.follow_course(course):
        for _ in range(3):
            follower.update(junction, 90)
        follower.block_ahead()
        expected.append((True, "Back", ["{:.6f},{:.6f}".format(*follower.blocked[0])]))
    places = ["{},{}".format(*place) for place in (start, target, junction, middle, only_way)]
    script = SCRIPT.format(places=places, course="line.course")
    assert micropython.values(tmp_path, tmp_path / "drawn.snav", script) == [*expected, False]
