"""A measurement as one offline page, with plots."""

from itertools import groupby

from ...base.sizes import format_size
from ...measure.storage import STORAGES
from ..page import asset, offline_page, text
from .findings import Measurement, findings, heading, scope_of
from .plot import Axis, Series, plot
from .tables import Table, tables

_KIB = 1024
_MOST_DOTS = 2000


def to_html(result: Measurement) -> bytes:
    sentences = [
        f'<p class="{"warning" * finding.is_warning}">{text(finding.text)}</p>'
        for finding in reversed(findings(result))
    ]
    credit = f"Map data: <bdi>{text(result['credit'])}</bdi>" if result["credit"] else ""
    body = f"""<main>
<h1><bdi>{text(heading(result))}</bdi></h1>
<p class="note">{text(scope_of(result))}</p>
<dl>{_headline(result)}</dl>
<section id="findings">{"".join(sentences)}</section>
<section id="plots">{"".join(_plots(result))}</section>
{"".join(map(_table, tables(result)))}
<footer class="note">{credit}</footer>
</main>"""
    return offline_page(f"{heading(result)}: measured", body, asset(__package__, "page.css"))


def _headline(result: Measurement) -> str:
    overall, advised = result["all"], result["recommended_ram"]
    figures = {"Recommended RAM": format_size(advised) if advised else "none"}
    if "least_ram" in overall:
        figures["Least RAM, worst pair"] = format_size(overall["least_ram"]["max"])
    if "bytes_read" in overall:
        title = f"Median read in {format_size(result['ram'])}"
        figures[title] = format_size(overall["bytes_read"]["median"])
    if "stretch" in overall:
        figures["Mean stretch"] = f"{overall['stretch']['mean']:.2%}"
    return "".join(f"<div><dt>{name}</dt><dd>{value}</dd></div>" for name, value in figures.items())


def _plots(result: Measurement) -> list[str]:
    routes = [query for query in result["queries"] if query["distance_m"]]
    routes = routes[:: len(routes) // _MOST_DOTS + 1]
    length, ram = Axis("Route, km", 10), Axis("RAM, KiB", 2)
    advised = result["recommended_ram"]
    mark = (advised / _KIB, "recommended") if advised else None

    def by_length(name: str, *figures: str, unit: float = 1) -> Series:
        having = [route for route in routes if figures[0] in route]
        totals = [sum(route[figure] for figure in figures) / unit for route in having]
        return Series(name, list(zip([r["distance_m"] / 1e3 for r in having], totals, strict=True)))

    def by_budget(name: str, figure: str, statistic: str, unit: float = 1) -> Series:
        # A budget that answers only the easy pairs would seem to read less.
        most = result["sweep"][-1]["answered"]
        rows = [row for row in result["sweep"] if figure in row and row["answered"] >= 0.99 * most]
        return Series(name, [(r["ram"] / _KIB, r[figure][statistic] / unit) for r in rows], True)

    pairs = result["all"]["pairs"]
    shares = [(row["ram"] / _KIB, 100 * row["answered"] / pairs) for row in result["sweep"]]
    statistics = {"median": "median", "99%": "p99", "max": "max"}
    reads = [by_budget(name, "bytes_read", key, _KIB) for name, key in statistics.items()]
    timed = {key: f"{storage.name}, estimated" for key, storage in STORAGES.items()}
    times = [by_budget(name, key, "median") for key, name in timed.items()]
    times.append(by_budget("device", "device_ms", "median"))
    uses = {"total": "least_ram", "settled": "ram_settled", "queues": "ram_queues"}
    memory = [by_length(name, figure, unit=_KIB) for name, figure in uses.items()]
    scans = [
        by_length("scopenav", "scanned_cellular", "scanned_boundary"),
        by_length("bidirectional Dijkstra", "dijkstra_scanned"),
    ]
    return [
        plot("Pairs answered", ram, Axis("% of pairs"), [Series("", shares, True)], mark),
        plot("Read from a cold cache", ram, Axis("KiB"), reads, mark),
        plot("Least RAM", length, Axis("KiB"), memory),
        plot("Median time", ram, Axis("ms"), times, mark),
        plot("Vertices scanned", length, Axis("Vertices", 10), scans),
        plot("Stretch", length, Axis("% above shortest"), [by_length("", "stretch", unit=0.01)]),
    ]


def _table(table: Table) -> str:
    groups = [(name, len(list(run))) for name, run in groupby(c.group for c in table.columns)]
    spans = "".join(f'<colgroup span="{span}"></colgroup>' for _, span in groups)
    head = "".join(f'<th colspan="{span}">{text(name)}</th>' for name, span in groups)
    titles = "".join(f"<th>{text(column.title)}</th>" for column in table.columns)
    rows = ["".join(f"<td>{text(cell)}</td>" for cell in row) for row in table.cells()]
    notes = "".join(f'<p class="note">{text(note)}</p>' for note in table.notes)
    return f"""<section><h2>{text(table.title)}</h2><div class="wide"><table>{spans}
<thead><tr>{head}</tr><tr>{titles}</tr></thead>
<tbody>{"".join(f"<tr>{row}</tr>" for row in rows)}</tbody>
</table></div>{notes}</section>
"""
