"""The navigator as one offline page, which runs its C as WebAssembly."""

import base64
import json
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from string import Template

from ..._core import lib
from ...base.errors import InputError
from ...base.sizes import format_size
from ...devices.boards import ready
from ...image.file import Image
from ...image.info import describe
from ...inputs.positions import Position
from ...journal.flash import JOURNAL_BYTES
from ...simulator.navigator import DEFAULT_LINES, Course
from ...simulator.screen import Screen
from ..page import asset, offline_page, text

LARGEST_EMBEDDED_MAP = 32 << 20
LARGEST_RAM = 1 << 30
_SCRIPTS = "machine.js", "rider.js", "overview.js", "buzzer.js", "page.js"
_SCREENS = (
    Screen(),
    Screen(320, 240),
    Screen(160, 128),
    Screen(400, 240, True),
    Screen(128, 64, True),
)
_RAM_KIB = 12, 16, 24, 32, 64, 96


@dataclass(frozen=True)
class Opening:
    """How the page begins."""

    start: Position
    screen: Screen
    ram: int
    settings: int = 0
    metres_a_pixel: float | None = None
    target: tuple[Position, str] | None = None
    course: Course | None = None
    track: Sequence[Position] = ()
    """If there is one, the traveller rides it, a position a second, wherever the route leads."""


def embeds(image: Image) -> bool:
    return image.size <= LARGEST_EMBEDDED_MAP


def to_navigator_page(image: Image, opening: Opening) -> bytes:
    if opening.ram > LARGEST_RAM:
        raise InputError(f"a page can give the core at most {format_size(LARGEST_RAM)} of RAM")
    name = Path(image.source).name
    screens = list(dict.fromkeys([opening.screen, *_SCREENS]))
    course, target = opening.course, opening.target
    given = {
        "module": _encoded(ready.MODULE.read_bytes()),
        "map": {
            "name": Path(image.source).stem,
            "bytes": image.size,
            "prefix": _encoded(image.read(0, lib.SNAV_PREFIX_BYTES)),
            "content": _encoded(image.content) if embeds(image) else None,
        },
        "course": course
        and {"name": Path(course.source).stem, "content": _encoded(course.content)},
        "start": _microdegrees(opening.start),
        "target": target and {"position": _microdegrees(target[0]), "name": target[1]},
        "track": [_microdegrees(position) for position in opening.track],
        "screens": [[screen.width, screen.height, screen.one_bit] for screen in screens],
        "settings": opening.settings,
        "pixelDm": round(10 * (opening.metres_a_pixel or 0)),
        "lineBytes": 8 * DEFAULT_LINES,
        "journalBytes": JOURNAL_BYTES,
    }
    sizes = sorted({opening.ram, *(kib << 10 for kib in _RAM_KIB)})
    credit = describe(image)["credit"]
    body = Template(asset(__package__, "page.html")).substitute(
        name=text(name),
        size=format_size(image.size),
        screens="".join(f"<option>{_describe(screen)}</option>" for screen in screens),
        rams="".join(
            f'<option value="{size}"{" selected" * (size == opening.ram)}>'
            f"{format_size(size)}</option>"
            for size in sizes
        ),
        credit=text(f"Map data: {credit}" if credit else ""),
        given=json.dumps(given, separators=(",", ":")).replace("<", "\\u003c"),
    )
    script = "".join(asset(__package__, script) for script in _SCRIPTS)
    style = asset(__package__, "page.css")
    return offline_page(f"The navigator on {name}", body, style, script, runs_webassembly=True)


def _encoded(content: bytes) -> str:
    return base64.b64encode(content).decode()


def _microdegrees(position: Position) -> list[int]:
    return [round(degrees * 1e6) for degrees in position]


def _describe(screen: Screen) -> str:
    return f"{screen.width} &times; {screen.height}, {'one bit' if screen.one_bit else 'colour'}"
