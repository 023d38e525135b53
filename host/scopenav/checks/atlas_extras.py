"""The extras of the search index and the addresses, decoded in plain Python as docs/format.md
describes them. Whatever does not decode raises EOFError or ValueError."""

from collections.abc import Iterator
from typing import NamedTuple

from ..network import MICRODEGREES
from .atlas_contents import BLOCK, Entry, read_widths, read_words, require
from .indexes import Bits

_HEAD_BYTES = 28
_LAST_FORM_KIND, _LONGEST_FORM = 7, 31
_LONGEST_LINE, _LONGEST_NUMBER = 192, 23
_HOUSE_SHIFT = 6
_MOST_HOUSES, _INTEGER_LIMIT = 16384, 10**6
_HAS_OTHER, _KIND_OF_OTHER = 1, 7


class House(NamedTuple):
    number: str
    lat: int
    lon: int


class Details(NamedTuple):
    towns: str
    other_names: list[str]
    houses: list[House]
    town_size: int


class Extras(NamedTuple):
    closed_kind: int
    forms: list[tuple[int, str, str]]
    """Each one's kind, what is typed and what is meant."""
    postings: dict[str, list[int]]
    details: list[Details]
    """For each entry."""


def read_extras(section: bytes, addresses: bytes, entries: list[Entry]) -> Extras:
    bits = Bits(section)
    address_bits, text_bits, houses_bits = read_widths(bits, 3)
    runs, run_count, directory, closed_kind = (bits.field(32) for _ in range(4))
    require(address_bits and runs + run_count <= len(bits))
    bits.at = runs
    postings = read_words(bits, bits.fields(run_count, address_bits).tolist())
    require(all(each and each[-1] < len(entries) for each in postings.values()))
    details, houses, towns = [], Bits(addresses), 0
    for number, entry in enumerate(entries):
        if number % BLOCK == 0:
            bits.at = directory + number // BLOCK * address_bits
            bits.at, towns = bits.field(address_bits), 0
        stored = [bits.field(1) for _ in range(4)]
        widths = text_bits, text_bits, houses_bits, 3
        own, others, address, size = (
            bits.field(on * x) for on, x in zip(stored, widths, strict=True)
        )
        towns = own if stored[0] else towns
        listed = list(_read_houses(houses, addresses, address, entry)) if address else []
        details.append(
            Details("".join(_lines(section, towns)), _lines(section, others), listed, size)
        )
    return Extras(closed_kind, _read_forms(section), postings, details)


def _text_at(section: bytes, offset: int) -> str:
    return section[offset : section.index(0, offset)].decode()


def _lines(section: bytes, offset: int) -> list[str]:
    lines = _text_at(section, offset).split("\n") if offset else []
    require(all(line.isprintable() or not line.isascii() for line in lines))
    require(all(len(line.encode()) <= _LONGEST_LINE for line in lines))
    return lines


def _read_forms(section: bytes) -> list[tuple[int, str, str]]:
    *parts, rest = _text_at(section, _HEAD_BYTES).split(" ")
    require(not rest and all(parts[::2]))
    rows = [(ord(x[0]), x[1:], meant) for x, meant in zip(parts[::2], parts[1::2], strict=True)]
    for kind, *forms in rows:
        require(kind <= _LAST_FORM_KIND and min("".join(forms) + "0") >= "0")
        require(all(len(form.encode()) <= _LONGEST_FORM for form in forms))
    return rows


def _read_houses(bits: Bits, section: bytes, address: int, entry: Entry) -> Iterator[House]:
    def signed(group: int) -> int:
        value = bits.number(group)
        return value >> 1 ^ -(value & 1)

    bits.at = address
    count = bits.number(3) + 1
    main_group, other_group, step_group = (bits.field(3) + 1 for _ in range(3))
    require(count <= _MOST_HOUSES)
    sides = [(entry.box[0] >> _HOUSE_SHIFT, entry.box[1] >> _HOUSE_SHIFT)] * 2
    main = other = row = 0
    for index in range(count):
        if bits.field(1):
            at = 4 * bits.number(2)
            row = int.from_bytes(section[at : at + 4], "little")
        main += bits.number(main_group)
        other += signed(other_group) if row & _HAS_OTHER else 0
        side = (other if row & _KIND_OF_OTHER == _HAS_OTHER else main) & 1
        x, y = sides[side] = (
            sides[side][0] + signed(step_group),
            sides[side][1] + signed(step_group),
        )
        sides = sides if index else [(x, y)] * 2
        text = _text_at(section, row >> 12).replace("\1", str(main)).replace("\2", str(other))
        house = House(text, y << _HOUSE_SHIFT, x << _HOUSE_SHIFT)
        require(row and main < _INTEGER_LIMIT and 0 <= other < _INTEGER_LIMIT)
        require(abs(house.lat) <= 90 * MICRODEGREES and abs(house.lon) <= 180 * MICRODEGREES)
        require(len(text.encode()) <= _LONGEST_NUMBER)
        yield house
