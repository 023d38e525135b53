"""Exact offline routes for MicroPython. docs/micropython.md is the manual."""

import struct
from collections import namedtuple

from micropython import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator
    from typing import Any, TypeAlias

    from binding import _core_call, _core_nmea, _core_open

    Place: TypeAlias = "str | tuple[float | str, float | str] | Position"
    End: TypeAlias = "int | Place"

# The functions of binding.c.
_ROUTE = const(0)
_STEP = const(1)
_COST = const(2)
_NEXT = const(3)
_REWIND = const(4)
_NAME = const(5)
_STATS = const(6)
_FEED = const(7)
_FOLLOW = const(8)
_CLIMB = const(9)
_HEED_BLOCKS = const(10)
_BLOCK_AHEAD = const(11)
_KEEPS_LEFT = const(12)
_COURSE_OPEN = const(16)
_COURSE_INFO = const(17)
_COURSE_FEED = const(18)
_COURSE_FOLLOW = const(19)
_COURSE_NAME = const(20)
_VIEW_COURSE = const(21)
_NEXT_OF_COURSE = const(22)
_COURSE_WAYPOINT = const(23)
_VIEW_ROADS = const(32)
_NEXT_ROAD = const(33)
_VIEW_ROUTE = const(34)
_NEXT_OF_ROUTE = const(35)
_FIND = const(36)
_NEXT_RESULT = const(37)
_LOCATE = const(38)
_NEXT_LETTER = const(39)
_MAP_BOX = const(40)
_KIND_NAME = const(41)
_HOUSE_NUMBER = const(42)
_VIEW_LAND = const(56)
_NEXT_LAND = const(57)
_EXCHANGE_LAYOUT = const("<iiiiII128s")

# From scopenav.h.
_BUSY = const(1)
_END = const(2)
_IO_ERROR = const(-5)
_CANCELLED = const(-10)
_BAD_CALL = const(-11)
_COURSE_UNREAD = const(-14)
_FROM_VERTEX = const(1)
_TO_VERTEX = const(2)
_HEADING = const(4)
_INSTRUCTIONS = const(8)
_TO_VIA = const(16)
_FROM_FIX = const(32)
_NMEA_FIX = const(0)
_NMEA_BYTES = const(16)
_IS_VOID_AT = const(11)
_MOMENTS_AT = const(12)
_NAME_BYTES = const(128)
_MAX_BLOCKS = const(4)
_BLOCKS_BYTES = const(40)  # of snav_blocks: the positions and their count
_STATUSES = const(
    "ok no_route out_of_memory no_road_nearby corrupt_image io_error not_an_image newer_format "
    "no_such_vertex cost_overflow cancelled bad_call not_in_image bad_course io_error no_detour"
)
_CLASSES = const(
    "motorway trunk primary secondary tertiary street service pedestrian track cycleway path "
    "footway steps ferry train"
)
_LAND_KINDS = const("- built_up park wood water - - - stream river shore railway - - - water_name")
_FIRST_LAND_LINE = const(8)
_VIEW_BYTES = const(288)
_ROUTE_VIEW_BYTES = const(2304)
_COURSE_VIEW_BYTES = const(64)
_COURSE_INFO_LAYOUT = const("<8xI28xIB11x")  # the flags, done_dm and is_returning
_WAYPOINT_LAYOUT = const("<iiI12x")
_SEARCH_BYTES = const(1536)
_MANOEUVRES = const(
    "none depart arrive via straight slight_left left sharp_left slight_right right sharp_right "
    "u_turn keep_left keep_right ramp_left ramp_right merge roundabout board_ferry leave_ferry"
)
_REQUEST_LAYOUT = const("<QQiiiiIHH8x")
_POINT_LAYOUT = const("<QiiIIIHBBBBHI")
_POINT_BYTES = const(40)
_MANOEUVRE_AT = const(31)
_CLIMB_LAYOUT = const("<iII4x")
_STATS_LAYOUT = const("<12I16x")
_FIX_LAYOUT = const("<iiHB5x")
_AFTER_NEXT_LAYOUT = const("<iiIIIHBBHBxI")  # snav_progress, from its second field
_STATES = "on_route", "off_route", "arrived"

_DEFAULT_WORK = const(200)
_LONGEST_SENTENCE = const(256)

