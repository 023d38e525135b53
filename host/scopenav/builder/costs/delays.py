"""What a town costs: waits at signals, signs and greater roads, and slow progress in dense streets.

A wait belongs to a road, not to one direction of it, since two directions of equal weight share a
record in the image. So each arm of a junction bears half of the wait there, and a route that passes
it pays one half on the way in and the other on the way out.
"""

import numpy as np
from numpy.typing import NDArray

from ...base.arrays import Integers, Mask, among
from ...network import MICRODEGREES, RoadClass, RoadFlag
from ...profiles.rules import Delays
from ..geometry import EARTH_RADIUS_M, Floats
from ..roads.lines import CLOSED, Lines, RoadMap

_LONGEST_WAIT_DS = 18_000

# Junctions that are joined by so short a road are one crossing.
_CROSSING_M = 40

# Density is counted in the square of three by three cells around a junction.
_CELL_M = 300
# Junctions to a square kilometre, at which streets are one step denser. Few steps make few styles.
_DENSITIES = (25, 65)
# The share of the slowdown that a road without crossings suffers.
_MOTORWAY_SHARE = 0.5
_COLUMNS = 1 << 20


def road_waits(lines: Lines, roads: RoadMap, delays: Delays) -> NDArray[np.uint16]:
    """Returns the tenths of a second that travelling each road takes beyond its length."""
    seconds = _at_nodes(lines, roads)
    if delays.greater_road:
        gives_way = _gives_way(roads)
        # Where signals rule the junction, they are what one waits for.
        signals = lines.waits.node[~lines.waits.spares_greatest]
        gives_way &= ~among(roads.vertex_node, signals)[roads.arc_tail]
        seconds += (gives_way[::2].astype(np.int8) + gives_way[1::2]) * (delays.greater_road / 2)
    # A timetable has its waits in it.
    seconds[roads.flags & RoadFlag.FERRY != 0] = 0
    return np.minimum(np.rint(10 * seconds), _LONGEST_WAIT_DS).astype(np.uint16)


def _at_nodes(lines: Lines, roads: RoadMap) -> Floats:
    waits = lines.waits
    node, arc, is_against = roads.arcs_from(lines, waits.node)
    place = np.searchsorted(waits.node, node)
    share = np.full(len(arc), 0.5)

    # A sign for one direction stands on a road's approach to a junction, whose other arms have
    # their own. So on a two-way road each direction bears half, and on a one-way road one all.
    is_inner = np.bincount(place)[place] <= 2
    is_two_way = (roads.arc_travel[arc] != CLOSED) & (roads.arc_travel[arc ^ 1] != CLOSED)
    facing = waits.facing[place]
    share[is_inner & is_two_way & ((facing != 0) | waits.is_approach[place])] /= 2
    faced = arc ^ (is_against != (facing < 0))
    share[is_inner & (facing != 0) & (roads.arc_travel[faced] == CLOSED)] = 0

    # On the junction itself, a sign or a crossing holds up only the lesser roads, if any are.
    rank = roads.road_class[arc >> 1]
    greatest, least = np.full(len(waits.node), 255, np.uint8), np.zeros(len(waits.node), np.uint8)
    np.minimum.at(greatest, place, rank)
    np.maximum.at(least, place, rank)
    has_priority = (rank == greatest[place]) & (rank < least[place])
    share[~is_inner & waits.spares_greatest[place] & has_priority] = 0

    # A divided crossing has signals on each of its junctions, but holds a route up only once. The
    # arms that lead in and out bear the wait, and the roads within it none.
    is_crossing = ~is_inner & ~waits.spares_greatest[place]
    ends = np.bincount(arc[is_crossing] >> 1, minlength=len(roads.length))
    share[is_crossing & (ends[arc >> 1] == 2) & (roads.length[arc >> 1] < _CROSSING_M)] = 0
    return np.bincount(arc >> 1, share * waits.seconds[place], len(roads.length)).astype(np.float64)


def _gives_way(roads: RoadMap) -> Mask:
    """Tells which arcs leave a junction that a greater main road runs through."""
    flags, tail = roads.flags.repeat(2), roads.arc_tail
    is_ramp = flags & RoadFlag.RAMP != 0
    # A roundabout comes before all that joins it, and a ramp before nothing.
    rank = np.where(flags & RoadFlag.ROUNDABOUT, -1, roads.road_class.repeat(2).astype(np.int8))
    is_main = (rank <= RoadClass.TERTIARY) & ~is_ramp
    greatest = np.full(len(roads.lat), len(RoadClass), np.int8)
    np.minimum.at(greatest, tail[is_main], rank[is_main])
    is_greatest = is_main & (rank == greatest[tail])
    runs_through = np.bincount(tail[is_greatest], minlength=len(greatest)) >= 2
    merges = is_ramp & (greatest[tail] >= 0) & (greatest[tail] <= RoadClass.TRUNK)
    gives_way: Mask = runs_through[tail] & ~is_greatest & ~merges
    return gives_way


def road_slowdowns(roads: RoadMap, delays: Delays) -> NDArray[np.float32]:
    """Returns for each road the factor on its time that the streets around it cause."""
    if delays.dense_streets == 1:
        return np.ones(len(roads.length), np.float32)
    is_street = (roads.flags & RoadFlag.MINOR == 0) & (roads.road_class <= RoadClass.STREET)
    arms = np.bincount(roads.arc_tail[is_street.repeat(2)], minlength=len(roads.lat))
    step = np.searchsorted(_DENSITIES, _density(roads, arms >= 3), "right").astype(np.uint8)
    # A long road out of town is a country road.
    share = np.minimum(step[roads.arc_tail[::2]], step[roads.arc_tail[1::2]]) / np.float32(
        len(_DENSITIES)
    )
    share[roads.road_class <= RoadClass.TRUNK] *= _MOTORWAY_SHARE
    share[roads.flags & RoadFlag.FERRY != 0] = 0
    return (1 + share * (delays.dense_streets - 1)).astype(np.float32)


def _density(roads: RoadMap, is_junction: Mask) -> Floats:
    """Returns the junctions to a square kilometre around each vertex."""
    height = np.degrees(_CELL_M / EARTH_RADIUS_M) * MICRODEGREES

    def columns_in(row: Integers) -> Integers:
        circle = 360 * MICRODEGREES * np.cos(np.radians((row + 0.5) * height / MICRODEGREES))
        return np.asarray(np.maximum(circle // height, 3), np.int64)

    row = (roads.lat // height).astype(np.int64)
    turns = roads.lon / (360 * MICRODEGREES) % 1
    cells, cell = np.unique(
        row * _COLUMNS + (turns * columns_in(row)).astype(np.int64), return_inverse=True
    )
    junctions = np.bincount(cell[is_junction], minlength=len(cells))
    row, column = np.divmod(cells, _COLUMNS)
    turns = (column + 0.5) / columns_in(row)
    around = np.zeros(len(cells))
    for near_row in row - 1, row, row + 1:
        count = columns_in(near_row)
        for step in -1, 0, 1:
            near = near_row * _COLUMNS + ((turns * count).astype(np.int64) + step) % count
            found = np.minimum(np.searchsorted(cells, near), len(cells) - 1)
            around += junctions[found] * (cells[found] == near)
    density: Floats = around[cell] / (3 * _CELL_M / 1000) ** 2
    return density
