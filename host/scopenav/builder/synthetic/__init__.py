"""Generated maps: a small region for the demo, and large road networks for benchmarks."""

from .harbour_land import demo_land
from .harbour_town import demo_region
from .lattice import road_network

__all__ = ["demo_land", "demo_region", "road_network"]
