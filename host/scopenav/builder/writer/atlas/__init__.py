"""The optional sections for searching a map by name, and for drawing it at far scales."""

from .entries import index_names
from .index_section import write_index
from .overview_section import write_overview
from .owned_roads import OwnedRoads

__all__ = ["OwnedRoads", "index_names", "write_index", "write_overview"]
