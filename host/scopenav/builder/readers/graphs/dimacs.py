"""The format of the 9th DIMACS challenge: arcs in a .gr file, and coordinates in a .co file."""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple, NoReturn

import numpy as np
from numpy.typing import NDArray

from ....base.errors import InputError
from ....base.limits import MAX_WEIGHT
from ....inputs.decoding import open_text, quoted
from ....network import MICRODEGREES, Report
from ..capacity import check_counts
from ..formats import Format
from .merging import Graph, line_blocks

_RECORD = np.dtype([("letter", "S2"), ("numbers", np.int64, 3)])
_PACKINGS = ("", ".gz", ".bz2", ".xz", ".zip")


class _Layout(NamedTuple):
    problem: str
    """The words that start the problem line."""
    counts: tuple[str, ...]
    letter: str
    columns: tuple[str, str, str]


_ARCS = _Layout("p sp", ("VERTICES", "ARCS"), "a", ("tail", "head", "weight"))
_COORDINATES = _Layout("p aux sp co", ("VERTICES",), "v", ("vertex", "longitude", "latitude"))


def read_dimacs(formats: Mapping[Path, Format], report: Report, show_progress: bool) -> list[Graph]:
    arc_files = [path for path, kind in formats.items() if kind is Format.DIMACS_ARCS]
    named = [path for path in formats if path not in arc_files]
    if not arc_files:
        raise InputError(f"{named[0]}: holds only coordinates; name the .gr file that has the arcs")
    if named and len(named) != len(arc_files):
        raise InputError(f"{named[0]}: name one .co file for each .gr file, or none")
    return [
        _read_graph(arcs, coordinates, report, show_progress)
        for arcs, coordinates in zip(arc_files, named or map(_beside, arc_files), strict=True)
    ]


def _beside(arcs: Path) -> Path:
    stem = re.sub(r"(\.gr)?(\.(gz|bz2|xz|zip))?$", "", arcs.name, count=1, flags=re.IGNORECASE)
    # The challenge's travel-time graphs share the coordinates of its distance graphs.
    for name in (stem, stem.replace("-t.", "-d.")):
        for suffix in (f".co{packing}" for packing in _PACKINGS):
            for path in (arcs.with_name(name + suffix), arcs.with_name(name + suffix.upper())):
                if path.is_file():
                    return path
    raise InputError(
        f"{arcs}: needs its coordinates; put {stem}.co beside it, or name that file too"
    )


def _read_graph(arc_path: Path, coordinate_path: Path, report: Report, show: bool) -> Graph:
    arc_file, coordinate_file = _File(arc_path, _ARCS), _File(coordinate_path, _COORDINATES)
    tail, head, weight = arc_file.read(show)
    vertex, listed_lon, listed_lat = coordinate_file.read(show)
    vertex_count = arc_file.counts[0]
    if len(vertex) != vertex_count:
        raise InputError(
            f"{coordinate_path}: has {len(vertex):,} vertices, but {arc_path} has {vertex_count:,}"
        )
    listings = np.bincount(vertex - 1, minlength=vertex_count)
    if not listings.all():
        raise InputError(
            f"{coordinate_path}: lists vertex {listings.argmax() + 1} more than once, "
            f"and lacks vertex {listings.argmin() + 1}"
        )
    lat, lon = np.empty_like(vertex), np.empty_like(vertex)
    lat[vertex - 1], lon[vertex - 1] = listed_lat, listed_lon
    report.repair("weights of 0 raised to 1", int((weight == 0).sum()))
    ids = np.arange(1, vertex_count + 1, dtype=np.int64)
    credit = arc_file.credit or coordinate_file.credit
    return Graph(arc_path, ids, lat, lon, tail - 1, head - 1, np.maximum(weight, 1), None, credit)


class _File:
    def __init__(self, path: Path, layout: _Layout) -> None:
        self._path = path
        self._layout = layout
        self._line = 0
        self.counts: list[int] = []
        self.credit = ""

    def read(self, show_progress: bool) -> list[NDArray[np.int32]]:
        """Returns the three columns of the records."""
        blocks, found = [], 0
        with open_text(self._path) as stream:
            while not self.counts and (line := stream.readline()):
                self._parse_line(line)
            for lines in line_blocks(self._path, stream, show_progress):
                numbers = self._parse_in_bulk(lines)
                if numbers is None:
                    records = [record for line in lines if (record := self._parse_line(line))]
                    numbers = np.array(records, np.int32).reshape(-1, 3)
                blocks.append(numbers)
                found += len(numbers)
                if found > self.counts[-1] and stream.readline():
                    raise self._miscount(f"over {found:,}")
        if self.counts and found != self.counts[-1]:
            cause = "; it may be cut off" if found < self.counts[-1] else ""
            raise self._miscount(f"{found:,}{cause}")
        if not found:
            raise InputError(f"{self._path}: has no {self._layout.counts[-1].lower()}")
        return [np.concatenate([block[:, column] for block in blocks]) for column in range(3)]

    def _miscount(self, found: str) -> InputError:
        announced = f"{self.counts[-1]:,} {self._layout.counts[-1].lower()}"
        return InputError(f"{self._path}: announces {announced}, but has {found}")

    def _fail(self, problem: str) -> NoReturn:
        raise InputError(f"{self._path}: line {self._line}: {problem}")

    def _limits(self) -> list[tuple[int, int]]:
        vertices = (1, self.counts[0])
        if self._layout is _ARCS:
            return [vertices, vertices, (0, MAX_WEIGHT)]
        return [vertices, *((-most * MICRODEGREES, most * MICRODEGREES) for most in (180, 90))]

    def _parse_in_bulk(self, lines: list[str]) -> NDArray[np.int32] | None:
        """Parses a block of valid records. Anything else is left to `_parse_line`."""
        records = [line for line in lines if line[0] not in "c\n"]
        if not records or records[0].isspace():
            return None
        try:
            parsed = np.loadtxt(records, _RECORD, comments=None, ndmin=1)
        except ValueError:
            return None
        least, most = np.array(self._limits()).T
        numbers = parsed["numbers"]
        is_record = parsed["letter"] == self._layout.letter.encode()
        if not is_record.all() or (numbers < least).any() or (numbers > most).any():
            return None
        self._line += len(lines)
        return numbers.astype(np.int32)

    def _parse_line(self, line: str) -> list[int] | None:
        self._line += 1
        layout, words = self._layout, line.lower().split()
        if not words or words[0].startswith("c"):
            if not self.counts and (notice := re.search(r"(\(c\)|©|copyright)[^;]*", line, re.I)):
                self.credit = self.credit or notice[0].strip()
            return None
        start, names = (layout.letter, layout.columns) if self.counts else layout[:2]
        if not re.fullmatch(start + r" [-+]?\d{1,30}" * len(names), " ".join(words)):
            self._fail(f"expected '{start} {' '.join(names).upper()}', not {quoted(line)}")
        numbers = [int(word) for word in words[-len(names) :]]
        if not self.counts:
            check_counts(self._path, *numbers)
            self.counts = numbers
            return None
        for name, number, (least, most) in zip(names, numbers, self._limits(), strict=True):
            if not least <= number <= most:
                swapped = name == "latitude" and abs(numbers[1]) <= most
                hint = "; the two look swapped, and longitude comes first" if swapped else ""
                self._fail(f"{name} {number} must be from {least:,} to {most:,}{hint}")
        return numbers
