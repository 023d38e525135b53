"""Reads files into networks, and finds plain shortest paths on those, with no builder or core."""

import heapq
import itertools
from collections import defaultdict

import numpy as np
import pytest

from scopenav.base.errors import InputError
from scopenav.builder.readers import read_network
from scopenav.network import Report
from support.drawn import metres


def read(*paths, **options):
    return read_network(paths, report=Report(), **options)


def refusal(*paths, **options):
    """Returns the message that the files are refused with."""
    with pytest.raises(InputError) as caught:
        read(*paths, **options)
    assert "\n" not in str(caught.value)
    return str(caught.value)


def content(network):
    """Returns a network in a form that == compares."""
    fields = vars(network) | (vars(network.roads) if network.roads else {}) | {"roads": None}
    places = vars(network.places) if network.places else {}
    fields |= {f"places.{key}": value for key, value in places.items()} | {"places": None}
    fields["gazetteer"] = repr(network.gazetteer)
    return {key: _plain(value) for key, value in fields.items()}


def _plain(value):
    if isinstance(value, tuple):
        return tuple(map(_plain, value))
    return value.tolist() if isinstance(value, np.ndarray) else value


def edge_points(network, edge):
    """Returns the (lat, lon) of an edge's tail, bends and head."""
    roads = network.roads
    start, stop = roads.first_point[roads.edge_road[edge] :][:2]
    bends = list(zip(roads.point_lat[start:stop], roads.point_lon[start:stop], strict=True))
    tail, head = (
        (network.lat[v], network.lon[v]) for v in (network.tail[edge], network.head[edge])
    )
    points = [tail, *(bends[::-1] if roads.edge_backward[edge] else bends), head]
    return [(int(lat) / 1e6, int(lon) / 1e6) for lat, lon in points]


class DrawnNetwork:
    """The network that a drawing gives, asked in the drawing's letters."""

    def __init__(self, drawing, *paths, **options):
        self.drawing = drawing
        self.report = Report()
        self.network = read_network(paths, report=self.report, **options)
        self.edges = [
            drawing.spell(edge_points(self.network, edge))
            for edge in range(self.network.edge_count)
        ]

    def edge(self, step):
        """Returns the index of an edge that runs along letters such as "ab"."""
        return next(index for index, letters in enumerate(self.edges) if step in letters)

    def speed(self, step):
        return float(self.network.roads.edge_speed[self.edge(step)])

    def route(self, start, target):
        """Returns the letters on the lightest path between two letters, or None."""
        moves, queue = defaultdict(list), []
        for edge, letters in enumerate(self.edges):
            bends = [(edge, index) for index in range(1, len(letters) - 1)]
            places = [(-1, self.network.tail[edge]), *bends, (-1, self.network.head[edge])]
            lengths = [metres(*map(self.drawing.at, step)) for step in itertools.pairwise(letters)]
            for index, length in enumerate(lengths):
                share = self.network.weight[edge] * length / sum(lengths)
                moves[places[index]].append((share, letters[index + 1], places[index + 1]))
                if letters[index] == start:
                    heapq.heappush(queue, (0, start, places[index]))
        settled = set()
        while queue:
            cost, path, place = heapq.heappop(queue)
            if path[-1] == target:
                return path
            if place not in settled:
                settled.add(place)
                for share, letter, after in moves[place]:
                    heapq.heappush(queue, (cost + share, path + letter, after))
        return None


def read_drawing(drawing, folder, **options):
    return DrawnNetwork(drawing, drawing.write(folder / "drawn.osm"), **options)
