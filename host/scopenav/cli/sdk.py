"""scopenav sdk: writes the library in the form that a toolchain asks for."""

import argparse
from pathlib import Path

from ..base.errors import InputError
from ..base.files import write_atomically
from ..base.terminal import printable
from ..sdk.layouts import ARCHES, TOOLCHAINS, Files, files_for, native_module


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--for", dest="toolchain", required=True, type=str.lower, choices=list(TOOLCHAINS)
    )
    parser.add_argument("-o", "--output", required=True, type=Path, metavar="FOLDER")
    parser.add_argument(
        "--arch",
        action="append",
        default=[],
        choices=ARCHES,
        help="for micropython: also compile the native module for this processor",
    )
    parser.add_argument(
        "--force", action="store_true", help="replace files that differ, as after an upgrade"
    )


def _changes(folder: Path, files: Files, force: bool) -> Files:
    """Returns what must be written. Raises before anything is, if something could be lost."""
    changes = {}
    for name, content in files.items():
        path = folder / name
        if blocking := [above for above in path.parents if above.exists() and not above.is_dir()]:
            raise InputError(f"{blocking[0]}: cannot write into it: it is not a folder")
        if path.exists() and not path.is_file():
            raise InputError(f"{path}: cannot write: it is not a plain file")
        if path.exists() and path.read_bytes() == content:
            continue
        if path.exists() and not force:
            raise InputError(
                f"{path}: exists and differs, so nothing was written; "
                "name another folder, or pass --force to replace such files"
            )
        changes[name] = content
    return changes


def run(arguments: argparse.Namespace) -> int:
    folder: Path = arguments.output
    if arguments.arch and arguments.toolchain != "micropython":
        raise InputError("--arch goes only with --for micropython")
    files = files_for(arguments.toolchain)
    for arch in dict.fromkeys(arguments.arch):
        files |= native_module(arch)
    try:
        for name, content in _changes(folder, files, arguments.force).items():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            write_atomically(folder / name, content)
    except OSError as error:
        raise InputError(f"{error.filename or folder}: cannot write: {error.strerror}") from error
    print(printable(f"{folder}: {len(files)} files for {arguments.toolchain}; see its README.md"))
    return 0