_Point = namedtuple("_Point", "position vertex distance_m duration_s")
_Manoeuvre = namedtuple("_Manoeuvre", "type name exit bearing position")
_Instruction = namedtuple("_Instruction", "type name exit bearing position distance_m duration_s")
Piece = namedtuple("Piece", "start end joins road_class name")
LandPiece = namedtuple("LandPiece", "start end joins kind is_area name")
RoutePiece = namedtuple("RoutePiece", "start end joins distance_m")
Waypoint = namedtuple("Waypoint", "name position start_m")
_Result = namedtuple("Result", "name kind position distance_m town")
Climb = namedtuple("Climb", "height_m ascent_m descent_m")
Fix = namedtuple("Fix", "position heading")
Then = namedtuple("Then", "type exit distance_m")
_Progress = namedtuple(
    "_Progress", "state rerouted position next distance_to_next_m distance_left_m duration_left_s"
)
Stats = namedtuple(
    "Stats",
    "peak_ram scanned_cellular scanned_boundary max_queue_cellular max_queue_boundary "
    "cells_touched page_reads bytes_read ram_state ram_queues ram_settled ram_cache",
)


# Programs unpack these tuples, so what was added to them is in attributes.
class Point(_Point):
    height_m: "float | None" = None


class Result(_Result):
    number: "str | None" = None
    number_match: "str | None" = None


class Manoeuvre(_Manoeuvre):
    exit_number = destination = ""
    by_train = False


class Instruction(_Instruction):
    exit_number = destination = ""
    by_train = False


class Progress(_Progress):
    then: "Then | None" = None
    ascent_left_m: "float | None" = None


class RouteError(Exception):
    """`status` names the failure. `cause` is the exception behind an `io_error`, if any."""

    def __init__(self, status: str, cause: "Exception | None" = None) -> None:
        super().__init__(f"{status}: {repr(cause)}" if cause else status)
        self.status = status
        self.cause = cause


def _error(status: int, cause: "Exception | None" = None) -> RouteError:
    return RouteError(
        _STATUSES.split()[-status], cause if status in (_IO_ERROR, _COURSE_UNREAD) else None
    )


class Position:
    """Whole microdegrees. A board's floats have 24 bits, which is up to a metre too few."""

    def __init__(self, lat_e6: int, lon_e6: int) -> None:
        self.lat_e6 = lat_e6
        self.lon_e6 = lon_e6

    @property
    def lat(self) -> float:
        return self.lat_e6 / 1e6

    @property
    def lon(self) -> float:
        return self.lon_e6 / 1e6

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Position) and repr(self) == repr(other)

    def __repr__(self) -> str:
        return f"{_decimal(self.lat_e6)},{_decimal(self.lon_e6)}"


def _decimal(microdegrees: int) -> str:
    whole, fraction = divmod(abs(microdegrees), 1000000)
    sign = "-" if microdegrees < 0 else ""
    return f"{sign}{whole}.{fraction:06d}"


def _microdegrees(degrees: "float | str") -> int:
    if not isinstance(degrees, str):
        # The product of the whole number would be rounded again, to as much as 16 microdegrees.
        return int(degrees) * 1000000 + round((degrees - int(degrees)) * 1e6)
    text = degrees.strip()
    whole, _, fraction = (text[1:] if text[:1] in "+-" else text).partition(".")
    if not (whole + fraction).isdigit():
        raise ValueError
    size = (int(whole + (fraction + "0000000")[:7]) + 5) // 10
    return -size if text[0] == "-" else size


def _position(place: "Any") -> "tuple[int, int]":
    try:
        if isinstance(place, Position):
            lat, lon = place.lat_e6, place.lon_e6
        else:
            lat, lon = map(_microdegrees, place.split(",") if isinstance(place, str) else place)
        if abs(lat) <= 90000000 and abs(lon) <= 180000000:
            return lat, lon
    except (TypeError, ValueError, OverflowError):
        pass
    raise ValueError(f"not a latitude and longitude: {place}")


def _end(end: "End") -> "tuple[int, int, int]":
    """Returns the vertex, latitude and longitude for a request."""
    if not isinstance(end, int):
        return (0,) + _position(end)
    if end < 0 or end >> 64:
        raise ValueError(f"not a vertex id: {end}")
    return end, 0, 0


def _blocks(places: "Any") -> bytearray:
    if len(places) > _MAX_BLOCKS:
        raise ValueError("at most 4 roads can be blocked")
    blocks = bytearray(_BLOCKS_BYTES)
    for number, place in enumerate(places):
        struct.pack_into("<ii", blocks, 8 * number, *_position(place))
    blocks[8 * _MAX_BLOCKS] = len(places)
    return blocks


