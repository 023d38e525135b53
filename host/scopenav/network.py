"""The road network that readers produce and the later stages consume."""

import enum
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .base.arrays import Integers
from .base.limits import MAX_BOUNDED_LEVELS
from .gazetteer import Gazetteer
from .land import LandLayer

UNBOUNDED = MAX_BOUNDED_LEVELS
"""The level `inf`. It compares above every bounded level."""

MICRODEGREES = 1_000_000

GRADES = np.arange(-127, 128) / 256
"""Rise over run. A steeper road counts as the last of these."""


class ScopeLevel(NamedTuple):
    """The constants of one bounded level, in weight units."""

    nu: int
    kappa: int


Scope = tuple[ScopeLevel, ...]


class Metric(enum.StrEnum):
    """What a weight measures."""

    TIME = "time"  # deciseconds, times the penalty
    DISTANCE = "distance"  # metres, times the penalty
    GIVEN = "given"  # the input's own numbers, kept as they are


class RoadFlag(enum.IntFlag):
    """What guidance needs to know of a road."""

    RAMP = 1
    ROUNDABOUT = 2
    FERRY = 4
    MOTORWAY = 8
    MINOR = 16  # driveways, parking aisles and the like: passing one is no choice
    TUNNEL = 32
    JOIN = 64  # no road, but the link between two vertices of one junction


class RoadClass(enum.IntEnum):
    """From the greatest road to the least, and then what carries a traveller."""

    MOTORWAY = 0
    TRUNK = 1
    PRIMARY = 2
    SECONDARY = 3
    TERTIARY = 4
    STREET = 5
    SERVICE = 6
    PEDESTRIAN = 7
    TRACK = 8
    CYCLEWAY = 9
    PATH = 10
    FOOTWAY = 11
    STEPS = 12
    FERRY = 13
    TRAIN = 14


class Signs(NamedTuple):
    """What is signposted where a road leaves a junction."""

    arc: NDArray[np.int32]
    """Twice the road, plus 1 if it is travelled backward. Ascending."""
    exit: NDArray[np.int32]
    """An index into the names of the roads, like `destination`."""
    destination: NDArray[np.int32]


AGAINST_TRAFFIC = 128


class Roundabouts(NamedTuple):
    """Their exits as a traveller counts them, with those that the network lacks."""

    arc: NDArray[np.int32]
    """As in `Signs`."""
    note: NDArray[np.uint8]
    """Along a ring: the exits that the arc passes or ends at, plus AGAINST_TRAFFIC if it runs so.

    Off a ring: 1 for the last exit at its junction, 2 for the one before, and so on, or 0 if it has
    no number; plus 16 times the same for one who has come against the traffic.
    """
    mini_vertex: Integers
    """For each arm of a mini-roundabout, like the next two."""
    mini_bearing: Integers
    mini_counts: NDArray[np.bool_]


@dataclass(frozen=True)
class Roads:
    """Shapes and names. A road joins two junctions; its directions and copies all share it."""

    first_point: NDArray[np.int64]
    """Road r bends at points first_point[r]:first_point[r + 1]. Its two ends are not listed."""
    point_lat: NDArray[np.int32]
    point_lon: NDArray[np.int32]
    flags: NDArray[np.uint8]
    name: NDArray[np.int32]
    """An index into `names`, whose entry 0 is the empty name."""
    names: list[str]

    # One entry for each edge of the network.
    edge_road: NDArray[np.int32]
    edge_backward: NDArray[np.bool_]
    """Whether the edge runs against the order of its road's points."""
    edge_speed: NDArray[np.float32]
    """In km/h."""
    edge_penalty: NDArray[np.float32]
    """The factor by which the weight exceeds the edge's true time or length."""

    road_class: NDArray[np.uint8] | None = None
    wait: NDArray[np.uint16] | None = None
    """Tenths of a second for each road, in either direction. A weight of time includes them."""
    signs: Signs | None = None
    vertex_circling: NDArray[np.int8] | None = None
    """For each vertex: 1 at a clockwise mini-roundabout, -1 at an anticlockwise one, or 0."""
    bridges: NDArray[np.int64] | None = None
    """The `step_keys` of the steps that lie on bridges, ascending. A bridge splits no road."""
    roundabouts: Roundabouts | None = None
    surcharge: Integers | None = None
    """For each road, the part of its weight that is neither time nor length."""
    avoided_vertices: Integers = field(default_factory=lambda: np.zeros(0, np.int32))
    """Toll booths and fords, if they are to be avoided."""

    def is_join(self) -> NDArray[np.bool_]:
        """For each road."""
        joins: NDArray[np.bool_] = self.flags & RoadFlag.JOIN != 0
        return joins

    def classes(self) -> NDArray[np.uint8]:
        """Returns `road_class`, or without it what the flags suggest."""
        if self.road_class is not None:
            return self.road_class
        flags = RoadFlag.FERRY, RoadFlag.MOTORWAY, RoadFlag.MINOR
        classes = RoadClass.FERRY, RoadClass.MOTORWAY, RoadClass.SERVICE
        chosen = np.select([self.flags & flag != 0 for flag in flags], classes, RoadClass.STREET)
        return chosen.astype(np.uint8)

    def has_sign(self) -> NDArray[np.bool_]:
        """For each edge."""
        signed = np.zeros((len(self.name), 2), np.bool_)
        if self.signs is not None:
            signed.flat[self.signs.arc] = True
        return np.where(self.edge_backward, *(signed[:, way][self.edge_road] for way in (1, 0)))


