"""The SD and NOR drivers against chips that are slow and strict, as the emulated ones are not."""

import binascii
import collections
import ctypes
import random
from pathlib import Path

import pytest
from compiling import DRIVERS, desktop_library

SELECT, RELEASE, SLOW, FAST = -1, -2, -3, -4
NOR_OFFSET = 0x20000
TICKS_PER_SECOND = 500
DATA = random.Random(1).randbytes(1024)


class Chip:
    """Notes each broken rule in `faults`, since an exception cannot cross the C driver."""

    def __init__(self):
        self.faults = []
        self.memory = collections.defaultdict(lambda: 0xFF)
        self.is_selected = False

    def require(self, condition, rule):
        if not condition:
            self.faults.append(rule)

    def stored(self, address, size):
        return bytes(self.memory[address + i] for i in range(size))


class Nor(Chip):
    def __init__(self, identity, size, busy_polls=5):
        super().__init__()
        self.identity, self.size, self.busy_polls = identity, size, busy_polls
        self.busy, self.may_write, self.received = 2, False, b""

    def __call__(self, event):
        if event < 0:
            if event == RELEASE and self.received:
                self.execute()
            self.is_selected, self.received = event == SELECT, b""
            return 0
        self.require(self.is_selected, "select first")
        self.received += bytes([event])
        opcode = self.received[0]
        self.require(opcode == 0x05 or not self.busy, "only the status can be read while busy")
        self.require(opcode not in (0x12, 0x13, 0x21) or self.size > 16 << 20, "small chip")
        if opcode == 0x05:
            return 1 if self.busy else 0
        if opcode == 0x9F:
            return bytes.fromhex(f"FF {self.identity}")[len(self.received) - 1]
        address, data = self.split()
        return self.memory[address + len(data) - 1] if opcode in (0x03, 0x13) and data else 0xFF

    def split(self):
        end = 5 if self.received[0] in (0x12, 0x13, 0x21) else 4
        return int.from_bytes(self.received[1:end]), self.received[end:]

    def execute(self):
        opcode, (address, data) = self.received[0], self.split()
        self.busy = max(0, self.busy - 1)
        if opcode in (0x02, 0x12, 0x20, 0x21):
            self.require(self.may_write, "enable each write")
            self.busy, self.may_write = self.busy_polls, False
        if opcode in (0x20, 0x21):
            self.memory.update(dict.fromkeys(range(address & ~4095, (address | 4095) + 1), 0xFF))
        for i, byte in enumerate(data if opcode in (0x02, 0x12) else b""):
            self.memory[address & ~255 | (address + i) & 255] &= byte
        self.may_write |= opcode == 0x06


def crc7(data):
    crc = 0
    for bit in f"{int.from_bytes(data):040b}":
        crc = (crc << 1 ^ (0x09 if crc >> 6 != int(bit) else 0)) & 0x7F
    return crc


