"""CSV files as people and spreadsheets save them."""

import csv
import itertools
import re
from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from pathlib import Path
from typing import IO, TYPE_CHECKING, NoReturn

from ..base.errors import InputError
from .decoding import LONGEST_LINE, quoted
from .positions import position_from

if TYPE_CHECKING:
    from _csv import Reader

_DELIMITERS = ",;\t| "
_MOST_TITLE_LINES = 100
_LONGEST_HEADER = 1 << 16
_SPELLINGS = {"latitude": "lat", "longitude": "lon", "lng": "lon", "long": "lon"}


def _column_name(cell: str) -> str:
    words = re.findall(r"[a-z0-9]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", cell).lower())
    return "_".join(_SPELLINGS.get(word, word) for word in words)


class Table:
    """A stream, read up to and including the first line that has one of the wanted headers."""

    def __init__(self, path: Path, stream: IO[str], headers: Sequence[Sequence[str]]) -> None:
        self.path = path
        self.header_line = 0
        nearest: tuple[int, int, list[str]] = (0, 0, [])
        for line in itertools.islice(stream, _MOST_TITLE_LINES):
            self.header_line += 1
            if len(line) > _LONGEST_HEADER:
                continue
            for self.delimiter in _DELIMITERS:
                self.names = [_column_name(cell) for cell in next(self._reader([line]), [])]
                for header in headers:
                    missing = [name for name in header if name not in self.names]
                    if not missing:
                        return
                    nearest = max(nearest, (len(header) - len(missing), -self.header_line, missing))
        wanted = " or ".join(",".join(header) for header in headers)
        if nearest[0]:
            self.fail(-nearest[1], f"the header lacks {', '.join(nearest[2])}; it needs {wanted}")
        problem = "has no header" if self.header_line else "is empty"
        raise InputError(f"{path}: {problem}; it needs the columns {wanted}")

    def fail(self, line: int, problem: str) -> NoReturn:
        raise InputError(f"{self.path}: line {line}: {problem}")

    def column(self, name: str) -> int:
        if self.names.count(name) > 1:
            self.fail(self.header_line, f"there are two columns named {name}; remove one")
        return self.names.index(name)

    def _reader(self, lines: Iterable[str]) -> "Reader":
        return csv.reader(lines, delimiter=self.delimiter, skipinitialspace=True)

    def rows(self, lines: Iterable[str], lines_before: int) -> Iterator["Row"]:
        """Yields the rows that hold data."""
        line, row_length = lines_before + 1, 0

        def measured() -> Iterator[str]:
            """Quoted fields let one row run over any number of lines."""
            nonlocal row_length
            for text in lines:
                row_length += len(text)
                if row_length > LONGEST_LINE + 1:
                    problem = f"the row is longer than the limit of {LONGEST_LINE:,} characters"
                    self.fail(line, f"{problem}; is a quote left open?")
                yield text

        reader = self._reader(measured())
        try:
            for raw in reader:
                row_length = 0
                cells = [cell.strip().strip("\ufeff\x1a\u200b") for cell in raw]
                is_remark = bool(cells) and cells[0].startswith("#") and not any(cells[1:])
                if any(cells) and not is_remark and not self._is_header(cells):
                    if any(cells[len(self.names) :]):
                        self.fail(
                            line,
                            f"has {len(cells)} fields, but the header has {len(self.names)}; with "
                            "decimal commas, separate the fields by semicolons",
                        )
                    yield Row(self, line, cells)
                line = lines_before + reader.line_num + 1
        except csv.Error as error:
            self.fail(line, f"{error}; is a quote left open?")

    def _is_header(self, cells: list[str]) -> bool:
        """Files that were joined end to end repeat it."""
        return not cells[0].isdigit() and all(
            _column_name(cell) == name for cell, name in zip(cells, self.names, strict=False)
        )


class Row:
    def __init__(self, table: Table, line: int, cells: list[str]) -> None:
        self._table = table
        self._cells = cells
        self.line = line

    def text(self, name: str) -> str:
        column = self._table.column(name)
        return self._cells[column] if column < len(self._cells) else ""

    def _required(self, name: str) -> str:
        return self.text(name) or self._table.fail(self.line, f"{name} is missing")

    def integer(self, name: str, least: int, most: int) -> int:
        text = self._required(name)
        problem = f"must be a whole number from {least} to {most:,}"
        if re.fullmatch(r"[1-9]\d{0,2}[.,]\d{3}", text):
            problem = "could have decimals or thousands; write it with digits only"
        elif re.fullmatch(r"[\d.,]+e\+?\d+", text, re.IGNORECASE):
            problem = "may have lost digits in a spreadsheet; write it out in full"
        else:
            if re.fullmatch(r"\d{1,3}([.,' \xa0\u202f])\d{3}(\1\d{3})*", text) and text[0] != "0":
                text = re.sub(r"\D", "", text)
            if re.fullmatch(r"[-+]?\d{1,30}([.,]0*)?", text):
                value = int(Decimal(text.replace(",", ".")))
                if least <= value <= most:
                    return value
        self._table.fail(self.line, f"{name} {quoted(text)} {problem}")

    def position(self, prefix: str) -> tuple[float, float]:
        """Reads the columns PREFIX_lat and PREFIX_lon."""
        lat, lon = self._required(f"{prefix}_lat"), self._required(f"{prefix}_lon")
        try:
            return position_from(lat, lon)
        except InputError as error:
            self._table.fail(self.line, f"{prefix}_lat, {prefix}_lon: {error}")
