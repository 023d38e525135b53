"""From a network to a scoped network, cells and the boundary graph."""
