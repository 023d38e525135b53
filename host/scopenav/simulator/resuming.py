"""What the simulator needs to go on with the trip in a journal, which a board has anyway."""

import os
from pathlib import Path

from .._core import ffi, lib
from ..base.errors import InputError
from ..journal.flash import Flash
from ..journal.rides import Point, read_rides
from ..routing.courses.file import load_course
from .navigator import Course, Navigator

# The navigator keeps only a course's name, and leaves this key alone.
_COURSE_PATH_KEY = lib.SNAV_JOURNAL_KEYS - 1


def last_point(flash: Flash) -> Point | None:
    rides = read_rides(bytes(flash.content))
    return rides[-1].points[-1] if rides else None


def note_course(navigator: Navigator, path: str) -> None:
    text = os.fsencode(Path(path).resolve())
    size = len(text) if len(text) <= lib.SNAV_JOURNAL_VALUE_BYTES else 0
    lib.snav_journal_put(navigator.journal, _COURSE_PATH_KEY, text, size)


def fetch_course(navigator: Navigator, journal_path: str) -> None:
    """Gives the navigator the course of its trip, from where it was or from beside the journal."""
    name = ffi.string(navigator.plan.name).decode(errors="replace")
    noted = ffi.new("char[]", lib.SNAV_JOURNAL_VALUE_BYTES + 1)
    lib.snav_journal_get(navigator.journal, _COURSE_PATH_KEY, noted, len(noted) - 1)
    beside = Path(journal_path).parent / f"{name}.course"
    for path in Path(os.fsdecode(ffi.string(noted))), beside:
        if path.stem == name and os.path.isfile(path):  # noqa: PTH113 - it takes any name
            navigator.courses.append(Course(str(path), load_course(path)))
            return
    raise InputError(
        f"{journal_path}: its trip is the course '{name}'; put {name}.course beside the journal"
    )
