"""scopenav measure"""

import argparse
import contextlib
import json
import sys
from collections.abc import Iterator

from ..base.errors import InputError, RouteError
from ..base.files import check_writable, write_atomically
from ..base.terminal import printable
from ..image.file import Image
from ..inputs.pairs import read_pairs
from ..measure import DEFAULT_DEVICE_SAMPLES, DEFAULT_SAMPLES, DEFAULT_SEED, measure
from ..measure.queries import OFF_THE_MAP
from ..measure.subject import Subject
from ..output.measurement import to_html, to_text
from ..output.measurement.findings import describe_unfit
from .arguments import add_snap_radius, size, whole_number


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("image", metavar="IMAGE", nargs="?", help="an image from 'scopenav build'")
    add("--port", metavar="URL", help="measure this device; its IMAGE adds stretch and cells")
    add("--ram", metavar="SIZE", type=size, help="exit with 1 if a pair does not fit in this")
    add("--pairs", metavar="CSV", help="measure these pairs instead of a sample")
    defaults = f"{DEFAULT_SAMPLES}, or {DEFAULT_DEVICE_SAMPLES} on a device"
    add("--samples", metavar="N", type=whole_number, help=f"pairs to draw (default: {defaults})")
    add("--seed", metavar="N", type=whole_number, help=f"of the sample (default: {DEFAULT_SEED})")
    add("--prove", action="store_true", help="bound the RAM and queue of every pair")
    add_snap_radius(parser)
    add("--json", action="store_true", help="print one JSON object")
    add("--html", metavar="FILE", help="write an offline page with plots")


def run(arguments: argparse.Namespace) -> int:
    if arguments.pairs is not None and (arguments.samples, arguments.seed) != (None, None):
        raise InputError("--pairs takes the place of --samples and --seed; give one or the other")
    if arguments.samples == 0:
        raise InputError("--samples must be at least 1")
    if arguments.html:
        check_writable(arguments.html, filter(None, (arguments.image, arguments.pairs)))
    pairs = [] if arguments.pairs is None else read_pairs(arguments.pairs)
    with _open_subject(arguments) as subject:
        if arguments.prove and subject.image is None:
            raise InputError("--prove needs the IMAGE that is on the device")
        result = measure(
            subject,
            [(pair.start, pair.target) for pair in pairs] or None,
            samples=arguments.samples,
            seed=DEFAULT_SEED if arguments.seed is None else arguments.seed,
            ram=arguments.ram,
            snap_radius_m=arguments.snap_radius,
            prove=arguments.prove,
            progress=True,
        )
    if arguments.html:
        write_atomically(arguments.html, to_html(result))
    for pair, query in zip(pairs, result["queries"], strict=False):
        if query["status"] in OFF_THE_MAP:
            place = f"{printable(arguments.pairs)}, line {pair.line}"
            print(f"scopenav: {place}: left out, as {query['status']}", file=sys.stderr)
    try:
        print(json.dumps(result) if arguments.json else to_text(result), flush=True)
    finally:  # a closed pipe must not turn a failed check into a pass
        if arguments.ram is not None and result["unfit"]:
            raise RouteError("out_of_memory", f"{result['source']}: {describe_unfit(result)}")
        if arguments.prove and arguments.ram is not None and result["ram_bound"] > arguments.ram:
            cause = (
                f"the proved bound is {result['ram_bound']:,} bytes, more than {arguments.ram:,}"
            )
            raise RouteError("out_of_memory", f"{result['source']}: {cause}")
    return 0


@contextlib.contextmanager
def _open_subject(arguments: argparse.Namespace) -> Iterator[Subject]:
    if arguments.image is None and arguments.port is None:
        raise InputError("give an IMAGE, --port URL or both")
    image = None if arguments.image is None else Image.load(arguments.image)
    if arguments.port is None:
        yield Subject(image)
        return
    from ..devices.link import Device

    with Device(arguments.port, ram=arguments.ram) as device:
        yield Subject(image, device)
