"""What an image takes from a network's roads whatever their levels. It is made first, so that the
sources can go before the scope needs their memory, and fitting need not make it again."""

from dataclasses import dataclass, replace

import numpy as np

from ...base.arrays import Mask
from ...network import Network
from ..costs.rounding import round_weights
from ..grid import Grid, make_grid
from .plain_section import plain_vertices
from .styles import Styles, make_styles


@dataclass(frozen=True)
class Details:
    grid: Grid
    styles: Styles
    is_plain: Mask | None
    """For each vertex, if the image says which are plain."""


def take_details(network: Network, shapes: bool, names: bool) -> tuple[Network, Details]:
    """Also returns the network with the image's weights, and without what only the details need."""
    grid = make_grid(network, shapes)
    network = round_weights(network, grid)
    styles = make_styles(network, len(grid.first_bend) > 0)
    if network.roads is not None:
        no_points, no_ratios = np.zeros(0, np.int32), np.zeros(0, np.float32)
        roads = replace(
            network.roads,
            first_point=np.zeros(0, np.int64),
            point_lat=no_points,
            point_lon=no_points,
            edge_speed=no_ratios,
            edge_penalty=no_ratios,
            wait=None,
            bridges=None,
            surcharge=None,
        )
        network = replace(network, roads=roads)
    return network, Details(grid, styles, plain_vertices(network, grid, names))
