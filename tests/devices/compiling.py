"""Compiles parts of the firmware for the desktop."""

import ctypes
import subprocess

from scopenav.devices.boards.board import SOURCES
from support.needs import program

FIRMWARE = SOURCES / "device/firmware"
LINK, STORAGE, DRIVERS = FIRMWARE / "link", FIRMWARE / "storage", FIRMWARE / "drivers"
FAT = SOURCES / "device/fat"


def desktop_library(output, sources, **macros):
    command = [program("cc", "gcc"), "-std=c99", "-O1", "-Wall", "-Wextra"]
    command += ["-shared", "-fPIC", f"-I{SOURCES / 'csrc'}"]
    command += [f"-I{folder}" for folder in (FIRMWARE, LINK, STORAGE, DRIVERS)]
    command += [f"-DBOARD_{name.upper()}={value}" for name, value in macros.items()]
    subprocess.run([*command, *sources, "-o", output], check=True)
    return ctypes.CDLL(str(output))
