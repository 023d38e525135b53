"""The navigator, as a board would run it: with files, two blocks of RAM and a clock."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

from PIL.Image import Image as Picture

from .._core import ffi, lib
from ..base.errors import InputError
from ..base.sizes import format_size
from ..image.file import Image
from ..image.opened import MAX_RAM, ROOMY_RAM, allocate_uncleared
from ..inputs.positions import Position
from ..routing.request import make_request
from .screen import Screen

KEYS = "up", "down", "left", "right", "select", "back", "in", "out"
"""In the order of snav_key."""

CUES = None, "soon", "left", "right", "ahead", "off_route", "arrived", "waypoint"
"""In the order of snav_cue."""

DEFAULT_LINES = 4096
_FASTEST_M_S, _HIGHEST_M = 600, 20_000


class Course(NamedTuple):
    source: str
    content: bytes


class Navigator:
    """Inputs only wait, until `run` does all that they call for."""

    def __init__(
        self,
        maps: Sequence[Image],
        screen: Screen,
        *,
        courses: Sequence[Course] = (),
        ram: int | None = None,
        lines: int = DEFAULT_LINES,
        settings: int = 0,
        frame_ms: int = 0,
        strip_rows: int = 0,
        journal: Any = None,
    ) -> None:
        """`ram` is the core's block. The navigator gets its least, and room for `lines` more.

        `journal` is an open `snav_journal *`. Its settings are added to those given.
        """
        self.maps = list(maps)
        self.screen = screen
        self.ram = ROOMY_RAM if ram is None else ram
        self.bytes_read = 0
        self.now_ms = 0
        self.cues: list[str] = []
        self.journal = journal
        self.pixels = bytearray(screen.row_bytes * screen.height)
        self.courses = list(courses)
        self._shelves: tuple[Sequence[Image | Course], ...] = self.maps, self.courses
        self._chosen = [0, 0]
        self._handle = ffi.new_handle(self)
        config = ffi.new("snav_navigator_config *")
        config.width, config.height, config.format = screen.width, screen.height, screen.format
        config.settings, config.frame_ms, config.strip_rows = settings, frame_ms, strip_rows
        config.list, config.choose = lib.simulator_list, lib.simulator_choose
        config.read_course = lib.simulator_read_course
        config.ram_bytes = self.own_ram = lib.snav_navigator_least_ram(config) + 8 * lines
        config.ram = self._own_block = _allocate(self.own_ram)
        self._core_block = _allocate(self.ram)
        config.core = lib.simulator_read, self._handle, self._core_block, self.ram
        opened = ffi.new("snav_navigator **")
        status = lib.snav_navigator_open(opened, config)
        assert status == lib.SNAV_OK
        self._navigator = opened[0]
        self._strip = ffi.new("snav_strip *")
        if journal is not None:
            lib.snav_navigator_keep_journal(self._navigator, journal)
            lib.snav_navigator_set(self._navigator, self.status.settings | settings)

    def press(self, key: str) -> None:
        while lib.snav_navigator_key(self._navigator, KEYS.index(key)) == lib.SNAV_BUSY:
            self.run()

    def fix(
        self,
        position: Position,
        heading: float | None = None,
        *,
        speed_m_s: float | None = None,
        height_m: float | None = None,
        time_s: float | None = None,
    ) -> None:
        """`time_s` counts from 1970."""
        request = make_request(position, position, 0, heading)
        reading = ffi.new("snav_reading *", [(request.start, request.heading, heading is not None)])
        if speed_m_s is not None and 0 <= speed_m_s < _FASTEST_M_S:
            reading.has_speed, reading.speed_cm_s = True, round(100 * speed_m_s)
        if height_m is not None and abs(height_m) < _HIGHEST_M:
            reading.has_height, reading.height_dm = True, round(10 * height_m)
        if time_s is not None and 0 <= time_s < 2**32:
            reading.time_s = int(time_s)
        lib.snav_navigator_read(self._navigator, reading)

    def receive(self, sentences: bytes) -> None:
        for byte in sentences:
            lib.snav_navigator_receive(self._navigator, byte)

    def go(self, destination: Position, name: str = "") -> None:
        position = ffi.new("snav_position *", make_request(destination, destination).start)
        lib.snav_navigator_go(self._navigator, position, name.encode(errors="replace"))

    def go_along(self, index: int) -> None:
        lib.snav_navigator_go_along(self._navigator, index)

    def zoom(self, metres_a_pixel: float) -> None:
        farthest = lib.SNAV_FARTHEST_PIXEL_DM / 10
        if not 0.1 <= metres_a_pixel <= farthest:
            raise InputError(
                f"a pixel is from 0.1 to {farthest:,.0f} metres, not {metres_a_pixel:g}"
            )
        lib.snav_navigator_zoom(self._navigator, round(10 * metres_a_pixel))

    def run(self, later_ms: int = 0) -> None:
        """Moves the clock on, and works until the screen is up to date."""
        self.now_ms += later_ms
        strip = self._strip
        while lib.snav_navigator_work(self._navigator, self.now_ms % 2**32, strip) == lib.SNAV_BUSY:
            if strip.rows:
                start = strip.top * self.screen.row_bytes
                self.pixels[start : start + strip.bytes] = ffi.buffer(strip.pixels, strip.bytes)
        while cue := CUES[lib.snav_navigator_next_cue(self._navigator)]:
            self.cues.append(cue)

    @property
    def status(self) -> Any:
        """A snav_navigator_status."""
        status = ffi.new("snav_navigator_status *")
        lib.snav_navigator_get_status(self._navigator, status)
        return status

    @property
    def plan(self) -> Any:
        """A snav_trip_plan."""
        plan = ffi.new("snav_trip_plan *")
        lib.snav_navigator_get_plan(self._navigator, plan)
        return plan

    @property
    def image(self) -> Image:
        return self.maps[self._chosen[int(lib.SNAV_MAP_FILE)]]

    @property
    def course(self) -> bytes:
        return self._file(lib.SNAV_COURSE_FILE)

    def _file(self, kind: int) -> bytes:
        return self._shelves[kind][self._chosen[kind]].content

    def picture(self) -> Picture:
        return self.screen.picture(bytes(self.pixels))


def _allocate(size: int) -> Any:
    try:
        if size > MAX_RAM:
            raise MemoryError
        return allocate_uncleared("uint64_t[]", size // 8 + 1)
    except MemoryError:
        raise InputError(f"cannot give the core {format_size(size)} of RAM") from None


def _read(handle: Any, offset: int, buffer: Any, size: int, kind: int = lib.SNAV_MAP_FILE) -> int:
    navigator: Navigator = ffi.from_handle(handle)
    content = navigator._file(kind)[offset : offset + size]
    navigator.bytes_read += size
    ffi.memmove(buffer, content, len(content))
    return len(content) != size


def _read_course(handle: Any, offset: int, buffer: Any, size: int) -> int:
    return _read(handle, offset, buffer, size, lib.SNAV_COURSE_FILE)


def _list(handle: Any, kind: int, index: int, name: Any, size: int) -> int:
    files = ffi.from_handle(handle)._shelves[kind]
    if index >= len(files):
        return int(lib.SNAV_END)
    text = Path(files[index].source).stem.encode(errors="replace")[: size - 1] + b"\0"
    ffi.memmove(name, text, len(text))
    return int(lib.SNAV_OK)


def _choose(handle: Any, kind: int, index: int) -> int:
    navigator: Navigator = ffi.from_handle(handle)
    if index >= len(navigator._shelves[kind]):
        return int(lib.SNAV_END)
    navigator._chosen[kind] = index
    return int(lib.SNAV_OK)


for _callback in _read, _read_course, _list, _choose:
    ffi.def_extern(f"simulator{_callback.__name__}", error=lib.SNAV_IO_ERROR)(_callback)
