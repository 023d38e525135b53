"""How the Pico maps its flash. The emulator reads it in any mode, so the registers are checked."""

import mmap

import pytest

from scopenav.devices.boards.firmware import compile_elf, from_elf
from scopenav.devices.link import Device

SSI = 0x18000000
FRAMES, ENABLE, DIVIDER, PHASES = SSI, SSI + 0x08, SSI + 0x14, SSI + 0xF4
SELECT_PIN = 0x4001800C
FLASH = range(0x10000000, 0x10200000)

# The divider and the two control registers, as the vendor's own second stages set them.
CONTINUOUS_QUAD = (2, 0x005F0300, 0xA0002022)
PLAIN = (4, 0x001F0300, 0x03000218)


class PicoPort:
    """A Pico in this process, whose steps note the flash's mode whenever they enter it."""

    port = "pico"

    def __init__(self, board, code):
        from scopenav.devices.boards.rp2040 import _Pico

        self._storage = mmap.mmap(-1, board.flash_bytes)
        self._storage.write(b"\xff" * board.flash_bytes)
        self._pico = _Pico(code.ljust(board.storage_offset, b"\xff"), self._storage)
        self.chip, self.modes = self._pico._chip, []

    def mode(self):
        assert (self.chip.read_uint32(ENABLE), self.chip.read_uint32(SELECT_PIN)) == (1, 0)
        return tuple(map(self.chip.read_uint32, (DIVIDER, FRAMES, PHASES)))

    def step(self, instructions):
        was_in_flash = False
        for _ in range(instructions):
            in_flash = self.chip.core.pc in FLASH
            if in_flash and not was_in_flash:
                self.modes += [self.mode()] * (self.modes[-1:] != [self.mode()])
            was_in_flash = in_flash
            self.chip.clock.tick(8 * self.chip.core.execute_instruction())

    def write(self, sent):
        self._pico.to_board += sent

    def read(self, size):
        if not self._pico.from_board:
            self._pico.run()
        received = bytes(self._pico.from_board[:size])
        del self._pico.from_board[:size]
        return received

    def close(self):
        pass


@pytest.fixture(scope="module")
def pico(arm_compiler, emulated):
    board = emulated("pico")
    return board, from_elf(compile_elf(board)).code


@pytest.mark.parametrize(
    ("chip", "modes"),
    [
        ({}, [PLAIN, CONTINUOUS_QUAD]),
        ({"JEDEC_ID": (0xC2, 0x20, 0x15)}, [PLAIN]),
        ({"STATUS2_QE_BIT": 0}, [PLAIN]),
    ],
    ids=["the Pico's own chip", "another maker's", "quad reads disabled"],
)
def test_the_quickest_known_mode_is_set_and_outlasts_an_upload(
    pico, small_maps, monkeypatch, chip, modes
):
    for name, value in chip.items():
        monkeypatch.setattr(f"rp2040py.peripherals.ssi.{name}", value)
    port = PicoPort(*pico)
    for _ in range(100):
        if not port.chip.uart[0].enabled:
            port.step(2000)
    assert port.modes == modes
    assert Device(port, timeout=60).flash(small_maps[0]).sent_bytes
    assert port.mode() == modes[-1]
