"""scopenav build"""

import argparse
import re

from ..base.errors import InputError
from ..base.sizes import format_size
from ..base.terminal import printable
from ..builder.pipeline import DEFAULT_CELL_SIZE, build
from ..builder.writer.sections import DEFAULT_PAGE_SIZE
from ..inputs.positions import parse_bbox
from ..network import Report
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
    add("--profile", help="car (the default), bike, foot, or a TOML file")
    add("--metric", choices=("time", "distance"), help="what a route minimises (default: time)")
    add("--bbox", metavar="S,W,N,E", type=argument_type(parse_bbox), help="keep only this box")
    add("--scope", metavar="NU:KAPPA,...", type=_scope, help="value and handicap of each level")
    add("--keep-levels", action="store_true", help="do not repair the scope levels")
    add("--cell-size", metavar="EDGES", type=whole_number, help=f"default: {DEFAULT_CELL_SIZE}")
    add("--page-size", metavar="BYTES", type=size, help=f"default: {DEFAULT_PAGE_SIZE}")
    add("--no-shapes", action="store_true", help="draw roads straight from junction to junction")
    add("--no-names", action="store_true", help="leave street names out")
    add(
        "--s-reach", action="store_true", help="search less, but without the guarantee of exactness"
    )
    add("--jobs", metavar="N", type=whole_number, help="threads to use (default: all cores)")


def run(arguments: argparse.Namespace) -> int:
    report = build(
        arguments.inputs,
        arguments.output,
        profile=arguments.profile,
        metric=arguments.metric,
        scope=arguments.scope,
        keep_levels=arguments.keep_levels,
        cell_size=arguments.cell_size,
        page_size=arguments.page_size,
        shapes=not arguments.no_shapes,
        names=not arguments.no_names,
        s_reach=arguments.s_reach,
        bbox=arguments.bbox,
        jobs=arguments.jobs,
        progress=True,
    )
    _print_report(report)
    print(f"Wrote {printable(arguments.output)}: {format_size(report.image_bytes)}")
    return 0


def _print_report(report: Report) -> None:
    groups = {"Kept": report.kept, "Skipped": report.skipped, "Repaired": report.repaired}
    for title, counts in groups.items():
        if counts:
            print(f"{title}:")
        for what, count in counts.items():
            print(f"{count:>12,}  {printable(what)}")
