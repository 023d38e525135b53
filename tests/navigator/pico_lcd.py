"""An emulated Pico with models of its screen, keys, receiver and card.

Its clock moves only while it sleeps, so a test knows that it has done all that an input calls for.
"""

import array
import struct

import numpy as np
from rp2040py.device.bootrom import BOOTROM_B1
from rp2040py.rp2040 import RP2040
from rp2040py.utils.logging import ConsoleLogger, LogLevel

KEY_PINS = {"up": 2, "down": 18, "left": 16, "right": 20, "select": 3}
KEY_PINS |= {"a": 15, "back": 17, "in": 19, "out": 21}
IS_DATA, SCREEN_SELECT, SCREEN_RUN, BACKLIGHT, CARD_SELECT = 8, 9, 12, 13, 22
BUZZER = 14
SPI, UART, PWM = 1, 2, 4
SPI_DATA, SPI_STATUS, SPI_IS_IDLE = 0x08, 0x0C, 0b11
FUNCTIONS = {4: SPI, 5: UART, 6: SPI, 7: SPI, 10: SPI, 11: SPI}
CPU_HZ = 125_000_000
TICK_MS = 2
SIDE = 240
FLASH_AT = 0x10000000
MOST_INSTRUCTIONS_AWAKE = 60_000_000


def clock_hz(port):
    return CPU_HZ / port.read_uint32(0x10) / (1 + (port.read_uint32(0) >> 8))


class St7789:
    """Fails on what the data sheet forbids, and on a picture that the glass would show wrongly."""

    def __init__(self, pico):
        self._pico, self._port = pico, pico.chip.spi[1]
        self.memory = np.full((SIDE, SIDE), 0xDEAD, np.uint16)
        self.frames = 0
        self._said, self._arguments = {}, array.array("H")
        self._command = self._ready_ms = None
        # The emulator's queues would take most of a test's time, so the port is always ready.
        self._set_register = self._port.write_uint32_atomic
        self._port.write_uint32_atomic = self._write
        read = self._port.read_uint32
        self._port.read_uint32 = lambda at: SPI_IS_IDLE if at == SPI_STATUS else read(at)
        pico.chip.gpio[SCREEN_RUN].add_listener(self._reset)
        pico.chip.gpio[SCREEN_SELECT].add_listener(self._end)
        pico.chip.gpio[IS_DATA].add_listener(self._switch)
        self._switch()

    @property
    def is_lit(self):
        return self.brightness > 0 and 0x29 in self._said

    @property
    def brightness(self):
        wave = self._pico.wave_on(BACKLIGHT)
        return wave[1] if wave else int(self._pico.is_high(BACKLIGHT))

    def _reset(self, *_):
        self._said = {}
        self._ready_ms = self._pico.now_ms + 120 if self._pico.is_high(SCREEN_RUN) else None

    def _switch(self, *_):
        self._is_data = self._pico.is_high(IS_DATA)

    def _write(self, register, word, atomic_type):
        if register != SPI_DATA:
            self._set_register(register, word, atomic_type)
        elif self._is_data:
            self._arguments.append(word)
        else:
            assert not self._pico.is_high(SCREEN_SELECT)
            assert self._ready_ms is not None and self._pico.now_ms >= self._ready_ms
            assert (self._port.data_bits, self._port.spi_mode) == (8, 0)
            self._command = word

    def _end(self, *_):
        command, words = self._command, self._arguments
        self._command, self._arguments = None, array.array("H")
        if command is None:
            assert not words
            return
        assert clock_hz(self._port) <= 62.5e6
        assert not words or self._port.data_bits == (16 if command in (0x2A, 0x2B, 0x2C) else 8)
        self._said[command] = words.tolist() if command != 0x2C else None
        if command == 0x11:
            self._ready_ms = self._pico.now_ms + 5
        if command == 0x2C:
            said = self._said
            assert (said[0x36], said[0x3A], said[0x21], said[0x11]) == ([0x70], [0x55], [], [])
            (left, right), (top, bottom) = said[0x2A], said[0x2B]
            window = self.memory[top : bottom + 1, left : right + 1]
            window[:] = np.frombuffer(words, np.uint16).reshape(window.shape)
            self.frames += bottom == SIDE - 1


