"""Links firmware, and packs as much of its code as does not fit below the board's maps.

The maps cannot move, or new firmware would overwrite one that a user has stored. So part of the
code is stored compressed, and device/firmware/cortex_m/unpack.c puts it into RAM at the start.
"""

import lzma
import re
from collections import Counter
from collections.abc import Sequence
from itertools import accumulate
from pathlib import Path
from typing import NamedTuple

from ...base.errors import DeviceError, InputError
from .board import Board
from .toolchain import run_tool

UNPACKER = "unpack.o"
"""The object that is linked only if something is packed."""

_FILTERS = [
    {"id": lzma.FILTER_ARMTHUMB},
    {"id": lzma.FILTER_LZMA1, "preset": 9 | lzma.PRESET_EXTREME, "dict_size": 1 << 20}
    | {"lc": 1, "lp": 1, "pb": 1},
]
_BYTES_TO_SAVE_ONE = 3
_LEAST_STEP_BYTES = 1024
# A firmware file is known by the board's name in it, so that stays as it is.
_NAME_SECTION = ".rodata.board_name"
_SECTION = re.compile(r"^ (\.(?:text|rodata)\S*)\s+0x\w+\s+0x(\w+) (\S+\.o)$", re.MULTILINE)
_RELOCATIONS = re.compile(r"^RELOCATION RECORDS FOR \[(\S+)\]:\n((?:.+\n)*)", re.MULTILINE)
_CALL = re.compile(r"R_ARM_THM_(?:CALL|JUMP\d+) +(?:\.text\.)?(\S+)")


class _Section(NamedTuple):
    name: str
    size: int
    file: str


def pack(code: bytes) -> bytes:
    return lzma.compress(code, lzma.FORMAT_RAW, filters=_FILTERS)


class Linker:
    """It works in `folder`, where the object files are."""

    def __init__(self, board: Board, folder: Path, arguments: Sequence[str | Path]) -> None:
        self._board = board
        self._folder = folder
        self._arguments = arguments

    def link(self, packable: Sequence[str], embedded: Sequence[Path]) -> bytes:
        """Returns the ELF file. `packable` are the objects that may run from RAM."""
        room = self._board.storage_offset
        sections: list[_Section] = []
        excess = self._try(sections) - room
        candidates = self._candidates(packable) if excess > 0 else []
        totals = list(accumulate(section.size for section in candidates))
        while excess > 0:
            if len(sections) == len(candidates):
                raise self._too_large()
            wanted = sum(section.size for section in sections)
            wanted += max(_BYTES_TO_SAVE_ONE * excess, _LEAST_STEP_BYTES)
            sections = candidates[: sum(total < wanted for total in totals) + 1]
            try:
                excess = self._try(sections) - room
            except DeviceError:  # it linked with less, so RAM has run out
                raise self._too_large() from None
        self._link(sections, room, *embedded)
        if sections:
            # A debugger still finds that code's symbols, and a programmer does not load it.
            not_loaded = "--set-section-flags=.unpacked=contents,readonly,code"
            run_tool("objcopy", [not_loaded, "firmware.elf"], self._folder)
        return (self._folder / "firmware.elf").read_bytes()

    def _too_large(self) -> InputError:
        return InputError(
            f"{self._board.folder / 'board.toml'}: the code does not fit in the "
            f"{self._board.storage_offset:,} bytes below 'storage_offset'; raise that"
        )

    def _try(self, sections: Sequence[_Section]) -> int:
        """Leaves these sections packed in packed.bin. Returns the flash that the code takes."""
        stream = self._folder / "packed.bin"
        stream.write_bytes(b"")
        self._link(sections, self._board.flash_bytes)
        if sections:
            run_tool("objcopy", ["-Obinary", "-j.unpacked", "firmware.elf", stream], self._folder)
            stream.write_bytes(pack(stream.read_bytes()))
        end = re.findall(r"0x(\w+) +firmware_bytes = ", self._link_map())[0]
        return int(end, 16) + stream.stat().st_size

    def _link_map(self) -> str:
        text = (self._folder / "firmware.map").read_text(errors="replace")
        return text.partition("Linker script and memory map")[2]

    def _candidates(self, packable: Sequence[str]) -> list[_Section]:
        """Orders the sections so that few calls lead from flash into RAM: each needs a veneer.

        So a function follows all of its callers. Where none is free of them, the largest is next.
        """
        left = [
            _Section(name, int(size, 16), file)
            for name, size, file in _SECTION.findall(self._link_map())
            if file in packable and not name.startswith(_NAME_SECTION)
        ]
        callees = self._callees(left)
        callers = Counter(callee for called in callees.values() for callee in called)
        ordered = []
        while left:
            best = max(left, key=lambda section: (not callers[section], section.size, section))
            callers.subtract(callees[best])
            left.remove(best)
            ordered.append(best)
        return ordered

    def _callees(self, sections: Sequence[_Section]) -> dict[_Section, set[_Section]]:
        within = {(section.file, section.name): section for section in sections}
        anywhere = {section.name: section for section in sections}
        callees: dict[_Section, set[_Section]] = {section: set() for section in sections}
        for file in {section.file for section in sections}:
            listing = run_tool("objdump", ["-r", file], self._folder)
            for name, relocations in _RELOCATIONS.findall(listing):
                if caller := within.get((file, name)):
                    names = (f".text.{symbol}" for symbol in _CALL.findall(relocations))
                    called = (within.get((file, name), anywhere.get(name)) for name in names)
                    callees[caller].update(filter(None, called))
        return callees

    def _link(self, sections: Sequence[_Section], room: int, *more: Path) -> None:
        """The stream lies last in the flash, so its length moves nothing that is packed."""
        chosen = "".join(f"    {section.file}({section.name})\n" for section in sections)
        (self._folder / "unpacked.ld").write_text(
            f".unpacked : ALIGN(4) {{\n    unpacked_start = .;\n{chosen}"
            "    . = ALIGN(4);\n    unpacked_end = .;\n} > ram AT > ram\n"
        )
        (self._folder / "packed.S").write_text('.section .packed, "a"\n.incbin "packed.bin"\n')
        options: list[str | Path] = ["-Wl,-Map=firmware.map", f"-Wl,--defsym=CODE_BYTES={room}"]
        options += ["packed.S", *more]
        if sections:
            options.append(UNPACKER)
        run_tool("gcc", [*options, *self._arguments, "-o", "firmware.elf"], self._folder)
