"""Generated road networks: a small region for the demo, and large ones for benchmarks."""

from .harbour_town import demo_region
from .lattice import road_network

__all__ = ["demo_region", "road_network"]