class Card(Chip):
    def __init__(self, version, size, data_response=0xE5, busy_bytes=40):
        super().__init__()
        self.version, self.size, self.is_high_capacity = version, size, size > 2 << 30
        self.data_response, self.busy_bytes = data_response, busy_bytes
        self.idle_clocks, self.is_fast, self.polls_to_start = 0, True, 4
        self.output = collections.deque()
        self.behaviour = self.run()
        next(self.behaviour)

    def __call__(self, event):
        if event in (SLOW, FAST):
            self.is_fast = event == FAST
        elif event < 0:
            self.is_selected = event == SELECT
        elif not self.is_selected:
            self.idle_clocks += 8
        elif self.output:
            self.require(event == 0xFF, "keep the line high until the card is done")
            return self.output.popleft()
        else:
            self.behaviour.send(event)
        return 0xFF

    def take(self, size, is_start):
        while not is_start(byte := (yield)):
            self.require(byte == 0xFF, "stray byte")
        received = [byte]
        while len(received) < size:
            received.append((yield))
        return bytes(received)

    def csd(self):
        if self.is_high_capacity:
            return (1 << 126 | 9 << 80 | (self.size // (512 << 10) - 1) << 48).to_bytes(16)
        block_bits = 10 if self.size > 1 << 30 else 9
        return (block_bits << 80 | ((self.size >> block_bits + 9) - 1) << 62 | 7 << 47).to_bytes(16)

    def run(self):
        previous = None
        while True:
            command = yield from self.take(6, lambda byte: byte >> 6 == 1)
            index, argument = command[0] & 63, int.from_bytes(command[1:5])
            address = argument * 512 if self.is_high_capacity else argument
            self.require(self.idle_clocks >= 74, "74 clocks before the first command")
            self.require(not (self.polls_to_start and self.is_fast), "400 kHz until started")
            # Some cards check every CRC, though nothing has asked them to.
            self.require(command[5] == crc7(command[:5]) * 2 + 1, "CRC of the command")
            self.require(index not in (17, 24) or address % 512 == 0, "whole sectors")
            self.require(index != 41 or previous == 55, "APP_CMD first")
            if index == 41 and (argument >> 30 or not self.is_high_capacity):
                self.polls_to_start -= 1
            is_illegal = index == 8 and self.version == 1
            self.output += [0xFF] * 7 + [bool(self.polls_to_start) | 4 * is_illegal]
            if index == 8 and not is_illegal:
                self.output += command[1:5]
            elif index == 58:
                self.output += [0x80 | self.is_high_capacity << 6, 0xFF, 0x80, 0]
            elif index in (9, 17):
                block = self.csd() if index == 9 else self.stored(address, 512)
                self.output += b"\xff" * 30 + b"\xfe" + block + b"\0\0"
            elif index == 24:
                self.require((yield) == 0xFF, "a pause before the data")
                block = yield from self.take(515, lambda byte: byte == 0xFE)
                self.require(binascii.crc_hqx(block[1:], 0) == 0, "CRC of the data")
                self.memory.update(enumerate(block[1:513], address))
                self.output += [self.data_response] + [0] * self.busy_bytes
            previous = index


@pytest.fixture(scope="module")
def connect(tmp_path_factory):
    folder = tmp_path_factory.mktemp("drivers")
    macros = {
        "ticks_per_second": TICKS_PER_SECOND,
        "block_bytes": 4096,
        "storage_offset": NOR_OFFSET,
    }
    bus = Path(__file__).with_name("spi_bus.c")
    drivers = {
        name: desktop_library(folder / f"{name}.so", [bus, DRIVERS / f"{name}.c"], **macros)
        for name in ("sd_card", "spi_nor")
    }

    def connect(name, chip):
        driver = drivers[name]
        driver.callback = ctypes.CFUNCTYPE(ctypes.c_int, ctypes.c_int)(chip)
        address = ctypes.cast(driver.callback, ctypes.c_void_p).value
        ctypes.c_void_p.in_dll(driver, "chip").value = address
        driver.board_storage_open.restype = ctypes.c_uint32
        return driver

    return connect


def check_last_block(driver, chip, size, chip_offset):
    assert driver.board_storage_open() == size
    offset = size - 4096
    chip.memory[chip_offset + offset + 5] = 0
    assert driver.board_storage_erase(offset) == 0
    assert driver.board_storage_program(offset, DATA[:512]) == 0
    assert driver.board_storage_program(offset + 512, DATA[512:]) == 0
    assert chip.stored(chip_offset + offset, len(DATA)) == DATA
    buffer = ctypes.create_string_buffer(b"guarded!" * 40, 320)
    assert driver.board_storage_read(offset + 384, buffer, 312) == 0
    assert buffer.raw == DATA[384:696] + b"guarded!"
    assert chip.faults == []


def test_the_models_crc_is_the_one_that_starts_every_card():
    assert [crc7(bytes.fromhex(c)) * 2 + 1 for c in ("4000000000", "48000001AA")] == [0x95, 0x87]


@pytest.mark.parametrize(
    ("identity", "mib"),
    [
        *(("EF4014", 1), ("EF4018", 16), ("EF4019", 32), ("EF4020", 64)),  # Winbond W25Q
        *(("20BA20", 64), ("20BB22", 256)),  # Micron MT25Q
        *(("C22018", 16), ("C2201A", 64)),  # Macronix MX25L
        *((f"C225{0x34 + step:X}", 1 << step) for step in range(9)),  # MX25U and MX66U
    ],
)
def test_nor_of_each_size(connect, identity, mib):
    chip = Nor(identity, mib << 20)
    check_last_block(connect("spi_nor", chip), chip, (mib << 20) - NOR_OFFSET, NOR_OFFSET)


@pytest.mark.parametrize(("version", "mib"), [(1, 128), (2, 2048), (2, 3780), (2, 65536)])
def test_cards_of_each_kind(connect, version, mib):
    card = Card(version, mib << 20)
    check_last_block(connect("sd_card", card), card, min(mib, 4095) << 20, 0)


@pytest.mark.parametrize(("seconds", "starts"), [(1.9, True), (2.2, False)])
def test_a_card_has_two_seconds_to_start(connect, seconds, starts):
    card = Card(2, 4 << 30)
    polls = []

    def slow_card(event):
        """It stays idle until so long after it was first asked to start."""
        if card.polls_to_start == 2:
            polls.append(driver.board_ticks())
            card.polls_to_start += (polls[-1] - polls[0]) % 2**32 < seconds * TICKS_PER_SECOND
        return card(event)

    driver = connect("sd_card", slow_card)
    assert bool(driver.board_card_open()) == starts
    assert card.faults == []


def test_files_can_lie_beyond_what_raw_storage_reaches(connect):
    card = Card(2, 512 << 30)
    driver, buffer = connect("sd_card", card), ctypes.create_string_buffer(100)
    card.memory.update(enumerate(DATA[:512], (512 << 30) - 512))
    assert driver.board_card_open() == 1 << 30
    assert driver.board_card_read((1 << 30) - 1, 400, buffer, 100) == 0
    assert (buffer.raw, card.faults) == (DATA[400:500], [])


@pytest.mark.parametrize("level", [0x00, 0xFF])
@pytest.mark.parametrize("name", ["sd_card", "spi_nor"])
def test_a_missing_chip_is_no_storage(connect, name, level):
    assert connect(name, lambda _: level).board_storage_open() == 0


@pytest.mark.parametrize(
    ("name", "chip"),
    [
        ("spi_nor", Nor("EF4018", 16 << 20, busy_polls=10**6)),
        ("sd_card", Card(2, 1 << 30, busy_bytes=10**4)),
        ("sd_card", Card(2, 1 << 30, data_response=0xED)),
    ],
)
def test_a_write_that_is_refused_or_never_ends_fails(connect, name, chip):
    driver = connect(name, chip)
    assert driver.board_storage_open()
    assert driver.board_storage_program(0, DATA) == -1
