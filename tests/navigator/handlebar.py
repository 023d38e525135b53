"""A navigator as a rider has it: keys, a receiver, and a power switch."""

import ctypes
import functools
import itertools
import subprocess
import tempfile
from pathlib import Path

import numpy as np

from scopenav._core import ffi, lib
from scopenav.simulator.film import Film
from scopenav.simulator.navigator import Navigator
from scopenav.simulator.ride import Ride
from scopenav.simulator.screen import Screen
from scopenav.simulator.script import parse_script
from support.drives import drive
from support.needs import program

NOON_S = 1_748_779_200
"""1 June 2025, UTC."""


class Handlebar:
    def __init__(self, image, town, screen=None, flash=None, **options):
        self.town, self.flash, self.time_s = town, flash, NOON_S
        self._arguments = [image] if image else [], screen or Screen(), options
        self.switch_on()

    def switch_on(self):
        """Whatever was not in the flash is lost."""
        maps, screen, options = self._arguments
        journal = self.flash.open_journal() if self.flash else None
        self.navigator = Navigator(maps, screen, journal=journal, **options)
        self.navigator.run()
        return self

    def fix(self, position, heading=None, speed=0, **details):
        self.time_s += 1
        self.here = position
        self.navigator.fix(position, heading, speed_m_s=speed, time_s=self.time_s, **details)
        self.navigator.run(1000)
        return self

    def stand(self, mark=None, seconds=1):
        for _ in range(seconds):
            self.fix(self.town.at(mark) if mark else self.here)
        return self

    def ride(self, marks, speed=8, seconds=None):
        """Comes to rest at the last mark, unless it has only so many seconds."""
        for moment in list(drive([self.town.at(mark) for mark in marks], speed))[:seconds]:
            self.fix(moment.position, moment.course, 0 if moment.course is None else speed)
        return self

    def press(self, keys):
        Ride(self.navigator, Film(self.navigator.screen), parse_script(keys)).finish()
        return self

    def choose(self, title):
        """Goes down the list until the chosen row has the title, and presses it."""
        for _ in range(20):
            if title in self.chosen_words():
                return self.press("select")
            self.press("down")
        raise AssertionError(f"no row is '{title}'")

    def go(self, mark, name=""):
        self.navigator.go(self.town.at(mark), name)
        self.navigator.run()
        return self

    @property
    def status(self):
        return self.navigator.status

    @property
    def cues(self):
        return self.navigator.cues

    @property
    def has_arrived(self):
        status = self.status
        return status.trip == lib.SNAV_TRIP_GUIDING and status.progress.state == lib.SNAV_ARRIVED

    def colours(self):
        return np.asarray(self.navigator.picture()).astype(int)

    def words(self):
        """Returns the texts that the last frame painted, in the order in which it added them."""
        return [text for text, _ in self._texts()]

    def chosen_words(self):
        return [text for text, is_chosen in self._texts() if is_chosen]

    def _texts(self):
        address, is_chosen = int(ffi.cast("uintptr_t", self.navigator._navigator)), ctypes.c_int()
        for index in itertools.count():
            text = _text_of_item()(ctypes.c_void_p(address), index, ctypes.byref(is_chosen))
            if text is None:
                return
            if text:
                # The first byte says how the text was laid out.
                yield text[1:].decode(errors="replace"), is_chosen.value


@functools.cache
def _text_of_item():
    root = Path(__file__).parents[2]
    sources = Path(__file__).with_name("screen_reader.c"), root / "csrc/scopenav.c"
    options = "-shared", "-fPIC", f"-I{root / 'csrc'}", f"-I{root / 'device/navigator'}"
    with tempfile.TemporaryDirectory() as folder:
        library = Path(folder, "screen_reader.so")
        subprocess.run([program("cc", "gcc"), *options, *sources, "-o", library], check=True)
        function = ctypes.CDLL(str(library)).text_of_item
    function.restype = ctypes.c_char_p
    return function
