"""Splits roads until each has one grade, so that an image needs heights only at its vertices."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from ...base.arrays import Integers, offsets, ranges
from ...network import Network, Roads
from ..costs.hills import weigh_pieces
from ..geometry import Floats
from .survey import Survey

TOLERANCE_M = 4
"""How far the even grade of an edge may stray from its road's heights."""


def split_where_grades_change(
    network: Network, survey: Survey, height: NDArray[np.float32]
) -> tuple[Network, NDArray[np.float32], Floats]:
    """Also returns the height of each vertex and the length of each edge."""
    roads, tracks = network.roads, survey.tracks
    assert roads is not None
    profile = height[survey.road_posts]
    knot = _knots(profile, survey.first_post)
    knot_road = np.searchsorted(survey.first_post, knot, "right") - 1
    part = (knot - survey.first_post[knot_road]) / (np.diff(survey.first_post)[knot_road] - 1)
    knot_along = tracks.along[tracks.first[knot_road]] + part * tracks.length[knot_road]
    before_knot, knot_lat, knot_lon = tracks.locate(knot_along)

    # A road with k knots becomes k + 1 pieces, and each of its edges a chain of as many.
    knots = np.bincount(knot_road, minlength=len(roads.flags))
    first_knot, first_piece = offsets(knots), offsets(knots + 1)
    piece_road = np.repeat(np.arange(len(knots)), knots + 1)
    after_knot = knot_road + np.arange(len(knot)) + 1
    begin, end = (tracks.along[at][piece_road] for at in (tracks.first[:-1], tracks.first[1:] - 1))
    begin[after_knot] = end[after_knot - 1] = knot_along

    own = knots[roads.edge_road]
    edge = np.repeat(np.arange(network.edge_count, dtype=np.int32), own + 1)
    is_backward, road = roads.edge_backward[edge], roads.edge_road[edge]
    rank = ranges(np.zeros_like(own), own + 1)
    first_added, added_knot = _chains(network, roads, own, first_knot)
    ahead = network.vertex_count + first_added[edge] + rank
    start = np.where(
        rank == 0, np.where(is_backward, network.head[edge], network.tail[edge]), ahead - 1
    )
    finish = np.where(
        rank == own[edge], np.where(is_backward, network.tail[edge], network.head[edge]), ahead
    )
    piece = first_piece[road] + rank

    first_point = np.empty(len(piece_road) + 1, np.int64)
    first_point[first_piece] = roads.first_point
    first_point[after_knot] = before_knot - 2 * knot_road
    pieces = replace(
        roads,
        first_point=first_point,
        flags=roads.flags[piece_road],
        name=roads.name[piece_road],
        edge_road=piece.astype(np.int32),
        edge_backward=is_backward,
        edge_speed=roads.edge_speed[edge],
        edge_penalty=roads.edge_penalty[edge],
        road_class=None if roads.road_class is None else roads.road_class[piece_road],
        wait=None if roads.wait is None else _waits(roads.wait, first_piece),
    )
    if roads.signs is not None:
        arc = _first_pieces(roads.signs.arc, first_piece)
        pieces = replace(pieces, signs=roads.signs._replace(arc=arc))
    if roads.roundabouts is not None:
        arc = _first_pieces(roads.roundabouts.arc, first_piece)
        pieces = replace(pieces, roundabouts=roads.roundabouts._replace(arc=arc))
    if roads.vertex_circling is not None:
        pieces = replace(
            pieces, vertex_circling=np.pad(roads.vertex_circling, (0, len(added_knot)))
        )

    length = (end - begin)[piece]
    split = replace(
        network,
        lat=np.concatenate((network.lat, np.rint(knot_lat[added_knot]).astype(np.int32))),
        lon=np.concatenate((network.lon, np.rint(knot_lon[added_knot]).astype(np.int32))),
        tail=np.where(is_backward, finish, start).astype(np.int32),
        head=np.where(is_backward, start, finish).astype(np.int32),
        weight=weigh_pieces(network, edge, pieces, length),
        level=None if network.level is None else network.level[edge],
        locked=None if network.locked is None else network.locked[edge],
        roads=pieces,
    )
    return split, np.concatenate((height[survey.vertex_post], profile[knot[added_knot]])), length


def _first_pieces(arcs: Integers, first_piece: Integers) -> NDArray[np.int32]:
    """Returns the arcs of the pieces with which some arcs begin. They keep their order."""
    against = arcs & 1
    return np.asarray(2 * (first_piece[(arcs >> 1) + against] - against) + against, np.int32)


def _knots(profile: NDArray[np.float32], first: NDArray[np.int64]) -> NDArray[np.int64]:
    """Douglas and Peucker's simplification, of all roads at once. Returns the inner posts kept."""
    low, high = first[:-1], first[1:] - 1
    kept = [np.zeros(0, np.int64)]
    while (has_inner := high - low > 1).any():
        low, high = low[has_inner], high[has_inner]
        inner = high - low - 1
        post, span = ranges(low + 1, inner), np.repeat(np.arange(len(low)), inner)
        grade = (profile[high] - profile[low]) / (high - low)
        error = np.abs(profile[post] - profile[low][span] - grade[span] * (post - low[span]))
        worst = np.maximum.reduceat(error, offsets(inner)[:-1])
        hits = np.flatnonzero((error == worst[span]) & (error > TOLERANCE_M))
        hits = hits[np.diff(span[hits], prepend=-1) > 0]
        kept.append(post[hits])
        low = np.concatenate((low[span[hits]], post[hits]))
        high = np.concatenate((post[hits], high[span[hits]]))
    return np.sort(np.concatenate(kept))


def _chains(
    network: Network, roads: Roads, knots: Integers, first_knot: Integers
) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    """Returns for each edge the first of its new vertices, and for each of those its knot.

    Only an edge and its very opposite share them. Sharing them with a copy would undo the turn
    restriction that the copy is for.
    """
    edges = np.flatnonzero(knots)
    ends = np.stack((network.tail[edges], network.head[edges]))
    ends = np.where(roads.edge_backward[edges], ends[::-1], ends)
    chains, chain = np.unique(
        np.vstack((roads.edge_road[edges], ends)), axis=1, return_inverse=True
    )
    road = chains[0]
    counts = first_knot[road + 1] - first_knot[road]
    first_added = np.zeros(network.edge_count, np.int64)
    first_added[edges] = offsets(counts)[chain.ravel()]
    return first_added, ranges(first_knot[road], counts)


def _waits(wait: NDArray[np.uint16], first_piece: Integers) -> NDArray[np.uint16]:
    """A road's wait is that of the junctions at its ends."""
    shared = np.zeros(first_piece[-1], np.uint16)
    shared[first_piece[:-1]] = wait // 2
    shared[first_piece[1:] - 1] += wait - wait // 2
    return shared
