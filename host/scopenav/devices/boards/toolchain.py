"""Runs the GNU tools for Arm."""

import os
import subprocess
from collections.abc import Sequence
from pathlib import Path

from ...base.errors import DeviceError
from .board import find_program


class NoCompiler(DeviceError):
    """The tools or their C library are not installed."""


def run_tool(tool: str, arguments: Sequence[str | Path], folder: str | Path) -> str:
    try:
        program = find_program(
            f"arm-none-eabi-{tool}",
            apt="gcc-arm-none-eabi libnewlib-arm-none-eabi",
            brew="--cask gcc-arm-embedded",
        )
    except DeviceError as error:
        raise NoCompiler(str(error)) from None
    result = subprocess.run(
        [program, *arguments],
        cwd=folder,
        env=os.environ | {"LC_ALL": "C"},
        capture_output=True,
        errors="replace",
    )
    if result.returncode == 0:
        return result.stdout
    if "string.h: No such file" in result.stderr or "cannot find -lc" in result.stderr:
        raise NoCompiler(
            f"{program} has no C library; "
            "install it with: sudo apt-get install libnewlib-arm-none-eabi"
        )
    lines = result.stderr.splitlines() or [f"exit status {result.returncode}"]
    causes = [line for line in lines if "error:" in line and not line.startswith("collect2")]
    raise DeviceError(f"{program} failed: {'; '.join((causes or lines)[:3])}")
