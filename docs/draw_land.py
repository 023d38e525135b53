"""Redraws the manual's land.png, from the demo's generated coast."""

import tempfile
from pathlib import Path

from PIL import Image as Picture

from scopenav._core import lib
from scopenav.builder.demo_map import TARGET, build_demo
from scopenav.image.file import Image
from scopenav.simulator.navigator import Navigator
from scopenav.simulator.screen import Screen

HARBOUR, MIDDLE = (45.0189, -29.942), (45.0225, -29.938)
SIDE, GAP = 240, 8


def frame(image, position, scale, target=None, settings=0, one_bit=False):
    screen = Screen(SIDE, SIDE, one_bit)
    navigator = Navigator([image], screen, settings=settings | lib.SNAV_NORTH_UP)
    navigator.zoom(scale)
    if target:
        navigator.go(target)
    navigator.fix(position)
    navigator.run(1000)
    return navigator.picture()


with tempfile.TemporaryDirectory() as folder:
    build_demo(Path(folder, "demo.snav"))
    demo = Image.load(Path(folder, "demo.snav"))

frames = [
    frame(demo, MIDDLE, 36),
    frame(demo, HARBOUR, 10, TARGET),
    frame(demo, HARBOUR, 10, TARGET, settings=lib.SNAV_NIGHT),
    frame(demo, HARBOUR, 10, TARGET, one_bit=True),
]
sheet = Picture.new("RGB", (len(frames) * (SIDE + GAP) + GAP, SIDE + 2 * GAP), "#8a909a")
for number, picture in enumerate(frames):
    sheet.paste(picture, (GAP + number * (SIDE + GAP), GAP))
sheet.save(Path(__file__).with_name("land.png"), optimize=True)
