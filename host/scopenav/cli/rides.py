"""scopenav rides: lists the rides in a navigator's journal, and writes them as GPX."""

import argparse
import contextlib
import json
import sys
from pathlib import Path

from ..base.errors import InputError
from ..base.files import check_outputs, write_atomically
from ..base.terminal import printable
from ..devices.boards.board import board_names, find_board
from ..devices.link.channel import open_port
from ..devices.link.journal import read_journal
from ..devices.link.session import Session
from ..journal.flash import BLOCK_BYTES, LARGEST_FILE
from ..journal.records import block_bytes_of
from ..journal.rides import Ride, read_rides
from ..output.ride_gpx import rides_to_gpx, utc_text
from .arguments import whole_number

_FIRST_ANSWER_S = 5


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("journal", nargs="?", metavar="JOURNAL", help="a journal's file, or a board's whole flash")
    add("--port", metavar="URL", help="read a board's journal: a port or a pyserial URL")
    add("--gpx", metavar="FILE", help="write the rides, with their times and heights")
    add(
        "--ride",
        metavar="N",
        type=whole_number,
        action="append",
        help="only this ride, by its number in the list; may be repeated",
    )
    add("--json", action="store_true", help="print one JSON object for each ride")


def _read_file(path: str) -> bytes:
    try:
        with Path(path).open("rb") as file:
            content = file.read(LARGEST_FILE + 1)
    except OSError as error:
        raise InputError(f"{path}: cannot read: {error.strerror}") from error
    try:
        block_bytes_of(content, path, BLOCK_BYTES)
    except InputError:
        for board in map(find_board, board_names()):
            if board.journal_bytes and len(content) == board.flash_bytes:
                block_bytes_of(content[-board.journal_bytes :], path, board.block_bytes)
                return content[-board.journal_bytes :]
        raise
    return content


def _read_board(url: str) -> bytes:
    with contextlib.closing(open_port(url)) as port:
        return read_journal(Session(port, _FIRST_ANSWER_S), progress=sys.stderr.isatty())


def _figures(number: int, ride: Ride) -> dict[str, object]:
    first = ride.points[0]
    return {
        "ride": number,
        "start": utc_text(first.time_s) if first.is_dated else None,
        "distance_m": ride.distance_m,
        "duration_s": ride.duration_s,
        "moving_s": ride.totals.moving_s,
        "points": len(ride.points),
        "finished": ride.is_finished,
        "whole": ride.is_whole,
    }


def _line(number: int, ride: Ride) -> str:
    first = ride.points[0]
    start = f"{utc_text(first.time_s)[:16].replace('T', ' ')} UTC" if first.is_dated else "no date"
    minutes, seconds = divmod(ride.duration_s, 60)
    duration = f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    notes = "  unfinished" * (not ride.is_finished) + "  its start is lost" * (not ride.is_whole)
    return f"{number:3}  {start:20}  {ride.distance_m / 1000:7.2f} km  {duration:>8}{notes}"


def run(arguments: argparse.Namespace) -> int:
    if (arguments.journal is None) == (arguments.port is None):
        raise InputError("give either a journal's file or --port")
    check_outputs({"--gpx": arguments.gpx}, [arguments.journal])
    from_board = arguments.port is not None
    source = arguments.port if from_board else arguments.journal
    rides = dict(enumerate(read_rides((_read_board if from_board else _read_file)(source)), 1))
    for number in arguments.ride or ():
        if number not in rides:
            held = f"its rides are 1 to {len(rides)}" if rides else "it has none"
            raise InputError(f"{source}: there is no ride {number}; {held}")
    chosen = {number: rides[number] for number in sorted(arguments.ride or rides)}
    if arguments.gpx:
        write_atomically(arguments.gpx, rides_to_gpx(list(chosen.values())))
    for number, ride in chosen.items():
        print(json.dumps(_figures(number, ride)) if arguments.json else _line(number, ride))
        if arguments.gpx and not ride.points[0].is_dated:
            _warn(source, f"the receiver gave ride {number} no date, so its times are in 1970")
    if not rides:
        _warn(source, "the journal has no rides")
    return 0


def _warn(source: str, text: str) -> None:
    print(f"scopenav: {printable(source)}: {text}", file=sys.stderr)
