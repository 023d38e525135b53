"""scopenav info"""

import argparse
import json

from ..base.sizes import format_size
from ..base.terminal import printable
from ..image.file import Image
from ..image.info import describe

_PARTS = "shapes", "names", "heights", "search", "addresses", "land"
_WEIGHT_UNITS = {"time": "tenths of a second", "distance": "metres"}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("image", metavar="IMAGE")
    parser.add_argument("--json", action="store_true", help="print one JSON object")


def run(arguments: argparse.Namespace) -> int:
    info = describe(Image.load(arguments.image))
    if arguments.json:
        print(json.dumps(info))
        return 0
    edges = max(info["edges"], 1)
    lines = {
        "Image": f"format {info['format']}, id {info['image_id']}",
        "Page": f"{info['page_size']} bytes",
        "Size": f"{format_size(info['bytes'])}, {info['bytes'] / edges:.2f} bytes an edge",
        "Profile": info["profile"],
        "Weights": _WEIGHT_UNITS.get(info["metric"], "as the input gave them"),
        "Graph": f"{info['vertices']:,} vertices, {info['edges']:,} edges, {info['cells']:,} cells",
        "Boundary graph": f"{info['boundary_vertices']:,} vertices, {info['boundary_edges']:,} "
        f"edges ({info['boundary_edges'] / edges:.1%} of the graph's)",
        "Scope": ",".join(f"{nu}:{kappa}" for nu, kappa in info["scope"]),
        "Holds": ", ".join(part for part in _PARTS if info[part]),
        "S-reach": "yes, so routes are not guaranteed exact" * info["s_reach"],
        "RAM, proved": f"{info['ram_bound']:,} bytes" if info["ram_bound"] else "",
        "Map data": info["credit"],
    }
    for title, text in lines.items():
        if text:
            print(f"{title:<16}{printable(text)}")
    print("Sections, bytes")
    for name, size in info["sections"].items():
        print(f"  {printable(name):<16}{size:>13,}")
    return 0
