"""scopenav export"""

import argparse

from ..base.files import check_writable
from ..image.contents import Contents
from ..image.file import Image
from ..output.graph_csv import write_graph_csv


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("image", metavar="IMAGE")
    parser.add_argument("--csv", metavar="FILE", required=True, help="one directed edge a row")


def run(arguments: argparse.Namespace) -> int:
    check_writable(arguments.csv, inputs=[arguments.image])
    write_graph_csv(Contents(Image.load(arguments.image)).network, arguments.csv)
    return 0
