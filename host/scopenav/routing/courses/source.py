"""All that making a course asks of the map."""

import numpy as np
from numpy.typing import NDArray

from ..._core import ffi, lib
from ...base.errors import RouteError
from ...image.file import Image, damaged
from ...image.opened import ROOMY_RAM
from ..answers import Leg
from ..engine import Engine
from ..request import make_request
from .file import Ring, ring_key
from .parts import Routed
from .roads import Hop, Pieces, Roads, list_roads, pages_near
from .sphere import Floats, Integers, degrees_of, lengths, subdivide

_LONGEST_ROAD_UNDER_M = 50_000
_ROAD_UNDER_M = 10
_SPACING_M = 20
_SPOTS_PER_LOAD = 200


class RoadSource:
    """It has an engine of its own, so that a route that is being followed is left alone."""

    def __init__(self, image: Image) -> None:
        self._source = image.source
        self._engine = Engine(image, ROOMY_RAM)
        self.rings: dict[tuple[int, ...], Ring] = {}
        """Of all that it has routed or unrolled."""
        if self._engine.status != lib.SNAV_OK:
            raise self._damaged()

    def _damaged(self) -> RouteError:
        return damaged(self._source, "is damaged, and 'scopenav verify' says where")

    def pages(self, spots: Floats, margins_m: Floats | float) -> Integers:
        margins_m = np.broadcast_to(margins_m, len(spots))
        return pages_near(self._engine, self._source, spots, margins_m)

    def roads(self, spots: Floats, margins_m: Floats) -> Roads:
        return Roads(list_roads(self._engine, self._source, self.pages(spots, margins_m)))

    def distances(self, spots: Floats, radius_m: float) -> Floats:
        """From the nearest road. Infinite for a spot that has none within the radius."""
        least = np.zeros(len(spots))
        for first in range(0, len(spots), _SPOTS_PER_LOAD):
            own = slice(first, first + _SPOTS_PER_LOAD)
            points = list_roads(self._engine, self._source, self.pages(spots[own], radius_m))
            least[own] = Pieces.near(points, spots[own], radius_m).least_distances(
                spots[own], radius_m
            )
        return least

    def has_road_under(self, starts: Floats, ends: Floats) -> NDArray[np.bool_]:
        """For each straight line, whether all of it is on roads."""
        has_road = lengths(ends - starts) <= _LONGEST_ROAD_UNDER_M
        # Few lines pass even the first rounds, which spare decoding the roads along them.
        for spacing_m in _LONGEST_ROAD_UNDER_M, 25 * _SPACING_M, _SPACING_M:
            tried = np.flatnonzero(has_road)
            marks, line = subdivide(starts[tried], ends[tried], spacing_m)
            has_road[tried[line[np.isinf(self.distances(marks, _ROAD_UNDER_M))]]] = False
        return has_road

    def route(self, start: Floats, end: Floats, snap_radius_m: float) -> Routed | None:
        first, last = zip(*degrees_of(np.array([start, end])), strict=True)
        leg = self._engine.leg(
            make_request(first, last, lib.SNAV_INSTRUCTIONS, None, snap_radius_m)
        )
        if leg.status == lib.SNAV_CORRUPT_IMAGE:
            raise self._damaged()
        return Routed(self._with_rings_noted(leg)) if leg.status == lib.SNAV_OK else None

    def unroll(self, hops: list[Hop]) -> Leg:
        given = ffi.new("desktop_hop[]", [hop[:3] for hop in hops])
        leg = self._engine.read_leg(lib.desktop_give_route(self._engine.core, given, len(hops)))
        if leg.status != lib.SNAV_OK:
            raise self._damaged()
        return self._with_rings_noted(leg)

    def _with_rings_noted(self, leg: Leg) -> Leg:
        """The engine must still hold its route."""
        count = sum(point.exit > 0 for point in leg.manoeuvres())
        rows = ffi.new("desktop_ring[]", count)
        if count and lib.desktop_list_rings(self._engine.core, rows, count) != count:
            raise self._damaged()
        self.rings |= {ring_key(leg.point(row.point)): Ring(row.span_dm, row.turn) for row in rows}
        return leg

    def name(self, number: int) -> str:
        text = self._engine.name(number)
        if isinstance(text, int):
            raise self._damaged()
        return text
