"""The firmware application in this process, behind an object that acts as its serial port."""

import ctypes
import enum
import random
from pathlib import Path

import serial
from compiling import FAT, LINK, STORAGE, desktop_library

from scopenav.devices.boards.board import SOURCES

BLOCK_BYTES = 1024
RAM_BYTES = 32768
_PROGRAM_BYTES = 512


class Tear(enum.IntEnum):
    """How far the erase or write gets during which the power fails."""

    NOT_BEGUN = 0
    FIRST_HALF = 1
    LAST_HALF = 2
    SOME_BITS = 3
    ALL_DONE = 4


class _State(ctypes.Structure):
    _numbers = (
        *(
            "flash_bytes",
            "card_sectors",
            "changes",
            "cut_at",
            "tear",
            "is_dead",
            "reads",
            "failing_read",
        ),
        *("stuck_offset", "violations", "output_bytes"),
    )
    _fields_ = (
        ("flash", ctypes.c_void_p),
        ("written", ctypes.c_void_p),
        ("card", ctypes.c_void_p),
        *((name, ctypes.c_uint32) for name in _numbers),
        ("output", ctypes.c_uint8 * 65536),
    )


def compile_application(folder, **more):
    sources = [
        *LINK.glob("*.c"),
        *STORAGE.glob("*.c"),
        *FAT.glob("*.c"),
        *SOURCES.glob("csrc/*.c"),
        *SOURCES.glob("device/journal/*.c"),
        Path(__file__).with_name("fake_board.c"),
    ]
    macros = {"ticks_per_second": 1000, "block_bytes": BLOCK_BYTES, "payload_bytes": 260}
    macros |= {"has_card": 1, **more}
    return desktop_library(folder / "application.so", sources, name='"fake"', **macros)


class FakeBoard:
    """A library holds one board at a time. `noise` is each byte's chance of coming to harm."""

    port = "fake"

    def __init__(self, library, flash_bytes, ram_bytes=RAM_BYTES):
        self.library, self.ram_bytes = library, ram_bytes
        self.flash = ctypes.create_string_buffer(b"\xff" * flash_bytes, flash_bytes)
        self.written = ctypes.create_string_buffer(flash_bytes // _PROGRAM_BYTES)
        self.state = _State.in_dll(library, "fake")
        ctypes.memset(ctypes.byref(self.state), 0, ctypes.sizeof(self.state))
        self.state.flash = ctypes.addressof(self.flash)
        self.state.written = ctypes.addressof(self.written)
        self.state.flash_bytes = flash_bytes
        self.noise, self.harmed, self._random = 0, 0, random.Random(1)
        self.steps_per_read = 10**6
        self.power_on()

    def power_on(self):
        self._unread = bytearray()
        self.library.fake_power_on(self.ram_bytes)

    def insert_extra_card(self, content):
        """With no content, this pulls it."""
        self._card = ctypes.create_string_buffer(content)
        self.state.card, self.state.card_sectors = ctypes.addressof(self._card), len(content) // 512

    def cut_power_at(self, change, tear=Tear.NOT_BEGUN):
        self.state.changes, self.state.cut_at, self.state.tear = 0, change, tear

    def save(self):
        return self.flash.raw, self.written.raw

    def restore(self, saved):
        self.flash.raw, self.written.raw = saved
        self.power_on()

    def _through_the_wire(self, sent):
        if not self.noise:
            return sent
        arrived = bytearray()
        for byte in sent:
            if self._random.random() < self.noise:
                self.harmed += 1
                flipped = byte ^ 1 << self._random.randrange(8)
                arrived += bytes(self._random.choice([[], [byte, byte], [flipped]]))
            else:
                arrived.append(byte)
        return bytes(arrived)

    def write(self, sent):
        arrived = self._through_the_wire(sent)
        self.library.fake_receive(arrived, len(arrived))

    def read(self, size):
        self.library.fake_work(self.steps_per_read)
        if self.state.is_dead:
            raise serial.SerialException("the power is off")
        output = ctypes.string_at(self.state.output, self.state.output_bytes)
        self.state.output_bytes = 0
        self._unread += self._through_the_wire(output)
        received, self._unread = self._unread[:size], self._unread[size:]
        return bytes(received)

    def close(self):
        pass
