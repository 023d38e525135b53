"""From the ways of a map to the layers of land in its image.

    source → plane → frame and roads → sea, areas, lines → a layer for each range of scales

The modules other than `source` load shapely, which a map without land never needs.
"""