def _work(work: int) -> int:
    if work < 1:
        raise ValueError("work must be at least 1")
    return min(work, 1 << 29)


def _exchange(
    first: "Place" = (0, 0),
    second: "Place" = (0, 0),
    number: int = 0,
    flags: int = 0,
    text: str = "",
) -> bytearray:
    encoded = text.lstrip().encode()
    if len(encoded) >= _NAME_BYTES:
        raise ValueError("the text is longer than any name")
    corners = _position(first) + _position(second)
    return bytearray(struct.pack(_EXCHANGE_LAYOUT, *corners + (number, flags, encoded)))


def _ends(piece: "tuple[int, ...]") -> "tuple[Position, Position, bool]":
    return Position(piece[0], piece[1]), Position(piece[2], piece[3]), bool(piece[7])


class Map:
    """An image, and the block of RAM in which its routes are found, one at a time."""

    def __init__(self, source: "Any", ram: "bytearray | memoryview") -> None:
        """`source` is a path, a file with seek and readinto, or a buffer."""
        self._owns_file = isinstance(source, str)
        self._source = open(source, "rb") if self._owns_file else source
        self._ram = ram
        self._cause: Exception | None = None
        self._running = False
        try:
            self._latest = Route(self, self._open(), None)
        except BaseException:
            self.close()
            raise

    def close(self) -> None:
        """Closes the file, if it was given as a path."""
        if self._owns_file:
            self._source.close()

    def __enter__(self) -> "Map":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def route(self, start: "End", target: "End", **options: "Any") -> "Route":
        """Finds the route, or raises RouteError. Takes the options of `begin`."""
        route = self.begin(start, target, **options)
        while not route.step():
            pass
        return route

    def begin(
        self,
        start: "End",
        target: "End",
        *,
        heading: "float | None" = None,
        snap_radius_m: float = 2000,
        instructions: bool = True,
        to_via: bool = False,
        blocked: "Any" = (),
    ) -> "Route":
        """Starts a query for `Route.step` to carry out, and cancels the previous one."""
        flags = _INSTRUCTIONS * bool(instructions) | _TO_VIA * bool(to_via)
        return self._query(start, target, flags, heading, snap_radius_m, blocked)

    def follow(
        self,
        target: "End",
        *,
        start: "End | None" = None,
        snap_radius_m: float = 2000,
        to_via: bool = False,
        blocked: "Any" = (),
    ) -> "Follower":
        """Begins a journey from `start`, or else from the first fix."""
        flags = _INSTRUCTIONS | _FROM_FIX * (start is None) | _TO_VIA * bool(to_via)
        first = (0, 0) if start is None else start
        return Follower(self._query(first, target, flags, None, snap_radius_m, blocked))

    def follow_course(self, source: "Any", reverse: bool = False) -> "CourseFollower":
        """Begins on a course. `source` is as the map's."""
        self.reopen()
        return CourseFollower(self._latest, source, reverse)

    def _query(
        self,
        start: "End",
        target: "End",
        flags: int,
        heading: "float | None",
        radius: float,
        blocked: "Any",
    ) -> "Route":
        if not 1 <= radius <= 65535:
            raise ValueError("snap_radius_m must be from 1 to 65535")
        flags |= _FROM_VERTEX * isinstance(start, int) | _TO_VERTEX * isinstance(target, int)
        flags |= _HEADING * (heading is not None)
        a, b = _end(start), _end(target)
        fields = a[0], b[0], a[1], a[2], b[1], b[2], flags, round(heading or 0) % 360, round(radius)
        # Opening again takes a few reads, and lets the block serve other uses between routes.
        self._latest = Route(self, self._open(), bytearray(struct.pack(_REQUEST_LAYOUT, *fields)))
        if blocked:
            self._latest._heed(blocked)
        return self._latest

    def keeps_left(self) -> bool:
        """Whether traffic keeps left, so that a U-turn swings to the right."""
        return bool(self._opening()._call(_KEEPS_LEFT))

    def reopen(self) -> None:
        """Takes the block back from another use, for drawing and finding. Ends any query."""
        self._latest = Route(self, self._open(), None)

    def bounds(self) -> "tuple[Position, Position]":
        """Returns the south-west and north-east corners of a box round the roads."""
        exchange = _exchange()
        self._opening()._call(_MAP_BOX, None, exchange)
        south, west, north, east = struct.unpack_from("<4i", exchange)
        return Position(south, west), Position(north, east)

    def roads_in(
        self, south_west: "Place", north_east: "Place", metres_a_pixel: float = 0
    ) -> "Iterator[Piece | None]":
        """Yields the straight pieces of roads in a box, and None after a step without one."""
        opening, classes, number, name = self._opening(), _CLASSES.split(), 0, ""
        exchange = _exchange(south_west, north_east, round(min(max(metres_a_pixel, 0), 1e8) * 10))
        for raw in opening._steps(_VIEW_ROADS, _NEXT_ROAD, bytearray(_VIEW_BYTES), exchange):
            if raw and raw[5] != number:
                number, name = raw[5], opening._name(raw[5])
            yield raw and Piece(*_ends(raw), classes[min(raw[6], 14)], name)

    def land_in(
        self, south_west: "Place", north_east: "Place", metres_a_pixel: float = 0
    ) -> "Iterator[LandPiece | None]":
        """Yields the edges of areas, then lines and names, and None after a step without one."""
        opening, kinds = self._opening(), _LAND_KINDS.split()
        exchange = _exchange(south_west, north_east, round(min(max(metres_a_pixel, 0), 1e8) * 10))
        for raw in opening._steps(_VIEW_LAND, _NEXT_LAND, bytearray(_VIEW_BYTES), exchange):
            if raw and kinds[raw[8]] != "-":
                name = opening._name(raw[5]) if raw[5] else ""
                yield LandPiece(*_ends(raw), kinds[raw[8]], raw[8] < _FIRST_LAND_LINE, name)
            else:
                yield None

    def locate(self, position: "Place", radius_m: float = 2000) -> "Iterator[Result | None]":
        """Yields None after each step, and at last the nearest road if there is one."""
        if not 1 <= radius_m <= 65535:
            raise ValueError("radius_m must be from 1 to 65535")
        return self._results(_LOCATE, _exchange(position, number=round(radius_m)), ["street"])

    def kinds(self) -> "list[str]":
        opening = self._opening()
        kinds: list[str] = []
        while name := opening._call(_KIND_NAME, None, _exchange(number=len(kinds) + 1)):
            kinds.append(opening._name(name))
        return kinds

    def find(
        self,
        text: str,
        near: "Place",
        kind: "str | None" = None,
        whole_name: bool = False,
        best_first: bool = False,
    ) -> "Iterator[Result | None]":
        """Yields the results, and None after a step without one."""
        kinds = self.kinds()
        if kind and kind not in kinds:
            raise ValueError(f"not a kind of this map: {kind}")
        number = kinds.index(kind) + 1 if kind else 0
        flags = bool(whole_name) + 2 * bool(best_first)
        return self._results(_FIND, _exchange(near, near, number, flags, text), kinds)

    def next_letters(self, text: str = "") -> "Iterator[str]":
        """Yields the letters that can follow, and an empty text after a step without one."""
        search, exchange = bytearray(_SEARCH_BYTES), _exchange(text=text)
        for raw in self._opening()._steps(_FIND, _NEXT_LETTER, search, exchange):
            yield chr(raw[0]) if raw and 0 < raw[0] < 0x110000 else ""

    def _results(
        self, begin: int, exchange: bytearray, kinds: "list[str]"
    ) -> "Iterator[Result | None]":
        opening, search = self._opening(), bytearray(_SEARCH_BYTES)
        for raw in opening._steps(begin, _NEXT_RESULT, search, exchange):
            if raw:
                lat, lon, distance, name, town, kind, fit = struct.unpack_from("<iiIIIBB", exchange)
                about = kinds[kind - 1], Position(lat, lon), distance / 10
                result = Result(opening._name(name), *about, opening._name(town))
                if fit:
                    length = opening._call(_HOUSE_NUMBER, search, exchange)
                    result.number = str(exchange[24 : 24 + length], "utf-8") or None
                    result.number_match = ("house", "between", "street")[fit - 1]
                yield result
            else:
                yield None

    def _opening(self) -> "Route":
        """Shares the last query's, unless that was cancelled or another map took the block."""
        try:
            self._latest._call(_NAME, bytearray(_NAME_BYTES), 0)
        except RouteError as error:
            if error.status != "cancelled":
                raise
            self.reopen()
        return self._latest

    def _open(self) -> object:
        reader = self._reader(self._source)
        self._enter_core()
        try:
            handle = _core_open(self._ram, reader)
        finally:
            self._running = False
        if isinstance(handle, int):
            raise _error(handle, self._cause)
        return handle

    def _enter_core(self) -> None:
        # A timer's or a pin's handler can run during a read, while the core is half-way.
        if self._running:
            raise _error(_BAD_CALL)
        self._running = True
        self._cause = None

    def _reader(self, source: "Any") -> object:
        if hasattr(source, "readinto"):
            return lambda offset, buffer: self._read(source, offset, buffer)
        memoryview(source)  # raises TypeError for anything else
        return source

    def _read(self, source: "Any", offset: int, buffer: bytearray) -> bool:
        try:
            source.seek(offset)
            filled = count = source.readinto(buffer)
            while count and filled < len(buffer):
                count = source.readinto(memoryview(buffer)[filled:])
                filled += count or 0
            return filled == len(buffer)
        except Exception as cause:
            self._cause = cause
            return False


