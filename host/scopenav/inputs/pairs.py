"""The pairs CSV: one route to find on each row."""

from itertools import islice
from pathlib import Path
from typing import NamedTuple

from ..base.errors import InputError
from ..base.files import StrPath
from ..base.limits import MAX_VERTEX_ID
from .decoding import open_text
from .tables import Row, Table

MOST_PAIRS = 1_000_000

_POSITIONS = ("from_lat", "from_lon", "to_lat", "to_lon")
_VERTICES = ("from_vertex", "to_vertex")

End = tuple[float, float] | int
"""A latitude and longitude, or the id of a vertex."""


class Pair(NamedTuple):
    start: End
    target: End
    line: int


def read_pairs(path: StrPath) -> list[Pair]:
    """Where a row gives both for one end, the vertex wins over the position."""
    with open_text(Path(path)) as stream:
        table = Table(Path(path), stream, (_POSITIONS, _VERTICES))
        pairs = [
            Pair(_end(table, row, "from"), _end(table, row, "to"), row.line)
            for row in islice(table.rows(stream, table.header_line), MOST_PAIRS + 1)
        ]
    if len(pairs) > MOST_PAIRS:
        table.fail(pairs[-1].line, f"is beyond the limit of {MOST_PAIRS:,} pairs; split the file")
    if not pairs:
        raise InputError(f"{path}: has a header but no pairs")
    return pairs


def _end(table: Table, row: Row, prefix: str) -> End:
    vertex = f"{prefix}_vertex"
    has_position = f"{prefix}_lat" in table.names and f"{prefix}_lon" in table.names
    if vertex in table.names and (row.text(vertex) or not has_position):
        return row.integer(vertex, 0, MAX_VERTEX_ID)
    return row.position(prefix)
