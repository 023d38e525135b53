"""The directed graph over a map's roads."""

from typing import NamedTuple

from ...base.arrays import Integers


class TurnGraph(NamedTuple):
    """A directed graph in which every walk is legal."""

    original: Integers
    """For each vertex, the vertex of the road map that it is, or is a copy of."""
    tail: Integers
    head: Integers
    arc: Integers