class Route:
    """A query, and then its route. It lasts until the block is used for another."""

    def __init__(self, owner: Map, handle: object, request: "bytearray | None") -> None:
        self._map = owner
        self._handle = handle
        self._cancelled = False
        self._readings = 0
        self.cost: int | None = None
        self._view: bytearray | None = None
        self._blocks: bytearray | None = None
        if request:
            self._call(_ROUTE, request)

    def step(self, work: int = _DEFAULT_WORK) -> bool:
        """Searches about `work` vertices. Returns whether the route has been found."""
        if self._call(_STEP, _work(work)) == _BUSY:
            return False
        self.cost = self._fetch(_COST, "<I")[0]
        return True

    def cancel(self) -> None:
        """Ends the query. An interrupt handler may call this."""
        self._cancelled = True

    @property
    def stats(self) -> Stats:
        return Stats(*self._fetch(_STATS, _STATS_LAYOUT))

    @property
    def climb(self) -> "Climb | None":
        """At the point last read, so after the last for the whole route. None without heights."""
        climb = bytearray(struct.calcsize(_CLIMB_LAYOUT))
        if self._call(_CLIMB, climb) == _END:
            return None
        height, ascent, descent = struct.unpack(_CLIMB_LAYOUT, climb)
        return Climb(height / 10, ascent / 10, descent / 10)

    def points(self) -> "Iterator[Point]":
        """Yields both ends, and every vertex and bend between them."""
        climb = self.climb
        for raw in self._unroll(False):
            point = Point(
                Position(raw[1], raw[2]), raw[0] if raw[7] else None, raw[3] / 10, raw[4] / 10
            )
            climb = climb and self.climb
            if climb:
                point.height_m = climb.height_m
            yield point

    __iter__ = points

    def pieces_in(self, south_west: "Place", north_east: "Place") -> "Iterator[RoutePiece | None]":
        """Yields the straight pieces in a box, and None after a step without one."""
        self._view = self._view or bytearray(_ROUTE_VIEW_BYTES)
        exchange = _exchange(south_west, north_east)
        for raw in self._steps(_VIEW_ROUTE, _NEXT_OF_ROUTE, self._view, exchange):
            yield raw and RoutePiece(*_ends(raw), raw[4] / 10)

    def _heed(self, places: "Any") -> None:
        self._blocks = _blocks(places)
        self._call(_HEED_BLOCKS, self._blocks)

    def _steps(
        self, begin: int, advance: int, state: bytearray, exchange: bytearray
    ) -> "Iterator[Any]":
        """Yields each answer as if it were a piece, or None."""
        self._call(begin, state, exchange)
        while (status := self._call(advance, state, exchange)) != _END:
            yield None if status == _BUSY else struct.unpack_from("<4i2I3B", exchange)

    def instructions(self) -> "Iterator[Instruction]":
        """Yields the manoeuvres, each with the distance and time to the next."""
        held = None
        for raw in self._unroll(True):
            if held:
                yield self._instruction(held, raw)
            held = raw
        if held:
            yield self._instruction(held, held)

    def _instruction(self, raw: "tuple[int, ...]", following: "tuple[int, ...]") -> Instruction:
        distance, duration = following[3] - raw[3], following[4] - raw[4]
        step: Instruction = self._describe(Instruction, raw, distance / 10, duration / 10)
        return step

    def _describe(
        self, form: "Any", raw: "tuple[int, ...]", *more: float, lookup: int = _NAME
    ) -> "Any":
        """Makes a Manoeuvre or an Instruction."""
        _, lat, lon, _, _, name, bearing, _, code, exit, by_train, number, destination = raw
        # Older images hold a road's several numbers with semicolons.
        written = " / ".join(part.strip() for part in self._name(name, lookup).split(";"))
        kind = _MANOEUVRES.split()[code]
        step = form(kind, written, exit or None, bearing, Position(lat, lon), *more)
        if by_train or number or destination:
            step.by_train = bool(by_train)
            step.exit_number = self._name(number, lookup)
            step.destination = self._name(destination, lookup)
        return step

    def _name(self, name: int, lookup: int = _NAME) -> str:
        if not name:
            return ""
        text = bytearray(_NAME_BYTES)
        return text[: self._call(lookup, text, name)].decode()

    def _unroll(self, only_manoeuvres: bool) -> "Iterator[tuple[int, ...]]":
        self._call(_REWIND)
        self._readings += 1
        reading = self._readings
        point = bytearray(_POINT_BYTES)
        # The core has one place in the route, which a later reading takes over.
        while reading == self._readings:
            if self._call(_NEXT, point) == _END:
                return
            if point[_MANOEUVRE_AT] or not only_manoeuvres:
                yield struct.unpack(_POINT_LAYOUT, point)
        raise _error(_BAD_CALL)

    def _fetch(self, function: int, layout: str) -> "tuple[int, ...]":
        result = bytearray(struct.calcsize(layout))
        self._call(function, result)
        return struct.unpack(layout, result)

    def _call(self, function: int, first: object = None, second: object = None) -> int:
        if self._cancelled and function != _STATS:
            raise _error(_CANCELLED)
        owner = self._map
        owner._enter_core()
        try:
            status = _core_call(self._handle, function, first, second)
        except BaseException:
            self._cancelled = True  # Ctrl-C during a read has left the core half-way
            raise
        finally:
            owner._running = False
        if status < 0:
            raise _error(status, owner._cause)
        return status


