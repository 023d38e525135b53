"""The land from MicroPython, against the desktop."""

import re

from interpreters import HERE
from test_micropython import demo_image, micropython, text  # noqa: F401

import scopenav
from scopenav.land import FIRST_LINE, LandKind

BOX = 45.01, -29.95, 45.04, -29.92

SCRIPT = """
import scopenav
roads = scopenav.Map("map.snav", bytearray(8192))
print([(str(p.start), str(p.end)) + p[2:] for p in roads.land_in({!r}, {!r}, 8) if p])
"""


def test_the_pieces_equal_the_desktops(micropython, demo_image, tmp_path):  # noqa: F811
    built = scopenav.open(demo_image)
    pieces = [
        (
            *(text((end.lat / 1e6, end.lon / 1e6)) for end in (getattr(piece, "from"), piece.to)),
            bool(piece.joins),
            LandKind(piece.land_kind).name.lower(),
            piece.land_kind < FIRST_LINE,
            built._name(piece.name),
        )
        for piece in built._pieces(BOX, 8, is_land=True)
    ]
    assert {piece[3] for piece in pieces} > {"park", "water", "stream", "railway", "water_name"}
    script = SCRIPT.format(text(BOX[:2]), text(BOX[2:]))
    assert micropython.values(tmp_path, demo_image, script) == [pieces]


def test_the_manuals_example_runs(micropython, demo_image, tmp_path):  # noqa: F811
    manual = (HERE.parents[1] / "docs/land.md").read_text("utf-8")
    (example,) = re.findall(r"^```micropython\n(.*?)^```", manual, re.DOTALL | re.MULTILINE)
    assert "River Wend" in micropython.run(tmp_path, demo_image, example)
