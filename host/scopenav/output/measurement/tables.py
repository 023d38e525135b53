"""A measurement as tables, which the terminal and the page both show."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from ...base.sizes import format_size
from ...measure.storage import STORAGES
from .findings import Measurement

_Spell = Callable[[float], str]
_Row = dict[str, Any]
_NOTHING = "-"
_STATISTICS = {"median": "median", "p99": "99%", "max": "max"}


class Column(NamedTuple):
    group: str
    """A heading over neighbouring columns."""
    title: str
    cell: Callable[[_Row], str]


class Table(NamedTuple):
    title: str
    columns: list[Column]
    rows: list[_Row]
    notes: Sequence[str] = ()

    def cells(self) -> list[list[str]]:
        return [[column.cell(row) for column in self.columns] for row in self.rows]


def _count(value: float) -> str:
    return f"{value:,.0f}"


def _kibibytes(value: float) -> str:
    return f"{value / 1024:,.1f}"


def _percent(value: float) -> str:
    return f"{value:.1%}"


def _figure(group: str, title: str, name: str, statistic: str, spell: _Spell = _count) -> Column:
    return Column(
        group, title, lambda row: spell(row[name][statistic]) if name in row else _NOTHING
    )


def _spread(group: str, name: str, spell: _Spell = _count) -> list[Column]:
    return [_figure(group, title, name, key, spell) for key, title in _STATISTICS.items()]


def _band_name(band: _Row) -> str:
    low, high = band["from_m"] / 1000, band["to_m"] and band["to_m"] / 1000
    return f"{low:,g}-{high:,g}" if high else f"{low:,g} and up"


def tables(result: Measurement) -> list[Table]:
    rows = [{**band, "name": _band_name(band)} for band in result["bands"]]
    if result["no_route"]["pairs"]:
        rows.append({**result["no_route"], "name": "no route"})
    rows.append({**result["all"], "name": "all"})
    band = Column("Route", "km", lambda row: row["name"])

    def by_band(title: str, columns: list[Column], *notes: str) -> Table:
        return Table(title, [band, *columns], rows, notes)

    budget = format_size(result["ram"])
    found = [
        by_band("Least RAM that answers, KiB", _ram_columns(), _RAM_NOTE),
        by_band("Vertices scanned, and cells", _work_columns()),
        by_band("Longest queue, in labels of one direction", _queue_columns()),
        by_band(f"Reads from a cold cache, in {budget}", _read_columns()),
        by_band(f"Time in {budget}, ms", _time_columns(result), *_time_notes(result)),
    ]
    if result["partition"]:
        found.append(by_band("Stretch, and plain bidirectional Dijkstra", _plain_columns(), _PLAIN))
    found.append(by_band("Means, as in the paper's tables", _mean_columns(result)))
    if result["partition"]:
        found.append(Table("Cells and boundary graph", _partition_columns(), [result["partition"]]))
    return [*found, _sweep(result)]


_RAM_NOTE = (
    "Each pair ran in its total, and failed in one byte less. Settled is the record of vertices "
    "and cells reached. Cache is the least that the core runs with; all spare RAM adds to it."
)
_PLAIN = "Stretch is how far a route's cost lies above that of the plain shortest path."


def _ram_columns() -> list[Column]:
    return [
        Column("", "pairs", lambda row: _count(row["pairs"])),
        *_spread("Total", "least_ram", _kibibytes),
        *_spread("Queues", "ram_queues", _kibibytes),
        *_spread("Settled", "ram_settled", _kibibytes),
        _figure("State", "max", "ram_state", "max", _kibibytes),
        _figure("Cache", "max", "ram_cache", "max", _kibibytes),
    ]


def _work_columns() -> list[Column]:
    return [
        *_spread("Cellular stage", "scanned_cellular"),
        *_spread("Boundary stage", "scanned_boundary"),
        *_spread("Cells touched", "cells_touched"),
    ]


def _queue_columns() -> list[Column]:
    return [
        *_spread("Cellular stage", "max_queue_cellular"),
        *_spread("Boundary stage", "max_queue_boundary"),
    ]


def _read_columns() -> list[Column]:
    return [*_spread("Pages", "page_reads"), *_spread("KiB", "bytes_read", _kibibytes)]


def _time_columns(result: Measurement) -> list[Column]:
    groups = {key: f"{storage.name}, estimated" for key, storage in STORAGES.items()}
    groups |= {"device_ms": "On the device"} if result["board"] else {}
    return [column for key, group in groups.items() for column in _spread(group, key)]


def _time_notes(result: Measurement) -> list[str]:
    own_time = (
        "The device's own timer gives the whole query, without the serial line."
        if result["board"]
        else "The processor's time comes on top; --port measures both on a board."
    )
    assumptions = [storage.assumptions() for storage in STORAGES.values()]
    return [f"The estimates are for the reads alone. {own_time}", *assumptions]


def _plain_columns() -> list[Column]:
    return [
        _figure("Stretch", "mean", "stretch", "mean", lambda value: f"{value:.2%}"),
        *_spread("Stretch", "stretch", _percent),
        *_spread("Dijkstra's scans", "dijkstra_scanned"),
        *_spread("Dijkstra's queue", "dijkstra_max_queue"),
    ]


def _mean_columns(result: Measurement) -> list[Column]:
    columns = [_figure("Cells", "touched", "cells_touched", "mean", lambda value: f"{value:.1f}")]
    for group, name in ("Scanned vertices", "scanned"), ("Longest queue", "max_queue"):
        for stage in "cellular", "boundary":
            columns.append(_figure(group, stage, f"{name}_{stage}", "mean"))
        if result["partition"]:
            columns.append(_figure(group, "B-Dijkstra", f"dijkstra_{name}", "mean"))
    return columns


def _partition_columns() -> list[Column]:
    def count(group: str, title: str, name: str) -> Column:
        return Column(group, title, lambda row: _count(row[name]))

    def ratio(group: str, title: str, part: str, whole: str, spell: _Spell) -> Column:
        return Column(group, title, lambda row: spell(row[part] / max(row[whole], 1)))

    return [
        count("Graph", "vertices", "vertices"),
        count("Graph", "edges", "edges"),
        count("Cells", "count", "cells"),
        ratio("Cells", "mean edges", "edges", "cells", _count),
        count("Boundary graph", "vertices", "boundary_vertices"),
        count("Boundary graph", "edges", "boundary_edges"),
        ratio("Boundary graph", "share", "boundary_edges", "edges", lambda value: f"{value:.2%}"),
        *_spread("Boundary of a cell", "cell_boundary"),
    ]


def _sweep(result: Measurement) -> Table:
    pairs = result["all"]["pairs"]

    def size(row: _Row) -> str:
        return format_size(row["ram"]) + (" *" if row["ram"] == result["recommended_ram"] else "")

    columns = [
        Column("", "RAM", size),
        Column("Answered", "pairs", lambda row: _count(row["answered"])),
        # Rounded down, so that 100% means every pair.
        Column("Answered", "share", lambda row: _percent(1000 * row["answered"] // pairs / 1000)),
        *_spread("Pages read", "page_reads"),
        _figure("KiB read", "median", "bytes_read", "median", _kibibytes),
        *(_figure("Median ms", kind.name, key, "median") for key, kind in STORAGES.items()),
    ]
    if result["board"]:
        columns.append(_figure("Median ms", "device", "device_ms", "median"))
    note = "Reads and times are of the pairs answered."
    note += " * marks the recommended budget." * bool(result["recommended_ram"])
    return Table("RAM budgets", columns, result["sweep"], [note])
