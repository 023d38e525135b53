"""What stands at a few junctions: signs and mini-roundabouts, each a table sorted by vertex."""

import numpy as np
from numpy.typing import NDArray

from ...base.arrays import Integers
from ...image.parameters import Parameters
from ...network import Network
from .rows import Field, Rows, pack


def sign_names(network: Network, names: bool) -> NDArray[np.int32]:
    """Returns the names that `write_signs` needs the image's numbers of."""
    signs = network.roads and network.roads.signs
    if not (signs and names):
        return np.zeros(0, np.int32)
    return np.concatenate((signs.exit, signs.destination))


def write_signs(
    network: Network, handle: Integers, style: Integers, numbers: Integers, parameters: Parameters
) -> bytes:
    roads = network.roads
    if not (roads and roads.signs and len(numbers)):
        return b""
    edges = np.flatnonzero(roads.has_sign())
    edges = edges[np.argsort(handle[network.tail[edges]], kind="stable")]
    place = roads.signs.arc.searchsorted(2 * roads.edge_road[edges] + roads.edge_backward[edges])
    fields = [
        Field(handle[network.head[edges]], handle_bits(parameters)),
        Field(style[edges], parameters.style_bits),
        *(Field(names[place], parameters.name_bits) for names in numbers.reshape(2, -1)),
    ]
    return vertex_table(handle[network.tail[edges]], fields, parameters)


def write_mini_roundabouts(network: Network, handle: Integers, parameters: Parameters) -> bytes:
    if network.roads is None or network.roads.vertex_circling is None:
        return b""
    circling = network.roads.vertex_circling
    vertices = np.flatnonzero(circling)
    vertices = vertices[np.argsort(handle[vertices])]
    return vertex_table(handle[vertices], [Field(circling[vertices] > 0, 1)], parameters)


def handle_bits(parameters: Parameters) -> int:
    return parameters.page_bits + parameters.slot_bits


def vertex_table(handles: Integers, fields: list[Field], parameters: Parameters) -> bytes:
    if not len(handles):
        return b""
    rows = Rows(len(handles), [Field(handles, handle_bits(parameters)), *fields])
    return pack(Rows(1, [Field(len(handles), 32)]), rows)
