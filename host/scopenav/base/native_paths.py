"""Paths for C libraries, which get them as UTF-8. Windows reads those in a legacy code page."""

import ctypes
import sys
from pathlib import Path


def suits_c_library(path: Path) -> bool:
    name = str(path.absolute())
    return name.isprintable() and (sys.platform != "win32" or name.isascii())


def in_ascii(folder: Path) -> Path:
    """On Windows, gives the short name of a folder, such as one under an accented user name."""
    if sys.platform == "win32" and not suits_c_library(folder):
        short = ctypes.create_unicode_buffer(32768)
        if ctypes.windll.kernel32.GetShortPathNameW(str(folder), short, len(short)):
            return Path(short.value)
    return folder
