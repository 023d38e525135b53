"""Compiles the query core and the builder's C as two cffi modules.

`pip install` runs this. Run it directly to rebuild the modules inside a checkout.
"""

import os
import re
import shutil
import sys
import tempfile
from pathlib import Path

from cffi import FFI

ROOT = Path(__file__).resolve().parent
CSRC = ROOT / "csrc"
NAVIGATOR = ROOT / "device" / "navigator"
JOURNAL = ROOT / "device" / "journal"

# Fused multiply-adds round differently, which would make an image depend on the CPU that built it.
GCC_FLAGS = ["-O3", "-fvisibility=hidden", "-ffp-contract=off"]
MSVC_FLAGS = ["/std:c11", "/utf-8", "/fp:precise"]
# The Python of MSYS2 is on Windows too, and compiles with GCC or Clang.
FLAGS = MSVC_FLAGS if "MSC v." in sys.version else GCC_FLAGS


def declarations(header: Path) -> str:
    """Returns a header as cffi reads it, so that each declaration is stated only once."""
    text = re.sub(r"#ifdef __cplusplus.*?#endif", "", header.read_text("utf-8"), flags=re.DOTALL)
    text = re.sub(r"^#define (\w+) +\S.*$", r"#define \1 ...", text, flags=re.MULTILINE)
    return re.sub(r"^#(?!define \w+ \.\.\.$).*$", "", text, flags=re.MULTILINE)


def files(*patterns: str) -> list[Path]:
    return [path for pattern in patterns for path in sorted(CSRC.glob(pattern))]


def spelled(path: Path) -> str:
    """setuptools takes only relative paths; a direct run compiles in another folder."""
    return (path if __name__ == "__main__" else path.relative_to(ROOT)).as_posix()


def module(name: str, headers: list[Path], included: list[Path], linked: list[Path]) -> FFI:
    ffi = FFI()
    for header in headers:
        ffi.cdef(declarations(header))
    names = [Path(os.path.relpath(path, CSRC)).as_posix() for path in headers + included]
    includes = [f'#include "{name}"' for name in names]
    ffi.set_source(
        f"scopenav.{name}",
        "\n".join(includes),
        sources=[spelled(path) for path in linked],
        depends=[
            spelled(path) for room in (CSRC, JOURNAL, NAVIGATOR) for path in room.glob("**/*.[ch]")
        ],
        include_dirs=[spelled(CSRC)],
        extra_compile_args=FLAGS,
    )
    return ffi


# The desktop's additions share the core's unit, since they call its private functions.
core = module(
    "_core",
    [
        *files("scopenav.h", "desktop/*.h"),
        JOURNAL / "scopenav_journal.h",
        NAVIGATOR / "scopenav_navigator.h",
    ],
    files("scopenav.c", "desktop/*.c"),
    [JOURNAL / "scopenav_journal.c", NAVIGATOR / "scopenav_navigator.c"],
)
core.cdef("""
    extern "Python" int simulator_read(void *, uint32_t, void *, uint32_t);
    extern "Python" int simulator_read_course(void *, uint32_t, void *, uint32_t);
    extern "Python" int simulator_list(void *, uint32_t, uint32_t, char *, uint32_t);
    extern "Python" int simulator_choose(void *, uint32_t, uint32_t);
    extern "Python" int journal_flash_read(void *, uint32_t, void *, uint32_t);
    extern "Python" int journal_flash_write(void *, uint32_t, const void *, uint32_t);
    extern "Python" int journal_flash_erase(void *, uint32_t);
""")
# builder/scope.c includes the files of its folder.
apart = [path for path in files("builder/*.c", "builder/*/*.c") if path.parent.name != "scope"]
# A header follows those that it includes, as cffi needs.
headers = files("builder/graph/*.h")
headers += [path for path in files("builder/*/*.h") if path not in headers]
builder = module("_builder", headers, [], apart)

if __name__ == "__main__":
    for name in sys.argv[1:] or ["core", "builder"]:
        with tempfile.TemporaryDirectory() as scratch:
            built = Path({"core": core, "builder": builder}[name].compile(tmpdir=scratch))
            target = ROOT / "host" / "scopenav" / built.name
            target.unlink(missing_ok=True)  # a running process may have the old one mapped
            shutil.copy(built, target)
