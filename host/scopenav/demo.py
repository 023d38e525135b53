"""The demo map: a generated region, so that trying scopenav needs no download."""

from .builder import Options, make_image
from .files import StrPath, write_atomically
from .synthetic import demo_region

START = 45.049, -29.974
TARGET = 45.0075, -29.9
"""The ends of a route across the region."""


def build_demo(path: StrPath) -> None:
    write_atomically(path, make_image(demo_region(), Options()))