def step_keys(
    lat: NDArray[np.int32], lon: NDArray[np.int32], step: NDArray[np.int64]
) -> NDArray[np.int64]:
    """Names the steps from some points to the next by their middles, in either direction."""
    north, east = (axis[step].astype(np.int64) + axis[step + 1] for axis in (lat, lon))
    return (north << 32) + east


class Turning(NamedTuple):
    """How a traveller who faces away from their route turns round."""

    penalty: int
    """In weight units."""
    anywhere: bool
    keeps_left: bool
    barred_lat: NDArray[np.int32]
    """With `barred_lon`, the junctions that seem to have room for it, but where it is barred."""
    barred_lon: NDArray[np.int32]


class Heights(NamedTuple):
    """Every edge has one grade, from the height of its tail to that of its head."""

    of_vertex: NDArray[np.float32]
    """In metres."""
    extra_pace: NDArray[np.float64]
    """The seconds that a metre takes beyond those on the flat, for each of GRADES; or empty."""


@dataclass(frozen=True)
class Places:
    """What can be found besides streets."""

    kinds: tuple[str, ...]
    """Towns come first."""
    kind: NDArray[np.uint8]
    names: list[str]
    lat: NDArray[np.int32]
    lon: NDArray[np.int32]
    reach_m: NDArray[np.uint16]
    """How far a town lends its name to streets and places; 0 for any other."""

    @classmethod
    def none(cls) -> "Places":
        nowhere = np.zeros(0, np.int32)
        return cls(("town",), np.zeros(0, np.uint8), [], nowhere, nowhere, np.zeros(0, np.uint16))


@dataclass(frozen=True)
class Network:
    """A directed multigraph. Loops, parallel edges and several components are ordinary."""

    lat: NDArray[np.int32]
    """For each vertex, in microdegrees, like `lon` and the points of `roads`."""
    lon: NDArray[np.int32]
    tail: NDArray[np.int32]
    head: NDArray[np.int32]
    weight: NDArray[np.int32]
    """At least 1."""
    level: NDArray[np.uint8] | None
    """Below len(scope), or UNBOUNDED. None if the input has no road classes."""
    scope: Scope | None
    """None if neither the input nor a profile sets one."""
    metric: Metric = Metric.GIVEN
    locked: NDArray[np.bool_] | None = None
    """Edges closed to through traffic, which repair must not promote."""
    vertex_ids: NDArray[np.int64] | None = None
    """The input's own ids, where it has ids to keep."""
    roads: Roads | None = None
    profile: str | None = None
    """The name of the one that gave the weights and levels."""
    credit: str = ""
    """The attribution that the data's licence asks for."""
    heights: Heights | None = None
    turning: Turning | None = None
    places: Places | None = None
    gazetteer: Gazetteer = field(default_factory=Gazetteer)
    land: tuple[LandLayer, ...] = ()

    @property
    def vertex_count(self) -> int:
        return len(self.lat)

    @property
    def edge_count(self) -> int:
        return len(self.tail)


@dataclass(frozen=True)
class Stretch:
    """Of sampled pairs that have a route. A stretch of 0.01 is 1%."""

    pairs: int
    mean: float
    p999: float
    worst: float
    silly: int
    worst_start: tuple[float, float]
    worst_target: tuple[float, float]
    worst_cost: int
    worst_shortest: int


@dataclass
class Report:
    """What a build kept, skipped and repaired. Each key reads as a phrase after its count."""

    kept: dict[str, int] = field(default_factory=dict)
    skipped: dict[str, int] = field(default_factory=dict)
    repaired: dict[str, int] = field(default_factory=dict)
    image_bytes: int = 0
    stretch: Stretch | None = None
    """None if the map has no pair to measure."""
    ram_bound: int | None = None
    """In bytes, if the build was given RAM to fit. The next three are the price."""
    enlarged_cell_size: int | None = None
    stretch_before_fitting: Stretch | None = None
    scope_kept: float = 1.0
    """The share that is left of the scope's values."""

    def keep(self, what: str, count: int = 1) -> None:
        _add(self.kept, what, count)

    def skip(self, what: str, count: int = 1) -> None:
        _add(self.skipped, what, count)

    def repair(self, what: str, count: int = 1) -> None:
        _add(self.repaired, what, count)


def _add(counts: dict[str, int], what: str, count: int) -> None:
    if count:
        counts[what] = counts.get(what, 0) + int(count)