class Follower:
    """Guides one journey, and finds a new route when the fixes leave the old."""

    _feed, _follow, _lookup = _FEED, _FOLLOW, _NAME

    def __init__(self, route: Route) -> None:
        self.route = route
        self._progress = bytearray(_POINT_BYTES + struct.calcsize(_AFTER_NEXT_LAYOUT))
        self._has_heights = route.climb is not None
        self._reroutes = 0
        self._next: tuple[tuple[int, ...], Manoeuvre] | None = None

    def update(self, position: "Place", heading: "float | None" = None) -> Progress:
        """Takes the next fix. After a RouteError, the next fix tries again."""
        self.feed(position, heading)
        progress = None
        while not progress:
            progress = self.step()
        return progress

    def feed(self, position: "Place", heading: "float | None" = None) -> None:
        """Takes the next fix, for `step` to work on."""
        lat, lon = _position(position)
        fix = struct.pack(_FIX_LAYOUT, lat, lon, round(heading or 0) % 360, heading is not None)
        self.route._call(self._feed, bytearray(fix))

    def block_ahead(self) -> None:
        """Blocks the road ahead for the rest of the journey. `step` then finds a way round."""
        route = self.route
        route._blocks = route._blocks or _blocks(())
        route._call(_BLOCK_AHEAD, route._blocks)

    @property
    def blocked(self) -> "list[Position]":
        blocks = self.route._blocks or _blocks(())
        count = blocks[8 * _MAX_BLOCKS]
        return [Position(*struct.unpack_from("<ii", blocks, 8 * at)) for at in range(count)]

    @blocked.setter
    def blocked(self, places: "Any") -> None:
        """The next search heeds them."""
        self.route._heed(places)

    def step(self, work: int = _DEFAULT_WORK) -> "Progress | None":
        """Does a little work. Returns the progress once it has caught up with the last fix."""
        route = self.route
        if route._call(self._follow, self._progress, _work(work)) == _BUSY:
            return None
        lat, lon, to_next, distance, duration, reroutes, state, *then, ascent = struct.unpack_from(
            _AFTER_NEXT_LAYOUT, self._progress, _POINT_BYTES
        )
        raw = struct.unpack_from(_POINT_LAYOUT, self._progress)
        if not self._next or self._next[0] != raw:
            self._next = raw, route._describe(Manoeuvre, raw, lookup=self._lookup)
        rerouted, self._reroutes = reroutes != self._reroutes, reroutes
        route._readings += rerouted
        route.cost = route._fetch(_COST, "<I")[0] if self._has_route() else None
        figures = to_next / 10, distance / 10, duration / 10
        now = Progress(_STATES[state], rerouted, Position(lat, lon), self._next[1], *figures)
        if self._has_heights:
            now.ascent_left_m = ascent / 10
        if then[0]:
            now.then = Then(_MANOEUVRES.split()[then[0]], then[2] or None, then[1] / 10)
        return now

    def _has_route(self) -> bool:
        return True


