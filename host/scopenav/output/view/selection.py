"""Which roads a view has room for. A large map keeps its detail only where the routes are."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...base.arrays import Integers, Mask, marked
from ...image.contents import Table
from ...network import MICRODEGREES
from ...routing.route import Route
from .packing import bytes_of, pack_roads
from .pages import Pages

WHOLE_BYTES = 3_200_000
"""A map whose roads pack into this is shown whole."""
DETAIL_BYTES = 2_300_000

# How much further detail reaches from a stop than from the way between, and for pages of `inf`.
_STOP_REACH = 3
_TOP_REACH = 2


class Detail(NamedTuple):
    is_shown: Mask
    """For each page."""
    points: Table
    """Of the roads that those pages own, in the image's order."""


def choose_detail(pages: Pages, routes: Sequence[Route], read: Integers) -> Detail:
    """`read` are the pages that the queries read."""
    if (points := _whole(pages)) is not None:
        return Detail(np.ones(pages.count, np.bool_), points)
    distance = _distances(pages, routes)
    order = np.lexsort((distance, ~marked(pages.count, read)))
    count, left = 0, DETAIL_BYTES
    for batch in pages.batches(order):
        size = bytes_of(pack_roads(pages.roads(np.sort(batch))))
        count += min(len(batch), len(batch) * left // size)
        left -= size
        if left <= 0:
            break
    return Detail(marked(pages.count, order[:count]), pages.roads(np.sort(order[:count])))


def _whole(pages: Pages) -> Table | None:
    every_page = np.arange(pages.count)
    left = WHOLE_BYTES
    for batch in pages.batches(every_page):
        left -= bytes_of(pack_roads(pages.roads(batch)))
        if left < 0:
            return None
    return pages.roads(every_page)


def _distances(pages: Pages, routes: Sequence[Route]) -> NDArray[np.float64]:
    """For each page, as a share of how far detail reaches there."""
    from scipy.spatial import KDTree

    table = pages.table
    spots = _in_space(np.stack((table["lat"], table["lon"]), axis=1) / MICRODEGREES)
    way = np.concatenate([route.points for route in routes])
    stops = [route.points[end] for route in routes for end in (0, -1)]
    stops += [(s.lat, s.lon) for route in routes for s in route.instructions if s.type == "via"]
    to_way, to_stop = (
        KDTree(_in_space(np.array(near))).query(spots, eps=0.05)[0] for near in (way, stops)
    )
    distance: NDArray[np.float64] = np.minimum(to_way, to_stop / _STOP_REACH)
    distance[table["on_top"] != 0] /= _TOP_REACH
    return distance


def _in_space(degrees: NDArray[np.float64]) -> NDArray[np.float64]:
    lat, lon = np.radians(degrees).T
    return np.stack((np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)), axis=1)
