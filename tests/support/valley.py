"""A drawn map for courses, and tracks on it. A column is 50 m, and a row 100 m."""

import random

from support.drawn import Drawing
from support.drives import drive, with_noise

PICTURE = """
a---------b----1----c---------d
|         |         |         |
|         |    2    |         |
e---------f---------g---------h
|         |         |         |
|         |    3    |    4    |
|         |         |         |
i---------j---------k----l    m
          |
          5
          n
"""
WAYS = {
    "abcd": "name=North Street",
    "efgh": "highway=secondary, name=Middle Street",
    "ijkl": "name=South Street",
    "aei": "name=West Road",
    "bfjn": "name=Mill Road",
    "cgk": "name=Church Road, oneway=yes",
    "dhm": "name=East Road",
}
VALLEY = Drawing(PICTURE, WAYS, restrictions=[("efgh", "h", "dhm", "restriction=no_left_turn")])


def line_through(marks, drawing=VALLEY):
    return [drawing.at(mark) for mark in marks]


def moments_along(marks, noise=0, speed=5, drawing=VALLEY, **options):
    moments = drive(line_through(marks, drawing), speed)
    return list(with_noise(moments, random.Random(marks), deviation=noise, **options))


def track_along(marks, noise=0, speed=5, drawing=VALLEY):
    return [moment.position for moment in moments_along(marks, noise, speed, drawing)]
