"""Checks that run inside MicroPython, on the demo map. test_micropython.py runs each in turn."""

import gc
import io

import scopenav
from scopenav import Map, Position, RouteError

START, TARGET = "45.049,-29.974", "45.0075,-29.9"
RAM = 16 * 1024


def image():
    with open("map.snav", "rb") as file:
        return file.read()


def raised(kind, function, *arguments, **options):
    try:
        function(*arguments, **options)
    except kind as error:
        return error
    raise AssertionError(f"nothing was raised for {arguments} {options}")


def status(function, *arguments, **options):
    return raised(RouteError, function, *arguments, **options).status


def summary(route):
    """The cost and a hash of the points, whose list would not fit on the heap."""
    digest = 0
    for point in route:
        digest = (digest * 31 + point.position.lat_e6 + point.position.lon_e6) % 1000003
    return route.cost, digest


def expected():
    return summary(Map(image(), bytearray(RAM)).route(START, TARGET))


class File:
    """Calls `hook` before each read, and gives at most `most` bytes at a time."""

    def __init__(self, hook=lambda: None, most=1 << 16):
        self.stream, self.hook, self.most, self.reads = io.BytesIO(image()), hook, most, 0

    def seek(self, offset):
        self.stream.seek(offset)

    def readinto(self, buffer):
        self.reads += 1
        self.hook()
        return self.stream.readinto(memoryview(buffer)[: self.most])


def check_every_kind_of_source():
    right = expected()
    for make in (
        lambda: "map.snav",
        lambda: open("map.snav", "rb"),
        lambda: memoryview(b"x" + image())[1:],
        lambda: File(most=100),
    ):
        gc.collect()
        with Map(make(), memoryview(bytearray(RAM))[3:]) as roads:
            assert summary(roads.route(START, TARGET)) == right


def check_steps_are_bounded_and_the_route_is_lazy():
    file = File()
    route = Map(file, bytearray(RAM)).begin(START, TARGET)
    assert route.cost is None and status(next, route.points()) == "bad_call"
    scanned = steps = 0
    while not route.step(10):
        steps += 1
        before, scanned = scanned, route.stats.scanned_cellular + route.stats.scanned_boundary
        assert scanned - before <= 10
    assert steps > 10
    next(route.points())
    reads = file.reads
    found = summary(route)
    assert file.reads > reads and summary(route) == found
    del file, route
    assert found == expected()


def check_cancelling():
    right = expected()
    file = File()
    roads = Map(file, bytearray(RAM))
    route = roads.begin(START, TARGET)
    assert not route.step(5)
    route.cancel()
    assert status(route.step) == "cancelled" and route.stats.page_reads > 0

    route = roads.begin(START, TARGET)
    file.hook = route.cancel  # as a button's handler would, in the middle of a read
    assert not route.step(10)
    assert status(route.step) == "cancelled"
    assert summary(roads.route(START, TARGET)) == right


