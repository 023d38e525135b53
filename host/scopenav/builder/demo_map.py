"""The demo map: a generated region, so that trying scopenav needs no download."""

from dataclasses import replace

from ..base.files import StrPath, write_atomically
from ..gazetteer import Gazetteer
from ..network import Report
from .pipeline import Options, make_image
from .synthetic import demo_land, demo_region
from .synthetic.harbour_houses import demo_houses

START = 45.049, -29.974
TARGET = 45.0075, -29.9
"""The ends of a route across the region."""


def build_demo(path: StrPath) -> None:
    from .land.layers import make_layers  # which loads shapely

    region = demo_region()
    land = make_layers(demo_land(), region, None, Report())
    region = replace(region, land=land, gazetteer=Gazetteer(houses=demo_houses(region)))
    write_atomically(path, make_image(region, Options()))
