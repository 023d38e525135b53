"""What a map offers besides routes: roads in a box, the nearest road, and finding by name."""

import functools
import itertools
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

from .._core import ffi, lib
from ..base.errors import InputError, RouteError
from ..base.folding import fold
from ..base.limits import MAX_NAME_BYTES
from ..image.opened import OpenedImage
from ..inputs.decoding import quoted
from ..inputs.positions import Position
from ..network import MICRODEGREES, RoadClass
from .land import Land, join_land
from .near_spellings import near_spellings
from .request import DEFAULT_SNAP_RADIUS_M, make_request
from .router import Router

Box = tuple[float, float, float, float]
"""South, west, north and east, in degrees. West is greater than east across longitude 180."""

DEFAULT_LIMIT = 10

_SUGGESTIONS = 3
_REMEMBERED_NAMES = 4096
_NUMBER_MATCHES = None, "house", "between", "street"


@dataclass(frozen=True)
class Place:
    """A street, a town or a useful place."""

    name: str
    """Empty if it has none, like `town`."""
    kind: str
    lat: float
    """Of a street, that of its nearest point, like `lon`."""
    lon: float
    distance_m: float | None
    """None if the search was near nothing."""
    town: str
    number: str | None = None
    """That of the house, as the map writes it."""
    number_match: str | None = None
    """What a number in the text has led to: "house", "between" its neighbours, or the "street"."""

    @property
    def position(self) -> Position:
        return self.lat, self.lon


class Road(NamedTuple):
    """As much of a road as runs through a box."""

    points: list[Position]
    road_class: str
    name: str


