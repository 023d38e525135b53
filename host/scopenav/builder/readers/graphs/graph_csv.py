"""The graph CSV: one directed edge on each row."""

import re
from pathlib import Path
from typing import IO

import numpy as np
from numpy.typing import NDArray

from ....base.errors import InputError
from ....base.limits import MAX_BOUNDED_LEVELS, MAX_VERTEX_ID, MAX_WEIGHT
from ....inputs.decoding import LONGEST_LINE, open_text, quoted
from ....inputs.tables import Row, Table
from ....network import MICRODEGREES, UNBOUNDED
from ...geometry import microdegrees
from ..capacity import check_counts
from .merging import Graph, agreed_positions, line_blocks, number_vertices

_INTEGERS = {"from": (0, MAX_VERTEX_ID), "to": (0, MAX_VERTEX_ID), "weight": (1, MAX_WEIGHT)}
_DEGREES = {"from_lat": 90, "from_lon": 180, "to_lat": 90, "to_lon": 180}
_NO_LEVEL = 255
_PLAIN_LEVELS = {str(level): level for level in range(MAX_BOUNDED_LEVELS)}
_PLAIN_LEVELS |= {"inf": UNBOUNDED, "": _NO_LEVEL}
_EDGE = np.dtype(
    [("from", np.int64), ("to", np.int64), ("weight", np.int32)]
    + [(name, np.int32) for name in _DEGREES]
    + [("level", np.uint8), ("line", np.uint32)]
)


def read_graph_csv(path: Path, show_progress: bool) -> Graph:
    blocks = []
    edge_count = 0
    with open_text(path) as stream:
        table = Table(path, stream, [(*_INTEGERS, *_DEGREES)])
        lines_before = table.header_line
        for lines in line_blocks(path, stream, show_progress):
            _finish_quoted_field(lines, stream)
            edges = _parse_in_bulk(table, lines, lines_before)
            if edges is None:
                edges = np.array([_edge(table, r) for r in table.rows(lines, lines_before)], _EDGE)
            blocks.append(edges)
            lines_before += len(lines)
            edge_count += len(edges)
            check_counts(path, edges=edge_count)
    if not edge_count:
        raise InputError(f"{path}: has a header but no edges")
    edges = np.concatenate(blocks)
    del blocks

    lacks_level = edges["level"] == _NO_LEVEL
    if lacks_level.any() and not lacks_level.all():
        table.fail(edges["line"][lacks_level.argmax()], "level is missing, but other rows have one")
    ids, (tail, head) = number_vertices(edges["from"], edges["to"])
    lat, lon = agreed_positions(
        len(ids),
        [(tail, edges["from_lat"], edges["from_lon"]), (head, edges["to_lat"], edges["to_lon"])],
        lambda end, row, places: InputError(
            f"{path}: line {edges['line'][row]}: vertex {edges[row][end]} {places}"
        ),
    )
    level = None if lacks_level.any() else edges["level"].copy()
    return Graph(path, ids, lat, lon, tail, head, edges["weight"].copy(), level)


def _finish_quoted_field(lines: list[str], stream: IO[str]) -> None:
    """Extends a block that ends inside a quoted field with line breaks."""
    is_open, added = "".join(lines).count('"') % 2, 0
    while is_open and added <= LONGEST_LINE and (line := stream.readline()):
        lines.append(line)
        is_open ^= line.count('"') % 2
        added += len(line)


def _parse_in_bulk(table: Table, lines: list[str], lines_before: int) -> NDArray[np.void] | None:
    """Parses a block of plain, valid rows. Anything else is left to `_edge`, which explains it."""
    text = "".join(lines)
    if text.count(table.delimiter) != len(lines) * (len(table.names) - 1):
        return None
    if table.delimiter != "," and "," in text:
        lines = [line.replace(",", ".") for line in lines]
    columns = [(name, "i8") for name in _INTEGERS] + [(name, "f8") for name in _DEGREES]
    columns += [("level", "S4")] * ("level" in table.names)
    try:
        parsed = np.loadtxt(
            lines,
            np.dtype(columns),
            comments=None,
            delimiter=table.delimiter,
            usecols=[table.column(name) for name, _ in columns],
            quotechar='"',
            ndmin=1,
        )
    except ValueError:
        return None
    if len(parsed) != len(lines):
        return None
    edges = np.empty(len(parsed), _EDGE)
    for name, (least, most) in _INTEGERS.items():
        if parsed[name].min() < least or parsed[name].max() > most:
            return None
        edges[name] = parsed[name]
    for name, most in _DEGREES.items():
        if not np.abs(parsed[name]).max() <= most:
            return None
        edges[name] = microdegrees(parsed[name])
    edges["level"] = _NO_LEVEL
    if "level" in table.names:
        codes, code = np.unique(
            np.ascontiguousarray(parsed["level"]).view("u4"), return_inverse=True
        )
        spellings = [word.decode("latin-1").lower() for word in codes.view("S4").tolist()]
        if not set(spellings) <= set(_PLAIN_LEVELS):
            return None
        edges["level"] = np.array([_PLAIN_LEVELS[word] for word in spellings])[code]
    edges["line"] = lines_before + 1 + np.arange(len(edges))
    return edges


def _edge(table: Table, row: Row) -> tuple[int, ...]:
    integers = [row.integer(name, *limits) for name, limits in _INTEGERS.items()]
    degrees = (*row.position("from"), *row.position("to"))
    word = row.text("level").lower() if "level" in table.names else ""
    level = _PLAIN_LEVELS.get(
        re.sub(r"(?<=\d)[.,]0+$|(?<=inf)inity$", "", word.replace("∞", "inf"))
    )
    if level is None:
        table.fail(row.line, f"level {quoted(word)} must be 0 to {MAX_BOUNDED_LEVELS - 1}, or inf")
    return (*integers, *(round(angle * MICRODEGREES) for angle in degrees), level, row.line)
