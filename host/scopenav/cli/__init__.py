"""The command line: one module a command, each a thin layer over the library."""

import argparse
import errno
import importlib
import io
import os
import re
import sys
from collections.abc import Sequence
from typing import Any, NoReturn

from ..base.errors import ScopenavError
from ..base.terminal import printable

# Each is a module with add_arguments(parser) and run(arguments), loaded only when it is asked for.
COMMANDS = {
    "demo": "generate a region, build it and route on it in small RAM",
    "build": "turn a road network into an image",
    "route": "find a route in an image or on a device",
    "course": "turn a planned or recorded track into a course to follow",
    "follow": "guide along a GPX or NMEA track",
    "find": "find a street, a town or a useful place by name",
    "draw": "write one frame of the navigator's screen",
    "simulate": "run the navigator along a track or a route, and write an animation",
    "rides": "list the rides in a navigator's journal, or write them as GPX",
    "info": "describe an image",
    "export": "write an image's routing graph as CSV",
    "verify": "check an image's checksums, structure and routes",
    "measure": "measure working memory, queues, reads and stretch",
    "firmware": "build firmware for a board",
    "emulate": "run a board under emulation",
    "flash": "upload an image to a device",
    "maps": "list the maps on a device's card, or choose one",
    "sdk": "write the library for C, Arduino, PlatformIO, ESP-IDF or MicroPython",
}

EXIT_INTERRUPTED = 130


class _Parser(argparse.ArgumentParser):
    def __init__(self, **options: Any) -> None:
        # Abbreviations would break whenever a flag is added.
        super().__init__(allow_abbrev=False, **options)
        # A position such as -33.9,151.2 is a value, not a flag.
        self._negative_number_matcher = re.compile(r"^-[\d.]")

    def error(self, message: str) -> NoReturn:
        self.exit(2, f"scopenav: {printable(message)} (see '{self.prog} --help')\n")


def _parse(argv: Sequence[str]) -> argparse.Namespace:
    parser = _Parser(prog="scopenav", description="Exact offline routes for microcontrollers.")
    if "--version" in argv:
        from importlib.metadata import version

        parser.add_argument("--version", action="version", version=version("scopenav"))
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    for name, summary in COMMANDS.items():
        command = commands.add_parser(name, help=summary, description=f"{summary.capitalize()}.")
        if name in argv[:1]:
            module = importlib.import_module(f"{__name__}.{name}")
            module.add_arguments(command)
            command.set_defaults(run=module.run)
    return parser.parse_args(argv)


def main(argv: Sequence[str] | None = None) -> int:
    """Runs one command. Returns 0 when done, 1 for no route or a failed check, 2 for bad input."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        # Windows would write a redirected output in a legacy code page.
        encoding = "utf-8" if sys.platform == "win32" and not sys.stdout.isatty() else None
        sys.stdout.reconfigure(encoding=encoding, errors="backslashreplace")  # for any script
    try:
        arguments = _parse(sys.argv[1:] if argv is None else argv)
        status: int = arguments.run(arguments)
        sys.stdout.flush()
    except ScopenavError as error:
        print(f"scopenav: {printable(str(error))}", file=sys.stderr)
        return error.exit_status
    except KeyboardInterrupt:
        print("scopenav: interrupted", file=sys.stderr)
        return EXIT_INTERRUPTED
    except MemoryError:
        print("scopenav: this computer has run out of memory", file=sys.stderr)
        return 2
    except BrokenPipeError:  # the reader has all it wants
        _drop_output()
        return 0
    except OSError as error:
        if error.errno not in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
            raise
        _drop_output()
        print(f"scopenav: cannot write the output: {error.strerror}", file=sys.stderr)
        return 2
    return status


def _drop_output() -> None:
    """Keeps Python's own flush at exit from failing too."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
