"""Counts the instructions of cold queries on a Cortex-M0.

    python benchmarks/m0.py IMAGE --pairs CSV [--ram 32K]

The micro:bit's own firmware runs in QEMU, with more RAM and flash than the chip has. With -icount,
each instruction takes a fixed time, so the ticks that the firmware measures around its calls of the
core count instructions: snapping, search, unrolling, names and reads of flash, but no serial work.
"""

import argparse
import contextlib
import dataclasses
import statistics
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from scopenav.base.errors import RouteError
from scopenav.base.files import StrPath
from scopenav.base.sizes import parse_size
from scopenav.devices.boards.board import find_board
from scopenav.devices.boards.emulator import Emulator, emulate
from scopenav.devices.boards.firmware import compile_elf, from_elf
from scopenav.devices.link import Device
from scopenav.devices.link.upload import load_intact
from scopenav.inputs.pairs import read_pairs
from scopenav.routing.request import End

_SHIFT = 10  # an instruction takes 2^10 ns, which is 16 ticks
INSTRUCTION_S = 2**_SHIFT / 1e9
_SPARE_BYTES = 0x40000  # for the firmware itself, of RAM and of flash
_LONGEST_QUERY_S = 120


@contextlib.contextmanager
def counting_microbit(content: bytes, ram: int, flags: Sequence[str] = ()) -> Iterator[Emulator]:
    """A micro:bit with room for a map and for `ram`, whose instructions each take INSTRUCTION_S."""
    board = dataclasses.replace(
        find_board("microbit"),
        ram_bytes=(ram + 2 * _SPARE_BYTES) // _SPARE_BYTES * _SPARE_BYTES,
        flash_bytes=(len(content) + 2 * _SPARE_BYTES) // _SPARE_BYTES * _SPARE_BYTES,
        storage_offset=_SPARE_BYTES - 0x4000,
        stack_bytes=4096,
        payload_bytes=1028,
    )
    firmware = from_elf(compile_elf(board, flags=flags))
    options = [
        *("-icount", f"shift={_SHIFT}"),
        *("-global", f"nrf51-soc.sram-size={board.ram_bytes}"),
        *("-global", f"nrf51-soc.flash-size={board.flash_bytes}"),
    ]
    with (
        tempfile.TemporaryDirectory() as scratch,
        emulate(
            board, Path(scratch, "flash"), firmware=firmware, image=content, qemu_options=options
        ) as emulator,
    ):
        yield emulator


def count_instructions(
    image: StrPath,
    pairs: Iterable[tuple[End, End]],
    ram: int,
    *,
    flags: Sequence[str] = (),
    unrolled: bool = True,
) -> list[int]:
    """Returns the count for each pair. A query that fails counts up to its failure.

    Without `unrolled`, it is that of snapping and the search alone.
    """
    counts = []
    with (
        counting_microbit(load_intact(image).content, ram, flags) as emulator,
        Device(emulator.url, ram=ram, timeout=_LONGEST_QUERY_S) as device,
    ):
        # A repeated request would interrupt the query, and the interrupt would be counted.
        device._session.shortest_wait = _LONGEST_QUERY_S
        for start, target in pairs:
            with contextlib.suppress(RouteError):
                device.route(start, target)
            counts.append(round(sum(device.timing()[: 1 + unrolled]) / INSTRUCTION_S))
    return counts


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("image")
    parser.add_argument("--pairs", required=True)
    parser.add_argument("--ram", default="32K", type=parse_size)
    arguments = parser.parse_args()
    pairs = [(pair.start, pair.target) for pair in read_pairs(arguments.pairs)]
    counts = count_instructions(arguments.image, pairs, arguments.ram)
    print(f"{len(counts)} queries: median {statistics.median(counts):,.0f}, most {max(counts):,}")


if __name__ == "__main__":
    main()
