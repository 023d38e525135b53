"""Compiles the core, the journal and the navigator into a module for a browser."""

import subprocess
import tempfile
from pathlib import Path

from ...base.errors import DeviceError
from .board import SOURCES, find_program
from .firmware import library_files

FLAGS = (
    *("--target=wasm32", "-std=c99", "-O2", "-Wall", "-Wextra", "-mbulk-memory", "-nostdlib"),
    *("-fvisibility=hidden", "-Wl,--no-entry,--export-dynamic,--strip-all,--stack-first"),
    "-Wl,--wrap=snav_open",
)
_BROWSER = SOURCES / "device/browser"
_FOLDERS = SOURCES / "csrc", SOURCES / "device/journal", SOURCES / "device/navigator", _BROWSER


def source_files() -> list[Path]:
    """Returns every file that goes into the module, headers included."""
    return [
        path
        for folder in _FOLDERS
        for path in (*sorted(folder.glob("*.[ch]")), *library_files(folder))
    ]


def compile_module() -> bytes:
    clang = find_program("clang", apt="clang lld", brew="llvm lld")
    sources = [path for folder in _FOLDERS for path in sorted(folder.glob("*.c"))]
    with tempfile.TemporaryDirectory() as scratch:
        module = Path(scratch, "navigator.wasm")
        included = f"-I{_FOLDERS[0]}", f"-I{_BROWSER / 'include'}"
        result = subprocess.run(
            [clang, *FLAGS, *included, *sources, "-o", module],
            capture_output=True,
            errors="replace",
        )
        if result.returncode:
            causes = [line for line in result.stderr.splitlines() if "error:" in line]
            raise DeviceError(f"{clang} failed, or lld is missing: {'; '.join(causes[:3])}")
        return module.read_bytes()
