"""Redraws the manual's demo.gif and demo.png. Run `make demo-picture`; it needs Chromium."""

import io
import tempfile
from pathlib import Path

from PIL import Image

from scopenav.builder.demo_map import START, TARGET, build_demo
from scopenav.cli import main
from scopenav.cli.demo import film_demo
from support.browser import chromium, painted, visit

with tempfile.TemporaryDirectory() as folder, chromium() as browser:
    image, view = Path(folder, "demo.snav"), Path(folder, "demo.html")
    build_demo(image)
    film_demo(image, Path(__file__).with_name("demo.gif"))
    ends = "--from {},{} --to {},{}".format(*START, *TARGET).split()
    main(["route", str(image), *ends, "--html", str(view)])
    with visit(browser, view, width=1200, height=660) as page:
        painted(page)
        page.keyboard.press("ArrowLeft")  # brings the whole region into view
        painted(page)
        screenshot = Image.open(io.BytesIO(page.screenshot())).convert("RGB")

# A palette makes the file a third of the size.
palette = screenshot.quantize(256, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE)
palette.save(Path(__file__).with_name("demo.png"), optimize=True)
