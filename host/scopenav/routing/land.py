"""The land in a box: the core's pieces, joined into rings and lines."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator
from typing import Any, NamedTuple

from ..inputs.positions import Position
from ..land import FIRST_LINE, LandKind
from ..network import MICRODEGREES

_Point = tuple[int, int]
_KINDS = {kind.value: kind.name.lower() for kind in LandKind}


class Land(NamedTuple):
    """A ring of an area, a line, or a place for the name of a water."""

    kind: str
    points: list[Position]
    """A ring ends with its first point."""
    is_area: bool
    """Fill all rings of a kind together, by the even-odd rule. They are true only in the box."""
    name: str


def join_land(pieces: Iterable[Any], name_of: Callable[[int], str]) -> list[Land]:
    """Returns it in the order of painting."""
    edges = defaultdict[int, Counter[tuple[_Point, _Point]]](Counter)
    lines: list[tuple[int, list[_Point], int]] = []
    for piece in pieces:
        start, end = ((each.lat, each.lon) for each in (getattr(piece, "from"), piece.to))
        if piece.land_kind < FIRST_LINE:
            edges[piece.land_kind][min(start, end), max(start, end)] += 1
        elif piece.joins:
            lines[-1][1].append(end)
        else:
            lines.append((piece.land_kind, list(dict.fromkeys((start, end))), piece.name))
    lines += [(kind, ring, 0) for kind, own in edges.items() for ring in _rings(own)]
    names = {name: name_of(name) for name in sorted({line[2] for line in lines})}
    return [
        Land(
            _KINDS[kind],
            [(lat / MICRODEGREES, lon / MICRODEGREES) for lat, lon in points],
            kind < FIRST_LINE,
            names[name],
        )
        for kind, points, name in sorted(lines, key=lambda line: line[0])
        if kind in _KINDS
    ]


def _rings(edges: Counter[tuple[_Point, _Point]]) -> Iterator[list[_Point]]:
    """An edge that is there twice changes nothing."""
    neighbours = defaultdict[_Point, list[_Point]](list)
    for (a, b), count in edges.items():
        if count % 2 and a != b:
            neighbours[a].append(b)
            neighbours[b].append(a)
    for start, onward in neighbours.items():
        while onward:
            ring = [start]
            while neighbours[ring[-1]] and (len(ring) == 1 or ring[-1] != start):
                ring.append(neighbours[ring[-1]].pop())
                neighbours[ring[-1]].remove(ring[-2])
            yield ring
