"""The units of the heights section."""

DECIMETRES_A_STEP = 2
LOWEST_STEP = -4096
"""The height that is stored as 0."""
PACE_ONE = 2**11
"""A second a metre."""
