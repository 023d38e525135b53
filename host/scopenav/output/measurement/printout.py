"""A measurement for a terminal."""

import textwrap
from itertools import groupby

from ...base.terminal import printable
from .findings import Measurement, findings, heading, scope_of
from .tables import Table, tables

_WIDTH = 100
_GAP, _GROUP_GAP = " " * 2, " " * 3


def to_text(result: Measurement) -> str:
    """The findings come last, where they stay on the screen."""
    opening = f"{printable(heading(result))}: {scope_of(result)}"
    closing = [_wrapped(finding.text) for finding in findings(result)]
    return "\n\n".join([opening, *map(_table, tables(result)), "\n".join(closing)])


def _wrapped(text: str, indent: str = "") -> str:
    return textwrap.fill(
        text, _WIDTH, initial_indent=indent, subsequent_indent=indent, break_on_hyphens=False
    )


def _table(table: Table) -> str:
    rows = [[column.title for column in table.columns], *table.cells()]
    columns = [_aligned(cells, not index) for index, cells in enumerate(zip(*rows, strict=True))]
    blocks: list[list[str]] = []
    for group, indices in groupby(range(len(columns)), lambda index: table.columns[index].group):
        lines = map(_GAP.join, zip(*(columns[index] for index in indices), strict=True))
        blocks.append(_aligned((group, *lines), not blocks))
    body = [_GAP + _GROUP_GAP.join(line).rstrip() for line in zip(*blocks, strict=True)]
    return "\n".join([table.title, *body, *(_wrapped(note, _GAP) for note in table.notes)])


def _aligned(cells: tuple[str, ...], to_left: bool) -> list[str]:
    width = max(map(len, cells))
    return [cell.ljust(width) if to_left else cell.rjust(width) for cell in cells]