class Card:
    """An SDHC card in SPI mode, which can only be read. Without a `path`, the slot is empty."""

    def __init__(self, pico):
        self._pico, self._port = pico, pico.chip.spi[0]
        self._port.on_transmit = self._exchange
        self.insert(None)

    def insert(self, path):
        self._content = path and path.read_bytes()
        self._is_started = False
        self._heard, self._reply = bytearray(), bytearray()

    def _exchange(self, byte):
        answer = 0xFF
        if self._content and not self._pico.is_high(CARD_SELECT):
            answer = self._reply.pop(0) if self._reply else 0xFF
            if self._heard or byte >> 6 == 1:
                self._heard.append(byte)
            if len(self._heard) == 6:
                command, argument = struct.unpack(">BIx", self._heard)
                self._heard, self._reply = (
                    bytearray(),
                    bytearray(self._obey(command & 63, argument)),
                )
        self._port.complete_transmit(answer)

    def _obey(self, command, argument):
        assert clock_hz(self._port) <= (25e6 if command == 17 else 400e3)
        self._is_started |= command == 0
        if not self._is_started:
            return b""
        if command == 17:
            return b"\0\xfe" + self._content[512 * argument :][:512] + b"\0\0"
        size = (1 << 126 | len(self._content) // 2**19 - 1 << 48).to_bytes(16)
        replies = {0: b"\1", 8: b"\1\0\0\1\xaa", 55: b"\1", 41: b"\0", 58: b"\0\xc0\xff\x80\0"}
        return (replies | {9: b"\0\xfe" + size + b"\0\0"})[command]


class SlowFlash:
    """The flash chip, busy for `erase_ms` after each erase. It cannot be read meanwhile."""

    def __init__(self, pico, erase_ms):
        self._pico, self._erase_ms = pico, erase_ms
        self.erases = self._busy_until_ms = 0
        ssi = pico.chip.ssi
        self._shift, ssi._shift_byte = ssi._shift_byte, self._exchange
        self._apply, ssi._apply_command = ssi._apply_command, self._end_command
        self._command = lambda: ssi._tx_buffer

    @property
    def is_busy(self):
        return self._pico.now_ms < self._busy_until_ms

    def _exchange(self, byte):
        answer = self._shift(byte)
        assert not self.is_busy or self._command()[0] == 0x05, "it takes only a read of its status"
        return answer | self.is_busy

    def _end_command(self):
        if self._command()[:1] == b"\x20" and self._erase_ms:
            self.erases += 1
            self._busy_until_ms = self._pico.now_ms + self._erase_ms
        self._apply()


class PicoLcd:
    """It is also a port for `Device`."""

    port = "pico-lcd"

    def __init__(self, flash, card=None, erase_ms=0, ram=b""):
        self.chip = RP2040()
        self.chip.logger = ConsoleLogger(LogLevel.ERROR)
        self.chip.load_bootrom(BOOTROM_B1)
        self.chip.flash[: len(flash)] = flash
        self.chip.sram[: len(ram)] = ram
        self.now_ms = self.instructions = 0
        self.screen, self.card = St7789(self), Card(self)
        self.card.insert(card)
        self.flash = SlowFlash(self, erase_ms)
        self.notes = [(0, 0)]
        """When the buzzer's pitch changed, and to how many hertz."""
        self._from_board = bytearray()
        self.chip.uart[0].on_byte = self._from_board.append
        while not self.chip.core.waiting:  # the crystal and the boot ROM need a running clock
            self.chip.clock.tick(8 * self.chip.core.execute_instruction())

    @property
    def stored(self):
        return bytes(self.chip.flash[: 2 << 20])

    def is_high(self, pin):
        return self.chip.gpio[pin].output_enable and self.chip.gpio[pin].output_value

    def wave_on(self, pin):
        """Returns the hertz and the share that is high, if the pin has a running PWM slice."""
        if self.chip.gpio[pin].function_select != PWM:
            return None
        control, divider, _, levels, top = (
            self.chip.read_uint32(0x40050000 + 0x14 * (pin // 2 % 8) + 4 * i) for i in range(5)
        )
        assert control == 1
        return CPU_HZ * 16 / divider / (top + 1), (levels >> 16 * (pin % 2) & 0xFFFF) / (top + 1)

    def wait(self, milliseconds):
        for _ in range(-(-milliseconds // TICK_MS)):
            self.now_ms += TICK_MS
            self.chip.clock.tick(TICK_MS * 1e6)
            self._run_until_asleep()
            hertz = (self.wave_on(BUZZER) or (0,))[0]
            assert hertz or not self.is_high(BUZZER)
            self.notes += [(self.now_ms, hertz)] * (hertz != self.notes[-1][1])

    def _run_during_erase(self):
        """Runs for as long as the tick takes, while anything read from the flash would be noise."""
        core, code = self.chip.core, bytes(self.chip.flash[:0x20000])
        self.chip.flash[: len(code)] = bytes(len(code))
        for _ in range(1500):
            core.execute_instruction()
            assert core.pc >> 28 != FLASH_AT >> 28, f"{core.pc:#x} is fetched during an erase"
        self.chip.flash[: len(code)] = code

    def _run_until_asleep(self):
        core = self.chip.core
        execute = core.execute_instruction
        core.waiting = False
        for count in range(MOST_INSTRUCTIONS_AWAKE):
            execute()
            if core.waiting:
                self.instructions += count
                return
            if not count % 256 and self.flash.is_busy:
                return self._run_during_erase()
        raise AssertionError(f"the Pico does not come to rest; it is at {core.pc:#x}")

    def hold(self, key, milliseconds):
        """The contact bounces as it closes. Open, it leaves the pin to its pull-up."""
        pin = self.chip.gpio[KEY_PINS[key]]
        for closed_ms, open_ms in (TICK_MS, TICK_MS), (milliseconds, 14):
            pin.set_input_value(False)
            self.wait(closed_ms)
            pin.release_input()
            self.wait(open_ms)

    def press(self, key):
        self.hold(key, 14)

    def receive(self, sentences, baud=9600):
        """At another rate than the UART's, they arrive as noise."""
        uart = self.chip.uart[1]
        assert {pin: self.chip.gpio[pin].function_select for pin in FUNCTIONS} == FUNCTIONS
        is_tuned = abs(CPU_HZ / 16 / uart.baud_divider / baud - 1) < 0.02
        for start in range(0, len(sentences), 32):
            for byte in sentences[start : start + 32]:
                assert not uart.rx_fifo.full, "a byte from the receiver is lost"
                uart.feed_byte(byte if is_tuned else byte * 37 % 256)
            self.wait(TICK_MS)

    def write(self, sent):
        for start in range(0, len(sent), 32):
            for byte in sent[start : start + 32]:
                self.chip.uart[0].feed_byte(byte)
            self._run_until_asleep()

    def read(self, size):
        received = bytes(self._from_board[:size])
        del self._from_board[:size]
        return received

    def close(self):
        pass
