"""Compiles parts of the firmware for the desktop."""

import ctypes
import subprocess

from scopenav.devices.boards.board import SOURCES
from support.needs import program

APP = SOURCES / "device/app"
FAT = SOURCES / "device/fat"
DRIVERS = SOURCES / "device/drivers"


def desktop_library(output, sources, **macros):
    command = [program("cc", "gcc"), "-std=c99", "-O1", "-Wall", "-Wextra"]
    command += ["-shared", "-fPIC", f"-I{SOURCES / 'csrc'}", f"-I{APP}", f"-I{DRIVERS}"]
    command += [f"-DBOARD_{name.upper()}={value}" for name, value in macros.items()]
    subprocess.run([*command, *sources, "-o", output], check=True)
    return ctypes.CDLL(str(output))