class CourseFollower(Follower):
    """Guides along a course. `route` is the way back to it, while `is_returning`."""

    _feed, _follow, _lookup = _COURSE_FEED, _COURSE_FOLLOW, _COURSE_NAME

    def __init__(self, route: Route, source: "Any", reverse: bool = False) -> None:
        super().__init__(route)
        self._file = open(source, "rb") if isinstance(source, str) else None
        try:
            route._call(_COURSE_OPEN, route._map._reader(self._file or source), int(reverse))
        except BaseException:
            self.close()
            raise
        self._has_heights = bool(self._info()[0])

    def close(self) -> None:
        """Closes the file, if it was given as a path."""
        if self._file:
            self._file.close()

    @property
    def done_m(self) -> float:
        """Up to the traveller's place, or to where their way back joins the course."""
        return self._info()[1] / 10

    @property
    def is_returning(self) -> bool:
        return self._has_route()

    def pieces_in(self, south_west: "Place", north_east: "Place") -> "Iterator[RoutePiece | None]":
        """As `Route.pieces_in`, for the whole course."""
        view, exchange = bytearray(_COURSE_VIEW_BYTES), _exchange(south_west, north_east)
        for raw in self.route._steps(_VIEW_COURSE, _NEXT_OF_COURSE, view, exchange):
            yield raw and RoutePiece(*_ends(raw), raw[4] / 10)

    def waypoints(self, from_m: float = 0) -> "Iterator[Waypoint]":
        """Yields those from a distance on, in the order in which the course passes them."""
        raw = bytearray(struct.calcsize(_WAYPOINT_LAYOUT))
        exchange = _exchange(number=max(round(from_m * 10), 0))
        while self.route._call(_COURSE_WAYPOINT, raw, exchange) != _END:
            lat, lon, start_dm = struct.unpack(_WAYPOINT_LAYOUT, raw)
            name = struct.unpack(_EXCHANGE_LAYOUT, exchange)[-1].split(b"\0")[0]
            yield Waypoint(name.decode(), Position(lat, lon), start_dm / 10)
            exchange = _exchange(number=start_dm + 1)

    def _has_route(self) -> bool:
        return bool(self._info()[2])

    def _info(self) -> "tuple[int, ...]":
        return self.route._fetch(_COURSE_INFO, _COURSE_INFO_LAYOUT)


class Nmea:
    """Turns what one receiver sends into fixes."""

    def __init__(self) -> None:
        self._reader = bytearray(_NMEA_BYTES)
        self._fix = bytearray(struct.calcsize(_FIX_LAYOUT))
        self._unfinished = b""

    def read(self, data: "bytes | None") -> "list[Fix]":
        """Takes the next bytes, cut anywhere, or the None of a quiet UART."""
        lines = (self._unfinished + (data or b"")).replace(b"\r", b"\n").split(b"\n")
        self._unfinished = lines.pop()[-_LONGEST_SENTENCE:]
        reader = self._reader
        fixes: list[Fix] = []
        moment = None
        for line in lines:
            for sentence in line.split(b"$")[1:]:
                if _core_nmea(reader, b"$" + sentence, self._fix) == _NMEA_FIX:
                    lat, lon, heading, has_heading = struct.unpack(_FIX_LAYOUT, self._fix)
                    fixes.append(Fix(Position(lat, lon), heading if has_heading else None))
                    moment = reader[_MOMENTS_AT]
                elif moment != reader[_MOMENTS_AT]:
                    moment = None
                elif reader[_IS_VOID_AT]:  # by a sentence that the core had no reason to wait for
                    fixes.pop()
                    moment = None
        return fixes
