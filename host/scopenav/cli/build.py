"""scopenav build"""

import argparse
import re

from ..base.errors import InputError
from ..base.memory import map_large_blocks
from ..base.sizes import format_size
from ..base.terminal import printable
from ..builder.pipeline import CELL_SIZE_WITHOUT_SHAPES, DEFAULT_CELL_SIZE, build
from ..builder.preprocess.scope.stretch import FARTHEST_RANK
from ..builder.writer.sections import DEFAULT_PAGE_SIZE
from ..inputs.positions import parse_bbox
from ..network import Report, Stretch
from ..profiles.avoiding import Avoid
from ..profiles.load import BUILT_IN
from .arguments import argument_type, size, whole_number


@argument_type
def _scope(text: str) -> list[tuple[int, int]]:
    levels = [
        re.fullmatch(r" *([0-9]{1,12}) *: *([0-9]{1,12}) *", part) for part in text.split(",")
    ]
    if not all(levels):
        raise InputError(
            f"'{text}' is not a scope; write NU:KAPPA for each level, as in 0:1,250:50"
        )
    return [(int(level[1]), int(level[2])) for level in levels if level]


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("inputs", metavar="INPUT", nargs="+", help="OSM, TIGER/Line EDGES, DIMACS or graph CSV")
    add("-o", "--output", metavar="IMAGE", required=True, help="the image to write")
    add("--profile", help=f"{', '.join(BUILT_IN)} or a TOML file (default: car)")
    add("--metric", choices=("time", "distance"), help="what a route minimises (default: time)")
    add(
        "--elevation",
        metavar="FILE",
        action="append",
        help="SRTM .hgt, GeoTIFF, or a folder of them; may be repeated",
    )
    add(
        "--avoid",
        metavar="KIND,...",
        action="append",
        help=f"use only as a last resort: {', '.join(Avoid)}",
    )
    add(
        "--font",
        metavar="FILE",
        action="append",
        help="a TrueType or OpenType font for the names on a screen; may be repeated",
    )
    add("--bbox", metavar="S,W,N,E", type=argument_type(parse_bbox), help="keep only this box")
    add("--scope", metavar="NU:KAPPA,...", type=_scope, help="value and handicap of each level")
    add("--keep-levels", action="store_true", help="do not repair the scope levels")
    add(
        "--cell-size",
        metavar="EDGES",
        type=whole_number,
        help=f"default: {DEFAULT_CELL_SIZE}, or {CELL_SIZE_WITHOUT_SHAPES} without shapes",
    )
    add("--page-size", metavar="BYTES", type=size, help=f"default: {DEFAULT_PAGE_SIZE}")
    add("--no-shapes", action="store_true", help="draw roads straight from junction to junction")
    add("--no-names", action="store_true", help="leave street names out")
    add(
        "--language",
        metavar="LANG,...",
        action="append",
        default=[],
        help="also search the names in these languages, and show those in the first",
    )
    add("--no-addresses", action="store_true", help="leave house numbers out")
    add("--no-land", action="store_true", help="leave out water, woods and railways")
    add("--no-search", action="store_true", help="leave out what only finding and drawing need")
    add(
        "--s-reach", action="store_true", help="search less, but without the guarantee of exactness"
    )
    add("--ram", metavar="SIZE", type=size, help="fit the map to this RAM, and prove that it fits")
    add("--jobs", metavar="N", type=whole_number, help="threads to use (default: all cores)")


def run(arguments: argparse.Namespace) -> int:
    map_large_blocks()
    report = build(
        arguments.inputs,
        arguments.output,
        profile=arguments.profile,
        metric=arguments.metric,
        elevation=arguments.elevation,
        avoid=arguments.avoid or (),
        font=arguments.font,
        scope=arguments.scope,
        keep_levels=arguments.keep_levels,
        cell_size=arguments.cell_size,
        page_size=arguments.page_size,
        shapes=not arguments.no_shapes,
        names=not arguments.no_names,
        search=not arguments.no_search,
        language=arguments.language,
        addresses=not arguments.no_addresses,
        land=not arguments.no_land,
        s_reach=arguments.s_reach,
        ram=arguments.ram,
        bbox=arguments.bbox,
        jobs=arguments.jobs,
        progress=True,
    )
    _print_report(report)
    _print_findings(report)
    print(f"Wrote {printable(arguments.output)}: {format_size(report.image_bytes)}")
    return 0


def _print_report(report: Report) -> None:
    groups = {"Kept": report.kept, "Skipped": report.skipped, "Repaired": report.repaired}
    for title, counts in groups.items():
        if counts:
            print(f"{title}:")
        for what, count in counts.items():
            print(f"{count:>12,}  {printable(what)}")


def _summary(stretch: Stretch) -> str:
    return (
        f"mean {stretch.mean:.2%}, 99.9th percentile {stretch.p999:.1%}, "
        f"{stretch.silly:,} silly in {stretch.pairs:,} pairs"
    )


def _print_findings(report: Report) -> None:
    if stretch := report.stretch:
        print(f"Stretch: {_summary(stretch)}")
        if report.kept.get("vertices", 0) > FARTHEST_RANK:
            print(f"  each target is among the {FARTHEST_RANK:,} vertices nearest to its start")
        if stretch.worst:
            start, target = (
                f"{lat:.6f},{lon:.6f}" for lat, lon in (stretch.worst_start, stretch.worst_target)
            )
            costs = f"{stretch.worst_cost:,} for {stretch.worst_shortest:,}"
            print(f"  worst {stretch.worst:.1%} ({costs}): --from {start} --to {target}")
    if report.ram_bound is not None:
        if report.stretch_before_fitting:
            print(f"  before fitting: {_summary(report.stretch_before_fitting)}")
        narrowed = (
            f"narrowed to {report.scope_kept:.0%}" if report.scope_kept < 1 else "not narrowed"
        )
        print(f"RAM: proved to be at most {report.ram_bound:,} bytes; the scope was {narrowed}")
        if report.enlarged_cell_size:
            print(f"  cells were enlarged to {report.enlarged_cell_size:,} edges")