class Atlas(Router):
    """None of this disturbs a route that is being followed."""

    _engine: OpenedImage
    _route_view: Any = None

    def bounds(self) -> Box:
        """Returns a box round all the roads."""
        box = ffi.new("snav_box *")
        self._call(lib.snav_map_box, box)
        return *_degrees(box.south_west), *_degrees(box.north_east)

    def roads_in(self, box: Box, metres_a_pixel: float = 0) -> list[Road]:
        """At far scales these are the greater roads, simplified."""
        lines: list[tuple[list[Position], int, int]] = []
        for piece in self._pieces(box, metres_a_pixel):
            if not piece.joins:
                lines.append(([_degrees(getattr(piece, "from"))], piece.road_class, piece.name))
            lines[-1][0].append(_degrees(piece.to))
        names = {name: self._name(name) for name in sorted({line[2] for line in lines})}
        return [Road(points, _CLASSES[kind], names[name]) for points, kind, name in lines]

    def land_in(self, box: Box, metres_a_pixel: float = 0) -> list[Land]:
        """Returns water, woods, railways and the like, in the order of painting."""
        return join_land(self._pieces(box, metres_a_pixel, is_land=True), self._name)

    def _pieces(self, box: Box, metres_a_pixel: float, is_land: bool = False) -> Iterator[Any]:
        if not metres_a_pixel >= 0:
            raise InputError(f"the scale must be 0 or more metres a pixel, not {metres_a_pixel}")
        begin = lib.snav_view_land if is_land else lib.snav_view_roads
        advance = lib.snav_next_land if is_land else lib.snav_next_road
        view, piece = ffi.new("snav_view *"), ffi.new("snav_piece *")
        self._call(begin, view, _box(box), round(min(10 * metres_a_pixel, 2**31)))
        return (piece for _ in self._steps(advance, view, piece))

    def route_in(self, box: Box) -> list[list[Position]]:
        """Returns the parts in a box of the route that is being followed, or else of the last leg
        that was found. Without a route there are none."""
        self._route_view = self._route_view or ffi.new("snav_route_view *")
        piece = ffi.new("snav_piece *")
        arguments = self._route_view, _box(box)
        lines: list[list[Position]] = []
        if self._engine.status or lib.snav_cost(self._engine.core, ffi.new("uint32_t *")):
            return lines
        self._call(lib.snav_view_route, *arguments)
        for _ in self._steps(lib.snav_next_of_route, self._route_view, piece):
            if not piece.joins:
                lines.append([_degrees(getattr(piece, "from"))])
            lines[-1].append(_degrees(piece.to))
        return lines

    def locate(self, position: Position, radius_m: float = DEFAULT_SNAP_RADIUS_M) -> Place | None:
        """Returns the nearest road within the radius, with its name if it has one."""
        radius = make_request(0, 0, snap_radius_m=radius_m).snap_radius_m
        search = ffi.new("snav_search *")
        self._call(lib.snav_locate, search, _position(position), radius)
        return next(self._results(search, ["street"], has_distance=True), None)

    def kinds(self) -> list[str]:
        """Returns what can be found: street, town, and the kinds of places of the map's profile."""
        names = (self._call(lib.snav_kind_name, kind) for kind in itertools.count(1))
        return [self._name(name) for name in itertools.takewhile(bool, names)]

    def find(
        self,
        text: str = "",
        *,
        near: Position | None = None,
        kind: str | None = None,
        whole_name: bool = False,
        limit: int | None = DEFAULT_LIMIT,
        best_first: bool | None = None,
    ) -> list[Place]:
        """Finds what has `text` at the start of a word of its name, and then looser matches. The
        text may hold a house number and a town.

        Of equal matches the nearest come first, or without `near` the most central. With
        `best_first`, which is the default without `near`, whole names come first, and of those
        the greatest towns.
        """
        return list(self._find(text, near, kind, limit, whole_name, best_first))

    def _find(
        self,
        text: str,
        near: Position | None,
        kind: str | None,
        limit: int | None,
        whole_name: bool = False,
        best_first: bool | None = None,
    ) -> Iterator[Place]:
        if limit is not None and limit < 0:
            raise InputError(f"the limit must be 0 or more, not {limit}")
        kinds = self.kinds()
        number = lib.SNAV_ANY_KIND if kind is None else self._kind_number(kind, kinds)
        flags = lib.SNAV_WHOLE_NAME * bool(whole_name)
        flags |= lib.SNAV_BEST_FIRST * (near is None if best_first is None else bool(best_first))
        search = self._search(
            text, number, flags, _position(self._middle() if near is None else near)
        )
        found = self._results(search, kinds, has_distance=near is not None)
        return itertools.islice(found, None if limit is None else min(limit, 2**31))

    def suggest(
        self, text: str, *, near: Position | None = None, kind: str | None = None
    ) -> list[str]:
        """Returns a few names that are spelt nearly like `text`, the likeliest first."""
        names: dict[str, None] = {}
        for spelt in near_spellings(text, self._call):
            if len(spelt.encode()) > MAX_NAME_BYTES:
                continue
            found = self.find(
                spelt, near=near, kind=kind, whole_name=True, limit=1, best_first=True
            )
            if not found and len(names) < _SUGGESTIONS - 1:
                found = self.find(spelt, near=near, kind=kind, limit=1)
            names.update(dict.fromkeys(place.name for place in found))
            if len(names) == _SUGGESTIONS:
                break
        return list(names)

    def next_letters(self, text: str = "") -> str:
        """Returns the letters with which `text` can go on and still find something."""
        search = self._search(text, lib.SNAV_ANY_KIND, 0, _position((0, 0)))
        letter = ffi.new("uint32_t *")
        codes = [letter[0] for _ in self._steps(lib.snav_next_letter, search, letter)]
        return "".join(chr(code) for code in codes if code < 0x110000)

    def _middle(self) -> Position:
        south, west, north, east = self.bounds()
        return (south + north) / 2, 180 if east - west > 359 else (west + east) / 2

    def _kind_number(self, kind: str, kinds: list[str]) -> int:
        for spell in str, lambda name: fold(name).removesuffix("s"):
            spelled = list(map(spell, kinds))
            if spell(kind) in spelled:
                return spelled.index(spell(kind)) + 1
        raise InputError(f"{self._source}: has no kind {quoted(kind)}; it has {', '.join(kinds)}")

    def _search(self, text: str, kind: int, flags: int, near: Any) -> Any:
        encoded = text.lstrip().replace("\0", " ").encode(errors="replace")
        if len(encoded) > MAX_NAME_BYTES:
            raise InputError(
                f"{quoted(text)} is longer than any name, at over {MAX_NAME_BYTES} bytes"
            )
        search = ffi.new("snav_search *")
        self._call(lib.snav_find, search, encoded, kind, flags, near)
        return search

    def _results(self, search: Any, kinds: list[str], has_distance: bool) -> Iterator[Place]:
        result, number = ffi.new("snav_result *"), ffi.new("char[]", lib.SNAV_NUMBER_BYTES)
        backlog = ffi.gc(ffi.new("desktop_backlog *"), lib.desktop_backlog_free)
        name_of = functools.lru_cache(_REMEMBERED_NAMES)(self._name)
        for _ in self._steps(lib.desktop_next_result, search, backlog, result):
            if result.kind > len(kinds):
                raise self._failure(lib.SNAV_CORRUPT_IMAGE)
            has_number = result.number_fit and self._call(lib.snav_house_number, search, number)
            yield Place(
                name_of(result.name),
                kinds[result.kind - 1],
                *_degrees(result.position),
                result.distance_dm / 10 if has_distance else None,
                name_of(result.town),
                ffi.string(number).decode(errors="replace") if has_number else None,
                _NUMBER_MATCHES[result.number_fit],
            )

    def _call(self, function: Any, *arguments: Any) -> int:
        status: int = self._engine.status or function(self._engine.core, *arguments)
        if status == lib.SNAV_NOT_IN_IMAGE:
            raise RouteError(
                "not_searchable",
                f"{self._source}: cannot be searched; build it again from a map with names, "
                "without --no-search or --no-names",
            )
        if status < 0:
            raise self._failure(status)
        return status

    def _steps(self, function: Any, *arguments: Any) -> Iterator[None]:
        """Yields whenever the function has given something."""
        while (status := self._call(function, *arguments)) != lib.SNAV_END:
            if status == lib.SNAV_OK:
                yield


_CLASSES = [each.name.lower() for each in RoadClass] + ["street"]  # the core's field has four bits


def _degrees(position: Any) -> Position:
    return position.lat / MICRODEGREES, position.lon / MICRODEGREES


def _microdegrees(position: Position) -> tuple[int, int]:
    try:
        lat, lon = position
        if abs(lat) <= 90 and abs(lon) <= 180:
            return round(lat * MICRODEGREES), round(lon * MICRODEGREES)
    except (TypeError, ValueError):
        pass
    raise InputError(f"{position!r} is not a (latitude, longitude) in degrees")


def _position(position: Position) -> Any:
    return ffi.new("snav_position *", _microdegrees(position))


def _box(box: Box) -> Any:
    try:
        south, west, north, east = box
        if south <= north:
            return ffi.new(
                "snav_box *", (_microdegrees((south, west)), _microdegrees((north, east)))
            )
    except (TypeError, ValueError, InputError):
        pass
    raise InputError(f"{box!r} is not a box of south, west, north and east in degrees")
