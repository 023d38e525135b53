"""The demo map: a generated region, so that trying scopenav needs no download."""

from ..base.files import StrPath, write_atomically
from .pipeline import Options, make_image
from .synthetic import demo_region

START = 45.049, -29.974
TARGET = 45.0075, -29.9
"""The ends of a route across the region."""


def build_demo(path: StrPath) -> None:
    write_atomically(path, make_image(demo_region(), Options()))
