"""From a map's lines to roads between junctions."""