def check_a_later_use_of_the_block_ends_a_route():
    content, ram = image(), bytearray(RAM)
    first, second = Map(content, ram), Map(content, ram)
    route = first.route(START, TARGET)
    right = summary(route)
    points = route.points()
    next(points)
    next(route.points())
    assert status(next, points) == "bad_call"
    second.route(TARGET, START)
    assert status(summary, route) == "cancelled"
    ram[:] = b"\xa5" * RAM
    route = first.route(START, TARGET)
    assert summary(route) == right
    ram[RAM // 2 :] = b""
    assert status(summary, route) == "cancelled"


def check_named_errors():
    content, ram = image(), bytearray(RAM)
    assert status(Map, b"<html>" * 20, ram) == "not_an_image"
    assert status(Map, b"", ram) == "io_error"
    assert status(Map, content, bytearray(100)) == "out_of_memory"
    assert status(lambda: Map(memoryview(content)[:2048], ram).route(START, TARGET)) == "io_error"
    raised(OSError, Map, "missing.snav", ram)
    raised(TypeError, Map, 7, ram)
    raised(TypeError, Map, content, b"read-only")
    raised(TypeError, Map, content, RAM)
    roads = Map(content, ram)
    assert status(roads.route, (0, 0), TARGET) == "no_road_nearby"
    assert status(roads.route, START, TARGET, snap_radius_m=1) == "no_road_nearby"
    assert status(roads.route, START, 1 << 40) == "no_such_vertex"
    for end in ((91, 0), "0,180.1", "45", "4 5,0", "-,1", "1e1,0", (1, 2, 3), None, -1, 1 << 64):
        raised(ValueError, roads.route, end, TARGET)
    for number in ("nan", "inf"):
        raised(ValueError, roads.route, (float(number), 0), TARGET)
    raised(ValueError, roads.route, START, TARGET, snap_radius_m=65536)
    raised(ValueError, roads.begin(START, TARGET).step, 0)

    damaged = bytearray(content)
    for offset in range(2048, len(damaged), 64):
        damaged[offset] ^= 1
    assert status(lambda: Map(damaged, ram).route(START, TARGET)) == "corrupt_image"


def check_a_read_that_raises():
    right = expected()
    file = File()
    roads = Map(file, bytearray(RAM))

    def travel():
        route = roads.route(START, TARGET)
        for _ in route.instructions():
            pass

    file.reads = 0
    travel()
    total = file.reads
    for failing in list(range(1, total, 7)) + [total]:
        for exception in (OSError(5), KeyboardInterrupt()):

            def hook():
                if file.reads == failing:
                    raise exception

            file.reads, file.hook = 0, hook
            error = raised(BaseException, travel)
            if isinstance(exception, OSError):
                assert (error.status, error.cause) == ("io_error", exception)
            else:
                assert error is exception
    assert summary(roads.route(START, TARGET)) == right


def check_a_query_interrupted_in_a_read_is_not_resumed():
    def interrupt():
        raise KeyboardInterrupt

    file = File()
    route = Map(file, bytearray(RAM)).begin(START, TARGET)
    file.hook = interrupt
    raised(KeyboardInterrupt, route.step)
    assert status(route.step) == "cancelled"


def check_a_handler_cannot_route_during_a_read():
    right = expected()
    file, seen = File(), []
    roads = Map(file, bytearray(RAM))
    file.hook = lambda: seen.append(status(roads.route, TARGET, START))
    assert summary(roads.route(START, TARGET)) == right
    assert seen and set(seen) == {"bad_call"}


def check_the_collector_keeps_what_the_core_uses():
    def churn():
        gc.collect()
        litter = []
        try:
            while len(litter) < 3000:
                litter.append(b"\xa5" * 1000)
        except MemoryError:
            pass

    right = expected()
    for make in (lambda: bytearray(image()), lambda: File(gc.collect)):
        route = Map(make(), bytearray(RAM)).begin(START, TARGET)
        while not route.step(100):
            churn()
        churn()
        assert summary(route) == right
        del route


def check_following_in_steps_and_after_failures():
    def fail():
        raise OSError(5)

    file = File()
    follower = Map(file, bytearray(RAM)).follow(TARGET)
    assert status(follower.step) == "bad_call"
    assert status(follower.update, (0, 0)) == "no_road_nearby"
    raised(ValueError, follower.update, 7)
    file.hook = fail
    assert status(follower.update, START) == "io_error"
    file.hook = lambda: None
    follower.feed(START)
    assert follower.step(1) is None
    while not follower.step(50):
        pass
    assert follower.route.cost > 0

    old = summary(follower.route)
    old_points = follower.route.points()
    next(old_points)
    assert any(follower.update("45.01,-29.97").rerouted for _ in range(10))
    assert status(next, old_points) == "bad_call"
    assert summary(follower.route) != old
    assert [step.type for step in follower.route.instructions()][-1] == "arrive"
    follower.route.cancel()
    assert status(follower.update, START) == "cancelled"


def check_positions_lose_nothing():
    for place, right in (
        ("-33.868821, +179.999999", (-33868821, 179999999)),
        ((".5", "-0.0000015"), (500000, -2)),
        ((-90, 180), (-90000000, 180000000)),
        (Position(89999999, -179999999), (89999999, -179999999)),
        # Exact as 32-bit floats, though their products with a million are not.
        ((85 + 1 / 64, -180 + 1 / 64), (85015625, -179984375)),
    ):
        assert scopenav._position(place) == right, place
    assert str(Position(-1, 179999999)) == "-0.000001,179.999999"
    assert Position(1, 2) == Position(1, 2) != Position(2, 1)
    assert (Position(45500000, -250000).lat, Position(45500000, -250000).lon) == (45.5, -0.25)
