"""Which files each toolchain gets, and where. What is not joined lies ready in device/sdk/."""

import re
import runpy
from collections.abc import Callable, Iterable
from importlib.metadata import version
from pathlib import Path

from ..base.errors import DeviceError
from ..devices.boards.board import SOURCES
from .joining import joined

Files = dict[str, bytes]
"""By their paths within the output, with forward slashes."""

ARCHES = "armv6m", "armv7emsp", "x64"

_READY = SOURCES / "device/sdk"
_MICROPYTHON = SOURCES / "device/micropython"
_CORE = SOURCES / "csrc/scopenav.h"
_NAVIGATOR = SOURCES / "device/navigator/scopenav_navigator.h"
_JOURNAL = SOURCES / "device/journal/scopenav_journal.h"
_PROMPTER = _READY / "common/scopenav_prompter.h"
_FAT = SOURCES / "device/fat/fat.h"


def _version() -> str:
    """The manifests take three numbers, and none of Python's suffixes."""
    return ".".join(re.findall(r"\d+", version("scopenav"))[:3])


def _ready(name: str) -> Files:
    folder = _READY / name
    return {
        path.relative_to(folder).as_posix(): text.replace("@VERSION@", _version()).encode()
        for path in sorted(folder.rglob("*"))
        if path.is_file() and path.suffix != ".pyc" and not path.name.startswith(".")
        for text in [path.read_text("utf-8")]
    }


def _one_file(*sources: Path) -> bytes:
    banner = f"/* scopenav {_version()}, MIT licence. Joined by `scopenav sdk`: do not edit. */\n"
    public = [_CORE, _NAVIGATOR, _PROMPTER, _FAT]
    # The navigator takes in a copy of the journal's header, so that it needs no file of that part.
    if sources[0].parent != _NAVIGATOR.parent:
        public.append(_JOURNAL)
    return (banner + joined(sources, public)).encode()


def _parts(headers: Iterable[Path], header_folder: str, source_folder: str) -> Files:
    """Each part becomes one .h, and one .c of all those that lie beside that."""
    files = {}
    for header in headers:
        files[f"{header_folder}{header.name}"] = header.read_text("utf-8").encode()
        files[f"{source_folder}{header.stem}.c"] = _one_file(*sorted(header.parent.glob("*.c")))
    return files


def _c() -> Files:
    return _ready("c") | _parts([_CORE, _NAVIGATOR, _JOURNAL, _PROMPTER, _FAT], "", "")


def _arduino() -> Files:
    return _ready("arduino") | _parts([_CORE, _NAVIGATOR, _JOURNAL, _PROMPTER], "src/", "src/")


def _platformio() -> Files:
    """Arduino's sources, with each sketch as a project."""
    files = {}
    for name, content in _arduino().items():
        if name.endswith(".ino"):
            files[f"{name.rpartition('/')[0]}/src/main.cpp"] = content
        elif name.startswith("src/"):
            files[name] = content
    return files | _ready("platformio")


def _esp_idf() -> Files:
    return _ready("esp-idf") | _parts([_CORE, _NAVIGATOR, _JOURNAL, _PROMPTER], "include/", "src/")


def _micropython() -> Files:
    files = _ready("micropython") | _parts([_CORE, _NAVIGATOR, _JOURNAL], "scopenav/", "scopenav/")
    for source in sorted(_MICROPYTHON.glob("*_module.c")):
        files[f"scopenav/{source.name}"] = _one_file(source)
    # A native module puts these names into the wrapper. Here it must import them.
    wrapper = (_MICROPYTHON / "scopenav.py").read_text("utf-8")
    [names] = re.findall(r"^ +from binding import (.+)$", wrapper, re.MULTILINE)
    files["lib/scopenav.py"] = f"{wrapper}\n\nfrom _scopenav import {names}\n".encode()
    return files


TOOLCHAINS: dict[str, Callable[[], Files]] = {
    "c": _c,
    "arduino": _arduino,
    "platformio": _platformio,
    "esp-idf": _esp_idf,
    "micropython": _micropython,
}


def files_for(toolchain: str) -> Files:
    return TOOLCHAINS[toolchain]() | {"LICENSE": (SOURCES / "LICENSE").read_text("utf-8").encode()}


def native_module(arch: str) -> Files:
    """Compiles MicroPython's scopenav.mpy for one of `ARCHES`."""
    builder = runpy.run_path(str(_MICROPYTHON / "build.py"))
    try:
        return {f"native/{arch}/scopenav.mpy": builder["make_module"](arch)}
    except (builder["BuildError"], OSError) as error:
        raise DeviceError(f"{arch}: {' '.join(str(error).split())}") from error
